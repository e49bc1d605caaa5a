"""The one calculation: charges times quantities, each line exact until it is rounded half up to the haléř."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from cenik_schemas.domain import AMPERE, DAY, M3, MONTH, MWH, PLACES, WATTS
from cenik_schemas.messages import Message
from ingest.billing.days import Day, Period, Ratio
from ingest.billing.schedule import Charge, Item
from ingest.errors import CenikError

CAPACITY_DAYS = 115  # a year's cubic metres over this is the reserved daily capacity
QUANTITY_PLACES = 6
M3_NEEDED = Message("above 63 MWh capacity is billed by volume: give the yearly cubic metres with --m3")
_MONTHLY = (MONTH, AMPERE, WATTS)


class Supply(NamedTuple):
    """What was supplied, and when."""

    period: Period
    mwh: dict[str | None, Ratio]  # by tariff, and under None in all
    m3: Decimal | None  # a year
    share: Callable[[Day, Day], Ratio]  # of the consumption, on some of the period's days
    market_price: Callable[[Day, Day], Fraction]  # CZK/MWh, weighted by the consumption of some days


class Line(NamedTuple):
    item: Item
    first: Day
    last: Day
    quantity: Ratio
    cents: int


def by_tariff(consumption: dict[str | None, Decimal]) -> dict[str | None, Ratio]:
    ratios = {tariff: mwh.as_integer_ratio() for tariff, mwh in consumption.items()}
    ratios[None] = sum(consumption.values(), Decimal(0)).as_integer_ratio()
    return ratios


def price_lines(charges: Iterable[Charge], supply: Supply) -> list[Line]:
    """A line for each charge that holds on any of the period's days. Of a price and its ceiling, the lower amount."""
    lines = []
    start, end = supply.period.first, supply.period.last
    for item, first, last in charges:
        if first <= end and start <= last:
            first, last = first if first > start else start, last if last < end else end
            line = _price_line(item, first, last, supply)
            capped = _price_line(item.ceiling, first, last, supply) if item.ceiling else line
            lines.append(capped if capped.cents < line.cents else line)
    return lines


def _price_line(item: Item, first: Day, last: Day, supply: Supply) -> Line:
    if item.factor is not None:
        item = _at_market_price(item, supply.market_price(first, last) * Fraction(item.factor))
    quantity = _quantity(item, first, last, supply)
    cents = round_half_up(100 * item.ratio[0] * quantity[0], item.ratio[1] * quantity[1])
    return Line(item, first, last, quantity, cents)


def _at_market_price(markup: Item, market_price: Fraction) -> Item:
    """The price is shown to five places; the amount comes from the exact one."""
    ratio = (market_price + Fraction(markup.price)).as_integer_ratio()
    return markup._replace(price=to_decimal(ratio, PLACES), ratio=ratio)


def _quantity(item: Item, first: Day, last: Day, supply: Supply) -> Ratio:
    unit = item.key.unit
    if unit == MWH:
        (mwh, divisor), (part, whole) = supply.mwh[item.key.period], supply.share(first, last)
        return mwh * part, divisor * whole
    if unit == DAY:
        return supply.period.days(first, last)
    months, whole = supply.period.months(first, last)
    if unit in _MONTHLY:
        return months * item.times, whole
    if unit != M3:
        raise CenikError(Message("{price} cannot be billed in {unit}", price=item.key, unit=unit))
    if supply.m3 is None:
        raise CenikError(M3_NEEDED)
    m3, divisor = supply.m3.as_integer_ratio()
    return m3 * months, divisor * whole * 12 * CAPACITY_DAYS


def round_half_up(numerator: int, denominator: int) -> int:
    """A half goes away from zero, so that a credit mirrors its charge."""
    if numerator < 0:
        return -round_half_up(-numerator, denominator)
    return (2 * numerator + denominator) // (2 * denominator)


def to_decimal(ratio: Ratio, places: int) -> Decimal:
    return Decimal(f"{round_half_up(ratio[0] * 10**places, ratio[1])}e-{places}")


def vat_on(cents: int, vat_rate: Decimal) -> int:
    """VAT is added once, to the sum of the lines."""
    rate, whole = vat_rate.as_integer_ratio()
    return round_half_up(cents * rate, whole)


def to_crowns(cents: int) -> Decimal:
    return Decimal(f"{cents}e-2")
