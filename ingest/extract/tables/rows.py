"""A line of a document, sorted into words, rates or bands, and values."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ingest.extract.tokens.customers import Head
from ingest.extract.tokens.figures import Value
from ingest.read.document import Cell, Kind, Line

POSITIONED = (Kind.PAGE, Kind.TYPED)  # the kinds of line whose cells stand where a reader sees them


class Scan(NamedTuple):
    """A line as it was first sorted. Later stages move its parts, and this record says what there was."""

    line: Line
    texts: tuple[Cell, ...] = ()
    heads: tuple[Head, ...] = ()
    values: tuple[Value, ...] = ()


@dataclass(frozen=True, eq=False, slots=True)
class Row:
    line: Line
    top: float
    bottom: float
    texts: tuple[Cell, ...]
    heads: tuple[Head, ...]
    values: tuple[Value, ...]
    scans: tuple[Scan, ...]  # of its line, and of any that were joined to it
    mark: str = ""  # its printed number or letter
    numbering: tuple[Cell, ...] = ()  # the column numbers or letters, if it consists of them
    index: int = 0  # its place among the document's rows

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def size(self) -> float:
        return self.values[0].cell.size if self.values else self.line.cells[0].size

    @property
    def flows(self) -> bool:
        return self.line.kind is Kind.FLOW

    @property
    def is_positioned(self) -> bool:
        return self.line.kind in POSITIONED

    @property
    def is_empty(self) -> bool:
        return not (self.texts or self.heads or self.values)

    @property
    def priced(self) -> list[Value]:
        return [value for value in self.values if value.figures]

    @property
    def label_cells(self) -> Sequence[Cell]:
        """The words to the left of its values."""
        if not self.values or self.flows:
            return self.texts
        return [cell for cell in self.texts if cell.x0 <= self.values[0].cell.x0]

    def distance(self, other: "Row") -> float:
        """The room between two rows, in lines; negative when they overlap."""
        if self.line.area != other.line.area:
            return float("inf")
        return (max(self.top, other.top) - min(self.bottom, other.bottom)) / min(self.size, other.size)

    def is_level_with(self, other: "Row") -> bool:
        return self.distance(other) < 0


def around(rows: Sequence[Row], at: int, reach: int) -> Sequence[Row]:
    """The row at a place, with `reach` rows on each side."""
    return rows[max(at - reach, 0) : at + reach + 1]


def text_of(cells: Iterable[Cell]) -> str:
    return " ".join(cell.text for cell in cells)


def by_area(rows: Iterable[Row]) -> list[list[Row]]:
    """The rows of each page, or of each panel on it."""
    areas: dict[tuple[int, int], list[Row]] = {}
    for row in rows:
        areas.setdefault(row.line.area, []).append(row)
    return list(areas.values())


def with_changes(rows: Iterable[Row], changed: Mapping[Row, Row]) -> list[Row]:
    return [changed.get(row, row) for row in rows]
