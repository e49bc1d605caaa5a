"""Gas tariffs: an invented offer on top of regulated prices."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from benchmarks.generator.regulated import INVENTED, area_prices, nationwide_prices
from benchmarks.generator.tariff import M3, MONTH, MWH, Customer, Line, Offer, Tariff, rounded, total, uniform
from cenik_schemas.records import Header

# The invented distributor's prices of distribution and capacity, by the band's upper limit in MWh a year.
_BANDS = {
    "1.89": ("759.12", "110.94"),
    "7.56": ("402.35", "167.13"),
    "15": ("368.71", "188.32"),
    "20": ("352.06", "209.15"),
    "25": ("339.48", "224.86"),
    "30": ("321.90", "261.49"),
    "35": ("307.27", "298.07"),
    "40": ("295.63", "317.72"),
    "45": ("286.54", "335.21"),
    "50": ("262.18", "426.11"),
    "55": ("247.85", "486.83"),
    "63": ("231.77", "540.58"),
    "630": ("172.43", "198.26"),
}
_LARGE = Decimal(63)  # above it, capacity is priced by the cubic metre

SIX_BANDS = ("1.89", "7.56", "15", "25", "45", "63")
SEVEN_BANDS = (*SIX_BANDS, "630")
TWELVE_BANDS = tuple(_BANDS)[:-1]


def gas_tariff(header: Header, limits: Sequence[str], offers: Sequence[Offer], totals: bool) -> Tariff:
    """The tariff of the bands that end at `limits`. Totals need a single offer at a fixed price."""
    customers = tuple(_bands(limits, header.segment))
    lines = [line for offer in offers for line in _supply(offer, customers)]
    lines += _distribution(dict(zip(customers, limits, strict=True)), header)
    lines.append(uniform("market_operator", MWH, nationwide_prices(header).get("market_operator", "2.10"), customers))
    if header.segment != "household":
        lines.append(uniform("tax", MWH, "30.60", customers))
    if totals:
        summed = [line for line in lines if line.component != "tax" or header.segment == "business"]
        lines += [total([line for line in summed if line.unit == unit]) for unit in (MWH, MONTH, M3)]
    return Tariff(header, customers, tuple(line for line in lines if line.amounts))


def _bands(limits: Sequence[str], segment: str | None) -> Iterator[Customer]:
    for low, high in zip(map(Decimal, ("0", *limits)), map(Decimal, limits), strict=False):
        yield Customer(None, low, None if low == _LARGE and segment == "household" else high)


def _supply(offer: Offer, customers: tuple[Customer, ...]) -> list[Line]:
    if offer.spot:
        energy = uniform("spot_markup", MWH, offer.energy, customers)
        fee = uniform("supplier_fee", offer.fee_unit, offer.fee, customers)
    else:
        steps = {who: min(at, 2) for at, who in enumerate(customers)}  # cooking, hot water, heating
        energy = Line("energy", MWH, {who: rounded(Decimal(offer.energy - 45 * step)) for who, step in steps.items()})
        fee = Line("supplier_fee", offer.fee_unit, {who: rounded(offer.fee + 20 * step) for who, step in steps.items()})
    return [energy._replace(term=offer.term), fee._replace(term=offer.term)]


def _distribution(limits: dict[Customer, str], header: Header) -> list[Line]:
    real = {(key.band_to, key.component): net for key, net in area_prices(header).items()}

    def price(limit: str, at: int, component: str) -> Decimal:
        return Decimal(_BANDS[limit][at]) if header.distributor == INVENTED else real[Decimal(limit), component]

    energy, capacity = (
        {who: price(limit, at, component) for who, limit in limits.items()}
        for at, component in enumerate(("distribution", "capacity"))
    )
    return [
        Line("distribution", MWH, energy),
        Line("capacity", MONTH, {who: amount for who, amount in capacity.items() if who.low != _LARGE}),
        Line("capacity", M3, {who: amount for who, amount in capacity.items() if who.low == _LARGE}),
    ]
