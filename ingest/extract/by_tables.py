"""The first way to read: tables, found by the positions of their cells."""

from typing import Any

from ingest.errors import RefusedError
from ingest.extract.lists.draft import Draft
from ingest.extract.meaning.readings import settle_markups
from ingest.extract.tables.across import read_across
from ingest.extract.tables.down import read_down
from ingest.extract.tables.explain import explain
from ingest.extract.tables.numbering import drop_stray_numbers, fill_unnumbered, take_marks
from ingest.extract.tables.pairing import pair_up, reflow
from ingest.extract.tables.panels import scan_panels
from ingest.extract.tables.parts import Part, share, split
from ingest.extract.tables.readings import TableReader
from ingest.extract.tables.rows import mend
from ingest.extract.tables.strips import understand
from ingest.extract.tables.wrapped_heads import join_wrapped_heads
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Document


def read_tables(document: Document, wordings: Wordings) -> tuple[list[Draft], list[dict[str, Any]]]:
    """A draft of each list, and how each table was understood. Raises RefusedError where there is no table."""
    rows = mend(scan_panels(join_wrapped_heads(document.lines, wordings), wordings), wordings)
    take_marks(rows)
    rows = reflow(rows, wordings)
    for index, row in enumerate(rows):
        row.index = index
    pair_up(rows, wordings)
    drop_stray_numbers(rows)
    tables = read_down(rows, wordings)
    tables += read_across(rows, wordings)
    if not any(table.commodity and any(strip.meaning for strip in table.strips) for table in tables):
        raise RefusedError(
            "; ".join(document.unread)
            or "not an energy price list: no table of prices by rate or by band of consumption"
        )
    tables.sort(key=lambda table: table.first)
    for table in tables:
        if table.commodity is None:  # prices for everybody, of the commodity of the nearest table with heads
            nearest = min((each for each in tables if each.commodity), key=lambda each: abs(each.first - table.first))
            understand(table.strips, nearest.commodity, wordings)
    parts = split(rows, tables, wordings)
    share(parts)
    drafts = [_draft(part, document, wordings) for part in parts]
    return drafts, [explain(table) for part in parts for table in part.tables]


def _draft(part: Part, document: Document, wordings: Wordings) -> Draft:
    commodity = part.commodity or "electricity"
    reader = TableReader(part.tables, commodity, wordings)
    readings = tuple(settle_markups(list(reader.read()), wordings))
    marks = fill_unnumbered([len(t.strips) for t in part.tables], [[m for m in t.marks if m.text] for t in part.tables])
    return Draft(
        commodity,
        tuple(reader.customers),
        readings,
        tuple(part.text),
        tuple(row.line for row in part.rows),
        tuple(part.near_regulated),
        tuple(part.shared),
        tuple(marks),
        tuple(reader.findings),
        part.only_area_differs,
        any(row.line.page in document.scanned for table in part.tables for row in table.rows),
    )
