"""An invoice: the amounts for real days, at the contract's prices, the book's and the law's."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from cenik_schemas import domain
from cenik_schemas.messages import Message
from ingest.billing.bill import Bill, BillLine, refuse_later_contract, spot_factors, spot_price_notes
from ingest.billing.contract import Contract
from ingest.billing.customer import Customer, consumption_of
from ingest.billing.days import EARLIEST, LATEST, Day, Period, Ratio, last_day, to_date
from ingest.billing.lines import Planned, Timing, measure, needs_m3, plan_lines, price_lines
from ingest.billing.profile import Even, Prices, Profile
from ingest.billing.regulated import Area
from ingest.billing.schedule import Item, Remark, Schedule, refuse_gaps, said_of
from ingest.billing.usage import Exact
from ingest.book.book import Book
from ingest.errors import CenikError

LONGEST = 100  # calendar years that are looked up in the book for one invoice
KEPT_PLANS = 20_000
NOTHING = Decimal(0)
READINGS_TOLERANCE = Decimal("0.001")  # MWh by which a given consumption may differ from the readings unremarked

_VAT_WAIVER = Remark(
    Message(
        "VAT was waived in November and December 2021 by tax point, which is not known here; it is billed in full."
    ),
    date(2021, 11, 1).toordinal(),
    date(2021, 12, 31).toordinal(),
)
_UNKNOWN_DIVISOR = Remark(
    Message("Capacity is billed on the yearly m³ ÷ 115; since when that divisor applies is not established."),
    last=date(2021, 12, 31).toordinal(),  # lists print it in 2022
)
_READINGS_DIFFER = Message("The readings add up to another consumption than was given; they only divide it over time.")
_EVEN_NOTE = Message("No profile was given, so market prices are weighted as if consumption were even.")
_NO_LAW_NOTE = Message("The law's price caps and its suspension of POZE are left out (--no-law).")
_MARKET_UNUSED = Message("--spot-price is billed, and the prices of --market are not.")
_MARKET_NEEDED = Message(
    "this is a spot list: give OTE's prices with --market and ČNB's rates with --fx, or their mean with --spot-price"
)


@dataclass(frozen=True)
class InvoiceLine(BillLine):
    start: date
    end: date
    origin: str  # "printed" or "person" from the list; "book" or "law"
    backing: str | None  # of a figure of the book

    def to_dict(self) -> dict[str, Any]:
        days = {"from": self.start.isoformat(), "to": self.end.isoformat()}
        return {**super().to_dict(), **days, "origin": self.origin, "backing": self.backing}


@dataclass(frozen=True)
class Invoice(Bill):
    lines: tuple[InvoiceLine, ...]
    end: date

    def to_dict(self) -> dict[str, Any]:
        return {**super().to_dict(), "to": self.end.isoformat()}


class Order(NamedTuple):
    """What to invoice."""

    contract: Contract
    usage: Exact
    profile: Profile | None = None
    market: Prices | None = None
    by_law: bool = True


class Case(NamedTuple):
    """All that an invoice depends on but its consumption and its profile. Many points of a batch share one."""

    contract: Contract
    customer: Customer
    first: Day
    last: Day
    supplied: Schedule
    regulated: Schedule
    market: Prices | None
    spot_price: Decimal | None
    by_law: bool


class Plan(NamedTuple):
    list_id: str
    period: Period
    lines: list[Planned]
    m3_needed: bool
    vat_rate: Decimal
    notes: list[Message]


class Prepared(NamedTuple):
    """An invoice before its multiplications."""

    plan: Plan
    measures: tuple[Ratio, ...]
    notes: list[Message]


def backing_of(item: Item) -> str | None:
    return item.backing if item.origin == "book" else None


class Invoicer:
    """Makes invoices, and keeps what they have in common."""

    def __init__(self, book: Book) -> None:
        self._book, self._even = book, Even()
        self._area = lru_cache(maxsize=256)(self._open_area)
        self._plans: WeakKeyDictionary[Profile, dict[Case, Plan]] = WeakKeyDictionary()

    def _open_area(self, commodity: str, distributor: str, first_year: int, last_year: int, by_law: bool) -> Area:
        days = date(first_year, 1, 1), date(min(last_year, first_year + LONGEST), 12, 31)
        return Area(self._book, commodity, distributor, days, by_law)

    def invoice(self, order: Order) -> Invoice:
        plan, measures, notes = self.prepare(order)
        lines = (
            InvoiceLine.of(line, to_date(line.first), to_date(line.last), line.item.origin, backing_of(line.item))
            for line in price_lines(plan.lines, measures)
        )
        start, end = to_date(plan.period.first), to_date(plan.period.last)
        return Invoice(plan.list_id, start, tuple(lines), plan.vat_rate, tuple(notes), end)

    def prepare(self, order: Order) -> Prepared:
        contract, usage, profile, market, by_law = order
        start, end = _days_of(usage, contract)
        period = Period(first := start.toordinal(), last := end.toordinal())
        customer = contract.customer(usage)
        yearly = NOTHING if customer.rate else _yearly_gas(order, customer, period)
        group = customer.rate or contract.band(yearly, customer.segment)
        supplied = contract.schedule(
            group, customer, contract.days_of_terms(usage.contract_start or start, period), by_law
        )
        area = self._area(contract.commodity, contract.header.distributor or "", start.year, end.year, by_law)
        regulated = area.schedule(customer, yearly)
        term_end = _term_end(contract, usage.contract_start)
        outside = _outside_list(contract, usage.contract_start, term_end)
        refuse_gaps([*outside, *supplied.gaps, *regulated.gaps], first, last)
        consumption = _consumption(order, customer, period)
        profile = profile if customer.tariffs else None
        case = Case(contract, customer, first, last, supplied, regulated, market, usage.spot_price, by_law)
        plan = self._plan(case, profile or self._even)
        notes = plan.notes + (_check_profile(profile, period, sum(consumption.values(), NOTHING)) if profile else [])
        if term_end and last > term_end:
            notes.append(_term_note(contract.header.term_months))
        return Prepared(plan, measure(consumption, usage.m3, plan.m3_needed), notes)

    def _plan(self, case: Case, profile: Profile) -> Plan:
        plans = self._plans.setdefault(profile, {})
        plan = plans.get(case)
        if plan is None:
            if len(plans) >= KEPT_PLANS:
                plans.clear()
            plan = plans[case] = _make_plan(case, profile)
        return plan


def _make_plan(case: Case, profile: Profile) -> Plan:
    contract, period = case.contract, Period(case.first, case.last)
    whole = profile.weight(case.first, case.last) or 1

    def share(first: Day, last: Day) -> Ratio:
        return profile.weight(first, last), whole

    def market_price(first: Day, last: Day) -> Fraction:
        if case.spot_price is not None:
            return Fraction(case.spot_price)
        if case.market is None:
            raise CenikError(_MARKET_NEEDED)
        return profile.mean_price(case.market, contract.commodity, first, last)

    lines = plan_lines([*case.supplied.charges, *case.regulated.charges], Timing(period, share, market_price))
    m3_needed = contract.commodity == "gas" and needs_m3(lines)
    remarks = [*case.supplied.notes, *case.regulated.notes, _VAT_WAIVER, *[_UNKNOWN_DIVISOR] * m3_needed]
    notes = [
        *contract.notes_for(case.customer),
        *_energy_notes(case, [line.item for line in lines], profile),
        *[_NO_LAW_NOTE] * (not case.by_law),
        *said_of(remarks, case.first, case.last),
    ]
    vat_rate = domain.statutory_vat(to_date(case.last)) if case.by_law else contract.header.vat_rate
    return Plan(contract.list_id, period, lines, m3_needed, vat_rate, list(dict.fromkeys(notes)))


def _days_of(usage: Exact, contract: Contract) -> tuple[date, date]:
    start, end = usage.start, usage.end
    if start is None or end is None:
        raise CenikError(Message("give the first and the last day of supply with --from and --to"))
    if end < start:
        raise CenikError(Message("--to {end} is before --from {start}", end=end, start=start))
    refuse_later_contract(usage.contract_start, start)
    if contract.counts_months and usage.contract_start is None:
        raise CenikError(Message("the list's prices go by the months of the contract: give --contract-start"))
    return start, end


def _consumption(order: Order, customer: Customer, period: Period) -> dict[str | None, Decimal]:
    """Readings are the consumption where no other is given. They cannot tell two tariffs apart."""
    usage = order.usage
    if order.profile and len(customer.tariffs) == 1 and (usage.vt, usage.mwh) == (None, None) and not usage.nt:
        metered = order.profile.mwh(period.first, period.last)
        if metered is not None:
            return {customer.tariffs[0]: metered}
    return consumption_of(usage, customer)


def _yearly_gas(order: Order, customer: Customer, period: Period) -> Decimal:
    """Gas is burnt mostly in winter, so nothing but a whole year converts itself to a year."""
    if order.usage.yearly_mwh is not None:
        return order.usage.yearly_mwh
    if period.last != last_day(to_date(period.first), 12):
        raise CenikError(Message("the gas band follows the consumption converted to a year: give it with --yearly-mwh"))
    return _consumption(order, customer, period)[None]


def _term_end(contract: Contract, contract_start: date | None) -> Day | None:
    months = contract.header.term_months
    return last_day(contract_start, months) if contract_start and months else None


def _outside_list(contract: Contract, contract_start: date | None, term_end: Day | None) -> tuple[Remark, ...]:
    """A contract that began while the list was valid keeps its prices for the fixed term."""
    valid_from, valid_to = contract.header.valid_from, contract.header.valid_to
    if valid_to and contract_start and contract_start <= valid_to:
        valid_to = max(valid_to, to_date(term_end or EARLIEST))
    return _gaps_around(valid_from, valid_to)


@cache
def _gaps_around(valid_from: date | None, valid_to: date | None) -> tuple[Remark, ...]:
    gaps = []
    if valid_from:
        early = Message("the list begins on {day}; ingest and use the one before it", day=valid_from)
        gaps.append(Remark(early, EARLIEST, valid_from.toordinal() - 1))
    if valid_to:
        late = Message("the list's prices end on {day}; ingest and use the list that follows it", day=valid_to)
        gaps.append(Remark(late, valid_to.toordinal() + 1, LATEST))
    return tuple(gaps)


def _energy_notes(case: Case, items: list[Item], profile: Profile) -> Iterator[Message]:
    factors = spot_factors(items)
    if case.spot_price is not None:
        yield from spot_price_notes(items, case.spot_price)
        yield from [_MARKET_UNUSED] if factors and case.market else []
    elif factors and case.market:
        prices = case.market.describe(case.contract.commodity)
        yield from (_market_note(prices, factor) for factor in factors)
        yield from [] if profile.path else [_EVEN_NOTE]


@cache
def _market_note(prices: Message, factor: Decimal) -> Message:
    if factor == 1:
        return Message("Energy is {prices}, weighted by consumption, plus the supplier's markup.", prices=prices)
    return Message(
        "Energy is {factor} times {prices}, weighted by consumption, plus the supplier's markup.",
        factor=domain.plain(factor),
        prices=prices,
    )


def _check_profile(profile: Profile, period: Period, mwh: Decimal) -> list[Message]:
    if mwh and not profile.weight(period.first, period.last):
        path = str(profile.path)
        raise CenikError(Message("{path}: all values of these days are 0, so they divide nothing", path=path))
    metered = profile.mwh(period.first, period.last)
    return [_READINGS_DIFFER] if metered is not None and abs(metered - mwh) > READINGS_TOLERANCE else []


@cache
def _term_note(months: int | None) -> Message:
    return Message(
        "Some days lie after the fixed term of {months} months. They are billed at this list's prices, which may "
        "no longer hold.",
        months=months,
    )
