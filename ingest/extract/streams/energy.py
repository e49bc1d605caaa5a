"""The price of electricity for each rate: what is left of its total."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from cenik_schemas.domain import MWH
from cenik_schemas.messages import Message
from ingest.extract.meaning.labels import Meaning
from ingest.extract.streams.claims import Budget, Claim, Period, UndecidedError, named, spread, valued
from ingest.extract.streams.ladders import check_weights
from ingest.extract.streams.order import Series, in_order, is_tiled, misplaced
from ingest.extract.streams.periods import check_periods
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.sums import Sum
from ingest.extract.streams.twins import Amount
from ingest.extract.tokens.customers import Customer

TARIFFS = ("VT", "NT")
SAME_DISTRIBUTION = (("D25d", "D27d"), ("C25d", "C27d"))  # in the high tariff, in every area and year


@dataclass(frozen=True)
class Slot:
    """The place of one total in the lost table."""

    period: Period
    rate: Customer
    tariff: str


Tied = Mapping[Slot, Sum]
Distribution = Mapping[tuple[Customer, str], Decimal]


def slots_of(rates: Sequence[Customer], periods: Sequence[Period], scene: Scene) -> list[Slot]:
    return [
        Slot(period, rate, tariff)
        for period in periods
        for tariff in TARIFFS
        for rate in rates
        if tariff == "VT" or scene.wordings.rates.get(rate.rate or "")
    ]


def tie_by_book(sums: Sequence[Sum], slots: Sequence[Slot], book: Distribution, amounts: Sequence[Amount]) -> Tied:
    """The price of distribution in a total tells its rate. Rates that share one take its totals in their order."""
    wanted = [book[slot.rate, slot.tariff] for slot in slots]
    if Counter(wanted) != Counter(each.regulated for each in sums):
        raise UndecidedError(Message("the totals are not those of the rates"), "total_mismatch")
    queues = {price: iter([each for each in sums if each.regulated == price]) for price in wanted}
    tied = {slot: next(queues[price]) for slot, price in zip(slots, wanted, strict=True)}
    rows = [row for table in _tables(tied, True) for row in table]
    rows += ([price for (_, tariff), price in sorted(book.items(), key=str) if tariff == each] for each in TARIFFS)
    for row in rows:
        if odd := misplaced([each for each in row if each is not None], amounts):
            message = Message("{price} stands in another figure's place", price=odd.value)
            raise UndecidedError(message, "total_mismatch", odd.at)
    return tied


def tie_in_order(sums: Sequence[Sum], slots: Sequence[Slot], amounts: Sequence[Amount], budget: Budget) -> Tied:
    """The totals of each tariff stand in the order of the rates. The low tariff has the cheapest distribution."""
    low = [slot for slot in slots if slot.tariff == "NT"]
    cheapest = set(sorted(sums, key=lambda each: each.regulated)[: len(low)])
    high = [slot for slot in slots if slot.tariff == "VT"]
    tied = dict(zip(high, (each for each in sums if each not in cheapest), strict=True))
    tied |= zip(low, (each for each in sums if each in cheapest), strict=True)
    if not is_tiled([each.total.value for each in sums], _tables(tied, True), False, budget):
        raise UndecidedError(Message("the totals do not stand in the order of the rates"))
    _check_distribution(tied, amounts)
    return tied


def _check_distribution(tied: Tied, amounts: Sequence[Amount]) -> None:
    """Without the book, it must be the same in each period, stand in the order of the rates, and be typical of them."""
    found = {(slot.rate, slot.tariff): each.regulated for slot, each in tied.items()}
    if any(each.regulated != found[slot.rate, slot.tariff] for slot, each in tied.items()):
        raise UndecidedError(Message("the totals do not stand in the order of the rates"))
    high = {rate.rate: price for (rate, tariff), price in found.items() if tariff == "VT"}
    check_weights(high, rising=False)
    unequal = any(high[one] != high[other] for one, other in SAME_DISTRIBUTION if {one, other} <= high.keys())
    if unequal or not in_order(list(high.values()), amounts) or _spread(high.values()) <= _spread(_own(tied)):
        raise UndecidedError(Message("nothing tells the price of electricity from that of its distribution"))


def _own(tied: Tied) -> list[Decimal]:
    first = next(iter(tied)).period
    return [each.own for slot, each in tied.items() if slot.tariff == "VT" and slot.period == first]


def _spread(prices: Collection[Decimal]) -> Decimal:
    """Distribution differs between rates far more than electricity does."""
    return max(prices) / min(prices)


def check_order(tied: Tied, amounts: Sequence[Amount], scene: Scene, budget: Budget) -> None:
    """Rates with one price of distribution differ only by their order, on which totals and prices must agree."""
    totals = {each.total for each in tied.values()}
    own = {each.own for each in tied.values()}
    prices = [each.value for each in amounts if each.value in own and each not in totals]
    if not is_tiled(prices, _tables(tied, False), True, budget):
        raise UndecidedError(Message("the prices of electricity do not stand in the order of their totals"))
    firsts = {slot.period: each.total.at for slot, each in reversed(list(tied.items())) if slot.tariff == "VT"}
    check_periods(scene, sorted(firsts.values()))


def _tables(tied: Tied, of_totals: bool) -> list[list[Series]]:
    rates = list(dict.fromkeys(slot.rate for slot in tied))
    values = {slot: each.total.value if of_totals else each.own for slot, each in tied.items()}
    return [
        [[values.get(Slot(period, rate, tariff)) for rate in rates] for tariff in TARIFFS]
        for period in dict.fromkeys(slot.period for slot in tied)
    ]


def claim_tied(tied: Tied, amounts: Sequence[Amount], factor: Decimal) -> list[Claim]:
    """The totals and their parts. Totals with VAT, by a `factor` above 1, have no net figure."""
    free = [each for each in amounts if each not in {each.total for each in tied.values()}]
    own = _cells([each.own for each in tied.values()], free)
    distribution = {(slot.rate, slot.tariff): each.regulated for slot, each in tied.items()}
    claims = claim_distribution(distribution, free)
    for slot, each in tied.items():
        total = Meaning("total", slot.tariff, basis="gross" if factor != 1 else None)
        claims.append(named(slot.rate, total, each.total, MWH, slot.period))
        claims.append(named(slot.rate, Meaning("energy", slot.tariff), next(own[each.own]), MWH, slot.period))
    return claims


def claim_distribution(prices: Distribution, amounts: Sequence[Amount]) -> list[Claim]:
    cells = _cells(list(prices.values()), amounts)
    return [
        named(rate, Meaning("distribution", tariff), next(cells[price]), MWH)
        for (rate, tariff), price in prices.items()
    ]


def _cells(values: Sequence[Decimal], amounts: Sequence[Amount]) -> dict[Decimal, Iterator[Amount]]:
    cells = {}
    for value, count in Counter(values).items():
        if not (printed := valued(amounts, value)):
            raise UndecidedError(Message("the price {price} is not printed", price=value), "missing_price")
        cells[value] = spread(printed, count)
    return cells
