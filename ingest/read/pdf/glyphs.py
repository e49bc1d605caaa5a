"""The characters of a PDF page, where its fonts do not say, or say wrongly, what their glyphs are."""

import ctypes
import math
import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import compress, repeat
from typing import Any, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from cenik_schemas.messages import Message
from ingest import limits
from ingest.read.pdf import calls
from ingest.read.pdf.content import Text

UNKNOWN = "\ufffd"

FOREIGN_LETTERS = 3  # a page with fewer of è, ì, ø and ù may only name something foreign
SPECK = 0.1  # points; PDFium gives a blank glyph a thinner box than this
# Measures of ink, in ems.
NO_INK = 0.02
DASH_HEIGHT, DASH_WIDTH = 0.16, 0.15  # a dash is thinner than the one, and wider than the other
DASH_RISE = 0.15, 0.5  # the height of its middle above the baseline

_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\xad\u200b-\u200d\u2060\ue000-\uf8ff\ufeff\ufffd-\uffff]"
)
_QUERY_IN_WORD = re.compile(r"\?(?=[\w/])")
_BEFORE_FIGURE = re.compile(r"[^0-9][0-9][0-9,.]*")
_SPACES = " \t\xa0"
# Windows-1250 and ISO 8859-2 read as Latin-1. The signs are letters only beside a letter: ¹ is also a footnote mark.
_LATIN_1_LETTERS = str.maketrans("èìøùòïÈÌØÙÒÏ\x9a\x9e\x9d\x8a\x8e\x8d", "čěřůňďČĚŘŮŇĎšžťŠŽŤ")
_LATIN_2_SIGNS = {"¹": "š", "¾": "ž", "»": "ť", "©": "Š", "®": "Ž"}
_LATIN_2_SIGN = re.compile(r"[¹¾©®](?=[^\W\d])|(?<=[^\W\d])(?:¾|»(?=[^\W\d]))")


class Ink(NamedTuple):
    """The box of a glyph, in ems from its origin; up is positive."""

    left: float
    bottom: float
    right: float
    top: float

    @property
    def is_blank(self) -> bool:
        return self.top - self.bottom < NO_INK or self.right - self.left < NO_INK

    @property
    def is_dash(self) -> bool:
        flat = self.top - self.bottom < DASH_HEIGHT and self.right - self.left > DASH_WIDTH
        return flat and DASH_RISE[0] < (self.top + self.bottom) / 2 < DASH_RISE[1]


@dataclass
class Glyphs:
    text: str  # a character for each of PDFium's, with UNKNOWN for a glyph that has no text
    mended: bool = False  # it differs from what the fonts say
    shapes: dict[int, list[Hashable]] = field(default_factory=dict)  # by object, what tells its unknown glyphs apart


def plain_text(text_page: pdfium.PdfTextPage) -> str:
    """The text as the fonts give it, without the characters that PDFium thinks unprintable."""
    count = text_page.count_chars()
    limits.enforce(count, limits.TEXT_BYTES, Message("characters on a page"))
    buffer = (ctypes.c_ushort * (2 * count + 2))()
    written = raw.FPDFText_GetText(text_page, 0, count, buffer) if count else 0
    return bytes(buffer)[: 2 * max(written - 1, 0)].decode("utf-16-le", "replace")


def read_glyphs(text_page: pdfium.PdfTextPage, texts: dict[int, Text]) -> Glyphs:
    page, every = calls.handle_of(text_page), range(text_page.count_chars())
    text = plain_text(text_page)
    if len(text) != len(every):
        text = "".join(chr(min(code, 0x10FFFF)) for code in calls.for_each(calls.char_unicode, page, every))
    glyphs = Glyphs(mend_latin_1(text))
    glyphs.mended = glyphs.text != text
    doubtful = _doubtful(page, glyphs.text)
    if not doubtful:
        return glyphs
    chars = list(glyphs.text)
    for index, ink in zip(doubtful, _inks(page, doubtful), strict=True):
        if ink.is_blank or calls.char_is_hyphen(page, index) == 1:  # a word broken at the end of a line
            chars[index] = " "
            continue
        chars[index], glyphs.mended = "-" if ink.is_dash else UNKNOWN, True
        owner = calls.char_owner(page, index)
        if chars[index] == UNKNOWN and owner in texts:
            shape = calls.text_font(texts[owner].handle), text[index], *(round(side, 2) for side in ink)
            glyphs.shapes.setdefault(owner, []).append(shape)
    glyphs.text = "".join(chars)
    return glyphs


def mend_latin_1(text: str) -> str:
    """ "Kè/mìsíc" is "Kč/měsíc", from a font that has the Czech letters in the places of Western ones."""
    if "Kè" not in text and sum(map(text.count, "èìøù")) < FOREIGN_LETTERS:
        return text
    text = text.translate(_LATIN_1_LETTERS)
    return _LATIN_2_SIGN.sub(lambda sign: _LATIN_2_SIGNS[sign[0]], text)


def _doubtful(page: Any, text: str) -> list[int]:
    """The glyphs with no mapping, with one to something unprintable, or with one to a space though they have ink."""
    letters = set(text)
    figures = [match.start() for match in _BEFORE_FIGURE.finditer(text)]
    found = set(_unmapped(page, text, letters, figures))
    for char in filter(_UNPRINTABLE.match, letters):
        found.update(match.start() for match in re.finditer(char, text))
    if "?" in letters:
        found.update(match.start() for match in _QUERY_IN_WORD.finditer(text))
    lacks_czech = letters.isdisjoint("čěřů")
    spaces = [index for index in (range(len(text)) if lacks_czech else figures) if text[index] in _SPACES]
    boxes = zip(spaces, *calls.FOUR_DOUBLES.columns(calls.char_ink, repeat(page), spaces), strict=True)
    found.update(index for index, left, right, bottom, top in boxes if top - bottom > SPECK and right - left > SPECK)
    return sorted(found)


def _unmapped(page: Any, text: str, letters: set[str], figures: list[int]) -> list[int]:
    """PDFium gives such a glyph's code as its text. All are asked about only if a sample has one: each different
    character, and the two at the start of each figure."""
    sample = [*map(text.find, letters), *map(text.rfind, letters), *figures, *(index + 1 for index in figures)]
    every = range(len(text) if 1 in calls.for_each(calls.char_is_unmapped, page, sample) else 0)
    return list(compress(every, calls.for_each(calls.char_is_unmapped, page, every)))


def _inks(page: Any, indexes: list[int]) -> Iterator[Ink]:
    boxes = calls.FOUR_DOUBLES.rows(calls.char_ink, repeat(page), indexes)
    origins = calls.TWO_DOUBLES.rows(calls.char_origin, repeat(page), indexes)
    matrices = calls.MATRIX.rows(calls.char_matrix, repeat(page), indexes)
    for index, box, (x, y), (a, b, c, d, _, _) in zip(indexes, boxes, origins, matrices, strict=True):
        length = math.hypot(a, b) or 1
        size = abs(calls.char_font_size(page, index) * (a * d - b * c)) / length or 1
        corners = [((box[side] - x) / size, (box[side + 2] - y) / size) for side in (0, 1)]
        along = sorted((a * dx + b * dy) / length for dx, dy in corners)
        up = sorted((a * dy - b * dx) / length for dx, dy in corners)
        yield Ink(along[0], up[0], along[1], up[1])
