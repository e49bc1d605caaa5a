"""The supplier's rows of an electricity list that prints no totals, where the book has named every other figure.

A dump cuts a table into blocks of neighbouring columns and reads each block row by row. Dashes and fixed charges show
where a block ends, and the prices are tied to their rates only if just one such cut suits them.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cenik_schemas.domain import MWH
from cenik_schemas.messages import Message
from ingest.extract.meaning.labels import Meaning
from ingest.extract.streams.claims import Budget, Claim, UndecidedError, named
from ingest.extract.streams.constants import DEAREST_FEE, claim_fees
from ingest.extract.streams.numbers import Run
from ingest.extract.streams.rows import Column
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.twins import Amount

# Each cell of the text as one letter.
PRICE, FEE, DASH, OTHER = "p", "f", "-", " "

Place = tuple[int, str]  # the column and the tariff of a price


class _Style(NamedTuple):
    """What a text prints between its first and last price, and so must print in every block."""

    dashes: bool
    fees: bool

    @classmethod
    def of(cls, stream: str) -> "_Style":
        inside = stream[: stream.rfind(PRICE)]
        return cls(DASH in inside, FEE in inside)


def claim_tiled(columns: Sequence[Column], free: Sequence[Amount], scene: Scene, budget: Budget) -> list[Claim]:
    """`free` are the amounts that are no regulated price."""
    prices = [each for each in free if each.value > DEAREST_FEE]
    fees = [each for each in free if each.value <= DEAREST_FEE]
    dual = [any(scene.wordings.rates.get(each.rate or "") for each in column) for column in columns]
    letters = _letters(set(prices), set(fees), scene)
    stream = letters[letters.find(PRICE) :] if _names_high_first(scene) else ""
    # A stray word may break the true row, so every cut that would suit without such breaks is a rival.
    cuts, rivals = (
        list(_cuts(each, dual, 0, _Style.of(stream), budget)) for each in (stream, stream.replace(OTHER, ""))
    )
    readings = {frozenset(zip(places, (each.value for each in prices), strict=True)) for places in (*cuts, *rivals)}
    if not cuts or len(readings) > 1 or not _fees_keep_order(stream, fees, len(columns)):
        raise UndecidedError(Message("no totals, and no unbroken row ties the supplier's prices to the rates"))
    claims = [
        named(rate, Meaning("energy", tariff), amount, MWH)
        for (at, tariff), amount in zip(cuts[0], prices, strict=True)
        for rate in columns[at]
        if tariff == "VT" or scene.wordings.rates.get(rate.rate or "")
    ]
    each_fee = [fees[at % len(fees)] for at, column in enumerate(columns) for _ in column]
    return claims + claim_fees(each_fee, [rate for column in columns for rate in column], [None], set(), scene)


def _names_high_first(scene: Scene) -> bool:
    tariffs = (hit.concept for each in scene.phrases for hit in scene.wordings.hits(each.text, False))
    return next((each for each in tariffs if each in ("high_tariff", "low_tariff")), None) != "low_tariff"


def _letters(prices: set[Amount], fees: set[Amount], scene: Scene) -> str:
    """Words break a row as another figure does."""
    kinds = {each.at: PRICE if each in prices else FEE if each in fees else OTHER for each in scene.amounts}
    return OTHER.join("".join(_of_run(run, kinds)) for run in scene.runs)


def _of_run(run: Run, kinds: dict[int, str]) -> Iterator[str]:
    return (DASH if each.amount is None else kinds.get(each.start, "") for each in run)


def _fees_keep_order(stream: str, fees: Sequence[Amount], columns: int) -> bool:
    """Different fees must end the blocks of their prices, or stand in one row."""
    in_order = len({each.value for each in fees}) == 1 or _Style.of(stream).fees or FEE * columns in stream
    return in_order and len(fees) in (1, columns)


def _cuts(stream: str, dual: Sequence[bool], first: int, style: _Style, budget: Budget) -> Iterator[list[Place]]:
    """Each way in which a stream is the columns from `first` on: the place of every price, in the stream's order."""
    if first == len(dual):
        yield from [] if PRICE in stream else [[]]
        return
    for end in range(first + 1, len(dual) + 1):
        budget.spend(len(dual))
        rest = _after_block(stream, dual[first:end], style)
        if rest is not None:
            high = [(at, "VT") for at in range(first, end)]
            low = [(at, "NT") for at in range(first, end) if dual[at]]
            yield from ([*high, *low, *others] for others in _cuts(rest, dual, end, style, budget))


def _after_block(stream: str, dual: Sequence[bool], style: _Style) -> str | None:
    """What follows a block of these columns, from the next price on; None if the stream starts otherwise."""
    low = "".join(PRICE if each else DASH * style.dashes for each in dual)
    block = re.match(f"{PRICE * len(dual)}{OTHER}*{low}(?P<tail>[^{PRICE}]*)", stream)
    if not block or (style.fees and block["tail"].count(FEE) != len(dual)):
        return None
    return stream[block.end() :]
