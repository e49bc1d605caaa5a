"""The regulated side of a bill, tax included: from the list for a quotation, from the book for real days."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache

from cenik_schemas import domain
from cenik_schemas.messages import Message
from cenik_schemas.records import Key, Price
from ingest.billing.customer import Customer, Group, bands_of, choose_band, group_of
from ingest.billing.days import to_date
from ingest.billing.schedule import (
    Charge,
    Item,
    Remark,
    Schedule,
    UnpricedError,
    cut_at_changes,
    make_item,
    make_schedule,
)
from ingest.book import law
from ingest.book.book import Book


class _MissingError(Exception):
    """A price that the customer needs, such as `distribution NT`; None if it has no price at all."""

    def __init__(self, key: Key | None = None) -> None:
        self.key = key


def printed_schedule(prices: Iterable[Price], customer: Customer) -> Schedule:
    """A list's own regulated prices, with what is due though a list may leave it out: POZE's cap and the gas tax."""
    regulated = (price for price in prices if price.key.component not in domain.SUPPLIER_COMPONENTS)
    items = [make_item(price.key, price.net, price.origin) for price in regulated]
    if customer.rate is None and not any(item.price for item in _find(items, "tax")):
        tax = make_item(Key(None, "tax", unit=domain.MWH), domain.TAX["gas"], "law")
        items = [tax, *(item for item in items if item.key.component != "tax")]
    elif any(item.price for item in _find(items, "poze")):
        statutory = law.rules("electricity", "poze_cap")[-1].amount
        items.append(make_item(Key(customer.rate, "poze_cap", unit=domain.MWH), statutory, "law"))
    try:
        return Schedule([Charge(item) for item in _choose(items, customer)])
    except _MissingError as error:
        return Schedule((), [Remark(Message("the list has no price for this customer's {item}", item=error.key))])


class Area:
    """The book's prices for one distributor on some days, arranged for billing many customers."""

    def __init__(self, book: Book, commodity: str, distributor: str, days: tuple[date, date], by_law: bool) -> None:
        self._commodity, self._distributor = commodity, distributor
        figures = book.rows(commodity, distributor, *days, law=by_law)
        self._offered: dict[str | None, list[Charge]] = defaultdict(list)
        for each in figures:
            item = make_item(each.key, each.net, each.origin, each.backing)
            self._offered[each.key.rate].append(Charge(item, each.first.toordinal(), each.last.toordinal()))
        bands = bands_of([each.key for each in figures]) if commodity == "gas" else []
        self._limits = sorted({limit for band in bands for limit in band if limit is not None})
        self._schedules: dict[tuple[Customer, int], Schedule] = {}

    def schedule(self, customer: Customer, yearly_mwh: Decimal) -> Schedule:
        alike = customer, bisect_left(self._limits, yearly_mwh)
        if alike not in self._schedules:
            made = make_schedule(self._offered[customer.rate], lambda items: self._choose(items, customer, yearly_mwh))
            self._schedules[alike] = replace(made, notes=list(self._notes(customer, yearly_mwh)))
        return self._schedules[alike]

    def _choose(self, items: list[Item], customer: Customer, yearly_mwh: Decimal) -> list[Item]:
        try:
            return self._full_set(items, customer, yearly_mwh)
        except _MissingError as error:
            raise UnpricedError(self._lack(customer, error.key)) from None

    def _full_set(self, items: list[Item], customer: Customer, yearly_mwh: Decimal) -> list[Item]:
        group: Group = customer.rate
        if group is None:
            group = choose_band(bands_of([item.key for item in items]), yearly_mwh, customer.segment)
        own = [item for item in items if group_of(item.key) == group]
        if not own:
            raise _MissingError
        chosen = list(_choose(own, customer))
        if customer.amperes and not _has_operators_fee(chosen):
            raise _MissingError(Key(None, "market_operator"))
        if any(_stands_for_lost_poze(item) for item in chosen):
            raise _MissingError(Key(None, "poze"))
        return chosen

    def _lack(self, customer: Customer, item: Key | None) -> Message:
        who = customer.rate or Message("this gas band")
        return Message(
            "the book of regulated prices lacks {what} in the {area} area; "
            "import that year's regulated prices with `cenik regulated import FILE`",
            what=Message("{item} of {customer}", item=item, customer=who) if item else who,
            area=self._distributor,
        )

    def _notes(self, customer: Customer, yearly_mwh: Decimal) -> Iterator[Remark]:
        for first, last, items in cut_at_changes(self._offered[customer.rate]):
            try:
                chosen = self._full_set(items, customer, yearly_mwh)
            except _MissingError:
                continue
            year = to_date(first).year
            if any(item.backing == "one" for item in chosen):
                yield Remark(_one_source_note(self._distributor, year), first, last)
            if self._commodity == "gas" and not _has_operators_fee(chosen):
                yield Remark(_no_fee_note(year), first, last)


@cache
def _one_source_note(area: str, year: int) -> Message:
    return Message(
        "Regulated prices of {year} in the {area} area have only one source (backing `one`); "
        "confirm them with `cenik regulated import FILE`.",
        year=year,
        area=area,
    )


@cache
def _no_fee_note(year: int) -> Message:
    return Message(
        "The book has no market operator's fee for gas in {year}, so none is billed apart; it may be inside the "
        "price of distribution. Add it with `cenik regulated import FILE`.",
        year=year,
    )


def _stands_for_lost_poze(item: Item) -> bool:
    """The statutory cap came with the price by the breaker, so a book that has only the cap lacks that price."""
    caps = law.rules("electricity", "poze_cap")
    return item.key.component == "poze_cap" and any(item.price == rule.amount for rule in caps)


def _has_operators_fee(items: list[Item]) -> bool:
    return any(item.key.component in domain.OPERATOR_COMPONENTS for item in items)


def _choose(items: list[Item], customer: Customer) -> Iterator[Item]:
    """What a customer pays, of the regulated prices of its rate or band."""
    if not customer.tariffs:
        yield _need(items, "unmetered")._replace(times=customer.steps)
        return
    yield from (_need(items, "distribution", tariff) for tariff in customer.tariffs)
    if customer.rate is None:
        _need(items, "capacity")
        yield from _find(items, "capacity")
    else:
        yield from (_breaker(items, customer), _need(items, "system_services"), _poze(items, customer))
    for component in domain.OPERATOR_COMPONENTS:
        yield from _find(items, component)
    if customer.segment != "household":
        yield _need(items, "tax")


def _find(items: list[Item], component: str, period: str | None = None) -> list[Item]:
    return [item for item in items if item.key.component == component and item.key.period == period]


def _need(items: list[Item], component: str, period: str | None = None) -> Item:
    found = _find(items, component, period)
    if not found:
        raise _MissingError(Key(None, component, period))
    return found[0]


def _breaker(items: list[Item], customer: Customer) -> Item:
    """A price per ampere is due for the whole rating, and is not multiplied by phases."""
    amperes = customer.amperes
    for item in _find(items, "breaker"):
        key = item.key
        if key.phases == customer.phases and (key.band_from or 0) < amperes <= (key.band_to or amperes):
            return item._replace(times=amperes) if key.unit == domain.AMPERE else item
    raise _MissingError(Key(None, "breaker", None, customer.phases, None, Decimal(amperes), unit=domain.MONTH))


def _poze(items: list[Item], customer: Customer) -> Item:
    """The price by the breaker, under the lowest cap. Before 2016 POZE was the price by the MWh alone."""
    cap = min(_find(items, "poze_cap"), key=lambda item: item.price, default=None)
    if cap and not _find(items, "poze"):
        return cap
    return _need(items, "poze")._replace(times=customer.amperes * customer.phases, ceiling=cap)
