"""How consumption is divided over time, and the market price that it weights."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from operator import mul
from pathlib import Path
from typing import NamedTuple, Protocol

from cenik_schemas.messages import Message
from ingest.billing.days import Day


class Curve(NamedTuple):
    """A day's prices for equal intervals: integers, each worth `unit` for a MWh."""

    values: list[int]
    unit: Fraction


class Prices(Protocol):
    """The market, in crowns."""

    def on(self, commodity: str, day: Day) -> Curve: ...

    def describe(self, commodity: str) -> Message: ...


def _sum_into(values: list[int], count: int) -> list[int]:
    size = len(values) // count
    return values if size == 1 else [sum(values[at : at + size]) for at in range(0, len(values), size)]


def resample(curve: Curve, count: int) -> Curve:
    """The mean prices of fewer and longer intervals."""
    return Curve(_sum_into(curve.values, count), curve.unit * count / len(curve.values))


class Profile:
    """Weights for each day: one, or one for each of its hours or quarters. Within one, consumption is even."""

    def __init__(self, path: Path | None, weights_on: Callable[[Day], list[int]], per_mwh: int | None = None) -> None:
        """`per_mwh` is the weight of a MWh, where the weights are readings."""
        self.path, self._weights_on, self._per_mwh = path, weights_on, per_mwh
        self._totals: dict[Day, int] = {}
        self._weights: dict[tuple[Day, Day], int] = {}
        self._costs: dict[tuple[Prices, str, Day], Fraction] = {}
        self._means: dict[tuple[Prices, str, Day, Day], Fraction] = {}

    def weight(self, first: Day, last: Day) -> int:
        if (first, last) not in self._weights:
            self._weights[first, last] = sum(map(self._total, range(first, last + 1)))
        return self._weights[first, last]

    def _total(self, day: Day) -> int:
        if day not in self._totals:
            self._totals[day] = sum(self._weights_on(day))
        return self._totals[day]

    def mwh(self, first: Day, last: Day) -> Decimal | None:
        """What was metered; None for a load profile."""
        return Decimal(self.weight(first, last)) / self._per_mwh if self._per_mwh else None

    def mean_price(self, prices: Prices, commodity: str, first: Day, last: Day) -> Fraction:
        """The sum over intervals of weight times price, over the sum of the weights. The plain mean if that is 0."""
        key = prices, commodity, first, last
        if key not in self._means:
            weight = self.weight(first, last)
            if not weight:
                return Even().mean_price(prices, commodity, first, last)
            self._means[key] = (
                sum((self._cost(prices, commodity, d) for d in range(first, last + 1)), Fraction()) / weight
            )
        return self._means[key]

    def _cost(self, prices: Prices, commodity: str, day: Day) -> Fraction:
        if (prices, commodity, day) not in self._costs:
            weights, curve = self._weights_on(day), prices.on(commodity, day)
            count = min(len(weights), len(curve.values))
            values, unit = resample(curve, count)
            self._costs[prices, commodity, day] = sum(map(mul, _sum_into(weights, count), values)) * unit
        return self._costs[prices, commodity, day]


class Even(Profile):
    """Where there is no profile, each day takes the same."""

    def __init__(self) -> None:
        super().__init__(None, lambda _day: [1])

    def weight(self, first: Day, last: Day) -> int:
        return last - first + 1
