"""The breaker prices of each rate: as the book has them, or as ladders that the figures form by themselves."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from cenik_schemas import domain
from cenik_schemas.domain import BREAKER_LIMITS, MONTH, SHORT_LADDER_END, SINGLE_PHASE_END, STEEP_RATES
from cenik_schemas.messages import Message
from cenik_schemas.rules.ladder import tolerance
from ingest.extract.meaning.labels import Breaker, Meaning
from ingest.extract.streams.claims import Claim, UndecidedError, named, spread, valued
from ingest.extract.streams.order import in_order, misplaced
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.twins import Amount
from ingest.extract.tokens.customers import Customer

THIRD = Decimal("0.02")  # CZK by which the three-phase price per ampere may miss three single-phase ones
DEAREST_AMPERE = 1000  # CZK a month
# Of these pairs the first pays less for its breaker and more for each MWh, in every area and year.
LIGHT_AND_HEAVY = (
    ("D01d", "D02d"), ("D25d", "D26d"), ("D27d", "D26d"), ("D25d", "D35d"), ("D27d", "D35d"), ("D02d", "D45d"),
    ("D61d", "D56d"), ("D61d", "D45d"), ("C01d", "C02d"), ("C02d", "C03d"), ("C25d", "C26d"), ("C27d", "C26d"),
    ("C27d", "C35d"), ("C25d", "C45d"),
)  # fmt: skip


@dataclass(frozen=True)
class Ladder:
    """The prices of one rate, in the order of `steps`. The bands of a steep one are known last, from what is left."""

    rate: Customer
    bands: tuple[Decimal, ...]
    three: Decimal  # per ampere
    single: Decimal


def limits_of(rate: Customer) -> tuple[int, ...]:
    end = BREAKER_LIMITS[-1] if domain.has_long_ladder(rate.rate or "") else SHORT_LADDER_END
    return tuple(limit for limit in BREAKER_LIMITS if limit <= end)


def ladders_in_book(rates: Sequence[Customer], scene: Scene) -> list[Ladder]:
    """None unless the book has every rate's."""
    prices = {(key.rate, key.phases, key.band_to): net for key, net in scene.book.items() if key.component == "breaker"}
    try:
        return [
            Ladder(
                each,
                tuple(prices[each.rate, 3, Decimal(limit)] for limit in limits_of(each)),
                prices[each.rate, 3, None],
                prices[each.rate, 1, None],
            )
            for each in rates
        ]
    except KeyError:
        return []


def ladders_in_text(rates: Sequence[Customer], amounts: Sequence[Amount]) -> list[Ladder]:
    """Ladders go to the rates in the order of their prices per ampere, on which both phases must agree."""
    values = sorted({each.value for each in amounts})
    thirds = {
        three: single
        for three in values
        for single in (values if 0 < three < DEAREST_AMPERE else ())
        if abs(three - 3 * single) <= THIRD
    }
    even = [each for each in rates if each.rate not in STEEP_RATES]
    threes = [each.value for each in amounts if each.value in thirds and _bands(each.value, (Customer("D")), values)]
    if len(threes) != len(even) or not in_order([thirds[each] for each in threes], amounts):
        message = Message("{found} ladders of breaker prices for {rates} rates", found=len(threes), rates=len(even))
        raise UndecidedError(message, "missing_price")
    ladders = {
        rate: Ladder(rate, _bands(three, rate, values), three, thirds[three])
        for rate, three in zip(even, threes, strict=True)
    }
    steep = [(three, single) for three, single in thirds.items() if _tops_steep(three, threes, values)]
    if (
        not all(each.bands for each in ladders.values())
        or len(steep) < len(rates) - len(even)
        or len(rates) - len(even) > 1
    ):
        raise UndecidedError(Message("the breaker prices do not form a ladder for each rate"), "breaker_ladder")
    return [ladders.get(rate) or Ladder(rate, (), *steep[-1]) for rate in rates]


def _bands(three: Decimal, rate: Customer, values: Sequence[Decimal]) -> tuple[Decimal, ...]:
    """The printed price of each band, if all are there. Bands are rounded to crowns, or else to haléře."""
    bands = []
    for limit in limits_of(rate):
        exact, slack = three * limit, tolerance(Decimal(limit))
        near = [each for each in values if abs(each - exact) <= slack]
        if not near:
            return ()
        bands.append(min((each % 1 != 0, abs(each - exact), each) for each in near)[-1])
    return tuple(bands)


def _tops_steep(three: Decimal, even: Sequence[Decimal], values: Sequence[Decimal]) -> bool:
    """A steep ladder keeps the rule only in its last band."""
    top = Decimal(BREAKER_LIMITS[-1])
    return three not in even and any(abs(each - three * top) <= tolerance(top) for each in values)


def check_weights(prices: dict[str | None, Decimal], rising: bool) -> None:
    """Prices that were given to the rates by their order alone must differ as those of the rates do."""
    for light, heavy in LIGHT_AND_HEAVY:
        if light in prices and heavy in prices and not _is_before(prices[light], prices[heavy], rising):
            message = Message(
                "the order of the figures does not suit the rates {one} and {other}", one=light, other=heavy
            )
            raise UndecidedError(message)


def _is_before(light: Decimal, heavy: Decimal, rising: bool) -> bool:
    return light < heavy if rising else light > heavy


def steps(ladder: Ladder) -> Iterator[tuple[tuple[Breaker, ...], Decimal]]:
    limits = limits_of(ladder.rate)
    for low, high, price in zip((0, *limits), limits, ladder.bands, strict=False):
        single = () if low else (Breaker(1, 0, SINGLE_PHASE_END),)
        yield (Breaker(3, low, high), *single), price
    yield (Breaker(3, limits[-1], None),), ladder.three
    yield (Breaker(1, SINGLE_PHASE_END, None),), ladder.single


def claim_ladders(ladders: Sequence[Ladder], amounts: Sequence[Amount]) -> list[Claim]:
    """Every price must be printed, though neighbouring rates may share a cell."""
    wanted = [(ladder.rate, breakers, price) for ladder in ladders for breakers, price in steps(ladder)]
    cells = {}
    for price, count in Counter(price for _, _, price in wanted).items():
        printed = valued(amounts, price)
        if not printed:
            raise UndecidedError(Message("the breaker price {price} is not printed", price=price), "missing_price")
        cells[price] = spread(printed, count)
    return [named(rate, Meaning("breaker", breakers=each), next(cells[price]), MONTH) for rate, each, price in wanted]


def check_places(ladders: Sequence[Ladder], amounts: Sequence[Amount]) -> None:
    """Prices that are right as a set may still have traded places, and that is a misprint."""
    complete = [each for each in ladders if each.bands]
    rows = [list(row) for row in zip(*((each.three, each.single, *each.bands) for each in ladders), strict=False)]
    for line in (*rows, *(each.bands for each in complete)):
        if odd := misplaced(line, amounts):
            message = Message("the breaker price {price} stands in another one's place", price=odd.value)
            raise UndecidedError(message, "breaker_ladder", odd.at)
