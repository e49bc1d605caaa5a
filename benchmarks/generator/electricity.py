"""Electricity tariffs: an invented offer on top of regulated prices."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from benchmarks.generator.regulated import area_prices, nationwide_prices
from benchmarks.generator.tariff import (
    AMPERE,
    MONTH,
    MWH,
    Breaker,
    Customer,
    Line,
    Offer,
    Tariff,
    rounded,
    total,
    uniform,
)
from cenik_schemas.records import Header, Key

_LIMITS = (10, 16, 20, 25, 32, 40, 50, 63, 80, 100, 125, 160)
_BREAKERS = (
    *(Breaker(3, low, high) for low, high in zip((0, *_LIMITS), _LIMITS, strict=False)),
    Breaker(3, 63, None),
    Breaker(3, 160, None),
    Breaker(1, 25, None),
)
_SINGLE_TARIFF = ("C01d", "C02d", "C03d", "C62d", "D01d", "D02d")
# Kč/MWh above the offer's price, by the first digit of the rate. Rates with the same digit cost the same.
_SURCHARGES = {"0": 0, "2": 85, "3": 120, "4": 145, "5": 145, "6": 190}
_LOW_TARIFF_DISCOUNT = 310

RATES = {
    "household": ("D01d", "D02d", "D25d", "D26d", "D27d", "D35d", "D45d", "D56d", "D57d", "D61d"),
    "business": ("C01d", "C02d", "C03d", "C25d", "C26d", "C27d", "C35d", "C45d", "C46d", "C56d", "C62d"),
}
# For the years that the book lacks.
_OLD_CHARGES = {"system_services": "113.53", "market_operator": "4.20", "poze": "15.07", "poze_cap": "495"}
_UNITS = {"system_services": MWH, "poze": AMPERE, "poze_cap": MWH, "tax": MWH}
_FEE_IN_PARTS = {"imbalance_settlement": "1.62", "poze_administration": "0.75", "regulator_fee": "1.54"}  # of 2021


def electricity_tariff(header: Header, rates: Sequence[str], offers: Sequence[Offer], totals: bool) -> Tariff:
    """The tariff of some rates. Totals need a single offer at a fixed price."""
    customers = tuple(map(Customer, rates))
    lines = [line for offer in offers for line in _supply(offer, customers)]
    lines += _distribution(area_prices(header), customers)
    lines += _national(header, customers)
    if totals:
        lines += [_total(lines, period) for period in ("VT", "NT")]
    return Tariff(header, customers, tuple(line for line in lines if line.amounts))


def _supply(offer: Offer, customers: tuple[Customer, ...]) -> list[Line]:
    if offer.spot:
        lines = [uniform("spot_markup", MWH, offer.energy, customers)]
    else:
        high = {who: rounded(Decimal(offer.energy + _SURCHARGES[str(who.rate)[1]])) for who in customers}
        low = {who: high[who] - _LOW_TARIFF_DISCOUNT for who in _with_low_tariff(customers)}
        lines = [Line("energy", MWH, high, "VT"), Line("energy", MWH, low, "NT")]
    lines.append(uniform("supplier_fee", offer.fee_unit, offer.fee, customers))
    return [line._replace(term=offer.term) for line in lines]


def _with_low_tariff(customers: tuple[Customer, ...]) -> tuple[Customer, ...]:
    return tuple(who for who in customers if who.rate not in _SINGLE_TARIFF)


def _distribution(prices: dict[Key, Decimal], customers: tuple[Customer, ...]) -> Iterator[Line]:
    def amounts(key: Key) -> dict[Customer, Decimal]:
        keys = {who: key._replace(rate=who.rate) for who in customers}
        return {who: prices[key] for who, key in keys.items() if key in prices}

    for period in ("VT", "NT"):
        yield Line("distribution", MWH, amounts(Key(None, "distribution", period, unit=MWH)), period)
    for breaker in _BREAKERS:
        unit, high = (MONTH, Decimal(breaker.high)) if breaker.high else (AMPERE, None)
        key = Key(None, "breaker", None, breaker.phases, Decimal(breaker.low), high, unit=unit)
        yield Line("breaker", unit, amounts(key), breaker=breaker)


def _national(header: Header, customers: tuple[Customer, ...]) -> list[Line]:
    known = {"poze_cap": Decimal(495)} | nationwide_prices(header)
    charges: dict[str, Decimal | str] = {**(known if "system_services" in known else _OLD_CHARGES), "tax": "28.30"}
    if charges.get("market_operator") == sum(map(Decimal, _FEE_IN_PARTS.values())):
        del charges["market_operator"]
        charges |= _FEE_IN_PARTS
    in_order = sorted(charges, key=lambda name: (name != "system_services", name in _UNITS, name))
    return [uniform(name, _UNITS.get(name, MONTH), charges[name], customers) for name in in_order]


def _total(lines: list[Line], period: str) -> Line:
    parts = [line for line in lines if line.period == period or line.component in ("system_services", "tax")]
    return total(parts, period)
