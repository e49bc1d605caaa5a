"""A tariff as a price list prints it: lines of amounts, one amount for each rate or gas band."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from cenik_schemas.records import Header, Key

MWH = "CZK/MWh"
MONTH = "CZK/month"
DAY = "CZK/day"
AMPERE = "CZK/A/month"
M3 = "CZK/m3/year"

CROWN = Decimal(1)
CENT = Decimal("0.01")
_ZERO = Decimal("0.00")
SUPPLY = ("energy", "spot_markup", "supplier_fee")

Prices = dict[Key, tuple[Decimal, Decimal | None]]


class Customer(NamedTuple):
    """An electricity rate, or a gas band in MWh a year."""

    rate: str | None = None
    low: Decimal | None = None
    high: Decimal | None = None


class Breaker(NamedTuple):
    """A band of amperes. One without an upper limit is priced by the ampere."""

    phases: int
    low: int
    high: int | None


class Term(NamedTuple):
    """One of several price periods."""

    month_from: int | None = None
    month_to: int | None = None
    date_from: date | None = None
    date_to: date | None = None


ALWAYS = Term()
SMALLEST_BREAKERS = (Breaker(3, 0, 10), Breaker(1, 0, 25))  # they share a line


class Line(NamedTuple):
    """One labelled row or column. Amounts are net, in the contract's units, at their printed precision."""

    component: str
    unit: str
    amounts: Mapping[Customer, Decimal]
    period: str | None = None
    breaker: Breaker | None = None
    term: Term = ALWAYS
    parts: tuple["Line", ...] = ()  # what a total adds up


class Tariff(NamedTuple):
    """Everything that one list says."""

    header: Header
    customers: tuple[Customer, ...]
    lines: tuple[Line, ...]


class Offer(NamedTuple):
    """The supplier's prices in one period. Energy is the first customer's price; the others derive from it."""

    energy: int
    fee: Decimal
    fee_unit: str = MONTH
    spot: bool = False  # `energy` is then the markup on the market price
    term: Term = ALWAYS


def rounded(amount: Decimal, precision: Decimal = CENT) -> Decimal:
    """Round half up to as many places as `precision` has."""
    return amount.quantize(precision, ROUND_HALF_UP)


def gross_of(net: Decimal, vat: Decimal) -> Decimal:
    """The price with VAT, as precise as the net price."""
    return rounded(net * (1 + vat), net)


def uniform(component: str, unit: str, amount: Decimal | str | int, customers: tuple[Customer, ...]) -> Line:
    """A line with one amount for everybody."""
    return Line(component, unit, dict.fromkeys(customers, rounded(Decimal(amount))))


def total(parts: list[Line], period: str | None = None) -> Line:
    """The sum of lines of one unit, for the customers of the first."""
    amounts = {who: sum((part.amounts.get(who, _ZERO) for part in parts), _ZERO) for who in parts[0].amounts}
    return Line("total", parts[0].unit, amounts, period, parts=tuple(parts))


def in_whole_crowns(line: Line) -> Line:
    """Drop the hundredths from the supplier's prices and the breaker bands, where all of them are zero."""
    whole = {who: rounded(amount, CROWN) for who, amount in line.amounts.items()}
    roundable = line.component in (*SUPPLY, "breaker") and line.unit in (MWH, MONTH)
    return line._replace(amounts=whole) if roundable and whole == line.amounts else line


def expected_prices(tariff: Tariff, with_gross: bool) -> Prices:
    """The rows of the tariff table. Totals are not among them."""
    return {
        key: (net, gross_of(net, tariff.header.vat_rate) if with_gross else None)
        for line in tariff.lines
        if not line.parts
        for who, net in line.amounts.items()
        for key in _keys(line, who)
    }


def _keys(line: Line, who: Customer) -> Iterator[Key]:
    key = Key(who.rate, line.component, line.period, None, who.low, who.high, *line.term, line.unit)
    if line.breaker is None:
        yield key
        return
    for phases, low, high in SMALLEST_BREAKERS if line.breaker in SMALLEST_BREAKERS else (line.breaker,):
        yield key._replace(phases=phases, band_from=Decimal(low), band_to=Decimal(high) if high else None)
