"""The rates or bands that a text names, and where."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from cenik_schemas.domain import LARGE_GAS, UNMETERED_RATES
from ingest.extract.streams.text import Span, Text
from ingest.extract.tokens.customers import Customer, Found, find_customers
from ingest.extract.tokens.wordings import Wordings

WORDS_BETWEEN = 4  # between two heads of one header, as in "D45d Tepelné čerpadlo D56d"
FEWEST_BANDS = 3

Header = tuple[Found, ...]


def find_heads(text: Text, span: Span, wordings: Wordings) -> list[Found]:
    """A band may be wrapped, as in "do 7 / 560 kWh". Lines are joined where that gives more bands in a row."""
    start, end = span
    printed = text.printed[start:end]
    ways = (find_customers(each, wordings) for each in (printed, printed.replace("\n", " ")))
    found = max(ways, key=lambda heads: len(band_chain(heads)))
    return [each._replace(start=each.start + start, end=each.end + start) for each in found]


def find_headers(text: Text, heads: Sequence[Found]) -> list[Header]:
    """The stretches in which heads follow each other, with at most a product's name between them."""
    headers = [[head] for head in heads[:1]]
    for before, head in pairwise(heads):
        repeated = any(head.customers == each.customers for each in headers[-1])
        if repeated or not _is_name(text.folded[before.end : head.start]):
            headers.append([])
        headers[-1].append(head)
    return [tuple(header) for header in headers if len(header) > 1]


def _is_name(between: str) -> bool:
    """ "Akumulace 8" is one. A sentence that describes a rate, and a row of prices, are not."""
    return len(between.split()) <= WORDS_BETWEEN and not re.search(r"\w{4}\.|\d,\d|\d{3}| - ", between)


def rate_orders(heads: Sequence[Found], headers: Sequence[Header]) -> list[tuple[Customer, ...]]:
    """The orders in which the metered rates may stand: that of their codes, and that of each full header."""
    rates = {each for head in heads for each in head.customers if each.rate not in UNMETERED_RATES}
    named = (tuple(each for head in header for each in head.customers if each in rates) for header in headers)
    first_named = tuple(dict.fromkeys(each for head in heads for each in head.customers if each in rates))
    full = [order for order in named if len(order) == len(rates)] or [first_named]
    return list(dict.fromkeys([tuple(sorted(rates, key=str)), *full]))


def band_chain(heads: Sequence[Found]) -> tuple[Customer, ...]:
    """The narrowest bands that follow each other from zero. "do 63 MWh" in a title is wider, and so is left out."""
    bands = {each for head in heads for each in head.customers}
    chain: list[Customer] = []
    limit: Decimal | None = Decimal(0)
    while following := [each for each in bands if each.band_from == limit]:
        chain.append(min(following, key=lambda each: each.band_to or Decimal("Infinity")))
        limit = None if chain[-1].band_from == LARGE_GAS else chain[-1].band_to
    return tuple(chain)
