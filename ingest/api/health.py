"""The health of a store."""

from typing import TYPE_CHECKING

from ingest.api.common import DEFAULTS, OUT, AnyPath, stored
from ingest.pipeline.publishing import publishing

if TYPE_CHECKING:
    from ingest.pipeline.verifying import Verification


def verify(out: AnyPath = OUT, *, rebuild: bool = False) -> "Verification":
    """Check the store. With `rebuild`, first make the tariffs, indexes and reports again from the dossiers."""
    from ingest.pipeline import verifying

    folder = stored(out)
    if rebuild:
        with publishing(folder, DEFAULTS, rebuild=True):
            return verifying.verify(folder)
    with folder.locked():
        return verifying.verify(folder)
