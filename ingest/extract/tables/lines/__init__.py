"""From lines to rows. Each step takes the rows of the one before it and returns new ones."""

from dataclasses import replace

from ingest.extract.tables.lines.limits import join_band_limits
from ingest.extract.tables.lines.numbering import drop_stray_numbers, take_marks
from ingest.extract.tables.lines.pairing import pair_beside
from ingest.extract.tables.lines.panels import scan_panels
from ingest.extract.tables.lines.reflow import reflow
from ingest.extract.tables.lines.sidebars import drop_sidebars
from ingest.extract.tables.lines.signs import join_minuses
from ingest.extract.tables.lines.stacking import pair_below
from ingest.extract.tables.lines.wrapped_heads import join_wrapped_heads, return_rates_to_labels
from ingest.extract.tables.rows import Row
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Line


def make_rows(lines: list[Line], wordings: Wordings) -> list[Row]:
    rows = scan_panels(join_wrapped_heads(lines, wordings), wordings)
    rows = return_rates_to_labels(rows)
    rows = drop_sidebars(rows, wordings)
    rows = join_band_limits(rows)
    rows = join_minuses(rows, wordings)
    rows = take_marks(rows)
    rows = reflow(rows, wordings)
    rows = pair_beside(rows)
    rows = pair_below(rows, wordings)
    rows = drop_stray_numbers(rows)
    return [replace(row, index=index) for index, row in enumerate(rows)]
