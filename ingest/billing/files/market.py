"""The market's prices in crowns, day by day, from OTE's files and ČNB's rates."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from pathlib import Path

from cenik_schemas.messages import Message
from ingest.billing.days import Day, to_date
from ingest.billing.files import clock
from ingest.billing.files.cnb import Rates
from ingest.billing.files.ote import Choice, DayPrices, read_prices
from ingest.billing.files.series import SCALE
from ingest.billing.files.sources import about, read_each
from ingest.billing.profile import Curve, resample
from ingest.errors import CenikError


class Market:
    def __init__(self, prices: Iterable[Path], rates: Iterable[Path], choice: Choice, currency: str | None) -> None:
        """`currency` is that of the files which do not state theirs."""
        self._choice, self._currency = choice, currency
        self._rates = Rates(rates)
        self._days: dict[tuple[str, Day], list[DayPrices]] = defaultdict(list)
        for each in read_each(prices, partial(read_prices, choice=choice)):
            self._days[each.commodity, each.day].append(each)
        self._curves: dict[tuple[str, Day], Curve] = {}

    def describe(self, commodity: str) -> Message:
        if commodity == "gas":
            return (
                Message("the OTE index of each day") if self._choice.gas_index else Message("each day's market price")
            )
        return Message("each hour's market price") if self._choice.hourly else Message("each interval's market price")

    def on(self, commodity: str, day: Day) -> Curve:
        if (commodity, day) not in self._curves:
            self._curves[commodity, day] = self._make_curve(commodity, day)
        return self._curves[commodity, day]

    def _make_curve(self, commodity: str, day: Day) -> Curve:
        """Downloads that overlap are taken if they agree."""
        sources = self._days.get((commodity, day))
        if not sources:
            raise CenikError(_ask_for_prices(commodity, day))
        first, *others = sources
        found = self._read(first)
        for other in others:
            if self._read(other) != found:
                overlap = Message(
                    "an overlap: {one} and {other} give different prices for {day}",
                    one=str(first.path),
                    other=str(other.path),
                    day=to_date(day),
                )
                raise CenikError(overlap)
        currency, curve = found
        return curve._replace(unit=curve.unit * self._rates.on(to_date(day))) if currency == "EUR" else curve

    def _read(self, source: DayPrices) -> tuple[str, Curve]:
        currency = source.currency or self._currency
        if currency is None:
            unstated = Message("the file does not state its currency: give --market-currency EUR or CZK")
            raise CenikError(about(source.path, unstated))
        curve = Curve(source.read(), Fraction(1, SCALE))
        if self._choice.hourly and source.commodity == "electricity":
            curve = resample(curve, len(clock.quarters_of(source.day)) // clock.HOUR)
        return currency, curve


def _ask_for_prices(commodity: str, day: Day) -> Message:
    if commodity == "gas":
        return Message(
            "no market price of gas for {day}: give OTE's prices of that day with --market", day=to_date(day)
        )
    return Message(
        "no market price of electricity for {day}: give OTE's hours or quarters of that day with --market",
        day=to_date(day),
    )
