"""Printed row numbers and column letters, told from prices."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from ingest.extract.tables.rows import Row, around, with_changes
from ingest.extract.tokens.figures import Value
from ingest.extract.tokens.marks import MARK, mark_of
from ingest.extract.tokens.units import is_unit
from ingest.read.document import Cell, Kind
from ingest.text import fold

SEQUENCE_SHARE = 0.6  # of steps that go up by one, for numbers to be a numbering and not prices
SEQUENCE = 3  # numbers, at least, that show a numbering by their order alone
COLUMN_WIDTH = 2.0  # ems by which the numbers of one column may be off each other
OPEN_COLUMNS = 20  # that a number is compared with
NEIGHBOURS = 2  # rows on each side that may share a row's height
TOUCHING = 0.3  # lines
LONGEST_HEADER = 900  # characters of running text that may end in the numbers of its columns
MARK_CELLS = 3  # at the start of a row, among which its mark stands
_LONE = re.compile(rf"(?!\d+\))[(\[]?({MARK})[.)\]]?")
_COLUMN_MARK = re.compile(rf"\(?{MARK}[.)]?(?: ?=.*| \([^a-z]*\))?")
_AXIS_TITLE = re.compile(r"\W*(?:distribucni$|(?:distribucni )?sazba$|rocni (?:odber|spotreba)|pasmo|sloupec|[mk]wh)")

_Column = list[tuple[Row, Value]]


def take_marks(rows: list[Row]) -> list[Row]:
    """Move row numbers from the values and texts of their rows to `Row.mark`, and column numbers to `numbering`."""
    rows = _take_counted([_take_numbering(row) for row in rows])
    # A lone "A" may as well be the amperes of a wrapped label.
    lettered = len({cell.text for row in rows for cell in row.texts if _is_letter(cell.text)}) > 1
    rows = [_take_printed_mark(_drop_outline_number(_take_leading_number(row)), lettered) for row in rows]
    return [_settle_first_number(row, around(rows, at, NEIGHBOURS)) for at, row in enumerate(rows)]


def _is_letter(text: str) -> bool:
    return len(text) < 3 and bool(re.fullmatch(r"[A-Z]\.?", text))


def _counts_up(numbers: list[int]) -> bool:
    return sum(b - a == 1 for a, b in pairwise(numbers)) >= SEQUENCE_SHARE * (len(numbers) - 1)


def _head_only_the_axis(texts: Iterable[Cell]) -> bool:
    """As "Distribuční sazba" or "Roční odběr" does."""
    return all(_AXIS_TITLE.match(fold(cell.text)) for cell in texts)


def _take_numbering(row: Row) -> Row:
    """A line such as "Sazba 1 2 3" or "A B C = A + B" numbers the columns."""
    if row.heads or any(value.whole is None for value in row.values):
        return row
    texts = _split_running_marks(row)
    numbered = [cell for cell in texts if _COLUMN_MARK.fullmatch(cell.text)]
    cells = sorted([value.cell for value in row.values] + numbered, key=lambda cell: cell.x0)
    if len(cells) < 2:
        return row
    ordinals = [int(mark) if mark.isdigit() else ord(mark) for mark in (mark_of(cell.text) for cell in cells)]
    others = tuple(cell for cell in texts if cell not in numbered)
    plausible = len(others) <= len(cells) // 2 if len(cells) >= SEQUENCE else _head_only_the_axis(others)
    return replace(row, numbering=tuple(cells), values=(), texts=others) if plausible and _counts_up(ordinals) else row


def _split_running_marks(row: Row) -> Sequence[Cell]:
    if not row.flows or len(row.texts) != 1 or len(row.texts[0].text) >= LONGEST_HEADER:
        return row.texts
    cell = row.texts[0]
    run = re.search(rf"(?:(?:^| ){MARK}\.?){{2,200}}$", cell.text)
    if not run:
        return row.texts
    cuts = [(0, run.start()), *(word.span() for word in re.compile(r"\S+").finditer(cell.text, run.start()))]
    return [part for cut in cuts if (part := cell.part(*cut)).text]


def _take_counted(rows: list[Row]) -> list[Row]:
    """Small numbers that open or close their rows and count up down the page."""
    changed: dict[Row, Row] = {}
    for column in filter(_is_numbering, _columns_of_numbers(rows)):
        for row, number in column:
            values = tuple(value for value in changed.get(row, row).values if value is not number)
            changed[row] = replace(row, values=values, mark=str(number.whole))
    return with_changes(rows, changed)


def _columns_of_numbers(rows: list[Row]) -> list[_Column]:
    areas: dict[object, list[_Column]] = defaultdict(list)
    for row in rows:
        for value in dict.fromkeys(row.values[:1] + row.values[-1:]):
            if value.whole is not None:
                columns = areas[row.line.area, value is row.values[0] if row.flows else None]
                host = next((each for each in columns[-OPEN_COLUMNS:] if row.flows or _lines_up(value, each)), None)
                if host is None:
                    columns.append(host := [])
                host.append((row, value))
    return [column for columns in areas.values() for column in columns]


def _lines_up(value: Value, column: _Column) -> bool:
    last = column[-1][1].cell
    return abs(last.x - value.cell.x) < COLUMN_WIDTH * last.size


def _is_numbering(column: _Column) -> bool:
    """Two numbers are enough where each stands before a price with decimals."""
    leading = all(row.values[0] is value and _second_has_decimals(row) for row, value in column)
    return len(column) >= SEQUENCE - leading and _counts_up([value.whole or 0 for _, value in column])


def _second_has_decimals(row: Row) -> bool:
    return any("," in value.cell.text for value in row.values[1:2])


def _opens_with_number(row: Row) -> bool:
    return bool(row.values) and row.values[0].whole is not None


def _with_first_as_mark(row: Row) -> Row:
    return replace(row, mark=str(row.values[0].whole), values=row.values[1:])


def _take_leading_number(row: Row) -> Row:
    """As the 7 in "7 | Stálý plat | 99": words stand between it and the prices, and none before it."""
    if row.mark or not _opens_with_number(row) or row.label_cells:
        return row
    words = [cell for cell in row.texts if not is_unit(cell.text)] + [head.cell for head in row.heads]
    prices = row.values[1].cell.x0 if len(row.values) > 1 else float("inf")
    return _with_first_as_mark(row) if any(row.values[0].cell.x0 < cell.x0 < prices for cell in words) else row


def _drop_outline_number(row: Row) -> Row:
    """As the 2.1 in "2.1 | Stálý plat | 99"."""
    if not row.values or not row.texts or row.label_cells:
        return row
    return replace(row, values=row.values[1:]) if re.fullmatch(r"\d\.\d{1,2}", row.values[0].cell.text) else row


def _take_printed_mark(row: Row, lettered: bool) -> Row:
    """As a cell "7." or "B" before a label."""
    for cell in () if row.mark else row.label_cells[:MARK_CELLS]:
        lone = _LONE.fullmatch(cell.text) if cell.text != "X" else None
        among_many = not row.values and len(row.texts) >= MARK_CELLS and not cell.text.endswith(".")
        if not lone or among_many:
            continue
        if lettered or lone[1].isdigit():
            return replace(row, mark=lone[1], texts=tuple(each for each in row.texts if each is not cell))
    return row


def _settle_first_number(row: Row, near: Sequence[Row]) -> Row:
    """On a page, a row's label or head may stand a little higher or lower than its number."""
    if row.line.kind is not Kind.PAGE or not _opens_with_number(row):
        return row
    number = row.values[0].cell
    level = [other for other in near if other.is_level_with(row)]
    if _ends_a_name(number, level):
        return replace(row, values=row.values[1:])
    words = [cell for other in level for cell in other.texts]
    leads = bool(words) and all(cell.x0 > number.x1 for cell in words)
    return _with_first_as_mark(row) if leads and not row.mark else row


def _ends_a_name(number: Cell, level: list[Row]) -> bool:
    """As the 16 under "Akumulace", to the left of its rate."""
    named = any(cell.x0 <= number.x0 + 1 for row in level for cell in row.texts)
    return named and any(number.x1 < head.cell.x0 for row in level for head in row.heads[:1])


def drop_stray_numbers(rows: list[Row]) -> list[Row]:
    """A small whole number with no label, no twin and no rate or band beside it numbers a page or a lone column."""
    return [
        replace(row, values=()) if _is_lone_number(row) and not _has_owner(row, around(rows, at, NEIGHBOURS)) else row
        for at, row in enumerate(rows)
    ]


def _is_lone_number(row: Row) -> bool:
    return len(row.values) == 1 and _opens_with_number(row) and _head_only_the_axis(row.texts)


def _has_owner(row: Row, near: Sequence[Row]) -> bool:
    touching = [other for other in near if other is not row and other.distance(row) < TOUCHING]
    if row.heads or any(other.heads for other in touching):
        return True
    return any(other.is_level_with(row) and not _head_only_the_axis(other.label_cells) for other in touching)
