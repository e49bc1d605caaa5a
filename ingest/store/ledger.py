"""Changing what the store holds.

A change is committed by replacing one dossier. A marker written first names the dossier as pending, and stays
until everything derived from it is up to date, so that any later run can finish what a killed one began.
"""

from collections import defaultdict
from dataclasses import replace
from functools import lru_cache

from ingest.book.book import Book
from ingest.errors import CenikError
from ingest.model import PriceList
from ingest.store.book import PublishedLists, open_book
from ingest.store.catalog import Catalog, Entry
from ingest.store.dossier import Dossier, Origin, Version, now, read_dossier
from ingest.store.files import Folder, is_id
from ingest.store.sameness import known_version, reissued, same_bill

CACHED_DOSSIERS = 64
DECIDED = ("published", "withdrawn", "rejected", "replaced")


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
    """The store's lists and its book. To change anything, the folder must be locked."""

    def __init__(self, folder: Folder, catalog: Catalog) -> None:
        self.folder, self.catalog = folder, catalog
        self.dossier = lru_cache(maxsize=CACHED_DOSSIERS)(self._read)
        self.witnesses = PublishedLists(folder, catalog, self.dossier)
        self._book: Book | None = None
        self._by_document: dict[str, set[str]] = defaultdict(set)
        self._renamed: dict[str, str] = {}  # the ids of lists whose names were corrected, by the id that they give
        for entries in catalog.by_id.values():
            self._index(entries)

    @property
    def book(self) -> Book:
        self._book = self._book or open_book(self.folder, self.witnesses)
        return self._book

    def reopen_book(self) -> None:
        """The imports have changed."""
        self._book = None

    def _read(self, list_id: str) -> Dossier:
        path = self.folder.dossier(list_id)
        return read_dossier(path) if path.exists() else Dossier(list_id)

    def _index(self, entries: list[Entry]) -> None:
        for entry in entries:
            for sha256 in entry.documents:
                self._by_document[sha256].add(entry.list_id)
            if entry.natural_id != entry.list_id and entry.status == "published":
                self._renamed[entry.natural_id] = entry.list_id

    def save(self, dossier: Dossier) -> None:
        self.folder.mark_pending(dossier.list_id)
        self.folder.write(self.folder.dossier(dossier.list_id), dossier.to_bytes())
        self.index(dossier)

    def index(self, dossier: Dossier) -> None:
        old = self.catalog.published(dossier.list_id)
        self.witnesses.entries.keys()  # taken from the catalog before it changes
        self.catalog.update(dossier)
        self._index(self.catalog.by_id[dossier.list_id])
        new = self.catalog.published(dossier.list_id)
        if (old and old._replace(compared_with=None)) != new:
            for year in self.witnesses.notice(old, new):
                if self._book:
                    self._book.forget(*year)

    def home_of(self, price_list: PriceList) -> str:
        """The id under which lists with this header are kept."""
        natural = price_list.natural_id
        renamed = self.catalog.published(self._renamed.get(natural, ""))
        return renamed.list_id if renamed and renamed.natural_id == natural else natural

    def _stored_id(self, price_list: PriceList, origin: Origin) -> str:
        """A known document keeps the id that it was decided under, whatever names it is read with now."""
        home, header = self.home_of(price_list), price_list.header
        ids = sorted(self._by_document.get(origin.sha256, ()))
        for list_id in [] if self.catalog.published(home) and home in ids else ids:
            for version in self.dossier(list_id).versions:
                was = version.current.header
                same = (was.commodity, was.distributor, was.valid_from) == (
                    header.commodity,
                    header.distributor,
                    header.valid_from,
                )
                if same and version.state in DECIDED and any(each.is_place(origin) for each in version.origins):
                    return list_id
        return home

    def add(self, price_list: PriceList, origin: Origin) -> tuple[str, Dossier, Version]:
        """Keep a list whose document is kept. Returns `published`, `held` or `unchanged`, and where it is kept."""
        dossier = self.dossier(self._stored_id(price_list, origin))
        price_list = replace(price_list, stored_id=dossier.list_id)
        version = known_version(dossier, price_list)
        if version is None:
            version = self._append(dossier, price_list, origin)
            action: str = version.state
        else:
            action = "held" if version.state == "held" else "unchanged"
            if all(each.sha256 != origin.sha256 for each in version.origins):
                version.origins.append(origin)
                self.save(dossier)
        self._supersede_readings(origin, dossier.list_id, version)
        while version.moved_to:
            dossier, first = self.dossier(version.moved_to), version.origins[0]
            version = next(each for each in reversed(dossier.versions) if first in each.origins)
        return action, dossier, version

    def _append(self, dossier: Dossier, price_list: PriceList, origin: Origin) -> Version:
        published = dossier.latest("published")
        if published and not same_bill(published.current, price_list):
            price_list = price_list.noting([reissued(published.current, price_list)])
        version = Version("held" if price_list.errors else "published", price_list, [origin], received=now())
        for earlier in dossier.versions:
            read_again = len(earlier.origins) == 1 and earlier.origins[0].is_place(origin)
            if earlier.state == "held" and (version.state == "published" or read_again):
                earlier.state = "superseded"
                version.received = earlier.received if read_again else version.received
        dossier.versions.append(version)
        self.save(dossier)
        return version

    def _supersede_readings(self, origin: Origin, list_id: str, current: Version) -> None:
        """The same list, read earlier with fewer wordings or options, no longer waits."""
        if current.state not in ("published", "held"):
            return
        for other_id in sorted(self._by_document[origin.sha256]):
            dossier = self.dossier(other_id)
            stale = [v for v in dossier.versions if v.state == "held" and v.origins[0].is_place(origin)]
            if stale := [version for version in stale if other_id != list_id or version is not current]:
                for version in stale:
                    version.state = "superseded"
                self.save(dossier)
