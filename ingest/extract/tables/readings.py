"""Each printed value as a reading of one price, or as a finding that says why it is none."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from cenik_schemas.domain import GAS_COMPONENTS, NATIONAL_COMPONENTS, SIGNED_COMPONENTS, UNITS
from cenik_schemas.messages import Message
from ingest.extract.meaning.components import BY_TARIFF, TOTALS, Meaning
from ingest.extract.meaning.readings import Reading, cannot_have, keys_for, settle_markups
from ingest.extract.tables.pairs import Sides, Style, style_of
from ingest.extract.tables.strips import Placed, Strip, Table
from ingest.extract.tokens.customers import Customer, Head
from ingest.extract.tokens.figures import Value
from ingest.extract.tokens.marks import summed_marks
from ingest.extract.tokens.units import Unit, units_in
from ingest.extract.tokens.wordings import Wordings, label_key
from ingest.model import Finding
from ingest.text import squeeze

UNMETERED = Customer("C60d")


def customers_of(tables: Sequence[Table]) -> tuple[Customer, ...]:
    return tuple(dict.fromkeys(each for table in tables for head in table.heads for each in head.customers))


def read_values(tables: Sequence[Table], commodity: str, wordings: Wordings) -> tuple[list[Reading], list[Finding]]:
    """The readings of one list's tables, and what is wrong with those."""
    reader = _Reader(tables, commodity, wordings)
    found = [each for nth in range(len(tables)) for each in reader.read(nth)]
    readings = settle_markups([each for each in found if isinstance(each, Reading)], wordings)
    return readings, [each for each in found if isinstance(each, Finding)]


class _Reader:
    """Reads a table in the light of the other tables of its list."""

    def __init__(self, tables: Sequence[Table], commodity: str, wordings: Wordings) -> None:
        self._tables, self._commodity, self._wordings = tables, commodity, wordings
        self._customers = customers_of(tables)
        meanings = [strip.meaning for table in tables for strip in table.strips if strip.meaning]
        self._net_strips = Counter(meaning.component for meaning in meanings if meaning.basis != "gross")
        self._with_low_tariff = {meaning.component for meaning in meanings if meaning.period == "NT"} & {*BY_TARIFF}

    def read(self, nth: int) -> Iterator[Reading | Finding]:
        table = self._tables[nth]
        yield from table.findings
        yield from _check_heads(table, self._wordings)
        style = style_of(table)
        for strip in (each for each in table.strips if each.priced):
            if strip.meaning is None or not self._suits(strip.meaning):
                yield _unknown(strip)
            elif strip.is_understood:
                yield from self._read_strip(strip, strip.meaning, nth, style)

    def _suits(self, meaning: Meaning) -> bool:
        if self._commodity == "gas":
            return meaning.component in (*GAS_COMPONENTS, *TOTALS, "ignore")
        return meaning.component != "capacity"

    def _read_strip(self, strip: Strip, meaning: Meaning, nth: int, style: Style) -> Iterator[Reading | Finding]:
        table = self._tables[nth]
        if meaning.period is None and meaning.component in self._with_low_tariff:
            meaning = replace(meaning, period="VT")
        placed = self._placed(strip, meaning, table)
        if not placed and table.commodity is None:
            yield strip.finding("ambiguous", Message("no rates or bands head its columns"))
        label, caption = strip.label, " / ".join(table.captions)
        parts = summed_marks(label) if meaning.component in TOTALS else ()
        unpaired = all(len(value.figures) == 1 for value in strip.priced)
        for head, value in placed:
            own = _meaning_of(value, head, meaning)
            sides = style.sides(value.figures, meaning, unpaired)
            problem = _doubt(value, own, sides, strip, table)
            if problem or sides is None:
                yield strip.finding("ambiguous", problem or Message(""), value)
                continue
            location, spot = strip.location(value, head), value.line.spot(value.cell)
            for customer in head.customers or self._everyone(own):
                unit = _unit(value, own, customer)
                if unit is None:
                    problem = Message("the unit of {value} does not suit it", value=value.cell.text)
                    yield strip.finding("unknown_row", problem, value, _own_label(strip))
                    break
                net, gross = _amount(sides.net, unit, own), _amount(sides.gross, unit, own)
                if self._is_empty(net or gross, own, customer, unit, head):
                    continue
                for key in keys_for(own, customer, unit, self._wordings):
                    yield Reading(
                        key, own.term, net, gross, label, location, spot, strip.mark, parts, sides.assumed, nth, caption
                    )

    def _is_empty(self, amount: Decimal | None, meaning: Meaning, customer: Customer, unit: Unit, head: Head) -> bool:
        """A 0 that stands for a dash; or under "D02d, D25d" a low tariff, which only one of them has."""
        if not amount:
            return cannot_have(meaning, customer, unit, self._wordings)
        shared = len(head.customers) > 1
        has_one_tariff = not self._wordings.rates.get(customer.rate or "", True)
        return shared and meaning.period == "NT" and has_one_tariff

    def _placed(self, strip: Strip, meaning: Meaning, table: Table) -> Placed:
        """The prices under their heads. A head without customers stands for all of them."""
        first = strip.priced[0]
        if meaning.component == "unmetered" and not any(UNMETERED in head.customers for head, _ in strip.placed):
            return tuple((Head((UNMETERED,), first.cell), value) for value in strip.priced)
        under_no_head = table.commodity is None and not strip.placed and len(strip.priced) == 1
        if under_no_head or self._is_printed_once(strip, meaning):
            return ((Head((), first.cell), first),)
        return strip.placed

    def _is_printed_once(self, strip: Strip, meaning: Meaning) -> bool:
        """As a tax that stands under just one of several tables."""
        national = meaning.component in NATIONAL_COMPONENTS
        return national and self._net_strips[meaning.component] == 1 and len(strip.values) == 1

    def _everyone(self, meaning: Meaning) -> list[Customer]:
        return [customer for customer in self._customers if meaning.expected(customer, self._wordings) is not False]


def _check_heads(table: Table, wordings: Wordings) -> Iterator[Finding]:
    place = table.rows[0].line.place
    for customer, count in Counter(customer for head in table.heads for customer in head.customers).items():
        if customer.rate and customer.rate not in wordings.rates:
            message = Message(
                "{rate} is no known rate. If it is one, add it to `single` or `dual` "
                "under [rates] in your wordings file",
                rate=customer.rate,
            )
            yield Finding("unknown_row", message, place)
        if count > 1 and not table.down:
            yield Finding("conflict", Message("{head} heads more than one column", head=str(customer)), place)


def _meaning_of(value: Value, head: Head, meaning: Meaning) -> Meaning:
    """A cell "SPOT + 300" holds a markup, and a column "NT" under a rate its low tariff."""
    if value.on_spot and meaning.component == "energy":
        meaning = replace(meaning, component="spot_markup")
    if head.words and meaning.component in (*BY_TARIFF, *TOTALS):
        meaning = replace(meaning, period=head.words)
    return meaning


def _doubt(value: Value, meaning: Meaning, sides: Sides | None, strip: Strip, table: Table) -> Message | None:
    """Why a value cannot be taken for a price, if it cannot."""
    text = value.cell.text
    if sides is None:
        return Message("{value} stands alone among pairs, and may be the net or the gross price", value=text)
    if value.formula and meaning.component not in (*TOTALS, "poze", "poze_cap"):
        return Message('"{value}" is a formula, and not one price', value=text)
    if meaning.component in SIGNED_COMPONENTS and _may_be_negative(value, meaning, strip, table):
        return Message("the dash before {value} may be a minus", value=text)
    return None


def _may_be_negative(value: Value, meaning: Meaning, strip: Strip, table: Table) -> bool:
    """As in "Přirážka – 450". In a row that has just a cell for each head, the dash is one of them."""
    is_own_cell = not table.down and len(strip.values) == len(table.heads) and meaning.period == "NT"
    in_other_column = table.down and value.dash not in strip.values
    is_explained = is_own_cell or in_other_column or meaning.deducted
    return value.dash is not None and not is_explained


def _unit(value: Value, meaning: Meaning, customer: Customer) -> Unit | None:
    """A unit in the cell overrides that of its strip."""
    printed = units_in(value.unit) if value.unit else ()
    if not printed or meaning.component in ("breaker", "poze", "unmetered"):
        return meaning.unit_for(customer)
    return printed[0] if meaning.component in TOTALS or printed[0].name in UNITS[meaning.component] else None


def _amount(printed: Decimal | None, unit: Unit, meaning: Meaning) -> Decimal | None:
    if printed is None:
        return None
    return unit.convert(-abs(printed) if meaning.deducted else printed)


def _own_label(strip: Strip) -> str:
    return squeeze("".join(strip.labels[-1:]))


def _unknown(strip: Strip) -> Finding:
    own = _own_label(strip)
    if not label_key(own):
        return strip.finding("unknown_row", Message("its prices have no label that says what they are for"))
    advice = Message(
        "not understood. Add this line under [labels] in your wordings file, "
        "with a component in place of ignore to bill it: {line}",
        line=f'{json.dumps(own, ensure_ascii=False)} = "ignore"',
    )
    return strip.finding("unknown_row", advice, quote=own)
