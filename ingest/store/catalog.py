"""The index of the store: one entry for each version of each list."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from cenik_schemas.domain import SUPPLIER_COMPONENTS
from ingest.errors import CenikError
from ingest.model import digest_prices, family, to_json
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
    position: int  # among the lists of its document
    family: str  # shared by the editions of one list
    regulated: str  # a hash of its regulated prices
    compared_with: str | None = None  # the predecessor that its report was made against

    def to_dict(self) -> dict[str, Any]:
        return dict(zip(self._fields[: self._fields.index("position")], self, strict=False))

    def begins_after(self, earlier: "Entry") -> str | None:
        """The day on which this edition takes over. One with new regulated prices only does so on their date."""
        return self.valid_from if self.valid_from != earlier.valid_from else self.regulated_from


def entries_of(dossier: Dossier) -> Iterator[Entry]:
    for number, version in enumerate(dossier.versions, 1):
        current, origin = version.current, version.origins[0]
        regulated = digest_prices(price for price in current.prices if price.key.component not in SUPPLIER_COMPONENTS)
        yield Entry(
            **{name: to_json(value) for name, value in current.columns().items()} | {"list_id": dossier.list_id},
            version=number,
            status=version.state,
            prices=len(current.prices),
            errors=[finding.code for finding in current.errors],
            source_name=origin.name,
            position=origin.position,
            # Two lists that name no supplier need not have the same one.
            family=family(current.header) if current.header.supplier else dossier.list_id,
            regulated=regulated[:16],
        )


class Catalog:
    def __init__(self, entries: list[Entry]) -> None:
        self.by_id: dict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            self.by_id[entry.list_id].append(entry)

    @classmethod
    def load(cls, folder: Folder) -> "Catalog":
        try:
            return cls(list(map(Entry._make, read_json(folder.catalog))) if folder.catalog.exists() else [])
        except (TypeError, CenikError) as error:
            raise CenikError(f"{folder.catalog}: damaged; run `cenik verify --rebuild`") from error

    def entries(self, *states: str) -> list[Entry]:
        """In the order of their ids; all of them if no state is given."""
        found = (entry for list_id in sorted(self.by_id) for entry in self.by_id[list_id])
        return [entry for entry in found if not states or entry.status in states]

    def update(self, dossier: Dossier) -> None:
        self.by_id[dossier.list_id] = list(entries_of(dossier))

    def families(self) -> dict[str, list[Entry]]:
        """The published editions of each list, the earliest first."""
        editions: dict[str, list[Entry]] = defaultdict(list)
        for entry in self.entries("published"):  # an id ends in its dates
            editions[entry.family].append(entry)
        return editions

    def successors(self) -> dict[str, Entry]:
        return {one.list_id: other for editions in self.families().values() for one, other in pairwise(editions)}
