"""The index of the store: one entry for each version of each list."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from cenik_schemas.messages import Message
from ingest.book.testimony import regulated_digest
from ingest.errors import CenikError
from ingest.model import family, to_json
from ingest.store import format_1
from ingest.store.dossier import Dossier
from ingest.store.files import Folder, read_json


class Entry(NamedTuple):
    """Dates and the VAT rate are text, as in the file, so that ten thousand entries load at once."""

    list_id: str
    supplier: str | None
    product: str | None
    commodity: str
    segment: str
    distributor: str | None
    valid_from: str | None
    valid_to: str | None
    regulated_from: str | None
    vat_rate: str
    source_sha256: str
    version: int
    status: str
    prices: int
    errors: list[str]  # their codes
    source_name: str
    supplier_id: str | None
    term_months: int | None
    waived: str | None
    position: int  # among the lists of its document
    family: str  # shared by the editions of one list
    regulated: str  # a hash of its regulated prices
    natural_id: str  # the id that its header gives
    documents: list[str]  # the hashes of all that held it
    received: str | None = None
    compared_with: str | None = None  # the predecessor that its report was made against

    @property
    def first_day(self) -> str:
        """The day for which it gives its regulated prices."""
        return self.regulated_from or self.valid_from or ""

    def to_dict(self) -> dict[str, Any]:
        return dict(zip(self._fields[: self._fields.index("position")], self, strict=False))

    def begins_after(self, earlier: "Entry") -> str | None:
        """The day on which this edition takes over. One with new regulated prices only does so on their date."""
        return self.valid_from if self.valid_from != earlier.valid_from else self.regulated_from


def entries_of(dossier: Dossier) -> Iterator[Entry]:
    for number, version in enumerate(dossier.versions, 1):
        current, origin = version.current, version.origins[0]
        columns: dict[str, Any] = {name: to_json(value) for name, value in current.columns().items()}
        yield Entry(
            **columns,
            version=number,
            status=version.state,
            prices=len(current.prices),
            errors=[finding.code for finding in current.errors],
            source_name=origin.name,
            position=origin.position,
            # Two lists that name no supplier need not have the same one.
            family=family(current.header) if current.header.supplier else dossier.list_id,
            regulated=regulated_digest(current),
            natural_id=current.natural_id,
            documents=[each.sha256 for each in version.origins],
            received=version.received,
        )


def _entries(stored: Any) -> list[Entry]:
    if isinstance(stored, list):
        return [Entry(**format_1.entry(row)) for row in stored]
    if tuple(stored["fields"]) == Entry._fields:
        return list(map(Entry._make, stored["rows"]))
    return [Entry(**dict(zip(stored["fields"], row, strict=True))) for row in stored["rows"]]


class Catalog:
    def __init__(self, entries: list[Entry]) -> None:
        self.by_id: dict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            self.by_id[entry.list_id].append(entry)

    @classmethod
    def load(cls, folder: Folder) -> "Catalog":
        try:
            return cls(_entries(read_json(folder.catalog)) if folder.catalog.exists() else [])
        except (TypeError, KeyError, ValueError, CenikError) as error:
            raise CenikError(
                Message("{path}: damaged; run `cenik verify --rebuild`", path=str(folder.catalog))
            ) from error

    def entries(self, *states: str) -> list[Entry]:
        """In the order of their ids; all of them if no state is given."""
        found = (entry for list_id in sorted(self.by_id) for entry in self.by_id[list_id])
        return [entry for entry in found if not states or entry.status in states]

    def published(self, list_id: str) -> Entry | None:
        return next((entry for entry in self.by_id.get(list_id, ()) if entry.status == "published"), None)

    def to_stored(self) -> dict[str, Any]:
        """The names of the fields stand once, above all the rows."""
        return {"fields": Entry._fields, "rows": self.entries()}

    def update(self, dossier: Dossier) -> None:
        self.by_id[dossier.list_id] = list(entries_of(dossier))

    def families(self) -> dict[str, list[Entry]]:
        """The published editions of each list, the earliest first."""
        editions: dict[str, list[Entry]] = defaultdict(list)
        for entry in sorted(self.entries("published"), key=lambda each: (each.valid_from, each.regulated_from or "")):
            editions[entry.family].append(entry)
        return editions

    def successors(self) -> dict[str, Entry]:
        return {one.list_id: other for editions in self.families().values() for one, other in pairwise(editions)}
