"""Whatever no table has claimed. Every printed figure is in a strip, in a finding, or in this text."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cenik_schemas.messages import Message
from ingest.extract.tables.rows import Row, Scan
from ingest.extract.tables.strips import Table
from ingest.extract.tokens.figures import Value
from ingest.extract.tokens.phrases import word_count
from ingest.extract.tokens.text_lines import TextLine
from ingest.model import Finding
from ingest.read.document import Cell
from ingest.text import fold

PROSE_WORDS = 8  # from which a cell of a priced row is prose as well
MARGIN = 2.0  # ems after its last value at which a row has ended
_AMOUNT = re.compile(r"\d(?:,-)? ?(?:kc\b|czk\b|eur\b|€|%|hal\b|korun|procent)|\d[,.]\d|€ ?\d")
_VAT_RATE = re.compile(r"\d\d ?% dph|dph \(?\d\d ?%|\b1,(?:19|2[01]?) ?x")
_READ_FIGURES = re.compile(r"(?:^|(?<=\())[\d ,.]+(?=[(+x×)])")


def leftovers(rows: Sequence[Row], tables: Sequence[Table]) -> list[TextLine]:
    """Each line that has anything left, with just those cells."""
    in_table = {row.index: row for table in tables for row in table.rows if table.down or row.values}
    values = [value for table in tables for strip in table.strips for value in strip.values]
    claimed = {origin for value in values for origin in value.with_origins()}
    formulas = {origin.cell for origin in claimed if origin.formula}
    lines = []
    for row in (in_table.get(each.index, each) for each in rows):
        priced = row.index in in_table and bool(row.values)
        for scan in row.scans:
            cells = _beside_prices(scan, row, claimed) if priced else _unclaimed(scan, claimed)
            cells = [each for cell in cells for each in (_further_amounts(cell) if cell in formulas else [cell])]
            line = scan.line if cells == scan.line.cells else replace(scan.line, cells=cells)
            lines += [TextLine(line, row.index, row.index in in_table, priced)] if cells else []
    return lines


def _unclaimed(scan: Scan, claimed: set[Value]) -> list[Cell]:
    """A line of text, whole; or the words beside gross prices that have gone to the row above."""
    if claimed.isdisjoint(scan.values):
        return scan.line.cells
    return _in_order([*scan.texts, *(value.cell for value in scan.values if value.figures and value not in claimed)])


def _beside_prices(scan: Scan, row: Row, claimed: set[Value]) -> list[Cell]:
    """Of a priced row: a sidebar, sentences, words with an amount among them, and prices in no column."""
    left = min(cell.x0 for cell in (*row.texts, *(head.cell for head in row.heads), row.values[0].cell))
    right = max(value.cell.x1 for value in row.values)
    outside = [cell for cell in scan.line.cells if cell.x1 <= left or cell.x0 > right + MARGIN * cell.size]
    loose = [value.cell for value in scan.values if value not in claimed and _is_amount(value, row)]
    telling = [cell for cell in scan.texts if word_count(cell.text) >= PROSE_WORDS or _has_amount(cell.text)]
    inside = [cell for cell in (*telling, *loose) if not any(each.x0 <= cell.x <= each.x1 for each in outside)]
    return _in_order([*(cell for cell in outside if cell.text != row.mark), *inside])


def _in_order(cells: list[Cell]) -> list[Cell]:
    return sorted(cells, key=lambda cell: cell.x0)


def _is_amount(value: Value, row: Row) -> bool:
    """Not a dash, a row's number or a limit of its band."""
    in_head = any(head.cell.x0 <= value.cell.x <= head.cell.x1 for head in row.heads)
    return bool(value.figures) and value.whole is None and not in_head


def _has_amount(text: str) -> bool:
    """As in "POZE (nejvýše 495 Kč/MWh)" or "Stálý plat po slevě 10 %", but not "s 21% DPH"."""
    return bool(_AMOUNT.search(_VAT_RATE.sub("", fold(text))))


def _further_amounts(formula: Cell) -> list[Cell]:
    """Of "93,20 + jistič (112,77 + 1,21 × jistič)", the words after the figures that were read, if they hold more."""
    rest = _READ_FIGURES.sub("", formula.text)
    return [replace(formula, text=rest, words=())] if _has_amount(rest) else []


def lost_values(table: Table) -> Iterator[Finding]:
    """A price in an understood strip that has come to stand under no head, where nothing else has said so."""
    if table.commodity is None or any(finding.severity == "error" for finding in table.findings):
        return
    for strip in table.strips:
        placed = {value for _, value in strip.placed}
        lost = [value for value in strip.priced if value not in placed]
        if lost and strip.is_understood:
            problem = Message("{value} stands under no rate or band that can have it", value=lost[0].cell.text)
            yield strip.finding("ambiguous", problem, lost[0])
