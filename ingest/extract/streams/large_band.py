"""The fixed prices of gas above 63 MWh: capacity by the cubic metre, and perhaps a fee of the supplier's."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import permutations

from cenik_schemas.domain import M3, MONTH
from cenik_schemas.messages import Message
from ingest.extract.meaning.labels import Meaning
from ingest.extract.streams.claims import Claim, UndecidedError, named, spread, valued
from ingest.extract.streams.periods import periods_of
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.sums import ROUNDING
from ingest.extract.streams.twins import Amount, is_gross_of
from ingest.extract.tokens.customers import Customer
from ingest.extract.tokens.units import Unit

PER_THOUSAND = 10_000  # CZK; a larger price of capacity is for 1000 m³


def claim_large_band(band: Customer, rest: Sequence[Amount], claims: Sequence[Claim], scene: Scene) -> list[Claim]:
    """What the other bands leave over. Nothing is added to a fee by the month, and capacity to one by the m³."""
    printed = [each.amount.net for each in claims] + [each.net for each in rest]
    left = [each for each in rest if not _is_twin(each, printed, scene) and not _is_repeat(each, claims)]
    firsts = list({each.value: each for each in reversed(left)}.values())[::-1]
    summed = next((trio for trio in permutations(firsts, 3) if _add_up(*trio)), None) if len(firsts) == 3 else None
    parts = [each for each in firsts if not summed or each != summed[2]]
    capacity, fee = _tell_apart(parts, claims, scene)
    found = [_by_volume(band, Meaning("capacity"), capacity, scene)]
    if summed and fee:
        found.append(_by_volume(band, Meaning("total"), summed[2], scene))
        return [*found, _by_volume(band, Meaning("supplier_fee"), fee, scene)]
    if fee and len(valued(left, fee.value)) != len(valued(left, capacity.value)):
        raise UndecidedError(Message("nothing tells the supplier's fee above 63 MWh from the price of capacity"))
    periods = periods_of(scene) if fee else []
    fees = spread(valued(left, fee.value), len(periods)) if fee else iter(())
    return found + [named(band, Meaning("supplier_fee"), next(fees), MONTH, period) for period in periods]


def _is_twin(amount: Amount, printed: Sequence[Decimal], scene: Scene) -> bool:
    return amount.gross is None and any(is_gross_of(amount.net, net, scene.vat) for net in printed)


def _is_repeat(amount: Amount, claims: Sequence[Claim]) -> bool:
    return any(each.amount.value == amount.value for each in claims if each.component != "supplier_fee")


def _add_up(one: Amount, other: Amount, total: Amount) -> bool:
    return abs(one.value + other.value - total.value) <= ROUNDING


def _tell_apart(parts: Sequence[Amount], claims: Sequence[Claim], scene: Scene) -> tuple[Amount, Amount | None]:
    """Capacity is the book's figure, or else the one that is not round."""
    in_book = {net for key, net in scene.book.items() if key.unit == M3}
    capacity = [each for each in parts if each.value in in_book] or [each for each in parts if not each.is_round]
    if len(capacity) != 1 or len(parts) > 2:
        raise UndecidedError(Message("no single price of capacity above 63 MWh"), "missing_price")
    return capacity[0], next((each for each in parts if each not in capacity), None)


def _by_volume(band: Customer, meaning: Meaning, amount: Amount, scene: Scene) -> Claim:
    unit = Unit(M3, -3 if amount.net > PER_THOUSAND else 0)
    if unit not in scene.units:
        message = Message("the price {price} above 63 MWh has no unit that suits it", price=amount.net)
        raise UndecidedError(message, "implausible", amount.at)
    return Claim(band, replace(meaning, units=(unit,)), amount)
