"""Decisions about stored lists and refused files."""

import os
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from cenik_schemas.messages import Message
from cenik_schemas.records import Header, Sheet
from ingest.api.common import DEFAULTS, OUT, AnyPath, stored, wordings_of
from ingest.errors import CenikError
from ingest.model import PriceList
from ingest.pipeline import review, teaching
from ingest.pipeline.amending import Amendments
from ingest.pipeline.decisions import decide
from ingest.pipeline.documents import Source
from ingest.pipeline.options import HEADER_FIELDS, Options
from ingest.pipeline.publishing import publishing
from ingest.pipeline.results import Result
from ingest.store import refusals
from ingest.store.catalog import Catalog
from ingest.store.dossier import Decision, Origin, State, Version
from ingest.store.files import Folder
from ingest.store.ledger import Ledger, find

ACCEPTABLE: tuple[State, ...] = ("held", "published", "withdrawn", "rejected")


def accept(
    list_id: str,
    out: AnyPath = OUT,
    *,
    reason: str,
    by: str | None = None,
    suggestions: bool | Collection[str] = False,
    prices: Mapping[str, object] | None = None,
    header: Mapping[str, Any] | None = None,
    waive: Iterable[str] = (),
    revision: int | None = None,
    table: int | None = None,
    seen: str | None = None,
    dry_run: bool = False,
    options: Options = DEFAULTS,
) -> review.Acceptance:
    """Correct a held list, validate it again, and publish it if no error remains.

    `prices` maps a price's name to its amount, as in `{"C55d breaker 3x100": "3615"}`. `header` sets fields.
    `suggestions` takes all, or those of the findings with some ids. `seen` is the `stamp` that the list had when it
    was looked at; if it has changed since, StaleError is raised. `dry_run` stores nothing and waits for no writer.
    """
    wishes = Amendments(header or {}, table, suggestions, prices or {}, tuple(waive))
    changes_something = header or prices or suggestions or wishes.waive
    states = tuple(state for state in ACCEPTABLE if changes_something or dry_run or state != "published")
    return _decide(
        stored(out),
        lambda ledger: review.target(ledger, list_id, revision, seen, *states),
        wishes,
        decide("accept", reason, by),
        dry_run,
        options,
    )


def correct(
    list_id: str,
    out: AnyPath = OUT,
    *,
    reason: str,
    by: str | None = None,
    suggestions: bool | Collection[str] = False,
    prices: Mapping[str, object] | None = None,
    header: Mapping[str, Any] | None = None,
    waive: Iterable[str] = (),
    seen: str | None = None,
    dry_run: bool = False,
    options: Options = DEFAULTS,
) -> review.Acceptance:
    """Like `accept`, for a published list. The old version goes to the archive, and new names keep the id."""
    wishes = Amendments(header or {}, None, suggestions, prices or {}, tuple(waive))
    return _decide(
        stored(out),
        lambda ledger: review.target(ledger, list_id, None, seen, "published"),
        wishes,
        decide("correct", reason, by),
        dry_run,
        options,
    )


def enter(
    name: str,
    out: AnyPath = OUT,
    *,
    reason: str,
    prices: Mapping[str, object],
    header: Mapping[str, Any] | None = None,
    commodity: str | None = None,
    rates: Collection[str] = (),
    by: str | None = None,
    suggestions: bool | Collection[str] = False,
    waive: Iterable[str] = (),
    revision: int | None = None,
    seen: str | None = None,
    dry_run: bool = False,
    options: Options = DEFAULTS,
) -> review.Acceptance:
    """Publish a refused file or a held list from typed prices. The book gives the regulated ones.

    `name` is a refused file's name or hash, or a held list's id. "all" in a price's name stands for `rates`, or else
    for the rates or bands that the book has for the area and segment.
    """
    folder = stored(out)
    refusal = refusals.find(folder, name)
    commodity = commodity or (None if refusal else find(folder, name).shown.current.header.commodity)
    commodity = commodity or ("electricity" if rates else "unknown")
    letters = {rate[:1] for rate in rates}
    segment = {frozenset("D"): "household", frozenset("C"): "business"}.get(frozenset(letters))
    fields = ({"segment": segment} if segment else {}) | {k: v for k, v in (header or {}).items() if v is not None}
    wishes = Amendments(fields, None, suggestions, prices, tuple(waive), commodity, tuple(rates))

    def choose(ledger: Ledger) -> review.Target:
        if refusal:
            return _blank(refusals.load(folder, refusal.sha256), refusal.name, seen)
        return review.target(ledger, name, revision, seen, "held", "rejected")

    def settle_refusal(decision: Decision) -> None:
        if refusal:
            refusals.save(folder, replace(refusal, decision=decision))

    return _decide(folder, choose, wishes, decide("enter", reason, by), dry_run, options, settle_refusal)


def _blank(refusal: refusals.Refusal | None, name: str, seen: str | None) -> review.Target:
    """A refused file may hold several lists, so one that was typed in can be typed from again."""
    if refusal is None or seen not in (None, refusal.stamp):
        raise review.stale(name)
    if refusal.kind is None:
        raise CenikError(
            Message("{name} could not be opened, so there is no document to keep with its prices", name=name)
        )
    blank = PriceList(Sheet(Header(segment="both"), ()), source_sha256=refusal.sha256)
    return review.Target(None, Version("held", blank, [Origin(refusal.sha256, refusal.kind, refusal.name)]))


def _decide(
    folder: Folder,
    choose: Callable[[Ledger], review.Target],
    wishes: Amendments,
    decision: Decision,
    dry_run: bool,
    options: Options,
    afterwards: Callable[[Decision], None] | None = None,
) -> review.Acceptance:
    if unknown := set(wishes.header) - set(HEADER_FIELDS):
        raise CenikError(f"{', '.join(sorted(unknown))} cannot be set; these can: {', '.join(HEADER_FIELDS)}")
    wordings, fields = wordings_of(folder, options), Options(**wishes.header).header
    if "distributor" in fields:
        fields["distributor"] = wordings.area_code(fields["distributor"])
    wishes = replace(wishes, header=fields)

    def weigh(ledger: Ledger) -> tuple[review.Target, review.Acceptance]:
        chosen, book = choose(ledger), ledger.book if options.book else None
        return chosen, review.weigh(ledger, chosen, wishes, decision, book, wordings.rates)

    if dry_run:
        return weigh(Ledger(folder, Catalog.load(folder)))[1]
    with publishing(folder, options) as publisher:
        chosen, done = weigh(publisher.ledger)
        if done.published:
            review.publish(publisher.ledger, chosen, done)
            if afterwards:
                afterwards(
                    replace(decision, changes=[{"what": "list", "printed": None, "decided": done.price_list.list_id}])
                )
        return done


def teach(
    text: str,
    meaning: str | None,
    out: AnyPath = OUT,
    *,
    sentence: bool = False,
    reason: str = "added to the wordings",
    by: str | None = None,
    seen: tuple[str, str] | None = None,
    options: Options = DEFAULTS,
) -> Result:
    """Have the store remember what a row's label or a sentence means, and read again the held lists that quote it.

    `meaning` is a component, or "ignore"; None forgets the text. Those lists are published if nothing else holds them.
    Each records the decision. `seen` is the id and `stamp` of the list that the person was looking at.
    """
    change = {"what": "wording", "printed": text, "decided": meaning or "forgotten"}
    folder, decision = stored(out), replace(decide("teach", reason, by), changes=[change])
    with publishing(folder, options) as publisher:
        ledger = publisher.ledger
        if seen and ledger.dossier(seen[0]).stamp != seen[1]:
            raise review.stale(seen[0])
        teaching.remember(folder, "sentences" if sentence else "labels", text, meaning)
        waiting = teaching.quoting(ledger, text)
        documents = {origin.sha256: origin for origin in waiting}.values()
        sources = [Source(os.fspath(folder.source(o.sha256, o.kind)), o.given, name=o.name) for o in documents]
        result = Result(list(publisher.ingest(sources)))
        teaching.record(ledger, result.lists, waiting, decision)
        return result


def reject(
    list_id: str,
    out: AnyPath = OUT,
    *,
    reason: str,
    by: str | None = None,
    revision: int | None = None,
    seen: str | None = None,
) -> str:
    """Close a held list without publishing it, or a refused file by its name or hash. Returns its full id or hash."""
    folder, decision = stored(out), decide("reject", reason, by)
    with publishing(folder, DEFAULTS) as publisher:
        if refusal := refusals.find(folder, list_id):
            if refusal.decision:
                raise review.stale(refusal.name)
            refusals.save(folder, replace(refusal, decision=decision))
            return refusal.sha256
        return review.close(publisher.ledger, list_id, revision, decision, seen)


def withdraw(list_id: str, out: AnyPath = OUT, *, reason: str, by: str | None = None, seen: str | None = None) -> str:
    """Take a published list out of the tariffs and into the archive. Returns its full id."""
    with publishing(stored(out), DEFAULTS) as publisher:
        return review.close(publisher.ledger, list_id, None, decide("withdraw", reason, by), seen)
