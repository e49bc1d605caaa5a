"""A store's book: the shipped figures, its imports, and what its published lists print."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from datetime import date
from functools import cached_property

from ingest.book.book import Book
from ingest.book.testimony import Testimony, testimony
from ingest.model import PriceList
from ingest.store import imports
from ingest.store.catalog import Catalog, Entry
from ingest.store.dossier import Dossier, read_dossier
from ingest.store.files import Folder

Year = tuple[str, int]  # with its commodity


def open_book(folder: Folder, witnesses: "PublishedLists | None" = None) -> Book:
    figures = [figure for each in imports.everything(folder) if each.in_force for figure in each.figures]
    return Book(figures, witnesses or PublishedLists(folder))


def year_of(entry: Entry) -> Year:
    return entry.commodity, int(entry.first_day[:4])


class PublishedLists:
    """The witnesses. Of the lists that print the same regulated prices, only one is read."""

    def __init__(
        self, folder: Folder, catalog: Catalog | None = None, dossier: Callable[[str], Dossier] | None = None
    ) -> None:
        """`dossier` gives the dossier of an id, for a caller that has many at hand."""
        self._folder, self._catalog = folder, catalog
        self._dossier = dossier or (lambda list_id: read_dossier(folder.dossier(list_id)))
        self._said: dict[str, Testimony | None] = {}  # by digest of regulated prices

    @cached_property
    def entries(self) -> dict[Year, dict[str, Entry]]:
        years: dict[Year, dict[str, Entry]] = defaultdict(dict)
        for entry in (self._catalog or Catalog.load(self._folder)).entries("published"):
            years[year_of(entry)][entry.list_id] = entry
        return years

    def years(self, commodity: str) -> Collection[int]:
        return [year for (each, year), entries in self.entries.items() if each == commodity and entries]

    def testimonies(self, commodity: str, year: int) -> Mapping[Testimony, Collection[str]]:
        """A supplier that prints the same prices again adds nothing to its earliest list."""
        earliest: dict[tuple[object, ...], Entry] = {}
        for entry in sorted(self.entries.get((commodity, year), {}).values(), key=lambda e: (e.first_day, e.list_id)):
            earliest.setdefault(_voice(entry), entry)
        found: dict[Testimony, set[str]] = defaultdict(set)
        for entry in earliest.values():
            if said := self._testimony(entry):
                day, dated = date.fromisoformat(entry.first_day), entry.regulated_from is not None
                found[said._replace(first=day, dated=dated)].add(entry.supplier_id or "")
        return found

    def _testimony(self, entry: Entry) -> Testimony | None:
        if entry.regulated not in self._said:
            self._said[entry.regulated] = testimony(self.read(entry))
        return self._said[entry.regulated]

    def read(self, entry: Entry) -> PriceList:
        return self._dossier(entry.list_id).versions[entry.version - 1].current

    def notice(self, old: Entry | None, new: Entry | None) -> set[Year]:
        """Take in a change of what one id publishes. Returns the years whose testimonies it may change."""
        changed = set()
        if old:
            self.entries[year_of(old)].pop(old.list_id, None)
            changed.add(year_of(old))
        if new:
            others = self.entries[year_of(new)]
            if not any(_voice(each) == _voice(new) and each.first_day <= new.first_day for each in others.values()):
                changed.add(year_of(new))
            others[new.list_id] = new
        return changed


def _voice(entry: Entry) -> tuple[object, ...]:
    return entry.regulated, entry.supplier_id, entry.regulated_from is None
