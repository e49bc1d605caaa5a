"""The public functions. The command line is a thin skin over these."""

import os
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ingest.billing.bill import Bill, Usage, compute_bill
from ingest.billing.diff import Diff
from ingest.errors import CenikError
from ingest.model import PriceList
from ingest.pipeline import review
from ingest.pipeline.checking import Source, check_files
from ingest.pipeline.inputs import expand
from ingest.pipeline.options import HEADER_FIELDS, Options
from ingest.pipeline.publishing import publishing
from ingest.pipeline.results import FileResult, Result
from ingest.pipeline.workers import Pool
from ingest.store.catalog import Catalog, Entry
from ingest.store.files import Folder, is_id
from ingest.store.ledger import find

if TYPE_CHECKING:
    import pandas as pd

    from ingest.pipeline.verifying import Verification

AnyPath = str | os.PathLike[str]
Paths = AnyPath | Iterable[AnyPath]
OUT = "output"
DEFAULTS = Options()


def check(paths: Paths, *, options: Options = DEFAULTS) -> Result:
    """Read and validate files or folders. Nothing is written."""
    return Result(list(process(files_in(paths), None, options)))


def ingest(paths: Paths, out: AnyPath = OUT, *, options: Options = DEFAULTS) -> Result:
    """Read and validate files or folders, publish the lists that pass, and keep the others as held."""
    return Result(list(process(files_in(paths, out), out, options)))


def files_in(paths: Paths, out: AnyPath | None = None) -> list[str]:
    return expand([paths] if isinstance(paths, str | os.PathLike) else paths, Path(out) if out else None)


def process(files: list[str], out: AnyPath | None, options: Options) -> Iterator[FileResult]:
    """The results one by one, so that a large batch need not be kept. With no `out`, the files are only checked."""
    sources = (Source(path, options.header) for path in files)
    if out is None:
        with Pool(options.jobs, options.timeout, options.memory_mb) as pool:
            yield from (result for result, _ in check_files(sources, options, pool))
    else:
        with publishing(Folder(Path(out)), options) as publisher:
            yield from publisher.ingest(sources)


def stored(out: AnyPath) -> Folder:
    folder = Folder(Path(out))
    if not folder.exists:
        raise CenikError(f"{out} holds no store; ingest a list first, or name the store with --out")
    return folder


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


def _published_path(folder: Folder, list_id: str) -> Path:
    if is_id(list_id) and folder.tariff(list_id).exists():
        return folder.tariff(list_id)
    dossier = find(folder, list_id)
    if not dossier.latest("published"):
        raise CenikError(f"{dossier.list_id} is not published: it is {dossier.shown.state}")
    return folder.tariff(dossier.list_id)


def _published_table(list_ids: str | Iterable[str] | None, out: AnyPath) -> Any:
    from ingest.store.tariffs import read_tables

    folder = stored(out)
    names = [list_ids] if isinstance(list_ids, str) else list_ids
    return read_tables(
        sorted(folder.tariffs.glob("*.parquet")) if names is None else [_published_path(folder, n) for n in names]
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
    for result in process(files, None, options):
        if len(result.lists) != 1:
            several = f"holds {len(result.lists)} lists; ingest it and compare them by id"
            raise CenikError(f"{result.path}: {result.refused or several}")
        read[result.path] = result.lists[0]
    first, second = (read.get(name) or load(name, out) for name in names)
    return Diff(first, second)


def bill(list_id: str, usage: Usage, out: AnyPath = OUT) -> Bill:
    """A year's bill, from the published Parquet file alone."""
    from ingest.store.tariffs import read_tariff

    return compute_bill(read_tariff(_published_path(Folder(Path(out)), list_id)), usage)


def accept(
    list_id: str,
    out: AnyPath = OUT,
    *,
    reason: str,
    by: str | None = None,
    suggestions: bool = False,
    prices: Mapping[str, object] | None = None,
    header: Mapping[str, Any] | None = None,
    waive: Iterable[str] = (),
    revision: int | None = None,
    options: Options = DEFAULTS,
) -> review.Acceptance:
    """Correct a held list, validate it again, and publish it if no error remains.

    `prices` maps a price's name to its amount, as in `{"C55d breaker 3x100": "3615"}`. `header` sets fields.
    """
    from ingest.extract.vocabulary import load_tables
    from ingest.extract.wordings import Wordings

    decision = review.decide("accept", reason, by)
    if unknown := set(header or ()) - set(HEADER_FIELDS):
        raise CenikError(f"{', '.join(sorted(unknown))} cannot be set; these can: {', '.join(HEADER_FIELDS)}")
    fields = Options(**(header or {})).header
    if "distributor" in fields:
        fields["distributor"] = Wordings(load_tables(options.wordings)).area_code(fields["distributor"])
    with publishing(stored(out), options) as publisher:
        return review.accept(publisher.ledger, list_id, revision, decision, suggestions, prices or {}, fields, waive)


def reject(list_id: str, out: AnyPath = OUT, *, reason: str, by: str | None = None, revision: int | None = None) -> str:
    """Close a held list without publishing it. Returns its full id."""
    with publishing(stored(out), DEFAULTS) as publisher:
        return review.close(publisher.ledger, list_id, revision, review.decide("reject", reason, by))


def withdraw(list_id: str, out: AnyPath = OUT, *, reason: str, by: str | None = None) -> str:
    """Take a published list out of the tariffs and into the archive. Returns its full id."""
    with publishing(stored(out), DEFAULTS) as publisher:
        return review.close(publisher.ledger, list_id, None, review.decide("withdraw", reason, by))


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


def verify(out: AnyPath = OUT, *, rebuild: bool = False) -> "Verification":
    """Check the store. With `rebuild`, first make the tariffs, indexes and reports again from the dossiers."""
    from ingest.pipeline import verifying

    folder = stored(out)
    if rebuild:
        with publishing(folder, DEFAULTS, rebuild=True):
            return verifying.verify(folder)
    with folder.locked():
        return verifying.verify(folder)
