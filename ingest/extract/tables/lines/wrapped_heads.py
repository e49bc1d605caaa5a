"""Rates and bands that a narrow cell breaks over several lines, and rates that only end a wrapped label."""

import re
from dataclasses import replace

from cenik_schemas.domain import GAS_LIMITS
from ingest.extract.tables.rows import POSITIONED, Row
from ingest.extract.tables.spans import in_one_column
from ingest.extract.tokens.breakers import breakers_in
from ingest.extract.tokens.customers import find_customers
from ingest.extract.tokens.figures import both_cells
from ingest.extract.tokens.phrases import dangles
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Cell, Line
from ingest.text import fold

LINE_GAP = 0.6  # lines, at most, between two lines of one head
LINE_OVERLAP = 0.3  # lines by which they may overlap
WRAP_LINES = 4  # below a head, in which its rest may stand
LONGEST_HEAD = 60  # characters
LABEL_GAP = 1.1  # lines, at most, between two lines of one label; its row's prices may stand between them
_UNFINISHED = re.compile(r"(?:(?:nad|od) )?[\d ,.]+ ?(?:do|az|-)(?: ?\d{1,3})?|(?:[cd] ?\d\d ?d, ?)+[cd]?")
_REST = re.compile(r"[\d ,.]+(?: ?[mk]wh)?(?: vcetne)?|(?:[cd]? ?\d\d ?d,? ?)+[cd]?")
_BEFORE_RATE = re.compile(r"\b(?:u|mimo|krome|jen|pouze|sazb[uye]|sazeb)$")


def join_wrapped_heads(lines: list[Line], wordings: Wordings) -> list[Line]:
    """ "nad 7 560 do" takes in the "15 000" below it, and "D25d, D26d," its "D27d"."""
    used: set[Cell] = set()
    joined = []
    for at, line in enumerate(lines):
        cells = [cell for cell in line.cells if cell not in used]
        if line.kind in POSITIONED:
            below = [other for other in lines[at + 1 : at + 1 + WRAP_LINES] if other.page == line.page]
            cells = [_with_rest(cell, below, used, wordings) for cell in cells]
        if cells:
            joined.append(line if cells == line.cells else replace(line, cells=cells))
    return joined


def _with_rest(cell: Cell, below: list[Line], used: set[Cell], wordings: Wordings) -> Cell:
    for line in below:
        if not _is_unfinished(cell.text, wordings):
            break
        rest = next((each for each in line.cells if each not in used and _is_below(each, cell)), None)
        if rest and _REST.fullmatch(fold(rest.text)):
            used.add(rest)
            cell = replace(both_cells(cell, rest), across=cell.across, down=cell.down)
    return cell


def _is_below(lower: Cell, upper: Cell) -> bool:
    return in_one_column(lower, upper) and -LINE_OVERLAP < (lower.top - upper.bottom) / upper.size < LINE_GAP


def _is_unfinished(text: str, wordings: Wordings) -> bool:
    """As "nad 7 560 do 15" is, and "nad 7,56 do 15" is not."""
    if len(text) > LONGEST_HEAD or not _UNFINISHED.fullmatch(fold(text)):
        return False
    found = find_customers(text, wordings)[:1]
    return not any(each.end == len(text) and each.customers[0].band_to in GAS_LIMITS for each in found)


def return_rates_to_labels(rows: list[Row]) -> list[Row]:
    """The "D57d" under "nad 3x160 A za každý 1 A pro" is the end of that label, and heads nothing."""
    return [_as_words(row) if _ends_label(row, rows[max(at - 2, 0) : at]) else row for at, row in enumerate(rows)]


def _ends_label(row: Row, above: list[Row]) -> bool:
    if len(row.heads) != 1 or row.heads[0].commodity != "electricity":
        return False
    first = row.line.cells[0]
    labels = [
        cell.text
        for other in above
        if other.distance(row) < LABEL_GAP
        for cell in other.texts
        if in_one_column(cell, first) and breakers_in(cell.text)
    ]
    return bool(labels) and _goes_on(labels[-1], first.text)


def _goes_on(label: str, line: str) -> bool:
    """As "... pro" does with "D57d", and "nad 3x160 A" with "(jen D57d)"."""
    if dangles(label) or _BEFORE_RATE.search(fold(label)):
        return True
    return bool(re.match(r"\(|(?:pro|u|jen|pouze|mimo|krome|plati|neplati) ", fold(line)))


def _as_words(row: Row) -> Row:
    head = row.heads[0].cell
    apart = [cell for cell in row.texts if not in_one_column(cell, head)]
    return replace(row, heads=(), texts=tuple(sorted([*apart, head], key=lambda cell: cell.x0)))
