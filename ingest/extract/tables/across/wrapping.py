"""Which lines without prices are part of a priced row's label."""

import re
from collections.abc import Sequence

from ingest.extract.meaning.components import BASES, SECTIONS, TARIFFS
from ingest.extract.tables.rows import Row, around, text_of
from ingest.extract.tokens.breakers import breakers_in
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.marks import split_mark
from ingest.extract.tokens.phrases import CAPTION_WORDS, dangles, is_marker, word_count
from ingest.extract.tokens.units import is_unit, units_in
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Cell, Kind
from ingest.text import fold

OVERLAP = 0.15  # lines; a text this far into a row's height is beside it
FULL_OVERLAP = 0.5  # lines, beyond which more overlap means nothing more
NEXT_LINE = 0.6  # lines, at most, between two lines of one label
BESIDE_ROWS = 4  # on each side of a line, that it may stand beside
WRAP_LINES = 7  # on each side of a row, that its label may take
UNIT_REACH = 16  # characters at the end of a label in which its unit stands
ACRONYM = 5  # characters, at most, of capitals that are no heading
_SENTENCE = re.compile(r"[A-ZČŠŽÚ].* (?:jsou|je|uvádíme) .*")  # a note under the table: "Ceny jsou včetně DPH."
_QUALIFIERS = BASES | TARIFFS | {"consumption", "maximum", "including", "commodity"}


def gather_labels(rows: list[Row], wordings: Wordings) -> dict[Row, list[Row]]:
    """For each priced row, the other lines that belong to it."""
    labels = _Labels(rows, wordings)
    priced = [at for at, row in enumerate(rows) if row.values]
    for at in range(len(rows)):
        labels.join_level_row(at)
    for step in (labels.take_lines_around, labels.take_lines_below, labels.take_lines_above):
        for at in priced:
            step(at)
    return labels.lines


def label_cells(row: Row, lines: Sequence[Row]) -> list[Cell]:
    """The words of a priced row and of its other lines that lie left of its values, or are its unit."""
    own = row.label_cells
    return [cell for cell in row.texts if cell in own or is_unit(cell.text)] + [
        cell for line in lines for cell in _left_of(row, line)
    ]


def _left_of(row: Row, line: Row) -> list[Cell]:
    edge = row.values[0].cell.x0
    return [cell for cell in line.texts if cell.x1 <= edge or line.flows or is_unit(cell.text)]


class _Labels:
    """Gives each line to the first row that has a claim to it."""

    def __init__(self, rows: list[Row], wordings: Wordings) -> None:
        self.lines: dict[Row, list[Row]] = {row: [] for row in rows if row.values}
        self._rows, self._wordings = rows, wordings
        self._given: set[Row] = set()

    def _give(self, line: Row, row: Row) -> None:
        self.lines[row].append(line)
        self._given.add(line)

    def _is_free(self, line: Row) -> bool:
        return not (line.values or line.heads or line in self._given)

    def join_level_row(self, at: int) -> None:
        """As a label centred between a net and a gross figure."""
        line = self._rows[at]
        near = [row for row in around(self._rows, at, BESIDE_ROWS) if row.values] if self._is_free(line) else []
        host = min(near, key=lambda row: (max(line.distance(row), -FULL_OVERLAP), abs(line.y - row.y)), default=None)
        if host and line.distance(host) < -OVERLAP:
            self._give(line, host)

    def take_lines_around(self, at: int) -> None:
        """A row with no label on its own line has it above, or above and below."""
        row = self._rows[at]
        cells = label_cells(row, self.lines[row])
        if row.line.kind is Kind.GRID or not all(is_marker(cell.text, self._wordings) for cell in cells):
            return
        free = list(filter(self._is_free, around(self._rows, at, 1)))
        for line in free:
            if line.distance(row) < NEXT_LINE and (len(free) == 2 or line.y < row.y):
                self._give(line, row)

    def take_lines_below(self, at: int) -> None:
        self._take_lines(at, self._rows[at + 1 : at + 1 + WRAP_LINES], below=True)

    def take_lines_above(self, at: int) -> None:
        self._take_lines(at, self._rows[max(at - WRAP_LINES, 0) : at][::-1], below=False)

    def _take_lines(self, at: int, lines: list[Row], below: bool) -> None:
        row = last = self._rows[at]
        for line in lines:
            if line.values or line.heads:
                return
            cells = _left_of(row, line)
            if line in self._given or not cells:
                last = line if cells and line in self.lines[row] else last
                continue
            if line.distance(last) >= NEXT_LINE or len(cells) < len(line.texts) - 1:
                return
            if not (self._belongs_below if below else self._belongs_above)(at, line, cells):
                return
            self._give(last := line, row)

    def _belongs_below(self, at: int, line: Row, cells: list[Cell]) -> bool:
        label, text = self._label(at), _text(cells, self._wordings)
        if _SENTENCE.fullmatch(text):
            return False
        opens_section = text[0].isupper() and self._wordings.concepts(text) & (SECTIONS | {"other"})
        if self._share_walls(at, cells) and (dangles(label) or not opens_section):
            return True
        return line.line.kind is not Kind.GRID and not line.mark and _continues(label, text, self._wordings)

    def _belongs_above(self, at: int, line: Row, cells: list[Cell]) -> bool:
        row, label, text = self._rows[at], self._label(at), _text(cells, self._wordings)
        unfinished = dangles(text) or (breakers_in(text) and _continues(text, label, self._wordings))
        if unfinished and line.line.kind is not Kind.GRID:
            return True
        if not self._share_walls(at, cells):
            return False
        centred = any(cell.top > row.y for cell in label_cells(row, self.lines[row]))
        opens_section = self._wordings.concepts(text) & SECTIONS and not split_mark(text)[0]
        return centred or not (label[:1].isupper() or opens_section)

    def _label(self, at: int) -> str:
        return _text(label_cells(self._rows[at], self.lines[self._rows[at]]), self._wordings)

    def _share_walls(self, at: int, cells: list[Cell]) -> bool:
        """Whether rules above and below hold these words together with this row, and with no other."""
        row, frame = self._rows[at], cells[0].down
        if frame is None or row.line.kind is not Kind.PAGE or frame != row.values[0].cell.down:
            return False
        near = around(self._rows, at, WRAP_LINES + 1)
        return [each for each in near if each.values and frame[0] < each.y < frame[1]] == [row]


def in_reading_order(cells: Sequence[Cell]) -> list[Cell]:
    return sorted(cells, key=lambda cell: (round(cell.y), cell.x0))


def _text(cells: list[Cell], wordings: Wordings) -> str:
    return text_of(in_reading_order([cell for cell in cells if not is_marker(cell.text, wordings)] or cells))


def _continues(label: str, line: str, wordings: Wordings) -> bool:
    """Whether the words of a line go on from a label."""
    if not label or not line or dangles(label):
        return True
    if split_mark(line)[0] or word_count(line) > CAPTION_WORDS:
        return False
    if breakers_in(line):
        return _continues_breaker(label, line, wordings)
    if _is_heading(label, line, wordings) or _starts_with_capital(line, wordings):
        return False
    says_nothing_yet = not wordings.concepts(label) and not breakers_in(label)
    runs_on = label[0].isupper() and line[0].islower()
    return says_nothing_yet or runs_on or wordings.concepts(line) <= _QUALIFIERS


def _continues_breaker(label: str, line: str, wordings: Wordings) -> bool:
    """As "do 3x16 A" does after "Jistič nad 3x10 A", and "nad 3x16 A" does not."""
    opens = re.match(r"(?:[a-z]+ ){0,3}(?:jistic|nad\b)", fold(line))
    return not opens and bool(breakers_in(label) or "breaker" in wordings.concepts(label))


def _is_heading(label: str, line: str, wordings: Wordings) -> bool:
    """As "ceny bez DPH", "OSTATNÍ SLUŽBY", or a period after a label that its unit has closed."""
    if fold(line).startswith("ceny ") or (term_in(line) and units_in(label[-UNIT_REACH:])):
        return True
    in_capitals = line.isupper() and len(line) > ACRONYM
    return in_capitals and (not label.isupper() or bool(wordings.concepts(line) & (SECTIONS | {"other"})))


def _starts_with_capital(line: str, wordings: Wordings) -> bool:
    """As "Daň" does, and "Kč/MWh" and "POZE" do not."""
    return line[0].isupper() and not is_marker(line, wordings) and not line.split()[0].strip("()").isupper()
