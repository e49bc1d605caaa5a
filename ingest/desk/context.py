"""What every page has at hand: the store, and the reader's language."""

from functools import cache, lru_cache
from http import HTTPStatus
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import jinja2
from flask import abort, current_app, request, url_for
from werkzeug import Response

from cenik_schemas.messages import Message
from ingest.desk.previews import Previews
from ingest.errors import CenikError
from ingest.language import LANGUAGES, Domain, Language, language
from ingest.language.templating import install
from ingest.pipeline.options import Options
from ingest.report import wording
from ingest.store.catalog import Catalog
from ingest.store.dossier import Dossier, Version, read_dossier
from ingest.store.files import Folder, is_id

DOMAIN = Domain("desk", Path(__file__).with_name("locales"))
LANGUAGE_COOKIE, NAME_COOKIE = "cenik-language", "cenik-name"
COOKIE_SECONDS = 365 * 24 * 3600
NAME_LENGTH = 200
UNDERSTOOD_AS = {"sk": "cs"}


class Desk:
    """Reading takes no lock, and every file is replaced whole, so the nightly run can write meanwhile."""

    def __init__(self, out: Path, options: Options) -> None:
        self.out, self.options, self.folder = out, options, Folder(out)
        self.previews = Previews(options.memory_mb)
        self._catalog_of = lru_cache(maxsize=1)(lambda _state: Catalog.load(self.folder))

    @property
    def catalog(self) -> Catalog:
        """Loaded again only when its file has been replaced."""
        if not self.folder.catalog.exists():
            return Catalog([])
        status = self.folder.catalog.stat()
        return self._catalog_of((status.st_ino, status.st_mtime_ns, status.st_size))

    def version(self, list_id: str, number: int | None = None) -> tuple[Dossier, Version]:
        """With no number, the version that the bare id stands for."""
        known = is_id(list_id) and self.folder.dossier(list_id).exists()
        dossier = read_dossier(self.folder.dossier(list_id)) if known else Dossier(list_id)
        if not dossier.versions or number not in (None, *range(1, len(dossier.versions) + 1)):
            abort(HTTPStatus.NOT_FOUND, Message("The store has no such list."))
        return dossier, dossier.versions[number - 1] if number else dossier.shown


def desk() -> Desk:
    found: Desk = current_app.extensions["desk"]
    return found


def spoken() -> Language:
    """The language that the reader chose, or else the browser's."""
    asked = (tag.lower().partition("-")[0] for tag, quality in request.accept_languages if quality)
    wishes = request.cookies.get(LANGUAGE_COOKIE), *(UNDERSTOOD_AS.get(code, code) for code in asked)
    return language(next((code for code in wishes if code in LANGUAGES), None), DOMAIN)


@cache
def _environment(speech: Language) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([Path(each).with_name("templates") for each in (__file__, wording.__file__)]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals |= {"url_for": url_for, "request": request, "signer": signer, "wording": wording}
    return install(environment, speech)


def render(template: str, **values: Any) -> str:
    """A lone surrogate in a file's name must not break a page."""
    return _environment(spoken()).get_template(template).render(values).encode(errors="replace").decode()


def signer() -> str:
    """The name that this browser last decided under."""
    return request.form.get("by", unquote(request.cookies.get(NAME_COOKIE, "")))


def signature() -> dict[str, str]:
    """Who decides, and why. The account that runs the desk is nobody's name."""
    given = {name: request.form.get(name, "").strip() for name in ("by", "reason")}
    if not all(given.values()):
        raise CenikError(Message("A decision needs your name and a reason."))
    return given


def signed(response: Response) -> Response:
    return remember(response, NAME_COOKIE, signature()["by"][:NAME_LENGTH])


def remember(response: Response, cookie: str, value: str) -> Response:
    response.set_cookie(cookie, quote(value), COOKIE_SECONDS, httponly=True, samesite="Strict")
    return response
