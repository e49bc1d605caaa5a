"""The bodies of tables whose rows are headed by rates or bands: which head each row of values has."""

import re
from dataclasses import dataclass

from ingest.extract.meaning.labels import breakers_in, classify
from ingest.extract.tables.rows import MARKERS, Row, is_marker, word_count
from ingest.extract.tokens.customers import Head
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.units import is_unit, units_in
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Kind
from ingest.text import fold

NEXT_LINE = 0.7
SENTENCE_WORDS = 12
ROW_GAP = 5.0  # lines of blank space that end a table


@dataclass(eq=False)
class Stub:
    """A row of values and its head."""

    row: Row
    head: Head
    words: str = ""  # what else it says of its prices: "s DPH", "VT", "prvních 12 měsíců"
    floating: bool = False  # values that stand between the rows which they are merged over


def find_bodies(rows: list[Row], wordings: Wordings) -> list[list[Stub]]:
    _claim_heads(rows, wordings)
    bodies: list[list[Stub]] = []
    body: list[Stub] = []
    between: list[Row] = []
    for row in rows:
        if not row.values:
            between.append(row)
            continue
        if body and _ends_table(body, between, row, wordings):
            body = []
        stub = _stub(row, body, between, wordings)
        if stub is None:
            body = []
        elif body:
            body.append(stub)
        else:
            body = [stub]
            bodies.append(body)
        between = []
    bodies = [body for body in bodies if any(stub.row.priced for stub in body) and _is_table(body, wordings)]
    return [_with_bare_heads(body, rows) for body in bodies]


def _with_bare_heads(body: list[Stub], rows: list[Row]) -> list[Stub]:
    """Take in the rows that have a head and no values of their own, all of them being merged from another row."""
    if not body[0].head.customers:
        return body
    column, first, last = body[0].head.cell, body[0].row.index, body[-1].row.index

    def is_bare(row: Row) -> bool:
        cell = row.heads[0].cell if len(row.heads) == 1 and not row.values and row.line.kind is not Kind.FLOW else None
        if not (row.heads or row.values or row.texts):
            return True  # its head has gone to the values beside it
        if (
            cell is None
            or word_count(re.sub(r"(?i)nad|do|[mk]wh|včetně", "", " ".join(c.text for c in row.line.cells))) > 1
        ):
            return False
        return cell.x0 < column.x1 and column.x0 < cell.x1

    while first and is_bare(rows[first - 1]) and rows[first - 1].distance(rows[first]) < 2:
        first -= 1
    while last + 1 < len(rows) and is_bare(rows[last + 1]) and rows[last + 1].distance(rows[last]) < 2:
        last += 1
    bare = [Stub(row, row.heads[0], body[-1].words) for row in rows[first : last + 1] if row.heads and is_bare(row)]
    return sorted(body + bare, key=lambda stub: stub.row.index)


def _is_table(body: list[Stub], wordings: Wordings) -> bool:
    """A lone line such as "Neměřený odběr C60d 41,65" is a row of the table around it."""
    row = body[0].row
    return len(body) > 1 or len(row.values) > 1 or not wordings.concepts(" ".join(cell.text for cell in row.texts))


def _has_label(row: Row, wordings: Wordings) -> bool:
    """Whether a row's words name a component, as they would in a table that has rates for its columns."""
    text = " ".join(cell.text for cell in row.label_cells if word_count(cell.text) < 20)
    vague = {"net", "gross", *(() if units_in(text) or "cena" in fold(text) else ("consumption", "commodity"))}
    return bool(wordings.concepts(text) - vague or breakers_in(text))


def _claim_heads(rows: list[Row], wordings: Wordings) -> None:
    """Move each head that stands a line above or below its values to their row."""
    for at, row in enumerate(rows):
        across = len(row.heads) > 2 or (len(row.heads) > 1 and row.line.kind is Kind.FLOW)
        if not row.heads or row.values or across or row.line.kind is Kind.GRID:
            continue
        near = [other for other in rows[max(at - 3, 0) : at + 4] if other.values and row.distance(other) < NEXT_LINE]
        if row.line.kind is Kind.PAGE and (frame := row.heads[0].cell.down):
            walled = [
                other for other in rows[max(at - 6, 0) : at + 7] if other.values and frame[0] < other.y < frame[1]
            ]
            near = walled if len(walled) == 1 else near
        edge = row.heads[-1].cell.x1
        flowing = row.line.kind is Kind.FLOW
        near = [other for other in near if not _has_label(other, wordings) and not _words(other, wordings)]
        near = [
            other
            for other in near
            if (other.y > row.y and not other.heads if flowing else other.values[0].cell.x0 >= edge)
        ]
        if near:
            fullest = max(len(other.values) for other in near)
            host = min(near, key=lambda other: (_rank(row, other, fullest), abs(other.y - row.y)))
            rival = host.heads and _rank(row, host, fullest) != 1 and not _one_head(host.heads[-1], row.heads[0])
            if not rival and (len(host.values) > 1 or len(row.heads) == 1):
                host.heads, row.heads = sorted(host.heads + row.heads, key=lambda head: head.cell.top), []


def _one_head(one: Head, other: Head) -> bool:
    """Whether two cells are lines of one head, and not the heads of two rows."""
    upper, lower = sorted((one.cell, other.cell), key=lambda cell: cell.top)
    if upper.down and lower.down and upper.down != lower.down:
        return False
    halves = not one.customers[0].rate and (one.customers[0].band_to is None or other.customers[0].band_to is None)
    return (
        halves
        or upper.text.endswith(",")
        or (one.commodity == "electricity" and lower.top - upper.bottom < 0.3 * upper.size)
    )


def _rank(row: Row, host: Row, fullest: int) -> int:
    """How well a row of values suits a head on another line; the lower, the better."""
    if row.distance(host) < 0 and 2 * len(host.values) > fullest:
        return 0
    ends_open = host.heads and host.y < row.y and host.heads[-1].cell.text.endswith(",")
    leads_on = host.y > row.y and row.heads[-1].cell.text.endswith(",")
    return 1 if ends_open or leads_on else 2 if not host.heads else 3 if host.y < row.y else 4


def _head(row: Row) -> Head:
    customers = tuple(customer for head in row.heads for customer in head.customers)
    first, last = customers[0], customers[-1]
    if len(customers) == 2 and not first.rate and first.band_to is None and not last.band_from:
        customers = (first._replace(band_to=last.band_to),)  # "nad 1,89" and "do 7,56" in two cells
    return Head(customers, max((head.cell for head in row.heads), key=lambda cell: cell.x1))


def _words(row: Row, wordings: Wordings) -> str:
    """The words of a row that qualify its prices. A product's name does not."""
    kept = []
    for cell in row.label_cells:
        concepts = wordings.concepts(cell.text)
        qualifies = concepts and concepts <= MARKERS | {"consumption"} and "jednotarif" not in cell.text.lower()
        if (qualifies and concepts & MARKERS) or (term_in(cell.text) and word_count(cell.text) < 9):
            kept.append(cell.text)
    if any(len(value.figures) == 2 for value in row.values):
        kept = [text for text in kept if not is_marker(text, wordings)]
    return " ".join(kept)


def _stub(row: Row, body: list[Stub], between: list[Row], wordings: Wordings) -> Stub | None:
    words = _words(row, wordings)
    if row.heads:
        head = _head(row)
        label = " ".join(cell.text for cell in row.label_cells if word_count(cell.text) < 20)
        if len(row.values) < 3 and _has_label(row, wordings) and classify((label,), head.commodity, wordings):
            words = label  # one price to a row, named beside its rate
        return Stub(row, head, words)
    above = [other for other in between[-4:] if other.heads and len(other.heads) == 1]
    if words and len(row.values) > 1 and (body or above):
        if (
            above
            and (above[-1].heads[0].cell.x1 < row.values[0].cell.x0 or row.line.kind is Kind.FLOW)
            and above[-1].distance(row) < 1.5
        ):
            row.heads, above[-1].heads = above[-1].heads, []
            return Stub(row, _head(row), words)
        return Stub(row, body[-1].head, words) if body else None
    worded = [word_count(cell.text) for cell in row.label_cells if word_count(cell.text)]
    if worded and (not body or (_has_label(row, wordings) and min(worded) < SENTENCE_WORDS)):
        return None
    if body and row.line.kind in (Kind.PAGE, Kind.TYPED):
        last = next(stub.row for stub in reversed(body) if not stub.floating)
        clear = not any(a.cell.x0 < b.cell.x1 and b.cell.x0 < a.cell.x1 for a in last.values for b in row.values)
        return Stub(row, body[-1].head, body[-1].words, floating=True) if clear and row.distance(last) < 1.5 else None
    if not body and len(row.priced) > 1 and between and not any(other.heads for other in between[-3:]):
        return Stub(row, Head((), row.values[0].cell))
    return None


def _ends_table(body: list[Stub], between: list[Row], row: Row, wordings: Wordings) -> bool:
    last = body[-1].row
    if not body[0].head.customers or last.line.kind is not row.line.kind or last.distance(row) > ROW_GAP + len(between):
        return True
    if row.heads and row.heads[0].commodity != body[0].head.commodity:
        return True
    right = max(value.cell.x1 for stub in body[-3:] for value in stub.row.values)
    left = min(stub.row.values[0].cell.x0 for stub in body[-3:])
    for other in between:
        cells = [cell for cell in other.texts if cell.x0 < right and word_count(cell.text) < 12]
        over = [cell for cell in cells if cell.x1 > left or other.line.kind is Kind.FLOW]
        if other.distance(last) < 0 or other.distance(row) < 0:
            continue
        if other.numbering or any(is_unit(cell.text) for cell in over) or any(term_in(cell.text) for cell in cells):
            return True
        telling = [cell for cell in cells if wordings.concepts(cell.text) - {"consumption", "commodity"}]
        if telling and (len(over) > 1 or telling[0].text[0].isupper()):
            return True
    return False
