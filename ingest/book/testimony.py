"""What a published list says about regulated prices."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from cenik_schemas import domain
from cenik_schemas.records import Header, Key, Price
from ingest.book import law
from ingest.book.figures import book_key
from ingest.model import PriceList, digest

# Letting one of these stand casts no doubt on the figures that were read.
HARMLESS_WAIVERS = ("unknown_row", "unread_term", "reissued", "row_numbering", "missing_price")


class Testimony(NamedTuple):
    commodity: str
    distributor: str
    first: date
    dated: bool  # the list gives `first` as the date of its regulated prices, so other prices ended the day before
    prices: tuple[tuple[Key, Decimal], ...]  # by book key
    feeless: bool  # a gas list without the operator's fee, which its distribution prices may include


def first_day(header: Header) -> date | None:
    """The day for which a list gives its regulated prices."""
    return header.regulated_from or header.valid_from


def regulated(prices: Iterable[Price]) -> list[Price]:
    return [price for price in prices if domain.side(price.key.component) == "regulated"]


def whole_fees(prices: Iterable[Price]) -> Iterator[tuple[Key, Decimal, tuple[Price, ...]]]:
    """Each price's key, amount and itself, with the printed parts of the operator's fee added up."""
    parts: dict[str | None, list[Price]] = defaultdict(list)
    for price in prices:
        if price.key.component in domain.OPERATOR_PARTS:
            parts[price.key.rate].append(price)
        else:
            yield price.key, price.net, (price,)
    for rate, found in parts.items():
        if sorted(price.key.component for price in found) == sorted(domain.OPERATOR_PARTS):
            key = Key(rate, "market_operator", unit=domain.MONTH)
            yield key, sum((price.net for price in found), Decimal(0)), tuple(found)


def is_feeless(price_list: PriceList) -> bool:
    fees = (price for price in price_list.prices if price.key.component == "market_operator")
    return price_list.header.commodity == "gas" and not any(price.net for price in fees)


def poze_suspended(header: Header) -> bool:
    """Whether the law had set POZE to zero when the list began, so that it may print either figure."""
    days = filter(None, (header.regulated_from, header.valid_from))
    return any(law.amount("poze", "electricity", day) is not None for day in days)


def testimony(price_list: PriceList) -> Testimony | None:
    """Only figures that stand as printed count: none that was completed, corrected or waived."""
    header, first = price_list.header, first_day(price_list.header)
    doubts = [finding for finding in price_list.waivers if finding.code not in HARMLESS_WAIVERS]
    if not (header.commodity and header.distributor and first) or any(not each.keys for each in doubts):
        return None
    doubted = {book_key(key) for finding in doubts for key in finding.keys}
    printed = [price for price in regulated(price_list.prices) if price.origin == "printed"]
    printed = [price for price in printed if book_key(price.key) not in doubted]
    amounts: dict[Key, set[Decimal]] = defaultdict(set)
    silent = _silent_on(price_list)
    for key, net, _ in whole_fees(printed):
        if key.component not in silent:
            amounts[book_key(key)].add(net)
    prices = sorted(((key, min(nets)) for key, nets in amounts.items() if len(nets) == 1), key=lambda p: str(p[0]))
    if not prices:
        return None
    dated = header.regulated_from is not None
    return Testimony(header.commodity, header.distributor, first, dated, tuple(prices), is_feeless(price_list))


def regulated_digest(price_list: PriceList) -> str:
    """The same for all lists that give one testimony, whatever day each gives it from."""
    header = price_list.header
    prices = (f"{p.key} {p.key.unit} {p.net} {p.origin}" for p in regulated(price_list.prices))
    waivers = (f"{finding.code} {sorted(map(str, finding.keys))}" for finding in price_list.waivers)
    return digest([f"{header.commodity} {header.distributor} {poze_suspended(header)}", *prices, *waivers])[:16]


def _silent_on(price_list: PriceList) -> tuple[str, ...]:
    """The components whose printed figure says nothing of what the regulator decided."""
    if price_list.header.commodity == "gas":
        return ("market_operator",) if is_feeless(price_list) else ()
    if poze_suspended(price_list.header):
        return "poze", "poze_cap"
    return () if any(price.net for price in price_list.prices if price.key.component == "poze") else ("poze_cap",)
