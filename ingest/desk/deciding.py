"""The page on which a list is corrected or typed in, and the decisions made there."""

from http import HTTPStatus

from flask import Blueprint, redirect, request, url_for
from werkzeug import Response

from cenik_schemas.domain import SUPPLIER_COMPONENTS
from cenik_schemas.messages import Message
from ingest.api.deciding import reject, withdraw
from ingest.desk import documents, subjects
from ingest.desk.context import desk, render, signature, signed, spoken
from ingest.desk.draft import DATES, field_of, read_draft
from ingest.desk.shelf import story_of
from ingest.desk.subjects import Subject
from ingest.desk.teaching import meanings_for
from ingest.desk.trial import Trial, try_draft
from ingest.errors import CenikError, StaleError
from ingest.pipeline.options import HEADER_FIELDS
from ingest.pipeline.review import stale
from ingest.report.advice import suggested
from ingest.report.changes import bill_note, bill_row
from ingest.report.history import headline
from ingest.report.matrix import matrix

pages = Blueprint("deciding", __name__)
Answer = Response | tuple[str, int]
SHOWN_AND_POSTED = ["GET", "POST"]
EDITABLE = ("held", "published", "withdrawn", "rejected")
AREAS = {"electricity": ("CEZ", "EGD", "PRE"), "gas": ("GASNET", "PPD", "EGD")}  # offered; any other can be typed


@pages.route("/lists/<list_id>/<int:number>/edit", methods=SHOWN_AND_POSTED)
def edit(list_id: str, number: int) -> Answer:
    return _answer(subjects.stored(list_id, number), *EDITABLE)


@pages.route("/lists/<list_id>/<int:number>/type", methods=SHOWN_AND_POSTED)
def retype(list_id: str, number: int) -> Answer:
    return _answer(subjects.stored(list_id, number, typed=True), "held", "rejected")


@pages.route("/refused/<sha256>", methods=SHOWN_AND_POSTED)
def refused(sha256: str) -> Answer:
    return _answer(subjects.refused(sha256), "refused")


@pages.post("/lists/<list_id>/withdraw")
def take_back(list_id: str) -> Response:
    withdraw(list_id, desk().out, seen=request.form["seen"], **signature())
    return _done("withdrawn", list_id)


def _answer(subject: Subject, *states: str) -> Answer:
    """A post with no action is a trial of the form, as the page makes after every edit."""
    if request.method == "POST" and request.form["seen"] != subject.stamp:
        raise stale(subject.origin.name)
    if subject.state not in states:
        return redirect(subject.home, HTTPStatus.SEE_OTHER)
    trial = try_draft(subject, read_draft(request.form, subject.start.header, spoken()))
    try:
        match request.form.get("action"):
            case "accept":
                return _accept(trial)
            case "reject":
                return _reject(subject)
    except StaleError:
        raise
    except CenikError as error:
        return _page(trial, error.message), HTTPStatus.UNPROCESSABLE_ENTITY
    return _page(trial), HTTPStatus.OK


def _accept(trial: Trial) -> Response:
    who = signature()
    done = trial.subject.decide(**trial.wishes, **who) if trial.ready else None
    if done is None or not done.published:
        raise CenikError(Message("Nothing was published."))
    return _done("published", done.price_list.list_id)


def _reject(subject: Subject) -> Response:
    reject(subject.name, desk().out, revision=subject.number, seen=subject.stamp, **signature())
    return _done("rejected", subject.name)


def _done(what: str, list_id: str) -> Response:
    return signed(redirect(url_for("work.index", done=what, list=list_id), HTTPStatus.SEE_OTHER))


def _page(trial: Trial, objection: str | None = None) -> str:
    subject, now = trial.subject, trial.price_list
    replaced = trial.outcome.replaced if trial.outcome else None
    # A price that a person has removed keeps its cell, to be put back.
    read = [price.key for price in subject.start.prices if trial.draft.prices]
    return render(
        "bench.html",
        trial=trial,
        subject=subject,
        form=request.form,
        problems=trial.draft.problems,
        objection=objection,
        price_list=now,
        table=matrix(now, read, SUPPLIER_COMPONENTS if subject.typed else ()),
        story=story_of(replaced.old, replaced.new) if replaced else None,
        document=documents.links(subject.origin, subject.start) if subject.origin.kind else None,
        meanings_for=meanings_for,
        bills=[bill_row(bill, spoken()) for bill in trial.bills],
        bill_note=bill_note([now], spoken()),
        decided=subject.refusal and subject.refusal.decision and headline(subject.refusal.decision, spoken()),
        suggested=suggested,
        field_of=field_of,
        fields=HEADER_FIELDS,
        areas=AREAS,
        dates=DATES,
    )
