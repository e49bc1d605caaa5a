"""The commands for the book of regulated prices."""

import sys
from collections import Counter
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ingest.cli import parameters as p
from ingest.pipeline.options import Options

if TYPE_CHECKING:
    from ingest.book.figures import Figure
    from ingest.pipeline.importing import Imported

CHANGES_SHOWN = 30


def show(
    out: p.Out = p.OUT,
    commodity: Annotated[str | None, typer.Option(help="electricity or gas.")] = None,
    distributor: Annotated[str | None, typer.Option(help="One distributor's prices.")] = None,
    rate: Annotated[str | None, typer.Option(help="One rate's prices.")] = None,
    year: Annotated[int | None, typer.Option(help="One year's prices.")] = None,
    on: Annotated[date | None, p.day_option("One day's prices.")] = None,
    as_json: p.Json = False,
) -> None:
    """Show the book: as a table in a terminal, and as CSV when written to a file or a pipe."""
    from ingest.api.regulated import decided_figures
    from ingest.book.sources import COLUMNS
    from ingest.book.table import to_csv, to_row
    from ingest.cli.terminal import say_json, say_table

    figures = decided_figures(out, commodity, distributor, year, on, rate)
    if as_json:
        say_json({"prices": list(map(to_row, figures))})
    elif sys.stdout.isatty():
        rows = [["" if cell is None else str(cell) for cell in to_row(figure).values()] for figure in figures]
        say_table(COLUMNS, rows, COLUMNS.index("net"))
    else:
        sys.stdout.write(to_csv(figures))


def import_file(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="The regulator's workbook, or CSV as `show` writes it.")],
    out: p.Out = p.OUT,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show what it would add and change.")] = False,
    by: p.By = None,
    wordings: p.Wordings = None,
    as_json: p.Json = False,
) -> None:
    """Add regulated prices to the store's book."""
    from ingest.api.regulated import import_regulated
    from ingest.cli.terminal import say, say_json

    done = import_regulated(path, out, by=by, dry_run=dry_run, options=Options(wordings=wordings))
    if as_json:
        say_json(done.to_dict())
        return
    _say_effect(done)
    if done.number:
        say(f"This is import {done.number}; `cenik regulated revert {done.number}` takes it back.")
    else:
        say("Nothing was changed.")


def _chapter(figure: "Figure") -> str:
    return f"{figure.commodity}, {figure.distributor or 'nationwide'}, {figure.first} to {figure.last}"


def _say_effect(done: "Imported") -> None:
    from cenik_schemas.domain import money
    from ingest.cli.terminal import say

    effect = done.effect
    for chapter, count in Counter(map(_chapter, effect.added)).items():
        say(f"adds {count}: {chapter}")
    for figure, old in effect.changed[:CHANGES_SHOWN]:
        say(f"changes {figure.key} from {money(old)} to {money(figure.net)}: {_chapter(figure)}")
    if effect.changed[CHANGES_SHOWN:]:
        say(f"... and {len(effect.changed) - CHANGES_SHOWN} more changes; --json has them all")
    tally = f"{len(effect.added)} added, {len(effect.changed)} changed, {len(effect.confirmed)} confirmed"
    say(*done.notes, f"Prices: {tally}, {effect.unchanged} unchanged.")
    for list_id, why in done.contradicted.items():
        say(f"warning: {list_id} stays published, but {why}")


def list_imports(out: p.Out = p.OUT, as_json: p.Json = False) -> None:
    """Show what has been imported, by whom and when."""
    from ingest.cli.terminal import say_json, say_table
    from ingest.store import imports
    from ingest.store.files import Folder

    found = imports.everything(Folder(out))
    if as_json:
        say_json({"imports": [each.to_dict() for each in found]})
        return
    rows = [
        [str(e.number), "in force" if e.in_force else "taken back", e.origin.name, e.decisions[0].by, e.decisions[0].at]
        for e in found
    ]
    say_table(["Import", "State", "File", "By", "At"], rows, 5)


def revert(
    number: Annotated[int | None, typer.Argument(metavar="[IMPORT]", help="By default the latest.")] = None,
    out: p.Out = p.OUT,
    reason: p.Reason = "",
    by: p.By = None,
    as_json: p.Json = False,
) -> None:
    """Take an import back."""
    from ingest.api.regulated import revert_import
    from ingest.cli.terminal import say, say_json

    taken = revert_import(number, out, reason=reason, by=by)
    if as_json:
        say_json({"import": taken, "action": "reverted"})
    else:
        say(f"Import {taken} is taken back. Its source stays in the store.")


COMMANDS: dict[str, Callable[..., None]] = {
    "show": show,
    "import": import_file,
    "imports": list_imports,
    "revert": revert,
}
