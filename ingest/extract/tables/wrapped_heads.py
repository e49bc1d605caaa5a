"""Rates and bands that a narrow cell breaks over several lines, put together again."""

import re
from dataclasses import replace

from cenik_schemas.domain import GAS_LIMITS
from ingest.extract.tokens.customers import find_customers
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Cell, Kind, Line
from ingest.text import fold

LINE_GAP = 0.6
_UNFINISHED = re.compile(r"(?:(?:nad|od) )?[\d ,.]+ ?(?:do|az|-)(?: ?\d{1,3})?|(?:[cd] ?\d\d ?d, ?)+[cd]?")
_REST = re.compile(r"[\d ,.]+(?: ?[mk]wh)?(?: vcetne)?|(?:[cd]? ?\d\d ?d,? ?)+[cd]?")


def join_wrapped_heads(lines: list[Line], wordings: Wordings) -> list[Line]:
    """ "nad 7 560 do" takes in the "15 000" below it, and "D25d, D26d," its "D27d"."""
    lines = [replace(line, cells=list(line.cells)) for line in lines]
    for at, line in enumerate(lines):
        for index, cell in enumerate(line.cells if line.kind in (Kind.PAGE, Kind.TYPED) else ()):
            for below in lines[at + 1 : at + 5]:
                if len(cell.text) > 60 or not _UNFINISHED.fullmatch(fold(cell.text)) or _is_whole(cell.text, wordings):
                    break
                rest = next((each for each in below.cells if below.page == line.page and _is_below(each, cell)), None)
                if rest and _REST.fullmatch(fold(rest.text)):
                    below.cells.remove(rest)
                    cell = replace(cell, text=f"{cell.text} {rest.text}", words=(), bottom=rest.bottom)
                    cell.x0, cell.x1 = min(cell.x0, rest.x0), max(cell.x1, rest.x1)
                    line.cells[index] = cell
    return [line for line in lines if line.cells]


def _is_below(lower: Cell, upper: Cell) -> bool:
    return lower.x0 < upper.x1 and upper.x0 < lower.x1 and -0.3 < (lower.top - upper.bottom) / upper.size < LINE_GAP


def _is_whole(text: str, wordings: Wordings) -> bool:
    found = find_customers(text, wordings)
    return bool(found) and found[0].end == len(text) and found[0].customers[0].band_to in GAS_LIMITS
