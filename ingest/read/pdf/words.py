"""The words of a PDF page, from PDFium: each is given to the text object that draws it."""

import math
import re
from contextlib import closing
from functools import lru_cache
from itertools import accumulate, compress, count, groupby, repeat
from operator import ne, neg
from typing import Any

import pypdfium2 as pdfium

from ingest.read.geometry import ASCENT, Word, around, turned
from ingest.read.pdf import calls
from ingest.read.pdf.content import Text
from ingest.read.pdf.glyphs import UNKNOWN, Glyphs, read_glyphs

SLANT = 10  # degrees off the page's axes; text at a steeper slant is a watermark or a stamp
SLANTED = -1  # in place of a turn
SMALLEST, LARGEST = 1.5, 1000.0  # points

_WORD = re.compile(r"(\S+)")


def read_words(page: pdfium.PdfPage, texts: dict[int, Text]) -> Glyphs:
    """Give each active text object its words."""
    with closing(page.get_textpage()) as text_page:
        glyphs = read_glyphs(text_page, texts)
        _measure(calls.handle_of(text_page), glyphs.text, texts)
    if UNKNOWN in glyphs.text:
        _use_actual_text(texts)
    return glyphs


def _split(page: Any, chars: str) -> tuple[list[int], list[int], list[int]]:
    """Where each word starts and ends, and its object. A word that changes object is cut there."""
    bounds = list(accumulate(map(len, _WORD.split(chars))))
    starts, ends = bounds[:-1:2], bounds[1::2]
    owners = calls.for_each(calls.char_owner, page, starts)
    # An object's characters lie together, so only the last word that it starts can reach into another.
    for at in reversed(_last_of_each(owners)):
        start, end, owner = starts[at], ends[at], owners[at]
        if calls.char_owner(page, end - 1) != owner:
            each = calls.for_each(calls.char_owner, page, range(start, end))
            lasts = _last_of_each(each)
            ends[at : at + 1] = cuts = [start + last + 1 for last in lasts]
            starts[at + 1 : at + 1] = cuts[:-1]
            owners[at : at + 1] = [each[last] for last in lasts]
    return starts, ends, owners


def _last_of_each(owners: list[int]) -> list[int]:
    """The index at which each run of one owner ends."""
    return list(compress(count(), map(ne, owners, [*owners[1:], -1])))


def _measure(page: Any, chars: str, texts: dict[int, Text]) -> None:
    """A word reaches from the origin of its first character to the far side of its last."""
    starts, ends, owners = _split(page, chars)
    stops = [last + 1 for last in _last_of_each(owners)]
    firsts = [0, *stops][:-1]
    a, b, c, d, _, _ = calls.MATRIX.columns(calls.char_matrix, repeat(page), leading := [starts[at] for at in firsts])
    styles = list(map(style, a, b, c, d, map(calls.char_font_size, repeat(page), leading)))
    origins = calls.TWO_DOUBLES.columns(calls.char_origin, repeat(page), starts)
    rooms = calls.RECTANGLE.columns(calls.char_room, repeat(page), [end - 1 for end in ends])
    sides = {turn: _sides(origins, rooms, turn) for turn in {turn for _, turn in styles}}
    for first, stop, (size, turn) in zip(firsts, stops, styles, strict=True):
        text, start = texts.get(owners[first]), starts[first]
        if text is None or not size:
            continue
        if turn == SLANTED:
            _add_slanted(text, chars[start : ends[stop - 1]], size)
            continue
        lefts, rights, bases = sides[turn]
        spaced = chars[start - 1].isspace() and calls.char_owner(page, start - 1) == owners[first]
        for at in range(first, stop):
            left, right = lefts[at], rights[at]
            piece = chars[starts[at] : ends[at]]
            text.words.append(Word(piece, left, right if right > left else left, bases[at], size, turn, spaced))
            spaced = True


def _sides(origins: list[list[float]], rooms: list[list[float]], turn: int) -> list[list[float]]:
    """Of all words, the left and right ends and the baselines on the page turned by `turn`."""
    (xs, ys), (lefts, tops, rights, bottoms) = origins, rooms
    if turn == 90:
        return [ys, tops, xs]
    if turn == 180:
        return [_negated(xs), _negated(lefts), ys]
    if turn == 270:
        return [_negated(ys), _negated(bottoms), _negated(xs)]
    return [xs, rights, _negated(ys)]


def _negated(values: list[float]) -> list[float]:
    return list(map(neg, values))


def _add_slanted(text: Text, piece: str, size: float) -> None:
    left, top, right, bottom = text.box
    height = max(bottom - top, size)
    whole = " ".join([*(word.text for word in text.words), piece])
    text.words, text.slanted = [Word(whole, left, right, top + ASCENT * height, height)], True


@lru_cache(maxsize=256)
def style(a: float, b: float, c: float, d: float, font_size: float) -> tuple[float, int]:
    """The size and turn of text with this matrix. The size is 0 if it cannot be read."""
    size = abs(font_size * (a * d - b * c)) / (math.hypot(a, b) or 1)
    if not SMALLEST <= size < LARGEST:
        return 0.0, 0
    angle = math.degrees(math.atan2(b, a)) + (180 if font_size < 0 else 0)
    square = 90 * round(angle / 90)
    return size, square % 360 if abs(angle - square) <= SLANT else SLANTED


def _use_actual_text(texts: dict[int, Text]) -> None:
    """Where glyphs have no text of their own, the ActualText of their marked content says what they are."""
    for mark, group in groupby((text for text in texts.values() if text.words), key=lambda text: text.mark):
        marked = list(group)
        words = [word for text in marked for word in text.words]
        if mark and any(UNKNOWN in word.text for word in words):
            first = words[0]
            boxes = (turned(word.box, first.turn - word.turn) for word in words)
            first.text, first.x1 = " ".join(mark.actual_text.split()), around(*boxes)[2]
            for text in marked:
                text.words = [first] if text is marked[0] else []
