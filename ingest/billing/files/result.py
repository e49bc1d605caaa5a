"""The result of a batch: a row for each line of each invoice, as Parquet or CSV."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cenik_schemas.domain import PLACES
from cenik_schemas.messages import Message
from ingest.billing.bill import describe
from ingest.billing.files.sources import about
from ingest.billing.invoice import Amounts, backing_of
from ingest.billing.lines import QUANTITY_PLACES, Line, round_half_up
from ingest.errors import CenikError

DIGITS = 18
MOST_CENTS = 10 ** (DIGITS - 1)  # of an invoice's lines together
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
        ("vat_rate", pa.decimal128(DIGITS, PLACES)),
        ("origin", pa.string()),
        ("backing", pa.string()),
    ]
)
_EPOCH = date(1970, 1, 1).toordinal()
_FORMULA = r"^( *[=+\-@\t\r])"


class Invoiced(NamedTuple):
    point: str
    row: int
    list_id: str
    amounts: Amounts


def to_table(invoices: Sequence[Invoiced]) -> pa.Table:
    """What lines have in common is converted once, and Arrow repeats it."""
    lines = [line for each in invoices for line in each.amounts.lines]
    _, firsts, lasts, quantities, cents = zip(*lines, strict=True)
    owners = np.repeat(np.arange(len(invoices)), [len(each.amounts.lines) for each in invoices])
    heads = [(each.point, each.row, each.list_id, each.amounts.vat_rate) for each in invoices]
    samples = {id(line.item): line for line in lines}
    places = {identity: at for at, identity in enumerate(samples)}
    items = np.array([places[id(line.item)] for line in lines])
    step = 10**QUANTITY_PLACES
    columns = {
        **_repeat(("point", "row", "list_id", "vat_rate"), heads, owners),
        **_repeat(_ITEM_COLUMNS, list(map(_item_cells, samples.values())), items),
        "from": _to_dates(firsts),
        "to": _to_dates(lasts),
        "quantity": _to_decimals([round_half_up(part * step, whole) for part, whole in quantities], QUANTITY_PLACES),
        "amount": _to_decimals(cents, 2),
    }
    return pa.table(columns, SCHEMA)


_ITEM_COLUMNS = ("component", "period", "description", "unit", "price", "origin", "backing")


def _item_cells(line: Line) -> tuple[str | Decimal | None, ...]:
    key = line.item.key
    return key.component, key.period, describe(key), key.unit, line.item.price, line.item.origin, backing_of(line)


def _repeat(names: Sequence[str], rows: Sequence[Sequence[object]], chosen: Any) -> dict[str, pa.Array]:
    columns = zip(names, zip(*rows, strict=True), strict=True)
    return {name: pa.array(cells, SCHEMA.field(name).type).take(chosen) for name, cells in columns}


def _to_dates(days: Sequence[int]) -> pa.Array:
    return pa.array(np.array(days, np.int32) - _EPOCH).cast(pa.date32())


def _to_decimals(scaled: Sequence[int], places: int) -> pa.Array:
    whole = pa.array(np.array(scaled, np.int64)).cast(pa.decimal128(DIGITS + 1, 0))
    return whole.view(pa.decimal128(DIGITS, places))


class _CsvWriter:
    """Commas, decimal points and ISO dates. A point that starts like a formula gets an apostrophe."""

    def __init__(self, file: Any, schema: pa.Schema) -> None:
        import pyarrow.csv as arrow_csv

        self._writer = arrow_csv.CSVWriter(file, schema)

    def write_table(self, table: pa.Table) -> None:
        guarded = pc.replace_substring_regex(table["point"], _FORMULA, r"'\1")
        self._writer.write_table(table.set_column(SCHEMA.get_field_index("point"), "point", guarded))

    def close(self) -> None:
        self._writer.close()


def check_name(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".parquet"):
        raise CenikError(about(path, Message("the result's name must end in .parquet or .csv")))


@contextmanager
def open_result(path: Path) -> Iterator[Any]:
    """A writer of tables. The file appears whole at the end, or not at all."""
    import pyarrow.parquet as pq

    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with partial.open("wb") as file:
            writer = (_CsvWriter if path.suffix.lower() == ".csv" else pq.ParquetWriter)(file, SCHEMA)
            try:
                yield writer
            finally:
                writer.close()
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        cause = error.strerror or str(error)
        raise CenikError(about(path, Message("cannot be written: {cause}", cause=cause))) from error
    finally:
        if partial.is_file():
            partial.unlink()
