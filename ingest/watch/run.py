"""One pass over a drop folder."""

from collections.abc import Iterable
from datetime import date, datetime

from cenik_schemas.messages import Message
from ingest.pipeline.publishing import publishing
from ingest.pipeline.speaking import headline_of, language_of
from ingest.store.files import Folder
from ingest.store.ledger import Ledger
from ingest.watch import attention
from ingest.watch.arrivals import Arrivals, OnFile
from ingest.watch.attention import Notice
from ingest.watch.journal import Journal, now
from ingest.watch.memory import Memory
from ingest.watch.notifying import NotifyError, send
from ingest.watch.scanning import require_folder
from ingest.watch.settings import Settings
from ingest.watch.summary import Summary


def run_once(settings: Settings, on_file: OnFile, retry: bool = False) -> Summary:
    """Ingest what is new. With `retry`, also what was held or refused before."""
    folder = Folder(settings.out)
    journal = Journal(folder.runs)
    require_folder(settings)
    with publishing(folder, settings.options) as publisher:
        summary, interrupted = Summary(now()), journal.unfinished
        journal.begin(interrupted or summary.started)
        memory = Memory.load(folder)
        Arrivals(settings, publisher, memory, retry).ingest(summary, on_file)
        publisher.settle()
        memory.warned = _take_stock(publisher.ledger, settings, summary, interrupted, memory.warned)
        memory.begun = []
        name = _record(folder, summary)
        if summary.eventful and settings.notify:
            memory.unsent.append(name)
        memory.save(folder)
        journal.end()
    if settings.notify:
        _notify(folder, settings.notify, memory.unsent)
    return summary


def _take_stock(
    ledger: Ledger, settings: Settings, summary: Summary, interrupted: str | None, warned: list[str]
) -> list[str]:
    """Add what asks for attention. Returns the occasions, which the next run need not report again."""
    today, days, catalog = date.today(), settings.expiry_days, ledger.catalog
    waiting = attention.waiting(ledger.folder, catalog, causes=False)
    summary.waiting = {state: sum(each.state == state for each in waiting) for state in ("held", "refused")}
    areas = attention.reaches(catalog, ledger.book, today) if settings.options.book else []
    notices: dict[str, Iterable[Notice]] = {
        "interrupted": [_interruption(interrupted)] if interrupted else [],
        "contradicted": attention.contradictions(ledger.folder),
        "reminders": attention.reminders(waiting, today),
        "book": attention.running_out(areas, today, days),
        "expiring": attention.expiring(catalog, today, days),
    }
    return [occasion for kind, found in notices.items() for occasion in summary.notice(kind, found, warned)]


def _interruption(started: str) -> Notice:
    time = datetime.fromisoformat(started).replace(microsecond=0)
    warning = Message("the run of {time} did not finish; this one has done its work", time=time)
    return Notice(warning, {"started": started})


def _record(folder: Folder, summary: Summary) -> str:
    """Write the summary and the log. Returns the summary's name."""
    for event in summary.events:
        if event["action"] == "published":
            event["change"] = headline_of(folder, event["list_id"])
    journal = Journal(folder.runs)
    name = journal.record(summary.to_dict(), summary.to_markdown(language_of(folder)), keep=summary.eventful)
    lines = (f"{each['action']} {each['path']}: {each.get('list_id') or each['detail']}" for each in summary.events)
    journal.log(*lines, *summary.warnings, f"{summary.tally}. {summary.outstanding}")
    return name


def _notify(folder: Folder, command: str, names: list[str]) -> None:
    """Give each unsent summary to the user's command. The store is not locked meanwhile: the command may use it."""
    journal = Journal(folder.runs)
    for name in names:
        try:
            if journal.page(name).exists():
                send(command, journal.page(name))
        except NotifyError as error:
            journal.log(f"failed: {error}")
            raise
        with folder.locked():
            memory = Memory.load(folder)
            memory.unsent = [each for each in memory.unsent if each != name]
            memory.save(folder)
