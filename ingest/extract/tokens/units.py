"""Units as price lists print them."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from cenik_schemas.domain import AMPERE, DAY, M3, MONTH, MWH, WATTS
from ingest.text import fold


class Unit(NamedTuple):
    name: str
    shift: int = 0  # the power of ten that converts a printed figure to `name`

    def convert(self, amount: Decimal) -> Decimal:
        """The converted figure keeps its printed precision: 0,46 Kč/kWh is known to the ten crowns a MWh."""
        return amount.scaleb(self.shift) if self.shift else amount


YEAR, FOREIGN = "CZK/year", "foreign"  # recognised, so that they are not taken for the usual unit
UNIT_LENGTH = 40  # characters, more than any unit has
_EACH = r"(?:(?:kazd|jed|odebran|spotrebovan|dodan|zobchodovan)\w+ ){0,2}"
_PER = rf"(?:/ ?|\b(?:za|(?:z|ke)(?= kazd)) {_EACH})(?:1 ?)?"
_PATTERNS = (
    (r"(?:€|\beur\b)(?: ?/ ?[mk]wh)?", Unit(FOREIGN)),
    (r"(?:/ ?|\b)10 ?w\b", Unit(WATTS)),
    (rf"{_PER}(?:(?:1 ?)?000|tis\w*\.?) ?m ?3\b", Unit(M3, -3)),
    (rf"{_PER}m(?: ?3\b|(?= ?/ ?rok))", Unit(M3)),
    (rf"(?:{_PER}|^1 )kwh\b", Unit(MWH, 3)),
    (rf"(?:{_PER}|^1 )(?:mwh\b|megawatthodin\w*)", Unit(MWH)),
    (rf"{_PER}(?:a\b|amper\w*)", Unit(AMPERE)),
    (rf"{_PER}(?:mesic|mes)\b\.?|\bmesicne\b", Unit(MONTH)),
    (rf"{_PER}den\b|\bdenne\b", Unit(DAY)),
    (rf"{_PER}rok\b(?! ?\d)|\brocne\b", Unit(YEAR)),
)
_ANY = re.compile("|".join(f"({pattern})" for pattern, _ in _PATTERNS))
_TRIMMINGS = re.compile(r"\b(?:kc|czk)\b|/ ?(?:om\b|odb\w*\.? ?m\w*\.?|(?:pocet )?faz\w+)")
# A unit straight after a figure, in folded text.
AFTER_FIGURE = (
    r"(?:kc|czk)\b(?: ?/ ?(?:1 ?000 ?|tis\.? ?)?(?:mes\.|m ?3\b|[a-z]+\b)| za (?:1 )?(?:[mk]wh|mesic|den|m3|a)\b)*"
)


@lru_cache(maxsize=8192)
def units_in(text: str) -> tuple[Unit, ...]:
    """The units that a text names. Kč/A/měsíc is one unit, and so is Kč/m³/rok."""
    units: list[Unit] = []
    end = -9
    for match in _ANY.finditer(fold(text).replace("  ", " ")):
        unit = _PATTERNS[(match.lastindex or 1) - 1][1]
        joined = bool(units) and match.start() - end <= 1
        if joined and unit.name == AMPERE and units[-1].name == MONTH:
            units[-1] = unit
        elif not (joined and _is_time_of(unit, units[-1])):
            units.append(unit)
        end = match.end()
    return tuple(units)


def _is_time_of(unit: Unit, before: Unit) -> bool:
    return before.name in (AMPERE, M3, WATTS) and unit.name in (MONTH, YEAR, DAY)


@lru_cache(maxsize=8192)
def without_units(text: str) -> str:
    """Folded text with its units taken out."""
    return _TRIMMINGS.sub(" ", _ANY.sub(" ", fold(text).replace("  ", " ")))


@lru_cache(maxsize=8192)
def is_unit(text: str) -> bool:
    if len(text) >= UNIT_LENGTH:
        return False
    rest = without_units(text)
    return rest != fold(text) and not re.search(r"\w", re.sub(r"\b(?:v|[mk]wh|pocet|faz[ie]|rok)\b", "", rest))
