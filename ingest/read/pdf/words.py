"""The words of a PDF page, from PDFium: each is given to the text object that draws it."""

import ctypes
import math
import re
from collections.abc import Iterator
from contextlib import closing
from functools import lru_cache
from itertools import groupby
from typing import Any

import pypdfium2 as pdfium

from ingest.read.geometry import ASCENT, Word, around, turned
from ingest.read.pdf import calls
from ingest.read.pdf.calls import Results
from ingest.read.pdf.glyphs import UNKNOWN, Glyphs, read_glyphs
from ingest.read.pdf.objects import Text

SLANT = 10  # degrees off the page's axes; text at a steeper slant is a watermark or a stamp
SMALLEST, LARGEST = 1.5, 1000.0  # points

_WORD = re.compile(r"\S+")
_Run = tuple[int, int, int]  # the first character, the one after the last, and the address of their object


def read_words(page: pdfium.PdfPage, texts: dict[int, Text]) -> Glyphs:
    """Give each active text object its words."""
    for text in texts.values():
        text.words = []
    with closing(page.get_textpage()) as text_page:
        glyphs = read_glyphs(text_page, texts)
        handle = calls.handle_of(text_page)
        _measure(handle, glyphs.text, _runs(handle, glyphs.text), texts)
    if UNKNOWN in glyphs.text:
        _use_actual_text(texts)
    return glyphs


def _runs(page: Any, text: str) -> Iterator[_Run]:
    """Words, cut where they change object. An object's characters lie together, so few need asking."""
    spans = [match.span() for match in _WORD.finditer(text)]
    owners = calls.for_each(calls.char_owner, page, [start for start, _ in spans])
    for (start, end), owner, next_owner in zip(spans, owners, [*owners[1:], None], strict=False):
        if owner != next_owner and calls.char_owner(page, end - 1) != owner:
            for index in range(start + 1, end):
                if (other := calls.char_owner(page, index)) != owner:
                    yield start, index, owner
                    start, owner = index, other
        yield start, end, owner


def _measure(page: Any, chars: str, runs: Iterator[_Run], texts: dict[int, Text]) -> None:
    """A word reaches from the origin of its first character to the far side of its last."""
    origin, room, matrix = Results(ctypes.c_double, 2), Results(ctypes.c_float, 4), Results(ctypes.c_float, 6)
    (x_place, y_place), room_place = origin.places, room.places[0]
    current, text, size, turn = -1, None, 0.0, 0
    for start, end, owner in runs:
        spaced = chars[start - 1].isspace()
        if owner != current:
            current, text = owner, texts.get(owner)
            calls.char_matrix(page, start, matrix.places[0])
            a, b, c, d, _, _ = matrix.read()
            size, turn = style(a, b, c, d, calls.char_font_size(page, start))
            spaced = spaced and calls.char_owner(page, start - 1) == owner
        if text is None or not size:
            continue
        calls.char_origin(page, start, x_place, y_place)
        calls.char_room(page, end - 1, room_place)
        x, y = origin.read()
        left, top, right, bottom = room.read()
        if turn == 0:
            base = -y
        elif turn == 90:
            x, right, base = y, top, x
        elif turn == 180:
            x, right, base = -x, -left, y
        elif turn == 270:
            x, right, base = -y, -bottom, -x
        else:
            _add_slanted(text, chars[start:end], size)
            continue
        text.words.append(Word(chars[start:end], x, right if right > x else x, base, size, turn, spaced))


def _add_slanted(text: Text, piece: str, size: float) -> None:
    left, top, right, bottom = text.box
    height = max(bottom - top, size)
    whole = " ".join([*(word.text for word in text.words), piece])
    text.words, text.slanted = [Word(whole, left, right, top + ASCENT * height, height)], True


@lru_cache(maxsize=256)
def style(a: float, b: float, c: float, d: float, font_size: float) -> tuple[float, int]:
    """The size and turn of text with this matrix. The size is 0 if it cannot be read, the turn -1 if it is slanted."""
    size = abs(font_size * (a * d - b * c)) / (math.hypot(a, b) or 1)
    if not SMALLEST <= size < LARGEST:
        return 0.0, 0
    angle = math.degrees(math.atan2(b, a)) + (180 if font_size < 0 else 0)
    square = 90 * round(angle / 90)
    return size, square % 360 if abs(angle - square) <= SLANT else -1


def _use_actual_text(texts: dict[int, Text]) -> None:
    """Where glyphs have no text of their own, the ActualText of their marked content says what they are."""
    for mark, group in groupby((text for text in texts.values() if text.words), key=lambda text: text.mark):
        marked = list(group)
        words = [word for text in marked for word in text.words]
        if mark and mark.actual_text.strip() and any(UNKNOWN in word.text for word in words):
            first = words[0]
            boxes = (turned(word.box, first.turn - word.turn) for word in words)
            first.text, first.x1 = " ".join(mark.actual_text.split()), around(*boxes)[2]
            for text in marked:
                text.words = [first] if text is marked[0] else []
