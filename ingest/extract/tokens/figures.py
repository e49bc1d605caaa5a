"""Printed figures: one to a cell, a net and a gross one together, or a run of them after a label."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from cenik_schemas.domain import VAT_RATES, step
from ingest.extract.tokens.units import AFTER_FIGURE
from ingest.read.document import Cell, Kind, Line
from ingest.text import fold

NUMBER = (
    r"(?:[1-9]\d{0,2}\.\d{3}(?:,\d{1,12}|(?=,-))|[1-9]\d{0,2},\d{3}\.\d{1,12}"
    r"|(?:[1-9]\d{0,2}[ ']\d{3}|\d{1,6})(?:[.,]\d{1,12})?)(?![.,]?\d)(?:,-+)?"
)
BASIS = r"(?:bez|s|vc\.?|vcetne) (?:\d\d ?% )?dph"
_TOKEN = re.compile(
    rf"(?:(?<![\w.,-])|(?<=\.\.))(?P<spot>(?:spot\w*|ote|trh|burza|index)(?: cena| ote)? ?\+ ?)?(?P<open>[(\[] ?)?"
    rf"(?:(?:(?P<ahead>{BASIS}):? +)?(?P<number>-?{NUMBER})(?: {{0,2}}(?P<unit>{AFTER_FIGURE}))?"
    rf"(?: {{1,2}}(?P<basis>{BASIS})(?!:))?|(?P<blank>-+|x(?! ?\d))|(?P<free>zdarma))"
    rf"(?(open) ?[)\]])(?: {{1,2}}(?P<after>{AFTER_FIGURE}))?(?:\*+|[1-9]\))*(?![^\s(/;])"
)
_SEPARATOR = re.compile(r" *[/;]? *")
_RUN_TOGETHER = 30_000  # in running text a whole number this large is two prices: "107 222"


class Figure(NamedTuple):
    amount: Decimal
    bracketed: bool = False
    basis: str | None = None  # "net" or "gross", where the words beside it say so


@dataclass(eq=False, slots=True)
class Value:
    """What stands where a rate or band meets a label: a dash, a figure, or a net and a gross figure."""

    figures: tuple[Figure, ...]
    cell: Cell
    line: Line
    unit: str = ""
    on_spot: bool = False  # "SPOT + 300"
    formula: bool = False  # it opens a formula in words

    def joined(self, other: "Value") -> "Value":
        """This value and its twin with or without VAT, as one."""
        one, two = self.cell, other.cell
        cell = replace(one, text=f"{one.text} {two.text}", words=(), x0=min(one.x0, two.x0), x1=max(one.x1, two.x1))
        cell.top, cell.bottom = min(one.top, two.top), max(one.bottom, two.bottom)
        if one.across and two.across:
            cell.across = min(one.across[0], two.across[0]), max(one.across[1], two.across[1])
        if one.down and two.down:
            cell.down = min(one.down[0], two.down[0]), max(one.down[1], two.down[1])
        return Value(self.figures + other.figures, cell, self.line, self.unit or other.unit, self.on_spot)

    @property
    def whole(self) -> int | None:
        """The value as a bare small number, which may be a row's number and no price."""
        match = re.fullmatch(r"\(?(\d{1,2})\)?", self.cell.text) if len(self.cell.text) < 5 else None
        return int(match[1]) if match else None


@lru_cache(maxsize=8192)
def to_decimal(number: str) -> Decimal:
    digits = re.sub(r"[ ']|,-+$", "", number.replace(".", "") if number.endswith("-") else number)
    if "," in digits and "." in digits:
        digits = digits.replace(min(",.", key=digits.index), "")
    return Decimal(digits.replace(",", "."))


def basis_of(words: str | None) -> str | None:
    return None if not words else "net" if words.startswith("bez") else "gross"


def in_vat_ratio(one: Decimal, other: Decimal) -> bool:
    """Whether two figures look like the same price with and without VAT, at any statutory rate."""
    net, gross = sorted((one, other))
    if step(net) > step(gross) and net < 20:  # a small whole number is exact, or any two would fit
        net = net.quantize(step(gross))
    slack = min(step(gross), Decimal("0.5")) + min(step(net) * 5 / 8, net / 100)
    return any(abs(net * factor - gross) <= slack for factor in _FACTORS) and (net != gross or net < step(net) * 3)


_FACTORS = [1 + rate for rate in VAT_RATES]


def trailing_values(cell: Cell, line: Line, start: int = 0) -> tuple[int, list[Value]]:
    """The run of values that ends a cell, from `start` on, and the offset at which it begins."""
    text = fold(cell.text)
    run: list[re.Match[str]] = []
    for match in _TOKEN.finditer(text, start):
        if run and not _SEPARATOR.fullmatch(text, run[-1].end(), match.start()):
            run = []
        run.append(match)
    if not run or run[-1].end() < len(text):
        return len(text), []
    values: list[Value] = []
    for index, match in enumerate(run):
        part = cell if match.span() == (0, len(text)) else cell.part(*match.span())
        found = _values(match, part, line)
        if index and "/" in text[run[index - 1].end() : match.start()] and are_single(values[-1], found[0]):
            values[-1] = values[-1].joined(found[0])
        else:
            values += found
    return run[0].start(), values


def _values(match: re.Match[str], cell: Cell, line: Line) -> list[Value]:
    if match["blank"]:
        return [Value((), cell, line)]
    number = match["number"] or "0"
    amounts = [to_decimal(number)]
    if re.fullmatch(r"\d{2,3} [1-9]\d\d", number):
        halves = list(map(Decimal, number.split()))
        if in_vat_ratio(*halves) or (line.kind is Kind.FLOW and amounts[0] >= _RUN_TOGETHER and not match["unit"]):
            amounts = halves
    bracketed, basis = bool(match["open"]), basis_of(match["basis"] or match["ahead"])
    unit = match["unit"] or match["after"] or ""
    return [Value((Figure(each, bracketed, basis),), cell, line, unit, bool(match["spot"])) for each in amounts]


def are_single(*values: Value) -> bool:
    return all(len(value.figures) == 1 for value in values)


def are_twins(one: Value, other: Value) -> bool:
    return are_single(one, other) and in_vat_ratio(one.figures[0].amount, other.figures[0].amount)


def leading_value(cell: Cell, line: Line) -> Value | None:
    """The amount that opens a formula, as in "93,20 + plat za jistič (112,77 + ...)" or "11,84 (14,33) × A"."""
    text = fold(cell.text)
    match = re.match(rf"({NUMBER}) ?(?:\(({NUMBER})\))? ?[+x] +[a-z]", text)
    if not match or "," not in match[1]:
        return None
    twin = re.search(rf"\(({NUMBER}) ?[+x] ", text)
    second = match[2] or (twin[1] if twin else None)
    figures = (Figure(to_decimal(match[1])), *([Figure(to_decimal(second), True)] if second else []))
    return Value(figures, cell, line, formula=True)
