"""The lines above a body: those of its header, and above them the captions of the whole table."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ingest.extract.meaning.components import BASES, SECTIONS
from ingest.extract.tables.captions import is_caption, names_list, without_legend
from ingest.extract.tables.down.bodies import Body
from ingest.extract.tables.down.columns import Columns
from ingest.extract.tables.rows import Row
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.phrases import CAPTION_WORDS, word_count
from ingest.extract.tokens.units import is_unit
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Cell, Kind

HEADER_ROWS = 42  # that are looked at above a body
FLOWING_HEADER_ROWS = 280  # the same in running text, where each word may have a line
CAPTION_LINES = 3
HEADER_GAP = 3.5  # lines of blank space that end a header
TITLE_GAP = 0.3  # lines, at least, that part a title on a page from the header below it
HAIR = 0.1  # points
PROSE_WORDS = CAPTION_WORDS + 5  # from which a line is prose wherever it stands
CLAUSE_WORDS = 4  # from which words that end in a full stop are a sentence
GROUP_CONCEPTS = SECTIONS | BASES | {"other"}  # of labels that head several columns


class Header(NamedTuple):
    rows: tuple[Row, ...]
    titles: tuple[str, ...]  # the lines above those, as printed

    @property
    def captions(self) -> list[str]:
        """The titles that can say what the prices are. The date in a list's own title is no price period."""
        texts = [text for text in map(without_legend, self.titles) if is_caption(text) and not _is_sentence(text)]
        return [re.sub(r"\d", "", text) if names_list(text) else text for text in texts if text]


def _is_sentence(text: str) -> bool:
    return bool(re.search(r"[a-z]\.,? .*[,.*]$|\w{4}\.$", text))


def find_header(body: Body, above: Sequence[Row], columns: Columns, wordings: Wordings) -> Header:
    """`above` are the rows between the table before this one and the body."""
    rows: list[Row] = []
    titles: list[str] = []
    first = body.stubs[0].row
    top, begun = first.top, False
    for row in reversed(above[-(FLOWING_HEADER_ROWS if body.flows else HEADER_ROWS) :]):
        if row.priced or len(titles) >= CAPTION_LINES or row.line.area != first.line.area:
            break
        cells = list(row.texts) if body.flows else _cells_above(row, columns, begun)
        if not cells and not row.numbering:
            top = row.top if row.mark else top
            continue
        if top - row.bottom > HEADER_GAP * row.size:
            break
        above_header = begun and _stands_apart(row, top)
        if titles or _is_title(_Candidate(row, cells, columns, above_header), body, wordings):
            titles.insert(0, "".join(cell.text for cell in cells[:1]))
        else:
            rows.insert(0, row)
            begun = begun or any(cell.x1 > columns.start for cell in row.texts)
        top = min(top, row.top, *(cell.top for cell in cells if cell.turn))
    return Header(tuple(rows), tuple(titles))


def _cells_above(row: Row, columns: Columns, begun: bool) -> list[Cell]:
    """Below the header, a sentence over the columns is the start of a merged cell."""
    cells = [cell for cell in row.texts if columns.reach(cell)]
    if begun or row.flows:
        return cells
    return [cell for cell in cells if cell.x0 < columns.left or word_count(cell.text) <= CAPTION_WORDS]


def _stands_apart(row: Row, top: float) -> bool:
    gap = TITLE_GAP * row.size if row.line.kind is Kind.PAGE else 0
    return top - row.bottom > gap - HAIR


class _Candidate(NamedTuple):
    """A line that is either the top of the header or the title above it."""

    row: Row
    cells: list[Cell]
    columns: Columns
    above_header: bool  # labels of columns stand below it, and apart from it

    @property
    def text(self) -> str:
        return self.cells[0].text

    @property
    def starts_left_of_columns(self) -> bool:
        return self.cells[0].x0 < self.columns.left

    @property
    def reaches_over_columns(self) -> bool:
        return self.cells[0].x1 > self.columns.start

    @property
    def is_one_phrase(self) -> bool:
        return len(self.cells) == 1 and not self.cells[0].turn


def _is_title(line: _Candidate, body: Body, wordings: Wordings) -> bool:
    if line.row.numbering:
        return False
    if line.row.flows:
        return not body.flows or _is_running_title(line.text)
    if not line.is_one_phrase:
        return _is_named_field(line, wordings)
    if line.row.line.kind is Kind.GRID:
        return line.starts_left_of_columns and line.above_header
    return _is_prose(line) or (line.starts_left_of_columns and _heads_more_than_the_axis(line, wordings))


def _is_running_title(text: str) -> bool:
    """As in "Ceny jsou bez DPH.", "Prvních 12 měsíců" or "Ceník plynu"."""
    sentence = text.endswith(".") and word_count(text) >= CLAUSE_WORDS and not is_unit(text.split()[-1])
    return sentence or bool(term_in(text)) or names_list(text)


def _is_named_field(line: _Candidate, wordings: Wordings) -> bool:
    """As in "Platnost od | 1. 7. 2020" or "Dodavatel | Alfa a. s.", above a table of more columns."""
    if len(line.cells) != 2 or len(line.columns.slots) <= 2:
        return False
    value = line.cells[1].text
    if wordings.concepts(value) & GROUP_CONCEPTS or term_in(value):
        return False
    return line.starts_left_of_columns and line.above_header and bool(re.search(r"\d\d|[a-z]\. ?[a-z]\.", value))


def _is_prose(line: _Candidate) -> bool:
    return word_count(line.text) >= PROSE_WORDS


def _heads_more_than_the_axis(line: _Candidate, wordings: Wordings) -> bool:
    """As "Obchodní část ceny" or "Rok 2027" does, and "Roční spotřeba" does not."""
    if line.reaches_over_columns or term_in(line.text):
        return True
    return line.above_header and bool(wordings.concepts(line.text) - {"consumption"})
