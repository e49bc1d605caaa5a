"""Electricity from a page that was dumped column by column in no order, each after the code of its rate."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from cenik_schemas.messages import Message
from ingest.extract.streams.claims import Budget, UndecidedError
from ingest.extract.streams.energy import TARIFFS, Distribution, Slot, Tied
from ingest.extract.streams.order import in_order
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.sums import Sum
from ingest.extract.tokens.customers import Customer

Option = tuple[Sum, ...]  # a rate's total in each of its tariffs
Pairing = Callable[[Sum, Sum, Sequence[Sum]], bool]  # whether two totals may be those of one rate


def tie_by_codes(sums: Sequence[Sum], slots: Sequence[Slot], book: Distribution, scene: Scene, budget: Budget) -> Tied:
    """A rate's prices follow its code. Just one choice of a total for each rate and tariff must use up all totals."""
    rates = list(dict.fromkeys(slot.rate for slot in slots))
    beside = _prices_after_codes({each.own for each in sums}, scene)
    for pairing in (_side_by_side, _cheaper_at_night):
        options = [list(_options(rate, sums, book, beside.get(rate, ()), pairing)) for rate in rates]
        found = _choices(options, Counter(each.total.value for each in sums), budget)
        only, other = next(found, None), next(found, None)
        if only:
            break
    is_led = 2 * len(beside) >= len(rates) and len({slot.period for slot in slots}) == 1
    if only is None or other is not None or not is_led:
        raise UndecidedError(Message("nothing ties each price of electricity to its rate"))
    chosen = dict(zip(rates, only, strict=True))
    cells = {each.total.value: iter([s for s in sums if s.total.value == each.total.value]) for each in sums}
    tied = {slot: next(cells[chosen[slot.rate][TARIFFS.index(slot.tariff)].total.value]) for slot in slots}
    _check_alike_in_order(tied, scene)
    return tied


def _side_by_side(high: Sum, low: Sum, sums: Sequence[Sum]) -> bool:
    """The two totals of a column that is still in one piece."""
    return any(
        {one.total.value, other.total.value} == {high.total.value, low.total.value} for one, other in pairwise(sums)
    )


def _cheaper_at_night(high: Sum, low: Sum, sums: Sequence[Sum]) -> bool:
    return low.own <= high.own


def _options(
    rate: Customer, sums: Sequence[Sum], book: Distribution, beside: Sequence[Decimal], pairing: Pairing
) -> Iterator[Option]:
    kinds = {each.total.value: each for each in sums}.values()
    highs, lows = ([each for each in kinds if each.regulated == book.get((rate, tariff))] for tariff in TARIFFS)
    pairs = [(high, low) for high in highs for low in lows if pairing(high, low, sums)]
    for option in pairs if (rate, "NT") in book else [(high,) for high in highs]:
        if not Counter(beside) - Counter(each.own for each in option):
            yield option


def _choices(options: Sequence[Sequence[Option]], left: Counter[Decimal], budget: Budget) -> Iterator[list[Option]]:
    if not options:
        yield []
        return
    for option in options[0]:
        budget.spend(len(left))
        used = Counter(each.total.value for each in option)
        if not used - left:
            yield from ([option, *others] for others in _choices(options[1:], left - used, budget))


def _check_alike_in_order(tied: Tied, scene: Scene) -> None:
    """The totals of rates that share their distribution must bear out what the codes say."""
    for price in {each.regulated for slot, each in tied.items() if slot.tariff == "VT"}:
        alike = [each.total.value for each in tied.values() if each.regulated == price]
        if len(alike) > 2 and not in_order(alike, scene.amounts):
            raise UndecidedError(Message("the totals do not stand in the order of the rates"))


def _prices_after_codes(own: set[Decimal], scene: Scene) -> dict[Customer, list[Decimal]]:
    found: dict[Customer, list[Decimal]] = {}
    for run in scene.runs:
        heads = [head for head in scene.heads if head.end <= run[0].start]
        if heads and not scene.text.folded[heads[-1].end : run[0].start].strip():
            first = [each.value for each in scene.amounts if run[0].start <= each.at < run[-1].end][: len(TARIFFS)]
            if first and first[0] in own:
                found[heads[-1].customers[-1]] = [each for each in first if each in own]
    return found
