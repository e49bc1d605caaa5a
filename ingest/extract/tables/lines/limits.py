"""Gas bands whose two limits stand in cells of their own."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise, zip_longest

from ingest.extract.tables.rows import Row, by_area, with_changes
from ingest.extract.tokens.customers import Customer, Head, band_between
from ingest.extract.tokens.figures import Value, both_cells

CHAINED_BANDS = 3  # that must start where the one before them ends


def join_band_limits(rows: list[Row]) -> list[Row]:
    for join in (_join_columns, _join_rows):
        rows = with_changes(rows, {old: new for page in by_area(rows) for old, new in join(page).items()})
    return rows


def _limits(values: Iterable[Value]) -> list[Decimal | None]:
    return [value.figures[0].amount if len(value.figures) == 1 else None for value in values]


def _are_chained(one: Customer | None, other: Customer | None) -> bool:
    return one is not None and other is not None and one.band_to == other.band_from


def _join_columns(page: list[Row]) -> dict[Row, Row]:
    """As under the headers "od" and "do"."""
    bands = {
        row: band for row in page if _may_open_with_limits(row) and (band := band_between(*_limits(row.values[:2])))
    }
    if sum(_are_chained(*pair) for pair in pairwise(bands.values())) < CHAINED_BANDS:
        return {}
    return {
        row: replace(
            row, heads=(Head((band,), both_cells(row.values[0].cell, row.values[1].cell)),), values=row.values[2:]
        )
        for row, band in bands.items()
    }


def _may_open_with_limits(row: Row) -> bool:
    return len(row.values) > 2 and not row.heads and all(len(value.figures) < 2 for value in row.values[:2])


def _join_rows(page: list[Row]) -> dict[Row, Row]:
    """As in two header rows, "nad" and "do"."""
    changed = {}
    for upper, lower in pairwise(row for row in page if row.values):
        if upper not in changed and (heads := _heads_between(upper, lower)):
            changed[upper] = replace(upper, heads=heads, bottom=lower.bottom, values=(), texts=())
            changed[lower] = replace(lower, values=(), texts=())
    return changed


def _heads_between(upper: Row, lower: Row) -> tuple[Head, ...]:
    if len(upper.values) <= CHAINED_BANDS or len(upper.values) - len(lower.values) not in (0, 1):
        return ()
    bands = (band_between(*limits) for limits in zip_longest(_limits(upper.values), _limits(lower.values)))
    heads: list[Head] = []
    for band, value in zip(bands, upper.values, strict=True):
        if band is None or (heads and not _are_chained(heads[-1].customers[0], band)):
            return ()
        heads.append(Head((band,), value.cell))
    return tuple(heads)
