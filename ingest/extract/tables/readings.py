"""Each printed value as a reading of one price: its key, and which of its figures is net and which gross."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from cenik_schemas.domain import GAS_COMPONENTS, NATIONAL_COMPONENTS, UNITS
from ingest.extract.meaning.labels import TOTALS, Meaning
from ingest.extract.meaning.readings import Reading, cannot_have, keys_for
from ingest.extract.tables.numbering import summed_marks
from ingest.extract.tables.strips import Strip, Table
from ingest.extract.tokens.customers import Customer, Head
from ingest.extract.tokens.figures import Value
from ingest.extract.tokens.units import Unit, units_in
from ingest.extract.tokens.wordings import Wordings, label_key
from ingest.model import Finding
from ingest.text import squeeze


class TableReader:
    """Reads the tables of one list."""

    def __init__(self, tables: list[Table], commodity: str, wordings: Wordings) -> None:
        self.findings: list[Finding] = []
        self._tables, self._commodity, self._wordings = tables, commodity, wordings
        found = (customer for table in tables for head in table.heads for customer in head.customers)
        self.customers = list(dict.fromkeys(found))
        self._strips = Counter(
            strip.meaning.component
            for table in tables
            for strip in table.strips
            if strip.meaning and strip.meaning.basis != "gross"
        )
        self._low = {
            s.meaning.component for table in tables for s in table.strips if s.meaning and s.meaning.period == "NT"
        }

    def read(self) -> Iterator[Reading]:
        for table in self._tables:
            self.findings += table.findings
            self._check_heads(table)
            style = _Style(table)
            for strip in table.strips:
                meaning = strip.meaning
                if not strip.priced or (meaning and meaning.component == "ignore"):
                    continue
                if meaning is None or not self._suits(meaning):
                    self.findings.append(_unknown(strip))
                else:
                    yield from self._read_strip(strip, meaning, table, style)

    def _suits(self, meaning: Meaning) -> bool:
        return (
            meaning.component in (*GAS_COMPONENTS, *TOTALS)
            if self._commodity == "gas"
            else meaning.component != "capacity"
        )

    def _check_heads(self, table: Table) -> None:
        place = table.rows[0].line.place
        counts = Counter(customer for head in table.heads for customer in head.customers)
        for customer, count in counts.items():
            if customer.rate and customer.rate not in self._wordings.rates:
                message = (
                    f"{customer} is no known rate. If it is one, add it to `single` "
                    f"or `dual` under [rates] in your wordings file"
                )
                self.findings.append(Finding("unknown_row", message, place))
            if count > 1 and not table.down:
                self.findings.append(Finding("conflict", f"{customer} heads more than one column", place))

    def _read_strip(self, strip: Strip, meaning: Meaning, table: Table, style: "_Style") -> Iterator[Reading]:
        if (
            meaning.period is None
            and meaning.component in self._low
            and meaning.component in ("energy", "distribution", "spot_markup")
        ):
            meaning = replace(meaning, period="VT")
        label, parts = strip.label, summed_marks(strip.label) if meaning.component in TOTALS else ()
        unpaired = all(len(value.figures) == 1 for value in strip.priced)
        for head, value in self._placed(strip, meaning, table):
            own = (
                replace(meaning, component="spot_markup")
                if value.on_spot and meaning.component == "energy"
                else meaning
            )
            if head.words and own.component in ("energy", "distribution", "spot_markup", *TOTALS):
                own = replace(own, period=head.words)
            net, gross, assumed = style.sides(value, meaning, unpaired)
            if value.figures and net is None and gross is None:
                problem = f"{value.cell.text} stands alone among pairs, and may be the net or the gross price"
                self.findings.append(strip.finding("ambiguous", problem, value))
                continue
            location, spot = strip.location(value, head), value.line.spot(value.cell)
            for customer in head.customers or self._everyone(own):
                unit = _unit(value, own, customer)
                if unit is None:
                    self.findings.append(
                        strip.finding("unknown_row", f"the unit of {value.cell.text} does not suit it", value)
                    )
                    break
                if not (net or gross) and cannot_have(own, customer, unit, self._wordings):
                    continue
                amounts = [None if each is None else unit.convert(each) for each in (net, gross)]
                for key in keys_for(own, customer, unit, self._wordings):
                    if key.period != "NT" or len(head.customers) == 1 or self._wordings.rates.get(key.rate or "", True):
                        yield Reading(
                            key,
                            own.term,
                            amounts[0],
                            amounts[1],
                            label,
                            location,
                            spot,
                            strip.mark,
                            parts,
                            assumed,
                            self._tables.index(table),
                            " / ".join(table.captions),
                        )

    def _placed(self, strip: Strip, meaning: Meaning, table: Table) -> list[tuple[Head, Value]]:
        first = strip.priced[0]
        once = (
            meaning.component in NATIONAL_COMPONENTS and self._strips[meaning.component] == 1 and len(strip.values) == 1
        )
        if meaning.component == "unmetered" and not any(
            customer.rate == "C60d" for head, _ in strip.placed for customer in head.customers
        ):
            return [(Head((Customer("C60d"),), first.cell), value) for value in strip.priced]
        if once or (table.commodity is None and not strip.placed and len(strip.priced) == 1):
            return [(Head((), first.cell), first)]
        if table.commodity is None and not strip.placed:
            self.findings.append(strip.finding("ambiguous", "no rates or bands head its columns"))
        return strip.placed

    def _everyone(self, meaning: Meaning) -> list[Customer]:
        return [customer for customer in self.customers if meaning.expected(customer, self._wordings) is not False]


def _unit(value: Value, meaning: Meaning, customer: Customer) -> Unit | None:
    """A unit in the cell overrides that of its strip."""
    printed = units_in(value.unit) if value.unit else ()
    if not printed or meaning.component in ("breaker", "poze", "unmetered"):
        return meaning.unit_for(customer)
    return printed[0] if meaning.component in TOTALS or printed[0].name in UNITS[meaning.component] else None


def _unknown(strip: Strip) -> Finding:
    own = squeeze(strip.labels[-1]) if strip.labels else ""
    if not label_key(own):
        return strip.finding("unknown_row", "its prices have no label that says what they are for")
    line = f'{json.dumps(own, ensure_ascii=False)} = "ignore"'
    advice = (
        f"not understood. Add this line under [labels] in your wordings file, "
        f"with a component in place of ignore to bill it: {line}"
    )
    return strip.finding("unknown_row", advice)


class _Style:
    """How a table prints its pairs. The ratio of the figures decides which is net, once for the table."""

    def __init__(self, table: Table) -> None:
        values = [
            v for strip in table.strips if strip.meaning and strip.meaning.component != "ignore" for v in strip.priced
        ]
        pairs = [value.figures for value in values if len(value.figures) == 2]
        self._net_at = int(sum((one.amount > two.amount) - (one.amount < two.amount) for one, two in pairs) > 0)
        prices = [v for s in table.strips if s.meaning and s.meaning.component in UNITS for v in s.priced]
        self._paired = 2 * sum(len(value.figures) == 2 for value in prices) > len(prices)
        bracketed = 2 * sum(pair[1].bracketed for pair in pairs) > len(pairs)
        self._net_bracketed = bool(self._net_at) if bracketed else None

    def sides(self, value: Value, meaning: Meaning, unpaired: bool) -> tuple[Decimal | None, Decimal | None, bool]:
        """Net, gross, and whether a lone figure is only assumed to be net."""
        figures = value.figures
        if len(figures) == 2:
            at = self._net_at if not (figures[0].basis and figures[1].basis) else int(figures[1].basis == "net")
            return figures[at].amount, figures[1 - at].amount, False
        amount, bracketed, basis = figures[0]
        if basis is None and self._paired and amount and not (unpaired and meaning.basis):
            if self._net_bracketed is not None:
                basis = "net" if bracketed == self._net_bracketed else "gross"
            elif meaning.basis is None:
                return None, None, False
        basis = basis or meaning.basis
        return (None, amount, False) if basis == "gross" else (amount, None, basis is None)
