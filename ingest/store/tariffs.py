"""The Parquet files that billing reads."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from cenik_schemas.arrow import PRICE_LISTS, TARIFF, TARIFF_V1
from cenik_schemas.domain import side
from cenik_schemas.messages import Message
from cenik_schemas.records import Header, Key, Price, Sheet
from ingest.errors import CenikError
from ingest.model import Finding, PriceList, published_gross
from ingest.store.catalog import Catalog, Entry
from ingest.store.dossier import read_dossier
from ingest.store.files import Folder

_PRICE_COLUMNS = ("net", "gross", "label", "location", "origin", "confirmed")
FIRST_LIST_COLUMNS = TARIFF.names.index("rate")  # those that stand before the price columns


def table_of(rows: Sequence[Sequence[object]], schema: pa.Schema) -> pa.Table:
    """Arrow refuses a Decimal that it would have to round."""
    if not rows:
        return schema.empty_table()
    columns = zip(zip(*rows, strict=True), schema, strict=True)
    return pa.Table.from_arrays([pa.array(values, f.type, from_pandas=False) for values, f in columns], schema=schema)


def tariff_table(lists: Iterable[PriceList]) -> pa.Table:
    return table_of([row for each in lists for row in _rows(each)], TARIFF)


def _rows(price_list: PriceList) -> Iterator[tuple[object, ...]]:
    columns = tuple(price_list.columns().values())
    first, later = columns[:FIRST_LIST_COLUMNS], columns[FIRST_LIST_COLUMNS:]
    for price in price_list.prices:
        printed = *price.key, price.net, published_gross(price), price.label, price.location
        yield *first, *printed, *later, side(price.key.component), price.origin, price.confirmed


def index_table(catalog: Catalog) -> pa.Table:
    successors = catalog.successors()
    entries = catalog.entries("published")
    if not entries:
        return PRICE_LISTS.empty_table()
    after = [successors.get(entry.list_id) for entry in entries]
    columns: dict[str, Sequence[object]] = dict(zip(Entry._fields, zip(*entries, strict=True), strict=True))
    columns["successor_id"] = [each and each.list_id for each in after]
    columns["successor_from"] = [each and each.begins_after(e) for each, e in zip(after, entries, strict=True)]
    arrays = (
        pa.array(columns[f.name], f.type if f.name == "term_months" else pa.string()).cast(f.type) for f in PRICE_LISTS
    )
    return pa.Table.from_arrays(list(arrays), schema=PRICE_LISTS)


def to_bytes(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink)
    return bytes(sink.getvalue())


def read_table(path: Path) -> pa.Table:
    try:
        return pq.ParquetFile(pa.BufferReader(path.read_bytes())).read(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise CenikError(
            Message("{path}: cannot be read ({cause}); run `cenik verify --rebuild`", path=str(path), cause=str(error))
        ) from error


def read_tables(folder: Folder, paths: list[Path]) -> pa.Table:
    """The columns that a file of format version 1 lacks come from its dossier."""
    tables = [read_table(path) for path in paths]
    for at, path in enumerate(paths):
        if tables[at].schema.equals(TARIFF_V1):
            tables[at] = tariff_table([read_dossier(folder.dossier(path.stem)).shown.current])
    return pa.concat_tables([TARIFF.empty_table(), *tables])


def holds(path: Path, table: pa.Table, outdated: bool = False) -> bool:
    """Whether a file is exactly this table. In an `outdated` store it may have only the columns of version 1."""
    try:
        found = read_table(path)
    except CenikError:
        return False
    if outdated and found.schema.metadata == TARIFF_V1.metadata:
        return found.num_columns < table.num_columns and bool(found.equals(table.select(range(found.num_columns))))
    return bool(found.equals(table) and found.schema.metadata == table.schema.metadata)


def read_tariff(path: Path) -> PriceList:
    """A published list, from its Parquet file alone."""
    table = read_table(path)
    if not any(table.schema.equals(each) and table.schema.metadata == each.metadata for each in (TARIFF, TARIFF_V1)):
        raise CenikError(Message("{path}: not a tariff of a known format version; see `cenik verify`", path=str(path)))
    rows = table.to_pylist()
    if not rows:
        raise CenikError(Message("{path}: holds no prices; see `cenik verify`", path=str(path)))
    prices = tuple(
        Price(Key(*(row[name] for name in Key._fields)), **{name: row[name] for name in _PRICE_COLUMNS if name in row})
        for row in rows
    )
    first = rows[0]
    header = Header(*(first.get(name) for name in Header._fields))
    sheet = Sheet(header._replace(vat_rate=header.vat_rate.normalize()), prices)
    waivers = tuple(Finding(code, "") for code in (first.get("waived") or "").split(",") if code)
    return PriceList(sheet, (), first["source_sha256"], waivers, first["list_id"])
