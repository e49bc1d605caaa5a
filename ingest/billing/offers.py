"""The offers for one customer, each priced as a year's bill with the regulated prices of one day."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from cenik_schemas import domain
from cenik_schemas.domain import money
from cenik_schemas.messages import Message
from ingest.billing.bill import SPOT_PRICE_NEEDED, SPOT_PRICE_UNUSED, Bill, Quotation, yearly_gas
from ingest.billing.contract import Contract
from ingest.billing.customer import (
    Customer,
    consumption_of,
    electricity_customer,
    gas_customer,
    refuse_other_commodity,
    spell_rate,
)
from ingest.billing.days import months_after
from ingest.billing.lines import M3_NEEDED
from ingest.billing.regulated import Area
from ingest.billing.schedule import Charge, Schedule, refuse_gaps, said_of
from ingest.billing.usage import Exact
from ingest.book.book import Book
from ingest.errors import CenikError


class Skipped(NamedTuple):
    list_id: str
    reason: str  # a `Message`


@dataclass(frozen=True)
class Offer:
    bill: Bill
    supplier: str | None
    product: str | None
    valid_from: date
    term_months: int | None
    estimate: bool  # it depends on the market price that was assumed

    @property
    def list_id(self) -> str:
        return self.bill.list_id

    @property
    def net(self) -> Decimal:
        return self.bill.net

    @property
    def gross(self) -> Decimal:
        return self.bill.gross

    @property
    def supplier_net(self) -> Decimal:
        own = (line.amount for line in self.bill.lines if domain.side(line.key.component) == "supplier")
        return sum(own, Decimal("0.00"))

    @property
    def regulated_net(self) -> Decimal:
        """With the tax."""
        return self.net - self.supplier_net

    @property
    def age_days(self) -> int:
        return (self.bill.start - self.valid_from).days

    @property
    def old(self) -> bool:
        """Whether the list is over a year old, so that a newer one may be missing from the store."""
        return months_after(self.valid_from, 12) < self.bill.start

    def to_dict(self) -> dict[str, Any]:
        return {
            **{name: getattr(self, name) for name in ("list_id", "supplier", "product")},
            **{name: money(getattr(self, name)) for name in ("net", "gross", "supplier_net", "regulated_net")},
            "valid_from": self.valid_from.isoformat(),
            **{name: getattr(self, name) for name in ("age_days", "term_months", "estimate")},
            "lines": [line.to_dict() for line in self.bill.lines],
            "notes": list(self.bill.notes),
        }


@dataclass(frozen=True)
class Comparison:
    commodity: str
    distributor: str
    on: date
    usage: Exact
    offers: tuple[Offer, ...]  # the cheapest first
    skipped: tuple[Skipped, ...]  # the other lists of the commodity and the area
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "commodity": self.commodity,
            "distributor": self.distributor,
            "on": self.on.isoformat(),
            "offers": [offer.to_dict() for offer in self.offers],
            "skipped": [each._asdict() for each in self.skipped],
            "notes": list(self.notes),
        }


def commodity_of(usage: Exact) -> str:
    if usage.rate is None and usage.mwh is None:
        raise CenikError(Message("give a year's consumption: --rate, --breaker and --vt, or for gas --mwh"))
    return "electricity" if usage.rate else "gas"


class Shopper:
    """A customer on one day, with the regulated prices that it pays at any supplier."""

    def __init__(self, usage: Exact, distributor: str, on: date, book: Book) -> None:
        self.commodity, self.distributor, self.on = commodity_of(usage), distributor, on
        refuse_other_commodity(usage, self.commodity)
        if usage.start or usage.end or usage.contract_start:
            raise CenikError(Message("offers are compared for the year from --on, and take no other day"))
        rate = spell_rate(usage.rate) or None
        self.segment = ("business" if rate[0] == "C" else "household") if rate else usage.segment or "household"
        self.usage = replace(usage, rate=rate, segment=self.segment, start=on)
        customer = self._customer(book)
        booked = Area(book, self.commodity, distributor, (on, on), by_law=True).schedule(customer, yearly_gas(usage))
        refuse_gaps(booked.gaps, on.toordinal(), on.toordinal())
        consumption_of(self.usage, customer)
        self._regulated = Schedule([Charge(charge.item) for charge in booked.charges])
        self._notes = said_of(booked.notes, on.toordinal(), on.toordinal())
        if not rate and not usage.segment:
            self._notes.append(Message("The customer is taken for a household; a business needs --segment business."))
        if usage.m3 is None and any(charge.item.key.unit == domain.M3 for charge in booked.charges):
            raise CenikError(M3_NEEDED)

    def _customer(self, book: Book) -> Customer:
        rate = self.usage.rate
        if rate is None:
            return gas_customer(self.usage, None)
        keys = book.on(self.commodity, self.distributor, self.on)
        return electricity_customer(self.usage, rate, any((key.rate, key.period) == (rate, "NT") for key in keys))

    def unsuited(self, segment: str) -> Message | None:
        """Why a list of some segment is not for this customer. For electricity the list's rates decide."""
        if self.usage.rate or segment in (self.segment, "both"):
            return None
        return Message("it is for households") if segment == "household" else Message("it is for businesses")

    def compare(
        self, list_ids: Iterable[str], open_contract: Callable[[str], Contract], skipped: Iterable[Skipped]
    ) -> Comparison:
        offers, others = [], list(skipped)
        for list_id in list_ids:
            try:
                offers.append(self._price(open_contract(list_id)))
            except CenikError as error:
                others.append(Skipped(list_id, error.message))
        offers.sort(key=lambda offer: (offer.gross, offer.list_id))
        found = tuple(offers), tuple(sorted(others)), tuple(self._notes)
        return Comparison(self.commodity, self.distributor, self.on, self.usage, *found)

    def _price(self, contract: Contract) -> Offer:
        if self.usage.rate and self.usage.rate not in contract.prices:
            raise CenikError(Message("it does not offer the rate {rate}", rate=self.usage.rate))
        try:
            bill = Quotation.of(contract, self.usage).bill(self._regulated)
        except CenikError as error:
            if error.message is SPOT_PRICE_NEEDED:
                raise CenikError(Message("it is a spot list, which needs a market price (--spot-price)")) from None
            raise
        estimate = self.usage.spot_price is not None and SPOT_PRICE_UNUSED not in bill.notes
        bill = replace(bill, notes=tuple(note for note in bill.notes if note is not SPOT_PRICE_UNUSED))
        header = contract.header
        return Offer(bill, header.supplier, header.product, header.valid_from or self.on, header.term_months, estimate)
