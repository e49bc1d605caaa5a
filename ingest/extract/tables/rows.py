"""Each line of a document, sorted into words, rates or bands, and values."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest

from ingest.extract.tokens.customers import EXTRA_WORDS, Found, Head, band_between, find_customers
from ingest.extract.tokens.figures import Value, are_single, trailing_values
from ingest.extract.tokens.phrases import dangles as dangles
from ingest.extract.tokens.phrases import is_marker as is_marker
from ingest.extract.tokens.phrases import word_count as word_count
from ingest.extract.tokens.text_lines import TextLine
from ingest.extract.tokens.units import is_unit, units_in
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Cell, Kind, Line
from ingest.text import fold

LABEL_WORDS = 22  # more make a sentence
SIDEBAR_WORDS = 5
SIDEBAR_LINES = 5
CHAINED_BANDS = 3
MARKERS = {"net", "gross", "high_tariff", "low_tariff"}
LEADER = re.compile(r"(?:[.…_] ?){4,200}\s*$")
_NOT_A_NAME = {"breaker", "high_tariff", "low_tariff", "fee", "tax", "poze", "system_services", "exception"}


@dataclass(eq=False, slots=True)
class Row:
    line: Line
    top: float
    bottom: float
    texts: list[Cell] = field(default_factory=list)
    heads: list[Head] = field(default_factory=list)
    values: list[Value] = field(default_factory=list)
    mark: str = ""  # its printed number or letter
    numbering: list[Cell] = field(default_factory=list)  # the column numbers or letters, if it consists of them
    index: int = 0
    taken: bool = False  # by a table

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def size(self) -> float:
        return self.line.cells[0].size if not self.values else self.values[0].cell.size

    @property
    def priced(self) -> list[Value]:
        return [value for value in self.values if value.figures]

    @property
    def label_cells(self) -> list[Cell]:
        """The words to the left of its values."""
        if not self.values or self.line.kind is Kind.FLOW:
            return self.texts
        return [cell for cell in self.texts if cell.x0 <= self.values[0].cell.x0]

    def as_text(self) -> TextLine:
        cells = self.line.cells
        if self.taken and self.values:
            left = min(cell.x0 for cell in (*self.texts, *(head.cell for head in self.heads), self.values[0].cell))
            right = max(value.cell.x1 for value in self.values)
            sentences = [cell for cell in self.texts if word_count(cell.text) >= 8 and cell in cells]
            cells = [cell for cell in cells if cell in sentences or cell.x1 <= left or cell.x0 > right + 2 * cell.size]
        return TextLine(replace(self.line, cells=cells), self.index, self.taken, self.taken and bool(self.values))

    def distance(self, other: "Row") -> float:
        """The room between two rows, in lines; negative when they overlap."""
        if self.line.area != other.line.area:
            return float("inf")
        return (max(self.top, other.top) - min(self.bottom, other.bottom)) / min(self.size, other.size)


def mend(rows: list[Row], wordings: Wordings) -> list[Row]:
    """Correct what only a look at the whole page shows."""
    pages: dict[tuple[int, int], list[Row]] = defaultdict(list)
    for row in rows:
        pages[row.line.area].append(row)
    for page in pages.values():
        _drop_sidebar(page, wordings)
        _join_limit_columns(page)
        _join_limit_rows(page)
    return rows


def scan_line(line: Line, wordings: Wordings) -> Row:
    upright = [cell for cell in line.cells if not cell.turn] or line.cells
    row = Row(line, max(cell.top for cell in upright), min(cell.bottom for cell in upright))
    for cell in line.cells:
        if re.search(r"[\d–—−-]|^[x×X]$|darma", cell.text) and not _is_page_number(cell.text):
            _scan_cell(cell, row, wordings)
        else:
            row.texts.append(cell)
    row.texts = [c.part(0, len(LEADER.sub("", c.text))) if c.text.endswith("..") else c for c in row.texts]
    row.texts = [cell for cell in row.texts if cell.text]
    if row.values:
        row.top, row.bottom = row.values[0].cell.top, row.values[0].cell.bottom
    if not row.priced and not row.heads and row.texts and row.values and row.values[-1].cell.x0 < row.texts[-1].x0:
        row.values = []  # the dashes of a list
    return row


def _is_page_number(text: str) -> bool:
    match = re.fullmatch(r"(\d) ?/ ?(\d)|[-–] \d{1,2} [-–]", text)
    return bool(match and (match[1] or "") <= (match[2] or ""))


def _scan_cell(cell: Cell, row: Row, wordings: Wordings) -> None:
    plain_figure = re.fullmatch(r"[\d ,.()]+", cell.text)
    found = [] if plain_figure else find_customers(cell.text, wordings)
    if found and _add_heads(cell, found, row, wordings):
        return
    start, values = trailing_values(cell, row.line)
    if values and start == 0:
        row.values += values
    elif values and _is_label(cell.text[:start], values, row.line, wordings):
        row.texts.append(cell.part(0, len(LEADER.sub("", cell.text[:start]))))
        row.values += values
    else:
        row.texts.append(cell)


def _add_heads(cell: Cell, found: list[Found], row: Row, wordings: Wordings) -> bool:
    is_band = not found[0].customers[0].rate
    start, values = trailing_values(cell, row.line, found[0].end)
    if is_band and len(found) > 1 and re.search(r"[^\W\d]", cell.text[found[1].start : found[1].end]):
        values = []
    if not values or found[-1].end > start:
        found = [each for each in found if each.end <= start] if values else found
        start, values = trailing_values(cell, row.line, found[-1].end)
    if len(values) == 1 and values[0].whole is not None:
        start, values = len(cell.text), []  # "D25d Akumulace 8"
    cuts = [0, *(at for each in found for at in (each.start, each.end)), start]
    rest = " ".join(cell.text[begin:end] for begin, end in zip(cuts[::2], cuts[1::2], strict=True))
    words = word_count(rest) - 2 * sum(hit.concept == "neutral" for hit in wordings.hits(rest))
    title = not is_band and re.fullmatch(r"(?:\w{1,4}[.)] )?(?:\w+ )?sazb[ay]:? +", fold(cell.text[: found[0].start]))
    described = re.sub(r"\b\d\d? ?h(?:od\w*)?\b", "", rest[found[0].start :])  # but for its hours of low tariff
    titled = title and not values and not re.search(r"\d", described) and not cell.text.endswith(".")
    if words > EXTRA_WORDS * (len(found) + 2 * bool(titled)) + 2 * bool(values) or len(rest) > 1000:
        return False
    named = wordings.concepts(cell.text[: found[0].start]) & _NOT_A_NAME or re.search(r"\d ?[x×] ?\d", rest)
    if named or (is_band and (row.priced or re.search(r"\d[,.]\d", cell.text[: found[0].start]))):
        return False
    if len(found) > 1 and not cell.words:  # one cell of a grid is one head
        found = [Found(tuple(each for group in found for each in group.customers), found[0].start, found[-1].end)]
    for each in found:
        alone = len(found) == 1 and not values and word_count(rest) <= 2
        row.heads.append(Head(each.customers, cell if alone else cell.part(each.start, each.end)))
    pieces = (cell.part(0, found[0].start), cell.part(found[-1].end, start))
    row.texts += [piece for piece in pieces if word_count(piece.text)]
    row.values += values
    return True


def _is_label(before: str, values: list[Value], line: Line, wordings: Wordings) -> bool:
    """Whether the words before a cell's last figures label them, or the figures just end a sentence."""
    text = before.strip()
    priced = [value for value in values if value.figures]
    exact = any(re.search(r"\d[,.][\d-]", value.cell.text) or value.unit for value in priced)
    if LEADER.search(text):
        return True
    if word_count(text) > LABEL_WORDS or (dangles(text) and not text.endswith("-")):
        return False
    if len(priced) > 2 and exact:
        return True
    if re.search(r"\d ?K[čc]\b|[^\W\d]{4}\. +[A-ZČŘŠŽÚ]\w+ \w+|\d\.$", text):
        return False
    sized = bool(re.search(r"\d ?[x×X] ?\d", text))
    closed = sized or text.endswith((":", "DPH", "dph")) or bool(units_in(text[-20:])) or is_unit(text.split()[-1])
    if len(priced) > 2 and line.kind is Kind.FLOW and word_count(text) < 5 and len(priced) == len(values):
        return (
            bool(re.match(r"(?i)\W*(?:\w+ )?sazba", text)) or sized or bool(wordings.concepts(text) or units_in(text))
        )
    if not (sized or wordings.concepts(text) or units_in(text)):
        return False
    if line.kind is not Kind.FLOW:
        return exact and (closed or before.endswith("  ") or len(priced) < len(values))
    if not priced:
        return closed
    if len(values) > 1 and not any(value.unit for value in priced):
        return True
    return (exact or closed) and (closed or word_count(text) <= (6 if text[0].isupper() else 3))


def _drop_sidebar(page: list[Row], wordings: Wordings) -> None:
    """Take a column of prose out of the rows whose lines it shares. It stays in the document's prose."""
    priced = [row for row in page if row.priced and row.line.kind in (Kind.PAGE, Kind.TYPED)]
    labels = ([cell for cell in row.label_cells if not is_marker(cell.text, wordings)][-1:] for row in priced)
    edges = sorted(cell.x0 for cells in labels for cell in cells if wordings.concepts(cell.text) - MARKERS)
    if not edges:
        return
    edge = edges[len(edges) // 2]
    beside = [cell for row in page if priced[0].top <= row.y <= priced[-1].bottom for cell in row.line.cells]
    left = {cell.text for cell in beside if cell.x1 < edge and not cell.turn and word_count(cell.text) > 2}
    sentences = sum(text.endswith((".", ",")) for text in left) > 1
    if sum(sentences or word_count(text) >= SIDEBAR_WORDS for text in left) >= SIDEBAR_LINES:
        for row in page:
            if row.line.kind in (Kind.PAGE, Kind.TYPED):
                row.texts = [
                    cell for cell in row.texts if cell.x1 > edge or cell.turn or re.fullmatch(r"\d+\.|[A-Z]", cell.text)
                ]
                row.heads = [head for head in row.heads if head.cell.x1 > edge]
                row.values = [v for v in row.values if v.cell.x1 > edge - (4 * v.cell.size if v.whole else 0)]


def _join_limit_columns(page: list[Row]) -> None:
    """Read gas bands whose limits stand in two columns, "od" and "do"."""
    found = []
    for row in page:
        if len(row.values) > 2 and not row.heads and all(len(value.figures) < 2 for value in row.values[:2]):
            limits = (value.figures[0].amount if are_single(value) else None for value in row.values[:2])
            if band := band_between(*limits):
                found.append((row, band))
    if sum(one[1].band_to == other[1].band_from for one, other in pairwise(found)) >= CHAINED_BANDS:
        for row, band in found:
            row.heads.append(Head((band,), row.values[0].joined(row.values[1]).cell))
            del row.values[:2]


def _join_limit_rows(page: list[Row]) -> None:
    """Read gas bands whose limits stand in two header rows, "nad" and "do"."""
    for upper, lower in pairwise(row for row in page if row.values):
        limits = [
            [value.figures[0].amount if are_single(value) else None for value in row.values] for row in (upper, lower)
        ]
        if len(limits[0]) > CHAINED_BANDS and len(limits[0]) - len(limits[1]) in (0, 1):
            bands = [band_between(low, high) for low, high in zip_longest(*limits)]
            if all(one and other and one.band_to == other.band_from for one, other in pairwise(bands)):
                upper.heads = [
                    Head((band,), value.cell) for band, value in zip(bands, upper.values, strict=True) if band
                ]
                upper.bottom, upper.values, upper.texts, lower.values, lower.texts = lower.bottom, [], [], [], []
