"""The running text of a document, as paragraphs, with columns of text kept apart."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ingest.extract.tables.rows import Row, dangles, word_count
from ingest.read.document import Cell, Kind, Line
from ingest.text import fold, squeeze

LINE_GAP = {Kind.PAGE: 0.75, Kind.TYPED: 1.1, Kind.GRID: 0.1, Kind.FLOW: 0.1}
SENTENCE_WORDS = 8  # a cell of a table with this many words is prose as well
OPEN = 60  # paragraphs side by side that a line may continue
LONGEST = 4000  # characters; longer text is cut into several paragraphs
_FIELD = re.compile(
    r"(?:\w+ ){0,2}(?:platnost\w*|ucinnost\w*|dodavatel|produktu?|uzemi"
    r"|oblast|soustava|distributor|kategorie|dph)(?: \w+){0,2}"
)
_SENTENCE_END = re.compile(
    r"(?:(?<=[^\W\d]{4})|(?<=\d{4})|(?<=[Hh)%]))[.;]\s+(?=[A-ZÁČĎÉÍŇŘŠŤÚŽ*-])"
    r"|\.\n(?=[A-ZČŘŠŽÚ][a-zá-ž ])|\n(?=[-•▶✓✔–] )"
)


@dataclass(eq=False)
class Paragraph:
    """Lines of one column of text, joined by newlines."""

    text: str
    index: int  # of its first row
    line: Line
    cell: Cell  # its last one
    lead: str = ""  # the cell to its left

    @cached_property
    def folded(self) -> str:
        return fold(self.text).replace("\n", " ")

    def sentences(self) -> Iterator[str]:
        return (sentence.replace("\n", " ") for sentence in _SENTENCE_END.split(self.text))


def paragraphs(rows: list[Row], starts: frozenset[int] = frozenset()) -> list[Paragraph]:
    """`starts` are rows at which no earlier paragraph may go on."""
    found: list[Paragraph] = []
    recent: list[Paragraph] = []
    for at, row in enumerate(rows):
        if at and rows[at - 1].line is row.line:
            continue
        if row.index in starts or (recent and recent[-1].line.area != row.line.area):
            recent = []
        recent = [each for each in recent[-OPEN:] if row.line.cells[0].top - each.cell.bottom < 4 * each.cell.size]
        lead = ""
        for cell, text in _pieces(row):
            host = next((each for each in reversed(recent[-OPEN:]) if _goes_on(each, cell, row.line)), None)
            if host and len(host.text) + len(text) < LONGEST:
                host.text, host.cell = f"{host.text}\n{text}", cell
            else:
                for start in range(0, len(text), LONGEST):
                    found.append(Paragraph(text[start : start + LONGEST], row.index, row.line, cell, lead))
                recent += found[-1:]
            lead = text
    return found


def _pieces(row: Row) -> list[tuple[Cell, str]]:
    """The cells of a line that are prose. A short name and its value, "Platnost od" and a date, are one piece."""
    cells = row.line.cells
    if row.taken and row.values:
        left = min(cell.x0 for cell in (*row.texts, *(head.cell for head in row.heads), row.values[0].cell))
        right = max(value.cell.x1 for value in row.values)
        sentences = [cell for cell in row.texts if word_count(cell.text) >= SENTENCE_WORDS and cell in cells]
        cells = [cell for cell in cells if cell in sentences or cell.x1 <= left or cell.x0 > right + 2 * cell.size]
    pieces: list[tuple[Cell, str]] = []
    for cell in cells:
        name = pieces[-1][1] if pieces else ""
        named = len(cells) < 5 and (row.line.kind is Kind.GRID or _FIELD.fullmatch(fold(name)))
        pair = named or dangles(name) or name.endswith(":")
        near = pieces and cell.x0 - pieces[-1][0].x1 < 1.6 * cell.size and row.line.kind is Kind.PAGE and not row.taken
        if pieces and (
            (pair and word_count(name) <= 5 and not (row.taken and row.values)) or (near and cell.text[0].islower())
        ):
            first = pieces.pop()[0]
            wide = Cell("", first.x0, cell.x1, cell.top, cell.bottom, cell.size)
            pieces.append((wide, f"{name} {squeeze(cell.text)}"))
        else:
            pieces.append((cell, squeeze(cell.text)))
    return pieces


def _goes_on(paragraph: Paragraph, cell: Cell, line: Line) -> bool:
    last = paragraph.cell
    if line.kind is Kind.GRID and len(paragraph.line.cells) > 2 and word_count(paragraph.text) < SENTENCE_WORDS:
        return False  # a table's heading, above a sentence in its column
    gap = (cell.top - last.bottom) / min(cell.size, last.size)
    waiting = paragraph.text.endswith(":") or dangles(paragraph.text[-12:].lstrip("(").replace("(", ""))
    below = -0.4 < gap < LINE_GAP[line.kind] + 1.1 * waiting
    return below and cell.x0 < last.x1 and last.x0 < cell.x1 and not cell.turn
