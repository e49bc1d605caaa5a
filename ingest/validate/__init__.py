"""Price lists through the book and the pandera schemas, and back with their findings."""

import importlib
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from cenik_schemas.rules.audit import Audit, Fault, Reference
from ingest.book import completing, law
from ingest.book.book import Book
from ingest.book.comparing import compare, pages_for
from ingest.book.diagnosing import all_gross, diagnose
from ingest.model import Finding, PriceList
from ingest.validate.floods import stem

# What follows from taking gross figures for net ones.
GROSS_SYMPTOMS = ("breaker_ladder", "implausible", "total_mismatch", "unverified")
GAP_SYMPTOMS = ("missing_price", "total_mismatch", "band_gap")  # of many prices that have no net figure


class Case(NamedTuple):
    """A list with all that the book has to say about it. While that stays the same, so does its verdict."""

    price_list: PriceList
    reference: Reference
    differences: list[Finding]


def prepare() -> None:
    """Load pandas and pandera, which takes longer than reading a document does."""
    importlib.import_module("cenik_schemas.frames")


def validate(lists: Sequence[PriceList], book: Book | None = None) -> list[PriceList]:
    """The lists, completed, with every fault added to the findings that reading them gave.

    A list for all areas becomes several. With no book, each is judged by itself.
    """
    return judge([case for each in lists for case in consult(each, book)], book)


def consult(price_list: PriceList, book: Book | None) -> list[Case]:
    lists = completing.for_each_area(price_list, book)
    return [
        _case(completing.with_statutory_cap(completing.complete(each, book) if book else each), book) for each in lists
    ]


def _case(price_list: PriceList, book: Book | None) -> Case:
    header = price_list.header
    pages = pages_for(header, book) if book else []
    comparison = compare(price_list, pages)
    reference = Reference(
        {each.key: each.figure.net for each in comparison.differences},
        frozenset(each.key for each in comparison.differences if each.figure.firm),
        frozenset(price.key for price in comparison.agreed),
        law.amount("tax", header.commodity or "", header.valid_from) if header.valid_from else None,
    )
    found = diagnose(price_list, comparison, pages, book) if book else [all_gross(price_list, comparison)]
    return Case(price_list, reference, list(filter(None, found)))


def judge(cases: Sequence[Case], book: Book | None) -> list[PriceList]:
    if not cases:
        return []
    from cenik_schemas import frames

    audits = [Audit(case.price_list.sheet, case.reference) for case in cases]
    return [_verdict(*each, book) for each in zip(cases, audits, frames.validate(audits), strict=True)]


def _verdict(case: Case, audit: Audit, faults: list[tuple[str, Fault]], book: Book | None) -> PriceList:
    price_list = case.price_list
    known = {(finding.code, key) for finding in price_list.findings for key in finding.keys}
    found = [_finding(code, fault) for code, fault in faults if (code, fault.key) not in known]
    if any("vat" in finding.suggestion for finding in case.differences):
        found = [finding for finding in found if finding.code not in GROSS_SYMPTOMS]
    if any(each.code == "missing_price" and len(each.fills) > 1 for each in price_list.findings):
        found = [each for each in found if each.code not in GAP_SYMPTOMS]  # reading has named the cause
    elif book:
        found = completing.suggest_missing(price_list, found, book)
    found = stem(_with_differences(found, case.differences)) + completing.completion_note(price_list)
    prices = tuple(price._replace(confirmed=audit.is_backed(price)) for price in price_list.prices)
    return replace(price_list, sheet=price_list.sheet._replace(prices=prices)).noting(found)


def _with_differences(found: list[Finding], differences: list[Finding]) -> list[Finding]:
    """A misprint that a check of the list itself has put right needs no second finding; one it has not, gives way."""
    suggested = {finding.price: finding.suggestion.get("net") for finding in found if finding.suggestion}
    news = [each for each in differences if not (each.fills and all(suggested.get(p.key) == p.net for p in each.fills))]
    overruled = {key for finding in news for key in finding.keys}
    return [replace(each, suggestion={}) if each.price in overruled else each for each in found] + news


def _finding(code: str, fault: Fault) -> Finding:
    suggestion = dict(fault.suggestion)
    return Finding(code, fault.message, fault.location, fault.key, suggestion, fault.spot, fault.about, checked=True)
