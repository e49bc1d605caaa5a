"""Looking at stored lists."""

import os
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ingest.api.common import DEFAULTS, OUT, AnyPath, published_path, stored
from ingest.api.reading import process
from ingest.billing.diff import Diff
from ingest.errors import CenikError
from ingest.model import PriceList
from ingest.pipeline.options import Options
from ingest.store.catalog import Catalog, Entry
from ingest.store.files import Folder, is_id
from ingest.store.ledger import find

if TYPE_CHECKING:
    import pandas as pd


def lists(out: AnyPath = OUT) -> "pd.DataFrame":
    """One row for each stored version of each list, with its `status`."""
    import pandas as pd

    entries = Catalog.load(Folder(Path(out))).entries()
    return pd.DataFrame(
        [entry.to_dict() for entry in entries], columns=Entry._fields[: Entry._fields.index("position")]
    )


def tariffs(list_ids: str | Iterable[str] | None = None, out: AnyPath = OUT) -> "pd.DataFrame":
    """The published prices of some lists, or of all. Money is Decimal."""
    frame: pd.DataFrame = _published_table(list_ids, out).to_pandas()
    return frame


def _published_table(list_ids: str | Iterable[str] | None, out: AnyPath) -> Any:
    from ingest.store.tariffs import read_tables

    folder = stored(out)
    names = [list_ids] if isinstance(list_ids, str) else list_ids
    return read_tables(
        folder,
        sorted(folder.tariffs.glob("*.parquet")) if names is None else [published_path(folder, n) for n in names],
    )


def load(list_id: str, out: AnyPath = OUT) -> PriceList:
    """A stored list: its published version, or else the held one. A unique part of an id will do."""
    return find(stored(out), list_id).shown.current


def in_force(list_id: str, on: date, out: AnyPath = OUT) -> str | None:
    """The id of the edition of a list that was on offer on a day; None before the first or after its end."""
    folder = stored(out)
    catalog = Catalog.load(folder)
    family = catalog.by_id[find(folder, list_id).list_id][0].family
    found = None
    for entry in catalog.families().get(family, []):
        if ((entry.begins_after(found) if found else entry.valid_from) or "") <= on.isoformat():
            found = entry
    return found.list_id if found and (found.valid_to or "9999") >= on.isoformat() else None


def diff(old: AnyPath, new: AnyPath, out: AnyPath = OUT, *, options: Options = DEFAULTS) -> Diff:
    """Compare two lists, each a stored id or a file that holds one list."""
    names = [os.fspath(old), os.fspath(new)]
    files = [name for name in names if Path(name).is_file() or not is_id(name.lower())]
    read = {}
    for result in process(files, out, options, publish=False):
        if len(result.lists) != 1:
            several = f"holds {len(result.lists)} lists; ingest it and compare them by id"
            raise CenikError(f"{result.path}: {result.refused or several}")
        read[result.path] = result.lists[0]
    first, second = (read.get(name) or load(name, out) for name in names)
    return Diff(first, second)


def export(to: AnyPath, list_ids: str | Iterable[str] | None = None, out: AnyPath = OUT) -> int:
    """Write published prices as CSV or XLSX, by the file's suffix. Returns the number of rows."""
    from ingest.report.export import to_csv, to_xlsx

    path = Path(to)
    writer = {".csv": to_csv, ".xlsx": to_xlsx}.get(path.suffix.lower())
    if writer is None:
        raise CenikError(f"{to}: the file's name must end in .csv or .xlsx")
    table = _published_table(list_ids, out)
    rows = (list(row.values()) for batch in table.to_batches() for row in batch.to_pylist())
    path.write_bytes(writer(table.column_names, rows))
    return int(table.num_rows)
