"""Prices as a person names and types them: "C55d breaker 3x100" and "3615"."""

import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal, InvalidOperation

from cenik_schemas import domain
from cenik_schemas.domain import M3, MONTH, MWH
from cenik_schemas.messages import Message
from cenik_schemas.records import Key, Term
from ingest.book.shipped import breaker_key
from ingest.errors import CenikError

LARGEST = 10**9


def possible_keys(customers: Iterable[Key], terms: Iterable[Term], dual: Mapping[str, bool]) -> Iterator[Key]:
    """Every price that some rates or bands can have. Of a price's units, the usual one comes first."""
    terms = sorted(terms, key=lambda term: term.order)
    for customer in customers:
        for key in _rate_keys(customer.rate, dual) if customer.rate else _band_keys(customer):
            yield from map(key.during, terms) if key.component in domain.SUPPLIER_COMPONENTS else [key]


def _rate_keys(rate: str, dual: Mapping[str, bool]) -> Iterator[Key]:
    tariffs = ("VT", "NT") if dual.get(rate, True) else ("VT",)
    periods = {"energy": tariffs, "distribution": tariffs, "spot_markup": (None, *tariffs)}
    for component, units in domain.UNITS.items():
        if component != "breaker" and (component == "unmetered") == (rate in domain.UNMETERED_RATES):
            yield from (
                Key(rate, component, each, unit=unit) for each in periods.get(component, [None]) for unit in units
            )
    for phases, limits in ((3, domain.BREAKER_LIMITS), (1, (domain.SINGLE_PHASE_END,))):
        yield from (breaker_key(rate, phases, limit, over) for limit in limits for over in (False, True))


def _band_keys(band: Key) -> Iterator[Key]:
    own_units = {"market_operator": (MWH,), "capacity": (M3 if (band.band_from or 0) >= domain.LARGE_GAS else MONTH,)}
    for component in domain.GAS_COMPONENTS:
        yield from (
            band._replace(component=component, unit=u) for u in own_units.get(component, domain.UNITS[component])
        )


def select(selector: str, unit: str, keys: Iterable[Key]) -> list[Key]:
    """The keys that a name fits. "all" stands for every rate or band."""
    wanted = _words(selector)
    named: dict[str, Key] = {}
    for key in keys:
        if unit in ("", key.unit) and wanted in (_words(str(key)), _words(f"all {key.item} {key.term}")):
            named.setdefault(str(key), key)
    return list(named.values())


def _words(text: str) -> str:
    return " ".join(re.sub(r"\bmwh\b", "", text.lower().replace("×", "x").replace(",", ".")).split())


def amount(text: str, selector: str) -> Decimal:
    try:
        value = Decimal(re.sub(r"\s", "", text).replace(",", ".").replace("−", "-"))
    except InvalidOperation:
        value = Decimal("NaN")
    if not value.is_finite() or abs(value) >= LARGEST or value != round(value, domain.PLACES):
        raise CenikError(
            Message(
                '"{text}" is no price for "{price}"; write NET or NET/GROSS, with up to five decimals',
                text=text,
                price=selector,
            )
        )
    return value if domain.step(value) < 1 else round(value, 2)
