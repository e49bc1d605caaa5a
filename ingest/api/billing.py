"""Amounts from published tariffs."""

from pathlib import Path
from typing import TYPE_CHECKING

from ingest.api.common import OUT, AnyPath, published_path
from ingest.billing.bill import Bill, Usage, compute_bill
from ingest.store.files import Folder

if TYPE_CHECKING:
    pass


def bill(list_id: str, usage: Usage, out: AnyPath = OUT) -> Bill:
    """A year's bill, from the published Parquet file alone."""
    from ingest.store.tariffs import read_tariff

    return compute_bill(read_tariff(published_path(Folder(Path(out)), list_id)), usage)
