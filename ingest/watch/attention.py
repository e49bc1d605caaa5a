"""What in a store asks for a person's attention, whether or not anything has arrived."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from cenik_schemas.messages import Message, plural
from ingest.book.book import Book
from ingest.pipeline.bookkeeping import contradicted
from ingest.store import refusals
from ingest.store.catalog import Catalog
from ingest.store.files import Folder

WEEK_DAYS = 7
YEARS_IN_USE = 1  # an area is in use while it has a list of this year, or of so many years before


class Notice(NamedTuple):
    warning: Message
    facts: dict[str, Any]
    occasion: str = ""  # a run reports each occasion once; by default the warning's words are the occasion

    @property
    def key(self) -> str:
        return self.occasion or str(self.warning)

    def to_dict(self) -> dict[str, Any]:
        return self.facts | {"warning": self.warning}


class Waiting(NamedTuple):
    state: str  # "held" or "refused"
    name: str  # a list's id, or a file's name
    since: str | None  # a store of format version 1 does not know
    cause: str

    def days(self, today: date) -> int:
        return (today - datetime.fromisoformat(self.since).astimezone().date()).days if self.since else 0


class Reach(NamedTuple):
    """How far the book goes for an area."""

    commodity: str
    distributor: str
    last_day: date
    in_use: bool

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"last_day": self.last_day.isoformat()}


def waiting(folder: Folder, catalog: Catalog, causes: bool = True) -> list[Waiting]:
    """The held lists and refused files, the oldest first."""
    held = (Waiting("held", e.list_id, e.received, ", ".join(dict.fromkeys(e.errors))) for e in catalog.entries("held"))
    if causes:
        refused = [Waiting("refused", each.name, each.since, each.message) for each in refusals.waiting(folder)]
    else:
        refused = [Waiting("refused", name, since, "") for name, since in refusals.waiting_since(folder)]
    return sorted((*held, *refused), key=lambda each: each.since or "")


def reminders(items: list[Waiting], today: date) -> Iterator[Notice]:
    """Of what has waited a week. Each further week is a new occasion."""
    for item in items:
        if weeks := max(item.days(today), 0) // WEEK_DAYS:
            warning = plural(
                "{name} has waited for a person for {count} day",
                "{name} has waited for a person for {count} days",
                item.days(today),
                name=item.name,
            )
            facts = {"state": item.state, "name": item.name, "since": item.since}
            yield Notice(warning, facts, f"{item.name} since {item.since}, week {weeks}")


def expiring(catalog: Catalog, today: date, days: int) -> Iterator[Notice]:
    """The published lists that have ended, or soon will, with no later edition."""
    for *_, last in catalog.families().values():
        end = date.fromisoformat(last.valid_to) if last.valid_to else date.max
        facts = {"list_id": last.list_id, "valid_to": last.valid_to}
        if end < today:
            yield Notice(Message("{id} expired on {day}, and has no successor", id=last.list_id, day=end), facts)
        elif end <= today + timedelta(days=days):
            yield Notice(Message("{id} expires on {day}, and has no successor", id=last.list_id, day=end), facts)


def contradictions(folder: Folder) -> Iterator[Notice]:
    for list_id, why in contradicted(folder).items():
        yield Notice(Message("{id} stays published, but {why}", id=list_id, why=why), {"list_id": list_id})


def reaches(catalog: Catalog, book: Book, today: date) -> list[Reach]:
    """For each area that has a published list."""
    newest: dict[tuple[str, str], int] = {}
    for entry in catalog.entries("published"):
        area = entry.commodity, entry.distributor or ""
        newest[area] = max(newest.get(area, 0), int(entry.first_day[:4]))
    found = ((area, book.last_day(*area), year) for area, year in sorted(newest.items()))
    return [Reach(*area, last, year >= today.year - YEARS_IN_USE) for area, last, year in found if last]


def running_out(areas: list[Reach], today: date, days: int) -> Iterator[Notice]:
    """The areas in use whose regulated prices have ended, or soon will."""
    for area in areas:
        if area.in_use and area.last_day <= today + timedelta(days=days):
            warning = Message(
                "the book's regulated prices for {commodity} in the {area} area end on {day}; "
                "`cenik regulated import` or a list of the next year extends them",
                commodity=area.commodity,
                area=area.distributor,
                day=area.last_day,
            )
            yield Notice(warning, area.to_dict(), f"{warning}, {'past' if area.last_day < today else 'ahead'}")
