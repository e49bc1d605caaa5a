"""Prices that a list gives in a sentence."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from cenik_schemas.domain import AMPERE, DAY, M3, MONTH, MWH, UNITS, UNMETERED_RATES, WATTS
from ingest.extract.meaning.labels import NAMED, Meaning
from ingest.extract.prose.paragraphs import Paragraph
from ingest.extract.tokens.customers import Customer, find_customers
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.figures import BASIS, NUMBER, Figure, Value, basis_of, in_vat_ratio, to_decimal
from ingest.extract.tokens.units import AFTER_FIGURE, Unit, units_in, without_units
from ingest.extract.tokens.wordings import Wordings
from ingest.text import fold, shorten

REACH = 24  # words before an amount that may say what it is for
_PER = (
    r"(?: ?/ ?\w+| (?:za|na) (?:(?:kazd|jedn|odebran|spotrebovan)\w+ ){0,2}(?:1 )?(?:[mk]wh"
    r"|mesic|den|amper|a|m3|odberne misto)\b(?: a mesic)?| mesicne| denne)*"
)


def _amount(name: str, currency: str) -> str:
    return rf"(?P<{name}>{NUMBER})(?: ?{AFTER_FIGURE}){currency}{_PER}(?: (?P<{name}_basis>{BASIS}))?"


_AMOUNT = re.compile(
    rf"(?<![\w.,]){_amount('one', '?')}"
    rf"(?:,? ?(?P<open>\()?(?:tj\. |tedy |resp\. |coz je |neboli |/ ?)?(?:"
    rf"(?P<ahead>{BASIS}):? )?(?<=[ (/]){_amount('two', '?')}(?(open)\)))?"
    rf"(?: ?{AFTER_FIGURE})?{_PER}(?: (?P<last_basis>{BASIS}))?"
)


@dataclass
class Stated:
    """A price found in prose."""

    meaning: Meaning
    value: Value
    label: str
    customers: tuple[Customer, ...]  # those that its sentence names
    included: bool | None  # whether the sentence says that other prices contain it, or that they do not


def stated_prices(paragraphs: list[Paragraph], commodity: str, wordings: Wordings) -> Iterator[Stated]:
    for paragraph in paragraphs:
        if "kc" in paragraph.folded or "czk" in paragraph.folded:
            for sentence in paragraph.sentences():
                yield from _in_sentence(sentence, paragraph, commodity, wordings)


def _in_sentence(sentence: str, paragraph: Paragraph, commodity: str, wordings: Wordings) -> Iterator[Stated]:
    text = fold(sentence)
    amounts = list(_amounts(text))
    if not amounts:
        return
    whole = {hit.concept for hit in wordings.hits(without_units(text), False)}
    if "exception" in whole or ("cap" in whole and "poze" not in whole):
        return
    if any(each.rate in UNMETERED_RATES for found in find_customers(sentence, wordings) for each in found.customers):
        whole.add("unmetered")
    included = None if not whole & {"including", "excluding"} else "excluding" not in whole
    start = 0
    earlier: str | None = None
    for match, end in amounts:
        before = text[start : match.start()]
        start = end
        if earlier and earlier != "poze" and text.count("(", 0, match.start()) > text.count(")", 0, match.start()):
            continue  # the parts of the amount before it
        concepts = [hit.concept for hit in wordings.hits(without_units(before), False)[-REACH:]]
        after = re.split(r"\d[,.]\d|[;,] | a ", text[end : end + 50])[0]
        units = units_in(text[match.start() : end]) or units_in(after)[:1] or units_in(before[-60:])[-1:]
        units = units or (
            (Unit(MONTH),) if "mesicn" in before[-60:] else (Unit(DAY),) if "denni plat" in before else ()
        )
        units = units or (units_in(f"/{word[0]}") if (word := re.search(r"\b[mk]wh\b", before)) else ())
        topic = whole | wordings.concepts(paragraph.lead[:200])
        meaning = _meaning(concepts, topic, units[0] if units else None, commodity)
        if not meaning and commodity != "gas" and {"poze", "maximum"} <= whole and not units:
            meaning = Meaning("poze_cap", units=(Unit(MWH),))
        if meaning:
            earlier = meaning.component
            named = find_customers(sentence, wordings)
            customers = tuple(
                each for found in named for each in found.customers if bool(each.rate) == (commodity != "gas")
            )
            value = Value(_figures(match, end, before), paragraph.cell, paragraph.line)
            label = shorten(sentence[max(match.start() - 90, 0) : end].split(" ", match.start() > 90)[-1], 160)
            yield Stated(replace(meaning, term=term_in(before[-100:])), value, label, customers, included)


def _amounts(text: str) -> Iterator[tuple[re.Match[str], int]]:
    """Each amount in crowns, and where it ends: after its twin, if the next figure is one."""
    at = 0
    while match := _AMOUNT.search(text, at):
        twin = match["two"] and (match["open"] or in_vat_ratio(to_decimal(match["one"]), to_decimal(match["two"])))
        twin = twin and not re.match(r"\)| ?%", text[match.end("two") :]) if not match["open"] else twin
        opposed = {basis_of(match["one_basis"]), basis_of(match["two_basis"] or match["ahead"])} == {"net", "gross"}
        at = match.end() if twin or opposed or not match["two"] else match.start("two")
        if re.search(r"kc|czk", text[match.start() : at]):
            yield match, at


def _figures(match: re.Match[str], end: int, before: str) -> tuple[Figure, ...]:
    if match["two"] and end == match.end():
        second = Figure(to_decimal(match["two"]), bool(match["open"]), basis_of(match["two_basis"] or match["ahead"]))
        return Figure(to_decimal(match["one"]), False, basis_of(match["one_basis"])), second
    ahead = re.search(rf"({BASIS})\W*(?:\w+ ){{0,2}}$", before)
    after = match["last_basis"] if end == match.end() else None
    return (Figure(to_decimal(match["one"]), False, basis_of(match["one_basis"] or after or (ahead and ahead[1]))),)


def _meaning(concepts: list[str], topic: set[str], unit: Unit | None, commodity: str) -> Meaning | None:
    """`concepts` are those of the words before the amount, `topic` those of its whole sentence."""
    named = [concept for concept in concepts if concept in NAMED]
    name = named[-1] if named else None
    if "poze_administration" in named or "non_network_infrastructure" in named:
        name = next(each for each in NAMED if each in named)
    if "unmetered" in topic and commodity == "electricity":
        return Meaning("unmetered", units=(Unit(WATTS),))
    if unit is None:
        return None
    if name == "poze" or (name is None and "poze" in topic and "fee" not in concepts):
        name = "poze_cap" if unit.name == MWH else "poze"
    elif unit.name == M3 and "capacity" in topic:
        name = "capacity"
    elif unit.name in (MONTH, DAY) and name in (None, "spot_markup"):
        regulated = {"distribution", "capacity", "breaker", "total"} & set(concepts[-8:])
        name = "supplier_fee" if (name or "fee" in concepts) and not regulated else None
    elif name == "market_operator" and unit.name == MWH and "spot" in concepts:
        name = None  # the market whose price the supplier passes on
    if name is None and unit.name == MWH and "total" not in concepts and "distribution" not in concepts:
        if "spot" in topic:
            name = "spot_markup" if topic & {"excluding", "spot_markup"} else None
        elif {"supply", "commodity"} & set(concepts[-8:]):
            tariffs = [concept for concept in concepts if concept.endswith("_tariff")]
            return Meaning(
                "energy", ("VT" if tariffs[-1] == "high_tariff" else "NT") if tariffs else None, units=(unit,)
            )
    if commodity == "gas" and name in ("regulator_fee", "imbalance_settlement"):
        name = "market_operator"
    if name == "market_operator" and (unit.name == MWH) != (commodity == "gas"):
        return None
    if name == "poze" and unit.name == MONTH:
        unit = Unit(AMPERE)
    return Meaning(name, units=(unit,)) if name and unit.name in UNITS[name] else None
