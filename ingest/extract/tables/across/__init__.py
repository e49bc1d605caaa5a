"""Tables whose columns are headed by rates or bands, and priced rows that stand under no such heads."""

from collections.abc import Container
from itertools import groupby

from ingest.extract.tables.across.axes import join_axis_lines
from ingest.extract.tables.across.cells import make_table
from ingest.extract.tables.across.formulas import take_formulas
from ingest.extract.tables.across.row_labels import label_rows
from ingest.extract.tables.across.sections import find_sections
from ingest.extract.tables.rows import Row
from ingest.extract.tables.strips import Table
from ingest.extract.tokens.wordings import Wordings


def read_across(rows: list[Row], taken: Container[int], wordings: Wordings) -> list[Table]:
    """The tables among the rows whose indexes no other table has taken."""
    tables: list[Table] = []
    for is_taken, run in groupby(rows, key=lambda row: row.index in taken):
        stretch = list(run)
        if not is_taken:
            above = rows[stretch[0].index - 1] if stretch[0].index else None
            items = label_rows(take_formulas(join_axis_lines(stretch)), wordings)
            tables += [make_table(section, wordings) for section in find_sections(items, above, wordings)]
    return tables
