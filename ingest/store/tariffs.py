"""The Parquet files that billing reads."""

from collections.abc import Iterable
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from cenik_schemas.arrow import PRICE_LISTS, TARIFF
from cenik_schemas.records import Header, Key, Price, Sheet
from ingest.errors import CenikError
from ingest.model import PriceList, published_gross
from ingest.store.catalog import Catalog


def tariff_table(lists: Iterable[PriceList]) -> pa.Table:
    """Arrow refuses a Decimal that it would have to round."""
    rows = [
        (*columns, *price.key, price.net, published_gross(price), price.label, price.location)
        for each in lists
        for columns in [tuple(each.columns().values())]
        for price in each.prices
    ]
    if not rows:
        return TARIFF.empty_table()
    arrays = [
        pa.array(values, field.type, from_pandas=False)
        for values, field in zip(zip(*rows, strict=True), TARIFF, strict=True)
    ]
    return pa.Table.from_arrays(arrays, schema=TARIFF)


def index_table(catalog: Catalog) -> pa.Table:
    successors = catalog.successors()
    width = len(PRICE_LISTS) - 2
    rows = [
        (*entry[:width], *((after.list_id, after.begins_after(entry)) if after else (None, None)))
        for entry in catalog.entries("published")
        for after in [successors.get(entry.list_id)]
    ]
    if not rows:
        return PRICE_LISTS.empty_table()
    columns = zip(zip(*rows, strict=True), PRICE_LISTS, strict=True)
    return pa.Table.from_arrays([pa.array(texts, pa.string()).cast(f.type) for texts, f in columns], schema=PRICE_LISTS)


def to_bytes(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink)
    return bytes(sink.getvalue())


def read_table(path: Path) -> pa.Table:
    try:
        return pq.ParquetFile(pa.BufferReader(path.read_bytes())).read(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise CenikError(f"{path}: cannot be read ({error}); run `cenik verify --rebuild`") from error


def read_tables(paths: list[Path]) -> pa.Table:
    return pa.concat_tables([TARIFF.empty_table(), *map(read_table, paths)])


def holds(path: Path, table: pa.Table) -> bool:
    """Whether a file is exactly this table, schema and format version included."""
    try:
        found = read_table(path)
    except CenikError:
        return False
    return bool(found.equals(table) and found.schema.metadata == table.schema.metadata)


def read_tariff(path: Path) -> PriceList:
    """A published list, from its Parquet file alone."""
    table = read_table(path)
    if not table.schema.equals(TARIFF) or table.schema.metadata != TARIFF.metadata or not table.num_rows:
        raise CenikError(f"{path}: not a tariff of this format version; see `cenik verify`")
    rows = table.to_pylist()
    prices = tuple(
        Price(Key(*(row[name] for name in Key._fields)), row["net"], row["gross"], row["label"], row["location"])
        for row in rows
    )
    header = Header(*(rows[0][name] for name in Header._fields[:9]))
    return PriceList(Sheet(header._replace(vat_rate=header.vat_rate.normalize()), prices), (), rows[0]["source_sha256"])
