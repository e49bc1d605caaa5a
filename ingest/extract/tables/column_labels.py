"""The labels of a table's columns, from the lines of its header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ingest.extract.meaning.labels import SIDES
from ingest.extract.tables.placing import covered, middle, nearest, partitions
from ingest.extract.tables.rows import Row, dangles, is_marker
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.units import is_unit
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Cell, Kind, Span

GROUP_CONCEPTS = SIDES | {"total", "net", "gross", "other"}
FLUSH = 0.15  # ems by which texts that line up may differ
GRAZE = 0.45
REACH = 3.0  # ems from its column at which a label can still belong to it


@dataclass
class _Column:
    parts: list[tuple[Sequence[int], str]] = field(default_factory=list)  # each text, and the columns that it covers

    def labels(self) -> tuple[str, ...]:
        """Lines over the same columns are one label. The narrower a label, the later it comes."""
        joined: dict[tuple[int, ...], str] = {}
        for columns, text in self.parts:
            before = joined.get(tuple(columns), "")
            hyphenated = before.endswith("-") and before[-2:-1].isalpha() and text[0].islower()
            joined[tuple(columns)] = before[:-1] + text if hyphenated else f"{before} {text}".strip()
        return tuple(text for _, text in sorted(joined.items(), key=lambda item: -len(item[0])))


def label_columns(header: list[Row], slots: list[Span], room: Span, wordings: Wordings) -> list[tuple[str, ...]]:
    """The labels of each column, outermost first. `room` runs from the end of the heads to the end of the table."""
    columns = [_Column() for _ in slots]
    lines = [[cell for cell in row.texts if _is_over(cell, slots, room)] for row in header]
    if header and header[-1].line.kind is Kind.GRID:
        assigned = _grid_header(lines, slots)
    else:
        assigned = _placed_header(lines, slots, wordings)
    for cell, span in assigned:
        for at in span:
            columns[at].parts.append((span, cell.text))
    return [column.labels() for column in columns]


def _is_over(cell: Cell, slots: list[Span], room: Span) -> bool:
    over = cell.x1 > slots[0][0] or (cell.x0 >= room[0] and (not cell.across or cell.across[1] > slots[0][0]))
    return (
        over
        and cell.x0 < room[1] + 4 * cell.size * bool(cell.turn)
        and not re.fullmatch(r"[A-Z]|\(?[a-z](?: ?\+ ?[a-z])*\)|\W*", cell.text)
    )


def _grid_header(lines: list[list[Cell]], slots: list[Span]) -> list[tuple[Cell, Sequence[int]]]:
    """A dump leaves the rest of a merged cell empty: a label reaches to the next, in its line or one above."""
    assigned: list[tuple[Cell, Sequence[int]]] = []
    starts: set[float] = set()
    for cells in lines:
        starts.update(cell.x0 for cell in cells)
        for cell in cells:
            end = min((start for start in starts if start > cell.x0), default=float("inf"))
            assigned.append((cell, covered(cell.across or (cell.x0, end), slots)))
    return assigned


def _placed_header(lines: list[list[Cell]], slots: list[Span], wordings: Wordings) -> list[tuple[Cell, Sequence[int]]]:
    shared = {
        (one.across, one.down)
        for cells in lines
        for one, other in pairwise(cells)
        if (one.across, one.down) == (other.across, other.down) and not one.turn
    }
    assigned: list[tuple[Cell, Sequence[int]]] = []
    sideways: list[tuple[Cell, Sequence[int]]] = []
    wide = _widened(slots, [cell for cells in lines for cell in cells])
    for at, cells in enumerate(lines):
        loose = []
        others = slots + [(cell.x0, cell.x1) for line in lines if line is not cells for cell in line]
        for cell in cells:
            inside = covered(cell.across, slots) if cell.across and (cell.across, cell.down) not in shared else None
            if inside is not None and len(inside) < len(slots) and not (cell.turn and len(inside) > 1):
                (sideways if cell.turn else assigned).append((cell, inside))
            elif cell.turn:
                sideways.append((cell, [nearest((cell.x0, cell.x1), slots)]))
            else:
                loose += _unglue(cell, others, slots)
        on_top = all(len(above) <= len(cells) for above in lines[:at])
        groups = _groups(loose, slots, wide, on_top, wordings) if len(loose) >= len(cells) else None
        assigned += zip(loose, groups or _own_columns(loose, slots), strict=True)
    sideways.sort(key=lambda each: each[0].x0 if each[0].turn == 90 else -each[0].x0)
    top = min((cell.top for cell, _ in sideways), default=float("inf"))
    return [each for each in assigned if each[0].y < top] + sideways + [each for each in assigned if each[0].y >= top]


def _touched(cell: Cell, slots: list[Span]) -> list[int]:
    """The columns whose figures a label stands over. Grazing one does not count."""
    shares = {at: min(cell.x1, right) - max(cell.x0, left) for at, (left, right) in enumerate(slots)}
    most = max(shares.values())
    return [at for at, share in shares.items() if share > 1 and share >= GRAZE * min(most, slots[at][1] - slots[at][0])]


def _unglue(cell: Cell, others: list[Span], slots: list[Span]) -> list[Cell]:
    """Split labels that are set only a space apart, where both parts line up with what is above or below them."""
    if len(_touched(cell, slots)) < 2 or len(cell.words) > 60 or term_in(cell.text):
        return [cell]
    for offset, _, _ in cell.words[1:]:
        left, right = cell.part(0, offset), cell.part(offset)
        if dangles(left.text) and not left.text.endswith(" za"):
            continue
        for edge in (min, max, middle):
            ones = [span for span in others if abs(edge(span) - edge((left.x0, left.x1))) < FLUSH * cell.size]
            twos = [span for span in others if abs(edge(span) - edge((right.x0, right.x1))) < FLUSH * cell.size]
            if any(span[1] < right.x0 for span in ones) and any(span[0] > left.x1 for span in twos):
                return [left, *_unglue(right, others, slots)]
    for offset, _, _ in cell.words[1:]:  # three or more labels in a run: the first and the rest
        left, rest = cell.part(0, offset), cell.part(offset)
        flush = any(abs(span[1] - left.x1) < FLUSH * cell.size and span[0] > left.x0 - 4 * cell.size for span in others)
        if flush and len(_touched(left, slots)) == 1 and len(_touched(rest, slots)) > 1 and len(cell.words) < 12:
            parts = _unglue(rest, others, slots)
            if len(parts) > 1:
                return [left, *parts]
    return [cell]


def _widened(slots: list[Span], cells: list[Cell]) -> list[Span]:
    """The columns, each as wide as its figures and its own labels together."""
    wide = list(slots)
    for cell in cells:
        touched = _touched(cell, slots)
        if len(touched) == 1:
            at = touched[0]
            if (not at or cell.x0 > slots[at - 1][1]) and (at + 1 == len(slots) or cell.x1 < slots[at + 1][0]):
                wide[at] = min(wide[at][0], cell.x0), max(wide[at][1], cell.x1)
    return wide


def _groups(
    cells: list[Cell], slots: list[Span], wide: list[Span], on_top: bool, wordings: Wordings
) -> list[range] | None:
    """The run of columns under each cell of a line that heads groups of them; None for any other line."""
    if not 0 < len(cells) < len(slots):
        return None
    meanings = [(frozenset(wordings.concepts(cell.text) & GROUP_CONCEPTS), term_in(cell.text)) for cell in cells]
    if len(cells) == 1:
        return [range(len(slots))] if meanings[0][1] else None
    touched = [_touched(cell, slots) for cell in cells]
    telling = [meaning for meaning in meanings if any(meaning)]
    named = len(set(telling)) > 1 and len(telling) >= len(cells) - (len(cells) > 2)
    named = named and (on_top or not all(is_marker(cell.text, wordings) for cell in cells))
    if not named and (len(cells) > len(slots) // 2 or all(len(each) == 1 for each in touched)):
        return None
    fits = partitions([(cell.x0, cell.x1) for cell in cells], wide, 1.2 * cells[0].size)
    fits = [runs for runs in fits if all(set(ink) <= set(run) for ink, run in zip(touched, runs, strict=True))]
    if fits or not (named and on_top):
        return fits[0] if fits else None
    cuts = [sum(middle(slot) < (one.x1 + other.x0) / 2 for slot in wide) for one, other in pairwise(cells)]
    return [range(*run) for run in pairwise([0, *cuts, len(slots)])]


def _own_columns(cells: list[Cell], slots: list[Span]) -> list[list[int]]:
    if len(cells) == len(slots):
        return [[at] for at in range(len(slots))]
    return [_touched(cell, slots) or _near(cell, slots) for cell in cells]


def _near(cell: Cell, slots: list[Span]) -> list[int]:
    """The column of a label that overlaps no figure: figures are set to the right, so it is the next one."""
    at = next((at for at, slot in enumerate(slots) if slot[1] > cell.x1 - 1), len(slots) - 1)
    between = at and abs(cell.x - (slots[at - 1][0] + slots[at][1]) / 2) < cell.size
    if between and not is_unit(cell.text):
        return [at - 1, at]
    return [at] if slots[at][0] - cell.x1 < REACH * cell.size else []
