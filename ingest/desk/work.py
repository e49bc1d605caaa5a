"""The first page: what waits for a person, and a place to drop files."""

import heapq
import tempfile
from contextlib import suppress
from datetime import datetime
from http import HTTPStatus
from pathlib import Path, PureWindowsPath
from typing import Any

from flask import Blueprint, abort, redirect, request, url_for
from werkzeug import Response
from werkzeug.datastructures import FileStorage

from cenik_schemas.messages import Message, plural
from ingest import limits
from ingest.api.reading import ingest
from ingest.desk.context import LANGUAGE_COOKIE, desk, remember, render
from ingest.errors import CenikError
from ingest.pipeline.speaking import headline_of
from ingest.report.wording import printable
from ingest.store import refusals
from ingest.store.catalog import Entry
from ingest.watch.journal import Journal

pages = Blueprint("work", __name__)
REQUEST_BYTES = limits.FILE_BYTES + 1_000_000  # the largest file, and the form around it
TOO_LARGE = Message("At most {megabytes} MB can be sent at once.", megabytes=limits.FILE_BYTES // 1_000_000)
NAME_BYTES = 200
LISTED = 100  # of the held lists, and of the refused files
LATEST = 6
LONG_WAIT_DAYS = 7
NOTICES = {
    "published": Message("The list is published."),
    "rejected": Message("It is rejected, and waits no longer."),
    "withdrawn": Message("The list is withdrawn. Nothing is billed from it now."),
}


@pages.get("/")
def index() -> str:
    entries = desk().catalog.entries()
    held = sorted((each for each in entries if each.status == "held"), key=lambda each: each.received or "")
    refused = sorted(refusals.waiting(desk().folder), key=lambda each: each.since)
    published = [each for each in entries if each.status == "published"]
    latest = heapq.nlargest(LATEST, published, key=lambda each: (each.received or "", each.valid_from or ""))
    return render(
        "work.html",
        held=held,
        refused=refused,
        listed=None if "all" in request.args else LISTED,
        published=len(published),
        latest=[(each, _headline(each)) for each in latest],
        run=_last_run(),
        age=age,
        notice=NOTICES.get(request.args.get("done", "")),
        decided=next(iter(desk().catalog.by_id.get(request.args.get("list", ""), ())), None),
        most_bytes=limits.FILE_BYTES,
        too_large=TOO_LARGE,
    )


def age(since: str | None) -> tuple[str, bool]:
    """How long something has waited, and whether that is long."""
    if not since:
        return "", False
    days = (datetime.now().date() - datetime.fromisoformat(since).astimezone().date()).days
    words = plural("for {count} day", "for {count} days", days) if days > 0 else Message("since today")
    return words, days >= LONG_WAIT_DAYS


def _headline(entry: Entry) -> str:
    if not entry.compared_with:
        return Message("The first edition in the store.")
    return headline_of(desk().folder, entry.list_id)


def _last_run() -> dict[str, Any] | None:
    with suppress(CenikError):  # the next run writes a damaged summary again
        return Journal(desk().folder.runs).latest()
    return None


@pages.post("/files")
def upload() -> str:
    files = [each for each in request.files.getlist("files") if each.filename]
    if not files:
        abort(HTTPStatus.BAD_REQUEST, Message("Choose a file first."))
    with tempfile.TemporaryDirectory() as scratch:
        paths = [_save(each, Path(scratch, str(number))) for number, each in enumerate(files)]
        result = ingest(paths, desk().out, options=desk().options)
    named = zip((path.name for path in paths), result.files, strict=True)
    return render(
        "uploaded.html", files=named, is_kept=lambda sha256: sha256 and desk().folder.refusal(sha256).exists()
    )


def _save(file: FileStorage, folder: Path) -> Path:
    """The store keeps a file's name, so it keeps its accents; of a path, only the last part counts."""
    name = printable(PureWindowsPath(file.filename or "").name).translate(dict.fromkeys(map(ord, '<>:"|?*'), "_"))
    name = name.encode()[-NAME_BYTES:].decode(errors="ignore").strip(". ")
    folder.mkdir()
    file.save(path := folder / (name or "_"))
    return path


@pages.get("/language/<any(cs, en):code>")
def choose_language(code: str) -> Response:
    came_from = request.referrer or ""
    back = came_from if came_from.startswith(request.host_url) and "/files" not in came_from else url_for("work.index")
    return remember(redirect(back, HTTPStatus.SEE_OTHER), LANGUAGE_COOKIE, code)
