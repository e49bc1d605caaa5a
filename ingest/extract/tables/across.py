"""Tables whose columns are headed by rates or bands, and priced rows that stand under no such heads."""

import re
from dataclasses import replace
from itertools import accumulate
from statistics import median

from cenik_schemas.records import Mark
from ingest.extract.meaning.labels import NAMED, breakers_in
from ingest.extract.tables.headings import Headings
from ingest.extract.tables.numbering import split_mark
from ingest.extract.tables.placing import Lane, nearest, restore_blanks, spread, wanted_by
from ingest.extract.tables.row_labels import Labelled, label_rows
from ingest.extract.tables.rows import Row, is_marker, word_count
from ingest.extract.tables.strips import Strip, Table, understand
from ingest.extract.tokens.figures import leading_value
from ingest.extract.tokens.units import units_in
from ingest.extract.tokens.wordings import Wordings
from ingest.model import LEGAL_FORM
from ingest.read.document import Kind, Span

CAPTION_LINES = 3  # above a table's heads that may still be its headings
BREAK_LINES = 3  # of other text, after which a row is no longer part of the table above


def read_across(rows: list[Row], wordings: Wordings) -> list[Table]:
    """The tables among the rows that no other table has taken."""
    tables: list[Table] = []
    stretch: list[Row] = []
    for row in [*rows, None]:
        if row and not row.taken:
            stretch.append(row)
        elif stretch:
            _join_wrapped_heads(stretch)
            for each in stretch:
                _take_formula(each)
            above = rows[stretch[0].index - 1] if stretch[0].index else None
            tables += _Reader(wordings, above).read(label_rows(stretch, wordings))
            stretch = []
    for table in tables:
        if table.heads:
            understand(table.strips, table.commodity, wordings, table.captions)
            _place(table, wordings)
    return tables


def _join_wrapped_heads(rows: list[Row]) -> None:
    axis = None
    for row in rows:
        if row.values:
            axis = None
        elif row.heads and axis and row.distance(axis) < 1 and row.line.kind in (Kind.PAGE, Kind.TYPED):
            for head in row.heads:
                above = next((h for h in axis.heads if h.cell.x0 < head.cell.x1 and head.cell.x0 < h.cell.x1), None)
                if above is None:
                    axis.heads.append(head)
                elif head.commodity == "electricity":
                    above.customers += head.customers
                else:  # "nad 1,89" over "do 7,56"
                    above.customers = (above.customers[0]._replace(band_to=head.customers[0].band_to),)
            axis.heads.sort(key=lambda head: head.cell.x0)
            axis.bottom, row.heads = row.bottom, []
        elif row.heads:
            axis = row


def _take_formula(row: Row) -> None:
    if not row.values and len(row.texts) > 1 and (value := leading_value(row.texts[-1], row.line)):
        row.values, row.texts = [value], row.texts[:-1]


class _Reader:
    def __init__(self, wordings: Wordings, above: Row | None) -> None:
        self._above = above  # the last row of another table, which these rows follow
        self._wordings = wordings
        self._headings = Headings(wordings)
        self._tables: list[Table] = []
        self._pending: list[Row] = []  # the lines since the last priced row
        self._block: list[tuple[Row, Strip]] = []  # the priced rows since the last break
        self._opens = True

    def read(self, items: list[Labelled | Row]) -> list[Table]:
        for item in items:
            if isinstance(item, Labelled):
                self._add_row(item)
            elif self._is_axis(item):
                self._open(item)
            elif not self._take_tariffs(item):
                self._pending.append(item)
        self._take_headings()
        return [table for table in self._tables if table.strips]

    def _take_tariffs(self, row: Row) -> bool:
        """Read a line of "VT" and "NT" under the rates."""
        table = self._tables[-1] if self._tables else None
        words = [word for cell in row.texts for word in cell.text.upper().split() if word in ("VT", "NT")]
        if (
            table is None
            or table.strips
            or words.count("VT") != len(table.heads)
            or "NT" not in words
            or words[0] != "VT"
        ):
            return False
        table.tariffs = words
        return True

    def _is_axis(self, row: Row) -> bool:
        """Several rates or bands on a line, or a lone rate as the heading of its own table."""
        lone = len(row.heads) == 1 and (
            row.heads[0].commodity == "electricity" or not self._tables[-1:] or len(self._tables[-1].heads) < 2
        )
        return len(row.heads) > 1 or (lone and sum(word_count(cell.text) for cell in row.texts) < 9)

    def _open(self, axis: Row) -> None:
        table = Table(axis.heads, [axis])
        before = self._tables[-1] if self._tables else None
        same = before is not None and [h.customers for h in before.heads] == [h.customers for h in axis.heads]
        if before and self._block and len(self._pending) < 2 and self._stands_above(before, same):
            moved = (
                len(before.marks)
                - [mark.role for mark in reversed(before.marks)].index("priced", len(self._block) - 1)
                - 1
            )
            table.marks, before.marks = before.marks[moved:], before.marks[:moved]
            for row, strip in self._block:
                before.strips.remove(strip)
                before.rows.remove(row)
                table.strips.append(strip)
                table.rows.append(row)
        elif not same or self._pending[CAPTION_LINES:] or len(axis.heads) == 1:
            self._headings = Headings(self._wordings, term=self._headings.term if len(axis.heads) == 1 else "")
        self._tables.append(table)
        self._pending = self._pending[-CAPTION_LINES:]
        self._take_headings()
        table.captions = list(self._headings.in_force)
        self._pending = [replace(axis, texts=axis.texts[:1])]
        self._take_headings()
        self._block, self._opens = [], True

    def _stands_above(self, before: Table, same: bool) -> bool:
        """Whether the rows just read belong to the heads that follow them."""
        if all(len(strip.values) == 1 for _, strip in self._block):
            return False
        return not before.heads or (same and len(self._block) < len(before.strips))

    def _take_headings(self) -> None:
        for row in self._pending:
            cells = [cell for cell in row.texts if not is_marker(cell.text, self._wordings)] or row.texts
            mark = row.mark or (split_mark(cells[0].text)[0] if cells else "")
            if mark and self._tables:
                self._tables[-1].marks.append(Mark(mark, "unpriced", row.line.place))
            if cells:
                markers = dict.fromkeys(cell.text for cell in row.texts if is_marker(cell.text, self._wordings))
                self._headings.read(" ".join(dict.fromkeys([cells[0].text, *list(markers)[:3]])))
        self._opens = self._opens or bool(self._pending)
        self._pending = []

    def _add_row(self, item: Labelled) -> None:
        row = item.row
        if not self._is_tariff_row(item):
            self._pending.append(row)
            return
        if not self._tables:
            self._tables.append(Table([], []))
        table = self._tables[-1]
        if len([each for each in self._pending if each.texts]) > 1:
            self._block = []
        self._take_headings()
        labelled = item.label or item.groups or self._headings.fresh
        strip = Strip(self._headings.above([*item.groups, item.label]) if labelled else ("",), row.values, row.mark)
        if row.heads:  # "Sazba C60d 41,65": a row for these customers only
            strip.placed = [(head, value) for head in row.heads for value in row.priced]
        table.rows.append(row)
        table.strips.append(strip)
        table.marks.append(Mark(row.mark, "priced", row.line.place, self._opens))
        self._block.append((row, strip))
        self._opens, row.taken = False, True

    def _is_tariff_row(self, item: Labelled) -> bool:
        """Within a table every priced row counts. Away from one, a row needs the unit or the wording of a tariff."""
        row = item.row
        table = self._tables[-1] if self._tables else None
        lines = sum(bool(each.texts) for each in self._pending)
        above = table.rows[-1] if table and table.rows else self._above
        near = above is not None and lines <= BREAK_LINES
        within = above is not None and not lines and row.distance(above) < 2.5
        if not row.priced:
            return bool(item.label) and near
        texts = [value.cell.text for value in row.priced]
        exact = any(re.search(r"\d[,.]\d", text) for text in texts)
        if not item.label:
            return (exact and near and lines < 2) or (len(texts) > 2 and (exact or within))
        if table and len(texts) >= max(len(table.heads) // 2, 3):
            return True
        words = " ".join([item.label, *(value.unit for value in row.priced)])
        concepts = self._wordings.concepts(item.label) - {"other", "including", "excluding", "net", "gross"}
        if re.search(LEGAL_FORM, item.label) and not exact:
            return False  # a page's footer
        if within or breakers_in(item.label):
            return exact or bool(concepts or breakers_in(item.label)) or not re.fullmatch(r"\d{1,2}|\d{4,}", texts[0])
        if units_in(words) or (exact and concepts & set(NAMED)):
            return "exception" not in concepts or lines < 2
        if "exception" in concepts or not near:
            return False
        one_off = re.search(r"\bk[čc]\b", words.lower()) or (len(texts) < 2 and lines > 1)
        return (exact and not one_off) or (bool(concepts) and not re.fullmatch(r"\d{1,2}|20\d\d", texts[0]))


def _place(table: Table, wordings: Wordings) -> None:
    lanes = []
    slots: dict[tuple[int, int], list[Span]] = {}
    for strip in table.strips:
        if strip.meaning is None or strip.meaning.component == "ignore" or strip.placed or not strip.priced:
            continue
        if strip.values[0].formula:  # written across all the columns, it is worked out for the first
            strip.placed = [(table.heads[0], strip.values[0])]
            continue
        if table.tariffs and len(strip.values) == len(table.tariffs):
            owners = accumulate(word == "VT" for word in table.tariffs)
            heads = [replace(table.heads[at - 1], words=word) for at, word in zip(owners, table.tariffs, strict=True)]
            strip.placed = [(head, value) for head, value in zip(heads, strip.values, strict=True) if value.figures]
            continue
        page = strip.values[0].line.area
        if page not in slots:
            slots[page] = _columns(table, page)
        wanted = [wanted_by(strip, head, wordings) for head in table.heads]
        places = _places(strip, slots[page], wanted, table)
        if places is not None:
            spans = [(value.cell.x0, value.cell.x1) for value in strip.values]
            left = min(cell.x0 for cell in strip.values[0].line.cells)
            frames = [value.cell.across for value in strip.values]
            # Walls that take in the label too are the table's border or a stripe, not a cell.
            frames = [frame if frame and (frame[0] > left or left == spans[0][0]) else None for frame in frames]
            lanes.append(Lane(strip, slots[page], wanted, places, spans, frames))
    table.findings += spread(lanes, table.heads)


def _columns(table: Table, page: tuple[int, int]) -> list[Span]:
    """Where the columns are: under the values of full rows, since heads may be aligned in another way."""
    full = [s.values for s in table.strips if len(s.values) == len(table.heads) and s.values[0].line.area == page]
    full = [values for values in full if values[0].line.kind is not Kind.FLOW]
    if not full:
        return [(head.cell.x0, head.cell.x1) for head in table.heads]
    columns = [[v.cell for v in column if v.figures] or [v.cell for v in column] for column in zip(*full, strict=True)]
    return [(median(cell.x0 for cell in cells), median(cell.x1 for cell in cells)) for cells in columns]


def _places(strip: Strip, slots: list[Span], wanted: list[bool | None], table: Table) -> list[int] | None:
    values, kind = strip.values, strip.values[0].line.kind
    if len(values) == len(slots):
        return list(range(len(slots)))
    places = [nearest((value.cell.x0, value.cell.x1), slots) for value in values]
    one_cell = len(values) > 1 and len({value.cell.x0 for value in values}) == 1
    if (
        kind is Kind.FLOW
        or one_cell
        or (kind is Kind.GRID and places == list(range(len(values))) and not values[0].cell.across)
    ):
        restored = restore_blanks(values, wanted)
        if restored is not None:
            if restored != list(range(len(values))):
                table.findings.append(strip.finding("realigned", "empty cells were lost, and the rates decide where"))
            return restored
        if kind is not Kind.GRID and len(strip.priced) == 1 and len(values) < len(slots):
            return list(range(len(values)))
        if kind is not Kind.GRID:
            problem = f"it has {len(values)} cells for {len(slots)} columns, and nothing shows which is which"
            table.findings.append(strip.finding("ambiguous", problem))
            return None
    return places
