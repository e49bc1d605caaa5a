"""Electricity tariffs: an invented offer on top of the regulator's distribution prices for 2026."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from cenik_schemas.records import Header
from samples.tariff import (
    AMPERE,
    CROWN,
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

DISTRIBUTORS = ("CEZ", "EGD", "PRE")

# For each distributor in turn: Kč/MWh in the high tariff, then Kč a month for each ampere of three phases.
_REGULATED = {
    "C01d": ("3124.85 4168.98 3249.39", "6.57 6.84 5.37"),
    "C02d": ("2263.19 3185.49 2593.88", "14.43 15.09 11.88"),
    "C03d": ("993.15 1627.41 1286.52", "81.93 95.67 70.29"),
    "C25d": ("2208.39 3100.85 2485.69", "21.09 22.95 18.39"),
    "C26d": ("1302.61 1573.86 1300.31", "50.70 52.20 41.73"),
    "C27d": ("2208.39 3100.85 2485.69", "20.04 21.78 17.49"),
    "C35d": ("635.38 759.67 446.05", "58.59 60.33 51.06"),
    "C45d": ("635.38 759.67 446.05", "58.59 60.33 51.06"),
    "C46d": ("3124.85 4168.98 3249.39", "139.99 127.78 148.31"),
    "C56d": ("635.38 759.67 446.05", "58.59 60.33 51.06"),
    "C62d": ("297.41 385.07 494.98", "20.01 19.65 17.34"),
    "D01d": ("2666.66 2711.14 1854.71", "4.95 4.80 4.38"),
    "D02d": ("2078.58 2295.34 1516.53", "10.23 9.99 8.67"),
    "D25d": ("2252.45 2243.88 1656.49", "10.74 9.81 8.01"),
    "D26d": ("1202.06 1237.94 1009.35", "14.46 13.95 10.95"),
    "D27d": ("2252.45 2243.88 1656.49", "10.20 9.33 7.62"),
    "D35d": ("754.77 749.87 421.52", "22.20 18.99 15.39"),
    "D45d": ("754.77 749.87 421.52", "22.20 18.99 15.39"),
    "D56d": ("754.77 749.87 421.52", "22.20 18.99 15.39"),
    "D57d": ("754.77 749.87 421.52", "122.49 111.81 129.87"),
    "D61d": ("3306.67 3367.23 2343.05", "8.94 8.97 6.42"),
}
_LOW_TARIFF = "116.50 224.30 175.20"
_STEEP_LADDERS = {
    "C46d": (
        (586, 938, 1172, 1465, 1875, 2368, 2989, 3879, 5419, 8128, 13208, 22399),
        (603, 965, 1206, 1508, 1930, 2437, 3077, 3993, 5577, 8366, 12862, 20445),
        (510, 817, 1021, 1276, 1634, 2062, 2604, 3379, 4935, 7710, 13204, 23729),
    ),
    "D57d": (
        (222, 355, 444, 555, 710, 896, 1289, 1949, 3093, 5335, 10471, 19598),
        (189, 302, 378, 473, 605, 764, 1098, 1619, 2631, 4839, 9074, 17889),
        (154, 246, 308, 385, 492, 622, 933, 1433, 2494, 4801, 9841, 20779),
    ),
}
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
    "household": tuple(rate for rate in _REGULATED if rate.startswith("D")),
    "business": tuple(rate for rate in _REGULATED if rate.startswith("C")),
}


def electricity_tariff(header: Header, rates: Sequence[str], offers: Sequence[Offer], totals: bool) -> Tariff:
    """The tariff of some rates. Totals need a single offer at a fixed price."""
    customers = tuple(map(Customer, rates))
    lines = [line for offer in offers for line in _supply(offer, customers)]
    lines += _distribution(DISTRIBUTORS.index(header.distributor or ""), customers)
    lines += _national(header.valid_from or date.max, customers)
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


def _of_area(figures: str, area: int) -> Decimal:
    return Decimal(figures.split()[area])


def _distribution(area: int, customers: tuple[Customer, ...]) -> Iterator[Line]:
    yield Line("distribution", MWH, {who: _of_area(_REGULATED[str(who.rate)][0], area) for who in customers}, "VT")
    yield Line("distribution", MWH, dict.fromkeys(_with_low_tariff(customers), _of_area(_LOW_TARIFF, area)), "NT")
    for breaker in _BREAKERS:
        amounts = {who: _breaker_price(str(who.rate), area, breaker) for who in customers if _offered(who, breaker)}
        yield Line("breaker", MONTH if breaker.high else AMPERE, amounts, breaker=breaker)


def _offered(who: Customer, breaker: Breaker) -> bool:
    ladder_end = 160 if who.rate in (*RATES["business"], "D57d") else 63
    if breaker.high:
        return breaker.high <= ladder_end
    return breaker.phases == 1 or breaker.low == ladder_end


def _breaker_price(rate: str, area: int, breaker: Breaker) -> Decimal:
    per_ampere = _of_area(_REGULATED[rate][1], area)
    if breaker.high is None:
        return rounded(per_ampere * breaker.phases / 3)
    if rate in _STEEP_LADDERS:
        return rounded(Decimal(_STEEP_LADDERS[rate][area][_LIMITS.index(breaker.high)]))
    return rounded(rounded(per_ampere * breaker.high, CROWN))


def _national(day: date, customers: tuple[Customer, ...]) -> list[Line]:
    charges = [
        ("system_services", MWH, "164.24" if day.year >= 2026 else "113.53"),
        *((component, MONTH, amount) for component, amount in _operator_fees(day).items()),
        ("poze", AMPERE, "0" if day.year >= 2026 else "15.07"),
        ("poze_cap", MWH, "495"),
        ("tax", MWH, "28.30"),
    ]
    return [uniform(*charge, customers) for charge in charges]


def _operator_fees(day: date) -> dict[str, str]:
    if day >= date(2024, 7, 1):
        return {"non_network_infrastructure": "12.87"}
    if day.year in (2020, 2021):
        return {"imbalance_settlement": "1.62", "poze_administration": "0.75", "regulator_fee": "1.54"}
    return {"market_operator": "4.20"}


def _total(lines: list[Line], period: str) -> Line:
    parts = [line for line in lines if line.period == period or line.component in ("system_services", "tax")]
    return total(parts, period)
