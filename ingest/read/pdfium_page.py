"""The words and drawings of a PDF page, from PDFium.

The raw API is used because a page has thousands of objects, and the helper classes cost more than the calls.
"""

import ctypes
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from ingest import limits
from ingest.read.layout import Box, Word, edges, turned

Colour = tuple[int, int, int, int]
FORM_DEPTH = 12
SLANT = 10  # degrees off the page's axes; text at a steeper slant is a watermark


@dataclass(slots=True)
class Drawn:
    """A text object, a filled shape or an image. `order` is its place in the painting order."""

    handle: Any
    order: int
    box: Box
    colour: Colour | None  # None where it has no single one
    masked: bool = False  # it may paint less than its box: clipped, in an optional layer, unfilled or no rectangle
    words: list[Word] = field(default_factory=list)


@dataclass
class Content:
    texts: list[Drawn] = field(default_factory=list)
    fills: list[Drawn] = field(default_factory=list)
    images: list[Drawn] = field(default_factory=list)
    rules: list[Box] = field(default_factory=list)
    unmapped: int = 0  # words in a font with no text mapping


def read_content(page: pdfium.PdfPage) -> Content:
    content = Content()
    count = raw.FPDFPage_CountObjects(page)
    _Walker(content).walk([raw.FPDFPage_GetObject(page, index) for index in range(count)], None, False, 0)
    text_page = page.get_textpage()
    try:
        _WordReader(text_page.raw, content).read()
    finally:
        text_page.close()
    return content


def _address(handle: Any) -> int:
    return ctypes.addressof(handle.contents) if handle else 0


class _Walker:
    def __init__(self, content: Content) -> None:
        self._content = content
        self._order = 0
        self._sides = [ctypes.c_float() for _ in range(4)]
        self._channels = [ctypes.c_uint() for _ in range(4)]
        self._fill, self._stroke = ctypes.c_int(), ctypes.c_int()

    def walk(self, handles: list[Any], matrix: Any, masked: bool, depth: int) -> None:
        for handle in handles:
            self._order += 1
            kind = raw.FPDFPageObj_GetType(handle)
            if kind == raw.FPDF_PAGEOBJ_PATH:
                self._path(handle, matrix)
            elif kind == raw.FPDF_PAGEOBJ_TEXT:
                unfilled = raw.FPDFTextObj_GetTextRenderMode(handle) not in (0, 2)
                doubtful = masked or unfilled or _is_masked(handle)
                self._content.texts.append(Drawn(handle, self._order, (0, 0, 0, 0), self._colour(handle), doubtful))
            elif kind != raw.FPDF_PAGEOBJ_FORM:
                self._content.images.append(Drawn(handle, self._order, self._box(handle, matrix), None))
            elif depth < FORM_DEPTH:
                inner = [raw.FPDFFormObj_GetObject(handle, at) for at in range(raw.FPDFFormObj_CountObjects(handle))]
                faded = self._colour(handle)[3] < 255
                self.walk(inner, _matrix(handle, matrix), masked or faded or _is_masked(handle), depth + 1)
        limits.enforce(self._order, 5 * limits.CELLS, "objects on a page")

    def _box(self, handle: Any, matrix: Any) -> Box:
        left, bottom, right, top = self._sides
        raw.FPDFPageObj_GetBounds(handle, left, bottom, right, top)
        if matrix is None:
            return left.value, -top.value, right.value, -bottom.value
        x0, y0, x1, y1 = matrix.on_rect(left.value, bottom.value, right.value, top.value)
        return x0, -y1, x1, -y0

    def _colour(self, handle: Any) -> Colour:
        red, green, blue, alpha = self._channels
        if not raw.FPDFPageObj_GetFillColor(handle, red, green, blue, alpha):
            return 0, 0, 0, 255
        return red.value, green.value, blue.value, alpha.value

    def _path(self, handle: Any, matrix: Any) -> None:
        box = self._box(handle, matrix)
        sides = edges(box)
        if len(sides) < 4:
            self._content.rules += sides
            return
        raw.FPDFPath_GetDrawMode(handle, self._fill, self._stroke)
        segments = raw.FPDFPath_CountSegments(handle)
        simple = 4 <= segments <= 5
        if self._fill.value or segments == 2:  # a thick line covers like a fill
            colour = self._colour(handle)
            self._content.fills.append(Drawn(handle, self._order, box, colour, not simple or colour[3] < 255))
            if min(colour[:3]) == 255 and not self._stroke.value:
                return  # white on paper draws no wall
        self._content.rules += sides if simple else _straight_parts(handle, segments, _matrix(handle, matrix))


def _is_masked(handle: Any) -> bool:
    """PDFium drops a rectangular clip that contains its object, so any clip that is left may cut it."""
    if raw.FPDFClipPath_CountPaths(raw.FPDFPageObj_GetClipPath(handle)) > 0:
        return True
    for index in range(raw.FPDFPageObj_CountMarks(handle)):
        name, length = (ctypes.c_ushort * 3)(), ctypes.c_ulong()
        raw.FPDFPageObjMark_GetName(raw.FPDFPageObj_GetMark(handle, index), name, ctypes.sizeof(name), length)
        if list(name) == [ord("O"), ord("C"), 0]:
            return True
    return False


def _matrix(handle: Any, outer: Any) -> Any:
    values = raw.FS_MATRIX()
    raw.FPDFPageObj_GetMatrix(handle, values)
    matrix = pdfium.PdfMatrix.from_raw(values)
    return matrix if outer is None else matrix.multiply(outer)


def _straight_parts(handle: Any, segments: int, matrix: Any) -> Iterator[Box]:
    x, y = ctypes.c_float(), ctypes.c_float()
    last = 0.0, 0.0
    for index in range(segments):
        segment = raw.FPDFPath_GetPathSegment(handle, index)
        kind = raw.FPDFPathSegment_GetType(segment)
        if kind == raw.FPDF_SEGMENT_BEZIERTO:
            return  # a picture, not a grid
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        point = matrix.on_point(x.value, y.value)
        if kind == raw.FPDF_SEGMENT_LINETO:
            (left, right), (top, bottom) = sorted((last[0], point[0])), sorted((-last[1], -point[1]))
            if min(right - left, bottom - top) < 0.5:
                yield from edges((left, top, right, bottom))
        last = point


class _WordReader:
    """Measures a word by its first and last character, and by each character only where it changes object."""

    def __init__(self, text_page: Any, content: Content) -> None:
        self._page = text_page
        self._content = content
        self._texts = {_address(text.handle): text for text in content.texts}
        self._styles: dict[int, tuple[float, int] | None] = {}
        self._rect = raw.FS_RECTF()
        self._x, self._y = ctypes.c_double(), ctypes.c_double()

    def read(self) -> None:
        text = self._text()
        for match in re.finditer(r"[^\s\ufffe\x02]+", text):
            start, last = match.start(), match.end() - 1
            owner = self._owner(start)
            if last > start and self._owner(last) != owner:
                for index in range(start + 1, last + 1):
                    if (other := self._owner(index)) != owner:
                        self._add(text, start, index - 1, owner)
                        start, owner = index, other
            self._add(text, start, last, owner)

    def _text(self) -> str:
        count = raw.FPDFText_CountChars(self._page)
        limits.enforce(count, limits.TEXT_BYTES, "characters on a page")
        buffer = (ctypes.c_ushort * (2 * count + 2))()
        written = raw.FPDFText_GetText(self._page, 0, count, buffer)
        text = bytes(buffer)[: 2 * max(written - 1, 0)].decode("utf-16-le", "replace")
        if len(text) == count:
            return text
        return "".join(chr(min(raw.FPDFText_GetUnicode(self._page, index), 0x10FFFF)) for index in range(count))

    def _owner(self, index: int) -> int:
        return _address(raw.FPDFText_GetTextObject(self._page, index))

    def _style(self, index: int) -> tuple[float, int] | None:
        matrix = raw.FS_MATRIX()
        raw.FPDFText_GetMatrix(self._page, index, matrix)
        return style(matrix.a, matrix.b, matrix.c, matrix.d, raw.FPDFText_GetFontSize(self._page, index))

    def _add(self, text: str, first: int, last: int, owner: int) -> None:
        if owner not in self._styles:
            self._styles[owner] = self._style(first)
        found, drawn = self._styles[owner], self._texts.get(owner)
        if found is None or drawn is None:
            return
        size, turn = found
        self._content.unmapped += raw.FPDFText_HasUnicodeMapError(self._page, first) == 1
        raw.FPDFText_GetCharOrigin(self._page, first, self._x, self._y)
        raw.FPDFText_GetLooseCharBox(self._page, last, self._rect)
        x, y, rect = self._x.value, -self._y.value, self._rect
        if turn:
            x, y = turned((x, y, x, y), turn)[:2]
        right = turned((rect.left, -rect.top, rect.right, -rect.bottom), turn)[2] if turn else rect.right
        spaced = text[first - 1].isspace() and (bool(drawn.words) or self._owner(first - 1) == owner)
        drawn.words.append(Word(text[first : last + 1], x, max(x, right), y, size, turn, spaced))


def style(a: float, b: float, c: float, d: float, font_size: float) -> tuple[float, int] | None:
    """The size and turn of text with this matrix; None if it is slanted or too small to read."""
    angle = math.degrees(math.atan2(b, a))
    size = abs(font_size * (a * d - b * c)) / (math.hypot(a, b) or 1)
    if not 1.5 <= size < 1000 or abs(angle - 90 * round(angle / 90)) > SLANT:
        return None
    return size, 90 * round(angle / 90) % 360
