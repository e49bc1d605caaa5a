"""Stored lists: finding them, looking at one with its history, and comparing two."""

from functools import lru_cache

from flask import Blueprint, redirect, request, url_for
from werkzeug import Response

from ingest.billing.diff import Diff
from ingest.desk import documents
from ingest.desk.context import desk, render, spoken
from ingest.model import PriceList
from ingest.report.changes import Story
from ingest.report.history import history
from ingest.report.matrix import matrix
from ingest.report.waivers import loss
from ingest.store.catalog import Catalog, Entry
from ingest.text import fold

pages = Blueprint("shelf", __name__)
PAGE_LENGTH = 50
EDITIONS = 12  # of a list's others, those nearest in time are linked
STATES = ("published", "held", "withdrawn", "rejected")
FILTERS = ("commodity", "segment", "distributor")


def story_of(old: PriceList | None, new: PriceList) -> Story:
    return Story(Diff(old, new), spoken())


@lru_cache(maxsize=1)
def _searchable(catalog: Catalog) -> list[tuple[str, Entry]]:
    """The newest first, each with the text that it is found by."""
    newest = sorted(catalog.entries(*STATES), key=lambda entry: entry.valid_from or "", reverse=True)
    names = (" ".join(filter(None, (each.supplier, each.product, each.source_name))) for each in newest)
    return [(f"{each.list_id} {fold(text)}", each) for each, text in zip(newest, names, strict=True)]


@pages.get("/lists")
def search() -> str:
    asked, everything = request.args, _searchable(desk().catalog)
    words, state = fold(asked.get("q", "")).split(), asked.get("status", "published")
    found = [entry for text, entry in everything if state in ("", entry.status) and all(word in text for word in words)]
    for name in FILTERS:
        if wanted := asked.get(name):
            found = [entry for entry in found if getattr(entry, name) in (wanted, "both")]
    last = max((len(found) - 1) // PAGE_LENGTH + 1, 1)
    page = min(max(asked.get("page", 1, type=int), 1), last)
    kept = {name: asked[name] for name in ("q", "status", *FILTERS) if name in asked}
    return render(
        "search.html",
        entries=found[(page - 1) * PAGE_LENGTH : page * PAGE_LENGTH],
        total=len(found),
        state=state,
        states=STATES,
        areas=sorted({entry.distributor for _, entry in everything if entry.distributor}),
        page=page,
        last=last,
        page_url=lambda number: url_for("shelf.search", **{**kept, "page": number}),
    )


@pages.get("/lists/<list_id>")
@pages.get("/lists/<list_id>/<int:number>")
def show(list_id: str, number: int | None = None) -> str | Response:
    """The address of a list stays good whatever is decided about it."""
    dossier, version = desk().version(list_id, number)
    version = ("held" in request.args and dossier.latest("held")) or version
    number, current = dossier.number(version), version.current
    if version.state == "held":
        return redirect(url_for("deciding.edit", list_id=list_id, number=number))
    entry = desk().catalog.published(list_id)
    before = desk().version(entry.compared_with)[1].current if entry and entry.compared_with else None
    return render(
        "list.html",
        dossier=dossier,
        version=version,
        number=number,
        price_list=current,
        document=documents.links(version.origins[0], current),
        table=matrix(current),
        versions=[(each, history(each, spoken())) for each in dossier.versions],
        loss=loss,
        story=story_of(before, current),
        editions=_editions(list_id),
    )


def _editions(list_id: str) -> list[Entry]:
    """The list's own entry is among them, if it is published."""
    catalog = desk().catalog
    families = {entry.family for entry in catalog.by_id.get(list_id, ())}
    editions = [each for entries in catalog.by_id.values() for each in entries if each.family in families]
    editions = sorted((each for each in editions if each.status == "published"), key=lambda each: each.list_id)
    first = max(sum(each.list_id < list_id for each in editions) - EDITIONS // 2, 0)
    return editions[first : first + EDITIONS]


@pages.get("/changes")
def changes() -> str:
    asked = request.args
    old, new = (desk().version(asked[side], asked.get(f"{side}_number", type=int)) for side in ("old", "new"))
    return render("changes.html", story=story_of(old[1].current, new[1].current), sides=(old, new))
