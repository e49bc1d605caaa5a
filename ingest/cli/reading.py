"""The commands that read documents."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ingest.cli import parameters as p
from ingest.pipeline.options import Options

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
    lang: p.Lang = None,
    as_json: p.Json = False,
) -> None:
    """Read and validate price lists, and publish those that pass."""
    _process(paths, out, locals(), as_json, publish=True)
