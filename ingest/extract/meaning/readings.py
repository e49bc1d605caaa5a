"""One printed value as one price."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from cenik_schemas.domain import AMPERE, MONTH
from cenik_schemas.records import Key, Spot, Term
from ingest.extract.meaning.labels import Meaning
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
            yield Key(
                rate,
                component,
                None,
                phases,
                Decimal(low),
                Decimal(high) if high else None,
                unit=MONTH if high else AMPERE,
            )
    elif component in ("energy", "distribution") and meaning.period is None:
        yield Key(rate, component, "VT", unit=unit.name)
        if component == "energy" and wordings.rates.get(rate):
            yield Key(rate, component, "NT", unit=unit.name)
    else:
        yield Key(rate, component, meaning.period, unit=unit.name)
