"""What the ways of naming figures hand over, and how they give up."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from cenik_schemas.domain import MWH
from cenik_schemas.records import Term
from ingest.extract.meaning.labels import TOTALS, Meaning
from ingest.extract.streams.twins import Amount
from ingest.extract.tokens.customers import Customer
from ingest.extract.tokens.dates import Stage
from ingest.extract.tokens.units import Unit

STEPS = 400_000  # that the search may take in one document: about half a second

Period = Term | Stage | None


@dataclass(frozen=True)
class Claim:
    """An amount with a name: one price or total of one rate or band."""

    customer: Customer
    meaning: Meaning
    amount: Amount
    label: str = ""  # the printed words that name it, if any do

    @property
    def component(self) -> str:
        return self.meaning.component

    @property
    def unit(self) -> Unit:
        return self.meaning.unit_for(self.customer)

    @property
    def value(self) -> Decimal:
        return self.unit.convert(self.amount.net)

    @property
    def is_total(self) -> bool:
        return self.component in TOTALS


def named(customer: Customer, meaning: Meaning, amount: Amount, unit: str, term: Period = None) -> Claim:
    """A claim that arithmetic makes. The figure's own form tells kWh from MWh."""
    shift = 3 if amount.per_kwh and unit == MWH else 0
    return Claim(customer, replace(meaning, units=(Unit(unit, shift),), term=term), amount)


def unclaimed(amounts: Iterable[Amount], claims: Iterable[Claim]) -> list[Amount]:
    taken = {number for claim in claims for number in claim.amount.numbers}
    return [each for each in amounts if taken.isdisjoint(each.numbers)]


def valued(amounts: Iterable[Amount], value: Decimal) -> list[Amount]:
    return [each for each in amounts if each.value == value]


def spread(amounts: Sequence[Amount], count: int) -> Iterator[Amount]:
    """`count` of some equal amounts, in their order. Where they are fewer, the last is a merged cell."""
    return (amounts[min(at, len(amounts) - 1)] for at in range(count))


class UndecidedError(Exception):
    """The text does not bear out a way of naming its figures."""

    def __init__(self, message: str, code: str = "ambiguous", at: int | None = None, quote: str | None = None):
        super().__init__(message)
        self.message, self.code, self.at, self.quote = message, code, at, quote


class ExhaustedError(Exception):
    """The search has used up its steps, so a reading that it found need not be the only one."""


class Budget:
    """Counts the steps of the search, so that its end does not depend on the machine."""

    def __init__(self, steps: int) -> None:
        self._left = steps

    def spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0:
            raise ExhaustedError
