"""The words and rules of a PDF page, from pdfplumber: a second opinion from another PDF parser."""

import io
import math
from typing import Any

import pdfplumber

from ingest.read.layout import SAME_WORD, Box, Word, edges, overlap, turned
from ingest.read.pdfium_page import style


def read_page(single_page: io.BytesIO, hidden: list[Word]) -> tuple[list[Word], list[Box]]:
    """`hidden` are the words that rendering showed to be out of sight."""
    with pdfplumber.open(single_page) as pdf:
        page = pdf.pages[0]
        # pdfminer measures from the corner of the media box, and PDFium from the origin.
        origin = float(page.page_obj.mediabox[0]), float(page.page_obj.mediabox[1])
        words = _words(page.chars, origin)
        shapes = [shape for shape in page.rects + page.lines if shape["stroke"] or not _is_white(shape)]
        rules = [rule for shape in shapes for rule in edges(_box(shape, origin))]
    for unseen in hidden:
        same = [word for word in words if overlap(word.box, unseen.box) and word.text in unseen.text]
        whole = [word for word in same if word.text == unseen.text]
        for word in whole[:1] or same:
            words.remove(word)
    return words, rules


def _is_white(shape: dict[str, Any]) -> bool:
    return shape["non_stroking_color"] in (1, (1,), (1, 1, 1), (0, 0, 0, 0))


def _box(shape: dict[str, Any], origin: tuple[float, float]) -> Box:
    return shape["x0"], -shape["y1"] - origin[1], shape["x1"], -shape["y0"] - origin[1]


def _words(chars: list[dict[str, Any]], origin: tuple[float, float]) -> list[Word]:
    words: list[Word] = []
    last, spaced = None, False
    for char in chars:
        a, b, c, d, x, y = char["matrix"]
        height = char["height"] if abs(a) > abs(b) else char["width"]
        found = style(a, b, c, d, height / (math.hypot(c, d) or 1))
        if found is None or not char["text"].strip():
            last, spaced = None, True
            continue
        size, turn = found
        left, _, right, _ = turned(_box(char, origin), turn)
        base = turned((x + origin[0], -y - origin[1]) * 2, turn)[1]
        in_line = last and (last.turn, round(last.size - size, 1), round(last.base - base, 1)) == (turn, 0, 0)
        if last and in_line and abs(left - last.x1) < SAME_WORD * size:
            last.text, last.x1 = last.text + char["text"], right
        else:
            last, spaced = Word(char["text"], left, right, base, size, turn, spaced), False
            words.append(last)
    return words
