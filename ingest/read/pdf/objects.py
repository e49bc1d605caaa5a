"""What a PDF page draws: its text objects, shapes, images and rules, from PDFium."""

import ctypes
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from cenik_schemas.messages import Message
from ingest import limits
from ingest.read.geometry import RULE_THICKNESS, Box, Word, edges
from ingest.read.pdf import calls
from ingest.read.pdf.calls import Results, pointer

Colour = tuple[int, int, int, int]
Point = tuple[float, float]
Matrix = tuple[float, float, float, float, float, float]

BLACK: Colour = (0, 0, 0, 255)
FORM_DEPTH = 64  # PDFium itself follows fewer
LEVEL = 0.5  # points that a line may rise and still run along an axis
SIGN_SIZE = 14.0  # points; a smaller shape may stand for a character
FILLED_TEXT = (raw.FPDF_TEXTRENDERMODE_FILL, raw.FPDF_TEXTRENDERMODE_FILL_STROKE)


@dataclass(slots=True, eq=False)
class Drawn:
    """A text object, a shape or an image. `order` is its place in the painting order."""

    handle: Any
    order: int
    box: Box
    colour: Colour | None  # None where it has no single one
    masked: bool = False  # it may paint less than its box: clipped, in an optional layer, unfilled or no rectangle


@dataclass(slots=True, eq=False)
class Text(Drawn):
    words: list[Word] = field(default_factory=list)
    slanted: bool = False  # its one word stands for all of it
    mark: "Mark | None" = None  # the innermost one with an ActualText


@dataclass(slots=True, eq=False)
class Mark:
    """A stretch of marked content."""

    optional: bool
    actual_text: str


class Stroke(NamedTuple):
    """A straight line, from one end to the other."""

    start: Point
    end: Point
    order: int


@dataclass
class Content:
    texts: dict[int, Text] = field(default_factory=dict)  # by address, in painting order
    fills: list[Drawn] = field(default_factory=list)
    images: list[Drawn] = field(default_factory=list)
    rules: list[Box] = field(default_factory=list)  # thin lines, and the sides of rectangles
    slants: list[Stroke] = field(default_factory=list)  # diagonals, and curves as the lines between their points
    specks: list[Drawn] = field(default_factory=list)  # shapes no larger than a character
    bands: list[Box] = field(default_factory=list)  # the middles of lines that are too thick to strike anything out


def read_objects(page: pdfium.PdfPage, layered: bool) -> Content:
    """`layered` says that the file has optional content, in which any form may lie: PDFium does not tell which."""
    walker = _Walker(layered)
    addresses = calls.for_each(calls.page_object, calls.handle_of(page), range(raw.FPDFPage_CountObjects(page)))
    walker.walk(addresses, None, False, 0)
    return walker.content


class _Walker:
    def __init__(self, layered: bool) -> None:
        self.content = Content()
        self._layered = layered
        self._order = 0
        self._marks: dict[int, Mark] = {}
        self._sides, self._channels = Results(ctypes.c_float, 4), Results(ctypes.c_uint, 4)
        self._matrix, self._point = Results(ctypes.c_float, 6), Results(ctypes.c_float, 2)
        self._mode = Results(ctypes.c_int, 2)

    def walk(self, addresses: list[int], matrix: Matrix | None, masked: bool, depth: int) -> None:
        limits.enforce(self._order + len(addresses), 5 * limits.CELLS, Message("objects on a page"))
        handles = list(map(pointer, addresses))
        read_sides, (a, b, c, d) = self._sides.read, self._sides.places
        for address, handle, kind in zip(addresses, handles, map(calls.object_type, handles), strict=True):
            self._order += 1
            calls.object_bounds(handle, a, b, c, d)
            left, bottom, right, top = read_sides()
            box = _placed_box(left, bottom, right, top, matrix) if matrix else (left, -top, right, -bottom)
            if kind == raw.FPDF_PAGEOBJ_PATH:
                self._add_path(handle, box, matrix, masked)
            elif kind == raw.FPDF_PAGEOBJ_TEXT:
                self.content.texts[address] = self._text(handle, box, masked)
            elif kind != raw.FPDF_PAGEOBJ_FORM:
                self._add_image(handle, box)
            elif depth < FORM_DEPTH:
                inner = calls.for_each(calls.form_object, handle, range(calls.count_form_objects(handle)))
                self.walk(inner, self._placement(handle, matrix), masked or self._masks_its_content(handle), depth + 1)

    def _masks_its_content(self, form: Any) -> bool:
        faded = self._colour(form, calls.fill_colour)[3] < 255
        return any((self._layered, faded, _is_clipped(form), *(mark.optional for mark in self._marks_of(form))))

    def _text(self, handle: Any, box: Box, masked: bool) -> Text:
        unpainted = calls.render_mode(handle) not in FILLED_TEXT or calls.has_transparency(handle)
        doubtful = masked or unpainted or _is_clipped(handle)
        text = Text(handle, self._order, box, self._colour(handle, calls.fill_colour), bool(doubtful))
        if calls.count_marks(handle):
            for mark in self._marks_of(handle):
                text.masked |= mark.optional
                text.mark = mark if mark.actual_text else text.mark
        return text

    def _marks_of(self, handle: Any) -> list[Mark]:
        addresses = calls.for_each(calls.object_mark, handle, range(calls.count_marks(handle)))
        for address in addresses:
            if address not in self._marks:
                self._marks[address] = _take_mark(handle, pointer(address))
        return [self._marks[address] for address in addresses]

    def _colour(self, handle: Any, function: Any) -> Colour:
        return tuple(self._channels.read()) if function(handle, *self._channels.places) else BLACK

    def _placement(self, handle: Any, outer: Matrix | None) -> Matrix:
        calls.object_matrix(handle, self._matrix.places[0])
        own: Matrix = tuple(self._matrix.read())
        return pdfium.PdfMatrix(*own).multiply(pdfium.PdfMatrix(*outer)).get() if outer else own

    def _add_image(self, handle: Any, box: Box) -> None:
        image = Drawn(handle, self._order, box, None)
        self.content.images.append(image)
        short, long = sorted((box[2] - box[0], box[3] - box[1]))
        if long < SIGN_SIZE:
            self.content.specks.append(image)
        if short <= RULE_THICKNESS < long:  # TeX and printer drivers draw rules so
            self.content.rules.append(box)

    def _add_path(self, handle: Any, box: Box, matrix: Matrix | None, masked: bool) -> None:
        width, height = box[2] - box[0], box[3] - box[1]
        if width < SIGN_SIZE and height < SIGN_SIZE:
            self.content.specks.append(Drawn(handle, self._order, box, None))
        if width > RULE_THICKNESS and height > RULE_THICKNESS:
            self._add_shape(handle, box, matrix, masked)
        elif width > RULE_THICKNESS or height > RULE_THICKNESS:
            self.content.rules.append(box)

    def _add_shape(self, handle: Any, box: Box, outer: Matrix | None, masked: bool) -> None:
        segments = calls.count_segments(handle)
        matrix = self._placement(handle, outer)
        if segments == 2:
            self._add_line(handle, box, self._point_of(handle, 0, matrix), self._point_of(handle, 1, matrix))
            return
        calls.draw_mode(handle, *self._mode.places)
        filled, stroked = self._mode.read()
        corners = [self._point_of(handle, at, matrix) for at in range(3)] if 4 <= segments <= 5 else []
        rectangle = bool(corners) and all(_is_straight(*side) for side in pairwise(corners))
        if filled:
            colour = self._colour(handle, calls.fill_colour)
            whole = rectangle and colour[3] == 255 and self._paints_all(handle, masked)
            self.content.fills.append(Drawn(handle, self._order, box, colour, not whole))
            if min(colour[:3]) == 255 and not stroked:
                return  # white on paper draws no wall
        if rectangle:
            self.content.rules += edges(box)
        else:
            self._add_outline(handle, segments, matrix, bool(stroked))

    def _paints_all(self, handle: Any, masked: bool) -> bool:
        return not (masked or self._layered or _is_clipped(handle))

    def _add_line(self, handle: Any, box: Box, start: Point, end: Point) -> None:
        """A thick line covers like a fill, and some programs shade their cells with one."""
        self.content.fills.append(Drawn(handle, self._order, box, self._colour(handle, calls.stroke_colour), True))
        if not _is_straight(start, end):
            self.content.slants.append(Stroke(start, end, self._order))
        elif rule := _rule(start, end):
            thick = box[2] - box[0] > 4 * RULE_THICKNESS < box[3] - box[1]  # PDFium's box is twice as wide as the line
            (self.content.bands if thick else self.content.rules).append(rule)

    def _add_outline(self, handle: Any, segments: int, matrix: Matrix, stroked: bool) -> None:
        last, curved = (0.0, 0.0), False
        for index in range(segments):
            kind = calls.segment_type(pointer(calls.path_segment(handle, index)))
            curved |= kind == raw.FPDF_SEGMENT_BEZIERTO
            if curved and not stroked:
                return  # a picture, not a grid
            point = self._point_of(handle, index, matrix)
            if kind == raw.FPDF_SEGMENT_MOVETO:
                pass
            elif curved or not _is_straight(last, point):
                self.content.slants.append(Stroke(last, point, self._order))
            elif rule := _rule(last, point):
                self.content.rules.append(rule)
            last = point

    def _point_of(self, handle: Any, index: int, matrix: Matrix) -> Point:
        calls.segment_point(pointer(calls.path_segment(handle, index)), *self._point.places)
        x, y = self._point.read()
        a, b, c, d, e, f = matrix
        return a * x + c * y + e, -(b * x + d * y + f)


def _is_straight(start: Point, end: Point) -> bool:
    return abs(start[0] - end[0]) < LEVEL or abs(start[1] - end[1]) < LEVEL


def _rule(start: Point, end: Point) -> Box | None:
    (left, top), (right, bottom) = start, end
    if left > right:
        left, right = right, left
    if top > bottom:
        top, bottom = bottom, top
    return (left, top, right, bottom) if right - left > RULE_THICKNESS or bottom - top > RULE_THICKNESS else None


def _placed_box(left: float, bottom: float, right: float, top: float, matrix: Matrix) -> Box:
    a, b, c, d, e, f = matrix
    xs = [a * x + c * y + e for x in (left, right) for y in (bottom, top)]
    ys = [b * x + d * y + f for x in (left, right) for y in (bottom, top)]
    return min(xs), -max(ys), max(xs), -min(ys)


def _is_clipped(handle: Any) -> bool:
    """PDFium drops a rectangular clip that contains its object, so any clip that is left may cut it."""
    return bool(calls.count_clips(pointer(calls.clip_path(handle))) > 0)


def _take_mark(handle: Any, mark: Any) -> Mark:
    """Read a mark and take away its ActualText, which PDFium would give in place of the glyphs that a person sees."""
    length, buffer = ctypes.c_ulong(), ctypes.create_string_buffer(1024)
    room = buffer, ctypes.c_ulong(len(buffer)), ctypes.byref(length)
    optional = calls.mark_name(mark, *room) and buffer.raw[: length.value] == "OC\0".encode("utf-16-le")
    if not calls.mark_bytes(mark, b"ActualText", *room):
        return Mark(bool(optional), "")
    calls.remove_mark_entry(handle, mark, b"ActualText")
    data = buffer.raw[: length.value] if length.value <= len(buffer) else b""
    encoding = {b"\xfe\xff": "utf-16", b"\xff\xfe": "utf-16", b"\xef\xbb": "utf-8-sig"}.get(data[:2], "latin-1")
    return Mark(bool(optional), data.decode(encoding, "replace"))
