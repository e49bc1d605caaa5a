"""What is being decided on: a stored list or a refused file, and the public function that decides it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus

from flask import abort, url_for

from cenik_schemas.messages import Message
from cenik_schemas.records import Header, Sheet
from ingest.api import deciding
from ingest.desk.context import desk
from ingest.model import PriceList
from ingest.pipeline.review import Acceptance
from ingest.store import refusals
from ingest.store.dossier import Origin
from ingest.store.files import is_id


@dataclass(frozen=True)
class Subject:
    name: str  # a list's id, or a refused file's hash
    number: int | None  # of the list's version
    state: str
    stamp: str
    start: PriceList
    origin: Origin
    decide: Callable[..., Acceptance]
    typed: bool = False  # its prices are typed in, not corrected
    refusal: refusals.Refusal | None = None

    @property
    def rejectable(self) -> bool:
        return self.refusal.decision is None if self.refusal else self.state == "held"

    @property
    def home(self) -> str:
        """Its page, whatever has become of it."""
        if self.refusal:
            return url_for("deciding.refused", sha256=self.name)
        return url_for("shelf.show", list_id=self.name, number=self.number)


def stored(list_id: str, number: int, typed: bool = False) -> Subject:
    dossier, version = desk().version(list_id, number)
    start = version.current
    if typed:
        decide = partial(deciding.enter, revision=number)
        start = PriceList(Sheet(start.header, ()), stored_id=list_id)
    elif version.state == "published":
        decide = partial(deciding.correct)
    else:
        decide = partial(deciding.accept, revision=number)
    decide = partial(decide, list_id, desk().out, options=desk().options)
    return Subject(list_id, number, version.state, dossier.stamp, start, version.origins[0], decide, typed)


def refused(sha256: str) -> Subject:
    refusal = refusals.load(desk().folder, sha256) if is_id(sha256) else None
    if refusal is None:
        abort(HTTPStatus.NOT_FOUND, Message("No such file waits. It may have been read in the meantime."))
    origin = Origin(sha256, refusal.kind or "", refusal.name)
    decide = partial(deciding.enter, sha256, desk().out, options=desk().options)
    blank = PriceList(Sheet(Header(), ()))
    return Subject(sha256, None, "refused", refusal.stamp, blank, origin, decide, True, refusal)
