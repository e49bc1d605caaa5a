"""Printed figures: one to a cell, a net and a gross one together, or a run of them after a label."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from cenik_schemas.domain import VAT_RATES, step
from ingest.extract.tokens.units import AFTER_FIGURE
from ingest.read.document import Cell, Kind, Line, Span
from ingest.text import fold

NUMBER = (
    r"(?:[1-9]\d{0,2}\.\d{3}(?:,\d{1,12}|(?=,-))|[1-9]\d{0,2},\d{3}\.\d{1,12}"
    r"|(?:[1-9]\d{0,2}[ ']\d{3}|\d{1,6})(?:[.,]\d{1,12})?)(?![.,]?\d)(?:,-+)?"
)
BASIS = r"(?:bez|s|vc\.?|vcetne) (?:\d\d ?% )?dph"
RUN_TOGETHER = 30_000  # crowns; in running text a whole number this large is two prices: "107 222"
EXACT_BELOW = 20  # crowns; a smaller whole number is not rounded, or any two would be twins
_TOKEN = re.compile(
    r"(?:(?<![\w.,-])|(?<=\.\.))(?:(?:spot\w*|ote|trh|burza|index)(?: cena| ote)? ?(?P<spot>\+|(?<= )-(?= ?\d)) ?)?"
    rf"(?P<open>[(\[] ?)?(?:(?:(?P<ahead>{BASIS}):? +)?(?P<number>(?:-(?(open) ?)|\+)?{NUMBER})"
    rf"(?: {{0,2}}(?P<unit>{AFTER_FIGURE}))?"
    rf"(?: {{1,2}}(?P<basis>{BASIS})(?!:))?|(?P<blank>-+|x(?! ?\d))|(?P<free>zdarma))"
    rf"(?(open) ?[)\]])(?: {{1,2}}(?P<after>{AFTER_FIGURE}))?(?:\*+|[1-9]\))*(?![^\s(/;])"
)
_SEPARATOR = re.compile(r" *[/;]? *")
_TWO_WHOLES = re.compile(r"\d{2,3} [1-9]\d\d")
_SMALL_WHOLE = re.compile(r"\(?(\d{1,2})\)?")
_FORMULA = re.compile(rf"(\()?({NUMBER}) ?(?:\(({NUMBER})\))? ?[+x] +[a-z]")
_FORMULA_TWIN = re.compile(rf".\(({NUMBER}) ?[+x] ")
_FACTORS = [1 + rate for rate in VAT_RATES]


class Figure(NamedTuple):
    amount: Decimal
    bracketed: bool = False
    basis: str | None = None  # "net" or "gross", where the words beside it say so


@dataclass(frozen=True, eq=False, slots=True)
class Value:
    """What stands where a rate or band meets a label: a dash, a figure, or a net and a gross figure."""

    figures: tuple[Figure, ...]
    cell: Cell
    line: Line
    unit: str = ""
    on_spot: bool = False  # "SPOT + 300"
    formula: bool = False  # it opens a formula in words
    dash: "Value | None" = None  # the dash just before it, which may be an empty cell or its minus
    made_of: tuple["Value", ...] = ()  # the values that were joined to give it

    def joined(self, other: "Value") -> "Value":
        """This value and its twin with or without VAT, as one."""
        figures, cell, unit = self.figures + other.figures, both_cells(self.cell, other.cell), self.unit or other.unit
        return Value(figures, cell, self.line, unit, self.on_spot, self.formula, self.dash, (self, other))

    def with_origins(self) -> Iterator["Value"]:
        yield self
        for each in self.made_of:
            yield from each.with_origins()

    @property
    def whole(self) -> int | None:
        """The value as a bare small number, which may be a row's number and no price."""
        match = _SMALL_WHOLE.fullmatch(self.cell.text) if len(self.cell.text) < 5 else None
        return int(match[1]) if match else None


def both_cells(one: Cell, two: Cell) -> Cell:
    """The cell that holds the texts of two."""
    box = min(one.x0, two.x0), max(one.x1, two.x1), min(one.top, two.top), max(one.bottom, two.bottom)
    across, down = _both_walls(one.across, two.across), _both_walls(one.down, two.down)
    return Cell(f"{one.text} {two.text}", *box, one.size, across=across, down=down, turn=one.turn, name=one.name)


def _both_walls(one: Span | None, two: Span | None) -> Span | None:
    return (min(one[0], two[0]), max(one[1], two[1])) if one and two else one


@lru_cache(maxsize=8192)
def to_decimal(number: str) -> Decimal:
    digits = re.sub(r"[ ']|,-+$", "", number.replace(".", "") if number.endswith("-") else number)
    if "," in digits and "." in digits:
        digits = digits.replace(min(",.", key=digits.index), "")
    return Decimal(digits.replace(",", "."))


def basis_of(words: str | None) -> str | None:
    if not words:
        return None
    return "net" if words.startswith("bez") else "gross"


def in_vat_ratio(one: Decimal, other: Decimal) -> bool:
    """Whether two figures look like the same price with and without VAT, at any statutory rate."""
    return _in_vat_ratio(str(one), str(other))  # equal amounts may differ in their precision


@lru_cache(maxsize=16384)
def _in_vat_ratio(*printed: str) -> bool:
    net, gross = sorted(map(Decimal, printed))
    if gross < 0:
        net, gross = -gross, -net
    net_step, gross_step = step(net), step(gross)
    if net_step > gross_step and net < EXACT_BELOW:
        net_step = gross_step
    if net == gross and net >= 3 * net_step:
        return False
    slack = min(gross_step, Decimal("0.5")) + min(net_step * 5 / 8, net / 100)
    return any(abs(net * factor - gross) <= slack for factor in _FACTORS)


def are_single(*values: Value) -> bool:
    return all(len(value.figures) == 1 for value in values)


def are_twins(one: Value, other: Value) -> bool:
    return len(one.figures) == 1 == len(other.figures) and in_vat_ratio(one.figures[0].amount, other.figures[0].amount)


class _Token(NamedTuple):
    span: tuple[int, int]
    figures: tuple[Figure, ...]
    unit: str
    on_spot: bool
    joint: str  # what stands between it and the token before it


def trailing_values(cell: Cell, line: Line, start: int = 0) -> tuple[int, list[Value]]:
    """The run of values that ends a cell, from `start` on, and the offset at which it begins."""
    tokens = _trailing_tokens(cell.text, start, line.kind is Kind.FLOW)
    values: list[Value] = []
    for span, figures, unit, on_spot, joint in tokens:
        part = cell if span == (0, len(cell.text)) else cell.part(*span)
        after_dash = joint == " " and not values[-1].figures
        value = Value(figures, part, line, unit, on_spot, dash=values[-1] if after_dash and figures else None)
        if "/" in joint and are_single(values[-1], value):
            value = values.pop().joined(value)
        values.append(value)
    return (tokens[0].span[0] if tokens else len(cell.text)), values


@lru_cache(maxsize=16384)
def _trailing_tokens(printed: str, start: int, flowing: bool) -> tuple[_Token, ...]:
    text = fold(printed)
    run: list[_Token] = []
    for match in _TOKEN.finditer(text, start):
        joint = text[run[-1].span[1] : match.start()] if run else ""
        if not _SEPARATOR.fullmatch(joint):
            run, joint = [], ""
        unit = match["unit"] or match["after"] or ""
        for figures in _figures(match, flowing):
            run.append(_Token(match.span(), figures, unit, bool(match["spot"]), joint))
            joint = ""
    return tuple(run) if run and run[-1].span[1] == len(text) else ()


def _figures(match: re.Match[str], flowing: bool) -> list[tuple[Figure, ...]]:
    """The figures of each value in a token. "107 129" may be two."""
    if match["blank"]:
        return [()]
    number = match["number"] or "0"
    amounts = [to_decimal(number)]
    if _TWO_WHOLES.fullmatch(number):
        halves = list(map(Decimal, number.split()))
        too_large = flowing and amounts[0] >= RUN_TOGETHER and not match["unit"]
        amounts = halves if too_large or in_vat_ratio(*halves) else amounts
    sign = -1 if match["spot"] == "-" else 1
    basis = basis_of(match["basis"] or match["ahead"])
    return [(Figure(sign * each, bool(match["open"]), basis),) for each in amounts]


def leading_value(cell: Cell, line: Line) -> Value | None:
    """The amount that opens a formula, as in "93,20 + plat za jistič (112,77 + ...)" or "11,84 (14,33) × A"."""
    text = fold(cell.text)
    match = _FORMULA.match(text)
    if not match or "," not in match[2]:
        return None
    twins = [match[3]] if match[3] else _FORMULA_TWIN.findall(text)[:1]
    figures = (Figure(to_decimal(match[2]), bool(match[1])), *(Figure(to_decimal(each), True) for each in twins))
    return Value(figures, cell, line, formula=True)
