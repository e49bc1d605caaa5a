"""A list's document: as pictures or as text, and as a download. It is never served as a page."""

import re
from http import HTTPStatus
from pathlib import Path, PurePosixPath

from flask import Blueprint, Response, abort, request, send_file, url_for

from cenik_schemas.messages import Message
from ingest.desk.context import desk, render
from ingest.errors import RefusedError
from ingest.model import PriceList
from ingest.report.wording import printable
from ingest.store.dossier import Origin

pages = Blueprint("documents", __name__, url_prefix="/documents/<name>")
_NAME = re.compile(r"[0-9a-f]{64}\.[a-z0-9]{1,8}")
_TURN = re.compile(r"([0-9]{1,4})-(0|90|180|270)")
KEPT_BY_BROWSER = {"Cache-Control": "private, max-age=86400"}  # a name is the hash of its content


def links(origin: Origin, price_list: PriceList) -> dict[str, str]:
    """The pages are shown as they were turned for reading, so that the list's spots lie on them."""
    name = f"{origin.sha256}.{origin.kind}"
    spots = [each.spot for each in price_list.findings] + [each.spot for each in price_list.prices]
    turns = sorted({f"{spot.page}-{spot.turn}" for spot in spots if spot})
    return {
        "name": origin.name,
        "view": url_for("documents.view", name=name, turn=turns),
        "download": url_for("documents.download", name=name, called=origin.name),
    }


def _source(name: str) -> Path:
    path = desk().folder.sources / name
    if not _NAME.fullmatch(name) or not path.is_file():
        abort(HTTPStatus.NOT_FOUND, Message("The store has no such document."))
    return path


@pages.get("/view")
def view(name: str) -> str:
    turns = {int(found[1]): int(found[2]) for found in map(_TURN.fullmatch, request.args.getlist("turn")) if found}
    try:
        outline = desk().previews.draw("outline", _source(name), turns)
    except RefusedError as error:
        return render("document.html", outline=None, why=error.message)
    return render("document.html", outline=outline, name=name)


@pages.get("/<int(min=1):number>-<any('0', '90', '180', '270'):turn>.png")
def picture(name: str, number: int, turn: str) -> Response:
    png = desk().previews.draw("picture", _source(name), number, int(turn))
    return Response(png, mimetype="image/png", headers=KEPT_BY_BROWSER)


@pages.get("/download")
def download(name: str) -> Response:
    called = printable(PurePosixPath(request.args.get("called", "")).name) or name
    return send_file(_source(name).absolute(), "application/octet-stream", as_attachment=True, download_name=called)
