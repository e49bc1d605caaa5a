"""What a label means, given the headings that it stands under."""

import re
from dataclasses import replace
from functools import lru_cache

from cenik_schemas import domain
from cenik_schemas.domain import AMPERE, DAY, M3, MONTH, MWH, RATIO
from ingest.extract.meaning.components import NAMED, SIDES, TOTALS, Meaning
from ingest.extract.meaning.paths import FIXED_UNITS, Path, make_path
from ingest.extract.meaning.rules import component_of
from ingest.extract.tokens.breakers import Breaker, breakers_in
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.units import FOREIGN, Unit, units_in
from ingest.extract.tokens.wordings import Wordings, label_key
from ingest.text import fold

__all__ = ["NAMED", "SIDES", "TOTALS", "Breaker", "Meaning", "breakers_in", "classify"]

_DEDUCTION = re.compile(r"\b(?:slev|bonus|odmen|srazk)")


@lru_cache(maxsize=4096)
def classify(labels: tuple[str, ...], commodity: str | None, wordings: Wordings, unit: str = "") -> Meaning | None:
    """`labels` run from the outermost heading to the label itself; `unit` is printed in the cell."""
    path = make_path(labels, commodity, wordings, unit)
    meaning = _taught(path, wordings) or component_of(path)
    if meaning is None or meaning.component == "ignore":
        return meaning
    units = _units(meaning, path)
    if not units or _is_factor_by_tariff(meaning):
        return None
    return replace(
        meaning,
        units=units,
        basis="net" if meaning.component == "spot_factor" else path.basis,
        term=next(filter(None, map(term_in, path.texts)), None),
        deducted=meaning.component in domain.SIGNED_COMPONENTS and bool(_DEDUCTION.search(fold(path.label))),
    )


def _is_factor_by_tariff(meaning: Meaning) -> bool:
    """As in "Koeficient spotové ceny NT", which no tariff can hold."""
    return meaning.component == "spot_factor" and meaning.period is not None


def _taught(path: Path, wordings: Wordings) -> Meaning | None:
    """The meaning that a user's wordings give to the whole label."""
    target = wordings.labels.get(label_key(path.label))
    if target is None:
        return None
    component, _, period = target.partition(" ")
    return Meaning(component, period or None, breakers_in(path.label) if component == "breaker" else ())


def _units(meaning: Meaning, path: Path) -> tuple[Unit, ...]:
    """The printed units that suit a component, or else its usual one. Empty when they contradict it."""
    monthly = all(unit.name in (MONTH, AMPERE) for unit in path.stated)
    if meaning.component == "breaker":  # by the month or by the ampere, whatever is printed
        return (Unit(MONTH),) if meaning.breakers and monthly else ()
    if meaning.component == "poze" and monthly:
        return (Unit(AMPERE),)
    if meaning.component == "spot_factor":
        return (Unit(RATIO),)
    allowed = _allowed_units(meaning, path)
    if path.stated:
        return tuple(dict.fromkeys(unit for unit in path.stated if unit.name in allowed))
    for units in map(units_in, path.texts[1:]):
        if Unit(FOREIGN) in units:
            return ()
        if suited := [unit for unit in units if unit.name in allowed]:
            return tuple(suited)
    return _implied_units(meaning, path, allowed[0])


def _allowed_units(meaning: Meaning, path: Path) -> tuple[str, ...]:
    if meaning.component == "market_operator":
        return (MWH,) if path.is_gas else (MONTH,)
    if meaning.component not in TOTALS:
        return domain.UNITS[meaning.component]
    usual = meaning.units[0].name
    return FIXED_UNITS if usual in FIXED_UNITS else (usual,)


def _implied_units(meaning: Meaning, path: Path, usual: str) -> tuple[Unit, ...]:
    """Where a component has several units, the words must say which: a month and a day differ thirtyfold."""
    words = fold(" ".join(path.texts[:2]))
    if meaning.component == "supplier_fee" and "denni" in words:
        return (Unit(DAY),)
    if meaning.component in ("supplier_fee", "surcharge"):
        return (Unit(MONTH),) if re.search(r"\bmes", words) else ()
    if meaning.component == "capacity" and re.search(r"\brocni cena", fold(path.label)):
        return (Unit(M3),)
    return meaning.units or (Unit(usual),)
