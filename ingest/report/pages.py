"""Self-contained HTML pages."""

import base64
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from ingest.report import wording
from ingest.report.changes import COLUMNS, Story
from ingest.report.matrix import matrix
from ingest.store.catalog import Catalog, Entry
from ingest.store.dossier import Dossier, Version

LISTED = 300  # rows in each table of the index page


@cache
def _environment() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).with_name("templates"))
    environment = jinja2.Environment(
        loader=loader,
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        auto_reload=False,
        optimized=False,
    )
    environment.filters["figure"] = wording.figure
    return environment


def _render(template: str, **values: Any) -> bytes:
    return _environment().get_template(template).render(values).encode(errors="replace")


def diff_page(story: Story, version: Version | None = None) -> bytes:
    """`version` is the stored version of the new list, whose warnings and decisions the page shows."""
    bills = story.diff.bills
    largest = max((amount for bill in bills for amount in (bill.old, bill.new) if amount), default=1)
    bars = [[f"{max(amount or 0, 0) * 100 / largest:.1f}" for amount in (bill.old, bill.new)] for bill in bills]
    notes = [f"Warning: {finding.message}" for finding in story.diff.new.findings if finding.severity == "warning"]
    notes += [str(decision) for decision in (version.decisions if version else ())]
    return _render(
        "diff.html", story=story, bills=zip(story.bill_rows, bars, strict=True), columns=COLUMNS, notes=notes
    )


def held_page(dossier: Dossier, version: Version, pictures: dict[int, bytes], story: Story | None) -> bytes:
    """`pictures` are PNGs by the number of their error; `story` compares the list with the one that it
    would replace.
    """
    held = version.current
    codes = {finding.code for finding in held.errors}
    options = ["--suggestions"] * any(finding.suggestion for finding in held.errors)
    options += [
        f"--{name.replace('_', '-')} …" for name in ("distributor", "valid_from") if not getattr(held.header, name)
    ]
    unanswered = next((each.price for each in held.errors if each.price and not each.suggestion), None)
    options += [f'--set "{unanswered}=…"'] * bool(unanswered)
    options += [f"--waive {code}" for code in sorted(codes - {"reissued"}) if not options]
    several = sum(each.state == "held" for each in dossier.versions) > 1
    return _render(
        "held.html",
        title=wording.title(held),
        subtitle=wording.subtitle(held),
        held=held,
        source=version.origins[0],
        target=dossier.list_id + (f" --revision {dossier.number(version)}" if several else ""),
        options=" ".join(options),
        table=matrix(held),
        pictures={number: base64.b64encode(png).decode() for number, png in pictures.items()},
        story=story,
        columns=COLUMNS,
    )


def newest(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: entry.valid_from or "", reverse=True)[:LISTED]


def index_page(catalog: Catalog, changes: list[tuple[Entry, str]]) -> bytes:
    """`changes` are the latest editions that have a predecessor, each with its headline."""
    held, published, closed = (
        catalog.entries("held"),
        catalog.entries("published"),
        catalog.entries("rejected", "withdrawn"),
    )
    reasons = [", ".join(f"{code} ({n})" for code, n in Counter(entry.errors).items()) for entry in newest(held)]
    groups = [
        (
            "Held",
            len(held),
            [
                (e, wording.page_name(e.list_id, e.status, e.version), why)
                for e, why in zip(newest(held), reasons, strict=True)
            ],
        ),
        ("Published", len(published), [(e, f"{e.list_id}.html", f"{e.prices} prices") for e in newest(published)]),
        ("Rejected or withdrawn", len(closed), [(entry, None, entry.status) for entry in newest(closed)]),
    ]
    return _render("index.html", groups=groups, changes=changes, held=len(held), published=len(published))
