"""A PDF on A4 pages. The same blocks always give the same bytes."""

import io
from collections.abc import Sequence

from reportlab.lib.colors import HexColor, black
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.utils import simpleSplit
from reportlab.pdfgen.canvas import Canvas

from benchmarks.generator.blocks import Block, Paragraph, Table
from benchmarks.generator.formats.fonts import BOLD, REGULAR, register_fonts
from benchmarks.generator.formats.pdf_table import Measured, draw_table, measure
from benchmarks.generator.style import Style

_MARGIN = 34
_GAP = 10  # above and below a table
_LEADING = 1.45
_SIZES = {"title": 19, "heading": 11, "text": 8.5}
_LARGEST_TABLE_SIZE = 8
_SMALLEST_UPRIGHT_SIZE = 5.5  # a table that would need smaller type turns the pages to landscape
_MOST_STRETCH = 1.5


def write_pdf(blocks: Sequence[Block], style: Style) -> bytes:
    """A PDF in which no table breaks across pages."""
    register_fonts()
    tables = {at: measure(block) for at, block in enumerate(blocks) if isinstance(block, Table)}
    widest = max(table.lefts[-1] for table in tables.values())
    pages = _Pages(A4 if widest * _SMALLEST_UPRIGHT_SIZE <= A4[0] - 2 * _MARGIN else landscape(A4), style)
    for at, block in enumerate(blocks):
        if isinstance(block, Paragraph):
            pages.paragraph(block)
        elif isinstance(block, Table):
            pages.table(tables[at])
        else:
            pages.turn()
    return pages.finish()


class _Pages:
    """Fills pages from the top down."""

    def __init__(self, size: tuple[float, float], style: Style) -> None:
        self._file = io.BytesIO()
        # Compressed streams would differ between builds of zlib.
        self._canvas = Canvas(self._file, pagesize=size, invariant=1, pageCompression=0)
        self._style = style
        self._width = size[0] - 2 * _MARGIN
        self._top = self._y = size[1] - _MARGIN

    def turn(self) -> None:
        self._canvas.showPage()
        self._y = self._top

    def paragraph(self, paragraph: Paragraph) -> None:
        plain, size = paragraph.role == "text", _SIZES[paragraph.role]
        font = REGULAR if plain else BOLD
        for line in simpleSplit(paragraph.text, font, size, self._width):
            self._make_room(size * _LEADING)
            self._canvas.setFont(font, size)
            self._canvas.setFillColor(black if plain else HexColor(self._style.colour))
            self._canvas.drawString(_MARGIN, self._y - size, line)
            self._y -= size * _LEADING

    def table(self, measured: Measured) -> None:
        caption = measured.table.caption
        above = _GAP + (_SIZES["heading"] * _LEADING if caption else 0)
        width, height = measured.lefts[-1], measured.tops[-1]
        size = min(_LARGEST_TABLE_SIZE, self._width / width, (self._top - _MARGIN - above - 1) / height)
        self._make_room(above + height * size)
        self._y -= _GAP
        if caption:
            self.paragraph(Paragraph(caption, "heading"))
        stretched = measured.widened(min(self._width / size, width * _MOST_STRETCH))
        draw_table(self._canvas, stretched, (_MARGIN, self._y), size, self._style)
        self._y -= height * size + _GAP

    def finish(self) -> bytes:
        self._canvas.save()
        return self._file.getvalue()

    def _make_room(self, height: float) -> None:
        if self._y - height < _MARGIN:
            self.turn()
