"""Where the book and the law part from the regulated prices that a quotation takes from its list."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from cenik_schemas import domain
from cenik_schemas.messages import Message
from ingest.billing.days import Day, to_date
from ingest.billing.schedule import Item, Remark, Schedule, cut_at_changes
from ingest.book import law


def law_differs(printed: Schedule, commodity: str) -> list[Remark]:
    """The days on which the law sets POZE otherwise than the list."""
    poze = [charge.item.price for charge in printed.charges if charge.item.key.component == "poze"]
    return [
        Remark(
            Message(
                "The law sets POZE to {price} from {first} to {last}, and this quotation does not; "
                "`cenik invoice` applies the law.",
                price=rule.amount,
                first=rule.first,
                last=rule.last,
            ),
            rule.first.toordinal(),
            rule.last.toordinal(),
        )
        for rule in law.rules(commodity, "poze")
        if any(price != rule.amount for price in poze)
    ]


def book_differs(printed: Schedule, booked: Schedule) -> list[Remark]:
    """The first day on which the book has other prices for the customer. Days that it lacks tell nothing."""
    ours = _comparable(charge.item for charge in printed.charges)
    for first, last, items in cut_at_changes(booked.charges):
        theirs = _comparable(items)
        if _poze_is_set_by_law(first, last):
            theirs.pop("poze", None)
        differing = tuple(name for name, price in theirs.items() if not _agree(ours.get(name), price))
        if differing:
            message = Message(
                "From {day} the book has other regulated prices than the list ({items}). This quotation keeps the "
                "list's; `cenik invoice` bills the book's.",
                day=to_date(first),
                items=differing,
            )
            return [Remark(message)]
    return []


def _poze_is_set_by_law(first: Day, last: Day) -> bool:
    return any(law.amount("poze", "electricity", to_date(day)) is not None for day in (first, last))


def _comparable(items: Iterable[Item]) -> dict[str, Decimal]:
    """Prices by name, with the operator's fee in one piece, and for gas inside distribution as some lists print it."""
    prices: dict[str, Decimal] = defaultdict(Decimal)
    for item in items:
        name = item.key.item
        if item.key.component in domain.OPERATOR_COMPONENTS:
            name = "market_operator" if item.key.rate else "distribution"
        prices[name] += item.price
    return prices


def _agree(printed: Decimal | None, booked: Decimal) -> bool:
    """A stored price has lost its printed precision, so its last digit that is not zero stands for it."""
    return printed is not None and domain.round_like(booked, Decimal(domain.plain(printed))) == printed
