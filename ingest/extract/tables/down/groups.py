"""Lines of a header whose cells head groups of columns: "Obchodní část", "Distribuce", "Celkem"."""

from itertools import pairwise

from ingest.extract.tables.down.header import GROUP_CONCEPTS
from ingest.extract.tables.down.label_cells import touched
from ingest.extract.tables.spans import middle, partitions, width_of
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.phrases import is_marker
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Cell, Span

ALIGNED = 1.2  # ems by which a group's label may miss the edge or middle of its columns


def group_runs(
    cells: list[Cell], slots: list[Span], wide: list[Span], on_top: bool, wordings: Wordings
) -> list[range] | None:
    """The run of columns under each cell of such a line; None for any other line.

    `wide` are the slots with their own labels, and `on_top` says that no line above has more cells.
    """
    if not 0 < len(cells) < len(slots):
        return None
    if len(cells) == 1:
        return [range(len(slots))] if term_in(cells[0].text) else None
    inked = [touched(cell, slots) for cell in cells]
    named = _name_groups(cells, on_top, wordings)
    if not named and not _look_like_groups(inked, len(slots)):
        return None
    for runs in (
        *partitions(list(map(width_of, cells)), wide, ALIGNED * cells[0].size),
        *_even_runs(inked, len(slots)),
    ):
        if all(set(ink) <= set(run) for ink, run in zip(inked, runs, strict=True)):
            return runs
    return _cut_midway(cells, wide) if named and on_top else None


def _name_groups(cells: list[Cell], on_top: bool, wordings: Wordings) -> bool:
    """Whether the cells name different sides or periods; of three or more, one may name neither."""
    meanings = [(frozenset(wordings.concepts(cell.text) & GROUP_CONCEPTS), term_in(cell.text)) for cell in cells]
    telling = [meaning for meaning in meanings if any(meaning)]
    if len(set(telling)) < 2 or len(telling) < len(cells) - (len(cells) > 2):
        return False
    return on_top or not all(is_marker(cell.text, wordings) for cell in cells)


def _look_like_groups(inked: list[list[int]], columns: int) -> bool:
    """Few labels, not all of which stand over one column each."""
    return len(inked) <= columns // 2 and any(len(each) != 1 for each in inked)


def _even_runs(inked: list[list[int]], columns: int) -> list[list[range]]:
    """Labels that line up only roughly, as in typed text, may still head as many columns each."""
    size, rest = divmod(columns, len(inked))
    return [] if rest or not all(inked) else [[range(at, at + size) for at in range(0, columns, size)]]


def _cut_midway(cells: list[Cell], slots: list[Span]) -> list[range]:
    cuts = [sum(middle(slot) < middle((one.x1, other.x0)) for slot in slots) for one, other in pairwise(cells)]
    return [range(*run) for run in pairwise([0, *cuts, len(slots)])]
