"""The commands that change or examine the store without reading a document."""

from dataclasses import asdict
from typing import Annotated

import typer

from ingest.cli import parameters as p
from ingest.errors import CenikError
from ingest.pipeline.options import HEADER_FIELDS, Options


def accept(
    list_id: p.ListId,
    reason: p.Reason,
    out: p.Out = p.OUT,
    by: p.By = None,
    suggestions: Annotated[bool, typer.Option("--suggestions", help="Take every suggested value.")] = False,
    prices: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="PRICE=NET[/GROSS]", help='Set or add a price: "C55d breaker 3x100=3615".'),
    ] = None,
    waive: Annotated[
        list[str] | None, typer.Option(metavar="CODE|NUMBER", help="Let the errors of a code, or one error, stand.")
    ] = None,
    supplier: p.Supplier = None,
    product: p.Product = None,
    segment: p.Segment = None,
    distributor: p.Distributor = None,
    valid_from: p.ValidFrom = None,
    valid_to: p.ValidTo = None,
    regulated_from: p.RegulatedFrom = None,
    revision: p.Revision = None,
    wordings: p.Wordings = None,
    as_json: p.Json = False,
) -> None:
    """Publish a held list with your corrections, if no error remains."""
    header = {name: value for name, value in locals().items() if name in HEADER_FIELDS}
    from ingest.api import deciding
    from ingest.cli.terminal import say, say_findings, say_json, say_list, say_story
    from ingest.report.changes import Story

    if malformed := [each for each in prices or () if "=" not in each]:
        raise CenikError(f'--set "{malformed[0]}" needs an amount, as in "D02d energy VT=2500"')
    done = deciding.accept(
        list_id,
        out,
        reason=reason,
        by=by,
        suggestions=suggestions,
        prices=dict(each.split("=", 1) for each in prices or ()),
        header=header,
        waive=waive or (),
        revision=revision,
        options=Options(wordings=wordings),
    )
    action = "published" if done.published else "held"
    story = done.replaced and Story(done.replaced)
    if as_json:
        say_json(
            {
                **done.price_list.to_dict(),
                "action": action,
                "decision": asdict(done.decision),
                "diff": story and story.to_dict(),
            }
        )
    else:
        say_list(action, done.price_list)
        say_findings(done.price_list.findings)
        say(str(done.decision) if done.published else "Errors remain, so nothing was changed.")
        if story:
            say("", "It replaces the published version, which is kept in the archive.", "")
            say_story(story)
    raise typer.Exit(not done.published)


def _closed(list_id: str, action: str, as_json: bool) -> None:
    from ingest.cli.terminal import say, say_json

    if as_json:
        say_json({"list_id": list_id, "action": action})
    else:
        say(f"{action}: {list_id}", "Nothing was deleted; `cenik accept` can still publish it.")


def reject(
    list_id: p.ListId,
    reason: p.Reason,
    out: p.Out = p.OUT,
    by: p.By = None,
    revision: p.Revision = None,
    as_json: p.Json = False,
) -> None:
    """Close a held list without publishing it."""
    from ingest.api import deciding

    _closed(deciding.reject(list_id, out, reason=reason, by=by, revision=revision), "rejected", as_json)


def withdraw(list_id: p.ListId, reason: p.Reason, out: p.Out = p.OUT, by: p.By = None, as_json: p.Json = False) -> None:
    """Take a published list out of the tariffs."""
    from ingest.api import deciding

    _closed(deciding.withdraw(list_id, out, reason=reason, by=by), "withdrawn", as_json)


def verify(
    out: p.Out = p.OUT,
    rebuild: Annotated[bool, typer.Option("--rebuild", help="First make tariffs, indexes and reports again.")] = False,
    as_json: p.Json = False,
) -> None:
    """Check the store against its schemas, hashes and sources."""
    from ingest.api import deciding
    from ingest.cli.terminal import say, say_json
    from ingest.report.wording import count

    found = deciding.verify(out, rebuild=rebuild)
    if as_json:
        say_json({"ok": found.ok, **asdict(found)})
    else:
        say(*found.problems, f"{count(found.lists, 'list')} checked, {count(len(found.problems), 'problem')}.")
    raise typer.Exit(not found.ok)
