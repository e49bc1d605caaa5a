"""The labels of priced rows: wrapped over several lines, under headings, or beside a label for a group of rows."""

import re
from dataclasses import dataclass, field, replace

from ingest.extract.meaning.labels import SIDES, breakers_in
from ingest.extract.tables.headings import CAPTION_WORDS
from ingest.extract.tables.numbering import split_mark
from ingest.extract.tables.placing import covered, partitions
from ingest.extract.tables.rows import MARKERS, Row, dangles, is_marker, word_count
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.units import is_unit, units_in
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Cell, Kind
from ingest.text import fold

OVERLAP = -0.15  # lines; a text this far into a row's height is beside it
NEXT_LINE = 0.6
_QUALIFIERS = MARKERS | {"consumption", "maximum", "including", "commodity"}


@dataclass(eq=False)
class Labelled:
    """A priced row and the words that belong to it."""

    row: Row
    cells: list[Cell]
    groups: list[str] = field(default_factory=list)  # labels to its left that it shares with its neighbours
    label: str = ""
    left: float = 0.0


def label_rows(rows: list[Row], wordings: Wordings) -> list[Labelled | Row]:
    """The priced rows with their labels, and between them the lines that are no part of a label."""
    labelled = {row: Labelled(row, _own_cells(row)) for row in rows if row.values}
    free = [row for row in rows if row.values or row.texts or row.heads or row.mark]
    claimed: set[Row] = set()
    for at, row in enumerate(free):
        near = [other for other in free[max(at - 4, 0) : at + 5] if other.values]
        if not row.values and not row.heads and near:
            host = min(near, key=lambda other: (max(row.distance(other), -0.5), abs(row.y - other.y)))
            if row.distance(host) < OVERLAP:
                _attach(labelled[host], row, claimed)
    for step in (0, 1, -1):
        for at, row in enumerate(free):
            if row.values:
                _extend(labelled[row], free, at, step, claimed, wordings)
    items = [labelled.get(row, row) for row in free if row not in claimed]
    _settle(items, wordings)
    return items


def _own_cells(row: Row) -> list[Cell]:
    return [cell for cell in row.texts if cell in row.label_cells or is_unit(cell.text)]


def _beside(item: Labelled, row: Row) -> list[Cell]:
    """The words of another line that lie left of a row's values, or are its unit."""
    edge = item.row.values[0].cell.x0
    return [c for c in row.texts if c.x1 <= edge or row.line.kind is Kind.FLOW or is_unit(c.text)]


def _attach(item: Labelled, row: Row, claimed: set[Row]) -> None:
    item.cells += _beside(item, row)
    item.row.mark = item.row.mark or row.mark
    claimed.add(row)


def _extend(item: Labelled, rows: list[Row], at: int, step: int, claimed: set[Row], wordings: Wordings) -> None:
    """Take in the lines below (1) or above (-1), or both (0) where a row's own line has no label."""
    if step == 0:
        if all(is_marker(cell.text, wordings) for cell in item.cells) and item.row.line.kind is not Kind.GRID:
            around = [row for row in rows[max(at - 1, 0) : at + 2] if not (row.values or row.heads or row in claimed)]
            for row in around:
                if row.distance(item.row) < NEXT_LINE and (len(around) == 2 or row.y < item.row.y):
                    _attach(item, row, claimed)
        return
    last = item.row
    for row in rows[at + 1 : at + 8] if step > 0 else reversed(rows[max(at - 7, 0) : at]):
        cells = _beside(item, row)
        if row.values or row.heads:
            return
        if row in claimed or not _text(cells, wordings).strip():
            last = row if row in claimed and set(cells) & set(item.cells) else last
            continue
        label, line = _text(item.cells, wordings), _text(cells, wordings)
        walled = row.distance(last) < NEXT_LINE and _same_walls(item, cells, rows[max(at - 8, 0) : at + 9])
        close = row.distance(last) < NEXT_LINE and row.line.kind is not Kind.GRID
        if step > 0:
            heading = (
                line[0].isupper() and wordings.concepts(line) & (SIDES | {"total", "other"}) and not dangles(label)
            )
            belongs = (walled and not heading) or (close and not row.mark and _continues(label, line, wordings))
        else:
            unfinished = dangles(line) or (breakers_in(line) and _continues(line, label, wordings))
            heading = wordings.concepts(line) & (SIDES | {"total"}) and not split_mark(line)[0]
            belongs = (close and unfinished) or (walled and not label[:1].isupper() and not heading)
            belongs = belongs or (walled and sum(cell.top > item.row.y for cell in item.cells) > 0)
        if not belongs or len(cells) < len(row.texts) - 1:
            return
        _attach(item, row, claimed)
        last = row


def _text(cells: list[Cell], wordings: Wordings) -> str:
    words = [cell for cell in cells if not is_marker(cell.text, wordings)] or cells
    return " ".join(cell.text for cell in sorted(words, key=lambda cell: (round(cell.y), cell.x0)))


def _same_walls(item: Labelled, cells: list[Cell], near: list[Row]) -> bool:
    """Whether rules above and below hold these words together with this row, and with no other."""
    frame = cells[0].down
    if frame is None or item.row.line.kind is not Kind.PAGE or frame != item.row.values[0].cell.down:
        return False
    return [row for row in near if row.values and frame[0] < row.y < frame[1]] == [item.row]


def _continues(label: str, line: str, wordings: Wordings) -> bool:
    if dangles(label) or not label.strip() or not line.strip():
        return True
    if split_mark(line)[0] or word_count(line) > CAPTION_WORDS:
        return False
    if breakers_in(line):
        opens = re.match(r"(?:[a-z]+ ){0,3}(?:jistic|nad\b)", fold(line))
        return not opens and bool(breakers_in(label) or "breaker" in wordings.concepts(label))
    if fold(line).startswith("ceny ") or (term_in(line) and units_in(label[-16:])):
        return False  # a heading, after a label that its unit has closed
    if line[0].isupper() and not is_marker(line, wordings) and not line.split()[0].strip("()").isupper():
        return False
    concepts = wordings.concepts(line)
    if line.isupper() and len(line) > 5 and (not label.isupper() or concepts & (SIDES | {"total", "other"})):
        return False
    unfinished = not (wordings.concepts(label) or breakers_in(label))
    return concepts <= _QUALIFIERS or unfinished or (label[0].isupper() and line[0].islower())


def _settle(items: list[Labelled | Row], wordings: Wordings) -> None:
    """Tell each row's own label from the group labels to its left, and share those out."""
    run: list[Labelled] = []
    outer: list[Cell] = []
    for item in [*items, None]:
        if isinstance(item, Labelled):
            found = _split_columns(item, wordings)
            if run and ((outer and item.left < outer[0].x1 - 1) or run[-1].row.line.area != item.row.line.area):
                _share(run, outer)
                run, outer = [], []
            run.append(item)
            outer += found
        elif item and run and (cell := _group_label(item, run[-1])):
            outer.append(cell)
            item.texts = []
        elif item is None or item.heads or any(cell.x0 <= run[-1].left + cell.size for cell in item.texts if run):
            _share(run, outer)
            run, outer = [], []


def _group_label(row: Row, above: Labelled) -> Cell | None:
    """A line between two rows that holds only a label set well to their left."""
    if len(row.texts) != 1 or row.heads or row.line.kind not in (Kind.PAGE, Kind.TYPED):
        return None
    cell = row.texts[0]
    return cell if cell.x1 < above.left and row.distance(above.row) < 1 else None


def _split_columns(item: Labelled, wordings: Wordings) -> list[Cell]:
    words = [cell for cell in item.cells if not is_marker(cell.text, wordings)]
    markers = [cell for cell in item.cells if cell not in words]
    own = words
    if item.row.line.kind is not Kind.FLOW:
        # The label proper is the rightmost that means something; what stands after it only qualifies it.
        telling = [c for c in words if wordings.concepts(c.text) or breakers_in(c.text) or term_in(c.text)]
        anchor = max((c for c in telling or words if not c.turn), key=lambda cell: cell.x0, default=None)
        own = [cell for cell in words if anchor and cell.x1 > anchor.x0 and not cell.turn]
        if anchor and words[-1] not in telling and words[-1].x0 > anchor.x1 and not units_in(words[-1].text):
            own = [cell for cell in words if cell.x1 > words[-1].x0]
    ordered = sorted(own, key=lambda cell: (round(cell.y), cell.x0)) + markers
    mark, item.label = split_mark(" ".join(cell.text for cell in ordered))
    item.row.mark = item.row.mark or mark
    item.left = min((cell.x0 for cell in own or markers), default=item.row.values[0].cell.x0)
    return [cell for cell in words if cell not in own]


def _share(run: list[Labelled], outer: list[Cell]) -> None:
    while outer:
        first = min(outer, key=lambda cell: cell.x0)
        # In a damaged font the first cell may have no width.
        column = [c for c in outer if c is first or c.x0 < first.x1 or (c.turn and c.x0 < first.x1 + 2 * c.size)]
        outer = [cell for cell in outer if cell not in column]
        _share_column([item for item in run if item.left >= first.x1 - 1], _unwrap(column))


def _unwrap(column: list[Cell]) -> list[Cell]:
    labels: list[Cell] = []
    for cell in sorted(column, key=lambda cell: (cell.y, 0) if not cell.turn else (cell.y // 40, cell.x0)):
        last = labels[-1] if labels else None
        close = last and cell.top - last.bottom < 0.5 * cell.size and cell.words
        wraps = last and (cell.text[0].islower() or dangles(last.text) or cell.text.isupper())
        if last and ((close and wraps and cell.down == last.down) or (cell.turn and cell.top < last.bottom)):
            labels[-1] = replace(last, text=f"{last.text} {cell.text}", bottom=max(last.bottom, cell.bottom))
        else:
            labels.append(cell)
    return labels


def _share_column(items: list[Labelled], labels: list[Cell]) -> None:
    if not items:
        return
    slots = [(item.row.top, item.row.bottom) for item in items]
    frames = [cell.down for cell in labels]
    runs: list[range] | list[list[int]]
    first_lines = [(top, top + labels[0].size) for top, _ in slots]
    framed = [covered(frame, first_lines) for frame in frames if frame]
    if len(set(frames)) == len(framed) == len(labels) and any(len(run) > 1 for run in framed):
        runs = framed
    elif items[0].row.line.kind is not Kind.GRID and (
        fits := partitions([(cell.top, cell.bottom) for cell in labels], slots, 0.7 * labels[0].size)
    ):
        runs = fits[0]
    else:
        tops = [cell.top for cell in labels] + [float("inf")]
        runs = [[at for at, slot in enumerate(slots) if tops[n] < slot[1] <= tops[n + 1]] for n in range(len(labels))]
    for cell, rows in zip(labels, runs, strict=True):
        for at in rows:
            items[at].groups.append(cell.text)
