"""Saying what a row or a sentence means, and taking that back."""

from http import HTTPStatus
from typing import Any

from flask import Blueprint, abort, redirect, request, url_for
from werkzeug import Response

from cenik_schemas.domain import GAS_COMPONENTS, SUPPLIER_COMPONENTS, UNITS
from cenik_schemas.messages import Message
from ingest.api.deciding import teach
from ingest.desk.context import desk, render, signature, signed, spoken
from ingest.extract.tokens.vocabulary import MEANINGS, TARGETS, read_toml
from ingest.model import Finding
from ingest.pipeline.review import stale
from ingest.pipeline.teaching import TABLES
from ingest.report.history import meaning_of

pages = Blueprint("teaching", __name__)
IGNORE = "ignore"


def meanings_for(finding: Finding, commodity: str | None) -> dict[str, str]:
    """What a finding's text can be said to mean, the likeliest first, each with its name."""
    if finding.code not in TABLES or not finding.quote:
        return {}
    known = GAS_COMPONENTS if commodity == "gas" else tuple(UNITS)
    components = dict.fromkeys(("surcharge", *SUPPLIER_COMPONENTS, *known))
    tariffs = ("",) if commodity == "gas" else ("", " VT", " NT")
    meanings = IGNORE, *(component + tariff for component in components for tariff in tariffs)
    return {meaning: meaning_of(meaning, spoken()) for meaning in meanings if meaning in TARGETS}


@pages.post("/lists/<list_id>/<int:number>/teach")
def learn(list_id: str, number: int) -> Response:
    dossier, version = desk().version(list_id, number)
    seen, name = request.form["seen"], request.form["finding"]
    if seen != dossier.stamp:
        raise stale(version.origins[0].name)
    finding = next((each for each in version.current.errors if each.id == name and each.code in TABLES), None)
    meaning = request.form.get(f"meaning|{name}")
    if not (finding and finding.quote and meaning):
        abort(HTTPStatus.BAD_REQUEST, Message("Choose what the text means first."))
    how: dict[str, Any] = {"sentence": TABLES[finding.code] == "sentences", "seen": (list_id, seen), **signature()}
    result = teach(finding.quote, meaning, desk().out, options=desk().options, **how)
    origin = version.origins[0]
    again = [each for file in result.files if file.sha256 == origin.sha256 for each in file.lists]
    now_under = again[origin.position].list_id if again[origin.position :] else list_id
    return signed(redirect(_next_page(now_under), HTTPStatus.SEE_OTHER))


def _next_page(list_id: str) -> str:
    dossier, _ = desk().version(list_id)
    if held := dossier.latest("held"):
        return url_for("deciding.edit", list_id=list_id, number=dossier.number(held), taught=1)
    return url_for("shelf.show", list_id=list_id, taught=1)


@pages.get("/wordings")
def wordings() -> str:
    path = desk().folder.wordings
    tables = read_toml(path) if path.exists() else {}
    rows = [
        (table, text, meaning_of(meaning, spoken()))
        for table in MEANINGS
        for text, meaning in tables.get(table, {}).items()
    ]
    return render("wordings.html", rows=rows)


@pages.post("/wordings")
def forget() -> Response:
    teach(request.form["text"], None, desk().out, sentence=request.form["table"] == "sentences", options=desk().options)
    return redirect(url_for("teaching.wordings"), HTTPStatus.SEE_OTHER)
