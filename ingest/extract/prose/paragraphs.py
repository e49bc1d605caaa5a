"""The running text of a document, as paragraphs, with columns of text kept apart."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from ingest.extract.tokens.phrases import dangles, word_count
from ingest.extract.tokens.text_lines import TextLine
from ingest.read.document import Cell, Kind, Line
from ingest.text import fold, squeeze

LINE_GAP = {Kind.PAGE: 0.75, Kind.TYPED: 1.1, Kind.GRID: 0.1, Kind.FLOW: 0.1}  # in heights of the type
WAITING_GAP = 1.1  # heights of the type that are added after a colon or a broken phrase
OVERLAP = 0.4  # heights of the type by which a line may reach into the one above it
OPEN_GAP = 4  # heights of the type below which a paragraph cannot go on
WORD_GAP = 1.6  # heights of the type within which a lower-case cell continues the one before it
SENTENCE_WORDS = 8  # a cell of a table with this many words is prose as well
NAME_WORDS = 5  # of a field's name, such as "Platnost cen od"
FIELD_CELLS = 4  # on a line of names and their values
OPEN = 60  # paragraphs side by side that a line may continue
LONGEST = 4000  # characters after which a paragraph takes no further line
_FIELD = re.compile(
    r"(?:\w+ ){0,2}(?:platnost\w*|ucinnost\w*|dodavatel|produktu?|uzemi"
    r"|oblast|soustava|distributor|kategorie|dph)(?: \w+){0,2}"
)
_CAPITAL = "A-ZÁČĎÉÍŇŘŠŤÚŽ"
_SENTENCE_END = re.compile(
    rf"(?P<stop>[.;!])\s+(?=[{_CAPITAL}*•–-]|\d\) )|\n(?=[-•▶✓✔–] [^\W\d])"
    rf"|\n(?:(?<=Kč\n)|(?<=Wh\n|ěs\n|íc\n)|(?<=ěsíčně\n))(?=[{_CAPITAL}][a-zá-ž])"
    r"|(?<=[a-zá-ž]{6}) (?=Ceník (?:elektřiny|plynu|zemního))"  # a title, in text that has lost its lines
)
# A full stop after these ends no sentence: an initial, an ordinal, "vč. DPH".
_ABBREVIATION = re.compile(
    r"(?:\b[^\W\d]|(?<![\d,.])\d{1,2}|\b[IVX]+|\b(?:v[čc]|tj|tzn|tzv|nap[řr]|resp|max|min|pop[řr]|dist\w*|el"
    r"|spol|zn|sp|ul"
    r"|[čc]l|odst|tis|mil|m[ěe]s|odb|Sb|EG|Ing|tel|Tel))$"
)


class Section(Enum):
    """The part of a document that a text stands in."""

    LIST = "list"
    ANNEX = "annex"  # under a heading such as "Příloha č. 1"
    FEES = "fees"  # an appended list of service fees


class Source(NamedTuple):
    """Where a paragraph's text from `offset` on is printed."""

    offset: int
    line: Line
    cell: Cell


@dataclass(frozen=True, eq=False)
class Paragraph:
    """Lines of one column of text, joined by newlines. It may be a whole document that came on one line."""

    text: str
    index: int  # of its first row
    line: Line
    cell: Cell  # its last one
    lead: str = ""  # the cell to its left
    sources: tuple[Source, ...] = ()  # one for each of its lines, where they are known
    section: Section = Section.LIST

    @cached_property
    def folded(self) -> str:
        return fold(self.text).replace("\n", " ")

    @cached_property
    def spans(self) -> tuple[tuple[int, int], ...]:
        """Where each sentence starts and ends."""
        ends = filter(_ends_sentence, _SENTENCE_END.finditer(self.text))
        edges = [0, *(edge for match in ends for edge in match.span()), len(self.text)]
        return tuple(zip(edges[::2], edges[1::2], strict=True))

    def sentences(self) -> Iterator[str]:
        return (self.text[start:end].replace("\n", " ") for start, end in self.spans)

    def source_at(self, offset: int) -> Source:
        earlier = (source for source in reversed(self.sources) if source.offset <= offset)
        return next(earlier, Source(0, self.line, self.cell))

    def part(self, start: int, end: int) -> "Paragraph":
        sources = tuple(source._replace(offset=source.offset - start) for source in self.sources)
        return replace(self, text=self.text[start:end], line=self.source_at(start).line, sources=sources)


def _ends_sentence(match: re.Match[str]) -> bool:
    if match["stop"] != "." or not _ABBREVIATION.search(match.string, max(match.start() - 12, 0), match.start()):
        return True
    following = match.string[match.end() : match.end() + 2]
    return "\n" in match[0] and not following.isupper()


@dataclass
class _Growing:
    """A paragraph that further lines may join."""

    index: int
    lead: str
    text: str
    sources: list[Source] = field(default_factory=list)

    @property
    def cell(self) -> Cell:
        return self.sources[-1].cell

    @property
    def line(self) -> Line:
        return self.sources[0].line


def paragraphs(rows: Sequence[TextLine], starts: frozenset[int] = frozenset()) -> list[Paragraph]:
    """`starts` are rows at which no earlier paragraph may go on."""
    found: list[_Growing] = []
    recent: list[_Growing] = []
    for at, row in enumerate(rows):
        if not row.line.cells or (at and rows[at - 1].line is row.line):
            continue
        recent = [] if row.index in starts else [each for each in recent[-OPEN:] if _is_open(each, row.line)]
        lead = ""
        for cell, text in _pieces(row):
            host = next((each for each in reversed(recent[-OPEN:]) if _goes_on(each, cell, row.line)), None)
            if host and len(host.text) + len(text) < LONGEST:
                host.sources.append(Source(len(host.text) + 1, row.line, cell))
                host.text += f"\n{text}"
            else:
                found.append(_Growing(row.index, lead, text, [Source(0, row.line, cell)]))
                recent.append(found[-1])
            lead = text
    return [Paragraph(each.text, each.index, each.line, each.cell, each.lead, tuple(each.sources)) for each in found]


def _is_open(paragraph: _Growing, line: Line) -> bool:
    last = paragraph.cell
    return paragraph.line.area == line.area and line.cells[0].top - last.bottom < OPEN_GAP * last.size


def _pieces(row: TextLine) -> list[tuple[Cell, str]]:
    """The cells of a line that are prose. A short name and its value, "Platnost od" and a date, are one piece."""
    cells = row.line.cells
    pieces: list[tuple[Cell, str]] = []
    for cell in cells:
        last, name = pieces[-1] if pieces else (cell, "")
        is_value = bool(pieces) and not row.beside_prices and _names_a_value(name, row.line, len(cells))
        if pieces and (is_value or _runs_on(last, cell, row)):
            wide = Cell("", last.x0, cell.x1, cell.top, cell.bottom, cell.size)
            pieces[-1] = wide, f"{name} {squeeze(cell.text)}"
        else:
            pieces.append((cell, squeeze(cell.text)))
    return pieces


def _names_a_value(text: str, line: Line, cells: int) -> bool:
    """As "Dodavatel:" or "Platnost od" does, in the cell before the value."""
    if word_count(text) > NAME_WORDS:
        return False
    is_field = line.kind is Kind.GRID or _FIELD.fullmatch(fold(text))
    return _waits(text) or bool(is_field and cells <= FIELD_CELLS)


def _waits(text: str) -> bool:
    return text.endswith(":") or dangles(text)


def _runs_on(last: Cell, cell: Cell, row: TextLine) -> bool:
    """As the words of a justified line do, which wide spaces have cut into cells."""
    if row.in_table or row.line.kind is not Kind.PAGE:
        return False
    return cell.x0 - last.x1 < WORD_GAP * cell.size and cell.text[0].islower()


def _goes_on(paragraph: _Growing, cell: Cell, line: Line) -> bool:
    last = paragraph.cell
    in_column = cell.x0 < last.x1 and last.x0 < cell.x1
    if not in_column or cell.turn or _heads_a_column(paragraph, line):
        return False
    gap = (cell.top - last.bottom) / min(cell.size, last.size)
    return -OVERLAP < gap < LINE_GAP[line.kind] + WAITING_GAP * _waits(paragraph.text[-12:].replace("(", ""))


def _heads_a_column(paragraph: _Growing, line: Line) -> bool:
    """As a table's heading does, above a sentence in its column."""
    return line.kind is Kind.GRID and len(paragraph.line.cells) > 2 and word_count(paragraph.text) < SENTENCE_WORDS
