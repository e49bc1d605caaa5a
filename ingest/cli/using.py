"""The commands that use stored lists."""

from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from ingest.cli import parameters as p
from ingest.errors import CenikError
from ingest.language import language
from ingest.pipeline.options import Options


def list_lists(
    out: p.Out = p.OUT,
    everything: Annotated[bool, typer.Option("--all", help="Also rejected, withdrawn and replaced versions.")] = False,
    as_json: p.Json = False,
) -> None:
    """Show what is published and what is held."""
    from ingest.cli.terminal import say, say_json, say_table
    from ingest.store.catalog import Catalog
    from ingest.store.files import Folder

    entries = Catalog.load(Folder(out)).entries(*(() if everything else ("published", "held")))
    if as_json:
        say_json({"lists": [entry.to_dict() for entry in entries]})
    elif entries:
        errors = [", ".join(f"{code} ({n})" for code, n in Counter(entry.errors).items()) for entry in entries]
        rows = [
            [e.status, e.list_id, str(e.version), str(e.prices), why] for e, why in zip(entries, errors, strict=True)
        ]
        say_table(["Status", "Id", "Version", "Prices", "Errors"], rows, 5)
    else:
        say(f"No list is published or held in {out}.")


def show(list_id: p.ListId, out: p.Out = p.OUT, revision: p.Revision = None, as_json: p.Json = False) -> None:
    """Show one list as a table, with its findings and decisions."""
    import shutil

    from ingest.api import common
    from ingest.cli.terminal import say, say_findings, say_json, say_list, say_table
    from ingest.report.matrix import matrix
    from ingest.report.wording import figure, item_name
    from ingest.store.ledger import find

    dossier = find(common.stored(out), list_id)
    if revision is not None and not 0 < revision <= len(dossier.versions):
        raise CenikError(f"{dossier.list_id} has versions 1 to {len(dossier.versions)}")
    version = dossier.versions[revision - 1] if revision else dossier.shown
    states = [each.state for each in dossier.versions]
    if as_json:
        history = {
            "decisions": list(map(asdict, version.decisions)),
            "sources": [origin.to_dict() for origin in version.origins],
        }
        say_json(
            {
                **version.current.to_dict(),
                "state": version.state,
                "version": dossier.number(version),
                "versions": states,
                "stamp": dossier.stamp,
                **history,
            }
        )
        return
    say_list(version.state, version.current)
    table = matrix(version.current)
    rows = [
        [
            item_name(item),
            item.unit,
            *("/".join(figure(price.net) for price in cell.prices) + "!" * bool(cell.errors) for cell in cells),
        ]
        for item, cells in table.rows
    ]
    head = ["Without VAT", "Unit", *(each.customer for each in table.customers)]
    widths = [max(map(len, column)) + 2 for column in zip(head, *rows, strict=True)]
    across = max((shutil.get_terminal_size((200, 0)).columns - sum(widths[:2])) // max(widths[2:], default=1), 1)
    for start in range(2, len(head), across):
        say("")
        say_table(head[:2] + head[start : start + across], [row[:2] + row[start : start + across] for row in rows], 2)
    say("")
    say_findings(version.current.findings)
    others = [
        f"Version {n} is {state}; see --revision {n}."
        for n, state in enumerate(states, 1)
        if n != dossier.number(version)
    ]
    say(*map(str, version.decisions), f"Source: {version.origins[0].name}, sha256 {version.origins[0].sha256}", *others)


def diff(
    old: Annotated[str, typer.Argument(help="An id, or a file that holds one list.")],
    new: Annotated[str, typer.Argument(help="Likewise.")],
    out: p.Out = p.OUT,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the report as a page.")] = None,
    markdown: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write it as Markdown.")] = None,
    wordings: p.Wordings = None,
    lang: p.Lang = None,
    as_json: p.Json = False,
) -> None:
    """Compare two lists. The exit status is 1 if they differ."""
    from ingest.api import using
    from ingest.cli.terminal import say_json, say_story
    from ingest.report.changes import Story
    from ingest.report.pages import diff_page

    story = Story(using.diff(old, new, out, options=Options(wordings=wordings)))
    written = Story(story.diff, language(lang))
    if html:
        html.write_bytes(diff_page(written))
    if markdown:
        markdown.write_text(written.to_markdown(), encoding="utf-8")
    if as_json:
        say_json(story.to_dict())
    else:
        say_story(story)
    raise typer.Exit(story.diff.differs)


def export(
    to: Annotated[Path, typer.Option(metavar="FILE", help="The file to write, ending in .csv or .xlsx.")],
    list_ids: Annotated[
        list[str] | None, typer.Argument(metavar="[ID]...", help="By default all published lists.")
    ] = None,
    out: p.Out = p.OUT,
    as_json: p.Json = False,
) -> None:
    """Write published tariffs as CSV or XLSX for Czech Excel."""
    from ingest.api import using
    from ingest.cli.terminal import say, say_json

    rows = using.export(to, list_ids or None, out)
    if as_json:
        say_json({"path": str(to), "rows": rows})
    else:
        say(f"{rows} prices written to {to}")
