"""Totals: the amounts that are a supplier's price, a distributor's price and a constant added up."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations, product

from cenik_schemas.domain import step
from ingest.extract.streams.claims import Budget
from ingest.extract.streams.twins import Amount

ROUNDING = Decimal("0.02")  # CZK by which a total may miss parts that were derived from their gross prices
CHANCE_SUMS = 2  # different amounts that may be sums by chance


@dataclass(frozen=True)
class Sum:
    total: Amount
    own: Decimal  # the supplier's price
    regulated: Decimal  # the distributor's price


def find_sums(
    amounts: Sequence[Amount], regulated: Sequence[Decimal], offset: Decimal, factor: Decimal, budget: Budget
) -> list[Sum]:
    """Each way in which an amount is (another + one of `regulated` + offset) × factor, in the order of the text."""
    by_value: dict[Decimal, list[Amount]] = defaultdict(list)
    for each in amounts:
        by_value[each.value].append(each)
    values = sorted(by_value)
    budget.spend(len(values) * len(regulated))
    sums = []
    for value, totals in by_value.items():
        slack = _slack(totals[0], factor)
        for part in regulated:
            rest = value / factor - offset - part
            owns = values[bisect_left(values, rest - slack) : bisect_right(values, rest + slack)]
            sums += [Sum(total, own, part) for own in owns if own and part for total in totals]
    return sorted(sums, key=lambda each: each.total.at)


def _slack(total: Amount, factor: Decimal) -> Decimal:
    rounded = total.gross is not None or factor != 1
    return max(ROUNDING if rounded else Decimal(0), min(step(total.value), Decimal(1)) / 2)


def select(sums: Sequence[Sum], count: int, budget: Budget) -> Iterator[list[Sum]]:
    """Each choice of `count` totals with one way to add up each, leaving out the few that are sums by chance.

    Round figures add up all the time, so a sum of whole crowns counts only where the others are too few.
    """
    telling = [each for each in sums if each.regulated % 1]
    sums = telling if len({each.total for each in telling}) >= count else sums
    ways: dict[Decimal, dict[tuple[Decimal, Decimal], None]] = defaultdict(dict)
    for each in sums:
        ways[each.total.value][each.own, each.regulated] = None
    totals = list(dict.fromkeys(each.total for each in sums))
    for size in range(CHANCE_SUMS + 1):
        for left_out in combinations(ways, size) if len(totals) >= count + size else ():
            budget.spend(1)
            kept = [each for each in totals if each.value not in left_out]
            if len(kept) != count:
                continue
            values = list(dict.fromkeys(each.value for each in kept))
            for parts in product(*(ways[value] for value in values)):
                budget.spend(count)
                chosen = dict(zip(values, parts, strict=True))
                yield [Sum(each, *chosen[each.value]) for each in kept]


def sides(sums: Sequence[Sum], amounts: Sequence[Amount]) -> Iterator[list[Sum]]:
    """A sum cannot tell its addends apart, but a table keeps their order: the supplier's is always first, or last."""
    places: dict[Decimal, list[int]] = defaultdict(list)
    for each in amounts:
        places[each.value].append(each.at)

    def place(value: Decimal, total: Amount) -> int:
        """The last one before the total, or else the first."""
        return places[value][max(bisect_left(places[value], total.at) - 1, 0)]

    def comes_first(each: Sum) -> bool:
        return place(each.own, each.total) < place(each.regulated, each.total)

    yield [each for each in sums if comes_first(each)]
    yield [each for each in sums if not comes_first(each)]
