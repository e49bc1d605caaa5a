"""Checking the figures of an import, and what it would change."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any

from cenik_schemas import domain
from cenik_schemas.domain import AMPERE, M3, MONTH, MWH, money
from cenik_schemas.records import Key, Price
from cenik_schemas.rules.amounts import out_of_range
from cenik_schemas.rules.ladder import Ladder
from ingest.book import law
from ingest.book.book import Book
from ingest.book.figures import Figure, is_nationwide, slot
from ingest.book.shipped import breaker_key
from ingest.book.table import Placed, to_row
from ingest.errors import CenikError

_NATIONWIDE = {
    "electricity": ("system_services", "poze", "poze_cap", "market_operator", "non_network_infrastructure", "tax"),
    "gas": ("market_operator", "tax"),
}


@dataclass(frozen=True)
class Effect:
    """What an import does to the book. A figure that is `confirmed` was there already, with a weaker backing."""

    added: list[Figure]
    changed: list[tuple[Figure, Decimal]]  # with the old price
    confirmed: list[Figure]
    unchanged: int

    def to_dict(self) -> dict[str, Any]:
        return {
            "added": list(map(to_row, self.added)),
            "changed": [to_row(figure) | {"old": money(old)} for figure, old in self.changed],
            "confirmed": len(self.confirmed),
            "unchanged": self.unchanged,
        }


def vet(placed: Iterable[Placed], book: Book, dual: Mapping[str, bool]) -> tuple[list[Figure], Effect]:
    """The figures to import and their effect, or CenikError. `dual` tells which known rates have a low tariff."""
    places: dict[Figure, str] = {}
    for place, figure in placed:
        if problem := _problem(figure):
            raise CenikError(f"{place}: {figure.key}: {problem}")
        if figure.key.component != "tax":
            places.setdefault(figure, place)
    if not places:
        raise CenikError("it holds no regulated price")
    _require_unique(places)
    effect = _effect(places, book)
    _require_whole([*effect.added, *(figure for figure, _ in effect.changed)], places, book, dual)
    return list(places), effect


def _possible_keys(figure: Figure) -> list[Key]:
    key, commodity = figure.key, figure.commodity
    if is_nationwide(key):
        unit = MWH if commodity == "gas" else domain.UNITS[key.component][0]
        return [key._replace(unit=unit)] * (key.component in _NATIONWIDE[commodity])
    if commodity == "gas":
        return _gas_set(key) if key.band_from in (0, *domain.GAS_LIMITS) and key.band_to in domain.GAS_LIMITS else []
    return _rate_set(key.rate, True) if key.rate and re.fullmatch(r"[CD]\d\dd", key.rate) else []


def _gas_set(key: Key) -> list[Key]:
    capacity = M3 if (key.band_from or 0) >= domain.LARGE_GAS else MONTH
    units = {"distribution": MWH, "capacity": capacity}
    return [Key(None, name, None, None, key.band_from, key.band_to, unit=unit) for name, unit in units.items()]


def _rate_set(rate: str, dual: bool) -> list[Key]:
    if rate in domain.UNMETERED_RATES:
        return [Key(rate, "unmetered", unit=domain.WATTS)]
    end = domain.BREAKER_LIMITS[-1] if domain.has_long_ladder(rate) else domain.SHORT_LADDER_END
    keys = [Key(rate, "distribution", period, unit=MWH) for period in ("VT", "NT")[: 1 + dual]]
    keys += [breaker_key(rate, 3, limit, False) for limit in domain.BREAKER_LIMITS if limit <= end]
    return [*keys, breaker_key(rate, 3, end, True), *(breaker_key(rate, 1, 25, over) for over in (False, True))]


def _problem(figure: Figure) -> str | None:
    if figure.key not in _possible_keys(figure):
        return f"{figure.commodity} has no such regulated price in {figure.key.unit or 'no unit'}"
    return out_of_range(figure.key, figure.net, law.amount("tax", figure.commodity, figure.first))


def _require_unique(places: dict[Figure, str]) -> None:
    slots: dict[tuple[object, ...], list[Figure]] = defaultdict(list)
    for figure in places:
        slots[figure.commodity, figure.distributor, slot(figure.key)].append(figure)
    for figures in slots.values():
        for one, other in pairwise(sorted(figures, key=lambda figure: figure.first)):
            if other.first <= one.last and (one.key, one.net) != (other.key, other.net):
                both = f"{money(other.net)} here, but {money(one.net)} at {places[one]}"
                raise CenikError(f"{places[other]}: {other.key} has two prices on {other.first}: {both}")


def _effect(figures: Iterable[Figure], book: Book) -> Effect:
    known: dict[tuple[str, str | None, int], dict[Key, list[Figure]]] = {}
    added, changed, confirmed, unchanged = [], [], [], 0
    for figure in figures:
        chapter = figure.commodity, figure.distributor, figure.first.year
        if chapter not in known:
            known[chapter] = defaultdict(list)
            for each in book.decided(*chapter):
                known[chapter][slot(each.key)].append(each)
        old = [part for each in known[chapter][slot(figure.key)] if (part := each.within(figure.first, figure.last))]
        if differing := [each for each in old if (each.key, each.net) != (figure.key, figure.net)]:
            changed.append((figure, differing[0].net))
        elif sum(map(_days, old)) < _days(figure):
            added.append(figure)
        elif any(each.backing != "regulator" for each in old):
            confirmed.append(figure)
        else:
            unchanged += 1
    return Effect(added, changed, confirmed, unchanged)


def _days(figure: Figure) -> int:
    return (figure.last - figure.first).days + 1


def _require_whole(news: list[Figure], places: dict[Figure, str], book: Book, dual: Mapping[str, bool]) -> None:
    """A rate or band that the import touches must be left with all its prices, and on the ladder."""
    after = book.importing(list(places))
    groups: dict[tuple[str, str | None, date], dict[str, Figure]] = defaultdict(dict)
    for figure in news:
        if figure.distributor:
            groups[figure.commodity, figure.distributor, figure.first][figure.key.customer] = figure
    for (commodity, area, day), samples in groups.items():
        page, before = after.page(commodity, area, day), {key.customer for key in book.page(commodity, area, day)}
        for customer, sample in samples.items():
            own = {key: figure for key, figure in page.items() if key.customer == customer}
            absent = [] if customer in before else list(_absent(sample, page, dual))
            if absent:
                problem = f"{area} has no price for {absent[0]} on {day}; the file may be cut short"
                raise CenikError(f"{places[sample]}: {problem}")
            prices = [Price(key, figure.net) for key, figure in own.items() if key.unit in (MONTH, AMPERE)]
            for key, (problem, _) in Ladder(customer, prices).broken.items() if sample.key.rate else ():
                raise CenikError(f"{places.get(own[key], places[sample])}: {area} {key}: {problem}")


def _absent(sample: Figure, page: dict[Key, Figure], dual: Mapping[str, bool]) -> Iterator[Key]:
    rate = sample.key.rate
    needed = _rate_set(rate, dual.get(rate, False)) if rate else _gas_set(sample.key)
    if rate and rate not in domain.UNMETERED_RATES:
        needed += [
            Key(None, name, unit=domain.UNITS[name][0]) for name in ("system_services", "poze", "market_operator")
        ]
    return (key for key in needed if key not in page)
