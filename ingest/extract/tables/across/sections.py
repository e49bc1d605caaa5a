"""Labelled rows, sorted under the heads and the headings above them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from cenik_schemas.records import Mark
from ingest.extract.tables.across.headings import Headings
from ingest.extract.tables.across.row_labels import Item, Labelled
from ingest.extract.tables.across.tariff_rows import Setting, is_tariff_row, opens_services
from ingest.extract.tables.rows import Row
from ingest.extract.tables.strips import Strip
from ingest.extract.tokens.customers import Head
from ingest.extract.tokens.marks import split_mark
from ingest.extract.tokens.phrases import is_marker, word_count
from ingest.extract.tokens.wordings import Wordings

CAPTION_LINES = 3  # above a table's heads that may still be its headings
TITLE_WORDS = 8  # at most, beside a lone rate that heads its own table
MOST_MARKERS = 3  # such as units, that count as part of a heading


class Entry(NamedTuple):
    row: Row
    strip: Strip
    mark: Mark
    sequel: str = ""  # a line below it that adds to its prices: "+ plat za jistič"


@dataclass(frozen=True)
class Section:
    """An axis and the rows under it; or rows under no axis."""

    axis: Row | None = None
    entries: tuple[Entry | Mark, ...] = ()  # its priced rows, and the numbers of the others
    captions: tuple[str, ...] = ()  # the headings from above its heads
    tariffs: tuple[str, ...] = ()  # the VT and NT columns under the heads, if they have such

    @property
    def heads(self) -> tuple[Head, ...]:
        return self.axis.heads if self.axis else ()

    @property
    def priced(self) -> list[Entry]:
        return [entry for entry in self.entries if isinstance(entry, Entry)]

    @property
    def last_row(self) -> Row | None:
        return next((entry.row for entry in reversed(self.entries) if isinstance(entry, Entry)), self.axis)


def find_sections(items: list[Item], above: Row | None, wordings: Wordings) -> list[Section]:
    """`above` is the last row of another table, which these rows follow."""
    reader = _Reader(above, wordings)
    for item in items:
        reader.read(item)
    return [section for section in reader.finish() if section.priced]


class _Reader:
    """Goes down the rows, and keeps what is in force."""

    def __init__(self, above: Row | None, wordings: Wordings) -> None:
        self._above, self._wordings = above, wordings
        self._headings = Headings()
        self._sections: list[Section] = []
        self._pending: list[Row] = []  # the lines since the last priced row
        self._block: list[Entry] = []  # the priced rows since the last break
        self._opens = True  # numbering may start again at the next row
        self._among_services = False

    def read(self, item: Item) -> None:
        if isinstance(item, Labelled):
            self._add_row(item)
        elif self._is_axis(item):
            self._open(item)
        elif tariffs := self._tariff_columns(item):
            self._sections[-1] = replace(self._sections[-1], tariffs=tariffs)
        else:
            self._add_line(item)

    def finish(self) -> list[Section]:
        self._take_headings()
        return self._sections

    @property
    def _current(self) -> Section:
        return self._sections[-1] if self._sections else Section()

    def _add(self, entry: Entry | Mark) -> None:
        self._sections[-1:] = [replace(self._current, entries=(*self._current.entries, entry))]

    def _add_line(self, row: Row) -> None:
        text = "".join(cell.text for cell in row.texts[:1])
        last = self._current.entries[-1] if self._current.entries else None
        if text.startswith("+") and not self._pending and isinstance(last, Entry):
            entries = (*self._current.entries[:-1], last._replace(sequel=text))
            self._sections[-1] = replace(self._current, entries=entries)
        self._among_services |= opens_services(text)
        self._pending.append(row)

    def _tariff_columns(self, row: Row) -> tuple[str, ...]:
        """A line of "VT" and "NT" under the rates, with one "VT" for each."""
        words = tuple(word for cell in row.texts for word in cell.text.upper().split() if word in ("VT", "NT"))
        if "NT" not in words or self._current.priced:
            return ()
        return words if words[0] == "VT" and words.count("VT") == len(self._current.heads) else ()

    def _is_axis(self, row: Row) -> bool:
        """Several rates or bands on a line, or a lone one as the heading of its own table."""
        if len(row.heads) != 1:
            return bool(row.heads)
        if row.heads[0].commodity == "gas" and len(self._current.heads) > 1:
            return False
        return sum(word_count(cell.text) for cell in row.texts) <= TITLE_WORDS

    def _open(self, axis: Row) -> None:
        before, lone = self._current, len(axis.heads) == 1
        same = [head.customers for head in before.heads] == [head.customers for head in axis.heads]
        moved: tuple[Entry | Mark, ...] = ()
        if self._block_stands_above(same):
            start = [getattr(entry, "row", None) for entry in before.entries].index(self._block[0].row)
            self._sections[-1], moved = replace(before, entries=before.entries[:start]), before.entries[start:]
        elif lone:
            self._headings = Headings(term=self._headings.term)
        elif not same or len(self._pending) > CAPTION_LINES:
            self._headings = Headings()
        self._sections.append(Section(axis, moved))
        self._pending = self._pending[-CAPTION_LINES:]
        self._take_headings()
        self._sections[-1] = replace(self._current, captions=self._headings.in_force)
        self._pending = [replace(axis, texts=axis.texts[:1])]
        self._take_headings()
        self._block, self._opens, self._among_services = [], True, False

    def _block_stands_above(self, same: bool) -> bool:
        """Whether the rows just read belong to the heads that follow them, as supply prices above the rates do."""
        if len(self._pending) > 1 or all(len(entry.strip.values) == 1 for entry in self._block):
            return False
        return not self._current.heads or (same and len(self._block) < len(self._current.priced))

    def _take_headings(self) -> None:
        for row in self._pending:
            markers = list(dict.fromkeys(cell.text for cell in row.texts if is_marker(cell.text, self._wordings)))
            texts = [cell.text for cell in row.texts if cell.text not in markers] or markers
            mark = row.mark or split_mark("".join(texts[:1]))[0]
            if mark and self._sections:
                self._add(Mark(mark, "unpriced", row.line.place))
            if texts:
                heading = " ".join(dict.fromkeys([texts[0], *markers[:MOST_MARKERS]]))
                self._headings = self._headings.after(heading, self._wordings)
        self._opens |= bool(self._pending)
        self._pending = []

    def _add_row(self, item: Labelled) -> None:
        row, lines = item.row, sum(bool(each.texts) for each in self._pending)
        heads = len(self._current.heads) if self._sections else None
        setting = Setting(self._current.last_row or self._above, lines, heads, self._among_services)
        if not is_tariff_row(item, setting, self._wordings):
            self._pending.append(row)
            return
        self._sections = self._sections or [Section()]
        self._take_headings()
        labelled = item.label or item.groups or self._headings.fresh
        labels = (*self._headings.in_force, *item.groups, item.label) if labelled else ("",)
        own_heads = tuple((head, value) for head in row.heads for value in row.priced)  # "Sazba C60d 41,65"
        strip = Strip(labels, row.values, row.mark, placed=own_heads)
        self._add(entry := Entry(row, strip, Mark(row.mark, "priced", row.line.place, self._opens)))
        self._block = [*self._block, entry] if setting.is_next_to_table else [entry]
        self._headings, self._opens = replace(self._headings, fresh=False), False
