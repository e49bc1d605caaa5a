"""The commands that change or examine the store without reading a document."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ingest.cli import parameters as p
from ingest.errors import CenikError
from ingest.pipeline.options import HEADER_FIELDS, Options

if TYPE_CHECKING:
    from ingest.pipeline.review import Acceptance

Suggestions = Annotated[bool, typer.Option("--suggestions", help="Take every suggested value.")]
Prices = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PRICE=NET[/GROSS]", help='Set or add a price: "C55d breaker 3x100=3615".'),
]
Waive = Annotated[
    list[str] | None, typer.Option(metavar="CODE|NUMBER", help="Let the errors of a code, or one error, stand.")
]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what would come of it, and store nothing.")]
AFTERWARDS = {
    "rejected": "Nothing was deleted; `cenik accept` or `cenik enter` can still publish it.",
    "withdrawn": "Nothing was deleted; `cenik accept` can publish it again. A wrong name needs only `cenik correct`.",
}


def accept(
    list_id: p.ListId,
    reason: p.Reason,
    out: p.Out = p.OUT,
    by: p.By = None,
    suggestions: Suggestions = False,
    prices: Prices = None,
    waive: Waive = None,
    table: Annotated[int | None, typer.Option(help="Which table to bill, where a list prints two.")] = None,
    revision: p.Revision = None,
    supplier: p.Supplier = None,
    product: p.Product = None,
    segment: p.Segment = None,
    distributor: p.Distributor = None,
    valid_from: p.ValidFrom = None,
    valid_to: p.ValidTo = None,
    regulated_from: p.RegulatedFrom = None,
    wordings: p.Wordings = None,
    book: p.Book = True,
    dry_run: DryRun = False,
    as_json: p.Json = False,
) -> None:
    """Publish a held list with your corrections, if no error remains."""
    shared = _shared(locals())
    from ingest.api import deciding

    _report(deciding.accept(list_id, out, table=table, revision=revision, **shared), dry_run, as_json)


def correct(
    list_id: p.ListId,
    reason: p.Reason,
    out: p.Out = p.OUT,
    by: p.By = None,
    suggestions: Suggestions = False,
    prices: Prices = None,
    waive: Waive = None,
    supplier: p.Supplier = None,
    product: p.Product = None,
    segment: p.Segment = None,
    distributor: p.Distributor = None,
    valid_from: p.ValidFrom = None,
    valid_to: p.ValidTo = None,
    regulated_from: p.RegulatedFrom = None,
    wordings: p.Wordings = None,
    book: p.Book = True,
    dry_run: DryRun = False,
    as_json: p.Json = False,
) -> None:
    """Correct a published list. The old version goes to the archive."""
    shared = _shared(locals())
    from ingest.api import deciding

    _report(deciding.correct(list_id, out, **shared), dry_run, as_json)


def enter(
    name: Annotated[str, typer.Argument(metavar="FILE|ID", help="A refused file's name or hash, or a held list.")],
    reason: p.Reason,
    out: p.Out = p.OUT,
    by: p.By = None,
    suggestions: Suggestions = False,
    prices: Prices = None,
    waive: Waive = None,
    commodity: Annotated[str | None, typer.Option(help="electricity or gas.")] = None,
    rates: Annotated[str, typer.Option(help='The rates that "all" stands for, such as D01d,D02d.')] = "",
    revision: p.Revision = None,
    supplier: p.Supplier = None,
    product: p.Product = None,
    segment: p.Segment = None,
    distributor: p.Distributor = None,
    valid_from: p.ValidFrom = None,
    valid_to: p.ValidTo = None,
    regulated_from: p.RegulatedFrom = None,
    wordings: p.Wordings = None,
    book: p.Book = True,
    dry_run: DryRun = False,
    as_json: p.Json = False,
) -> None:
    """Publish a list that could not be read, from typed prices and the book."""
    shared = _shared(locals())
    from ingest.api import deciding

    _report(
        deciding.enter(
            name, out, commodity=commodity, rates=rates.replace(",", " ").split(), revision=revision, **shared
        ),
        dry_run,
        as_json,
    )


def _shared(given: dict[str, Any]) -> dict[str, Any]:
    """The arguments that `accept`, `correct` and `enter` have in common."""
    prices = given["prices"] or ()
    if malformed := [each for each in prices if "=" not in each]:
        raise CenikError(f'--set "{malformed[0]}" needs an amount, as in "D02d energy VT=2500"')
    return {
        **{name: given[name] for name in ("reason", "by", "suggestions", "dry_run")},
        "prices": dict(each.split("=", 1) for each in prices),
        "header": {name: given[name] for name in HEADER_FIELDS if given[name] is not None},
        "waive": given["waive"] or (),
        "options": Options(wordings=given["wordings"], book=given["book"]),
    }


def _report(done: "Acceptance", dry_run: bool, as_json: bool) -> None:
    from ingest.cli.terminal import say, say_findings, say_json, say_list, say_story
    from ingest.report.changes import Story

    action = "held" if not done.published else "ok" if dry_run else "published"
    story = done.replaced and Story(done.replaced)
    if as_json:
        more = {"action": action, "decision": asdict(done.decision), "losses": done.losses}
        say_json({**done.price_list.to_dict(), **more, "diff": story and story.to_dict()})
    else:
        say_list(action, done.price_list)
        say_findings(done.price_list.findings)
        say(str(done.decision) if done.published else "Errors remain, so nothing was changed.")
        if story:
            say("", "It replaces the published version, which is kept in the archive.", "")
            say_story(story)
        if dry_run:
            say("This was a dry run, so nothing was changed.")
    raise typer.Exit(not done.published)


def teach(
    text: Annotated[str, typer.Argument(help="A row's label, or with --sentence a sentence, as a finding quotes it.")],
    meaning: Annotated[str, typer.Argument(help='A component such as "surcharge", "ignore", or "none" to forget it.')],
    out: p.Out = p.OUT,
    sentence: Annotated[bool, typer.Option("--sentence", help="The text is a sentence.")] = False,
    reason: p.Reason = "added to the wordings",
    by: p.By = None,
    wordings: p.Wordings = None,
    as_json: p.Json = False,
) -> None:
    """Have the store remember what a row or a sentence means, and read the lists that it holds again."""
    from ingest.api import deciding
    from ingest.cli.terminal import Results

    given, options = None if meaning == "none" else meaning, Options(wordings=wordings)
    done = deciding.teach(text, given, out, sentence=sentence, reason=reason, by=by, options=options)
    results = Results(as_json)
    for file in done.files:
        results.add(file)
    results.finish()
    raise typer.Exit(not done.ok)


def _closed(list_id: str, action: str, as_json: bool) -> None:
    from ingest.cli.terminal import say, say_json

    if as_json:
        say_json({"list_id": list_id, "action": action})
    else:
        say(f"{action}: {list_id}", AFTERWARDS[action])


def reject(
    list_id: p.ListId,
    reason: p.Reason,
    out: p.Out = p.OUT,
    by: p.By = None,
    revision: p.Revision = None,
    as_json: p.Json = False,
) -> None:
    """Close a held list without publishing it, or a refused file by its name or hash."""
    from ingest.api import deciding

    _closed(deciding.reject(list_id, out, reason=reason, by=by, revision=revision), "rejected", as_json)


def withdraw(list_id: p.ListId, reason: p.Reason, out: p.Out = p.OUT, by: p.By = None, as_json: p.Json = False) -> None:
    """Take a published list out of the tariffs. To change its names, dates or prices, use `correct`."""
    from ingest.api import deciding

    _closed(deciding.withdraw(list_id, out, reason=reason, by=by), "withdrawn", as_json)


def verify(
    out: p.Out = p.OUT,
    rebuild: Annotated[bool, typer.Option("--rebuild", help="First make tariffs, indexes and reports again.")] = False,
    as_json: p.Json = False,
) -> None:
    """Check the store against its schemas, hashes and sources."""
    from ingest.api import health
    from ingest.cli.terminal import say, say_json
    from ingest.report.wording import count

    found = health.verify(out, rebuild=rebuild)
    if as_json:
        say_json({"ok": found.ok, **asdict(found)})
    else:
        say(*found.problems, f"{count(found.lists, 'list')} checked, {count(len(found.problems), 'problem')}.")
    raise typer.Exit(not found.ok)
