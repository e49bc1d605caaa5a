"""One printed value as one price."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from cenik_schemas.domain import AMPERE, MONTH
from cenik_schemas.records import Key, Spot, Term
from ingest.extract.meaning.components import Meaning
from ingest.extract.tokens.customers import Customer
from ingest.extract.tokens.dates import Stage
from ingest.extract.tokens.units import Unit
from ingest.extract.tokens.wordings import Wordings


@dataclass(eq=False, slots=True)
class Reading:
    key: Key  # without its term, which is settled for the whole list
    term: Term | Stage | None
    net: Decimal | None
    gross: Decimal | None
    label: str
    location: str
    spot: Spot | None = None
    mark: str = ""
    parts: tuple[str, ...] = ()
    assumed: bool = False  # a lone figure, taken for net because nothing says that it is gross
    table: int | None = None  # tells apart the tables or blocks of one list; None in prose
    caption: str = ""  # the words above that table


def keys_for(meaning: Meaning, customer: Customer, unit: Unit, wordings: Wordings) -> Iterator[Key]:
    rate, component = customer.rate, meaning.component
    if rate is None:
        yield Key(None, component, None, None, customer.band_from, customer.band_to, unit=unit.name)
    elif component == "breaker":
        for phases, low, high in meaning.breakers_for(rate):
            limit, per = (Decimal(high), MONTH) if high else (None, AMPERE)
            yield Key(rate, component, None, phases, Decimal(low), limit, unit=per)
    elif component in ("energy", "distribution") and meaning.period is None:
        yield Key(rate, component, "VT", unit=unit.name)
        if component == "energy" and wordings.rates.get(rate):
            yield Key(rate, component, "NT", unit=unit.name)
    else:
        yield Key(rate, component, meaning.period, unit=unit.name)


def cannot_have(meaning: Meaning, customer: Customer, unit: Unit, wordings: Wordings) -> bool:
    """Whether a 0 in this cell stands for a dash: D02d has no low tariff, and 63-630 MWh no monthly capacity."""
    if customer.is_large and (meaning.component, unit.name) == ("capacity", MONTH):
        return True
    return meaning.expected(customer, wordings) is False


def settle_markups(readings: Sequence[Reading], wordings: Wordings) -> list[Reading]:
    """One list's readings, in which the markup keeps its tariffs only if it differs between them."""
    amounts: dict[object, dict[str, set[Decimal | None]]] = defaultdict(lambda: {"VT": set(), "NT": set()})
    for each in readings:
        if _is_markup_by_tariff(each) and wordings.rates.get(each.key.rate or ""):
            amounts[each.key.rate, each.term][str(each.key.period)].add(each.gross if each.net is None else each.net)
    if any(tariffs["VT"] != tariffs["NT"] for tariffs in amounts.values()):
        return list(readings)
    return [
        replace(each, key=each.key._replace(period=None)) if _is_markup_by_tariff(each) else each for each in readings
    ]


def _is_markup_by_tariff(reading: Reading) -> bool:
    return reading.key.component == "spot_markup" and reading.key.period is not None
