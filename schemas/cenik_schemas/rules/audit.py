"""One list under examination, with what the rules work out about it and share."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from cenik_schemas.records import Key, Price, Sheet, Spot, Total
from cenik_schemas.rules.ladder import Ladder
from cenik_schemas.rules.sums import Sum, check_sums


class Fault(NamedTuple):
    message: str
    location: str | None = None
    key: Key | None = None
    suggestion: tuple[tuple[str, Decimal], ...] = ()
    spot: Spot | None = None


Faults = Iterator[Fault]


def fault_at(row: Price | Total, problem: str, **suggestion: Decimal) -> Fault:
    key = row.key if isinstance(row, Price) else None
    return Fault(f"{row.key}: {problem}", row.location, key, tuple(suggestion.items()), row.spot)


class Audit:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.prices = sheet.prices
        self.vat = sheet.header.vat_rate

    @cached_property
    def customers(self) -> dict[str, list[Price]]:
        """The prices of each rate or band."""
        groups: dict[str, list[Price]] = defaultdict(list)
        for price in self.prices:
            groups[price.key.customer].append(price)
        return dict(groups)

    @cached_property
    def ladders(self) -> dict[str, Ladder]:
        return {name: Ladder(name, prices) for name, prices in self.customers.items() if prices[0].key.rate}

    @cached_property
    def sums(self) -> list[Sum]:
        return check_sums(self.sheet, self.customers)

    @cached_property
    def confirmed(self) -> set[Key]:
        """The prices whose net figure a total or the ladder bears out."""
        summed = {part.key for each in self.sums if each.agrees for part in each.parts}
        return summed.union(*(ladder.confirmed for ladder in self.ladders.values()))
