"""Price lists through the pandera schemas, and back with their findings."""

import importlib
from collections.abc import Sequence

from ingest.model import Finding, PriceList


def prepare() -> None:
    """Load pandas and pandera, which takes longer than reading a document does."""
    importlib.import_module("cenik_schemas.frames")


def validate(lists: Sequence[PriceList]) -> list[PriceList]:
    """The same lists, with every fault added to the findings that reading them gave."""
    if not lists:
        return []
    from cenik_schemas import frames

    checked = []
    for each, faults in zip(lists, frames.validate([each.sheet for each in lists]), strict=True):
        known = {(finding.code, finding.price) for finding in each.findings if finding.price}
        checked.append(
            each.noting(
                Finding(
                    code, fault.message, fault.location, fault.key, dict(fault.suggestion), fault.spot, checked=True
                )
                for code, fault in faults
                if (code, fault.key) not in known
            )
        )
    return checked
