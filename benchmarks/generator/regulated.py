"""The regulated prices of a generated list: the real ones, or those of an invented distributor."""

from datetime import date
from decimal import Decimal

from cenik_schemas.records import Header, Key
from ingest.book.book import Book

INVENTED = "Horská Distribuce, a.s."
# The areas for which the book has every rate or band, on every day of a year.
REAL_AREAS = {
    ("electricity", 2026): ("CEZ", "EGD", "PRE"),
    ("gas", 2022): ("GASNET", "PPD", "EGD"),
    ("gas", 2026): ("GASNET",),
}
_MODEL_DAY = date(2026, 1, 1)
_MODEL_AREAS = {"electricity": "CEZ", "gas": "GASNET"}  # whose prices the invented one takes over, as local networks do


def _day(header: Header) -> date:
    return header.regulated_from or header.valid_from or _MODEL_DAY


def area_prices(header: Header) -> dict[Key, Decimal]:
    commodity, invented = header.commodity or "", header.distributor == INVENTED
    area, day = (_MODEL_AREAS[commodity], _MODEL_DAY) if invented else (header.distributor, _day(header))
    figures = Book.shipped().page(commodity, area, day).values()
    return {each.key: each.net for each in figures if each.distributor}


def nationwide_prices(header: Header) -> dict[str, Decimal]:
    """By component. A year that the book lacks has none."""
    figures = Book.shipped().page(header.commodity or "", None, _day(header)).values()
    return {each.key.component: each.net for each in figures}
