"""Tables whose rows are headed by rates or bands."""

from ingest.extract.tables.down.bodies import find_bodies
from ingest.extract.tables.down.cells import make_table
from ingest.extract.tables.down.heads import claim_heads
from ingest.extract.tables.down.layout import Layout, continuing, lay_out, makes_sense
from ingest.extract.tables.rows import Row
from ingest.extract.tables.strips import Table
from ingest.extract.tokens.wordings import Wordings


def read_down(rows: list[Row], wordings: Wordings) -> tuple[list[Row], list[Table]]:
    """The rows, with each head moved to the row of its values, and the tables among them."""
    rows, bodies = find_bodies(claim_heads(rows, wordings), wordings)
    tables: list[Table] = []
    earlier: Layout | None = None
    for body in bodies:
        start = tables[-1].last + 1 if tables else 0
        layout = continuing(lay_out(body, rows[start : body.stubs[0].row.index], wordings), earlier)
        if body.commodity or makes_sense(layout, wordings):
            tables.append(make_table(body, layout, wordings))
            earlier = layout
    return rows, tables
