"""A document apart from its file format: paragraphs, tables and page breaks."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import NamedTuple


class Paragraph(NamedTuple):
    text: str
    role: str = "text"  # title, heading, text


class Cell(NamedTuple):
    """A cell, placed by its top left corner. Its text may have several lines."""

    row: int
    column: int
    text: str
    role: str  # head, sideways, section, label, figure, total
    rows: int = 1
    columns: int = 1
    number: Decimal | None = None  # set when the text is this one figure and nothing else

    @property
    def is_head(self) -> bool:
        return self.role in ("head", "sideways")

    def alignment(self, of_figures: str) -> str:
        """Left, center or right. A cell across several columns is centred, so that it belongs to all of them."""
        if self.role in ("section", "label") or (self.is_head and self.column == 0):
            return "left"
        return "center" if self.columns > 1 else of_figures


class Table(NamedTuple):
    caption: str
    cells: tuple[Cell, ...]

    @property
    def height(self) -> int:
        return max(cell.row + cell.rows for cell in self.cells)

    @property
    def width(self) -> int:
        return max(cell.column + cell.columns for cell in self.cells)

    def texts(self) -> list[list[str]]:
        """The full grid, with a merged cell's text in its first position."""
        width = self.width
        grid = [[""] * width for _ in range(self.height)]
        for cell in self.cells:
            grid[cell.row][cell.column] = cell.text
        return grid


class PageBreak:
    """The start of a new page or worksheet."""


Block = Paragraph | Table | PageBreak


def rewritten(block: Block, change: Callable[[str], str]) -> Block:
    """A block with each of its texts changed."""
    if isinstance(block, Table):
        return Table(change(block.caption), tuple(cell._replace(text=change(cell.text)) for cell in block.cells))
    return block._replace(text=change(block.text)) if isinstance(block, Paragraph) else block


def track_sizes(count: int, needs: Iterable[tuple[int, int, float]], least: float) -> list[float]:
    """Sizes of rows or columns that meet every need, given as its first track, its span and its size."""
    sizes = [least] * count
    for start, span, size in sorted(needs, key=lambda need: need[1]):
        lack = size - sum(sizes[start : start + span])
        if lack > 0:
            sizes[start : start + span] = [old + lack / span for old in sizes[start : start + span]]
    return sizes
