"""Changing what the store holds.

A change is committed by replacing one dossier. A marker written first names the dossier as pending, and stays
until everything derived from it is up to date, so that any later run can finish what a killed one began.
"""

from functools import lru_cache

from cenik_schemas.domain import SUPPLIER_COMPONENTS, money, step
from ingest.errors import CenikError
from ingest.model import Finding, PriceList, digest, digest_prices
from ingest.store.catalog import Catalog, Entry
from ingest.store.dossier import Dossier, Origin, Version, read_dossier
from ingest.store.files import Folder, is_id, sync

CACHED_DOSSIERS = 64
RIVALS = 8  # other sets of regulated prices that a new list is compared with


def same_bill(one: PriceList, other: PriceList) -> bool:
    terms = [(each.header.vat_rate, each.header.valid_to, digest_prices(each.prices)) for each in (one, other)]
    return terms[0] == terms[1]


def _reading(price_list: PriceList) -> str:
    """A hash of what a document says and of what is wrong with it, however it is laid out."""
    errors = (f"{finding.code} {finding.price}" for finding in price_list.errors if finding.code != "reissued")
    gross = (f"{price.key} {money(price.gross)}" for price in price_list.prices if price.gross is not None)
    return digest([*errors, *gross])


def find(folder: Folder, list_id: str) -> Dossier:
    """The dossier of an id, or of the only id that contains the text."""
    if is_id(list_id) and folder.dossier(list_id).exists():
        return read_dossier(folder.dossier(list_id))
    matches = sorted(path for path in folder.dossiers.glob("*.json") if list_id and list_id.lower() in path.stem)
    if len(matches) == 1:
        return read_dossier(matches[0])
    if matches:
        raise CenikError(f"{list_id!r} fits {len(matches)} lists: {', '.join(path.stem for path in matches[:5])}")
    raise CenikError(f"no list {list_id!r} in {folder.root}; `cenik list` shows the ids")


class Ledger:
    """The store, open for writing. The folder must be locked."""

    def __init__(self, folder: Folder, catalog: Catalog) -> None:
        self.folder, self.catalog = folder, catalog
        self.dossier = lru_cache(maxsize=CACHED_DOSSIERS)(self._read)
        self._held: dict[tuple[str, int], set[str]] = {}
        self._regulated: dict[tuple[str | None, ...], dict[str, str]] = {}
        for entry in catalog.entries("held", "published"):
            self._index(entry)

    def _read(self, list_id: str) -> Dossier:
        path = self.folder.dossier(list_id)
        return read_dossier(path) if path.exists() else Dossier(list_id)

    def _index(self, entry: Entry) -> None:
        if entry.status == "held":
            self._held.setdefault((entry.source_sha256, entry.position), set()).add(entry.list_id)
        elif entry.status == "published" and entry.regulated_from:
            samples = self._regulated.setdefault((entry.commodity, entry.distributor, entry.regulated_from), {})
            samples[entry.regulated] = min(entry.list_id, samples.get(entry.regulated, entry.list_id))

    def pending(self) -> list[str]:
        return sorted(marker.name for marker in self.folder.pending.iterdir())

    def mark_pending(self, *list_ids: str) -> None:
        for list_id in list_ids:
            (self.folder.pending / list_id).touch()
        sync(self.folder.pending)

    def save(self, dossier: Dossier) -> None:
        self.mark_pending(dossier.list_id)
        self.folder.write(self.folder.dossier(dossier.list_id), dossier.to_bytes())
        self.index(dossier)

    def index(self, dossier: Dossier) -> None:
        self.catalog.update(dossier)
        for entry in self.catalog.by_id[dossier.list_id]:
            self._index(entry)

    def add(self, price_list: PriceList, origin: Origin, data: bytes) -> tuple[str, Dossier, Version]:
        """Keep a list and its document. Returns `published`, `held` or `unchanged`, and where it is kept."""
        self.folder.write(self.folder.source(origin.sha256, origin.kind), data)
        dossier = self.dossier(price_list.list_id)
        version = _known(dossier, price_list)
        if version is None:
            version = self._append(dossier, price_list, origin)
            action: str = version.state
        else:
            action = "held" if version.state == "held" else "unchanged"
            if all(each.sha256 != origin.sha256 for each in version.origins):
                version.origins.append(origin)
                self.save(dossier)
        self._supersede_readings(origin, dossier.list_id, version)
        if version.moved_to:
            dossier = self.dossier(version.moved_to)
            version = next(each for each in reversed(dossier.versions) if version.origins[0] in each.origins)
        return action, dossier, version

    def _append(self, dossier: Dossier, price_list: PriceList, origin: Origin) -> Version:
        published = dossier.latest("published")
        notes = self.regulated_findings(price_list)
        if published and not same_bill(published.current, price_list):
            notes.append(reissued(published.current, price_list))
        price_list = price_list.noting(notes)
        version = Version("held" if price_list.errors else "published", price_list, [origin])
        for earlier in dossier.versions:
            if earlier.state == "held" and (version.state == "published" or earlier.origins == [origin]):
                earlier.state = "superseded"
        dossier.versions.append(version)
        self.save(dossier)
        return version

    def _supersede_readings(self, origin: Origin, list_id: str, current: Version) -> None:
        """The same list, read earlier with fewer wordings or options, no longer waits under another id."""
        for other_id in sorted(self._held.get((origin.sha256, origin.position), set()) - {list_id}):
            dossier = self.dossier(other_id)
            stale = [v for v in dossier.versions if v.state == "held" and v.origins[0].sha256 == origin.sha256]
            stale = [version for version in stale if version.origins[0].position == origin.position]
            if stale and current.state in ("published", "held"):
                for version in stale:
                    version.state = "superseded"
                self.save(dossier)

    def regulated_findings(self, price_list: PriceList) -> list[Finding]:
        header = price_list.header
        samples = self._regulated.get((header.commodity, header.distributor, str(header.regulated_from)), {})
        own = {price.key: price for price in price_list.prices if price.key.component not in SUPPLIER_COMPONENTS}
        same = digest_prices(own.values())[:16]
        for other_id in sorted(other for hashed, other in samples.items() if hashed != same)[:RIVALS]:
            other = self.dossier(other_id).latest("published")
            if other is None or other_id == price_list.list_id:
                continue
            pairs = [(own[price.key], price) for price in other.current.prices if price.key in own]
            # One list may fold the gas operator's fee into distribution without saying how much it is.
            fees = ["market_operator" in {p.key.component for p in each.prices} for each in (price_list, other.current)]
            pairs = [(a, b) for a, b in pairs if a.key.rate or a.key.component != "distribution" or fees[0] == fees[1]]
            if differing := [(a, b) for a, b in pairs if abs(a.net - b.net) > max(step(a.net), step(b.net))]:
                here, there = differing[0]
                message = (
                    f"{len(differing)} regulated prices differ from those of {other_id}, "
                    f"such as {here.key}: {money(here.net)} here and {money(there.net)} there"
                )
                return [Finding("regulated_differs", message, here.location, checked=True)]
        return []


def reissued(published: PriceList, new: PriceList) -> Finding:
    old = {price.key: price.net for price in published.prices}
    now = {price.key: price.net for price in new.prices}
    count = sum(old.get(key) != now.get(key) for key in old.keys() | now.keys())
    what = f"{count} different prices" if count else "another VAT rate or end date"
    return Finding("reissued", f"this id is published already, with {what}; accepting replaces it", checked=True)


def _known(dossier: Dossier, price_list: PriceList) -> Version | None:
    """The version that already stands for this reading, with whatever was decided about it."""
    published = dossier.latest("published")
    if published and not price_list.errors and same_bill(published.current, price_list):
        return published
    for version in reversed(dossier.versions):
        # Prices that were replaced and come back in a new document are news; in the same document they are not.
        lasting = version.state not in ("replaced", "superseded") or version.moved_to
        same_document = any(origin.sha256 == price_list.source_sha256 for origin in version.origins)
        freed = version.state in ("held", "superseded") and not (published or price_list.errors or version.moved_to)
        same = same_bill(version.printed, price_list) and _reading(version.printed) == _reading(price_list)
        if same and (lasting or same_document) and not freed:
            return version
    return None
