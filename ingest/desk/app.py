"""The desk's pages, put together."""

from http import HTTPStatus
from pathlib import Path

from flask import Flask, request, url_for
from werkzeug.exceptions import HTTPException

from cenik_schemas.messages import Message
from ingest.desk import deciding, documents, offers, shelf, teaching, work
from ingest.desk.context import Desk, render
from ingest.desk.guard import Guard
from ingest.errors import CenikError, StaleError
from ingest.pipeline.options import Options

FORM_FIELDS = 5000  # a list has a few hundred prices
TROUBLES = {
    HTTPStatus.NOT_FOUND: Message("There is no such page."),
    HTTPStatus.REQUEST_ENTITY_TOO_LARGE: work.TOO_LARGE,
    HTTPStatus.INTERNAL_SERVER_ERROR: Message("The desk has failed. The window that started it has the cause."),
}


def create_app(out: Path, options: Options, guard: Guard) -> Flask:
    app = Flask(__name__)
    app.config |= {"MAX_CONTENT_LENGTH": work.REQUEST_BYTES, "MAX_FORM_PARTS": FORM_FIELDS}
    app.extensions["desk"] = Desk(out, options)
    app.before_request(guard.admit)
    app.after_request(guard.seal)
    for module in (work, shelf, deciding, teaching, offers, documents):
        app.register_blueprint(module.pages)
    app.register_error_handler(HTTPException, _refuse)
    app.register_error_handler(CenikError, _explain)
    return app


def _refuse(error: HTTPException) -> tuple[str, int]:
    status = HTTPStatus(error.code or HTTPStatus.BAD_REQUEST)
    usual = TROUBLES.get(status, Message("The desk does not understand this request."))
    message = error.description if isinstance(error.description, Message) else usual
    template = "shut.html" if status == HTTPStatus.FORBIDDEN else "trouble.html"
    return render(template, message=message, stale=False), status


def _explain(error: CenikError) -> tuple[str, int]:
    stale = isinstance(error, StaleError)
    status = HTTPStatus.CONFLICT if stale else HTTPStatus.UNPROCESSABLE_ENTITY
    return render("trouble.html", message=error.message, stale=stale, again=_subject_page()), status


def _subject_page() -> str:
    """Of the list or the file that the request is about."""
    asked = request.view_args or {}
    if "list_id" in asked:
        return url_for("shelf.show", list_id=asked["list_id"], number=asked.get("number"))
    return request.path if "sha256" in asked else url_for("work.index")
