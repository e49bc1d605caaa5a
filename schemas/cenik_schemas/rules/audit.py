"""One list under examination, with what the rules work out about it and share."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from cenik_schemas import domain
from cenik_schemas.messages import Message
from cenik_schemas.records import Key, Price, Sheet, Spot, Total
from cenik_schemas.rules.ladder import Ladder
from cenik_schemas.rules.sums import Sum, check_sums

REPEATS = 3  # cells


class Fault(NamedTuple):
    message: str
    location: str | None = None
    key: Key | None = None
    suggestion: tuple[tuple[str, Decimal], ...] = ()
    spot: Spot | None = None
    about: str | None = None  # the header field in doubt


Faults = Iterator[Fault]


def fault_at(row: Price | Total, problem: str, **suggestion: Decimal) -> Fault:
    key = row.key if isinstance(row, Price) else None
    return Fault(
        Message("{price}: {problem}", price=row.key, problem=problem),
        row.location,
        key,
        tuple(suggestion.items()),
        row.spot,
    )


class Reference(NamedTuple):
    """What the book of regulated prices and the law say about one list's prices."""

    figures: Mapping[Key, Decimal] = {}
    firm: frozenset[Key] = frozenset()  # those that the regulator or two sources back
    agreed: frozenset[Key] = frozenset()
    tax: Decimal | None = None


class Audit:
    def __init__(self, sheet: Sheet, reference: Reference | None = None) -> None:
        """Of tables that give the same prices twice, the first is examined."""
        self.whole = sheet
        self.sheet = sheet.choosing(1) if sheet.tables else sheet
        self.prices = self.sheet.prices
        self.reference = reference or Reference()
        self.tax = self.reference.tax or domain.TAX.get(sheet.header.commodity or "")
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
        """The prices whose net figure a total, the ladder or the other rates bear out."""
        summed = {part.key for each in self.sums if each.agrees for part in each.parts}
        laddered = (ladder.confirmed for ladder in self.ladders.values())
        return summed.union(self._summed_alike(), self._repeated(), *laddered)

    def _summed_alike(self) -> Iterator[Key]:
        """A total that is printed once across all columns is that of each rate whose parts are the same."""
        printed = Counter((total.label, total.key[1:]) for total in self.sheet.totals)
        for total, parts, _, agrees in self.sums:
            if agrees and total.key.rate and printed[total.label, total.key[1:]] == 1:
                wanted = {(part.key[1:], part.net) for part in parts}
                for prices in self.customers.values():
                    same = [price.key for price in prices if (price.key[1:], price.net) in wanted]
                    yield from same if len(same) == len(wanted) else ()

    def _repeated(self) -> Iterator[Key]:
        """A nationwide charge that was read alike from several cells of a scan is not misread."""
        charges: dict[tuple[str, Decimal], list[Price]] = defaultdict(list)
        for price in self.prices if self.sheet.scanned else ():
            if price.key.component in domain.NATIONAL_COMPONENTS:
                charges[price.key.component, price.net].append(price)
        for prices in charges.values():
            if len({price.spot for price in prices}) >= REPEATS:
                yield from (price.key for price in prices)

    def is_backed(self, price: Price) -> bool:
        """Whether anything but its own print vouches for a price."""
        if price.origin != "printed" or price.key in self.confirmed or price.key in self.reference.agreed:
            return True
        if price.gross is not None:
            return domain.vat_agrees(price.net + price.folded, price.gross, self.vat)
        return (price.key.component, price.net) == ("tax", self.tax)
