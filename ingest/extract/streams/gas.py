"""Gas from its arithmetic. From band to band, distribution gets cheaper and capacity dearer, in every area and year.

So a list has two pairs of series: the supplier's price and distribution by the MWh, and the supplier's fee and
capacity by the month. Each pair is found from its totals, or else as unbroken rows or columns.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import combinations

from cenik_schemas.domain import LARGE_GAS, M3, MWH, TAX
from cenik_schemas.messages import Message
from ingest.extract.meaning.labels import Meaning
from ingest.extract.streams.claims import Budget, Claim, UndecidedError, named, spread, unclaimed, valued
from ingest.extract.streams.heads import FEWEST_BANDS, band_chain
from ingest.extract.streams.large_band import claim_large_band
from ingest.extract.streams.pairs import FIXED, VARIABLE, Kind, Pair, find_pairs
from ingest.extract.streams.periods import check_periods
from ingest.extract.streams.power import Attempt
from ingest.extract.streams.scene import Scene
from ingest.extract.tokens.customers import Customer

DEAREST_OPERATOR = 10  # CZK/MWh


def gas_attempts(scene: Scene, budget: Budget) -> Iterator[Attempt]:
    yield partial(_read, scene, budget)


def _read(scene: Scene, budget: Budget) -> list[Claim]:
    bands = _bands(scene)
    constants = _constants(scene, len(bands))
    free = [each for each in scene.amounts if each.value not in constants.values()]
    prices = {**scene.stated, **constants}
    added = [prices[name] for name in ("market_operator", "tax") if name in prices]
    offsets = [sum(chosen, Decimal(0)) for size in range(len(added) + 1) for chosen in combinations(added, size)]
    variable = _only(find_pairs(VARIABLE, bands, free, offsets, scene, budget), VARIABLE, scene)
    claims = _claims(variable, VARIABLE, scene)
    small = [each for each in bands if not each.is_large]
    fixed = _only(find_pairs(FIXED, small, unclaimed(free, claims), [Decimal(0)], scene, budget), FIXED, scene)
    claims += _claims(fixed, FIXED, scene)
    for pair in (variable, fixed):
        check_periods(scene, pair.first_figures)
    if bands[-1].is_large:
        claims += claim_large_band(bands[-1], unclaimed(free, claims), claims, scene)
    for name, value in constants.items():
        cells = spread(valued(scene.amounts, value), len(bands))
        claims += [named(band, Meaning(name), cell, MWH) for band, cell in zip(bands, cells, strict=True)]
    return claims


def _bands(scene: Scene) -> tuple[Customer, ...]:
    """A band above 63 MWh that only a sentence names has no prices, and the list then has no unit for its capacity."""
    bands = band_chain(scene.heads)
    if len(bands) < FEWEST_BANDS or _ends_early(bands[-1]):
        raise UndecidedError(Message("the bands of consumption do not follow each other up to 63 MWh"), "band_gap")
    by_volume = M3 in {each.name for each in scene.units}
    if by_volume and not bands[-1].is_large:
        raise UndecidedError(Message("there are prices per m³, but no band above 63 MWh"), "band_gap")
    has_prices = by_volume or bands[-1].band_to
    return bands[:-1] if bands[-1].is_large and not has_prices else bands


def _ends_early(last: Customer) -> bool:
    return last.band_to is not None and 0 < last.band_to < LARGE_GAS


def _constants(scene: Scene, bands: int) -> dict[str, Decimal]:
    """The tax and the market operator's fee, where they have a column or a row and a label."""
    counts = Counter(each.value for each in scene.amounts)
    found = {"tax": TAX["gas"]} if TAX["gas"] in counts and "tax" in scene.concepts else {}
    fees = {each.value for each in scene.amounts if 0 < each.value < DEAREST_OPERATOR and not each.is_round}
    fees = {each for each in fees if counts[each] == 1 or counts[each] >= bands - 1}
    return found | ({"market_operator": min(fees)} if len(fees) == 1 and "market_operator" in scene.concepts else {})


def _only(pairs: Sequence[Pair], kind: Kind, scene: Scene) -> Pair:
    """Where both series could be the distributor's, the book decides, or else the supplier's round figures do."""
    in_book = {net for key, net in scene.book.items() if key.component == kind.regulated}
    for cue in (lambda _: True, partial(_is_in_book, in_book), _is_rounder):
        fitting = list({pair.values: pair for pair in pairs if cue(pair)}.values())
        if len(fitting) == 1 and not _is_rounder(fitting[0].reversed()):
            return fitting[0]
    raise UndecidedError(kind.undecided if pairs else kind.missing, "ambiguous" if pairs else "missing_price")


def _is_in_book(prices: set[Decimal], pair: Pair) -> bool:
    return all(each.regulated.value in prices for each in pair.cells)


def _is_rounder(pair: Pair) -> bool:
    return all(each.own.is_round for each in pair.cells) and not all(each.regulated.is_round for each in pair.cells)


def _claims(pair: Pair, kind: Kind, scene: Scene) -> list[Claim]:
    claims = []
    for each in pair.cells:
        claims.append(named(each.band, Meaning(kind.own), each.own, kind.unit, each.period))
        claims.append(named(each.band, Meaning(kind.regulated), each.regulated, kind.unit))
        if each.total:
            total = Meaning("total", basis="gross" if pair.gross_totals else None)
            claims.append(named(each.band, total, each.total, kind.unit, each.period))
    return claims
