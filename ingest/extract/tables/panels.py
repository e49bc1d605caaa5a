"""Tables that stand side by side, put one after the other."""

from dataclasses import replace

from ingest.extract.tables.rows import Row, is_marker, scan_line, word_count
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Kind, Line

GAP = 1.5  # lines of blank space below which the tables have ended
MOST = 200  # panels in a document


def scan_panels(lines: list[Line], wordings: Wordings) -> list[Row]:
    """The rows of a document. Where a second label or rate follows the values of a line, a second table begins."""
    rows = [scan_line(line, wordings) for line in lines]
    at = panels = 0
    while at < len(rows):
        gutter = _gutter(_with_next(rows, at), wordings) if panels < MOST and rows[at].values else None
        if gutter is None:
            at += 1
            continue
        near = [
            found
            for row in rows[at : at + 30]
            if (found := _gutter(row, wordings)) and row.line.page == rows[at].line.page
        ]
        size = rows[at].size
        gutter = (
            min((x for x in near if gutter - 4 * size < x and _clears(rows[at], x - size / 2)), default=gutter)
            - size / 2
        )
        start, end = _band(rows, at, gutter)
        panels += 1
        sides = [
            [
                replace(row.line, cells=[c for c in row.line.cells if (c.x >= gutter) == right])
                for row in rows[start:end]
            ]
            for right in (False, True)
        ]
        moved = sides[0] + [replace(line, panel=panels) for line in sides[1]]
        rows[start:end] = [scan_line(line, wordings) for line in moved if line.cells]
        at = start
    return rows


def _with_next(rows: list[Row], at: int) -> Row:
    """A row together with the next, if they share their height: the lines of two tables need not be level."""
    row = rows[at]
    for other in rows[at + 1 : at + 2]:
        if row.distance(other) < 0 and other.heads and row.heads and other.values:
            values = sorted(row.values + other.values, key=lambda value: value.cell.x0)
            return replace(row, values=values, heads=row.heads + other.heads)
    return row


def _gutter(row: Row, wordings: Wordings) -> float | None:
    """Where the first label or head begins that has prices on both sides."""
    exact = [value.cell for value in row.priced if value.whole is None]
    if len(exact) < 2 or row.line.kind is Kind.FLOW:
        return None
    labels = [c for c in row.texts if word_count(c.text) < 12 and not c.turn and not is_marker(c.text, wordings)]
    labels = [c for c in labels if wordings.concepts(c.text) - {"spot", "including"} or "x" in c.text.replace("×", "x")]
    starts = [cell.x0 for cell in labels] + [head.cell.x0 for head in row.heads]
    inner = [x for x in starts if exact[0].x1 <= x < exact[-1].x0 and _clears(row, x - 0.5)]
    return min(inner) if inner and min(starts) < exact[0].x0 else None


def _clears(row: Row, x: float) -> bool:
    return not any(cell.x0 < x < cell.x1 for cell in row.line.cells)


def _band(rows: list[Row], at: int, gutter: float) -> tuple[int, int]:
    """The lines around one that nothing crosses the gutter on."""
    start, end = at, at + 1
    while start and _clears(rows[start - 1], gutter) and rows[start - 1].distance(rows[start]) < 4:
        start -= 1
    while end < len(rows) and _clears(rows[end], gutter) and rows[end].distance(rows[end - 1]) < GAP:
        end += 1
    return start, end
