"""Readings keyed by their gas band and their price period."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

from cenik_schemas.domain import SUPPLIER_COMPONENTS
from cenik_schemas.records import ALWAYS, Term
from ingest.extract.lists.statements import lies_within
from ingest.extract.meaning.readings import Reading
from ingest.extract.tokens.customers import Customer
from ingest.extract.tokens.dates import Stage

BY_PERIOD = (*SUPPLIER_COMPONENTS, "total", "supply")
YEAR = 12  # months of a period whose length is not printed


def refine_bands(readings: Sequence[Reading], customers: Sequence[Customer]) -> list[Reading]:
    """Repeat a price that is printed for several gas bands together in each of them."""
    bands = [each for each in customers if each.rate is None]
    finest = [band for band in bands if not any(each != band and lies_within(each, band) for each in bands)]
    parts = {band: _parts_of(band, finest) for band in bands if band not in finest}
    refined = []
    for reading in readings:
        key = reading.key
        inner = parts.get(Customer(key.rate, key.band_from, key.band_to), []) if parts else []
        keys = [key._replace(band_from=part.band_from, band_to=part.band_to) for part in inner]
        refined += [replace(reading, key=each) for each in keys] or [reading]
    return refined


def _parts_of(band: Customer, finest: list[Customer]) -> list[Customer]:
    """The bands that fill a wider one; none if they leave a gap."""
    parts = sorted((each for each in finest if lies_within(each, band)), key=lambda each: each.band_from or 0)
    if not parts or any(one.band_to != other.band_from for one, other in pairwise(parts)):
        return []
    return parts if parts[0].band_from == band.band_from and band.band_to in (None, parts[-1].band_to) else []


def settle_periods(readings: Sequence[Reading]) -> tuple[list[Reading], list[Term]]:
    """The supplier's prices and the totals keyed by their period, if the list has several; and those periods."""
    supply = [each for each in readings if each.term and each.key.component in SUPPLIER_COMPONENTS]
    terms = _resolve(list(dict.fromkeys(each.term for each in supply if each.term)))
    periods = sorted(set(terms.values()), key=lambda term: term.order)
    # A discount for the first months keeps its period, even where nothing else has one.
    is_single = len(periods) == 1 and (periods[0].month_from or 1) == 1
    keyed = ("surcharge",) if is_single else BY_PERIOD
    settled = [
        replace(each, key=each.key.during(terms[each.term]))
        if each.term in terms and each.key.component in keyed
        else each
        for each in readings
    ]
    return settled, [] if is_single else periods


def _resolve(printed: list[Term | Stage]) -> dict[Term | Stage, Term]:
    """Count "the second 12 months" from the periods before it, and end an open period where the next begins."""
    terms: dict[Term | Stage, Term] = {}
    lengths = {each.nth: each.months for each in printed if isinstance(each, Stage)}
    end = 0
    for each in printed:
        terms[each] = _counted(each, lengths, end) if isinstance(each, Stage) else each
        end = terms[each].month_to or end
    return {each: _closed(term, list(terms.values())) for each, term in terms.items()}


def _counted(stage: Stage, lengths: dict[int, int | None], end: int) -> Term:
    """`end` is the last month of the period that is printed before it."""
    usual = stage.months or YEAR
    before = sum(lengths.get(nth) or usual for nth in range(1, stage.nth)) if stage.nth else end
    return Term(before + 1, before + stage.months if stage.months else None)


def _closed(term: Term, terms: list[Term]) -> Term:
    following = min((each for each in terms if each.order > term.order), key=lambda each: each.order, default=ALWAYS)
    if term.date_to or term.month_to:
        return term
    if term.date_from and following.date_from:
        return term._replace(date_to=following.date_from - timedelta(days=1))
    if term.month_from and following.month_from:
        return term._replace(month_to=following.month_from - 1)
    return term
