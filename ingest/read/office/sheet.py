"""What a sheet displays, whatever its format, to lines of cells."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from cenik_schemas.messages import Message
from ingest import limits
from ingest.read.document import COLUMN, Document, Line
from ingest.read.grid import Slot, grid_line
from ingest.read.runs import Run, join_runs

TABLE_CELLS = 3  # in the first row of a table
_MARGIN_CODE = re.compile(r'&(?:"[^"]*"|\d+|K[0-9A-Fa-f+-]{6}|.)|[^&]+', re.DOTALL)
_FIGURES_ONLY = re.compile(r"[-–\s(]*\d[-\d\s.,()]*(?:Kč\S*)?\s*")


class Shown(NamedTuple):
    text: str
    numeric: bool = False
    fault: str = ""  # UNSAVED, ERROR or CONDITIONAL


UNSAVED, ERROR, CONDITIONAL = "unsaved", "error", "conditional"


@dataclass
class Sheet:
    """Rows and columns count from 0."""

    name: str
    cells: dict[tuple[int, int], Shown] = field(default_factory=dict)
    merged: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)  # columns and rows, by first cell
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    boxes: list[tuple[int, str]] = field(default_factory=list)  # the first row of each text box, and its text
    header: str = ""
    footer: str = ""


def read_sheets(sheets: Iterable[Sheet]) -> Document:
    document = Document([])
    for page, sheet in enumerate(sheets, 1):
        cells = list(_displayed(sheet))
        document.lines += _lines(sheet, cells, page)
        document.unread += _doubts(sheet, cells)
    return document


def margin_text(code: str) -> str:
    """The words of a page's header or footer in Excel, where "&L" opens the left part and "&P" is the page's number."""
    runs, struck, raised = [], False, False
    for piece in _MARGIN_CODE.findall(code):
        if piece in ("&L", "&C", "&R"):
            runs.append(Run("\n"))
            struck = raised = False
        struck, raised = struck ^ (piece == "&S"), raised ^ (piece == "&X")
        if not struck and (piece == "&&" or piece[0] != "&"):
            runs.append(Run(piece.replace("&&", "&"), raised))
    return join_runs(runs)


class _Placed(NamedTuple):
    row: int  # among the rows that are displayed
    slot: Slot
    address: str
    shown: Shown


def _displayed(sheet: Sheet) -> Iterator[_Placed]:
    """Hidden rows and columns are closed up. A merged cell shows while any part of it does."""
    rows, columns = sorted(sheet.hidden_rows), sorted(sheet.hidden_columns)
    covered = _covered(sheet.merged)
    for (row, column), shown in sorted(sheet.cells.items()):
        width, height = sheet.merged.get((row, column), (1, 1))
        top, bottom = (edge - bisect_left(rows, edge) for edge in (row, row + height))
        left, right = (edge - bisect_left(columns, edge) for edge in (column, column + width))
        if top < bottom and left < right and (row, column) not in covered:
            # A sheet with no merged range may be a pasted dump, whose empty cells say nothing.
            extent = (right - left, bottom - top) if sheet.merged else None
            yield _Placed(top, Slot(left, shown.text, extent), f"{_letters(column)}{row + 1}", shown)


def _covered(merged: dict[tuple[int, int], tuple[int, int]]) -> set[tuple[int, int]]:
    limits.enforce(sum(width * height for width, height in merged.values()), limits.CELLS, Message("cells"))
    areas = ((range(row, row + down), range(left, left + across)) for (row, left), (across, down) in merged.items())
    return {(row, column) for rows, columns in areas for row in rows for column in columns} - merged.keys()


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _lines(sheet: Sheet, cells: list[_Placed], page: int) -> Iterator[Line]:
    """Text boxes that begin above the first table come before the cells, and the others after them."""
    place = f"sheet {sheet.name}"
    rows = [list(row) for _, row in groupby(sorted(cells, key=lambda cell: cell[:2]), key=lambda cell: cell.row)]
    table = next((row[0].row for row in rows if len(row) >= TABLE_CELLS), 0)
    above = _texts([sheet.header, *(text for row, text in sorted(sheet.boxes) if row <= table)])
    below = _texts([*(text for row, text in sorted(sheet.boxes) if row > table), sheet.footer])
    yield from (grid_line([Slot(0, text)], 2 * at, place, page) for at, text in enumerate(above))
    first = 2 * len(above) + 1
    for row in rows:
        line = grid_line([cell.slot for cell in row], first + row[0].row, place, page)
        by_column = {cell.slot.column: cell for cell in row}
        for cell in line.cells:
            source = by_column[int(cell.x0 // COLUMN)]
            cell.name, cell.numeric = f"cell {source.address}", source.shown.numeric
        yield line
    last = first + (rows[-1][0].row if rows else 0) + 2
    yield from (grid_line([Slot(0, text)], last + 2 * at, place, page) for at, text in enumerate(below))


def _texts(texts: list[str]) -> list[str]:
    return [line for text in texts for line in text.split("\n") if line.strip()]


def _doubts(sheet: Sheet, cells: list[_Placed]) -> Iterator[Message]:
    for fault in (UNSAVED, ERROR, CONDITIONAL):
        if addresses := [cell.address for cell in cells if cell.shown.fault == fault]:
            yield _fault(fault, sheet.name, (*addresses[:5], *(["…"] if addresses[5:] else [])))
    for _, text in sheet.boxes:
        if _FIGURES_ONLY.fullmatch(text):
            yield Message(
                'a text box with "{text}" lies over the cells of sheet {sheet}', text=text.strip(), sheet=sheet.name
            )


def _fault(fault: str, sheet: str, cells: tuple[str, ...]) -> Message:
    if fault == UNSAVED:
        return Message(
            "a formula has no saved result in sheet {sheet}, {cells} (open the workbook and save it again)",
            sheet=sheet,
            cells=cells,
        )
    if fault == ERROR:
        return Message("a formula ends in an error in sheet {sheet}, {cells}", sheet=sheet, cells=cells)
    return Message(
        "conditional formatting may strike out, hide or change what is in sheet {sheet}, {cells}",
        sheet=sheet,
        cells=cells,
    )
