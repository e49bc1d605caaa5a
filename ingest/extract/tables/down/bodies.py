"""The bodies of tables whose rows are headed by rates or bands: which head each row of values has."""

import re
from dataclasses import dataclass, replace

from ingest.extract.meaning.labels import classify
from ingest.extract.tables.down.words import VAGUE, label_of, names_component, qualifiers
from ingest.extract.tables.rows import Row, text_of
from ingest.extract.tables.spans import in_one_column
from ingest.extract.tokens.customers import Head
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.phrases import SENTENCE_WORDS, word_count
from ingest.extract.tokens.units import is_unit
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Span

ROW_GAP = 5.0  # lines of blank space that end a table
NEAR = 1.5  # lines, at most, between values and a head or a row that they share
BARE_GAP = 2.0  # lines, at most, between a body and a head without values that belongs to it
HEAD_ROWS = 4  # above a row of values, in which a head for it and its like may stand
RECENT_ROWS = 3  # that show where a body's values stand, and whether an axis is above them
LABELLED_VALUES = 2  # at most, in a row that names its component beside its rate


@dataclass(frozen=True, eq=False)
class Stub:
    """A row of values and its head."""

    row: Row
    head: Head
    words: str = ""  # what else it says of its prices: "s DPH", "VT", "prvních 12 měsíců"
    floating: bool = False  # values that stand between the rows which they are merged over


@dataclass(frozen=True)
class Body:
    stubs: tuple[Stub, ...]

    @property
    def commodity(self) -> str | None:
        """None for one row of prices that hold for everybody."""
        return self.stubs[0].head.commodity

    @property
    def flows(self) -> bool:
        return self.stubs[0].row.flows


def find_bodies(rows: list[Row], wordings: Wordings) -> tuple[list[Row], list[Body]]:
    """The bodies, and the rows without the heads that those have taken from the lines above them."""
    rows = list(rows)
    runs: list[list[Stub]] = [[]]
    after = 0
    for at in [row.index for row in rows if row.values]:
        between, after = rows[after:at], at + 1
        if runs[-1] and _ends_table(runs[-1], between, rows[at], wordings):
            runs.append([])
        if above := _shared_head_row(rows[at], between, wordings):
            rows[at], rows[above.index] = replace(rows[at], heads=above.heads), replace(above, heads=())
        if stub := _stub(rows[at], runs[-1], between, wordings, shares_head=above is not None):
            runs[-1].append(stub)
        elif runs[-1]:
            runs.append([])
    return rows, [_with_bare_heads(run, rows) for run in runs if _is_table(run, wordings)]


def _is_qualified(row: Row, wordings: Wordings) -> bool:
    """As a row "VT" or "s DPH" that has no head of its own."""
    return not row.heads and len(row.values) > 1 and bool(qualifiers(row, wordings))


def _shared_head_row(row: Row, between: list[Row], wordings: Wordings) -> Row | None:
    """The line with the head for a row "VT" and the row "NT" after it."""
    above = next((other for other in reversed(between[-HEAD_ROWS:]) if len(other.heads) == 1), None)
    if above is None or above.distance(row) >= NEAR or not _is_qualified(row, wordings):
        return None
    return above if row.flows or above.heads[0].cell.x1 < row.values[0].cell.x0 else None


def _stub(row: Row, run: list[Stub], between: list[Row], wordings: Wordings, shares_head: bool) -> Stub | None:
    if row.heads:
        head = _head(row)
        named = not shares_head and _names_its_price(row, head, wordings)
        return Stub(row, head, label_of(row) if named else qualifiers(row, wordings))
    if not run:
        return Stub(row, Head((), row.values[0].cell)) if _is_for_everybody(row, between) else None
    if _is_qualified(row, wordings):
        return Stub(row, run[-1].head, qualifiers(row, wordings))
    if _floats(row, run) and not _has_own_label(row, wordings):
        return Stub(row, run[-1].head, run[-1].words, floating=True)
    return None


def _head(row: Row) -> Head:
    customers = tuple(customer for head in row.heads for customer in head.customers)
    first, last = customers[0], customers[-1]
    open_ended = not first.rate and first.band_to is None
    if len(customers) == 2 and open_ended and not last.band_from:
        customers = (first._replace(band_to=last.band_to),)  # "nad 1,89" and "do 7,56" in two cells
    return Head(customers, max((head.cell for head in row.heads), key=lambda cell: cell.x1))


def _names_its_price(row: Row, head: Head, wordings: Wordings) -> bool:
    """As in "D25d | Distribuce VT | 2 000,00", one price to a row."""
    if len(row.values) > LABELLED_VALUES or not names_component(row, wordings):
        return False
    return classify((label_of(row),), head.commodity, wordings) is not None


def _is_for_everybody(row: Row, between: list[Row]) -> bool:
    """Prices with no head and no label, under a header that has no rates either."""
    if any(word_count(cell.text) for cell in row.label_cells) or len(row.priced) < 2:
        return False
    return bool(between) and not any(other.heads for other in between[-RECENT_ROWS:])


def _has_own_label(row: Row, wordings: Wordings) -> bool:
    short = any(0 < word_count(cell.text) < SENTENCE_WORDS for cell in row.label_cells)
    return short and names_component(row, wordings)


def _floats(row: Row, run: list[Stub]) -> bool:
    """Whether values stand close under the last row, in columns that it leaves empty."""
    last = next(stub.row for stub in reversed(run) if not stub.floating)
    under = any(in_one_column(one.cell, other.cell) for one in last.values for other in row.values)
    return row.is_positioned and not under and row.distance(last) < NEAR


def _ends_table(run: list[Stub], between: list[Row], row: Row, wordings: Wordings) -> bool:
    last, commodity = run[-1].row, run[0].head.commodity
    if commodity is None or any(head.commodity != commodity for head in row.heads[:1]):
        return True
    if last.line.kind is not row.line.kind or last.distance(row) > ROW_GAP + len(between):
        return True
    recent = [stub.row.values for stub in run[-RECENT_ROWS:]]
    prices = min(values[0].cell.x0 for values in recent), max(v.cell.x1 for values in recent for v in values)
    apart = [other for other in between if not other.is_level_with(last) and not other.is_level_with(row)]
    return any(_is_header(other, prices, wordings) for other in apart)


def _is_header(row: Row, prices: Span, wordings: Wordings) -> bool:
    """Whether a line between two rows has column numbers, units, a period or the labels of a new table."""
    cells = [cell for cell in row.texts if cell.x0 < prices[1] and word_count(cell.text) < SENTENCE_WORDS]
    over = [cell for cell in cells if cell.x1 > prices[0] or row.flows]
    if row.numbering or any(is_unit(cell.text) for cell in over) or any(term_in(cell.text) for cell in cells):
        return True
    telling = [cell for cell in cells if wordings.concepts(cell.text) - VAGUE]
    return bool(telling) and (len(over) > 1 or telling[0].text[0].isupper())


def _is_table(run: list[Stub], wordings: Wordings) -> bool:
    """A lone line such as "Neměřený odběr C60d 41,65" is a row of the table around it."""
    if not any(stub.row.priced for stub in run):
        return False
    return sum(len(stub.row.values) for stub in run) > 1 or not wordings.concepts(text_of(run[0].row.texts))


def _with_bare_heads(run: list[Stub], rows: list[Row]) -> Body:
    """Take in the rows that have a head and no values of their own, all of them being merged from another row."""
    head = run[0].head
    if not head.customers:
        return Body(tuple(run))
    first, last = run[0].row.index, run[-1].row.index
    while first and _is_bare(rows[first - 1], head) and rows[first - 1].distance(rows[first]) < BARE_GAP:
        first -= 1
    while last + 1 < len(rows) and _is_bare(rows[last + 1], head) and rows[last + 1].distance(rows[last]) < BARE_GAP:
        last += 1
    bare = [
        Stub(row, row.heads[0], run[-1].words) for row in rows[first : last + 1] if row.heads and _is_bare(row, head)
    ]
    return Body(tuple(sorted(run + bare, key=lambda stub: stub.row.index)))


def _is_bare(row: Row, head: Head) -> bool:
    """Whether a line holds just a head under another, or nothing, its head having gone to the values beside it."""
    if row.is_empty:
        return True
    if len(row.heads) != 1 or row.values or row.flows:
        return False
    other_words = word_count(re.sub(r"(?i)nad|do|[mk]wh|včetně", "", text_of(row.line.cells)))
    return other_words <= 1 and in_one_column(row.heads[0].cell, head.cell)
