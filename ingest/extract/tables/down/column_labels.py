"""The labels of a table's columns, from the lines of its header."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ingest.extract.tables.down.columns import Columns
from ingest.extract.tables.down.groups import group_runs
from ingest.extract.tables.down.label_cells import own_columns, unglue, widened
from ingest.extract.tables.rows import Row
from ingest.extract.tables.spans import covered, nearest, width_of
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Cell, Kind, Span

_NO_LABEL = re.compile(r"[A-Z]|\(?[a-z](?: ?\+ ?[a-z])*\)|\W*")  # a column's letter, "(a + b)", a rule

_Assigned = list[tuple[Cell, Sequence[int]]]  # each text, and the columns that it covers


def label_columns(header: Sequence[Row], columns: Columns, wordings: Wordings) -> list[tuple[str, ...]]:
    """The labels of each column, outermost first."""
    lines = [[cell for cell in row.texts if _is_label(cell, columns)] for row in header]
    if header and header[-1].line.kind is Kind.GRID:
        assigned = _grid_header(lines, columns.slots)
    else:
        assigned = _placed_header(lines, columns.slots, wordings)
    return [_labels([each for each in assigned if at in each[1]]) for at in range(len(columns.slots))]


def _labels(parts: _Assigned) -> tuple[str, ...]:
    """Lines over the same columns are one label. The narrower a label, the later it comes."""
    joined: dict[tuple[int, ...], str] = {}
    for cell, run in parts:
        before = joined.get(tuple(run), "")
        hyphenated = before.endswith("-") and before[-2:-1].isalpha() and cell.text[0].islower()
        joined[tuple(run)] = before[:-1] + cell.text if hyphenated else f"{before} {cell.text}".strip()
    return tuple(text for _, text in sorted(joined.items(), key=lambda item: -len(item[0])))


def _is_label(cell: Cell, columns: Columns) -> bool:
    return _is_past_heads(cell, columns) and columns.reach(cell) and not _NO_LABEL.fullmatch(cell.text)


def _is_past_heads(cell: Cell, columns: Columns) -> bool:
    """A label set to the left may end before the figures of its column begin."""
    walled_off = cell.across is not None and cell.across[1] <= columns.start
    return cell.x1 > columns.start or (cell.x0 >= columns.left and not walled_off)


def _grid_header(lines: list[list[Cell]], slots: list[Span]) -> _Assigned:
    """A dump leaves the rest of a merged cell empty: a label reaches to the next, in its line or one above."""
    assigned: _Assigned = []
    starts: set[float] = set()
    for cells in lines:
        starts.update(cell.x0 for cell in cells)
        for cell in cells:
            end = min((start for start in starts if start > cell.x0), default=float("inf"))
            assigned.append((cell, covered(cell.across or (cell.x0, end), slots)))
    return assigned


def _placed_header(lines: list[list[Cell]], slots: list[Span], wordings: Wordings) -> _Assigned:
    shared = {_walls(one) for cells in lines for one, other in pairwise(cells) if _share_walls(one, other)}
    wide = widened(slots, [cell for cells in lines for cell in cells])
    upright: _Assigned = []
    sideways: _Assigned = []
    for at, cells in enumerate(lines):
        loose = []
        others = slots + [width_of(cell) for line in lines if line is not cells for cell in line]
        for cell in cells:
            inside = None if _walls(cell) in shared else _walled_columns(cell, slots)
            if cell.turn:
                sideways.append((cell, [nearest(width_of(cell), slots)] if inside is None else inside))
            elif inside is None:
                loose += unglue(cell, others, slots)
            else:
                upright.append((cell, inside))
        on_top = all(len(above) <= len(cells) for above in lines[:at])
        groups = group_runs(loose, slots, wide, on_top, wordings) if len(loose) >= len(cells) else None
        upright += zip(loose, groups or own_columns(loose, slots), strict=True)
    return _in_reading_order(upright, sideways)


def _walls(cell: Cell) -> tuple[Span | None, Span | None]:
    return cell.across, cell.down


def _share_walls(one: Cell, other: Cell) -> bool:
    return _walls(one) == _walls(other) and not one.turn


def _walled_columns(cell: Cell, slots: list[Span]) -> list[int] | None:
    """The columns between a label's walls, unless those are the table's border."""
    if cell.across is None:
        return None
    inside = covered(cell.across, slots)
    return inside if len(inside) < (min(2, len(slots)) if cell.turn else len(slots)) else None


def _in_reading_order(upright: _Assigned, sideways: _Assigned) -> _Assigned:
    """The lines of a label that reads upwards follow each other from left to right."""
    top = min((cell.top for cell, _ in sideways), default=float("inf"))
    turned = sorted(sideways, key=lambda each: each[0].x0 if each[0].turn == 90 else -each[0].x0)
    return [each for each in upright if each[0].y < top] + turned + [each for each in upright if each[0].y >= top]
