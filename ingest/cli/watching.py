"""The commands of the nightly run."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ingest.cli import parameters as p
from ingest.cli.settings import CONFIG_HELP, settings_file
from ingest.errors import explain

if TYPE_CHECKING:
    from ingest.watch.settings import Contact, Settings
    from ingest.watch.status import Status

ExpiryDays = Annotated[int | None, typer.Option(help="Warn this long before a list or the book ends; by default 30.")]


def watch(
    folder: Annotated[Path | None, typer.Argument(metavar="DIR", help="The drop folder.")] = None,
    once: Annotated[bool, typer.Option("--once", help="Handle what is new, and exit.")] = False,
    out: Annotated[
        Path | None, typer.Option(envvar="CENIK_OUT", metavar="DIR", help="The output folder; by default output.")
    ] = None,
    config: Annotated[Path | None, typer.Option(envvar="CENIK_CONFIG", metavar="FILE", help=CONFIG_HELP)] = None,
    retry: Annotated[bool, typer.Option("--retry", help="Try held and refused files again.")] = False,
    notify: Annotated[
        str | None,
        typer.Option(metavar="COMMAND", help="Gets the summary on standard input when something happened or failed."),
    ] = None,
    settle: Annotated[
        float | None, typer.Option(help="Seconds for which a file must stand still; by default 2.")
    ] = None,
    rescan: Annotated[
        float | None, typer.Option(help="Seconds between passes when nothing is noticed; by default 300.")
    ] = None,
    poll: Annotated[bool | None, typer.Option("--poll", help="Poll for changes, as a network share needs.")] = None,
    expiry_days: ExpiryDays = None,
    supplier: p.Supplier = None,
    wordings: p.Wordings = None,
    book: p.Book = True,
    reader: p.Reader = None,
    jobs: p.Jobs = None,
    timeout: p.Timeout = None,
    memory_mb: p.MemoryMb = None,
    lang: p.Lang = None,
    as_json: p.Json = False,
) -> None:
    """Ingest what arrives in a drop folder."""
    given = {name: value for name, value in locals().items() if name not in ("once", "config", "retry", "as_json")}
    given["book"] = None if book else False
    from ingest.watch.settings import contact_in, load_settings

    config = settings_file(config)
    contact = contact_in(config, given)
    with _failure_told(contact):
        settings = load_settings(config, given)
        _require_set_up(settings)
        well = not once or _one_pass(settings, retry, as_json, once=True)[0]
    if not once:
        _keep_watching(settings, contact, retry, as_json)
    raise typer.Exit(not well)


@contextmanager
def _failure_told(contact: "Contact", known: str | None = None) -> Iterator[None]:
    """`known` is a failure that has been notified of already."""
    from ingest.cli.terminal import report_failure
    from ingest.watch.notifying import NotifyError, tell_failure

    try:
        yield
    except NotifyError:
        raise
    except Exception as error:
        try:
            tell_failure(error, contact, again=explain(error) == known)
        except NotifyError as second:
            report_failure(second)
        raise


def _require_set_up(settings: "Settings") -> None:
    """A wrong set-up fails on a quiet night too, and ends a running watcher before it begins."""
    from ingest.extract.tokens.vocabulary import load_tables
    from ingest.store.files import Folder
    from ingest.watch.scanning import require_folder

    require_folder(settings)
    Folder(settings.out)
    if settings.options.wordings:
        load_tables(settings.options.wordings)


def _one_pass(settings: "Settings", retry: bool, as_json: bool, once: bool) -> tuple[bool, bool]:
    """Whether all was well, and whether a file is still being written."""
    from ingest.cli.terminal import Results, say
    from ingest.watch.run import run_once

    results = Results(as_json)
    summary = run_once(settings, results.add, retry)
    if once or summary.eventful:
        results.finish(summary=summary.to_dict())
    if summary.eventful and not as_json:
        warnings = (f"warning: {each}" for each in summary.warnings)
        say(*warnings, summary.outstanding, f"Summary: {settings.out / 'runs' / 'latest.md'}")
    return summary.ok, bool(summary.deferred)


def _keep_watching(settings: "Settings", contact: "Contact", retry: bool, as_json: bool) -> None:
    """A failure, such as a full disk, ends only that pass."""
    from ingest.cli.terminal import report_failure
    from ingest.watch.waking import changes

    failure = None
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), changes(settings) as changed:
        while True:
            changed.clear()
            try:
                with _failure_told(contact, failure):
                    unfinished = _one_pass(settings, retry, as_json, once=False)[1]
                retry, failure = False, None
            except Exception as error:
                unfinished, failure = False, report_failure(error)
            changed.wait(min(max(settings.settle, 1), settings.rescan) if unfinished else settings.rescan)


def status(
    out: p.Out = p.OUT,
    max_age: Annotated[
        float | None, typer.Option(metavar="HOURS", help="How old the last run may be; by default 26.")
    ] = None,
    expiry_days: ExpiryDays = None,
    as_json: p.Json = False,
) -> None:
    """Show the last run, damage, and what waits. Exit status: 0 well; 1 a person is needed; 2 a failure."""
    from ingest.api import health
    from ingest.cli.terminal import say, say_json

    found = health.status(out, max_age=max_age, expiry_days=expiry_days)
    if as_json:
        say_json(found.to_dict())
    else:
        say(*_status_lines(found))
    raise typer.Exit(found.level)


def _status_lines(found: "Status") -> Iterator[str]:
    """The first line stands by itself: monitors show no more."""
    counts = f"{found.published} published, {len(found.waiting)} waiting"
    yield "; ".join([f"{found.to_dict()['status'].upper()}: {counts}", *(found.problems + found.warnings)[:1]])
    if run := found.last_run:
        outcome = "failed" if run["failed"] else "{published} published, {held} held, {refused} refused".format(**run)
        yield f"Last run: {run['started']}, {run['age_hours']:.1f} hours ago: {outcome}"
    else:
        yield "Last run: none"
    yield from ["A run is writing now, so the store was not checked for damage."] if found.busy else []
    yield from (f"problem: {each}" for each in found.problems)
    yield from (f"warning: {each}" for each in found.warnings)
    for each in found.waiting:
        since = f" since {each.since[:10]} ({each.days(date.today())} d)" if each.since else ""
        yield f"{each.state}{since}: {each.name}: {each.cause}"
    yield from (f"Book: {area.commodity}, {area.distributor}, to {area.last_day}" for area in found.book)
