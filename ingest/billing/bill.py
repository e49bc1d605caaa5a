"""A year's bill."""

import calendar
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from typing import Any

from cenik_schemas import domain
from cenik_schemas.domain import AMPERE, DAY, M3, MONTH, MWH, money, plain
from cenik_schemas.records import ALWAYS, Key, Price, Term
from ingest.errors import CenikError
from ingest.model import PriceList

CENT = Decimal("0.01")
CAPACITY_DAYS = 115  # a year's cubic metres over this is the reserved daily capacity
LARGEST = 10**9


@dataclass(frozen=True)
class Usage:
    """A customer and a year of consumption. Electricity needs `rate`, `breaker`, `vt` and `nt`; gas needs `mwh`."""

    rate: str | None = None
    breaker: str | None = None  # "3x25"
    vt: Decimal | None = None
    nt: Decimal | None = None
    watts: Decimal | None = None  # installed, on an unmetered rate
    mwh: Decimal | None = None
    m3: Decimal | None = None
    spot_price: Decimal | None = None
    segment: str | None = None
    start: date | None = None
    contract_start: date | None = None


@dataclass(frozen=True)
class BillLine:
    key: Key
    quantity: Decimal
    price: Decimal
    amount: Decimal

    def to_dict(self) -> dict[str, Any]:
        return {
            "component": self.key.component,
            "period": self.key.period,
            "description": f"{self.key.item} {self.key.term}".strip(),
            "quantity": plain(round(self.quantity, 6)),
            "unit": self.key.unit,
            "price": money(self.price),
            "amount": money(self.amount),
        }


@dataclass(frozen=True)
class Bill:
    list_id: str
    start: date
    lines: tuple[BillLine, ...]
    vat_rate: Decimal
    notes: tuple[str, ...]

    @property
    def net(self) -> Decimal:
        return sum((line.amount for line in self.lines), Decimal("0.00"))

    @property
    def vat(self) -> Decimal:
        return (self.net * self.vat_rate).quantize(CENT, ROUND_HALF_UP)

    @property
    def gross(self) -> Decimal:
        return self.net + self.vat

    def to_dict(self) -> dict[str, Any]:
        return {
            "list_id": self.list_id,
            "from": self.start.isoformat(),
            "lines": [line.to_dict() for line in self.lines],
            "net": money(self.net),
            "vat": money(self.vat),
            "gross": money(self.gross),
            "vat_rate": money(self.vat_rate),
            "notes": list(self.notes),
        }


def compute_bill(tariff: PriceList, usage: Usage) -> Bill:
    header = tariff.header
    _check_usage(usage, header.commodity)
    start = usage.start or max(filter(None, (usage.contract_start, header.valid_from)), default=None)
    if start is None:
        raise CenikError("the list has no date: give the first day of the year with --from")
    if header.valid_from and start < header.valid_from:
        raise CenikError(f"--from {start} is before the list begins on {header.valid_from}")
    if (usage.contract_start or start) > start:
        raise CenikError(f"--contract-start {usage.contract_start} is after --from {start}")
    if start.year > 9000:
        raise CenikError(f"--from {start} is too far in the future")
    year = _Year(tariff, usage, start)
    lines = tuple(year.gas() if header.commodity == "gas" else year.electricity())
    if header.valid_to and header.valid_to < _months_after(start, 12) - timedelta(days=1):
        year.notes.append(f"The list ends on {header.valid_to}; its prices are applied to the whole year.")
    return Bill(tariff.list_id, start, lines, header.vat_rate, tuple(dict.fromkeys(year.notes)))


def _check_usage(usage: Usage, commodity: str | None) -> None:
    for name, value in vars(usage).items():
        option = f"--{name.replace('_', '-')}"
        foreign = ("rate", "breaker", "vt", "nt", "watts") if commodity == "gas" else ("mwh", "m3")
        if value is not None and name in foreign:
            wanted = "--mwh" if commodity == "gas" else "--rate, --breaker and --vt"
            raise CenikError(f"{option} does not apply to {commodity}; give {wanted}")
        lowest = -LARGEST if name == "spot_price" else 0
        if isinstance(value, Decimal) and not (value.is_finite() and lowest <= value <= LARGEST):
            raise CenikError(f"{option} must be a number from {lowest} to {LARGEST}, not {value}")
    if usage.segment not in (None, "household", "business"):
        raise CenikError(f"--segment must be household or business, not {usage.segment!r}")


def _months_after(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def _shares(terms: set[Term], start: date, contract_start: date) -> dict[Term, Fraction]:
    """How much of the year falls in each price period. Each month counts a twelfth, divided by its days."""
    shares = {}
    for term in terms:
        first, end = term.date_from or date.min, term.date_to + timedelta(days=1) if term.date_to else date.max
        if term.month_from:
            first = _months_after(contract_start, term.month_from - 1)
            end = _months_after(contract_start, term.month_to) if term.month_to else date.max
        months = [(_months_after(start, at), _months_after(start, at + 1)) for at in range(12)]
        parts = (Fraction(max((min(b, end) - max(a, first)).days, 0), 12 * (b - a).days) for a, b in months)
        shares[term] = sum(parts, Fraction(0))
    if terms and sum(shares.values()) != 1:
        periods = "; ".join(map(str, sorted(terms, key=lambda term: term.order)))
        raise CenikError(f"the price periods ({periods}) do not cover the year from {start}; give another --from")
    return shares | {ALWAYS: Fraction(1)}


class _Year:
    def __init__(self, tariff: PriceList, usage: Usage, start: date) -> None:
        self._tariff, self._usage = tariff, usage
        self._shares = _shares({p.key.term for p in tariff.prices} - {ALWAYS}, start, usage.contract_start or start)
        self._prices: list[Price] = []
        self.notes: list[str] = []
        if sum(map(bool, self._shares.values())) > 2:
            self.notes.append("The year spans price periods; consumption is spread evenly over its months.")

    def _line(self, key: Key, price: Decimal, quantity: Decimal) -> BillLine:
        share = self._shares[key.term]
        divisor = share.denominator * (CAPACITY_DAYS if key.unit == M3 else 1)
        amount = (price * quantity * share.numerator / divisor).quantize(CENT, ROUND_HALF_UP)
        return BillLine(key, quantity * share.numerator / divisor, price, amount)

    def _find(self, component: str, period: str | None = None, needed: bool = True) -> list[Price]:
        found = [price for price in self._prices if (price.key.component, price.key.period) == (component, period)]
        if needed and not found:
            raise CenikError(f"the list has no price for this customer's {component} {period or ''}".strip())
        return [price for price in found if self._shares[price.key.term]]

    def _lines(
        self, component: str, mwh: Decimal, period: str | None = None, needed: bool = True
    ) -> Iterator[BillLine]:
        for price in self._find(component, period, needed):
            quantities = {MWH: mwh, MONTH: Decimal(12), DAY: Decimal(365), M3: self._usage.m3}
            quantity = quantities[price.key.unit]
            if quantity is None:
                raise CenikError("above 63 MWh capacity is billed by volume: give the yearly cubic metres with --m3")
            yield self._line(price.key, price.net, quantity)

    def _commodity(self, mwh: Decimal, period: str | None) -> Iterator[BillLine]:
        markups, spot = self._find("spot_markup", needed=False), self._usage.spot_price
        if markups and spot is None:
            raise CenikError("this is a spot list: give the consumption-weighted market price with --spot-price")
        if markups and spot is not None:
            self.notes.append(f"Energy is the market price of {money(spot)} {MWH} plus the supplier's markup.")
            yield from (
                self._line(m.key._replace(component="energy", period=period), spot + m.net, mwh) for m in markups
            )
        else:
            if spot is not None:
                self.notes.append("The list has fixed prices, so --spot-price is not used.")
            yield from self._lines("energy", mwh, period)

    def electricity(self) -> Iterator[BillLine]:
        usage = self._usage
        rates = {price.key.rate or "" for price in self._tariff.prices}
        rate = next((each for each in rates if each.lower() == (usage.rate or "").replace(" ", "").lower()), None)
        if rate is None:
            raise CenikError(f"give one of the list's rates with --rate: {', '.join(sorted(rates))}")
        self._prices = [price for price in self._tariff.prices if price.key.rate == rate]
        if rate in domain.UNMETERED_RATES:
            if usage.watts is None:
                raise CenikError(f"{rate} is unmetered: give the installed power with --watts")
            yield from (
                self._line(p.key, p.net, Decimal(12 * math.ceil(usage.watts / 10))) for p in self._find("unmetered")
            )
            return
        phases, amperes = self._breaker()
        tariffs = self._tariffs(rate)
        mwh = sum(tariffs.values(), Decimal(0))
        for period, amount in tariffs.items():
            yield from self._commodity(amount, period)
        yield from self._lines("supplier_fee", mwh)
        for period, amount in tariffs.items():
            yield from self._lines("distribution", amount, period)
        yield self._breaker_line(phases, amperes)
        yield from self._lines("system_services", mwh)
        by_breaker = [
            self._line(p.key, p.net, Decimal(12 * amperes * phases)) for p in self._find("poze", needed=False)
        ]
        yield min([*by_breaker, *self._lines("poze_cap", mwh, needed=not by_breaker)], key=lambda line: line.amount)
        for component in domain.OPERATOR_COMPONENTS:
            yield from self._lines(component, mwh, needed=False)
        yield from self._lines("tax", mwh)

    def _tariffs(self, rate: str) -> dict[str, Decimal]:
        vt, nt = self._usage.vt, self._usage.nt
        dual = bool(self._find("distribution", "NT", needed=False))
        if vt is None or (dual and nt is None):
            raise CenikError(f"give the yearly MWh of {rate} with --vt{' and --nt' if dual else ''}")
        if nt and not dual:
            raise CenikError(f"{rate} has no low tariff: give all of its consumption with --vt")
        return {"VT": vt, "NT": nt} if dual and nt is not None else {"VT": vt}

    def _breaker(self) -> tuple[int, int]:
        match = re.fullmatch(r"([13]) ?[x×*] ?([1-9]\d{0,3}) ?a?", (self._usage.breaker or "").strip().lower())
        if not match:
            raise CenikError("give the main breaker with --breaker, as one or three phases and amperes: 3x25")
        return int(match[1]), int(match[2])

    def _breaker_line(self, phases: int, amperes: int) -> BillLine:
        for price in self._find("breaker"):
            key = price.key
            if key.phases == phases and (key.band_from or 0) < amperes <= (key.band_to or amperes):
                return self._line(key, price.net, Decimal(12 * (amperes if key.unit == AMPERE else 1)))
        raise CenikError(f"the list has no price for a breaker of {phases}x{amperes} A")

    def gas(self) -> Iterator[BillLine]:
        mwh, printed = self._usage.mwh, self._tariff.header.segment
        segment = self._usage.segment or printed
        if mwh is None:
            raise CenikError("give the yearly consumption of gas with --mwh")
        if segment == "both":
            raise CenikError(
                "only businesses pay the gas tax, and this list serves both: give --segment household or business"
            )
        if printed not in ("both", segment):
            self.notes.append(f"The list is printed for the {printed} segment.")
        bands = sorted(
            {(price.key.band_from or 0, price.key.band_to) for price in self._tariff.prices}, key=lambda b: b[0]
        )
        if not bands:
            raise CenikError("the list has no prices")
        low, high = next((band for band in bands if band[1] is None or mwh <= band[1]), bands[-1])
        if high is not None and mwh > high and (segment != "household" or low < domain.LARGE_GAS):
            raise CenikError(f"--mwh {mwh} is above the list's last band, which ends at {plain(high)} MWh")
        self._prices = [price for price in self._tariff.prices if price.key.band_from == low]
        yield from self._commodity(mwh, None)
        yield from self._lines("supplier_fee", mwh, needed=low < domain.LARGE_GAS)
        yield from self._lines("distribution", mwh)
        yield from self._lines("capacity", mwh)
        yield from self._lines("market_operator", mwh, needed=False)
        if segment == "business":
            tax = next((price.net for price in self._find("tax", needed=False) if price.net), domain.TAX["gas"])
            yield self._line(Key(None, "tax", unit=MWH), tax, mwh)
