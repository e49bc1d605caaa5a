"""Self-contained HTML pages."""

import base64
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from ingest.language import Language
from ingest.language.templating import install
from ingest.report import advice, waivers, wording
from ingest.report.changes import Story
from ingest.report.history import history
from ingest.report.matrix import matrix
from ingest.store.catalog import Catalog, Entry
from ingest.store.dossier import Dossier, Version
from ingest.store.refusals import Refusal

LISTED = 300  # rows in each table of the index page


@cache
def _environment(lang: Language) -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).with_name("templates"))
    environment = jinja2.Environment(
        loader=loader,
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        auto_reload=False,
        optimized=False,
    )
    environment.globals |= {"wording": wording}
    return install(environment, lang)


def render(template: str, lang: Language, **values: Any) -> bytes:
    return _environment(lang).get_template(template).render(values).encode(errors="replace")


def diff_page(story: Story, version: Version | None = None) -> bytes:
    """`version` is the stored version of the new list, whose document and decisions the page shows."""
    bills = story.diff.bills
    largest = max((amount for bill in bills for amount in (bill.old, bill.new) if amount), default=1)
    bars = [[f"{max(amount or 0, 0) * 100 / largest:.1f}" for amount in (bill.old, bill.new)] for bill in bills]
    return render(
        "diff.html",
        story.lang,
        story=story,
        bills=zip(story.bill_rows, bars, strict=True),
        warnings=[finding for finding in story.diff.new.findings if finding.severity == "warning"],
        source=version.origins[0] if version else None,
        history=history(version, story.lang) if version else [],
        table=matrix(story.diff.new),
    )


def held_page(
    dossier: Dossier, version: Version, pictures: dict[int, bytes], story: Story | None, lang: Language
) -> bytes:
    """`pictures` are PNGs by the number of their error; `story` compares the list with the one that it
    would replace.
    """
    held = version.current
    several = sum(each.state == "held" for each in dossier.versions) > 1
    target = dossier.list_id + (f" --revision {dossier.number(version)}" if several else "")
    waivable = [each for each in held.errors if each.code != "reissued" and not waivers.obstacle(each, held)]
    return render(
        "held.html",
        lang,
        held=held,
        source=version.origins[0],
        commands=advice.commands(held, target),
        suggestions=[advice.suggested(finding, lang) for finding in held.findings],
        losses=[waivers.loss(finding) if finding in waivable else None for finding in held.findings],
        table=matrix(held),
        pictures={number: base64.b64encode(png).decode() for number, png in pictures.items()},
        story=story,
    )


def closed_page(dossier: Dossier, version: Version, lang: Language) -> bytes:
    """Takes the place of a page whose list has been decided on since, so that links to it lead on."""
    later = version.moved_to or (dossier.list_id if dossier.latest("published") else None)
    return render("closed.html", lang, version=version, history=history(version, lang), later=later)


def newest(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: entry.valid_from or "", reverse=True)[:LISTED]


def index_page(catalog: Catalog, refused: list[Refusal], changes: list[tuple[Entry, str]], lang: Language) -> bytes:
    """`changes` are the latest editions that have a predecessor, each with its headline."""
    groups = {
        "held": catalog.entries("held"),
        "published": catalog.entries("published"),
        "closed": catalog.entries("rejected", "withdrawn"),
    }
    return render(
        "index.html",
        lang,
        totals={name: len(entries) for name, entries in groups.items()} | {"refused": len(refused)},
        refused=sorted(refused, key=lambda each: each.since, reverse=True)[:LISTED],
        changes=changes,
        tally=Counter,
        **{name: newest(entries) for name, entries in groups.items()},
    )
