"""What a label means, given the headings that it stands under."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from cenik_schemas import domain
from cenik_schemas.domain import AMPERE, DAY, M3, MONTH, MWH
from cenik_schemas.records import Term
from ingest.extract.tokens.customers import Customer
from ingest.extract.tokens.dates import Stage, term_in
from ingest.extract.tokens.phrases import is_marker
from ingest.extract.tokens.units import Unit, units_in, without_units
from ingest.extract.tokens.wordings import Wordings, label_key
from ingest.text import fold

TOTALS = ("total", "supply", "regulated")
SIDES = {"supply", "distribution"}
# Components that a word names outright. Of two in one label, the earlier is meant.
NAMED = (
    "poze_administration", "imbalance_settlement", "non_network_infrastructure", "regulator_fee", "system_services",
    "poze", "spot_markup", "market_operator", "tax", "unmetered",
)  # fmt: skip
_OWN_MEANING = {*NAMED, *SIDES, "fee", "capacity", "high_tariff", "low_tariff", "commodity"}
_AMPERES = re.compile(r"(?:\b(nad|do|od|pres)\b|([-<>≤]))? *(?<![\d,])([13]) *[x*] *(\d{1,3})(?!\d)")


class Breaker(NamedTuple):
    phases: int
    low: int
    high: int | None  # None for a price per ampere


@dataclass(frozen=True)
class Meaning:
    component: str  # a component, one of TOTALS, or "ignore"
    period: str | None = None
    breakers: tuple[Breaker, ...] = ()
    units: tuple[Unit, ...] = ()
    basis: str | None = None
    term: Term | Stage | None = None

    def breakers_for(self, rate: str) -> tuple[Breaker, ...]:
        """One label may name both limits: "nad 3x63 A, u D57d nad 3x160 A"."""
        open_ended = [each for each in self.breakers if each.phases == 3 and each.high is None]
        if len(open_ended) < 2:
            return self.breakers
        return ((max if domain.has_long_ladder(rate) else min)(open_ended),)

    def unit_for(self, customer: Customer) -> Unit:
        """One column may have two units: by the month, and by the cubic metre in the last band."""
        suited = [unit for unit in self.units if (unit.name == M3) == customer.is_large]
        return (suited or self.units)[0]

    def expected(self, customer: Customer, wordings: Wordings) -> bool | None:
        """Whether a customer has this price; None if it may or may not."""
        if customer.rate is None:
            by_volume = {unit.name == M3 for unit in self.units}
            if not customer.is_large:
                return by_volume != {True}
            if self.component == "capacity":
                return True if True in by_volume else None
            return True if self.units and self.units[0].name == MWH else None
        if (customer.rate in domain.UNMETERED_RATES) != (self.component == "unmetered"):
            return False
        if self.period == "NT":
            return wordings.rates.get(customer.rate, True)
        breaker = self.breakers_for(customer.rate)[0] if self.breakers else None
        if breaker and breaker.phases == 3 and breaker.low >= domain.SHORT_LADDER_END:
            only_short = breaker.low == domain.SHORT_LADDER_END and breaker.high is None
            return domain.has_long_ladder(customer.rate) != only_short
        return True

    def __str__(self) -> str:
        sizes = [f"{b.phases}x{b.high}" if b.high else f"{b.phases}x{b.low}+" for b in self.breakers]
        term = self.term if isinstance(self.term, Term | None) else f"period {self.term.nth or 'after'}"
        units = [f"[{unit.name}]" for unit in self.units]
        return " ".join(str(part) for part in (self.component, self.period, *sizes, *units, self.basis, term) if part)


def breakers_in(label: str) -> tuple[Breaker, ...]:
    """The breaker bands that a label names."""
    text = fold(label)
    found: list[Breaker] = []
    for word, sign, phases, amperes in _AMPERES.findall(text):
        last = found[-1] if found and found[-1].phases == int(phases) else None
        if word in ("nad", "od", "pres") or sign == ">":
            found.append(Breaker(int(phases), int(amperes), None))
        elif last and last.high is None:
            found[-1] = last._replace(high=int(amperes))
        elif last and last.high and (word or sign) and last.high < int(amperes):
            found[-1] = last._replace(low=last.high, high=int(amperes))  # "3x10 A - 3x16 A"
        else:  # "do 3x16 A" starts where the usual band before it ends
            below = [limit for limit in domain.BREAKER_LIMITS if limit < int(amperes) and phases == "3"]
            found.append(Breaker(int(phases), max(below, default=0), int(amperes)))
    return tuple(dict.fromkeys(found))


@lru_cache(maxsize=4096)
def classify(labels: tuple[str, ...], commodity: str | None, wordings: Wordings, unit: str = "") -> Meaning | None:
    """`labels` run from the outermost heading to the label itself; `unit` is printed in the cell."""
    path = list(labels or ("",))
    while len(path) > 1 and is_marker(path[-1], wordings):
        path[-2:] = [" ".join(path[-2:])]
    path.reverse()
    said = [_concepts(text, wordings) for text in path]
    stated = units_in(unit) or units_in(path[0]) or units_in(re.sub(r"(?i).*\b([mk]wh)\W*$|.*", r"/\1", path[0]))
    hinted = stated or next(filter(None, map(units_in, path)), ())
    meaning = _taught(path, wordings) or _component(path, said, stated or hinted[:1], bool(stated), commodity, wordings)
    if meaning is None or meaning.component == "ignore":
        return meaning
    units = _units(meaning, stated, path, commodity)
    if not units:
        return None
    basis = next((found for found in (each & {"net", "gross"} for each in said) if found), set())
    term = next(filter(None, map(term_in, path)), None)
    return replace(meaning, units=units, basis=min(basis) if len(basis) == 1 else None, term=term)


def _concepts(text: str, wordings: Wordings) -> set[str]:
    """A label's concepts, without the components that it merely includes: "OTE včetně poplatku ERÚ"."""
    concepts: set[str] = set()
    included = False
    for concept, _, _ in wordings.hits(without_units(text)):
        included = included or (
            concept in ("including", "excluding", "without") and bool(concepts - {"filler", "unknown"})
        )
        if not (included and concept in (*NAMED, *SIDES)):
            concepts.add(concept)
    return concepts - {"filler", "neutral", "including", "excluding", "without"}


def _taught(path: list[str], wordings: Wordings) -> Meaning | None:
    target = wordings.labels.get(label_key(path[0]))
    if target is None:
        return None
    component, _, period = target.partition(" ")
    return Meaning(component, period or None, breakers_in(path[0]) if component == "breaker" else ())


def _component(
    path: list[str],
    said: list[set[str]],
    units: Sequence[Unit],
    stated: bool,
    commodity: str | None,
    wordings: Wordings,
) -> Meaning | None:
    own = said[0]
    if ("exception" in own and "spot_markup" not in own) or ("cap" in own and not any("poze" in each for each in said)):
        return None
    breakers = breakers_in(path[0])
    if breakers and commodity != "gas" and "poze" not in own:
        return None if any("total" in each for each in said) else Meaning("breaker", breakers=breakers)
    if own == {"unknown"} and not term_in(path[0]):
        return None
    # A label such as "podle jističe" or "cena za 1 MWh" leaves it to its heading to name the component.
    speaker = next((each for each in said if each & (_OWN_MEANING | {"total"})), set())
    named = next((name for name in NAMED if name in speaker), None)
    if named and (speaker is own or not speaker & SIDES) and not ("total" in own and own & (_OWN_MEANING - set(NAMED))):
        return _named(named, own, units if stated else (), commodity, any("total" in each for each in said))
    unit = units[0].name if units else None
    period = next((found for found in (each & {"high_tariff", "low_tariff"} for each in said) if found), set())
    tariff = None if len(period) != 1 or commodity == "gas" else "VT" if "high_tariff" in period else "NT"
    by_name = bool(speaker & {"fee", "capacity"}) and not own & {"high_tariff", "low_tariff"}
    fixed = unit in (MONTH, DAY, M3) if stated else by_name or (unit in (MONTH, DAY, M3) and not tariff)
    sides = next((each & SIDES for each in said if len(each & SIDES) == 1), set())
    if any("total" in each for each in said):
        partial = next(each & SIDES for each in said if "total" in each) or own & SIDES
        kind = "total" if len(partial) != 1 or any("commodity" in e for e in said[:1]) else min(partial)
        default = Unit(M3 if "capacity" in own and "fee" not in own else MONTH) if fixed else Unit(MWH)
        return Meaning(kind.replace("distribution", "regulated"), None if fixed else tariff, units=(default,))
    if fixed:
        if commodity != "gas":
            return None if sides == {"distribution"} or "breaker" in own else Meaning("supplier_fee")
        capacity = sides == {"distribution"} or (("capacity" in own or unit == M3) and sides != {"supply"})
        return Meaning("capacity" if capacity else "supplier_fee")
    if not sides and not any("commodity" in each for each in said):
        return None
    if own == {"commodity", "unknown"} and commodity != "gas" and not tariff:
        return None  # "Zelená energie" is not the price of energy
    if sides != {"distribution"} and "spot" in own and "+" in path[0]:
        return Meaning("spot_markup")
    return Meaning("distribution" if sides == {"distribution"} else "energy", tariff)


def _named(name: str, own: set[str], units: Sequence[Unit], commodity: str | None, in_total: bool) -> Meaning | None:
    names = {unit.name for unit in units}
    if name == "poze" and names == {MONTH} and "market_operator" in own:
        return Meaning("poze_administration")
    if name == "poze":
        by_amount = names == {MWH} or (not names and bool(own & {"consumption", "maximum", "cap", "commodity"}))
        return Meaning("poze_cap" if by_amount else "poze")
    if name == "spot_markup" and names & {MONTH, DAY}:
        return Meaning("supplier_fee")
    if commodity == "gas" and name == "imbalance_settlement":
        return Meaning("market_operator")
    if "total" in own and name not in domain.OPERATOR_COMPONENTS and in_total:
        return None
    return Meaning(name)


def _units(meaning: Meaning, stated: Sequence[Unit], path: list[str], commodity: str | None) -> tuple[Unit, ...]:
    """The printed units that suit a component, or else its usual one. Empty when they contradict it."""
    component = meaning.component
    if component == "breaker":  # by the month or by the ampere, whatever is printed
        return (Unit(MONTH),) if meaning.breakers and all(unit.name in (MONTH, AMPERE) for unit in stated) else ()
    if component == "poze" and all(unit.name in (MONTH, AMPERE) for unit in stated):
        return (Unit(AMPERE),)
    allowed = domain.UNITS.get(component) or ((MWH,) if meaning.units == (Unit(MWH),) else (MONTH, DAY, M3))
    if component == "market_operator":
        allowed = (MWH,) if commodity == "gas" else (MONTH,)
    if stated:
        return tuple(dict.fromkeys(unit for unit in stated if unit.name in allowed))
    for text in path[1:]:
        if any(unit.name == "foreign" for unit in units_in(text)):
            return ()
        if suited := [unit for unit in units_in(text) if unit.name in allowed]:
            return tuple(suited)
    if component == "supplier_fee":  # a month and a day differ thirtyfold: the words must say which
        words = fold(" ".join(path[:2]))
        return (Unit(DAY),) if "denni" in words else (Unit(MONTH),) if re.search(r"\bmes", words) else ()
    if component == "capacity" and re.search(r"\brocni cena", fold(path[0])):
        return (Unit(M3),)
    return meaning.units or (Unit(allowed[0]),)
