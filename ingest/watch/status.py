"""How a store and its nightly run are doing, for a monitor."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import Any

from ingest.errors import CenikError
from ingest.pipeline.verifying import verify
from ingest.store.book import PublishedLists, open_book
from ingest.store.catalog import Catalog
from ingest.store.files import Folder
from ingest.watch import attention
from ingest.watch.attention import Reach, Waiting
from ingest.watch.journal import Journal
from ingest.watch.memory import Memory
from ingest.watch.summary import ACTIONS

MAX_AGE_HOURS = 26  # a night, and the hour of a clock change, and one to spare
LISTS_OPENED = 200  # those changed last; of the others it is only asked that their files are there
WELL, ATTENTION, FAILURE = 0, 1, 2


@dataclass
class Status:
    last_run: dict[str, Any] | None = None  # when it `started`, its `age_hours`, its counts, and why it `failed`
    busy: bool = False  # a run is writing, so the store was not checked for damage
    published: int = 0
    waiting: list[Waiting] = field(default_factory=list)
    book: list[Reach] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # for a person to see to
    problems: list[str] = field(default_factory=list)  # failures and damage, for the operator

    @property
    def level(self) -> int:
        """The command's exit status."""
        return FAILURE if self.problems else ATTENTION if self.waiting or self.warnings else WELL

    def to_dict(self) -> dict[str, Any]:
        waiting = [each._asdict() | {"days": each.days(date.today())} for each in self.waiting]
        word = ("ok", "attention", "failure")[self.level]
        return {"status": word, **vars(self), "waiting": waiting, "book": [each.to_dict() for each in self.book]}


def status_of(folder: Folder, max_age: float | None, expiry_days: int) -> Status:
    """A store that has never had a run is well, unless `max_age` says that one is expected."""
    status = Status()
    with folder.if_idle() as idle:
        status.busy = not idle
        try:
            status.last_run = _last_run(Journal(folder.runs))
            status.problems += _run_problems(status, folder, max_age)
            _take_stock(status, folder, expiry_days)
        except CenikError as error:
            status.problems.append(str(error))
        if idle and folder.exists:
            found = verify(folder, LISTS_OPENED)
            status.problems = list(dict.fromkeys(status.problems + found.damage))
    return status


def _last_run(journal: Journal) -> dict[str, Any] | None:
    try:
        if (run := journal.latest()) is None:
            return None
        hours = (datetime.now(UTC) - datetime.fromisoformat(run["started"])).total_seconds() / 3600
        counts = {action: run[action] for action in ACTIONS}
    except (KeyError, TypeError, ValueError) as error:
        raise CenikError(f"{journal.folder}: the latest summary is damaged; the next run writes it again") from error
    return {"started": run["started"], "age_hours": round(hours, 2), **counts, "failed": run.get("failed")}


def _run_problems(status: Status, folder: Folder, max_age: float | None) -> Iterator[str]:
    run, allowed = status.last_run, MAX_AGE_HOURS if max_age is None else max_age
    if run is None:
        yield from ["no run is on record"] if max_age is not None else []
    elif run["failed"]:
        yield f"the last run failed: {run['failed']}"
    elif (datetime.now(UTC) - datetime.fromisoformat(run["started"])).total_seconds() > allowed * 3600:
        yield f"the last run was {run['age_hours']:g} hours ago, and one is expected every {allowed:g}"
    if status.busy:
        return
    if began := Journal(folder.runs).unfinished:
        yield f"the run of {began} did not finish"
    if unsent := Memory.load(folder).unsent:
        yield f"the notify command has not taken the summaries {', '.join(unsent)}"


def _take_stock(status: Status, folder: Folder, expiry_days: int) -> None:
    catalog, today = Catalog.load(folder), date.today()
    status.published = len(catalog.entries("published"))
    status.waiting = attention.waiting(folder, catalog)
    status.book = attention.reaches(catalog, open_book(folder, PublishedLists(folder, catalog)), today)
    notices = (*attention.contradictions(folder), *attention.running_out(status.book, today, expiry_days))
    status.warnings = [each.warning for each in notices]
