"""The commands that read documents."""

import signal
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ingest.cli import parameters as p
from ingest.errors import CenikError
from ingest.pipeline.options import Options

if TYPE_CHECKING:
    from ingest.watch.settings import Settings

Paths = Annotated[list[str], typer.Argument(metavar="PATH...", help="Files or folders.")]


def _process(paths: list[str], out: Path | None, given: dict[str, Any], as_json: bool, publish: bool) -> None:
    from ingest.api import reading
    from ingest.cli.terminal import Results, say, with_progress

    options = Options(**{n: v for n, v in given.items() if n in Options.__dataclass_fields__ and v is not None})
    files = reading.files_in(paths, out)
    results = Results(as_json, given.get("explain", False))
    for result in with_progress(reading.process(files, out, options, publish), len(files)):
        results.add(result)
    results.finish()
    if out and publish and not as_json and results.tally.keys() - {"refused"}:
        say(f"Tariffs: {out / 'tariffs'}", f"Reports: {out / 'reports' / 'index.html'}")
    raise typer.Exit(not results.ok)


def check(
    paths: Paths,
    out: Annotated[
        Path | None, typer.Option(envvar="CENIK_OUT", metavar="DIR", help="A store whose book and wordings count.")
    ] = None,
    explain: Annotated[bool, typer.Option("--explain", help="Show how each table was understood.")] = False,
    supplier: p.Supplier = None,
    product: p.Product = None,
    segment: p.Segment = None,
    distributor: p.Distributor = None,
    valid_from: p.ValidFrom = None,
    valid_to: p.ValidTo = None,
    regulated_from: p.RegulatedFrom = None,
    wordings: p.Wordings = None,
    book: p.Book = True,
    reader: p.Reader = None,
    jobs: p.Jobs = None,
    timeout: p.Timeout = None,
    memory_mb: p.MemoryMb = None,
    as_json: p.Json = False,
) -> None:
    """Read and validate price lists; write nothing."""
    _process(paths, out, locals(), as_json, publish=False)


def ingest(
    paths: Paths,
    out: p.Out = p.OUT,
    supplier: p.Supplier = None,
    product: p.Product = None,
    segment: p.Segment = None,
    distributor: p.Distributor = None,
    valid_from: p.ValidFrom = None,
    valid_to: p.ValidTo = None,
    regulated_from: p.RegulatedFrom = None,
    wordings: p.Wordings = None,
    book: p.Book = True,
    reader: p.Reader = None,
    jobs: p.Jobs = None,
    timeout: p.Timeout = None,
    memory_mb: p.MemoryMb = None,
    as_json: p.Json = False,
) -> None:
    """Read and validate price lists, and publish those that pass."""
    _process(paths, out, locals(), as_json, publish=True)


def watch(
    folder: Annotated[Path | None, typer.Argument(metavar="DIR", help="The drop folder.")] = None,
    once: Annotated[bool, typer.Option("--once", help="Handle what is new, and exit.")] = False,
    out: Annotated[
        Path | None, typer.Option(envvar="CENIK_OUT", metavar="DIR", help="The output folder; by default output.")
    ] = None,
    config: Annotated[
        Path | None, typer.Option(envvar="CENIK_CONFIG", metavar="FILE", help="Settings in TOML; options win.")
    ] = None,
    retry: Annotated[bool, typer.Option("--retry", help="Try held and refused files again.")] = False,
    notify: Annotated[
        str | None, typer.Option(metavar="COMMAND", help="Gets the summary on standard input when something happened.")
    ] = None,
    settle: Annotated[
        float | None, typer.Option(help="Seconds for which a file must stand still; by default 2.")
    ] = None,
    rescan: Annotated[
        float | None, typer.Option(help="Seconds between passes when nothing is noticed; by default 300.")
    ] = None,
    poll: Annotated[bool | None, typer.Option("--poll", help="Poll for changes, as a network share needs.")] = None,
    expiry_days: Annotated[int | None, typer.Option(help="Warn this long before a list ends; by default 30.")] = None,
    supplier: p.Supplier = None,
    wordings: p.Wordings = None,
    book: p.Book = True,
    reader: p.Reader = None,
    jobs: p.Jobs = None,
    timeout: p.Timeout = None,
    memory_mb: p.MemoryMb = None,
    as_json: p.Json = False,
) -> None:
    """Ingest what arrives in a drop folder."""
    given = {name: value for name, value in locals().items() if name not in ("once", "config", "retry", "as_json")}
    given["book"] = None if book else False
    from ingest.watch.settings import load_settings

    settings = load_settings(config, given)
    if once:
        raise typer.Exit(not _one_pass(settings, retry, as_json, once=True)[0])
    _keep_watching(settings, retry, as_json)


def _one_pass(settings: "Settings", retry: bool, as_json: bool, once: bool) -> tuple[bool, bool]:
    """Whether all was well, and whether a file is still being written."""
    from ingest.cli.terminal import Results, say
    from ingest.watch.run import run_once

    results = Results(as_json)
    summary = run_once(settings, results.add, retry)
    if once or summary.eventful:
        results.finish(summary=summary.to_dict())
    if summary.eventful and not as_json:
        warnings = (f"warning: {each['warning']}" for each in summary.expiring if each["new"])
        say(*warnings, summary.outstanding, f"Summary: {settings.out / 'runs' / 'latest.md'}")
    return summary.ok, bool(summary.deferred)


def _keep_watching(settings: "Settings", retry: bool, as_json: bool) -> None:
    from ingest.cli.terminal import report_failure
    from ingest.extract.tokens.vocabulary import load_tables
    from ingest.store.files import Folder
    from ingest.watch.scanning import require_folder
    from ingest.watch.waking import changes

    # A wrong set-up ends the watcher at once; a failure later on, such as a full disk, only ends that pass.
    require_folder(settings)
    Folder(settings.out)
    load_tables(settings.options.wordings)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), changes(settings) as changed:
        while True:
            changed.clear()
            try:
                unfinished, retry = _one_pass(settings, retry, as_json, once=False)[1], False
            except (CenikError, OSError) as error:
                unfinished = False
                report_failure(error)
            changed.wait(min(max(settings.settle, 1), settings.rescan) if unfinished else settings.rescan)
