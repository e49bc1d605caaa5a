"""Net and gross figures that stand on one line, joined into one value."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from ingest.extract.tables.rows import Row, with_changes
from ingest.extract.tokens.figures import Value, are_single, are_twins

TWIN_SHARE = 0.6  # of the figures, that must have a twin for twins to be the rule
BLOCK_GAP = 4.0  # lines of blank space that end a block of rows


class _Block(NamedTuple):
    """Priced rows that follow each other closely."""

    rows: list[Row]
    columns: int  # the rates or bands that head its columns; 0 where they head its rows


def pair_beside(rows: list[Row]) -> list[Row]:
    """Join each price with the twin beside it: in brackets, or plainly."""
    rows = [_with_values(row, _join_halves(row) or _join_marked(row.values)) for row in rows]
    return with_changes(rows, {old: new for block in _blocks(rows) for old, new in _join_plain(block).items()})


def _with_values(row: Row, values: Sequence[Value]) -> Row:
    return row if len(values) == len(row.values) else replace(row, values=tuple(values))


def _join_marked(values: Sequence[Value]) -> list[Value]:
    joined: list[Value] = []
    for value in values:
        joined.append(joined.pop().joined(value) if joined and _are_marked_twins(joined[-1], value) else value)
    return joined


def _are_marked_twins(first: Value, second: Value) -> bool:
    """As in "100 (121)" or "100 bez DPH 121 s DPH"."""
    if not len(first.figures) == 1 == len(second.figures):
        return False
    one, other = first.figures[0], second.figures[0]
    return other.bracketed > one.bracketed or {one.basis, other.basis} == {"net", "gross"}


def _join_halves(row: Row) -> list[Value]:
    """In running text a line of prices may be followed by its line of twins: "100 200 121 242"."""
    half, odd = divmod(len(row.values), 2)
    if not row.flows or half < 2 or odd:
        return []
    pairs = list(zip(row.values[:half], row.values[half:], strict=True))
    priced = [(one, other) for one, other in pairs if one.figures or other.figures]
    if not all(are_twins(*pair) for pair in priced):
        return []
    rising = {one.figures[0].amount < other.figures[0].amount for one, other in priced if one.figures[0].amount}
    return [one.joined(other) for one, other in pairs] if len(rising) == 1 else []


def _blocks(rows: list[Row]) -> list[_Block]:
    blocks: list[_Block] = []
    columns, last = 0, None
    for row in rows:
        if not row.values:
            if len(row.heads) > bool(columns):  # a lone head does not end a table of several
                columns, last = len(row.heads), None
            continue
        if last is None or not _are_alike(last, row):
            blocks.append(_Block([], 0 if row.heads else columns))
        blocks[-1].rows.append(last := row)
    return blocks


def _are_alike(last: Row, row: Row) -> bool:
    return last.distance(row) <= BLOCK_GAP and bool(last.heads) == bool(row.heads)


def _join_plain(block: _Block) -> dict[Row, Row]:
    """Pair neighbours in rows that are made of twins. One chance ratio in a row of different prices is not enough."""
    if _has_one_figure_for_each_of_two(block):
        return {}
    twinned = {row: 2 * len(_twin_starts(row.values)) for row in block.rows}
    singles = {row: sum(len(value.figures) == 1 for value in row.values) for row in block.rows}
    typical = sum(twinned.values()) >= TWIN_SHARE * sum(singles.values())
    changed = {}
    for row in filter(singles.get, block.rows):
        values = _single_dashes(row.values) if typical and row.flows else row.values
        paired = typical or (twinned[row] == singles[row] and _shows_twins_alone(row, block.columns))
        if paired and not _is_row_of_zeros(values, block.columns):
            # Two figures left between twins are twins too, with a misprint for the checks to find.
            values = _join_twins(values, singles[row] % 2 == 0 and 2 * twinned[row] >= singles[row] - 2)
        changed[row] = _with_values(row, values)
    return changed


def _has_one_figure_for_each_of_two(block: _Block) -> bool:
    """Two rates whose prices differ by a fifth in some rows, and otherwise in others."""
    if block.columns != 2 or any(len(row.values) > 2 for row in block.rows):
        return False
    return any(not are_twins(*row.priced) for row in block.rows if len(row.priced) == 2)


def _shows_twins_alone(row: Row, columns: int) -> bool:
    """Whether a row of nothing but twins is no chance, in a table that has none elsewhere."""
    one_pair = sum(len(value.figures) == 1 for value in row.values) <= 2
    return len(row.values) != columns and not (one_pair and row.heads)


def _is_row_of_zeros(values: Sequence[Value], columns: int) -> bool:
    """One 0 under each rate: zeros are twins of each other by chance."""
    return len(values) == columns and not any(value.figures[0].amount for value in values if value.figures)


def _join_twins(values: Sequence[Value], misprinted: bool) -> list[Value]:
    starts = _twin_starts(values)
    joined, at = [], 0
    while at < len(values):
        pair = values[at : at + 2]
        left_over = len(pair) == 2 and at + 1 not in starts and are_single(*pair)
        if at in starts or (misprinted and left_over):
            joined.append(pair[0].joined(pair[1]))
            at += 2
        else:
            joined.append(pair[0])
            at += 1
    return joined


def _single_dashes(values: Sequence[Value]) -> Sequence[Value]:
    """Where net and gross have a column each, an absent price may have a dash in both."""
    runs = [list(run) for _, run in groupby(values, key=lambda value: not value.figures)]
    if any(len(run) % 2 for run in runs if not run[0].figures):
        return values
    return [value for run in runs for value in (run if run[0].figures else run[::2])]


def _twin_starts(values: Sequence[Value]) -> set[int]:
    starts: set[int] = set()
    for at, (one, other) in enumerate(pairwise(values)):
        if at - 1 not in starts and are_twins(one, other):
            starts.add(at)
    return starts
