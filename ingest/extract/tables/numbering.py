"""Printed row numbers and column letters, and the formulas that name them."""

import re
from collections import defaultdict
from itertools import pairwise

from cenik_schemas.records import Mark
from ingest.extract.tables.rows import Row
from ingest.extract.tokens.figures import Value
from ingest.extract.tokens.marks import named_marks as named_marks
from ingest.extract.tokens.marks import split_mark as split_mark
from ingest.extract.tokens.marks import summed_marks as summed_marks
from ingest.extract.tokens.units import is_unit
from ingest.read.document import Cell, Kind
from ingest.text import fold

SEQUENCE_SHARE = 0.6  # of steps that go up by one, for numbers to be a numbering and not prices
_MARK = r"(?:\d{1,2}|[A-Z])"
_LONE = re.compile(rf"(?!\d+\))[(\[]?({_MARK})[.)\]]?")


def take_marks(rows: list[Row]) -> None:
    """Move row numbers from the values and texts of their rows to `Row.mark`, and column numbers to `numbering`."""
    columns: dict[object, list[list[tuple[Row, Value]]]] = defaultdict(list)
    for row in rows:
        _take_numbering(row)
        for value in {*row.values[:1], *row.values[-1:]}:
            if value.whole is not None:
                side = value is row.values[0] if row.line.kind is Kind.FLOW else None
                _file(columns[row.line.area, side], row, value)
    for column in (column for page in columns.values() for column in page):
        leading = all(
            len(row.values) > 1 and row.values[0] is value and "," in row.values[1].cell.text for row, value in column
        )
        if len(column) > 2 - leading and _counts_up([value.whole or 0 for _, value in column]):
            for row, value in column:
                row.values.remove(value)
                row.mark = str(value.whole)
    # A lone "A" may as well be the amperes of a wrapped label.
    lettered = len({cell.text for row in rows for cell in row.texts if re.fullmatch(r"[A-Z]\.?", cell.text)}) > 1
    for at, row in enumerate(rows):
        _take_leading_mark(row, lettered)
        first = row.values[0] if row.values and row.line.kind is Kind.PAGE else None
        if first and first.whole is not None:
            beside = [other for other in rows[max(at - 2, 0) : at + 3] if other.distance(row) < 0]
            named = any(cell.x0 <= first.cell.x0 + 1 for other in beside for cell in other.texts)
            if named and any(first.cell.x1 < head.cell.x0 for other in beside for head in other.heads[:1]):
                del row.values[0]  # the end of a wrapped name, "Akumulace 16"
            elif (
                not row.mark
                and all(cell.x0 > first.cell.x1 for other in beside for cell in other.texts)
                and any(other.texts for other in beside)
            ):
                row.mark = str(row.values.pop(0).whole)


def drop_stray_numbers(rows: list[Row]) -> None:
    """A small whole number with no label, no twin and no rate or band beside it numbers a page or a lone column."""
    for at, row in enumerate(rows):
        if len(row.values) == 1 and row.values[0].whole is not None and not row.heads and _unlabelled(row.texts):
            near = [other for other in rows[max(at - 2, 0) : at + 3] if other is not row and other.distance(row) < 0.3]
            if not any(
                other.heads or (other.distance(row) < 0 and not _unlabelled(other.label_cells)) for other in near
            ):
                row.values = []


def _unlabelled(texts: list[Cell]) -> bool:
    """Whether these words at most head the rates or the bands."""
    return all(
        re.match(
            r"\W*(?:distribucni$|(?:distribucni )?sazba$|rocni (?:odber|spotreba)|pasmo|sloupec|[mk]wh)",
            fold(cell.text),
        )
        for cell in texts
    )


def _file(columns: list[list[tuple[Row, Value]]], row: Row, value: Value) -> None:
    for column in columns[-20:]:
        last = column[-1][1].cell
        if row.line.kind is Kind.FLOW or abs(last.x - value.cell.x) < 2 * last.size:
            column.append((row, value))
            return
    columns.append([(row, value)])


def _counts_up(numbers: list[int]) -> bool:
    return sum(b - a == 1 for a, b in pairwise(numbers)) >= SEQUENCE_SHARE * (len(numbers) - 1)


def _take_numbering(row: Row) -> None:
    if any(value.whole is None for value in row.values) or row.heads:
        return
    texts = row.texts
    run = (
        re.search(rf"(?:(?:^| ){_MARK}\.?){{2,200}}$", texts[0].text[-900:])
        if len(texts) == 1 and len(texts[0].text) < 900
        else None
    )
    if run and row.line.kind is Kind.FLOW:  # "Sazba 1 2 3"
        cuts = [(0, run.start())] + [
            (run.start() + m.start(), run.start() + m.end()) for m in re.finditer(r"\S+", run[0])
        ]
        texts = [part for cut in cuts if (part := texts[0].part(*cut)).text]
    numbered = [cell for cell in texts if re.fullmatch(rf"\(?{_MARK}[.)]?(?: ?=.*| \([^a-z]*\))?", cell.text)]
    cells = sorted([value.cell for value in row.values] + numbered, key=lambda cell: cell.x0)
    ordinals = [int(mark) if mark.isdigit() else ord(mark) for mark in map(mark_of, cells)]
    others = [cell for cell in texts if cell not in numbered]
    if len(cells) > 2:
        numbering = _counts_up(ordinals) and len(others) <= len(cells) // 2
    else:  # too few to tell by their order alone
        numbering = len(cells) == 2 and ordinals[1] == ordinals[0] + 1 and _unlabelled(others)
    if numbering:
        row.numbering, row.values, row.texts = cells, [], others


def mark_of(cell: Cell) -> str:
    return str(re.findall(_MARK, cell.text)[0])


def _take_leading_mark(row: Row, lettered: bool) -> None:
    first = row.values[0] if row.values else None
    if first and first.whole is not None and not row.mark:
        words = [cell for cell in row.texts if cell.x0 > first.cell.x0 and not is_unit(cell.text)]
        after = [cell.x0 for cell in words + [head.cell for head in row.heads] if cell.x0 > first.cell.x0]
        if after and (len(row.values) == 1 or min(after) < row.values[1].cell.x0) and not row.label_cells[:1]:
            row.mark = str(row.values.pop(0).whole)
    if row.values and re.fullmatch(r"\d\.\d{1,2}", row.values[0].cell.text) and row.texts and not row.label_cells:
        del row.values[0]  # "2.1", an outline number
    for cell in row.label_cells[:3]:
        lone = _LONE.fullmatch(cell.text)
        if (
            lone
            and not row.mark
            and cell.text not in "xX"
            and (lettered or lone[1].isdigit())
            and (row.values or len(row.texts) < 3 or cell.text.endswith("."))
        ):
            row.mark = lone[1]
            row.texts.remove(cell)


def fill_unnumbered(widths: list[int], marks: list[list[Mark]]) -> list[Mark]:
    """The marks of several tables in a row.

    A table of one column shows no sequence, so it counts as the next number.
    """
    filled: list[Mark] = []
    sample = next((each[0] for each in marks if each), None)
    for width, own in zip(widths, marks, strict=True):
        if not own and width == 1 and sample:
            ordinal = filled[-1].ordinal + 1 if filled else 1
            own = [Mark(str(ordinal) if sample.text.isdigit() else chr(ord("A") + ordinal - 1), "unpriced", "")]
        filled += own
    return filled
