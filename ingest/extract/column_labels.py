"""The labels of a table's columns, from the lines of its header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise

from ingest.extract.dates import term_in
from ingest.extract.meaning import SIDES, classify
from ingest.extract.placing import covered, middle, nearest, partitions
from ingest.extract.rows import Row, dangles, is_marker, word_count
from ingest.extract.units import is_unit, units_in
from ingest.extract.wordings import Wordings
from ingest.read.document import Cell, Kind, Span
from ingest.text import fold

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


def label_columns(header: list[Row], slots: list[Span], edge: float, wordings: Wordings) -> list[tuple[str, ...]]:
    """The labels of each column, outermost first. `edge` is where the rates or bands end on the right."""
    columns = [_Column() for _ in slots]
    lines = [[cell for cell in row.texts if _is_over(cell, slots, edge)] for row in header]
    if header and header[-1].line.kind is Kind.GRID:
        assigned = _grid_header(lines, slots)
    else:
        assigned = _placed_header(lines, slots, wordings)
    for cell, span in assigned:
        for at in span:
            columns[at].parts.append((span, cell.text))
    return [column.labels() for column in columns]


def _is_over(cell: Cell, slots: list[Span], edge: float) -> bool:
    over = cell.x1 > slots[0][0] or (cell.x > edge and (not cell.across or cell.across[1] > slots[0][0]))
    return over and cell.x0 < slots[-1][1] and not re.fullmatch(r"[A-Z]|\(?[a-z](?: ?\+ ?[a-z])*\)|\W*", cell.text)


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
    for cells in lines:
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
        assigned += _unwalled(loose, slots, len(loose) >= len(cells), wordings)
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


def _unwalled(cells: list[Cell], slots: list[Span], whole: bool, wordings: Wordings) -> list[tuple[Cell, Sequence[int]]]:
    if len(cells) == len(slots):
        return [(cell, [at]) for at, cell in enumerate(cells)]
    touched = [_touched(cell, slots) for cell in cells]
    meanings = [(frozenset(wordings.concepts(cell.text) & GROUP_CONCEPTS), term_in(cell.text)) for cell in cells]
    telling = [meaning for meaning in meanings if any(meaning)]
    heads_groups = len(set(telling)) > 1 and len(telling) >= len(cells) - (len(cells) > 3)
    if len(cells) == 1 and meanings[0][1] and whole:
        return [(cells[0], range(len(slots)))]
    if cells and whole and (heads_groups or any(len(each) > 1 for each in touched) or not all(touched)):
        fits = partitions([(cell.x0, cell.x1) for cell in cells], slots, 1.2 * cells[0].size)
        fits = [runs for runs in fits if all(set(ink) <= set(run) for ink, run in zip(touched, runs, strict=True))]
        if fits and (heads_groups or len(cells) <= len(slots) // 2) and (len(cells) > 1 or abs(cells[0].x - (slots[0][0] + slots[-1][1]) / 2) < REACH * cells[0].size):
            return list(zip(cells, fits[0], strict=True))
    return [(cell, ink or _near(cell, slots)) for cell, ink in zip(cells, touched, strict=True)]


def _near(cell: Cell, slots: list[Span]) -> list[int]:
    """The column of a label that overlaps no figure: figures are set to the right, so it is the next one."""
    at = next((at for at, slot in enumerate(slots) if slot[1] > cell.x1 - 1), len(slots) - 1)
    between = at and abs(cell.x - (slots[at - 1][0] + slots[at][1]) / 2) < cell.size
    if between and not is_unit(cell.text):
        return [at - 1, at]
    return [at] if slots[at][0] - cell.x1 < REACH * cell.size else []


def label_flowing(header: list[Row], count: int, commodity: str | None, wordings: Wordings) -> list[tuple[str, ...]]:
    """The labels of `count` columns, from header text whose positions mean nothing. Empty if they do not add up."""
    pieces = [piece for row in header for cell in row.texts for piece in _pieces(cell.text)]
    labels: list[str] = []
    markers: list[str] = []
    for piece in pieces:
        if is_marker(piece, wordings):
            markers += [piece] if units_in(piece) or wordings.concepts(piece) else []
        elif not re.search(r"[mk]wh ?(?:/|za) ?rok", fold(piece)) or wordings.concepts(piece) & SIDES:
            if labels and 0 < len(markers) <= 2:
                labels[-1] = " ".join([labels[-1], *markers])
            labels.append(piece)
            markers = []
    if len(markers) >= count > 2:
        labels[-count:] = [f"{label} {unit}" for label, unit in zip(labels[-count:], markers[-count:], strict=False)]
    elif labels:
        labels[-1] = " ".join([labels[-1], *markers])
    if len(labels) < count:
        return []
    groups = [text for text in labels[:-count] if wordings.concepts(text) & (SIDES | {"total"}) and word_count(text) < 9]
    return _group(labels[-count:], groups[-4:], commodity, wordings)


def _pieces(text: str) -> list[str]:
    """Cut a line of labels after each unit, and before each capital that starts a new label."""
    words = text.split()[:600]
    pieces = words[:1]
    for before, word in pairwise(words):
        last = pieces[-1]
        after_unit = is_unit(before) and len(before) > 3 and not re.match(r"(?i)\(?(?:bez|s|vč\.?|včetně|m3|\))$", word)
        capital = word[0].isupper() and word[1:2].islower() and not is_unit(word) and not last.endswith(":")
        if after_unit or (capital and not dangles(last)) or (is_unit(word) and "/" in word and is_unit(last)):
            pieces.append(word)
        else:
            pieces[-1] += f" {word}"
    return pieces


def _group(labels: list[str], groups: list[str], commodity: str | None, wordings: Wordings) -> list[tuple[str, ...]]:
    """Put labels under the groups named before them, if they need it and only one division makes sense."""
    plain = [(label,) for label in labels]
    alone = [classify(each, commodity, wordings) for each in plain]
    if len(groups) < 2 or (all(alone) and len(set(alone)) == len(alone)) or len(labels) > 30:
        return list(plain)
    readings = {}
    for cuts in combinations(range(1, len(labels)), len(groups) - 1):
        runs = pairwise((0, *cuts, len(labels)))
        paths = [(group, label) for group, run in zip(groups, runs, strict=True) for label in labels[slice(*run)]]
        meanings = tuple(classify(path, commodity, wordings) for path in paths)
        if all(meanings) and len(set(meanings)) == len(meanings):
            readings[meanings] = paths
    return list(readings.popitem()[1] if len(readings) == 1 else plain)
