"""The tables of a PDF page, from camelot: an independent reading with its own parser and its own grid."""

import io
import warnings
from collections.abc import Iterator
from statistics import median
from typing import Any

import camelot

from ingest.read.document import Cell, Kind, Line
from ingest.read.geometry import Box
from ingest.read.layout import split_rows
from ingest.text import squeeze, tidy

RULED_SHARE = 0.9  # of a page's figures that have walls on all sides, for its tables to count as ruled


def read_tables(upright_page: io.BytesIO, lines: list[Line], paper: Box, changed: list[Box]) -> list[Line]:
    """`lines`, with camelot's cells in place of all that lie within its tables.

    camelot reads hidden, raised and struck-out text like any other, so a row with anything `changed` stays as it is.
    """
    cells = [cell for line in lines for cell in line.cells]
    figures = [cell for cell in cells if cell.text.lstrip("(")[:1].isdigit() and "," in cell.text[:9]]
    ruled = sum(bool(cell.across and cell.down) for cell in figures) > RULED_SHARE * len(figures)
    ruled = ruled and len({cell.across for cell in figures}) > 2
    options: dict[str, Any] = {"flavor": "lattice", "line_scale": 40} if ruled else {"flavor": "stream"}
    with warnings.catch_warnings(action="ignore"):  # "no tables found"
        tables = camelot.read_pdf(upright_page.getvalue(), suppress_stdout=True, **options)
    size = median(cell.size for cell in cells)
    areas: list[Box] = []
    rows = []
    for table in sorted(tables, key=lambda table: -table.shape[0] * table.shape[1]):
        if table.shape[1] > 1:
            # camelot can return one table in overlapping pieces: the largest has the say.
            left, top = table.cells[0][0].lt
            right, bottom = table.cells[-1][-1].rb
            area = paper[0] + left, paper[3] - top, paper[0] + right, paper[3] - bottom
            inside = [cell for cell in cells if _within(cell, [area])]
            found = [part for row in _rows(table, paper, size, ruled) if row for part in _as_seen(row, inside, changed)]
            rows += [[cell for cell in row if not _within(cell, areas)] for row in found]
            areas.append(area)
    rows += [[cell for cell in line.cells if not _within(cell, areas)] for line in lines]
    first = lines[0]
    ordered = sorted(filter(None, rows), key=lambda row: min(cell.y for cell in row))
    return [Line(row, Kind.PAGE, first.place, first.page, first.turn) for row in ordered]


def _as_seen(row: list[Cell], first_cells: list[Cell], changed: list[Box]) -> list[list[Cell]]:
    """camelot gives a text to one cell, wherever it ends, so a whole row gives way to the first reader's lines."""
    top = min(cell.down[0] if cell.down else cell.top for cell in row)
    bottom = max(cell.down[1] if cell.down else cell.bottom for cell in row)
    if not any(top <= (box[1] + box[3]) / 2 <= bottom for box in changed):
        return [row]
    return split_rows([cell for cell in first_cells if row[0].top <= cell.y < row[0].bottom], "bottom")


def _within(cell: Cell, areas: list[Box]) -> bool:
    return any(left <= cell.x <= right and top <= cell.y <= bottom for left, top, right, bottom in areas)


def _rows(table: Any, paper: Box, size: float, ruled: bool) -> Iterator[list[Cell]]:
    for down, row in enumerate(table.cells):
        cells = []
        for across, found in enumerate(row):
            text = "  ".join(filter(None, map(squeeze, tidy(found.text).split("\n"))))
            if not text:
                continue
            left, right = paper[0] + found.x1, paper[0] + found.x2
            top, bottom = paper[3] - found.y2, paper[3] - found.y1
            cell = Cell(text, left + 1, right - 1, top, bottom, size)
            if ruled:
                last = next((each for each in row[across:] if each.right), row[-1])
                lowest = next((each[across] for each in table.cells[down:] if each[across].bottom), found)
                cell.across, cell.down = (left, paper[0] + last.x2), (top, paper[3] - lowest.y1)
            cells.append(cell)
        yield cells
