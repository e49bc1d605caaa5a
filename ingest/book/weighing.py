"""From all that is claimed about a year's prices to one figure for each price and day."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from cenik_schemas.domain import step
from cenik_schemas.records import Key
from ingest.book.figures import BACKINGS, ONE_DAY, Figure, agree, slot

NO_LIMIT = Decimal("Infinity")


class Voice(IntEnum):
    """Who makes a claim. Where the sources are equally many, the higher wins."""

    LIST = 0
    DATED_LIST = 1  # one that gives the date of its regulated prices
    SHIPPED = 2
    IMPORT = 3


class Claim(NamedTuple):
    figure: Figure
    voice: Voice


def weigh(claims: Iterable[Claim]) -> list[Figure]:
    """The figures of one distributor, or the nationwide ones. Of two imports, the later claim wins."""
    slots: dict[Key, list[Claim]] = defaultdict(list)
    for claim in claims:
        slots[slot(claim.figure.key)].append(claim)
    figures = [figure for rivals in slots.values() for figure in _settle(rivals)]
    if all(claim.voice is Voice.SHIPPED for rivals in slots.values() for claim in rivals):
        return figures
    return _without_overlaps(figures, {key for key, rivals in slots.items() if any(map(_is_official, rivals))})


def _is_official(claim: Claim) -> bool:
    return claim.voice >= Voice.SHIPPED


def _settle(claims: list[Claim]) -> list[Figure]:
    if len(claims) == 1 and _is_official(claims[0]):
        return [claims[0].figure]
    official = [claim.figure for claim in claims if _is_official(claim)]
    dated = [claim.figure for claim in claims if claim.voice >= Voice.DATED_LIST]
    claims = [claim if _is_official(claim) else _between_changes(claim, official, dated) for claim in claims]
    cuts = sorted({day for figure, _ in claims for day in (figure.first, figure.last + ONE_DAY)})
    figures: list[Figure] = []
    for first, end in pairwise(cuts):
        if present := [claim for claim in claims if claim.figure.first <= first <= claim.figure.last]:
            winner = _winner(present)._replace(first=first, last=end - ONE_DAY)
            if figures and _continues(figures[-1], winner):
                winner = winner._replace(first=figures.pop().first)
            figures.append(winner)
    return figures


def _continues(one: Figure, other: Figure) -> bool:
    same = (one.key, one.net, one.backing) == (other.key, other.net, other.backing)
    return same and one.last + ONE_DAY == other.first


def _between_changes(claim: Claim, official: list[Figure], dated: list[Figure]) -> Claim:
    """A list speaks until the next known change. One that prints the price after a change speaks from that change."""
    figure = claim.figure
    agreeing = [other for other in official if agree(other.net, figure.net) and other.last >= figure.first]
    if agreeing and any(other.first <= figure.first <= other.last for other in official):
        figure = figure._replace(first=max(figure.first, min(other.first for other in agreeing)))
    changes = [other.first for other in dated if other.first > figure.first and not agree(other.net, figure.net)]
    return (
        claim._replace(figure=figure._replace(last=min(changes) - ONE_DAY)) if changes else Claim(figure, claim.voice)
    )


def _winner(claims: list[Claim]) -> Figure:
    if decided := [claim for claim in claims if claim.figure.backing == "regulator"]:
        return max(reversed(decided), key=lambda claim: claim.voice).figure
    camps = {
        claim.figure.net: [each for each in claims if agree(each.figure.net, claim.figure.net)] for claim in claims
    }
    votes = {net: _independent_sources(camp) for net, camp in camps.items()}

    def strength(claim: Claim) -> tuple[int, bool, Decimal, date, Decimal]:
        figure = claim.figure
        return votes[figure.net], _is_official(claim), -step(figure.net), figure.first, figure.net

    best = max(claims, key=strength).figure
    rivals = [each.figure for each in claims if each not in camps[best.net]]
    contested = any(votes[each.net] == votes[best.net] and each.first >= best.first for each in rivals)
    sources = tuple(sorted({source for claim in camps[best.net] for source in claim.figure.sources}))
    return best._replace(backing="two" if votes[best.net] > 1 and not contested else "one", sources=sources)


def _independent_sources(camp: list[Claim]) -> int:
    """A list that names no supplier may be anybody's, so it is never the second source."""
    named = {source for claim in camp for source in claim.figure.sources if source}
    return max(len(named), 2 if any(claim.figure.backing == "two" for claim in camp) else 1)


def _without_overlaps(figures: list[Figure], official: set[Key]) -> list[Figure]:
    """Lists divide the bands in different ways. Of two bands that overlap, the better backed one stays."""
    kept: dict[tuple[object, ...], list[Figure]] = defaultdict(list)

    def weakness(figure: Figure) -> tuple[int, bool, Decimal, str]:
        low, high = _span(figure.key)
        return BACKINGS.index(figure.backing), slot(figure.key) not in official, high - low, str(figure.key)

    for figure in sorted(figures, key=weakness):
        peers = kept[figure.key[:4]]
        peers += list(_clear_of(figure, peers))
    return [figure for peers in kept.values() for figure in peers]


def _clear_of(figure: Figure, peers: list[Figure]) -> Iterator[Figure]:
    """The days of a figure on which no peer's band overlaps its own."""
    low, high = _span(figure.key)
    taken = sorted((p.first, p.last) for p in peers if _span(p.key)[0] < high and low < _span(p.key)[1])
    start = figure.first
    for first, last in taken:
        yield from filter(None, [figure.within(start, first - ONE_DAY)])
        start = max(start, last + ONE_DAY)
    yield from filter(None, [figure.within(start, figure.last)])


def _span(key: Key) -> tuple[Decimal, Decimal]:
    return key.band_from or Decimal(0), key.band_to or NO_LIMIT
