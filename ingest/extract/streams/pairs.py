"""A supplier's series of gas prices and the distributor's series that is added to it, with a figure for each band."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise, permutations

from cenik_schemas.domain import MONTH, MWH
from cenik_schemas.messages import Message
from ingest.extract.streams.claims import Budget, Period, spread, valued
from ingest.extract.streams.order import in_order, misplaced
from ingest.extract.streams.periods import periods_of
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.series import unbroken_series
from ingest.extract.streams.sums import Sum, find_sums, select, sides
from ingest.extract.streams.twins import Amount
from ingest.extract.tokens.customers import Customer

FAR_DEARER = Decimal("1.5")  # times: gas against its distribution, where only size tells the two apart


@dataclass(frozen=True)
class Kind:
    own: str
    regulated: str
    unit: str
    own_range: tuple[int, int]  # CZK
    regulated_range: tuple[int, int]
    rises: bool  # the distributor's price, from band to band
    missing: Message
    undecided: Message

    def fits(self, own: Decimal, regulated: Decimal) -> bool:
        (low, high), (least, most) = self.own_range, self.regulated_range
        return low <= own <= high and least <= regulated <= most

    def has_shape(self, regulated: Sequence[Decimal]) -> bool:
        return all(one < other if self.rises else one > other for one, other in pairwise(regulated))


VARIABLE = Kind(
    "energy", "distribution", MWH, (451, 50_000), (30, 2_000), False,
    Message("no price of gas and of its distribution for each band, as a row, a column or the parts of a total"),
    Message("nothing tells the price of gas from that of its distribution"),
)  # fmt: skip
FIXED = Kind(
    "supplier_fee", "capacity", MONTH, (0, 450), (20, 2_000), True,
    Message("no monthly fee and price of capacity for each band, as a row, a column or the parts of a total"),
    Message("nothing tells the supplier's monthly fee from the price of capacity"),
)  # fmt: skip


@dataclass(frozen=True)
class Cells:
    band: Customer
    period: Period
    own: Amount
    regulated: Amount
    total: Amount | None = None


@dataclass(frozen=True)
class Pair:
    cells: tuple[Cells, ...]
    gross_totals: bool = False

    @property
    def values(self) -> frozenset[object]:
        return frozenset((each.band, each.period, each.own.value, each.regulated.value) for each in self.cells)

    @property
    def first_figures(self) -> list[int]:
        """Where each period's table starts."""
        return [(each.total or each.own).at for each in self.cells if each.band == self.cells[0].band]

    def reversed(self) -> "Pair":
        return Pair(tuple(replace(each, own=each.regulated, regulated=each.own) for each in self.cells))


def find_pairs(
    kind: Kind,
    bands: Sequence[Customer],
    free: Sequence[Amount],
    offsets: Sequence[Decimal],
    scene: Scene,
    budget: Budget,
) -> list[Pair]:
    for factor in (Decimal(1), 1 + scene.vat):
        found = [pair for offset in offsets for pair in _by_totals(kind, bands, free, offset, factor, scene, budget)]
        if found:
            return found
    return list(_by_series(kind, bands, free, scene, budget))


def _by_totals(
    kind: Kind,
    bands: Sequence[Customer],
    free: Sequence[Amount],
    offset: Decimal,
    factor: Decimal,
    scene: Scene,
    budget: Budget,
) -> list[Pair]:
    periods = periods_of(scene)
    parts = sorted({each.value for each in free if kind.fits(Decimal(kind.own_range[0]), each.value)})
    sums = [each for each in find_sums(free, parts, offset, factor, budget) if kind.fits(each.own, each.regulated)]
    sums = [each for each in sums if factor == 1 or each.total.gross is None]
    by_size = [each for each in sums if each.own > FAR_DEARER * each.regulated and not kind.rises]
    for ways in (list(sides(sums, free)), [by_size]):
        chosen = (each for sided in ways for each in select(sided, len(bands) * len(periods), budget))
        tied = (_tie(each, kind, bands, periods, free) for each in chosen)
        if found := [Pair(cells, factor != 1) for cells in tied if cells]:
            return found
    return []


def _tie(
    sums: Sequence[Sum], kind: Kind, bands: Sequence[Customer], periods: Sequence[Period], free: Sequence[Amount]
) -> tuple[Cells, ...]:
    """The distributor's price tells the band. The totals and the supplier's prices must stand in that order too."""
    prices = sorted({each.regulated for each in sums}, reverse=not kind.rises)
    if len(prices) != len(bands) or set(Counter(each.regulated for each in sums).values()) != {len(periods)}:
        return ()
    band_of = dict(zip(prices, bands, strict=True))
    small = [each for each in sums if not band_of[each.regulated].is_large]
    steps = [price for price in prices if not band_of[price].is_large]
    upwards = len(periods) == 1 and [each.regulated for each in small] == steps[::-1]
    if not upwards and [each.regulated for each in small] != steps * len(periods):
        return ()
    parts = [each for each in free if each not in {each.total for each in sums}]
    if misplaced(steps, parts) or not all(valued(parts, price) for price in prices):
        return ()
    printed = {price: spread(valued(parts, price), len(periods)) for price in prices}
    cells: list[Cells] = []
    for group in (small, [each for each in sums if each not in small]):
        unused = [each for each in parts if each not in {cell.own for cell in cells}]
        values = [each.own for each in group]
        own = in_order(values, unused) or (in_order(values, parts) if cells else None)
        if group and own is None:
            return ()
        size = len(group) // len(periods)
        cells += [
            Cells(band_of[each.regulated], periods[at // size], amount, next(printed[each.regulated]), each.total)
            for at, (each, amount) in enumerate(zip(group, own or (), strict=True))
        ]
    return tuple(cells)


def _by_series(
    kind: Kind, bands: Sequence[Customer], free: Sequence[Amount], scene: Scene, budget: Budget
) -> Iterator[Pair]:
    if len(periods_of(scene)) > 1:
        return
    series = unbroken_series(bands, free, scene)
    budget.spend(len(series) ** 2)
    for own, regulated in permutations(series, 2):
        fitting = all(kind.fits(one.value, other.value) for one, other in zip(own, regulated, strict=True))
        if fitting and kind.has_shape([each.value for each in regulated]):
            yield Pair(tuple(map(Cells, bands, periods_of(scene) * len(bands), own, regulated)))
