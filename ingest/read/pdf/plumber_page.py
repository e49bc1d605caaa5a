"""The words and rules of a PDF page, from pdfplumber: a second opinion from another PDF parser."""

import io
import math
from functools import partial
from typing import Any

import pdfplumber

from ingest.read.geometry import Box, Word, centred_in, edges, overlap, turned
from ingest.read.layout import SAME_WORD
from ingest.read.pdf.seen import Seen
from ingest.read.pdf.words import style
from ingest.read.walls import Walls


def read_page(single_page: io.BytesIO, seen: Seen) -> tuple[list[Word], Walls]:
    """pdfplumber reads only where PDFium saw plain text: it knows nothing of what is hidden, struck out or mended."""
    changed = [_unturned(word) for word in seen.changed]
    kept = [word for word in seen.words if any(overlap(_unturned(word), box) for box in changed)]
    taken = changed + [_unturned(word) for word in kept]
    with pdfplumber.open(single_page) as pdf:
        page = pdf.pages[0]
        # pdfminer measures from the corner of the media box, and PDFium from the origin.
        origin = float(page.page_obj.mediabox[0]), float(page.page_obj.mediabox[1])
        words = _words(page.chars, origin, taken)
        shapes = [shape for shape in page.rects + page.lines if shape["stroke"] or not _is_white(shape)]
        rules = [rule for shape in shapes for rule in edges(_box(shape, origin))]
    plain = [_unturned(word) for word in seen.words]
    return kept + [word for word in words if any(map(partial(overlap, _unturned(word)), plain))], Walls(rules)


def _unturned(word: Word) -> Box:
    return turned(word.box, -word.turn)


def _is_white(shape: dict[str, Any]) -> bool:
    return shape["non_stroking_color"] in (1, (1,), (1, 1, 1), (0, 0, 0, 0))


def _box(shape: dict[str, Any], origin: tuple[float, float]) -> Box:
    return shape["x0"], -shape["y1"] - origin[1], shape["x1"], -shape["y0"] - origin[1]


def _words(chars: list[dict[str, Any]], origin: tuple[float, float], taken: list[Box]) -> list[Word]:
    words: list[Word] = []
    last, spaced = None, False
    for char in chars:
        a, b, c, d, x, y = char["matrix"]
        height = char["height"] if abs(a) > abs(b) else char["width"]
        size, turn = style(a, b, c, d, height / (math.hypot(c, d) or 1))
        box = _box(char, origin)
        legible = size and turn >= 0 and char["text"].strip()
        if not legible or any(centred_in(area, box) for area in taken):
            last, spaced = None, not legible
            continue
        left, _, right, _ = turned(box, turn)
        base = turned((x + origin[0], -y - origin[1]) * 2, turn)[1]
        in_line = last and (last.turn, round(last.size - size, 1), round(last.base - base, 1)) == (turn, 0, 0)
        if last and in_line and abs(left - last.x1) < SAME_WORD * size:
            last.text, last.x1 = last.text + char["text"], right
        else:
            last, spaced = Word(char["text"], left, right, base, size, turn, spaced), False
            words.append(last)
    return words
