"""A label together with its headings, and the cues that their words give."""

import re
from dataclasses import dataclass
from functools import lru_cache

from cenik_schemas.domain import DAY, M3, MONTH
from ingest.extract.meaning.components import BASES, NAMED, SIDES, TARIFFS
from ingest.extract.tokens.phrases import is_marker
from ingest.extract.tokens.units import YEAR, Unit, units_in, without_units
from ingest.extract.tokens.wordings import Wordings

FIXED_UNITS = (MONTH, DAY, M3)
SPEAKING = frozenset({*NAMED, *SIDES, *TARIFFS, "fee", "capacity", "commodity"})  # these say what a price is for
_CONTAINING = frozenset({"including", "excluding", "without"})
_BARE_UNIT = re.compile(r"\b([mk]wh)\W*$", re.IGNORECASE)


@dataclass(frozen=True)
class Path:
    texts: tuple[str, ...]  # from the label itself to its outermost heading
    said: tuple[frozenset[str], ...]  # the concepts of each text
    stated: tuple[Unit, ...]  # the units in the cell or in the label
    commodity: str | None

    @property
    def label(self) -> str:
        return self.texts[0]

    @property
    def own(self) -> frozenset[str]:
        return self.said[0]

    @property
    def is_gas(self) -> bool:
        return self.commodity == "gas"

    def mentions(self, concept: str) -> bool:
        return any(concept in each for each in self.said)

    def nearest(self, concepts: frozenset[str]) -> frozenset[str]:
        """Those of some concepts that the innermost text with any of them has."""
        return next((each & concepts for each in self.said if each & concepts), frozenset())

    @property
    def speaker(self) -> frozenset[str]:
        """The concepts of the text that names the component: "podle jističe" leaves that to its heading."""
        return next((each for each in self.said if each & SPEAKING or "total" in each), frozenset())

    @property
    def side(self) -> str | None:
        """Whose prices these are, by the innermost text that names just one side."""
        return next((min(each & SIDES) for each in self.said if len(each & SIDES) == 1), None)

    @property
    def tariff(self) -> str | None:
        found = self.nearest(TARIFFS)
        if len(found) != 1 or self.is_gas:
            return None
        return "VT" if "high_tariff" in found else "NT"

    @property
    def basis(self) -> str | None:
        found = self.nearest(BASES)
        return min(found) if len(found) == 1 else None

    @property
    def unit(self) -> str | None:
        """The stated unit, or else the one in the nearest heading."""
        return next((units[0].name for units in (self.stated, *map(units_in, self.texts)) if units), None)

    @property
    def is_yearly(self) -> bool:
        """As in "Stálé platby celkem (Kč za rok)"."""
        return [unit.name for unit in self.stated] == [YEAR]

    @property
    def is_fixed(self) -> bool:
        """Whether the price is due whatever is consumed: "Kč/měsíc", or with no unit "Stálý plat"."""
        if self.stated:
            return self.unit in FIXED_UNITS
        if self.speaker & {"fee", "capacity"} and not self.own & TARIFFS:
            return True
        return self.unit in FIXED_UNITS and not self.tariff


def make_path(labels: tuple[str, ...], commodity: str | None, wordings: Wordings, unit: str) -> Path:
    """A last label that only qualifies, such as "Kč/MWh", is part of the one before it."""
    texts = list(labels or ("",))
    while len(texts) > 1 and is_marker(texts[-1], wordings):
        texts[-2:] = [" ".join(texts[-2:])]
    texts.reverse()
    stated = units_in(unit) or units_in(texts[0]) or _bare_unit(texts[0])
    return Path(tuple(texts), tuple(_concepts(text, wordings) for text in texts), stated, commodity)


def _bare_unit(label: str) -> tuple[Unit, ...]:
    """As in "Cena (kWh)"."""
    match = _BARE_UNIT.search(label)
    return units_in(f"/{match[1]}") if match else ()


@lru_cache(maxsize=8192)
def _concepts(text: str, wordings: Wordings) -> frozenset[str]:
    """A label's concepts, without the components that it merely includes: "OTE včetně poplatku ERÚ"."""
    concepts: set[str] = set()
    included = False
    for concept, _, _ in wordings.hits(without_units(text)):
        if concept in _CONTAINING and concepts - {"filler", "unknown"}:
            included = True
        if not (included and concept in (*NAMED, *SIDES)):
            concepts.add(concept)
    return frozenset(concepts - {"filler", "neutral"} - _CONTAINING)
