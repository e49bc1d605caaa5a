"""Cross two axes into the cells of a table."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from benchmarks.generator.blocks import Cell
from benchmarks.generator.style import Style


class Entry(NamedTuple):
    """A rate, a band or a line on an axis. It takes one row or column for each of its VAT tags."""

    heads: tuple[str, ...]
    section: str = ""
    tags: tuple[str, ...] = ("",)


class Value(NamedTuple):
    """What stands where a row crosses a column, and how far it reaches."""

    text: str
    role: str = "figure"
    number: Decimal | None = None
    rows: int = 1
    columns: int = 1


class Grid(NamedTuple):
    """Axes and their values. A value is None where a merged neighbour covers it."""

    corner: str
    rows: Sequence[Entry]
    columns: Sequence[Entry]
    values: Sequence[Sequence[Value | None]]

    @property
    def stub(self) -> int:
        """How many columns the row headings take."""
        return len(self.rows[0].heads) + any(self.rows[0].tags)

    @property
    def width(self) -> int:
        return self.stub + len(self.values[0])


def lay_out(grid: Grid, title: str, style: Style) -> tuple[Cell, ...]:
    """The title row if there is a title, the header rows and the body."""
    cells = [Cell(0, 0, title, "section", columns=grid.width)] if title else []
    top = len(cells)
    levels = list(_header_levels(grid.columns))
    cells.append(Cell(top, 0, grid.corner, "head", len(levels), grid.stub))
    tall = _label_level(levels) if style.sideways else None
    for depth, level in enumerate(levels):
        column = grid.stub
        for text, span in level:
            cells.append(Cell(top + depth, column, text, "sideways" if depth == tall else "head", columns=span))
            column += span
    return (*cells, *_body(grid, top + len(levels), style))


def _header_levels(columns: Sequence[Entry]) -> Iterator[list[tuple[str, int]]]:
    span = len(columns[0].tags)
    if columns[0].section:
        yield [(text, span * len(list(run))) for text, run in groupby(entry.section for entry in columns)]
    for heads in zip(*(entry.heads for entry in columns), strict=True):
        yield [(text, span) for text in heads]
    if span > 1:
        yield [(tag, 1) for entry in columns for tag in entry.tags]


def _label_level(levels: list[list[tuple[str, int]]]) -> int:
    return max(range(len(levels)), key=lambda depth: sum(len(text) for text, _ in levels[depth]))


def _body(grid: Grid, row: int, style: Style) -> Iterator[Cell]:
    section, values = "", iter(grid.values)
    for at, entry in enumerate(grid.rows):
        if style.empty_rows and at % 4 == 3:
            row += 1
        if entry.section != section:
            section = entry.section
            yield Cell(row, 0, section, "section", columns=grid.width)
            row += 1
        yield from (Cell(row, column, text, "label", len(entry.tags)) for column, text in enumerate(entry.heads))
        for tag in entry.tags:
            if tag:
                yield Cell(row, grid.stub - 1, tag, "label")
            yield from _figures(next(values), row, grid.stub)
            row += 1


def _figures(values: Sequence[Value | None], row: int, start: int) -> Iterator[Cell]:
    for column, value in enumerate(values, start):
        if value:
            yield Cell(row, column, value.text, value.role, value.rows, value.columns, value.number)
