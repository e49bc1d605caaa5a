"""The one calculation: charges times quantities, each line exact until it is rounded half up to the haléř.

It has two steps, so that a batch takes the first only once for all points that differ in nothing but consumption:
`plan_lines` does all that depends on prices and days, and `multiply` brings in the consumption.
"""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from enum import IntEnum
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from cenik_schemas.domain import AMPERE, DAY, M3, MONTH, MWH, PLACES, WATTS
from cenik_schemas.messages import Message
from ingest.billing.days import Day, Period, Ratio
from ingest.billing.schedule import Charge, Item
from ingest.errors import CenikError

CAPACITY_DAYS = 115  # a year's cubic metres over this is the reserved daily capacity
QUANTITY_PLACES = 6
M3_NEEDED = Message("above 63 MWh capacity is billed by volume: give the yearly cubic metres with --m3")
_MONTHLY = (MONTH, AMPERE, WATTS)

Whole = TypeVar("Whole", int, Any)  # an integer, or an array of them


class Measure(IntEnum):
    """What a line's quantity is in proportion to. `measure` gives their values in this order."""

    NOTHING = 0
    MWH = 1
    VT = 2
    NT = 3
    M3 = 4


_OF_TARIFF = {None: Measure.MWH, "VT": Measure.VT, "NT": Measure.NT}


class Timing(NamedTuple):
    """When the energy is supplied."""

    period: Period
    share: Callable[[Day, Day], Ratio]  # of the consumption, on some of the period's days
    market_price: Callable[[Day, Day], Fraction]  # CZK/MWh, weighted by the consumption of some days


class Planned(NamedTuple):
    """A line that lacks only the consumption."""

    item: Item
    first: Day
    last: Day
    measure: Measure
    per_measure: Ratio  # its quantity for each unit of the measure
    replaces: bool = False  # it is the ceiling of the line before it, and only the lower amount is billed


class Line(NamedTuple):
    item: Item
    first: Day
    last: Day
    quantity: Ratio
    cents: int


def plan_lines(charges: Iterable[Charge], timing: Timing) -> list[Planned]:
    """A line for each charge that holds on any of the period's days."""
    lines = []
    start, end = timing.period.first, timing.period.last
    for item, first, last in charges:
        if first > end or last < start:
            continue
        first, last = first if first > start else start, last if last < end else end
        if item.factor is not None:
            item = _at_market_price(item, timing.market_price(first, last) * Fraction(item.factor))
        lines.append(Planned(item, first, last, *_quantity(item, first, last, timing)))
        if item.ceiling:
            lines.append(Planned(item.ceiling, first, last, *_quantity(item.ceiling, first, last, timing), True))
    return lines


def _at_market_price(markup: Item, market_price: Fraction) -> Item:
    """The price is shown to five places; the amount comes from the exact one."""
    ratio = (market_price + Fraction(markup.price)).as_integer_ratio()
    return markup._replace(price=to_decimal(ratio, PLACES), ratio=ratio)


def _quantity(item: Item, first: Day, last: Day, timing: Timing) -> tuple[Measure, Ratio]:
    unit = item.key.unit
    if unit == MWH:
        return _OF_TARIFF[item.key.period], timing.share(first, last)
    if unit == DAY:
        return Measure.NOTHING, timing.period.days(first, last)
    months, whole = timing.period.months(first, last)
    if unit in _MONTHLY:
        return Measure.NOTHING, (months * item.times, whole)
    if unit == M3:
        return Measure.M3, (months, whole * 12 * CAPACITY_DAYS)
    raise CenikError(Message("{price} cannot be billed in {unit}", price=item.key, unit=unit))


def needs_m3(planned: Iterable[Planned]) -> bool:
    return any(line.item.key.unit == M3 for line in planned)


def measure(consumption: dict[str | None, Decimal], m3: Decimal | None, m3_needed: bool) -> tuple[Ratio, ...]:
    """The value of each `Measure`, from the MWh of each tariff and the yearly cubic metres."""
    if m3_needed and m3 is None:
        raise CenikError(M3_NEEDED)
    values = 1, sum(consumption.values()), consumption.get("VT", 0), consumption.get("NT", 0), m3 or 0
    return tuple([value.as_integer_ratio() for value in values])


def multiply(
    price: Sequence[Whole], per_measure: Sequence[Whole], value: Sequence[Whole]
) -> tuple[Whole, Whole, Whole]:
    """From three ratios, the numerator and the denominator of a line's quantity, and its amount in haléře."""
    part, whole = per_measure[0] * value[0], per_measure[1] * value[1]
    return part, whole, round_half_up(100 * price[0] * part, price[1] * whole)


def price_lines(planned: Iterable[Planned], measures: Sequence[Ratio]) -> list[Line]:
    lines: list[Line] = []
    for each in planned:
        part, whole, cents = multiply(each.item.ratio, each.per_measure, measures[each.measure])
        line = Line(each.item, each.first, each.last, (part, whole), cents)
        if not each.replaces:
            lines.append(line)
        elif cents < lines[-1].cents:
            lines[-1] = line
    return lines


def round_half_up(numerator: Whole, denominator: Whole) -> Whole:
    """A half goes away from zero, so that a credit mirrors its charge."""
    return (2 * numerator + denominator - (numerator < 0)) // (2 * denominator)


def to_decimal(ratio: Ratio, places: int) -> Decimal:
    return Decimal(f"{round_half_up(ratio[0] * 10**places, ratio[1])}e-{places}")


def vat_on(cents: int, vat_rate: Decimal) -> int:
    """VAT is added once, to the sum of the lines."""
    rate, whole = vat_rate.as_integer_ratio()
    return int(round_half_up(cents * rate, whole))


def to_crowns(cents: int) -> Decimal:
    return Decimal(f"{cents}e-2")
