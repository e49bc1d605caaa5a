"""A price that a sentence states, as readings, and how it stands to the prices of the tables."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from enum import Enum

from cenik_schemas.domain import AMPERE, MONTH, OPERATOR_COMPONENTS, RATIO, SUPPLIER_COMPONENTS, UNITS, WATTS
from ingest.extract.meaning.components import Meaning
from ingest.extract.meaning.readings import Reading, keys_for
from ingest.extract.prose.amounts import Form
from ingest.extract.prose.mentions import Mention
from ingest.extract.prose.prices import TERM_LENGTH, Stated, named_customers, tariff_of
from ingest.extract.tokens.customers import Customer
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.figures import in_vat_ratio
from ingest.extract.tokens.units import Unit, without_units
from ingest.extract.tokens.wordings import Wordings
from ingest.text import shorten

LABEL_LEAD = 90  # characters before an amount that its label shows
LABEL_LENGTH = 160
_PLAIN_WORDS = re.compile(r"cini|je|jsou|uctujeme|vysi|se|uctuje|platite|stoji|mesic\w*|cinnost\w*|trhu|sluz\w+|provoz")


class Standing(Enum):
    NEW = "new"  # no table has the price
    REPEATS = "repeats"
    CONTRADICTS = "contradicts"  # the one price that the tables give to all, in so many words
    OTHER = "other"  # a price of something that the list does not bill


class Printed:
    """The figures that a list has as prices and totals."""

    def __init__(self, readings: Iterable[Reading]) -> None:
        self._by_price: dict[tuple[str, str], list[Reading]] = defaultdict(list)
        for reading in readings:
            self._by_price[reading.key.component, reading.key.unit].append(reading)
        self.components = {component for component, _ in self._by_price}

    def of(self, component: str, unit: str) -> list[Reading]:
        return self._by_price.get((component, unit), [])

    def figures(self, component: str | None = None, unit: str | None = None) -> set[Decimal]:
        chosen = (
            found for key, found in self._by_price.items() if component in (None, key[0]) and unit in (None, key[1])
        )
        return {figure for found in chosen for each in found for figure in (each.net, each.gross) if figure is not None}


def readings_of(stated: Stated, customers: Sequence[Customer], wordings: Wordings) -> list[Reading]:
    """The price, repeated for each of the list's customers that has it."""
    meaning, mention = stated.meaning, stated.mention
    unit = meaning.units[0]
    net, gross = _net_and_gross(stated)
    if meaning.component == "unmetered":
        customers = [Customer("C60d")]
    elif stated.customers and meaning.component in (*SUPPLIER_COMPONENTS, "capacity"):
        customers = [each for each in customers if any(lies_within(each, named) for named in stated.customers)]
    start = max(mention.amount.start - LABEL_LEAD, 0)
    label = shorten(mention.sentence[start : mention.amount.end].split(" ", bool(start))[-1], LABEL_LENGTH)
    assumed = [figure.basis for figure in mention.amount.figures] == [None] and unit.name != RATIO
    return [
        Reading(key, meaning.term, net, gross, label, mention.place, mention.spot, assumed=assumed)
        for customer in customers
        if meaning.expected(customer, wordings) is not False
        for key in keys_for(meaning, customer, unit, wordings)
    ]


def _net_and_gross(stated: Stated) -> tuple[Decimal | None, Decimal | None]:
    figures = stated.mention.amount.figures
    by_size = sorted(figures, key=lambda each: (each.basis == "gross", each.basis != "net", each.amount))
    amounts = [stated.meaning.units[0].convert(each.amount) for each in by_size]
    amounts = [-amount if stated.negative else amount for amount in amounts]
    if len(amounts) == 2:
        return amounts[0], amounts[1]
    return (None, amounts[0]) if figures[0].basis == "gross" else (amounts[0], None)


def lies_within(inner: Customer, outer: Customer) -> bool:
    if inner.band_from is None or outer.band_from is None:
        return inner == outer
    below = outer.band_to is None or (inner.band_to is not None and inner.band_to <= outer.band_to)
    return outer.band_from <= inner.band_from and below


def as_taught(mention: Mention, target: str, commodity: str, wordings: Wordings) -> Stated | None:
    """The price that a user's wordings make of an amount; None where its figure or unit cannot be that price."""
    component, _, period = target.partition(" ")
    unit = _taught_unit(mention, component)
    tariff = period or tariff_of(mention, wordings)
    if not unit or not mention.amount.figures or component == "breaker":
        return None
    if tariff and component not in ("energy", "distribution", "spot_markup"):
        return None
    deducts = bool(mention.cues & {"discount", "saving"}) or bool(re.search(r"bonus|odmen", mention.before))
    negative = component in ("surcharge", "spot_markup") and (deducts or mention.is_negative)
    term = term_in(mention.before[-TERM_LENGTH:]) or term_in(mention.after)
    meaning = Meaning(component, tariff, units=(unit,), term=term)
    return Stated(meaning, mention, named_customers(mention, commodity, wordings), negative, False, taught=True)


def _taught_unit(mention: Mention, component: str) -> Unit | None:
    allowed = UNITS[component]
    if component == "spot_factor":
        return Unit(RATIO) if mention.form is Form.FACTOR else None
    if mention.form not in (Form.CROWNS, Form.BARE):
        return None
    if mention.unit is None or (mention.unit.name == MONTH and allowed in ((AMPERE,), (WATTS,))):
        return Unit(allowed[0]) if len(allowed) == 1 else None
    return mention.unit if mention.unit.name in allowed else None


def standing_of(stated: Stated, readings: list[Reading], tables: Printed, spot: bool, wordings: Wordings) -> Standing:
    """`spot` says that the text speaks of market prices."""
    component, unit = stated.meaning.component, stated.meaning.units[0].name
    if not readings:
        return Standing.OTHER
    if tabled := tables.of(component, unit):
        return _compare(stated, readings, tabled, wordings)
    rivals = {*OPERATOR_COMPONENTS} if component in OPERATOR_COMPONENTS else {component} - {"capacity"}
    has_fixed_price = "energy" in tables.components
    misplaced = {
        "energy": spot or "spot_markup" in tables.components,
        "spot_markup": has_fixed_price and not spot,
        "spot_factor": has_fixed_price,
    }
    return Standing.OTHER if misplaced.get(component) or tables.components & rivals else Standing.NEW


def _compare(stated: Stated, readings: list[Reading], tabled: list[Reading], wordings: Wordings) -> Standing:
    """A repeated price must hold for every rate, band and tariff that its sentence gives it to."""
    own = readings[0]
    keys = {reading.key._replace(period=reading.key.period if stated.meaning.period else None) for reading in readings}
    rivals = [each for each in tabled if each.key in keys or each.key._replace(period=None) in keys]
    rivals = [each for each in rivals if own.term is None or each.term == own.term]
    agreeing = [each for each in rivals if _agree(own, each)]
    if agreeing and not ("adding" in stated.mention.cues and own.key.component in ("supplier_fee", "energy")):
        return Standing.REPEATS
    for_all = len({each.net for each in tabled} - {None}) == 1 and own.key.component != "energy"
    certain = own.net is not None and not own.assumed and _is_plain(stated.mention, wordings)
    contradicts = for_all and certain and not agreeing
    return Standing.CONTRADICTS if contradicts else Standing.OTHER


def _agree(stated: Reading, tabled: Reading) -> bool:
    figures = {tabled.net, tabled.gross} - {None}
    if stated.net is None and tabled.net is not None:
        return stated.gross in figures or in_vat_ratio(tabled.net, stated.gross or Decimal(0))
    if stated.assumed and tabled.net is not None and stated.net is not None:
        return stated.net in figures
    return stated.net == tabled.net or (tabled.net is None and stated.gross == tabled.gross)


def _is_plain(mention: Mention, wordings: Wordings) -> bool:
    """As in "Stálý plat činí 120 Kč": no word that might confine the price to a time or a case."""
    words = without_units(f"{mention.before} {mention.after}")
    unknown = [words[hit.start : hit.end] for hit in wordings.hits(words, False) if hit.concept == "unknown"]
    return "adding" not in mention.cues and not re.search(r"\d\d", words) and all(map(_PLAIN_WORDS.fullmatch, unknown))
