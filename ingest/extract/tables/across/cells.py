"""A section as a table: each row with its meaning, and each value under its head."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from statistics import median

from cenik_schemas.domain import MONTH, OPERATOR_COMPONENTS
from cenik_schemas.messages import Message
from ingest.extract.tables.across.sections import Entry, Section
from ingest.extract.tables.blanks import Wanted, is_packed, restore_blanks, wanted_by
from ingest.extract.tables.placing import Lane, spread
from ingest.extract.tables.spans import nearest, width_of
from ingest.extract.tables.strips import Placed, Strip, Table, understand
from ingest.extract.tokens.customers import Head
from ingest.extract.tokens.figures import Value
from ingest.extract.tokens.wordings import Wordings
from ingest.model import Finding
from ingest.read.document import Kind, Span


def make_table(section: Section, wordings: Wordings) -> Table:
    entries = section.priced
    strips: Sequence[Strip] = [entry.strip for entry in entries]
    findings: list[Finding] = []
    if section.heads:
        strips = understand(strips, section.heads[0].commodity, wordings, section.captions)
        strips = [_narrowed(strip, entry.sequel, wordings) for strip, entry in zip(strips, entries, strict=True)]
        strips, findings = _place(strips, section, wordings)
    rows = (*filter(None, [section.axis]), *(entry.row for entry in entries))
    marks = tuple(entry.mark if isinstance(entry, Entry) else entry for entry in section.entries)
    return Table(section.heads, rows, tuple(strips), marks, tuple(findings), section.captions)


def _narrowed(strip: Strip, sequel: str, wordings: Wordings) -> Strip:
    """A monthly total above "+ plat za jistič + cena za činnosti OTE" adds up only the supplier's fees."""
    meaning = strip.meaning
    if meaning is None or (meaning.component, meaning.units[:1]) != ("total", ((MONTH, 0),)):
        return strip
    adds_operator = wordings.concepts(sequel) & set(OPERATOR_COMPONENTS)
    return replace(strip, meaning=replace(meaning, component="supply")) if adds_operator else strip


def _place(strips: Sequence[Strip], section: Section, wordings: Wordings) -> tuple[list[Strip], list[Finding]]:
    heads = section.heads
    placed: dict[Strip, Strip] = {}
    lanes: list[Lane] = []
    findings: list[Finding] = []
    columns = {area: _columns(strips, heads, area) for area in {strip.values[0].line.area for strip in strips}}
    for strip in (each for each in strips if each.priced and not each.placed):
        if strip.values[0].formula:  # written across all the columns, it is worked out for the first
            placed[strip] = replace(strip, placed=((heads[0], strip.values[0]),))
        elif len(strip.values) == len(section.tariffs):
            placed[strip] = replace(strip, placed=_under_tariffs(strip.values, section))
        else:
            slots = columns[strip.values[0].line.area]
            wanted = [wanted_by(strip, head, wordings) for head in heads]
            places, noted = _places(strip, slots, wanted)
            findings += noted if strip.is_understood else []
            spans = [width_of(value.cell) for value in strip.values]
            lanes += [Lane(strip, slots, wanted, places, spans, _frames(strip.values))] if places else []
    spread_strips, noted = spread(lanes, heads)
    placed |= spread_strips
    return [placed.get(strip, strip) for strip in strips], findings + noted


def _under_tariffs(values: Sequence[Value], section: Section) -> Placed:
    owners = accumulate(word == "VT" for word in section.tariffs)
    heads = [replace(section.heads[at - 1], words=word) for at, word in zip(owners, section.tariffs, strict=True)]
    return tuple((head, value) for head, value in zip(heads, values, strict=True) if value.figures)


def _frames(values: Sequence[Value]) -> list[Span | None]:
    """Walls that take in the label too are the table's border or a stripe, not a cell."""
    left = min(cell.x0 for cell in values[0].line.cells)
    label = -float("inf") if left == values[0].cell.x0 else left
    return [frame if frame and frame[0] > label else None for frame in (value.cell.across for value in values)]


def _columns(strips: Sequence[Strip], heads: Sequence[Head], area: tuple[int, int]) -> list[Span]:
    """Where the columns are: under the values of full rows, since heads may be aligned in another way."""
    full = [strip.values for strip in strips if len(strip.values) == len(heads)]
    full = [values for values in full if values[0].line.area == area and values[0].line.kind is not Kind.FLOW]
    if not full:
        return [width_of(head.cell) for head in heads]
    columns = [[v.cell for v in column if v.figures] or [v.cell for v in column] for column in zip(*full, strict=True)]
    return [(median(cell.x0 for cell in cells), median(cell.x1 for cell in cells)) for cells in columns]


def _places(strip: Strip, slots: list[Span], wanted: Wanted) -> tuple[list[int], list[Finding]]:
    """The column that each value stands in; none if that cannot be told."""
    values = strip.values
    in_order = list(range(len(values)))
    if len(values) == len(slots):
        return in_order, []
    places = [nearest(width_of(value.cell), slots) for value in values]
    if not _may_have_lost_cells(values, places):
        return places, []
    restored = restore_blanks(values, wanted)
    if restored == in_order:
        return in_order, []
    if restored is not None:
        return restored, [strip.finding("realigned", Message("empty cells were lost, and the rates decide where"))]
    if values[0].line.kind is Kind.GRID:
        return places, []
    if len(strip.priced) == 1 and len(values) < len(slots):
        return in_order, []
    counts = {"cells": len(values), "columns": len(slots)}
    problem = Message("it has {cells} cells for {columns} columns, and nothing shows which is which", **counts)
    return [], [strip.finding("ambiguous", problem)]


def _may_have_lost_cells(values: Sequence[Value], places: list[int]) -> bool:
    """Running text, several values in one cell, or a short row of a dump whose values all stand at its start."""
    first = values[0]
    in_one_cell = len(values) > 1 and all(value.cell.x0 == first.cell.x0 for value in values)
    if first.line.kind is Kind.FLOW or in_one_cell:
        return True
    return first.line.kind is Kind.GRID and is_packed(places) and not first.cell.across
