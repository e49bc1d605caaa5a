"""A body and its layout, as a table: each value in its column and under its head."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from cenik_schemas.messages import Message
from cenik_schemas.records import Mark
from ingest.extract.tables.blanks import is_packed, wanted_by
from ingest.extract.tables.down.bodies import Body, Stub
from ingest.extract.tables.down.columns import Columns
from ingest.extract.tables.down.layout import Layout, restored_places
from ingest.extract.tables.placing import Lane, spread
from ingest.extract.tables.rows import Row
from ingest.extract.tables.spans import covered, height_of, nearest, width_of
from ingest.extract.tables.strips import Strip, Table, understand
from ingest.extract.tokens.figures import Value
from ingest.extract.tokens.marks import mark_of
from ingest.extract.tokens.wordings import Wordings
from ingest.model import Finding
from ingest.read.document import Kind

_Column = list[tuple[Stub, Value]]


def make_table(body: Body, layout: Layout, wordings: Wordings) -> Table:
    stubs = [stub for stub in body.stubs if not stub.floating]
    numbered = next((row for row in layout.header.rows if row.numbering), None)
    columns = _label_columns(body, layout, numbered, wordings)
    cells, realigned = _sort_into(columns, body, layout.columns, wordings)
    strips: list[Strip] = []
    findings: list[Finding] = []
    for words in dict.fromkeys(stub.words for stub in stubs):
        alike = [stub for stub in stubs if stub.words == words]
        found, noted = _strips_of(alike, columns, cells, wordings)
        strips += found
        findings += noted
    return Table(
        tuple(stub.head for stub in stubs),
        (*layout.header.rows, *(stub.row for stub in body.stubs)),
        tuple(strips),
        _marks(numbered, stubs),
        (*findings, *realigned),
        _words_above(layout),
        down=True,
    )


def _words_above(layout: Layout) -> tuple[str, ...]:
    """Its titles, and the labels that all its columns share."""
    shared = [text for text in layout.labels[0][:-1] if all(text in labels for labels in layout.labels)]
    return tuple(dict.fromkeys(filter(None, (*layout.header.titles, *shared))))


def _marks(numbered: Row | None, stubs: list[Stub]) -> tuple[Mark, ...]:
    of_columns = [(mark_of(cell.text), numbered) for cell in numbered.numbering] if numbered else []
    of_rows = [(stub.row.mark, stub.row) for stub in stubs]
    return tuple(
        Mark(text, "priced", row.line.place, not at)
        for axis in (of_columns, of_rows)
        for at, (text, row) in enumerate(axis)
        if text
    )


def _label_columns(body: Body, layout: Layout, numbered: Row | None, wordings: Wordings) -> list[Strip]:
    """A strip for each column, as yet without values."""
    marks = _column_marks(numbered, layout.columns, body.flows)
    columns = [
        Strip((*layout.captions, *labels) if labels else ("",), (), mark, "column")
        for labels, mark in zip(layout.labels, marks, strict=True)
    ]
    outer = {labels[0] for labels in layout.labels if body.flows and len(labels) > 1}
    captions = [*layout.captions, *outer] if len(outer) == 1 else layout.captions
    columns = list(understand(columns, body.commodity, wordings, captions))
    return _name_tariffs(columns) if body.commodity == "electricity" else columns


def _column_marks(row: Row | None, columns: Columns, flows: bool) -> list[str]:
    if row and len(row.numbering) == len(columns.slots):
        return [mark_of(cell.text) for cell in row.numbering]
    if row is None or flows:
        return [""] * len(columns.slots)
    # In a dump, letters that start too far left have lost the empty cells before them.
    shifted = row.line.kind is Kind.GRID and len(row.numbering) < len(columns.slots)
    shift = max(columns.start - row.numbering[0].x0, 0) if shifted else 0
    before = ([cell for cell in row.numbering if cell.x0 + shift < right] for _, right in columns.slots)
    return [mark_of(cells[-1].text) if cells else "" for cells in before]


def _name_tariffs(columns: list[Strip]) -> list[Strip]:
    """Two columns under one label with no tariff named are the high and the low tariff, in that order."""
    named: dict[Strip, Strip] = {}
    for one, other in pairwise(columns):
        meaning = one.meaning
        if meaning is None or meaning.period or one in named:
            continue
        if one.labels == other.labels and meaning.component in ("energy", "distribution"):
            named[one] = replace(one, meaning=replace(meaning, period="VT"))
            named[other] = replace(other, meaning=replace(meaning, period="NT"))
    return [named.get(column, column) for column in columns]


def _sort_into(
    strips: list[Strip], body: Body, columns: Columns, wordings: Wordings
) -> tuple[list[_Column], list[Finding]]:
    cells: list[_Column] = [[] for _ in strips]
    findings: list[Finding] = []
    for stub in body.stubs:
        places, noted = _places(stub, strips, columns, wordings)
        findings += noted
        for value, run in zip(stub.row.values, places, strict=False):
            for at in run:
                cells[at].append((stub, value))
    return cells, findings


def _places(
    stub: Stub, strips: list[Strip], columns: Columns, wordings: Wordings
) -> tuple[list[list[int]], list[Finding]]:
    """The columns that each value of a row holds for."""
    row, head = stub.row, str(stub.head)
    if len(row.values) in (0, len(strips)):
        return [[at] for at in range(len(strips))], []
    places = [nearest(width_of(value.cell), columns.slots) for value in row.values]
    if row.flows or _may_have_lost_cells(row, places):
        restored = restored_places(stub, strips, wordings)
        if restored is not None:
            message = Message(
                "the row of {head} has lost empty cells; the prices that it must have decide where", head=head
            )
            return [[at] for at in restored], [] if is_packed(restored) else [
                Finding("realigned", message, row.line.place)
            ]
        if row.flows or len(row.priced) < len(row.values):
            counts = {"cells": len(row.values), "columns": len(strips)}
            message = Message("the row of {head} has {cells} cells for {columns} columns", head=head, **counts)
            return [], [Finding("ambiguous", message, row.line.place)]
    return [_walled_columns(value, row, columns) or [at] for value, at in zip(row.values, places, strict=True)], []


def _may_have_lost_cells(row: Row, places: list[int]) -> bool:
    """A short row of a dump, whose values all stand at its start."""
    return row.line.kind is Kind.GRID and is_packed(places) and not any(value.cell.across for value in row.values)


def _walled_columns(value: Value, row: Row, columns: Columns) -> list[int]:
    """The columns between the walls of a value, if those hold nothing else."""
    frame = value.cell.across
    if frame is None or frame[0] < columns.left:
        return []
    return covered(frame, columns.slots) if sum(frame[0] <= each.cell.x <= frame[1] for each in row.values) == 1 else []


def _strips_of(
    stubs: list[Stub], columns: list[Strip], cells: list[_Column], wordings: Wordings
) -> tuple[list[Strip], list[Finding]]:
    """The strips of rows that carry the same extra words, such as "s DPH" or "prvních 12 měsíců"."""
    words, commodity = stubs[0].words, stubs[0].head.commodity
    strips, lanes = [], []
    for column, found in zip(columns, cells, strict=True):
        own = [(stub, value) for stub, value in found if stub.words == words]
        strip = replace(column, values=tuple(value for _, value in own))
        if words:
            strip = replace(strip, labels=_qualified(column, words)).classified(commodity, wordings)
        if strip.priced:
            strips.append(strip)
            lanes += [_lane(strip, [stub for stub, _ in own], stubs, wordings)] if commodity else []
    placed, findings = spread(lanes, [stub.head for stub in stubs])
    return [placed.get(strip, strip) for strip in strips], findings


def _qualified(column: Strip, words: str) -> tuple[str, ...]:
    """A row's words are part of a label that means something, and the label proper under one that does not."""
    if column.meaning is None:
        return (*column.labels, words)
    return (*column.labels[:-1], f"{column.labels[-1]} {words}")


def _lane(strip: Strip, owners: Sequence[Stub], stubs: list[Stub], wordings: Wordings) -> Lane:
    if all(stub.row.values for stub in stubs):
        slots = [(stub.row.top, stub.row.bottom) for stub in stubs]
    else:  # merged values need not be level with any head
        slots = [height_of(stub.head.cell) for stub in stubs]
    spans = [height_of(value.cell) for value in strip.values]
    places = [
        nearest(span, slots) if stub.floating else stubs.index(stub) for span, stub in zip(spans, owners, strict=True)
    ]
    wanted = [wanted_by(strip, stub.head, wordings) for stub in stubs]
    return Lane(strip, slots, wanted, places, spans, [value.cell.down for value in strip.values])
