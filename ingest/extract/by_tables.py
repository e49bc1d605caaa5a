"""The first way to read: tables, found by the positions of their cells."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from cenik_schemas.messages import Message
from cenik_schemas.records import Mark
from ingest.errors import RefusedError
from ingest.extract.lists.draft import Draft
from ingest.extract.tables.across import read_across
from ingest.extract.tables.down import read_down
from ingest.extract.tables.explain import explain
from ingest.extract.tables.leftovers import leftovers, lost_values
from ingest.extract.tables.lines import make_rows
from ingest.extract.tables.parts import Part, split
from ingest.extract.tables.readings import customers_of, read_values
from ingest.extract.tables.strips import Table, understand
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Document


def read_tables(document: Document, wordings: Wordings) -> tuple[list[Draft], list[dict[str, Any]]]:
    """A draft of each list, and how each table was understood. Raises RefusedError where there is no table."""
    rows, down = read_down(make_rows(document.lines, wordings), wordings)
    across = read_across(rows, {row.index for table in down for row in table.rows}, wordings)
    tables = sorted(down + across, key=lambda table: table.first)
    if not any(table.commodity and table.components for table in tables):
        raise RefusedError(_reason(document))
    tables = [table if table.commodity else _for_everybody(table, tables, wordings) for table in tables]
    parts = split(rows, leftovers(rows, tables), tables, wordings)
    drafts = [_draft(part, document, wordings) for part in parts]
    return drafts, [explain(table) for part in parts for table in part.tables]


def _reason(document: Document) -> str:
    if len(document.unread) == 1:
        return document.unread[0]
    if document.unread:
        return Message("{reasons}", reasons=tuple(document.unread))
    return Message("not an energy price list: no table of prices by rate or by band of consumption")


def _for_everybody(table: Table, tables: Sequence[Table], wordings: Wordings) -> Table:
    """Prices under no heads are of the commodity of the nearest table that has some."""
    nearest = min((each for each in tables if each.commodity), key=lambda each: abs(each.first - table.first))
    return replace(table, strips=understand(table.strips, nearest.commodity, wordings))


def _draft(part: Part, document: Document, wordings: Wordings) -> Draft:
    commodity = part.commodity or "electricity"
    readings, findings = read_values(part.tables, commodity, wordings)
    return Draft(
        commodity,
        customers_of(part.tables),
        tuple(readings),
        part.text,
        lines=tuple(scan.line for row in part.rows for scan in row.scans),
        near_regulated=part.near_regulated,
        shared=part.shared,
        marks=_marks(part.tables),
        findings=(*findings, *(each for table in part.tables for each in lost_values(table))),
        only_area_differs=part.only_area_differs,
        scanned=any(row.line.page in document.scanned for table in part.tables for row in table.rows),
    )


def _marks(tables: Sequence[Table]) -> tuple[Mark, ...]:
    """The marks of several tables in a row. A table of one column shows no sequence, so it counts as the next."""
    printed = [[mark for mark in table.marks if mark.text] for table in tables]
    sample = next((own[0] for own in printed if own), None)
    marks: list[Mark] = []
    for table, own in zip(tables, printed, strict=True):
        if sample and not own and len(table.strips) == 1:
            ordinal = marks[-1].ordinal + 1 if marks else 1
            own = [Mark(str(ordinal) if sample.text.isdigit() else chr(ord("A") + ordinal - 1), "unpriced", "")]
        marks += own
    return tuple(marks)
