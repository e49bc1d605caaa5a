"""The lines of many invoices at once, as an Arrow table. Python's integers fill the arrays, so nothing overflows."""

from collections.abc import Sequence
from datetime import date
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cenik_schemas.domain import PLACES
from ingest.billing.bill import describe
from ingest.billing.days import Ratio
from ingest.billing.invoice import Plan, backing_of
from ingest.billing.lines import QUANTITY_PLACES, Measure, Planned, multiply, round_half_up, to_decimal, vat_on
from ingest.billing.schedule import Item

DIGITS = 28
SCHEMA = pa.schema(
    [
        ("point", pa.string()),
        ("row", pa.int64()),
        ("list_id", pa.string()),
        ("from", pa.date32()),
        ("to", pa.date32()),
        ("component", pa.string()),
        ("period", pa.string()),
        ("description", pa.string()),
        ("quantity", pa.decimal128(DIGITS, QUANTITY_PLACES)),
        ("unit", pa.string()),
        ("price", pa.decimal128(DIGITS, PLACES)),
        ("amount", pa.decimal128(DIGITS, 2)),
        ("vat_rate", pa.decimal128(18, PLACES)),
        ("origin", pa.string()),
        ("backing", pa.string()),
    ]
)
_ITEM_COLUMNS = ("component", "period", "description", "unit", "price", "origin", "backing")
_EPOCH = date(1970, 1, 1).toordinal()

Array = NDArray[Any]


class Job(NamedTuple):
    """One row of a batch, ready for its arithmetic."""

    point: str
    row: int
    plan: Plan
    measures: tuple[Ratio, ...]


class Priced(NamedTuple):
    table: pa.Table
    net: int  # haléře
    vat: int


def price_jobs(jobs: Sequence[Job]) -> Priced:
    plans, plan_of_job = _number([job.plan for job in jobs])
    planned = [line for plan in plans for line in plan.lines]
    job_at, planned_at = _spread([len(plan.lines) for plan in plans], plan_of_job)
    items, item_of_planned = _number([line.item for line in planned])
    _, firsts, lasts, measures, per_measure, replaces = (
        [line[at] for line in planned] for at in range(len(Planned._fields))
    )
    values = _ratios([value for job in jobs for value in job.measures])
    part, whole, cents = multiply(
        list(_ratios([item.ratio for item in items])[:, item_of_planned[planned_at]]),
        list(_ratios(per_measure)[:, planned_at]),
        list(values[:, job_at * len(Measure) + np.array(measures)[planned_at]]),
    )
    billed = _lower_of_two(cents, np.flatnonzero(np.array(replaces)[planned_at]))
    job_at, planned_at, cents = job_at[billed], planned_at[billed], cents[billed]
    columns = {
        **_repeat(("point", "row"), [job[:2] for job in jobs], job_at),
        **_repeat(("list_id", "vat_rate"), [(plan.list_id, str(plan.vat_rate)) for plan in plans], plan_of_job[job_at]),
        **_repeat(_ITEM_COLUMNS, list(map(_item_cells, items)), item_of_planned[planned_at]),
        "from": _to_dates(firsts).take(planned_at),
        "to": _to_dates(lasts).take(planned_at),
        "quantity": _to_decimals(round_half_up(part[billed] * 10**QUANTITY_PLACES, whole[billed]), QUANTITY_PLACES),
        "amount": _to_decimals(cents, 2),
    }
    nets = np.add.reduceat(cents, np.searchsorted(job_at, np.arange(len(jobs)))).tolist()
    vat = sum(vat_on(net, job.plan.vat_rate) for net, job in zip(nets, jobs, strict=True))
    return Priced(pa.table(columns, SCHEMA), sum(nets), vat)


def _number(things: list[Any]) -> tuple[list[Any], Array]:
    """The different objects of a list, and for each of its places the position of the one that is there."""
    _, firsts, positions = np.unique(list(map(id, things)), return_index=True, return_inverse=True)
    return [things[at] for at in firsts.tolist()], positions


def _spread(sizes: list[int], plan_of_job: Array) -> tuple[Array, Array]:
    """For each line of each job: the job's position, and the line's among those of all plans."""
    counts, starts = np.array(sizes)[plan_of_job], (np.cumsum(sizes) - sizes)[plan_of_job]
    job_at = np.repeat(np.arange(len(counts)), counts)
    return job_at, np.arange(len(job_at)) + (starts - (np.cumsum(counts) - counts))[job_at]


def _ratios(ratios: list[Any]) -> Array:
    """A row of numerators and a row of denominators."""
    return np.fromiter(chain.from_iterable(ratios), object).reshape(-1, 2).T


def _lower_of_two(cents: Array, ceilings: Array) -> Array:
    """Which lines are billed: all but the dearer of each ceiling and the line before it."""
    billed = np.ones(len(cents), np.bool_)
    billed[ceilings - (cents[ceilings] < cents[ceilings - 1])] = False
    return billed


def _item_cells(item: Item) -> tuple[str | None, ...]:
    key = item.key
    return key.component, key.period, describe(key), key.unit, format(item.price, "f"), item.origin, backing_of(item)


def _repeat(names: Sequence[str], rows: Sequence[Sequence[object]], chosen: Array) -> dict[str, pa.Array]:
    """Columns in which some rows recur. Decimals come as text, which Arrow reads ten times as fast."""
    columns = zip(names, zip(*rows, strict=True), strict=True)
    return {name: pa.array(cells).cast(SCHEMA.field(name).type).take(chosen) for name, cells in columns}


def _to_dates(days: list[Any]) -> pa.Array:
    return pa.array(np.array(days, np.int32) - _EPOCH).cast(pa.date32())


def _to_decimals(scaled: Array, places: int) -> pa.Array:
    kind = pa.decimal128(DIGITS, places)
    try:
        return pa.array(scaled.astype(np.int64)).cast(pa.decimal128(DIGITS, 0)).view(kind)
    except OverflowError:
        return pa.array([to_decimal((each, 10**places), places) for each in scaled], kind)
