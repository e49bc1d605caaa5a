"""Prices that a list gives in a sentence, where the sentence is plain enough to be sure of."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from cenik_schemas.domain import (
    AMPERE,
    DAY,
    M3,
    MONTH,
    MWH,
    OPERATOR_COMPONENTS,
    RATIO,
    SUPPLIER_COMPONENTS,
    UNITS,
    UNMETERED_RATES,
    WATTS,
)
from ingest.extract.meaning.components import NAMED, Meaning
from ingest.extract.prose.amounts import Form
from ingest.extract.prose.cues import cues_along, cues_in
from ingest.extract.prose.mentions import Mention
from ingest.extract.tokens.customers import Customer, find_customers
from ingest.extract.tokens.dates import dates_in, term_in
from ingest.extract.tokens.units import Unit, without_units
from ingest.extract.tokens.wordings import Wordings

REACH = 24  # words before an amount that may say what it is for
NEAR = 8  # words before it that may say whose price it is
PART_BEFORE, PART_AFTER = 70, 60  # characters around an amount that may name a part of the operator's fee
WHOLE_REACH = 700  # characters back from such a part to the name of the whole fee
OPENING_LENGTH = 40  # characters before that name that may say "součástí"
TERM_LENGTH = 100  # characters before it that may name its price period
FACTORS = (Decimal("0.5"), Decimal(2))  # the range of a factor on the market price
TARIFFS = {"high_tariff": "VT", "low_tariff": "NT"}
MARKET = re.compile(r"spot(?!re)|burz|denni\w* trh|hodinov\w+ cen|\bcen\w* (?:na |= )?ote\b")
_RANGE = re.compile(r"\d ?(?:az|-) ?$|\bod [\d ,]+ do $")
_QUANTITY = re.compile(r"\b(?!1 [mk]wh)\d[\d ,]* (?:[mk]wh|mesic|hodin|dn[iu])")
_OPERATORS = re.compile(r"operator|\bote\b|nesitov")
_OPERATORS_PART = re.compile(
    r"odchyl|administr|vyplat|\beru\b|regulacn|datov\w+ centr|\bedc\b|operator|\bote\b|zuctovan"
    r"|poskytovani (?:udaj|dat)"
)
_TIMES_MARKET = re.compile(r"(?:[x*·]|krat|nasob\w+(?: \w+){0,3}|koeficient\w*(?:,? \w+){0,8}) ?[=:]? ?\(?$")
_NOT_A_PRODUCT = re.compile(r"\+|\bplus\b|soucet|souct|\bdel[ie]|\bkurz\w* (?:\w+ ){0,3}(?:[x*]|\w*nasob)|/ ?$")


@dataclass(frozen=True)
class Stated:
    """A price found in prose."""

    meaning: Meaning
    mention: Mention
    customers: tuple[Customer, ...]  # those that its sentence names
    negative: bool = False
    included: bool | None = None  # whether the sentence says that other prices contain it, or that they do not
    taught: bool = False  # by a user's wordings


@dataclass(frozen=True)
class _Words:
    """The concepts around an amount."""

    before: list[str]  # in order
    topic: set[str]  # of its whole sentence, and of the cell on its left
    commodity: str


def read_price(mention: Mention, earlier: Stated | None, commodity: str, wordings: Wordings) -> Stated | None:
    """`earlier` is the price that the amount before it in its sentence gave."""
    if mention.form not in (Form.CROWNS, Form.FACTOR) or not mention.values:
        return None
    topic = set(_concepts(mention.wording, wordings)) | wordings.concepts(mention.paragraph.lead[:200])
    customers = named_customers(mention, commodity, wordings)
    if any(each.rate in UNMETERED_RATES for each in customers):
        topic.add("unmetered")
    if MARKET.search(mention.wording):
        topic.add("spot")
    words = _Words(_concepts(mention.before, wordings)[-REACH:], topic, commodity)
    meaning = _factor(mention) if mention.form is Form.FACTOR else _meaning(mention, words, earlier)
    if not meaning or _is_qualified(mention, meaning.component, customers):
        return None
    meaning = replace(meaning, period=tariff_of(mention, wordings), term=term_in(mention.before[-TERM_LENGTH:]))
    if meaning.period and meaning.component not in ("energy", "spot_markup"):
        return None
    included = "excluding" not in topic if topic & {"including", "excluding"} else None
    return Stated(meaning, mention, customers, meaning.component == "spot_markup" and mention.is_negative, included)


def _concepts(text: str, wordings: Wordings) -> list[str]:
    return [hit.concept for hit in wordings.hits(without_units(text), False)]


def named_customers(mention: Mention, commodity: str, wordings: Wordings) -> tuple[Customer, ...]:
    """The rates or bands in an amount's own words, or else in its sentence up to there."""
    start = mention.wording[: mention.wording.find(mention.before[-20:]) + 20] if mention.earlier else ""
    for text in f"{mention.before} ; {mention.after}", start:
        found = [each for group in find_customers(text, wordings) for each in group.customers]
        if named := tuple(each for each in found if bool(each.rate) == (commodity != "gas")):
            return named
    return ()


def tariff_of(mention: Mention, wordings: Wordings) -> str | None:
    """VT or NT, where an amount's own words name just one: "450 Kč/MWh ve vysokém tarifu"."""
    words = f"{mention.before[-TERM_LENGTH:]} {mention.after.partition('. ')[0]}"
    named = {TARIFFS[concept] for concept in _concepts(words, wordings) if concept in TARIFFS}
    named |= {period for period, stem in (("VT", "vysok"), ("NT", "nizk")) if re.search(rf"\b{stem}(?:em|y)\b", words)}
    return named.pop() if len(named) == 1 else None


def is_operators_part(mention: Mention) -> bool:
    """As in "Cenu za nesíťovou infrastrukturu tvoří ... poplatek ERÚ 4,00 Kč a cena za datové centrum 5,88 Kč"."""
    if mention.form is not Form.CROWNS or not _OPERATORS_PART.search(f"{mention.before} {mention.after[:PART_AFTER]}"):
        return False
    leading = mention.folded[max(mention.amount.start - WHOLE_REACH, 0) : mention.amount.start]
    whole = _OPERATORS.search(leading)
    if not whole or mention.cues & {"adding", "surcharge", "discount", "increase"}:
        return False
    rest = leading[whole.end() :]
    in_brackets = mention.earlier is not None and rest.count("(") > rest.count(")")
    in_series = mention.earlier is not None or ":" in rest
    listed = whole[0] == "nesitov" and in_series and _OPERATORS_PART.search(mention.before[-PART_BEFORE:])
    said_to_be_part = "consisting" in cues_in(rest) or _is_part_by_clause(leading[: whole.start()], whole[0])
    return bool(in_brackets or listed or said_to_be_part)


def _is_part_by_clause(opening: str, whole: str) -> bool:
    """As in "Součástí ceny za nesíťovou infrastrukturu je poplatek ERÚ"."""
    return whole == "nesitov" and bool(re.search(r"soucasti|\bv cene|\bz ceny", opening[-OPENING_LENGTH:]))


def _is_qualified(mention: Mention, component: str, customers: tuple[Customer, ...]) -> bool:
    """Whether the words make the amount a change to a price, a limit on it, or a price for part of the supply."""
    cues = set(mention.cues | cues_in(mention.before))
    if component not in SUPPLIER_COMPONENTS:
        return _is_changed(mention)
    if component == "spot_markup" and _raises_market_price(mention):
        cues -= {"increase", "surcharge"}
    if mention.is_negative and component == "spot_markup":
        cues -= {"discount", "part_time"} - cues_in(
            re.sub(r"minus|zaporn\w+(?=\W*$| a cini)", "", mention.before + mention.after)
        )
    elif mention.is_negative or (mention.follows_dash and component == "spot_markup"):
        return True
    if _RANGE.search(mention.before) or (not customers and _QUANTITY.search(mention.after.partition(". ")[0])):
        return True
    if customers or term_in(mention.before[-TERM_LENGTH:]):
        cues -= {"threshold"}
    is_dated = any(dates_in(mention.after)) and component in ("spot_markup", "spot_factor", "supplier_fee")
    limits = {"discount", "increase", "surcharge", "gift", "minimum", "maximum", "part_time", "threshold"}
    excepts_customers = bool(customers) and "excepting" in cues
    return is_dated or bool(cues & limits) or excepts_customers


def _is_changed(mention: Mention) -> bool:
    """As in "daň se zvyšuje o 5 Kč" or "sleva z distribuce". "Nižší z obou částek" changes nothing."""
    near = mention.before[-TERM_LENGTH:]
    return bool(
        cues_in(near) & {"surcharge", "increase", "part_time"} or re.search(r"\bslev|sniz|odec[it]|\bo $", near)
    )


def _raises_market_price(mention: Mention) -> bool:
    """As in "cena denního trhu navýšená o 300 Kč", and not in "přirážka se zvyšuje o 50 Kč"."""
    order = cues_along(mention.before)
    raised = next((at for at, cues in enumerate(order) if cues & {"increase", "surcharge"}), 0)
    return "market" in mention.topic and not any("markup" in cues for cues in order[:raised])


def _factor(mention: Mention) -> Meaning | None:
    """As in "cena denního trhu × 1,08 + přirážka". In "(cena + přirážka) × 1,08" it multiplies more than that."""
    operand = mention.before.rpartition("=")[2] if not re.search(r"= ?$", mention.before) else mention.before
    leads = re.match(rf" ?(?:\w+ ){{0,2}}(?:{MARKET.pattern})", mention.folded[mention.amount.end :])
    follows = _TIMES_MARKET.search(operand) and (MARKET.search(operand) or re.match(r" ?ote\b", operand))
    if _NOT_A_PRODUCT.search(operand) or cues_in(operand) & {"markup", "fee", "regulated", "adding"}:
        return None
    in_range = FACTORS[0] <= mention.values[0] <= FACTORS[1]
    multiplies_market = leads or follows
    return Meaning("spot_factor", units=(Unit(RATIO),)) if in_range and multiplies_market else None


def _meaning(mention: Mention, words: _Words, earlier: Stated | None) -> Meaning | None:
    unit = mention.unit
    if words.commodity != "gas" and "unmetered" in words.topic:
        return Meaning("unmetered", units=(Unit(WATTS),))
    if unit is None and words.commodity != "gas" and {"poze", "maximum"} <= words.topic:
        return Meaning("poze_cap", units=(Unit(MWH),))
    if earlier and _goes_on(mention, words, earlier):
        return replace(earlier.meaning, units=(unit,) if unit else earlier.meaning.units)
    name = unit and _component(words, unit.name, mention)
    if not name or not unit:
        return None
    if name == "poze" and unit.name == MONTH:
        unit = Unit(AMPERE)
    return Meaning(name, units=(unit,)) if unit.name in UNITS[name] else None


def _goes_on(mention: Mention, words: _Words, earlier: Stated) -> bool:
    """As the second amount of "přirážka činí 450 Kč/MWh ve VT a 250 Kč/MWh v NT" does."""
    same_unit = mention.unit is None or mention.unit.name == earlier.meaning.units[0].name
    if earlier.meaning.component not in ("spot_markup", "supplier_fee", "energy"):
        return False
    divided = earlier.meaning.period or earlier.meaning.term or earlier.customers
    unnamed = not {*NAMED, "fee", "distribution"} & set(words.before)
    return bool(divided) and same_unit and unnamed


def _component(words: _Words, unit: str, mention: Mention) -> str | None:
    name = _named(words.before)
    if name == "poze" or (name is None and _is_of_poze(words, mention)):
        return _poze(unit, mention)
    if unit == M3 and "capacity" in words.topic:
        return "capacity"
    if unit in (MONTH, DAY) and name in (None, "spot_markup"):
        regulated = {"distribution", "capacity", "breaker", "total"} & set(words.before[-NEAR:])
        is_suppliers = name == "spot_markup" or "fee" in words.before
        return "supplier_fee" if is_suppliers and not regulated else None
    if name in OPERATOR_COMPONENTS and not (unit == MWH and MARKET.search(mention.before)):
        return _operators(name, unit, words.commodity)
    if name in (None, *OPERATOR_COMPONENTS):
        return _supply(words, mention) if unit == MWH else None
    return name


def _named(concepts: list[str]) -> str | None:
    """The last component that the words name. The operator's successor and its parts mention others in their names."""
    named = [concept for concept in concepts if concept in NAMED]
    wider = [name for name in ("non_network_infrastructure", "poze_administration") if name in named]
    return next(iter(wider or named[-1:]), None)


def _is_of_poze(words: _Words, mention: Mention) -> bool:
    return "poze" in words.topic and "fee" not in words.before and "adding" not in mention.cues


def _poze(unit: str, mention: Mention) -> str | None:
    """ "Zelená elektřina z obnovitelných zdrojů za 60 Kč/MWh" is not the levy."""
    if not re.search(r"podpor|poze|\boze\b|vykup|prispev", f"{mention.paragraph.lead} {mention.wording}".lower()):
        return None
    if unit == MONTH and not re.search(r"amper|jistic|\bfaz|/ ?a\b|\b1 a\b", mention.wording):
        return None
    return "poze_cap" if unit == MWH else "poze"


def _operators(name: str, unit: str, commodity: str) -> str | None:
    if commodity == "gas":
        return "market_operator" if unit == MWH else None
    return name if unit == MONTH else None


def _supply(words: _Words, mention: Mention) -> str | None:
    """A price by the MWh that no word names: what is added to the market price, or the energy's own."""
    if {"total", "distribution"} & set(words.before):
        return None
    if "spot" in words.topic:
        added = words.topic & {"excluding", "spot_markup"} or re.search(
            r"(?:\+|plus|(?:navys|zvys)\w+ o) ?$", mention.before
        )
        return "spot_markup" if added else None
    return "energy" if {"supply", "commodity"} & set(words.before[-NEAR:]) else None
