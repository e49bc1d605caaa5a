"""The records of the book, and which prices of a list they answer to."""

from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from cenik_schemas import domain
from cenik_schemas.records import Key

ONE_DAY = timedelta(days=1)
FIRM = ("regulator", "two")  # the backings that hold a differing list, and complete one
BACKINGS = (*FIRM, "one")


class Figure(NamedTuple):
    """A regulated price on some days of one year. A nationwide one has no distributor, rate or band."""

    commodity: str
    distributor: str | None
    first: date
    last: date
    key: Key
    net: Decimal
    backing: str = "regulator"
    origin: str = "book"  # or "law"
    sources: tuple[str, ...] = ()  # who prints it, by supplier id; "" is somebody unknown

    @property
    def firm(self) -> bool:
        return self.backing in FIRM

    def within(self, first: date, last: date) -> "Figure | None":
        """The part of it that falls on some days."""
        if first <= self.first and self.last <= last:
            return self
        first, last = max(first, self.first), min(last, self.last)
        return self._replace(first=first, last=last) if first <= last else None


def is_nationwide(key: Key) -> bool:
    return key.component in domain.NATIONAL_COMPONENTS


def book_key(key: Key) -> Key:
    """The key under which the book keeps a list's price: one for all rates if it is nationwide."""
    if is_nationwide(key):
        return Key(None, key.component, unit=key.unit)
    if key.rate is None and key.band_to is None and key.band_from == domain.LARGE_GAS:
        return key._replace(band_to=domain.GAS_LIMITS[-1])  # "nad 63 MWh", as lists for households print it
    return key


def slot(key: Key) -> Key:
    """What a book key is a price for. The operator's fee and its successor share a slot, so one day has only one."""
    return key._replace(component="market_operator") if key.component == "non_network_infrastructure" else key


def agree(one: Decimal, other: Decimal) -> bool:
    """Whether two figures are the same at the precision of the coarser."""
    if one == other:
        return True
    coarse, fine = sorted((one, other), key=domain.step, reverse=True)
    return domain.round_like(fine, coarse) == coarse


def exact(amount: Decimal | int) -> Decimal:
    """A figure that was not rounded for print: 107 crowns are 107.00, and no other price rounds to them."""
    return Decimal(domain.money(Decimal(amount)))


def year_of(year: int) -> tuple[date, date]:
    return date(year, 1, 1), date(year, 12, 31)


def in_order(figures: Iterable[Figure]) -> list[Figure]:
    """By area, rate or band, and then as a bill lists its items."""
    components = {name: at for at, name in enumerate(domain.UNITS)}

    def place(figure: Figure) -> tuple[object, ...]:
        key = figure.key
        customer = key.rate or "", 0 if key.rate else key.band_from or 0
        item = components[key.component], key.period == "NT", -(key.phases or 0), key.band_from or 0
        return figure.commodity, figure.first.year, figure.distributor or "", customer, item, figure.first

    return sorted(figures, key=place)
