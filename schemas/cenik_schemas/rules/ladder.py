"""The breaker ladder: a band costs the price per ampere times its upper limit."""

from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise
from statistics import median_low

from cenik_schemas.domain import AMPERE, STEEP_RATES, step
from cenik_schemas.messages import Message
from cenik_schemas.records import Key, Price

CENT = Decimal("0.01")


def tolerance(limit: Decimal) -> Decimal:
    """Bands are rounded to crowns, and the price per ampere to haléře."""
    return Decimal("0.5") + Decimal("0.005") * limit


class Ladder:
    """The breaker prices of one rate. `broken` maps those that break the rule to the reason and the right price."""

    def __init__(self, rate: str, prices: list[Price]) -> None:
        breakers = [price for price in prices if price.key.component == "breaker"]
        bands = [(price.key.band_to, price) for price in breakers if price.key.phases == 3 and price.key.band_to]
        self._bands = sorted(bands, key=lambda band: band[0])
        per_ampere = {price.key.phases: price for price in breakers if price.key.unit == AMPERE}
        self._three, self._single = per_ampere.get(3), per_ampere.get(1)
        self.broken: dict[Key, tuple[str, Decimal | None]] = {}
        self.confirmed: set[Key] = set()
        self._expected: dict[Key, tuple[Decimal, Decimal]] = {}
        if rate in STEEP_RATES:
            self.broken.update(self._check_rise())
        elif self._three:
            self._check_bands(self._three)
        self._check_phases()
        first = self._bands[0][1] if self._bands else None
        for price in breakers:  # "do 3x10 A a do 1x25 A" is one cell
            if first and price.key.phases == 1 and price.key.band_to and price.location == first.location:
                self._mirror(price.key, first.key)

    def _mirror(self, twin: Key, first: Key) -> None:
        if first in self.broken:
            self.broken[twin] = self.broken[first]
        if first in self.confirmed:
            self.confirmed.add(twin)
        if first in self._expected:
            self._expected[twin] = self._expected[first]

    def allows(self, key: Key, net: Decimal) -> bool | None:
        """Whether a band could have this price; None where the ladder does not say."""
        if key not in self._expected:
            return None
        expected, slack = self._expected[key]
        return abs(net - expected) <= slack

    def _check_rise(self) -> Iterator[tuple[Key, tuple[str, None]]]:
        for (_, lower), (_, upper) in pairwise(self._bands):
            if upper.net <= lower.net:
                reason = Message("{net} is not above the {lower} of the band before it", net=upper.net, lower=lower.net)
                yield upper.key, (reason, None)

    def _misfits(self, per_ampere: Decimal) -> list[tuple[Decimal, Price]]:
        return [(limit, band) for limit, band in self._bands if abs(band.net - per_ampere * limit) > tolerance(limit)]

    def _check_bands(self, three: Price) -> None:
        per_ampere = three.net
        misfits = self._misfits(per_ampere)
        if len(misfits) > 1:
            implied = median_low(band.net / limit for limit, band in self._bands[-5:]).quantize(CENT, ROUND_HALF_UP)
            if 2 * len(self._misfits(implied)) < len(misfits):
                reason = Message("{net} does not fit the bands, which give {right}", net=three.net, right=implied)
                self.broken[three.key] = reason, implied
                per_ampere, misfits = implied, self._misfits(implied)
        for limit, band in misfits:
            right = (per_ampere * limit).quantize(Decimal(1), ROUND_HALF_UP)
            reason = Message(
                "{net} is off the ladder: {per_ampere} × {limit} A gives {right}",
                net=band.net,
                per_ampere=per_ampere,
                limit=int(limit),
                right=right,
            )
            self.broken[band.key] = reason, right
        self._expected = {band.key: (per_ampere * limit, tolerance(limit)) for limit, band in self._bands}
        if 2 * len(misfits) < len(self._bands):
            self.confirmed = {three.key, *self._expected} - self.broken.keys()

    def _check_phases(self) -> None:
        three, single = self._three, self._single
        if three is None or single is None or three.key in self.broken:
            return
        slack = (3 * min(step(single.net), CENT) + min(step(three.net), CENT)) / 2
        if abs(three.net - 3 * single.net) <= slack:
            self.confirmed |= {three.key, single.key}
        else:
            third = (three.net / 3).quantize(CENT, ROUND_HALF_UP)
            reason = Message(
                "{net} is not a third of the three-phase {three}, which is {right}",
                net=single.net,
                three=three.net,
                right=third,
            )
            self.broken[single.key] = reason, third if three.key in self.confirmed else None
