"""Figures joined with their twins with or without VAT."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from cenik_schemas.domain import step
from ingest.extract.streams.numbers import Number, Run, figures_in

FARTHEST_TWIN = 400  # figures between a price and its twin, as where a page of net prices precedes one of gross prices
UNMISTAKABLE = 1000  # CZK, from which a figure with haléře is hardly ever the twin of another by chance
KWH_PLACES = 3  # decimal places from which a small figure is a price per kWh
DEAREST_KWH = 60  # CZK


@dataclass(frozen=True)
class Amount:
    """What one cell of the lost table held. A lone figure counts as `net`."""

    net: Decimal
    gross: Decimal | None
    numbers: tuple[Number, ...]

    @property
    def at(self) -> int:
        return self.numbers[0].start

    @property
    def per_kwh(self) -> bool:
        """ "0,46585" can be nothing else."""
        return -int(self.net.as_tuple().exponent) >= KWH_PLACES and self.net < DEAREST_KWH

    @property
    def value(self) -> Decimal:
        """The net figure, in the unit in which prices are added up."""
        return self.net.scaleb(3) if self.per_kwh else self.net

    @property
    def is_round(self) -> bool:
        """Suppliers set whole crowns, with or without VAT; the regulator sets haléře."""
        return any(each == each.to_integral_value() for each in (self.value, self.gross) if each is not None)


def is_gross_of(gross: Decimal, net: Decimal, vat: Decimal) -> bool:
    """Whether either figure may have been rounded from the other. The checks decide whether it was done right."""
    slack = max(min(step(net), Decimal("0.01")) * 2, step(gross) / 2)
    return abs(net * (1 + vat) - gross) <= slack and (gross > net or not net)


def lone(number: Number) -> Amount:
    return Amount(number.amount or Decimal(0), None, (number,))


def joined(one: Number, other: Number) -> Amount:
    net, gross = sorted(each.amount or Decimal(0) for each in (one, other))
    return Amount(net, gross, (one, other))


def pair_twins(runs: Sequence[Run], vat: Decimal) -> list[Amount]:
    """Twins alternate, or some figures are followed by their twins in the same order."""
    figures = [each for run in runs for each in figures_in(run)]
    in_long_run = {each for run in runs if len(figures_in(run)) > 2 for each in run}
    blocks = list(_blocks(figures, vat))
    amounts: list[Amount] = []
    for at, block in enumerate(blocks):
        size = len(block) // 2
        neighbours = [*blocks[max(at - 1, 0) : at], *blocks[at + 1 : at + 2]]
        if not size or (_is_chance(block, neighbours) and block[0] in in_long_run):
            amounts += map(lone, block)
        else:
            amounts += map(joined, block[:size], block[size:])
    return amounts


def pair_scattered(amounts: Sequence[Amount], vat: Decimal) -> list[Amount]:
    """Join large lone figures with their twins, wherever those stand. A pair takes the place of its net figure."""
    large = [each for each in amounts if each.gross is None and each.net >= UNMISTAKABLE]
    joined_to: dict[Amount, Amount] = {}
    for net in (each for each in large if each.net % 1):
        twins = (each for each in large if is_gross_of(each.net, net.net, vat) and each not in joined_to.values())
        if twin := next(twins, None):
            joined_to[net] = twin
    kept = (each for each in amounts if each not in joined_to.values())
    return [joined(each.numbers[0], joined_to[each].numbers[0]) if each in joined_to else each for each in kept]


def _is_chance(block: Sequence[Number], neighbours: Sequence[Sequence[Number]]) -> bool:
    """200 and 242 in a row of net prices are two prices: nothing around them has a twin."""
    alike = len(block) == 2 and block[0].bracketed == block[1].bracketed
    return alike and all(len(each) == 1 for each in neighbours)


def _blocks(figures: Sequence[Number], vat: Decimal) -> Iterator[Sequence[Number]]:
    """The figures cut into single ones, and blocks whose halves are twins."""
    values = [each.amount or Decimal(0) for each in figures]
    rough = list(map(float, values))  # only to skip most comparisons
    at = 0
    while at < len(figures):
        sizes = range(1, min(FARTHEST_TWIN, (len(figures) - at) // 2) + 1)
        near = (size for size in sizes if _roughly_twins(rough[at], rough[at + size]))
        size = next((size for size in near if _are_halves(values[at : at + 2 * size], vat)), 0)
        yield figures[at : at + (2 * size or 1)]
        at += 2 * size or 1


def _roughly_twins(one: float, other: float) -> bool:
    low, high = (one, other) if one < other else (other, one)
    return 1.18 * low - 0.6 <= high <= 1.22 * low + 0.6


def _are_halves(values: Sequence[Decimal], vat: Decimal) -> bool:
    size = len(values) // 2
    first, second = values[:size], values[size:]
    if not any(values):
        return size == 1
    return any(
        all(is_gross_of(gross, net, vat) for net, gross in zip(nets, grosses, strict=True))
        for nets, grosses in ((first, second), (second, first))
    )
