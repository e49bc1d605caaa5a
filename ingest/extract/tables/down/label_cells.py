"""The columns that one cell of a header stands over, where no walls show it."""

from ingest.extract.tables.spans import EDGES, middle, width_of
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.phrases import SENTENCE_WORDS, dangles
from ingest.extract.tokens.units import is_unit
from ingest.read.document import Cell, Span

FLUSH = 0.15  # ems by which texts that line up may differ
GRAZE = 0.45  # of a column's width, or of a label's largest overlap, that the label must cover
TOUCH = 1.0  # points of overlap that do not count
REACH = 3.0  # ems from its column at which a label can still belong to it
LONGER_LINE = 4.0  # ems by which another line of the same label may start further left
MOST_WORDS = 60  # in a cell that may be several labels


def touched(cell: Cell, slots: list[Span]) -> list[int]:
    """The columns whose figures a label stands over. Grazing one does not count."""
    shares = [min(cell.x1, right) - max(cell.x0, left) for left, right in slots]
    most = max(shares)
    return [
        at
        for at, share in enumerate(shares)
        if share > TOUCH and share >= GRAZE * min(most, slots[at][1] - slots[at][0])
    ]


def widened(slots: list[Span], cells: list[Cell]) -> list[Span]:
    """The columns, each as wide as its figures and its own labels together."""
    wide = list(slots)
    ends, starts = [-float("inf"), *(end for _, end in slots)], [*(start for start, _ in slots), float("inf")]
    for cell in cells:
        found = touched(cell, slots)
        if len(found) == 1 and ends[at := found[0]] < cell.x0 and cell.x1 < starts[at + 1]:
            wide[at] = min(wide[at][0], cell.x0), max(wide[at][1], cell.x1)
    return wide


def own_columns(cells: list[Cell], slots: list[Span]) -> list[list[int]]:
    if len(cells) == len(slots):
        return [[at] for at in range(len(slots))]
    return [touched(cell, slots) or _near(cell, slots) for cell in cells]


def _near(cell: Cell, slots: list[Span]) -> list[int]:
    """The column of a label that overlaps no figure: figures are set to the right, so it is the next one."""
    at = next((at for at, slot in enumerate(slots) if slot[1] > cell.x1 - TOUCH), len(slots) - 1)
    between = at and abs(cell.x - middle((slots[at - 1][0], slots[at][1]))) < cell.size
    if between and not is_unit(cell.text):
        return [at - 1, at]
    return [at] if slots[at][0] - cell.x1 < REACH * cell.size else []


def unglue(cell: Cell, others: list[Span], slots: list[Span]) -> list[Cell]:
    """Split labels that are set only a space apart, where the parts line up with what is above or below them."""
    if len(touched(cell, slots)) < 2 or len(cell.words) > MOST_WORDS or term_in(cell.text):
        return [cell]
    cuts = [(cell.part(0, offset), cell.part(offset)) for offset, _, _ in cell.words[1:]]
    for left, right in cuts:
        if _may_end_a_line(left.text) and _both_line_up(left, right, others):
            return [left, *unglue(right, others, slots)]
    for left, rest in cuts if len(cell.words) < SENTENCE_WORDS else ():  # three or more: the first and the rest
        first_of_several = _ends_flush(left, others) and len(touched(left, slots)) == 1
        if first_of_several and len(parts := unglue(rest, others, slots)) > 1:
            return [left, *parts]
    return [cell]


def _may_end_a_line(text: str) -> bool:
    return not dangles(text) or text.endswith(" za")


def _both_line_up(left: Cell, right: Cell, others: list[Span]) -> bool:
    """Whether each part is flush with a text that keeps clear of the other part, and both in the same way."""
    slack = FLUSH * left.size
    before = [span for span in others if span[1] < right.x0]
    after = [span for span in others if span[0] > left.x1]
    for edge in EDGES:
        one, two = edge(width_of(left)), edge(width_of(right))
        if any(abs(edge(span) - one) < slack for span in before) and any(
            abs(edge(span) - two) < slack for span in after
        ):
            return True
    return False


def _ends_flush(cell: Cell, others: list[Span]) -> bool:
    return any(
        abs(end - cell.x1) < FLUSH * cell.size and start > cell.x0 - LONGER_LINE * cell.size for start, end in others
    )
