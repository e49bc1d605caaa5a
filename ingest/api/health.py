"""The health of a store."""

from pathlib import Path
from typing import TYPE_CHECKING

from ingest.api.common import DEFAULTS, OUT, AnyPath, stored
from ingest.pipeline.publishing import publishing
from ingest.store.files import Folder

if TYPE_CHECKING:
    from ingest.pipeline.verifying import Verification
    from ingest.watch.status import Status


def verify(out: AnyPath = OUT, *, rebuild: bool = False) -> "Verification":
    """Check the store. With `rebuild`, first make the tariffs, indexes and reports again from the dossiers."""
    from ingest.pipeline import verifying

    folder = stored(out)
    if rebuild:
        with publishing(folder, DEFAULTS, rebuild=True):
            return verifying.verify(folder)
    with folder.locked():
        return verifying.verify(folder)


def status(out: AnyPath = OUT, *, max_age: float | None = None, expiry_days: int | None = None) -> "Status":
    """The last run, damage, what waits, and how far the book goes. `max_age` is in hours. Writes nothing."""
    from ingest.watch.settings import EXPIRY_DAYS
    from ingest.watch.status import status_of

    folder = Folder(Path(out))
    folder = folder if folder.runs.is_dir() else stored(out)  # the first run may have failed
    return status_of(folder, max_age, EXPIRY_DAYS if expiry_days is None else expiry_days)
