"""The labels of priced rows: their own words, and the labels to their left that they share with their neighbours."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ingest.extract.tables.across.wrapping import gather_labels, in_reading_order, label_cells
from ingest.extract.tables.rows import Row, text_of
from ingest.extract.tables.spans import covered, height_of, partitions
from ingest.extract.tokens.breakers import breakers_in
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.marks import split_mark
from ingest.extract.tokens.phrases import dangles, is_marker
from ingest.extract.tokens.units import units_in
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Cell, Kind

HAIR = 1.0  # points
NEXT_LINE = 1.0  # lines, at most, between a row and a group's label below it
WRAP_GAP = 0.5  # lines, at most, between two lines of a group's label
TURNED_GAP = 2.0  # ems, at most, between two lines of a sideways label
TURNED_BAND = 40  # points of height within which sideways lines are read from left to right
ALIGNED = 0.7  # ems by which a group's label may miss the edge or middle of its rows


@dataclass(frozen=True, eq=False)
class Labelled:
    """A priced row and the words that belong to it."""

    row: Row
    label: str
    left: float  # where the label begins
    outer: tuple[Cell, ...]  # the words further left
    groups: tuple[str, ...] = ()  # the labels that it shares with its neighbours


Item = Labelled | Row


def label_rows(rows: list[Row], wordings: Wordings) -> list[Item]:
    """The priced rows with their labels, and between them the lines that are no part of a label."""
    rows = [row for row in rows if row.mark or not row.is_empty]
    lines = gather_labels(rows, wordings)
    given = {line for each in lines.values() for line in each}
    items = [_label(row, lines[row], wordings) if row.values else row for row in rows if row not in given]
    changed: dict[Item, Item] = {}
    for run, outer in _runs(items):
        groups = _share(run, [cell for cells in outer.values() for cell in cells])
        changed |= {item: replace(item, texts=()) for item in outer if isinstance(item, Row)}
        changed |= {item: replace(item, groups=tuple(texts)) for item, texts in groups.items()}
    return [changed.get(item, item) for item in items]


def _label(row: Row, lines: list[Row], wordings: Wordings) -> Labelled:
    cells = label_cells(row, lines)
    words = [cell for cell in cells if not is_marker(cell.text, wordings)]
    markers = [cell for cell in cells if cell not in words]
    own = words if row.flows else _own_words(words, wordings)
    printed, label = split_mark(text_of(in_reading_order(own) + markers))
    mark = next(filter(None, (row.mark, *(line.mark for line in lines))), printed)
    left = min((cell.x0 for cell in own or markers), default=row.values[0].cell.x0)
    outer = tuple(cell for cell in words if cell not in own)
    return Labelled(row if mark == row.mark else replace(row, mark=mark), label, left, outer)


def _own_words(words: list[Cell], wordings: Wordings) -> list[Cell]:
    """The label proper is the rightmost that means something; what stands after it only qualifies it."""
    telling = [cell for cell in words if _tells(cell.text, wordings)]
    anchor = max((cell for cell in telling or words if not cell.turn), key=lambda cell: cell.x0, default=None)
    if anchor is None:
        return []
    last = words[-1]
    if last not in telling and last.x0 > anchor.x1 and not units_in(last.text):  # an unknown label in a known group
        return [cell for cell in words if cell.x1 > last.x0]
    return [cell for cell in words if cell.x1 > anchor.x0 and not cell.turn]


def _tells(text: str, wordings: Wordings) -> bool:
    return bool(wordings.concepts(text) or breakers_in(text) or term_in(text))


def _runs(items: list[Item]) -> Iterator[tuple[list[Labelled], dict[Item, Sequence[Cell]]]]:
    """Rows that have one column of group labels, and those labels by the line that holds them."""
    run: list[Labelled] = []
    outer: dict[Item, Sequence[Cell]] = {}
    for item in items:
        if run and _ends_run(item, run[-1], next(iter(outer.values()), ())):
            yield run, outer
            run, outer = [], {}
        if isinstance(item, Labelled):
            run.append(item)
            outer |= {item: item.outer} if item.outer else {}
        elif run and _is_group_label(item, run[-1]):
            outer[item] = item.texts
    yield run, outer


def _ends_run(item: Item, last: Labelled, first_outer: Sequence[Cell]) -> bool:
    """A label or a heading that starts in the column of the group labels ends them."""
    if isinstance(item, Labelled):
        in_their_column = any(item.left < cell.x1 - HAIR for cell in first_outer[:1])
        return in_their_column or last.row.line.area != item.row.line.area
    if _is_group_label(item, last):
        return False
    return bool(item.heads) or any(cell.x0 <= last.left + cell.size for cell in item.texts)


def _is_group_label(row: Row, above: Labelled) -> bool:
    """A line between two rows that holds only a label set well to their left."""
    if len(row.texts) != 1 or row.heads or not row.is_positioned:
        return False
    return row.texts[0].x1 < above.left and row.distance(above.row) < NEXT_LINE


def _share(run: list[Labelled], outer: list[Cell]) -> dict[Labelled, list[str]]:
    """The group labels of each row, from the leftmost column of them."""
    groups: dict[Labelled, list[str]] = {}
    while outer:
        first = min(outer, key=lambda cell: cell.x0)
        column = [cell for cell in outer if cell is first or _starts_within(cell, first)]
        outer = [cell for cell in outer if cell not in column]
        items, labels = [item for item in run if item.left >= first.x1 - HAIR], _unwrap(column)
        for label, rows in zip(labels, _rows_of(labels, items), strict=True) if items else ():
            for at in rows:
                groups.setdefault(items[at], []).append(label.text)
    return groups


def _starts_within(cell: Cell, first: Cell) -> bool:
    return cell.x0 < first.x1 + TURNED_GAP * cell.size * bool(cell.turn)


def _unwrap(column: list[Cell]) -> list[Cell]:
    labels: list[Cell] = []
    for cell in sorted(column, key=lambda cell: (cell.y // TURNED_BAND, cell.x0) if cell.turn else (cell.y, 0)):
        if labels and _wraps(labels[-1], cell):
            last = labels.pop()
            cell = replace(last, text=f"{last.text} {cell.text}", bottom=max(last.bottom, cell.bottom))
        labels.append(cell)
    return labels


def _wraps(last: Cell, cell: Cell) -> bool:
    """As "služby" under "Ostatní", or a second sideways line."""
    if cell.turn and cell.top < last.bottom:
        return True
    close = cell.top - last.bottom < WRAP_GAP * cell.size and bool(cell.words) and cell.down == last.down
    runs_on = cell.text[0].islower() or dangles(last.text) or cell.text.isupper()
    return close and runs_on


def _rows_of(labels: list[Cell], items: list[Labelled]) -> Sequence[Sequence[int]]:
    """The rows of each group label: by its walls, by how it is aligned, or from its line to the next label."""
    slots = [(item.row.top, item.row.bottom) for item in items]
    frames = [cell.down for cell in labels]
    first_lines = [(top, top + labels[0].size) for top, _ in slots]
    framed = [covered(frame, first_lines) for frame in frames if frame]
    if len(set(frames)) == len(framed) == len(labels) and any(len(run) > 1 for run in framed):
        return framed
    if items[0].row.line.kind is not Kind.GRID:
        for runs in partitions(list(map(height_of, labels)), slots, ALIGNED * labels[0].size):
            return runs
    tops = [cell.top for cell in labels] + [float("inf")]
    return [[at for at, slot in enumerate(slots) if tops[n] < slot[1] <= tops[n + 1]] for n in range(len(labels))]
