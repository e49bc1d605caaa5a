"""Regulated figures that a scan does not show clearly, taken from the book where their neighbours agree with it."""

import re
from dataclasses import replace
from decimal import Decimal

from cenik_schemas.domain import vat_agrees
from cenik_schemas.messages import Message
from cenik_schemas.records import Key, Price
from ingest.book.book import Book
from ingest.book.comparing import Comparison, compare, pages_for
from ingest.book.figures import exact
from ingest.model import Finding, PriceList
from ingest.read.ocr.cells import Sighting

NEIGHBOURS = 3  # prices of the same row or column that must agree with the book
GARBLED_SHARE = 0.2  # of the regulated prices; a scan with more is too poor to be trusted
_FIGURE = re.compile(r"\d{1,3}(?: \d{3})+(?:[,.]\d+)?|\d+(?:[,.]\d+)?")


def mend_from_book(price_list: PriceList, sightings: list[Sighting], book: Book) -> PriceList:
    """`sightings` are the figures that have been read in every way."""
    if not sightings:
        return price_list
    comparison = compare(price_list, pages_for(price_list.header, book))
    vat = price_list.header.vat_rate
    mended = {
        price: price._replace(net=net, gross=_gross_of(price, net, vat), origin="book")
        for price, net in _candidates(comparison, vat)
        if _is_garbled(price, net, vat, sightings)
    }
    clear = [price for each in comparison.differences for price in each.prices if price not in mended]
    agreed = [price for price in comparison.agreed if price not in mended]
    mended = {old: new for old, new in mended.items() if _is_borne_out(old.key, agreed, clear)}
    if not mended or len(mended) > GARBLED_SHARE * len(agreed):
        return price_list
    sheet = price_list.sheet._replace(prices=tuple(mended.get(price, price) for price in price_list.prices))
    return replace(price_list, sheet=sheet).noting(map(_note, mended.values()))


def _candidates(comparison: Comparison, vat: Decimal) -> list[tuple[Price, Decimal]]:
    """Prices with the book's figure for each, where that is firm or their own other figure agrees with it."""
    found = [(price, price.net) for price in comparison.agreed if _gross_of(price, price.net, vat) != price.gross]
    for each in comparison.differences:
        price, net = each.prices[0], exact(each.figure.net)
        if len(each.prices) == 1 and (each.figure.firm or _gross_of(price, net, vat) is not None):
            found.append((price, net))
    return found


def _gross_of(price: Price, net: Decimal, vat: Decimal) -> Decimal | None:
    """The printed gross price, if it is that of `net`."""
    return price.gross if price.gross is not None and vat_agrees(net + price.folded, price.gross, vat) else None


def _is_garbled(price: Price, net: Decimal, vat: Decimal, sightings: list[Sighting]) -> bool:
    """Each of its figures that contradicts the book is unclear. Two that agree with each other are as printed."""
    if _gross_of(price, price.net, vat) is not None:
        return False
    wrong = [price.net + price.folded] if price.net != net else []
    if price.gross is not None and _gross_of(price, net, vat) is None:
        wrong.append(price.gross)
    there = [each for each in sightings if each.lies_at(price.spot)]
    return all(_is_unclear(amount, there) for amount in wrong)


def _is_unclear(amount: Decimal, sightings: list[Sighting]) -> bool:
    """The amount may have been converted from another unit, so only its digits are looked for."""
    verdicts = [
        each.passage.is_clear(figure)
        for each in sightings
        for figure in _FIGURE.findall(each.text)
        if _digits(figure) == _digits(format(amount, "f"))
    ]
    return bool(verdicts) and not any(verdicts)


def _digits(figure: str) -> str:
    return re.sub(r"\D", "", figure).strip("0")


def _is_borne_out(key: Key, agreed: list[Price], differing: list[Price]) -> bool:
    def is_neighbour(other: Price) -> bool:
        return other.key.customer == key.customer or other.key.item == key.item

    return sum(map(is_neighbour, agreed)) >= NEIGHBOURS and not any(map(is_neighbour, differing))


def _note(price: Price) -> Finding:
    message = Message(
        "{price}: the scan is unclear here, so {net} is taken from the book, which its neighbours agree with",
        price=price.key,
        net=price.net,
    )
    return Finding("completed", message, price.location, price.key, spot=price.spot)
