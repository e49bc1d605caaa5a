"""Tables that stand side by side, put one after the other."""

from dataclasses import replace

from ingest.extract.tables.lines.scanning import scan_line
from ingest.extract.tables.rows import Row
from ingest.extract.tokens.phrases import SENTENCE_WORDS, is_marker, word_count
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Cell, Line

GAP_ABOVE = 4.0  # lines of blank space above which the tables have not begun
GAP_BELOW = 1.5  # lines of blank space below which they have ended
GUTTER_ROWS = 30  # that are looked at to find where the second table begins
INDENT = 4.0  # ems by which its labels may start further left than the first one found
HAIR = 0.5  # points
MOST_PANELS = 200  # in a document


def scan_panels(lines: list[Line], wordings: Wordings) -> list[Row]:
    """The rows of a document. Where a second label or rate follows the values of a line, a second table begins."""
    rows = [scan_line(line, wordings) for line in lines]
    at = panels = 0
    while at < len(rows) and panels < MOST_PANELS:
        second = _second_start(_with_next(rows, at), wordings)
        if second is None:
            at += 1
            continue
        gutter = _gutter(rows[at : at + GUTTER_ROWS], second, wordings)
        start, end = _divided_rows(rows, at, gutter)
        panels += 1
        left = [replace(row.line, cells=[c for c in row.line.cells if c.x < gutter]) for row in rows[start:end]]
        right = [
            replace(row.line, cells=[c for c in row.line.cells if c.x >= gutter], panel=panels)
            for row in rows[start:end]
        ]
        rows[start:end] = [scan_line(line, wordings) for line in left + right if line.cells]
        at = start
    return rows


def _with_next(rows: list[Row], at: int) -> Row:
    """A row together with the next, if they share their height: the lines of two tables need not be level."""
    both = [row for row in rows[at : at + 2] if row.heads and row.values]
    if len(both) < 2 or not both[0].is_level_with(both[1]):
        return rows[at]
    values = sorted(both[0].values + both[1].values, key=lambda value: value.cell.x0)
    return replace(both[0], values=tuple(values), heads=both[0].heads + both[1].heads)


def _second_start(row: Row, wordings: Wordings) -> float | None:
    """Where the first label or head begins that has prices on both sides."""
    if row.flows or len(row.texts) + len(row.heads) < 2:
        return None
    prices = [value.cell for value in row.priced if value.whole is None]
    if len(prices) < 2:
        return None
    starts = [cell.x0 for cell in row.texts if _is_label(cell, wordings)] + [head.cell.x0 for head in row.heads]
    inner = [x for x in starts if prices[0].x1 <= x < prices[-1].x0 and _clears(row, x - HAIR)]
    return min(inner) if inner and min(starts) < prices[0].x0 else None


def _is_label(cell: Cell, wordings: Wordings) -> bool:
    """As "Stálý plat" and "do 3x10 A" are, and a unit or a sentence is not."""
    if word_count(cell.text) >= SENTENCE_WORDS or cell.turn or is_marker(cell.text, wordings):
        return False
    return bool(wordings.concepts(cell.text) - {"spot", "including"}) or "x" in cell.text.replace("×", "x")


def _gutter(rows: list[Row], second: float, wordings: Wordings) -> float:
    """A place between the two tables, the second of which starts at `second` in the first of these rows."""
    first, margin = rows[0], rows[0].size / 2
    starts = [x for row in rows if row.line.page == first.line.page and (x := _second_start(row, wordings))]
    near = [x for x in starts if second - INDENT * first.size < x and _clears(first, x - margin)]
    return min(near, default=second) - margin


def _clears(row: Row, x: float) -> bool:
    return not any(cell.x0 < x < cell.x1 for cell in row.line.cells)


def _divided_rows(rows: list[Row], at: int, gutter: float) -> tuple[int, int]:
    """The lines around one that nothing crosses the gutter on."""
    start, end = at, at + 1
    while start and _clears(rows[start - 1], gutter) and rows[start - 1].distance(rows[start]) < GAP_ABOVE:
        start -= 1
    while end < len(rows) and _clears(rows[end], gutter) and rows[end].distance(rows[end - 1]) < GAP_BELOW:
        end += 1
    return start, end
