"""Measure a table and draw it on a PDF page. Lengths are in multiples of the font size."""

from itertools import accumulate, groupby
from typing import NamedTuple

from reportlab.lib.colors import Color, HexColor, black, white
from reportlab.pdfgen.canvas import Canvas
from reportlab.pdfgen.textobject import PDFTextObject

from benchmarks.generator.blocks import Cell, Table, track_sizes
from benchmarks.generator.formats.fonts import BOLD, REGULAR, text_width
from benchmarks.generator.style import Style

_LEADING = 1.15
_SIDE_PADDING = 0.55
_TOP_PADDING = 0.22
_BASELINE = 0.92  # below the top of a line
_RULE = 0.05
_RULE_COLOUR = HexColor("#8d99a6")
_STRIPE = HexColor("#f1f3f5")
_SECTION = HexColor("#dde4eb")


class Box(NamedTuple):
    """A rectangle. Its top is counted upwards from the top of the table, so it is never positive."""

    left: float
    top: float
    width: float
    height: float


class Measured(NamedTuple):
    """A table with the edges of its columns and rows."""

    table: Table
    lefts: list[float]
    tops: list[float]

    def box(self, cell: Cell) -> Box:
        left, top = self.lefts[cell.column], self.tops[cell.row]
        return Box(left, -top, self.lefts[cell.column + cell.columns] - left, self.tops[cell.row + cell.rows] - top)

    def widened(self, width: float) -> "Measured":
        return self._replace(lefts=[left * width / self.lefts[-1] for left in self.lefts])


def measure(table: Table) -> Measured:
    """The smallest grid that holds every cell."""
    extents = [(cell, *_extent(cell)) for cell in table.cells]
    widths = track_sizes(table.width, ((c.column, c.columns, width + 2 * _SIDE_PADDING) for c, width, _ in extents), 1)
    heights = track_sizes(table.height, ((c.row, c.rows, height + 2 * _TOP_PADDING) for c, _, height in extents), 1)
    return Measured(table, list(accumulate(widths, initial=0.0)), list(accumulate(heights, initial=0.0)))


def _font(cell: Cell) -> str:
    return REGULAR if cell.role in ("label", "figure") else BOLD


def _extent(cell: Cell) -> tuple[float, float]:
    lines = cell.text.split("\n")
    length, depth = max(text_width(line, _font(cell)) for line in lines), len(lines) * _LEADING
    return (depth, length + _SIDE_PADDING) if cell.role == "sideways" else (length, depth)


def draw_table(canvas: Canvas, measured: Measured, corner: tuple[float, float], size: float, style: Style) -> None:
    """Draw a table with its top left corner at `corner`, in a font of `size` points."""
    placed = [(cell, _on_page(measured.box(cell), corner, size)) for cell in measured.table.cells]
    canvas.setLineWidth(_RULE * size)
    canvas.setStrokeColor(_RULE_COLOUR)
    stripes = set(sorted({cell.row for cell, _ in placed if cell.role == "label" and cell.column == 0})[1::2])
    stripes |= {cell.row + cell.rows - 1 for cell, _ in placed if cell.column == 0 and cell.row in stripes}
    for cell, box in placed:
        _decorate(canvas, cell, box, _fill(cell, cell.row in stripes, style), style)
    for (font, on_colour), run in groupby(placed, lambda pair: (_font(pair[0]), pair[0].is_head)):
        pen = canvas.beginText()
        pen.setFont(font, size)
        pen.setFillColor(white if on_colour and style.rules != "bare" else black)
        for cell, box in run:
            _write(pen, cell, box, size, style)
        canvas.drawText(pen)


def _on_page(box: Box, corner: tuple[float, float], size: float) -> Box:
    return Box(corner[0] + box.left * size, corner[1] + box.top * size, box.width * size, box.height * size)


def _fill(cell: Cell, striped: bool, style: Style) -> Color | None:
    if style.rules == "bare":
        return None
    if cell.is_head:
        return HexColor(style.colour)
    if cell.role == "section":
        return _SECTION
    return _STRIPE if striped and style.rules == "shaded" else None


def _decorate(canvas: Canvas, cell: Cell, box: Box, fill: Color | None, style: Style) -> None:
    bottom, ruled = box.top - box.height, style.rules == "ruled"
    if fill is not None:
        canvas.setFillColor(fill)
    if fill is not None or ruled:
        canvas.rect(box.left, bottom, box.width, box.height, stroke=ruled, fill=fill is not None)
    if not ruled and cell.is_head and cell.column and cell.columns > 1:
        # Without rules, only this underline shows which columns a heading stands over.
        canvas.line(box.left + 2, bottom + 0.5, box.left + box.width - 2, bottom + 0.5)


def _write(pen: PDFTextObject, cell: Cell, box: Box, size: float, style: Style) -> None:
    lines, font = cell.text.splitlines(), _font(cell)
    for at, line in enumerate(lines):
        drop = ((at - len(lines) / 2) * _LEADING + _BASELINE) * size  # from the middle of the cell
        if cell.role == "sideways":
            pen.setTextTransform(0, 1, -1, 0, box.left + box.width / 2 + drop, box.top - box.height + size / 2)
        else:
            slack = box.width - (text_width(line, font) + 2 * _SIDE_PADDING) * size
            indent = {"left": 0, "center": slack / 2, "right": slack}[cell.alignment(style.align)]
            pen.setTextOrigin(box.left + _SIDE_PADDING * size + indent, box.top - box.height / 2 - drop)
        pen.textLine(line)
