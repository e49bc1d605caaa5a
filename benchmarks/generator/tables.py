"""Set lines of a tariff as one table, in either orientation and with gross prices wherever the style has them."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from string import ascii_uppercase

from benchmarks.generator.blocks import Table
from benchmarks.generator.grid import Entry, Grid, Value, lay_out
from benchmarks.generator.labels import customers_label, customers_title, line_label, section_title
from benchmarks.generator.notation import figure, in_printed_unit, price_unit
from benchmarks.generator.style import Style
from benchmarks.generator.tariff import Customer, Line, Tariff, gross_of

Group = tuple[Customer, ...]  # the customers that share a row or column

_UNIT_FORMS = {"round": "{} ({})", "square": "{} [{}]", "bare": "{} {}"}
_ROW_LABEL_WIDTH = 28
_COLUMN_LABEL_WIDTH = 16


@dataclass(frozen=True)
class Typesetter:
    """Sets the tables of one list. `tariff` holds the lines that stand in tables, in the order of their numbers."""

    tariff: Tariff
    style: Style

    def table(self, caption: str, lines: Sequence[Line], groups: Sequence[Group], sides: Sequence[str]) -> Table:
        """A table of the `net` prices, the `gross` prices or both, in the order of `sides`."""
        style = self.style
        paired = style.gross in ("below", "above", "beside")
        tags = tuple(map(self._tag, sides)) if paired else ("",)
        slots = [[side] for side in sides] if paired else [list(sides)]
        by_columns = style.customers == "columns"
        line_entries = [self._line_entry(line) for line in lines]
        group_entries = [Entry((self._wrap(customers_label(group, style), by_columns),)) for group in groups]
        if (style.gross == "beside") != by_columns:
            line_entries = [entry._replace(tags=tags) for entry in line_entries]
            values = [self._values(line, groups, [slot]) for line in lines for slot in slots]
        else:
            group_entries = [entry._replace(tags=tags) for entry in group_entries]
            values = [self._values(line, groups, slots) for line in lines]
        corner = customers_title(self._gas, style)
        if by_columns:
            grid = Grid(corner, line_entries, group_entries, values)
        else:
            grid = Grid(self._wrap(corner, True), group_entries, line_entries, list(zip(*values, strict=True)))
        return Table(caption, lay_out(grid, "Přehled cen" if style.table_title else "", style))

    @property
    def _gas(self) -> bool:
        return self.tariff.header.commodity == "gas"

    def _tag(self, side: str) -> str:
        if not self.style.vat_tags:
            return ""
        return "bez DPH" if side == "net" else self.style.pick(("s DPH", "vč. DPH", "včetně DPH"))

    def _wrap(self, text: str, heads_column: bool) -> str:
        if not self.style.wrapped:
            return text
        width = _COLUMN_LABEL_WIDTH if heads_column and not self.style.sideways else _ROW_LABEL_WIDTH
        return textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False)

    def _mark(self, line: Line) -> str:
        at = self.tariff.lines.index(line)
        return ascii_uppercase[at] if self.style.numbering == "letters" else str(at + 1)

    def _line_entry(self, line: Line) -> Entry:
        style = self.style
        label, unit = line_label(line, self._gas, style), price_unit(line.unit, style)
        marks: tuple[str, ...] = ()
        if style.numbering != "none":
            marks = (self._mark(line) + ("." if style.numbering == "dotted" else ""),)
            parts = [self._mark(part) for part in line.parts if part.amounts]
            plus = "+" if style.wrapped else " + "
            label += f" ({plus.join(parts)})" if len(parts) > 1 else ""
        heads_column = style.customers == "rows"
        if style.units == "apart":
            heads = (*marks, self._wrap(label, heads_column), unit)
        else:
            heads = (*marks, self._wrap(_UNIT_FORMS[style.units].format(label, unit), heads_column))
        return Entry(heads, section_title(line, style) if style.sections else "")

    def _values(self, line: Line, groups: Sequence[Group], slots: list[list[str]]) -> list[Value | None]:
        amounts = [line.amounts.get(group[0]) for group in groups]
        if self.style.merged and len(slots) == 1 and len(set(amounts)) == 1 and amounts[0] is not None:
            rows, columns = (1, len(groups)) if self.style.customers == "columns" else (len(groups), 1)
            merged = self._value(line, amounts[0], slots[0])._replace(rows=rows, columns=columns)
            return [merged, *[None] * (len(groups) - 1)]
        return [self._value(line, amount, slot) for amount in amounts for slot in slots]

    def _value(self, line: Line, net: Decimal | None, sides: list[str]) -> Value:
        style, role = self.style, "total" if line.parts else "figure"
        if net is None:
            return Value(style.blank, role)
        amounts = {"net": net, "gross": gross_of(net, self.tariff.header.vat_rate)}
        numbers = [in_printed_unit(amounts[side], line.unit, style) for side in sides]
        texts = [figure(number, style) for number in numbers]
        if style.gross != "block" and not style.vat_tags and sides[-1] == ("net" if style.gross_first else "gross"):
            texts[-1] = f"({texts[-1]})"
            return Value(("\n" if style.gross == "stacked" else " ").join(texts), role)
        return Value(texts[0], role, numbers[0])
