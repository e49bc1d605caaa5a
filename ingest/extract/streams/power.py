"""Electricity from its arithmetic: ladders first, then totals and their parts, then what all rates share."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from cenik_schemas.domain import BREAKER_LIMITS, SUPPLIER_COMPONENTS
from cenik_schemas.messages import Message
from ingest.extract.streams import codes, constants, energy, ladders, tiles
from ingest.extract.streams.claims import Budget, Claim, UndecidedError, unclaimed
from ingest.extract.streams.constants import DEAREST_FEE, Constants
from ingest.extract.streams.energy import Distribution, Tied
from ingest.extract.streams.heads import rate_orders
from ingest.extract.streams.ladders import Ladder
from ingest.extract.streams.periods import periods_of
from ingest.extract.streams.rows import columns_above
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.sums import Sum, find_sums, select, sides
from ingest.extract.streams.twins import Amount
from ingest.extract.tokens.customers import Customer

Attempt = Callable[[], list[Claim]]


@dataclass(frozen=True)
class Regulated:
    """What is known of the regulated prices before the totals are looked at."""

    rates: tuple[Customer, ...]
    ladders: tuple[Ladder, ...]
    claims: tuple[Claim, ...]  # of the ladders
    distribution: Distribution  # the book's, or nothing
    constants: Constants


def power_attempts(scene: Scene, labelled: Sequence[Claim], budget: Budget) -> Iterator[Attempt]:
    """Each way to name the figures. `labelled` are the claims of the rows that still have their labels."""
    own = [each for each in labelled if each.component in SUPPLIER_COMPONENTS]
    for rates in rate_orders(scene.heads, scene.headers):
        try:
            regulated = _by_book(rates, scene, labelled) or _by_ladders(rates, scene, labelled)
            if own and regulated.distribution:
                yield partial(_beside_labelled, regulated, own, scene)
            if regulated.distribution and _has_no_totals(regulated, scene):
                yield partial(_by_tiles, regulated, scene, budget)
            yield from _by_totals(regulated, scene, budget)
        except UndecidedError as error:
            yield partial(_fail, error)


def _fail(error: UndecidedError) -> list[Claim]:
    raise error


def _by_book(rates: tuple[Customer, ...], scene: Scene, labelled: Sequence[Claim]) -> Regulated | None:
    """The book only says which printed figure is which. A text that lacks one of its prices is read without it."""
    found = ladders.ladders_in_book(rates, scene)
    distribution = {
        (Customer(key.rate), key.period or ""): net
        for key, net in scene.book.items()
        if key.component == "distribution" and Customer(key.rate) in rates
    }
    needed = {*distribution.values(), *(price for ladder in found for _, price in ladders.steps(ladder))}
    slots = {(slot.rate, slot.tariff) for slot in energy.slots_of(rates, [None], scene)}
    if not found or slots != distribution.keys() or not needed <= {each.value for each in scene.amounts}:
        return None
    return _with_constants(rates, found, distribution, scene, labelled)


def _by_ladders(rates: tuple[Customer, ...], scene: Scene, labelled: Sequence[Claim]) -> Regulated:
    found = ladders.ladders_in_text(rates, scene.amounts)
    ladders.check_weights({each.rate.rate: each.three for each in found}, rising=True)
    return _with_constants(rates, found, {}, scene, labelled)


def _with_constants(
    rates: tuple[Customer, ...], found: list[Ladder], book: Distribution, scene: Scene, labelled: Sequence[Claim]
) -> Regulated:
    # A breaker's price that equals the fixed charge is not the one that stands among the supplier's prices.
    claims = ladders.claim_ladders(found, _breakers_first(found, scene.amounts))
    known = constants.known_constants(scene, labelled, unclaimed(scene.amounts, claims))
    return Regulated(rates, tuple(found), tuple(claims), book, known)


def _breakers_first(found: Sequence[Ladder], amounts: Sequence[Amount]) -> list[Amount]:
    """The amounts, with those first whose neighbours are other breaker prices."""
    prices = {price for ladder in found for _, price in ladders.steps(ladder)}
    values = [None, *(each.value for each in amounts), None]

    def strangers(at: int) -> int:
        return sum(each not in prices or each == values[at + 1] for each in (values[at], values[at + 2]))

    return [amounts[at] for at in sorted(range(len(amounts)), key=strangers)]


def _beside_labelled(regulated: Regulated, own: Sequence[Claim], scene: Scene) -> list[Claim]:
    """The supplier's rows are unbroken, and the book names the rest."""
    claims = [*own, *regulated.claims]
    claims += energy.claim_distribution(regulated.distribution, unclaimed(scene.amounts, claims))
    return _completed(regulated, claims, scene)


def _has_no_totals(regulated: Regulated, scene: Scene) -> bool:
    """Beside the book's, the text has no more prices than one table of the supplier's can hold."""
    large = [each for each in _not_regulated(regulated, scene) if each.value > DEAREST_FEE]
    in_one_piece = not scene.reads_upwards and len(periods_of(scene)) == 1
    return in_one_piece and 0 < len(large) <= len(regulated.distribution)


def _not_regulated(regulated: Regulated, scene: Scene) -> list[Amount]:
    known = {*regulated.distribution.values(), *regulated.constants.values()}
    return [each for each in unclaimed(scene.amounts, regulated.claims) if each.value not in known]


def _by_tiles(regulated: Regulated, scene: Scene, budget: Budget) -> list[Claim]:
    free = _not_regulated(regulated, scene)
    first = next(run for run in scene.runs if free[0].numbers[0] in run)
    columns = columns_above(first, scene)
    if sorted(rate for column in columns for rate in column) != sorted(regulated.rates):
        raise UndecidedError(Message("no totals, and no unbroken row ties the supplier's prices to the rates"))
    return _beside_labelled(regulated, tiles.claim_tiled(columns, free, scene, budget), scene)


def _by_totals(regulated: Regulated, scene: Scene, budget: Budget) -> Iterator[Attempt]:
    free = unclaimed(scene.amounts, regulated.claims)
    slots = energy.slots_of(regulated.rates, periods_of(scene), scene)
    tried = False
    for services in constants.system_services(regulated.constants, scene, free, len(regulated.rates)):
        known = replace(regulated, constants={**regulated.constants, "system_services": services})
        for offset in constants.offsets(known.constants, scene):
            for factor in (Decimal(1), 1 + scene.vat):
                for sums in _sums(known, free, offset, factor, len(slots), budget):
                    tried = True
                    yield partial(_from_sums, known, sums, factor, scene, budget)
    if not tried:
        message = Message("no totals that add up for each rate, so nothing ties the supplier's prices to the rates")
        raise UndecidedError(message)


def _sums(
    regulated: Regulated, free: Sequence[Amount], offset: Decimal, factor: Decimal, count: int, budget: Budget
) -> Iterator[list[Sum]]:
    amounts = [each for each in free if each.value not in regulated.constants.values()]
    parts = sorted(set(regulated.distribution.values()) or {each.value for each in amounts})
    sums = find_sums(amounts, parts, offset, factor, budget)
    sums = [each for each in sums if each.own > DEAREST_FEE and (factor == 1 or each.total.gross is None)]
    for sided in [sums] if regulated.distribution else sides(sums, amounts):
        yield from select(sided, count, budget)


def _from_sums(regulated: Regulated, sums: list[Sum], factor: Decimal, scene: Scene, budget: Budget) -> list[Claim]:
    free = unclaimed(scene.amounts, regulated.claims)
    tied = _tie(regulated, sums, free, scene, budget)
    claims = [*regulated.claims, *energy.claim_tied(tied, free, factor)]
    own = [each for each in claims if each.component == "energy"]
    taken = {each.value for each in claims if each.component == "distribution"} | {*regulated.constants.values()}
    rest = [each for each in unclaimed(scene.amounts, claims) if each.value not in taken]
    fees = constants.fees_beside(own, scene.amounts, rest)
    periods = periods_of(scene)
    cells = sum(each.value in {claim.amount.value for claim in own} for each in free)
    singles = sum(slot.tariff == "VT" for slot in tied) - sum(slot.tariff == "NT" for slot in tied)
    merged = {(cells + lone * len(periods)) // 2 for lone in range(singles // len(periods) + 1)}
    widths = {1, len(periods), len(regulated.rates), len(regulated.rates) * len(periods), *merged}
    claims += constants.claim_fees(fees, regulated.rates, periods, widths, scene)
    return _completed(regulated, claims, scene)


def _tie(regulated: Regulated, sums: list[Sum], free: Sequence[Amount], scene: Scene, budget: Budget) -> Tied:
    slots = energy.slots_of(regulated.rates, periods_of(scene), scene)
    if regulated.distribution and scene.reads_upwards:
        return codes.tie_by_codes(sums, slots, regulated.distribution, scene, budget)
    if regulated.distribution:
        tied = energy.tie_by_book(sums, slots, regulated.distribution, free)
    else:
        tied = energy.tie_in_order(sums, slots, free, budget)
    energy.check_order(tied, free, scene, budget)
    return tied


def _completed(regulated: Regulated, claims: list[Claim], scene: Scene) -> list[Claim]:
    """With the nationwide prices, and the bands of a steep ladder."""
    seen = {each.amount.value for each in claims if each.component != "breaker"} | {*regulated.constants.values()}
    rest = [each for each in unclaimed(scene.amounts, claims) if each.value not in seen]
    known = regulated.constants | constants.name_by_size(regulated.constants, scene, rest)
    claims = [*claims, *constants.claim_constants(known, regulated.rates, unclaimed(scene.amounts, claims))]
    found = [each if each.bands else _steep(each, claims, scene) for each in regulated.ladders]
    ladders.check_places(found, scene.amounts)
    steep = [each for each in found if each not in regulated.ladders]
    others = [each for each in claims if each.component != "breaker" or all(each.customer != s.rate for s in steep)]
    return [*others, *ladders.claim_ladders(steep, unclaimed(scene.amounts, others))]


def _steep(ladder: Ladder, claims: Sequence[Claim], scene: Scene) -> Ladder:
    """Its bands are the whole crowns that are left, if they rise as they stand."""
    repeated = {each.amount.value for each in claims if each.component != "breaker"}
    left = [each.value for each in unclaimed(scene.amounts, claims) if each.value % 1 == 0]
    bands = left if len(left) == len(BREAKER_LIMITS) else [each for each in left if each not in repeated]
    if len(bands) != len(BREAKER_LIMITS) or bands != sorted(set(bands)):
        message = Message("the breaker prices of {rate} cannot be told from the other figures", rate=str(ladder.rate))
        raise UndecidedError(message, "missing_price")
    return replace(ladder, bands=tuple(bands))
