"""The supplier's side of a bill: the prices of a list for one customer, day by day."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache

from cenik_schemas import domain
from cenik_schemas.messages import Message
from cenik_schemas.records import ALWAYS, Key, Price, Term
from ingest.billing.caps import apply_caps
from ingest.billing.customer import (
    Customer,
    Group,
    bands_of,
    choose_band,
    electricity_customer,
    gas_customer,
    group_of,
    refuse_other_commodity,
    spell_rate,
)
from ingest.billing.days import EARLIEST, LATEST, Day, Period, last_day, months_after
from ingest.billing.schedule import Charge, Item, Schedule, UnpricedError, make_item, make_schedule
from ingest.billing.usage import Exact
from ingest.errors import CenikError
from ingest.model import PriceList

CACHED_SCHEDULES = 4096  # for each list of a batch

TermDays = tuple[tuple[Day, Day] | None, ...]


class Contract:
    """A list, arranged for billing many customers."""

    def __init__(self, tariff: PriceList, list_id: str | None = None) -> None:
        """`list_id` is the id that the list is stored under."""
        self.header, self.list_id = tariff.header, list_id or tariff.list_id
        self.commodity = self.header.commodity or "electricity"
        self.prices: dict[Group, list[Price]] = defaultdict(list)
        for price in tariff.prices:
            self.prices[group_of(price.key)].append(price)
        keys = [price.key for price in tariff.prices]
        self._rates = {spell_rate(key.rate): key.rate for key in keys if key.rate}
        self._two_tariffs = {key.rate for key in keys if key.period == "NT"}
        self._bands = bands_of(keys) if self.commodity == "gas" else []
        self._terms = sorted({key.term for key in keys} - {ALWAYS}, key=lambda term: term.order)
        self.counts_months = any(term.month_from for term in self._terms)
        self._schedule = lru_cache(CACHED_SCHEDULES)(self._make_schedule)
        self._days_of_terms = lru_cache(CACHED_SCHEDULES)(lambda start: [_days_of(t, start) for t in self._terms])

    def customer(self, usage: Exact) -> Customer:
        refuse_other_commodity(usage, self.commodity)
        if self.commodity == "gas":
            return gas_customer(usage, self.header.segment)
        rate = self._rates.get(spell_rate(usage.rate))
        if rate is None:
            rates = tuple(sorted(self._rates.values()))
            raise CenikError(Message("give one of the list's rates with --rate: {rates}", rates=rates))
        return electricity_customer(usage, rate, rate in self._two_tariffs)

    def band(self, yearly_mwh: Decimal, segment: str | None) -> Decimal:
        low = choose_band(self._bands, yearly_mwh, segment)
        if low is not None:
            return low
        mwh, end = domain.plain(yearly_mwh), self._bands[-1][1] if self._bands else None
        if end is None or yearly_mwh <= end:
            raise CenikError(Message("the list has no band for {mwh} MWh a year", mwh=mwh))
        raise CenikError(
            Message(
                "{mwh} MWh a year is above the list's last band, which ends at {end} MWh",
                mwh=mwh,
                end=domain.plain(end),
            )
        )

    def notes_for(self, customer: Customer) -> list[Message]:
        if customer.segment is None or self.header.segment in ("both", customer.segment):
            return []
        if self.header.segment == "household":
            return [Message("The list is printed for the household segment.")]
        return [Message("The list is printed for the business segment.")]

    def days_of_terms(self, contract_start: date, period: Period) -> TermDays:
        """The days of each price period. Limits outside a period are left open, so that most contracts are alike."""
        return tuple([_as_seen_in(period, *days) for days in self._days_of_terms(contract_start)])

    def schedule(self, group: Group, customer: Customer, term_days: TermDays, by_law: bool) -> Schedule:
        """The supplier's charges. With `by_law`, no higher than the caps."""
        return self._schedule(group, customer.tariffs, term_days, by_law)

    def _make_schedule(
        self, group: Group, tariffs: tuple[str | None, ...], term_days: TermDays, by_law: bool
    ) -> Schedule:
        if not tariffs:
            return Schedule(())
        days_of = {ALWAYS: (EARLIEST, LATEST), **dict(zip(self._terms, term_days, strict=True))}
        offered = [
            Charge(make_item(price.key, price.net, price.origin), *days)
            for price in self.prices[group]
            if price.key.component in domain.SUPPLIER_COMPONENTS and (days := days_of[price.key.term])
        ]
        schedule = make_schedule(offered, lambda items: self._choose(items, group, tariffs))
        return apply_caps(schedule, self.commodity) if by_law else schedule

    def _choose(self, items: list[Item], group: Group, tariffs: tuple[str | None, ...]) -> Iterator[Item]:
        if len({item.key.during(ALWAYS) for item in items}) < len(items):
            raise UnpricedError(Message("the list has two prices for one charge on that day"))
        found = {(item.key.component, item.key.period): item for item in items}
        for tariff in tariffs:
            energy = _spot_energy(found, tariff) or found.get(("energy", tariff))
            if energy is None:
                raise self._lacks(Key(None, "energy", tariff))
            yield energy
        large_gas = isinstance(group, Decimal) and group >= domain.LARGE_GAS
        if ("supplier_fee", None) not in found and not large_gas:
            raise self._lacks(Key(None, "supplier_fee"))
        fixed = (item for item in items if item.key.component in ("supplier_fee", "surcharge"))
        yield from (item for item in fixed if item.key.period in (None, *tariffs))

    def _lacks(self, item: Key) -> UnpricedError:
        if self._terms:
            return UnpricedError(
                Message(
                    "the list's price periods ({periods}) do not cover that day; ingest and use the list that does",
                    periods=tuple(self._terms),
                )
            )
        return UnpricedError(Message("the list has no price for this customer's {item}", item=item))


def _spot_energy(found: dict[tuple[str, str | None], Item], tariff: str | None) -> Item | None:
    """A markup as the energy of one tariff. A markup or a factor with no tariff holds for both."""
    markup, factor = (found.get((name, tariff)) or found.get((name, None)) for name in ("spot_markup", "spot_factor"))
    if markup is None:
        return None
    key = markup.key._replace(component="energy", period=tariff)
    return markup._replace(key=key, factor=factor.price if factor else Decimal(1))


def _days_of(term: Term, contract_start: date) -> tuple[Day, Day]:
    first = term.date_from.toordinal() if term.date_from else EARLIEST
    last = min(term.date_to.toordinal(), LATEST) if term.date_to else LATEST
    if term.month_from:
        first = max(first, months_after(contract_start, term.month_from - 1).toordinal())
    if term.month_to:
        last = min(last, last_day(contract_start, term.month_to))
    return first, last


def _as_seen_in(period: Period, first: Day, last: Day) -> tuple[Day, Day] | None:
    if first > period.last or last < period.first:
        return None
    return first if first > period.first else EARLIEST, last if last < period.last else LATEST
