"""A year's bill: a quotation at a list's own prices."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, Self

from cenik_schemas import domain
from cenik_schemas.domain import money, plain
from cenik_schemas.messages import Message
from cenik_schemas.records import Key
from ingest.billing.contract import Contract
from ingest.billing.customer import Customer, Group, consumption_of
from ingest.billing.days import Day, Year, to_date
from ingest.billing.differences import book_differs, law_differs
from ingest.billing.lines import (
    QUANTITY_PLACES,
    Line,
    Timing,
    measure,
    needs_m3,
    plan_lines,
    price_lines,
    to_crowns,
    to_decimal,
    vat_on,
)
from ingest.billing.regulated import Area, printed_schedule
from ingest.billing.schedule import Item, Schedule, refuse_gaps, said_of
from ingest.billing.usage import FINEST, Exact, Usage, make_exact
from ingest.book.book import Book
from ingest.errors import CenikError
from ingest.model import PriceList

__all__ = ["Bill", "BillLine", "Quotation", "Usage", "compute_bill"]

SPOT_PRICE_NEEDED = Message("this is a spot list: give the consumption-weighted market price with --spot-price")
SPOT_PRICE_UNUSED = Message("The list has fixed prices, so --spot-price is not used.")


@dataclass(frozen=True)
class BillLine:
    key: Key
    quantity: Decimal
    price: Decimal
    amount: Decimal

    @classmethod
    def of(cls, line: Line, *more: Any) -> Self:
        quantity = Decimal(plain(to_decimal(line.quantity, FINEST)))
        return cls(line.item.key, quantity, line.item.price, to_crowns(line.cents), *more)

    def to_dict(self) -> dict[str, Any]:
        return {
            "component": self.key.component,
            "period": self.key.period,
            "description": describe(self.key),
            "quantity": plain(to_decimal(self.quantity.as_integer_ratio(), QUANTITY_PLACES)),
            "unit": self.key.unit,
            "price": money(self.price),
            "amount": money(self.amount),
        }


def describe(key: Key) -> str:
    return f"{key.item} {key.term}".strip()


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
        return to_crowns(vat_on(int(self.net * 100), self.vat_rate))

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


def compute_bill(tariff: PriceList, usage: Usage, book: Book | None = None, list_id: str | None = None) -> Bill:
    """With a book, the notes also say where it differs from the list within the year."""
    quotation = Quotation.of(Contract(tariff, list_id), make_exact(usage))
    printed = printed_schedule(quotation.contract.prices[quotation.group], quotation.customer)
    notes = law_differs(printed, quotation.contract.commodity)
    if book is not None:
        notes += book_differs(printed, quotation.regulated_by(book))
    return quotation.bill(replace(printed, notes=notes))


class Quotation(NamedTuple):
    """A customer's year on a list, which wants only the regulated prices to be a bill."""

    contract: Contract
    usage: Exact
    customer: Customer
    group: Group
    year: Year

    @classmethod
    def of(cls, contract: Contract, usage: Exact) -> "Quotation":
        customer = contract.customer(usage)
        consumption_of(usage, customer)
        group = customer.rate or contract.band(yearly_gas(usage), customer.segment)
        return cls(contract, usage, customer, group, Year(_first_day(contract, usage)))

    def regulated_by(self, book: Book) -> Schedule:
        days = to_date(self.year.first), to_date(self.year.last)
        area = Area(book, self.contract.commodity, self.contract.header.distributor or "", days, by_law=False)
        return area.schedule(self.customer, yearly_gas(self.usage))

    def _supplied(self, by_law: bool) -> Schedule:
        start = self.usage.contract_start or to_date(self.year.first)
        return self.contract.schedule(self.group, self.customer, self.contract.days_of_terms(start, self.year), by_law)

    def bill(self, regulated: Schedule) -> Bill:
        year, supplied = self.year, self._supplied(by_law=False)
        refuse_gaps([*supplied.gaps, *regulated.gaps], year.first, year.last)
        own = self._lines(supplied)
        lines = tuple(map(BillLine.of, own + self._lines(regulated)))
        notes = [*self._notes(own), *self._cap_notes(), *said_of(regulated.notes, year.first, year.last)]
        header = self.contract.header
        return Bill(self.contract.list_id, to_date(year.first), lines, header.vat_rate, tuple(dict.fromkeys(notes)))

    def _lines(self, schedule: Schedule) -> list[Line]:
        planned = plan_lines(schedule.charges, Timing(self.year, self.year.share, self._market_price))
        measures = measure(consumption_of(self.usage, self.customer), self.usage.m3, needs_m3(planned))
        return price_lines(planned, measures)

    def _market_price(self, _first: Day, _last: Day) -> Fraction:
        if self.usage.spot_price is None:
            raise CenikError(SPOT_PRICE_NEEDED)
        return Fraction(self.usage.spot_price)

    def _notes(self, own: list[Line]) -> Iterator[Message]:
        if any((line.first, line.last) != (self.year.first, self.year.last) for line in own):
            yield Message("The year spans price periods; consumption is spread evenly over its months.")
        yield from self.contract.notes_for(self.customer)
        if self.usage.spot_price is not None:
            yield from spot_price_notes((line.item for line in own), self.usage.spot_price)
        end = self.contract.header.valid_to
        if end and end.toordinal() < self.year.last:
            yield Message("The list ends on {day}; its prices are applied to the whole year.", day=end)

    def _cap_notes(self) -> Iterator[Message]:
        lawful = self._supplied(by_law=True)
        yield from said_of(lawful.notes, self.year.first, self.year.last)
        capped = [line for line in self._lines(lawful) if line.item.origin == "law"]
        if capped:
            yield Message(
                "The law caps the supplier's prices from {first} to {last}, and this quotation does not; "
                "`cenik invoice` applies the cap.",
                first=to_date(min(line.first for line in capped)),
                last=to_date(max(line.last for line in capped)),
            )


def yearly_gas(usage: Exact) -> Decimal:
    """The MWh that choose the band, where the consumption is a year's."""
    return usage.yearly_mwh if usage.yearly_mwh is not None else usage.mwh or Decimal(0)


def spot_factors(items: Iterable[Item]) -> list[Decimal]:
    return list(dict.fromkeys(item.factor for item in items if item.factor is not None))


def spot_price_notes(items: Iterable[Item], price: Decimal) -> list[Message]:
    return [_spot_price_note(price, factor) for factor in spot_factors(items)] or [SPOT_PRICE_UNUSED]


def _spot_price_note(price: Decimal, factor: Decimal) -> Message:
    if factor == 1:
        return Message("Energy is the market price of {price} CZK/MWh plus the supplier's markup.", price=price)
    return Message(
        "Energy is {factor} times the market price of {price} CZK/MWh, plus the supplier's markup.",
        factor=domain.plain(factor),
        price=price,
    )


def _first_day(contract: Contract, usage: Exact) -> date:
    valid_from = contract.header.valid_from
    start = usage.start or max(filter(None, (usage.contract_start, valid_from)), default=None)
    if usage.end:
        raise CenikError(Message("a bill is for a year: for the days up to {day}, make an invoice", day=usage.end))
    if start is None:
        raise CenikError(Message("the list has no date: give the first day of the year with --from"))
    if valid_from and start < valid_from:
        raise CenikError(Message("--from {day} is before the list begins on {begins}", day=start, begins=valid_from))
    refuse_later_contract(usage.contract_start, start)
    return start


def refuse_later_contract(contract_start: date | None, start: date) -> None:
    if contract_start and contract_start > start:
        raise CenikError(Message("--contract-start {signed} is after --from {day}", signed=contract_start, day=start))
