"""What one customer is charged on each day: prices with their days, and the days that have none."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from cenik_schemas import domain
from cenik_schemas.messages import Message
from cenik_schemas.records import Key
from ingest.billing.days import EARLIEST, LATEST, Day, Ratio, to_date
from ingest.errors import CenikError

_POSITION = {component: at for at, component in enumerate(domain.UNITS)}


class Item(NamedTuple):
    """A price, and where it comes from."""

    key: Key
    price: Decimal
    ratio: Ratio  # the price again, for the arithmetic
    origin: str
    backing: str | None = None  # of a figure of the book
    times: int = 1  # the amperes or the steps of power that it is due for
    factor: Decimal | None = None  # set where the price is a markup on so many times the market price
    ceiling: "Item | None" = None  # is billed instead where it comes to less


def make_item(key: Key, price: Decimal, origin: str, backing: str | None = None) -> Item:
    return Item(key, price, price.as_integer_ratio(), origin, backing)


class Charge(NamedTuple):
    item: Item
    first: Day = EARLIEST
    last: Day = LATEST


class Remark(NamedTuple):
    """What is to be said of some days: a note, or why they have no price."""

    message: Message
    first: Day = EARLIEST
    last: Day = LATEST


@dataclass(frozen=True, eq=False)
class Schedule:
    charges: Sequence[Charge]  # in the order of a bill
    gaps: Sequence[Remark] = ()
    notes: Sequence[Remark] = ()


class UnpricedError(Exception):
    """The prices of some days are not a full set for the customer."""

    def __init__(self, cause: Message) -> None:
        self.cause = cause


def make_schedule(offered: Sequence[Charge], choose: Callable[[list[Item]], Iterable[Item]]) -> Schedule:
    """Choose the customer's prices for each run of days on which nothing changes, and join the runs that agree."""
    charges: list[Charge] = []
    gaps = []
    running: dict[Key, int] = {}
    for first, last, items in cut_at_changes(offered):
        try:
            chosen = list(choose(items))
        except UnpricedError as error:
            gaps.append(Remark(error.cause, first, last))
            running = {}
            continue
        before, running = running, {}
        for item in chosen:
            at = before.get(item.key)
            if at is not None and _terms_of(charges[at].item) == _terms_of(item):
                charges[at] = Charge(_less_backed(charges[at].item, item), charges[at].first, last)
            else:
                at = len(charges)
                charges.append(Charge(item, first, last))
            running[item.key] = at
    return Schedule(sorted(charges, key=_place_on_bill), gaps)


def cut_at_changes(charges: Sequence[Charge]) -> Iterator[tuple[Day, Day, list[Item]]]:
    """All days there are, in runs, each with the prices that hold throughout it."""
    changes = {EARLIEST, LATEST + 1, *(each.first for each in charges), *(each.last + 1 for each in charges)}
    for first, end in pairwise(sorted(changes)):
        yield first, end - 1, [each.item for each in charges if each.first <= first <= each.last]


def _terms_of(item: Item) -> tuple[object, ...]:
    return item.price, item.origin, item.factor, item.ceiling and item.ceiling.price


def _less_backed(one: Item, other: Item) -> Item:
    return other if other.backing == "one" else one


def _place_on_bill(charge: Charge) -> tuple[int, bool, Day]:
    key = charge.item.key
    return _POSITION["poze" if key.component == "poze_cap" else key.component], key.period == "NT", charge.first


def refuse_gaps(gaps: Iterable[Remark], first: Day, last: Day) -> None:
    """Name the earliest of some days that has no price."""
    within = [gap for gap in gaps if gap.first <= last and first <= gap.last]
    if within:
        gap = min(within, key=lambda gap: max(gap.first, first))
        day = to_date(max(gap.first, first))
        raise CenikError(Message("no price is known for {day}: {cause}", day=day, cause=gap.message))


def said_of(remarks: Iterable[Remark], first: Day, last: Day) -> list[Message]:
    return [each.message for each in remarks if each.first <= last and first <= each.last]
