"""Figures that add up, and yet stand where no table would have left them.

Rates that share a price of distribution are told apart by order alone, so one total out of place shifts its whole row.
"""

from collections import defaultdict
from collections.abc import Sequence

from cenik_schemas.messages import Message
from ingest.extract.meaning.labels import Meaning
from ingest.extract.streams.claims import Claim, UndecidedError
from ingest.extract.streams.order import MISPLACED
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.twins import Amount


def check_strays(claims: Sequence[Claim], scene: Scene) -> None:
    rows: dict[Meaning, list[Amount]] = defaultdict(list)
    for each in claims:
        if each.is_total and each.customer.rate and not scene.reads_upwards:
            rows[each.meaning].append(each.amount)
    strays = [stray for row in rows.values() for stray in (*_set_otherwise(row), *_apart(row, scene))]
    if strays := strays or _in_each_others_role(claims):
        message = Message("{price} stands in another figure's place", price=strays[0].value)
        raise UndecidedError(message, "total_mismatch", strays[0].at)


def _set_otherwise(row: Sequence[Amount]) -> list[Amount]:
    """A row prints each total and its twin in one order, with brackets around the same one."""
    usual = {len(each.numbers): _setting(each) for each in row}
    return [each for each in row if _setting(each) != usual[len(each.numbers)]]


def _setting(total: Amount) -> list[tuple[bool, bool]]:
    return [(each.amount == total.net, each.bracketed) for each in sorted(total.numbers, key=lambda each: each.start)]


def _apart(row: Sequence[Amount], scene: Scene) -> list[Amount]:
    """The few totals with no neighbour in a row that otherwise stands in one piece."""
    places = {at: each for at, each in enumerate(scene.amounts) if each in row}
    alone = [each for at, each in places.items() if not {at - 1, at + 1} & places.keys()]
    return alone if len(alone) <= MISPLACED < len(places) - len(alone) else []


def _in_each_others_role(claims: Sequence[Claim]) -> list[Amount]:
    """A gas band whose fee has haléře and whose capacity has none, where most bands have it the other way round."""
    fees = {each.customer: each.amount for each in claims if each.component == "supplier_fee" and not each.label}
    pairs = [(fees[e.customer], e.amount) for e in claims if e.component == "capacity" and e.customer in fees]
    usual = sum(fee.is_round and not capacity.is_round for fee, capacity in pairs)
    return [fee for fee, capacity in pairs if capacity.is_round and not fee.is_round and 2 * usual > len(pairs)]
