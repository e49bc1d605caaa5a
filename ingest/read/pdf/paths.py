"""The paths of a PDF page that are more than a thin rule: thick and slanted lines, rectangles and outlines."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, pairwise, repeat, takewhile
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from ingest.read.geometry import RULE_THICKNESS, edges
from ingest.read.pdf import calls
from ingest.read.pdf.calls import pointer
from ingest.read.pdf.content import Content, Drawn, Matrix, Outline, Point

LEVEL = 0.5  # points that a line may rise and still run along an axis
BAND = 4 * RULE_THICKNESS  # of PDFium's box, which is twice as wide as its line


def add_shapes(content: Content, shapes: list[Drawn], outer: Matrix | None, masked: bool) -> None:
    lines: list[Drawn] = []
    quadrangles: list[Drawn] = []
    others: list[Drawn] = []
    for shape in shapes:
        segments = calls.count_segments(shape.handle)
        (lines if segments == 2 else quadrangles if 4 <= segments <= 5 else others).append(shape)
    if lines:
        _add_lines(content, lines, outer)
    if quadrangles:
        _add_areas(content, quadrangles, outer, masked, _are_rectangles(quadrangles, outer))
    if others:
        _add_areas(content, others, outer, masked, [False] * len(others))


def _add_lines(content: Content, lines: list[Drawn], outer: Matrix | None) -> None:
    """A thick line covers like a fill, and some programs shade their cells with one."""
    handles = [line.handle for line in lines]
    matrices = placements(handles, outer)
    starts, ends = (_points(handles, repeat(index), matrices) for index in (0, 1))
    colours = calls.FOUR_INTS.rows(calls.stroke_colour, handles)
    for line, colour, matrix, start, end in zip(lines, colours, matrices, starts, ends, strict=True):
        line.colour = colour
        left, top, right, bottom = line.box
        (x0, y0), (x1, y1) = (start, end) if start < end else (end, start)
        if y0 > y1:
            y0, y1 = y1, y0
        if x1 - x0 >= LEVEL and y1 - y0 >= LEVEL:
            content.outlines.append(Outline(line.handle, line.box, matrix))
        elif x1 - x0 > RULE_THICKNESS or y1 - y0 > RULE_THICKNESS:
            thick = right - left > BAND and bottom - top > BAND
            (content.bands if thick else content.rules).append((x0, y0, x1, y1))
    content.fills += lines


def _are_rectangles(shapes: list[Drawn], outer: Matrix | None) -> list[bool]:
    handles = [shape.handle for shape in shapes]
    matrices = placements(handles, outer)
    corners = zip(*(_points(handles, repeat(index), matrices) for index in range(3)), strict=True)
    return [_is_straight(first, second) and _is_straight(second, third) for first, second, third in corners]


def _add_areas(
    content: Content, shapes: list[Drawn], outer: Matrix | None, masked: bool, rectangles: list[bool]
) -> None:
    handles = [shape.handle for shape in shapes]
    modes, colours = calls.TWO_INTS.rows(calls.draw_mode, handles), calls.FOUR_INTS.rows(calls.fill_colour, handles)
    facts = zip(shapes, rectangles, modes, colours, are_clipped(handles), placements(handles, outer), strict=True)
    for shape, rectangle, (filled, stroked), colour, clipped, matrix in facts:
        if filled:
            shape.colour, shape.masked = colour, any((masked, clipped, not rectangle, colour[3] < 255))
            content.fills.append(shape)
            if min(colour[:3]) == 255 and not stroked:
                continue  # white on paper draws no wall
        if rectangle:
            content.rules += edges(shape.box)
        else:
            _add_outline(content, Outline(shape.handle, shape.box, matrix), bool(stroked))


def _add_outline(content: Content, outline: Outline, stroked: bool) -> None:
    """Its straight parts are rules, up to its first curve: from there on it is a picture, not a grid."""
    count = calls.count_segments(outline.handle)
    kinds = list(takewhile(raw.FPDF_SEGMENT_BEZIERTO.__ne__, _kinds(outline, count)))
    slanted = False
    for (x0, y0), (x1, y1) in _lines(outline, kinds):
        width, height = abs(x1 - x0), abs(y1 - y0)
        if width >= LEVEL and height >= LEVEL:
            slanted = True
        elif width > RULE_THICKNESS or height > RULE_THICKNESS:
            content.rules.append((min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)))
    if stroked if len(kinds) < count else slanted:
        content.outlines.append(outline)


def lines_of(outline: Outline) -> Iterator[tuple[Point, Point]]:
    """All its lines, and its curves as the lines between their points."""
    return _lines(outline, list(_kinds(outline, calls.count_segments(outline.handle))))


def _kinds(outline: Outline, count: int) -> Iterator[int]:
    return map(calls.segment_type, map(pointer, map(calls.path_segment, repeat(outline.handle), range(count))))


def _lines(outline: Outline, kinds: list[int]) -> Iterator[tuple[Point, Point]]:
    points = _points(repeat(outline.handle), range(len(kinds)), repeat(outline.matrix)) if len(kinds) > 1 else []
    return compress(pairwise(points), map(raw.FPDF_SEGMENT_MOVETO.__ne__, kinds[1:]))


def _points(handles: Iterable[Any], indexes: Iterable[int], matrices: Iterable[Matrix]) -> list[Point]:
    xs, ys = calls.TWO_FLOATS.columns(calls.segment_point, map(pointer, map(calls.path_segment, handles, indexes)))
    placed = zip(xs, ys, matrices, strict=False)
    return [(a * x + c * y + e, -(b * x + d * y + f)) for x, y, (a, b, c, d, e, f) in placed]


def _is_straight(start: Point, end: Point) -> bool:
    return abs(start[0] - end[0]) < LEVEL or abs(start[1] - end[1]) < LEVEL


def placements(handles: list[Any], outer: Matrix | None) -> list[Matrix]:
    """The matrices that take each object's own coordinates to those of the page."""
    matrices = calls.MATRIX.rows(calls.object_matrix, handles)
    if outer is None:
        return matrices
    return [pdfium.PdfMatrix(*matrix).multiply(pdfium.PdfMatrix(*outer)).get() for matrix in matrices]


def are_clipped(handles: Sequence[Any]) -> list[bool]:
    """PDFium drops a rectangular clip that contains its object, so any clip that is left may cut it."""
    return [count > 0 for count in map(calls.count_clips, map(pointer, map(calls.clip_path, handles)))]
