"""Rows of a grid as lines of cells."""

from collections.abc import Iterable
from typing import NamedTuple

from cenik_schemas.messages import Message
from ingest import limits
from ingest.read.document import COLUMN, EM, Cell, Kind, Line
from ingest.text import squeeze, tidy


class Slot(NamedTuple):
    """A grid cell. `extent` is its columns and rows, in formats that record merged cells."""

    column: int
    text: str
    extent: tuple[int, int] | None = None


def grid_line(slots: Iterable[Slot], row: int, place: str, page: int = 1) -> Line:
    cells = []
    for column, raw, extent in slots:
        text = "  ".join(filter(None, map(squeeze, tidy(raw).split("\n"))))
        if not text:
            continue
        limits.enforce(column + 1, limits.COLUMNS, Message("columns"))
        width, height = extent or (1, 1)
        left, top = column * COLUMN, row * EM
        cell = Cell(text, left + 1, left + width * COLUMN - 1, top, top + EM, name=f"cell {column + 1}")
        if extent:
            cell.across, cell.down = (left, left + width * COLUMN), (top, top + height * EM)
        cells.append(cell)
    return Line(cells, Kind.GRID, place, page)
