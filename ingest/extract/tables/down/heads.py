"""Heads that stand a line above or below their values, moved to the row of those."""

from dataclasses import replace
from enum import IntEnum

from ingest.extract.tables.down.words import names_component, qualifiers
from ingest.extract.tables.rows import Row, around
from ingest.extract.tokens.customers import Head
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Kind

NEXT_LINE = 0.7  # lines, at most, between a head and its values
SAME_HEAD = 0.3  # lines, at most, between two lines of one head
NEAR_ROWS = 3  # on each side of a head, that may be its row
WALLED_ROWS = 6  # on each side of a head, that may lie between its walls


class _Fit(IntEnum):
    """How well a row of values suits a head on another line; the lower, the better."""

    LEVEL = 0
    RUNS_ON = 1  # "D25d," above "D26d"
    HEADLESS = 2
    HEADED_ABOVE = 3
    HEADED_BELOW = 4


def claim_heads(rows: list[Row], wordings: Wordings) -> list[Row]:
    rows = list(rows)
    for at in range(len(rows)):
        row = rows[at]
        if _is_loose_head(row) and (host := _host(row, rows, wordings)):
            heads = sorted(host.heads + row.heads, key=lambda head: head.cell.top)
            rows[host.index], rows[at] = replace(host, heads=tuple(heads)), replace(row, heads=())
    return rows


def _is_loose_head(row: Row) -> bool:
    """More heads on a line than "nad 1,89" and "do 7,56" are the top of a table."""
    most = 1 if row.flows else 2
    return 0 < len(row.heads) <= most and not row.values and row.line.kind is not Kind.GRID


def _host(row: Row, rows: list[Row], wordings: Wordings) -> Row | None:
    near = [other for other in _near_values(row, rows) if _may_follow(row, other) and _is_unlabelled(other, wordings)]
    if not near:
        return None
    fullest = max(len(other.values) for other in near)
    host = min(near, key=lambda other: (_fit(row, other, fullest), abs(other.y - row.y)))
    if _fit(row, host, fullest) is not _Fit.RUNS_ON and _has_other_head(host, row.heads[0]):
        return None
    return host if len(host.values) > 1 or len(row.heads) == 1 else None


def _near_values(row: Row, rows: list[Row]) -> list[Row]:
    """The one row of values between the walls of a head, or else those on the next lines."""
    frame = row.heads[0].cell.down
    if frame and row.line.kind is Kind.PAGE:
        walled = [each for each in around(rows, row.index, WALLED_ROWS) if each.values and frame[0] < each.y < frame[1]]
        if len(walled) == 1:
            return walled
    return [each for each in around(rows, row.index, NEAR_ROWS) if each.values and row.distance(each) < NEXT_LINE]


def _may_follow(head_row: Row, row: Row) -> bool:
    """Values stand to the right of their head, or in running text after it."""
    if head_row.flows:
        return row.y > head_row.y and not row.heads
    return row.values[0].cell.x0 >= head_row.heads[-1].cell.x1


def _is_unlabelled(row: Row, wordings: Wordings) -> bool:
    return not names_component(row, wordings) and not qualifiers(row, wordings)


def _fit(row: Row, host: Row, fullest: int) -> _Fit:
    if row.is_level_with(host) and 2 * len(host.values) > fullest:
        return _Fit.LEVEL
    upper = host if host.y < row.y else row
    if upper.heads and upper.heads[-1].cell.text.endswith(","):
        return _Fit.RUNS_ON
    if not host.heads:
        return _Fit.HEADLESS
    return _Fit.HEADED_ABOVE if upper is host else _Fit.HEADED_BELOW


def _has_other_head(host: Row, head: Head) -> bool:
    return bool(host.heads) and not _are_one_head(host.heads[-1], head)


def _are_one_head(one: Head, other: Head) -> bool:
    """Whether two cells are lines of one head, and not the heads of two rows."""
    upper, lower = sorted((one.cell, other.cell), key=lambda cell: cell.top)
    if upper.down and lower.down and upper.down != lower.down:
        return False
    if upper.text.endswith(","):
        return True
    if one.commodity == "gas":  # "nad 1,89" above "do 7,56"
        return None in (one.customers[0].band_to, other.customers[0].band_to)
    return lower.top - upper.bottom < SAME_HEAD * upper.size
