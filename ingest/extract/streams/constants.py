"""The electricity prices that all rates share, and the supplier's fixed charge."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations, groupby

from cenik_schemas.domain import DAY, MONTH, NATIONAL_COMPONENTS, OPERATOR_COMPONENTS, OPERATOR_PARTS, TAX, UNITS
from cenik_schemas.messages import Message
from ingest.extract.meaning.labels import Meaning
from ingest.extract.streams.claims import Claim, Period, UndecidedError, named, spread, valued
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.twins import Amount
from ingest.extract.tokens.customers import Customer
from ingest.extract.tokens.units import units_in

POZE_CAP = Decimal(495)  # CZK/MWh, by law
SYSTEM_SERVICES = (20, 1000)  # CZK/MWh
DEAREST_OPERATOR = 25  # CZK a month
DEAREST_POZE = 300  # CZK an ampere
DEAREST_DAY = 20  # CZK, for a fee by the day
DEAREST_FEE = 450  # CZK a month; the commodity costs more than that a MWh

Constants = dict[str, Decimal]


def known_constants(scene: Scene, labelled: Sequence[Claim], amounts: Sequence[Amount]) -> Constants:
    """The nationwide prices that stand in the text and that a label, the book or the law names."""
    printed = {each.value for each in amounts}
    by_law = {"tax": TAX["electricity"], "poze_cap": POZE_CAP}
    in_book = {key.component: net for key, net in scene.book.items() if key.component in NATIONAL_COMPONENTS}
    sure = [each for each in labelled if each.component in NATIONAL_COMPONENTS and units_in(each.label)]
    by_label = {each.component: each.amount.value for each in sure}
    known = {name: value for name, value in (by_law | in_book).items() if value in printed and name in _spoken(scene)}
    return {name: value for name, value in known.items() if value not in by_label.values()} | by_label


def _spoken(scene: Scene) -> set[str]:
    return scene.concepts | ({"poze_cap"} if "poze" in scene.concepts else set())


def system_services(known: Constants, scene: Scene, amounts: Sequence[Amount], rates: int) -> list[Decimal]:
    """What may be the price of system services. The totals decide."""
    if price := known.get("system_services") or scene.stated.get("system_services"):
        return [price]
    low, high = SYSTEM_SERVICES
    counts = Counter(each.value for each in amounts if low < each.value < high and not each.is_round)
    return [value for value, count in counts.items() if count in (1, rates) and "system_services" in scene.concepts]


def offsets(known: Constants, scene: Scene) -> Iterator[Decimal]:
    """Suppliers differ on whether a total takes in the tax and POZE."""
    prices = {**scene.stated, **known}
    optional = [prices[name] for name in ("tax", "poze_cap") if prices.get(name)]
    for size in range(len(optional) + 1):
        yield from (prices["system_services"] + sum(chosen) for chosen in combinations(optional, size))


def claim_constants(known: Constants, rates: Sequence[Customer], amounts: Sequence[Amount]) -> list[Claim]:
    claims = []
    for name, value in known.items():
        printed = valued(amounts, value)
        for rate, amount in zip(rates, spread(printed, len(rates)) if printed else (), strict=False):
            claims.append(named(rate, Meaning(name), amount, UNITS[name][0]))
    return claims


def name_by_size(known: Constants, scene: Scene, rest: Sequence[Amount]) -> Constants:
    """POZE and the operator's fee, where nothing has named them: POZE is nothing, or more than the fee."""
    missing = {"poze", "market_operator"} - {*known, *scene.stated}
    if {*known, *scene.stated} & set(OPERATOR_COMPONENTS):
        missing -= {"market_operator"}
    values = list(dict.fromkeys(each.value for each in rest if each.value < DEAREST_POZE and _is_regulated(each)))
    found: Constants = {}
    if "market_operator" in missing:
        found = _operator([each.value for each in rest if each.value and _is_regulated(each)], scene)
    if "poze" in missing:
        others = [each for each in values if each not in found.values()]
        found |= {"poze": min(others)} if others else {}
        _check_labels(found, scene, rest)
    return found


def _is_regulated(amount: Amount) -> bool:
    return not amount.value or amount.value % 1 != 0


def _operator(values: Sequence[Decimal], scene: Scene) -> Constants:
    """The fee is printed whole, or in three parts in the regulator's order, of which the middle one is the least."""
    small = [each for each in values if each < DEAREST_OPERATOR]
    spoken = {concept for each in scene.phrases if each.is_short for concept in scene.concepts_of(each)}
    if "non_network_infrastructure" in spoken:
        return {"non_network_infrastructure": min(small)} if small else {}
    if not set(OPERATOR_PARTS[:2]) <= scene.concepts or len(set(small)) < len(OPERATOR_PARTS):
        return {"market_operator": min(small)} if small and "market_operator" in scene.concepts else {}
    least = sorted(set(small))[: len(OPERATOR_PARTS)]
    parts = [value for value, _ in groupby(each for each in small if each in least)]
    parts = parts[::-1] if scene.reads_upwards else parts
    trios = Counter(trio for trio in zip(parts, parts[1:], parts[2:], strict=False) if _is_in_usual_order(trio))
    return next((dict(zip(OPERATOR_PARTS, trio, strict=True)) for trio, _ in trios.most_common(1)), {})


def _is_in_usual_order(parts: Sequence[Decimal]) -> bool:
    return len(set(parts)) == len(parts) and parts[1] == min(parts)


def _check_labels(found: Constants, scene: Scene, rest: Sequence[Amount]) -> None:
    """A price of POZE that is told from the operator's fee by size must also stand in the order of their labels."""
    operator = next((name for name in found if name != "poze"), None)
    if not found.get("poze") or not operator:
        return
    labels = [scene.concepts_of(each) for each in scene.phrases if each.is_short]
    places = [next((at for at, each in enumerate(labels) if name in each), None) for name in ("poze", operator)]
    figures = [valued(rest, found[name])[0].at for name in ("poze", operator)]
    if places[0] is None or places[1] is None or (places[0] <= places[1]) != (figures[0] < figures[1]):
        raise UndecidedError(Message("nothing tells the price of POZE from the market operator's fee"))


def fees_beside(energy: Sequence[Claim], amounts: Sequence[Amount], rest: Sequence[Amount]) -> list[Amount]:
    """The amounts in the stretches that border on a price of energy and are small enough for a fixed charge."""
    own = {each.amount.value for each in energy}
    free = {each for each in rest if each.value <= DEAREST_FEE and not each.numbers[-1].opens_formula}
    fees: list[Amount] = []
    for ordered in (amounts, amounts[::-1]):
        beside = False
        for each in ordered:
            beside = each.value in own or (beside and each in free)
            fees += [each] * (beside and each in free)
    round_ones = [each for each in fees if each.is_round]  # beside them, a figure with haléře is the regulator's
    return sorted(set(round_ones or fees), key=lambda each: each.at)


def claim_fees(
    fees: Sequence[Amount], rates: Sequence[Customer], periods: Sequence[Period], widths: set[int], scene: Scene
) -> list[Claim]:
    """One fee for all, or one for each rate in their order. `widths` are the numbers of cells that a row may have."""
    slots = [(period, rate) for period in periods for rate in rates]
    is_constant = len({each.value for each in fees}) == 1
    if not (len(fees) == len(slots) or (is_constant and any(len(fees) in (width, 2 * width) for width in widths))):
        raise UndecidedError(Message("no fixed charge of the supplier's for each rate"), "missing_price")
    unit = _fee_unit(fees, scene)
    pairs = zip(slots, spread(fees, len(slots)), strict=True)
    return [named(rate, Meaning("supplier_fee"), fee, unit, period) for (period, rate), fee in pairs]


def _fee_unit(fees: Sequence[Amount], scene: Scene) -> str:
    units = {each.name for each in scene.units}
    by_day = DAY in units and all(each.value < DEAREST_DAY for each in fees)
    if not by_day and (DAY in units or MONTH not in units):
        raise UndecidedError(Message("nothing says whether the fixed charge is for a month or a day"))
    return DAY if by_day else MONTH
