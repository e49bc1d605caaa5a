"""The rates or bands at the top of a table, where they take more than one line."""

from dataclasses import replace

from ingest.extract.tables.rows import Row
from ingest.extract.tables.spans import in_one_column
from ingest.extract.tokens.customers import Head

NEXT_LINE = 1.0  # lines, at most, between two lines of one axis


def join_axis_lines(rows: list[Row]) -> list[Row]:
    joined: list[Row] = []
    axis: int | None = None
    for row in rows:
        if row.values:
            axis = None
        elif row.heads and axis is not None and _goes_on(joined[axis], row):
            joined[axis] = replace(joined[axis], heads=_both(joined[axis].heads, row.heads), bottom=row.bottom)
            row = replace(row, heads=())
        elif row.heads:
            axis = len(joined)
        joined.append(row)
    return joined


def _goes_on(axis: Row, row: Row) -> bool:
    return row.is_positioned and row.distance(axis) < NEXT_LINE


def _both(upper: tuple[Head, ...], lower: tuple[Head, ...]) -> tuple[Head, ...]:
    heads = list(upper)
    for head in lower:
        at = next((at for at, above in enumerate(heads) if in_one_column(above.cell, head.cell)), None)
        if at is None:
            heads.append(head)
        else:
            heads[at] = _one_head(heads[at], head)
    return tuple(sorted(heads, key=lambda head: head.cell.x0))


def _one_head(above: Head, below: Head) -> Head:
    """As "D25d" above "D26d", or "nad 1,89" above "do 7,56"."""
    if below.commodity == "electricity":
        return replace(above, customers=above.customers + below.customers)
    return replace(above, customers=(above.customers[0]._replace(band_to=below.customers[0].band_to),))
