"""Tables whose rows are headed by rates or bands."""

import re
from dataclasses import replace
from itertools import pairwise

from cenik_schemas.records import Mark
from ingest.extract.meaning.labels import SIDES, classify
from ingest.extract.tables.column_labels import GROUP_CONCEPTS, label_columns
from ingest.extract.tables.flowing_labels import label_flowing
from ingest.extract.tables.headings import CAPTION_WORDS, is_caption, names_list, without_legend
from ingest.extract.tables.numbering import mark_of
from ingest.extract.tables.placing import Lane, covered, nearest, restore_blanks, spread, wanted_by
from ingest.extract.tables.rows import Row, word_count
from ingest.extract.tables.strips import Strip, Table, understand
from ingest.extract.tables.stubs import Stub, find_bodies
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.figures import Value
from ingest.extract.tokens.units import is_unit
from ingest.extract.tokens.wordings import Wordings
from ingest.model import Finding
from ingest.read.document import Cell, Kind, Span

HEADER_LINES = 14
CAPTION_LINES = 3
HEADER_GAP = 3.5  # lines of blank space that end a header


def read_down(rows: list[Row], wordings: Wordings) -> list[Table]:
    tables: list[Table] = []
    earlier: _Layout | None = None
    for body in find_bodies(rows, wordings):
        layout = _Layout(body, rows, wordings)
        layout.inherit(earlier)
        if body[0].head.customers or layout.makes_sense:
            tables.append(layout.table())
            earlier = layout
    return tables


class _Layout:
    """The columns of a table body, and their labels."""

    def __init__(self, body: list[Stub], rows: list[Row], wordings: Wordings) -> None:
        self._body, self._wordings = body, wordings
        self._commodity = body[0].head.commodity
        self._flowing = body[0].row.line.kind is Kind.FLOW
        self.slots = _column_slots(body)
        self._edge = max(stub.head.cell.x1 for stub in body) if self._commodity else self.slots[0][0] - 100
        walls = [value.cell.across[1] for stub in body for value in stub.row.values[-1:] if value.cell.across]
        self._right = max(self.slots[-1][1] + body[0].row.size / 2, min(walls, default=0))
        self._header, captions = self._lines_above(rows)
        # A lone heading on top may be centred over all the columns or stand for a few; it counts as a caption too.
        lines = [texts for row in self._header if (texts := [cell.text for cell in row.texts if cell.x > self._edge])]
        top = lines[0] if len(lines) > 1 else []
        self.captions = (
            *captions,
            *(top if len(top) == 1 and wordings.concepts(top[0]) & SIDES and not self._flowing else ()),
        )
        if self._flowing:
            count = max(len(stub.row.values) for stub in body)
            self.labels = self._label_flowing(count)
            self.slots = [(at, at + 1) for at in range(len(self.labels))]
        else:
            self.labels = label_columns(self._header, self.slots, (self._edge, self._right), wordings)
        self._findings: list[Finding] = []

    def _label_flowing(self, count: int) -> list[tuple[str, ...]]:
        """No row need be full, so there may be more columns than any row has values."""
        for more in range(4, -1, -1):
            labels = label_flowing(self._header, count + more, self._commodity, self._wordings)
            if labels and (not more or all(classify(each, self._commodity, self._wordings) for each in labels)):
                strips = [Strip(each, []) for each in labels]
                understand(strips, self._commodity, self._wordings)
                if not more or all(self._restored(stub, strips) for stub in self._body):
                    return labels
        return [()] * count

    def _lines_above(self, rows: list[Row]) -> tuple[list[Row], list[str]]:
        header: list[Row] = []
        captions: list[str] = []
        below = self._body[0].row
        depth = HEADER_LINES * (20 if self._flowing else 3)
        top = below.top
        for row in reversed(rows[max(below.index - depth, 0) : below.index]):
            cells = [
                cell for cell in row.texts if self._flowing or cell.x0 < self._right + 4 * cell.size * bool(cell.turn)
            ]
            if row.taken or row.priced or len(captions) >= CAPTION_LINES or row.line.area != below.line.area:
                break
            begun = any(cell.x1 > self.slots[0][0] for each in header for cell in each.texts)
            if not begun and not self._flowing and row.line.kind is not Kind.FLOW:
                cells = [cell for cell in cells if cell.x0 < self._edge or word_count(cell.text) <= CAPTION_WORDS]
            if not cells and not row.numbering:
                top = row.top if row.mark else top
                continue
            if top - row.bottom > HEADER_GAP * row.size:
                break
            if row.numbering and not captions:
                header.insert(0, row)
            elif captions or (
                cells
                and self._is_title(
                    row, cells, begun and top - row.bottom > 0.3 * row.size * (row.line.kind is Kind.PAGE) - 0.1
                )
            ):
                text = without_legend(cells[0].text) if cells else ""
                captions.insert(
                    0, text if is_caption(text) and not re.search(r"[a-z]\.,? .*[,.*]$|\w{4}\.$", text) else ""
                )
            else:
                header.insert(0, row)
            top = min(top, row.top, *(cell.top for cell in cells if cell.turn))
        return header, [re.sub(r"\d", "", text) if names_list(text) else text for text in captions if text]

    def _is_title(self, row: Row, cells: list[Cell], above_header: bool) -> bool:
        first = cells[0]
        if row.line.kind is Kind.FLOW:
            sentence = first.text.endswith(".") and word_count(first.text) > 3 and not is_unit(first.text.split()[-1])
            return not self._flowing or sentence or bool(term_in(first.text)) or names_list(first.text)
        named = (
            first.x0 < self._edge and len(cells) == 2 and not self._wordings.concepts(cells[1].text) & GROUP_CONCEPTS
        )
        if (
            named
            and above_header
            and len(self.slots) > 2
            and re.search(r"\d\d|[a-z]\. ?[a-z]\.", cells[1].text)
            and not term_in(cells[1].text)
        ):
            return True  # a name and its value: "Platnost od", "1. 7. 2020"
        if len(cells) > 1 or first.turn:
            return False
        if row.line.kind is Kind.GRID:
            return first.x0 < self._edge and above_header
        from_left = first.x0 < self._edge and first.x1 > self.slots[0][0]
        heading = first.x0 < self._edge and above_header and self._wordings.concepts(first.text) - {"consumption"}
        prose = word_count(first.text) > CAPTION_WORDS + 4
        return from_left or bool(heading) or prose or bool(first.x0 < self._edge and term_in(first.text))

    @property
    def makes_sense(self) -> bool:
        """Whether most columns have a label that names a component."""
        known = [any(classify(each, kind, self._wordings) for kind in ("electricity", "gas")) for each in self.labels]
        return 2 * sum(known) > len(known) > 1

    def inherit(self, earlier: "_Layout | None") -> None:
        """A table that repeats no labels, or only the units, continues the one before it."""
        if earlier is None or len(earlier.labels) != len(self.labels):
            return
        texts = [text for labels in self.labels for text in labels]
        if all(is_unit(text) or term_in(text) for text in texts):
            period = any(map(term_in, [*texts, *self.captions]))
            for at, (old, new) in enumerate(zip(earlier.labels, self.labels, strict=True)):
                kept = [text for text in old if not (period and term_in(text))]
                units = [text for text in new if is_unit(text)]
                if units and kept and units[0] not in kept[-1]:
                    kept[-1] = re.sub(r"(?i)\(?K[čc] ?/ ?\S+", "", kept[-1]) + f" {units[0]}"
                self.labels[at] = (*filter(term_in, new), *kept)
            self.captions = (*(text for text in earlier.captions if not (period and term_in(text))), *self.captions)

    def table(self) -> Table:
        stubs = [stub for stub in self._body if not stub.floating]
        table = Table([stub.head for stub in stubs], [*self._header, *(stub.row for stub in self._body)], down=True)
        for row in table.rows:
            row.taken = True
        columns = [Strip((*self.captions, *labels) if labels else ("",), [], noun="column") for labels in self.labels]
        self._number(columns, table)
        outer = {labels[0] for labels in self.labels if self._flowing and len(labels) > 1}
        understand(
            columns, self._commodity, self._wordings, [*self.captions, *outer] if len(outer) == 1 else self.captions
        )
        if self._commodity == "electricity":
            _name_tariffs(columns)
        cells = self._sort_into(columns)
        for words in dict.fromkeys(stub.words for stub in stubs):
            self._add_strips(table, columns, cells, words)
        table.findings += self._findings
        table.marks += [
            Mark(stub.row.mark, "priced", stub.row.line.place, not at) for at, stub in enumerate(stubs) if stub.row.mark
        ]
        return table

    def _number(self, columns: list[Strip], table: Table) -> None:
        row = next((row for row in self._header if row.numbering), None)
        if row is None:
            return
        cells = row.numbering
        table.marks += [Mark(mark_of(cell), "priced", row.line.place, not at) for at, cell in enumerate(cells)]
        if len(cells) == len(columns):
            for column, cell in zip(columns, cells, strict=True):
                column.mark = mark_of(cell)
        elif not self._flowing:
            # In a dump, letters that start too far left have lost the empty cells before them.
            shift = (
                max(self.slots[0][0] - cells[0].x0, 0)
                if row.line.kind is Kind.GRID and len(cells) < len(columns)
                else 0
            )
            for column, slot in zip(columns, self.slots, strict=True):
                before = [cell for cell in cells if cell.x0 + shift < slot[1]]
                column.mark = mark_of(before[-1]) if before else ""

    def _restored(self, stub: Stub, columns: list[Strip]) -> list[int] | None:
        return restore_blanks(stub.row.values, [wanted_by(column, stub.head, self._wordings) for column in columns])

    def _sort_into(self, columns: list[Strip]) -> list[list[tuple[Stub, Value]]]:
        cells: list[list[tuple[Stub, Value]]] = [[] for _ in columns]
        for stub in self._body:
            for value, places in zip(stub.row.values, self._places(stub, columns), strict=False):
                for at in places:
                    cells[at].append((stub, value))
        return cells

    def _places(self, stub: Stub, columns: list[Strip]) -> list[list[int]]:
        values, line = stub.row.values, stub.row.line
        if len(values) in (0, len(columns)):
            return [[at] for at in range(len(columns))]
        places = [[nearest((value.cell.x0, value.cell.x1), self.slots)] for value in values]
        packed = [[at] for at in range(len(values))]
        if self._flowing or (line.kind is Kind.GRID and places == packed and not any(v.cell.across for v in values)):
            restored = self._restored(stub, columns)
            if restored is not None and restored != list(range(len(values))):
                message = f"the row of {stub.head} has lost empty cells; the prices that it must have decide where"
                self._findings.append(Finding("realigned", message, line.place))
            if restored is not None:
                return [[at] for at in restored]
            if self._flowing or any(not value.figures for value in values):
                message = f"the row of {stub.head} has {len(values)} cells for {len(columns)} columns"
                self._findings.append(Finding("ambiguous", message, line.place))
                return []
        for at, value in enumerate(values):
            frame = value.cell.across
            if frame and frame[0] >= self._edge and sum(frame[0] <= other.cell.x <= frame[1] for other in values) == 1:
                places[at] = covered(frame, self.slots) or places[at]
        return places

    def _add_strips(
        self, table: Table, columns: list[Strip], cells: list[list[tuple[Stub, Value]]], words: str
    ) -> None:
        """The strips of the rows that carry the same extra words, such as "s DPH" or "prvních 12 měsíců"."""
        stubs = [stub for stub in self._body if stub.words == words and not stub.floating]
        heads, slots = [stub.head for stub in stubs], [(stub.row.top, stub.row.bottom) for stub in stubs]
        if not all(stub.row.values for stub in stubs):  # merged values need not be level with any head
            slots = [(head.cell.top, head.cell.bottom) for head in heads]
        lanes = []
        for column, found in zip(columns, cells, strict=True):
            own = [(stub, value) for stub, value in found if stub.words == words]
            strip = Strip(column.labels, [value for _, value in own], column.mark, "column", column.meaning)
            if words:
                strip.labels = (*column.labels[:-1], f"{''.join(column.labels[-1:])} {words}")
                if column.meaning is None:
                    strip.labels = (*column.labels, words)
                strip.understand(self._commodity, self._wordings)
            if not strip.priced:
                continue
            table.strips.append(strip)
            if strip.meaning and strip.meaning.component != "ignore" and self._commodity:
                spans = [(value.cell.top, value.cell.bottom) for value in strip.values]
                places = [
                    nearest(span, slots) if stub.floating else stubs.index(stub)
                    for span, (stub, _) in zip(spans, own, strict=True)
                ]
                wanted = [wanted_by(strip, head, self._wordings) for head in heads]
                lanes.append(Lane(strip, slots, wanted, places, spans, [value.cell.down for value in strip.values]))
        table.findings += spread(lanes, heads)


def _name_tariffs(columns: list[Strip]) -> None:
    """Two columns under one label with no tariff named are the high and the low tariff, in that order."""
    for one, other in pairwise(columns):
        same = one.labels == other.labels and one.meaning and one.meaning.period is None
        if same and one.meaning and one.meaning.component in ("energy", "distribution"):
            one.meaning, other.meaning = replace(one.meaning, period="VT"), replace(one.meaning, period="NT")


def _column_slots(body: list[Stub]) -> list[Span]:
    """The spans in which values stand under each other. Full rows set them, and a value across two widens neither."""
    slots: list[Span] = []
    rows = sorted((stub.row.values for stub in body), key=len, reverse=True)
    for dashes in (False, True):
        for cell in (value.cell for values in rows for value in values if bool(value.figures) != dashes):
            slack = cell.size if dashes and cell.words else 0
            hit = [at for at, (left, right) in enumerate(slots) if cell.x0 - slack < right and left < cell.x1 + slack]
            if not hit and not (dashes and len(slots) >= len(rows[0])):
                slots.append((cell.x0, cell.x1))
            elif len(hit) == 1 and not dashes:
                slots[hit[0]] = min(slots[hit[0]][0], cell.x0), max(slots[hit[0]][1], cell.x1)
    return sorted(slots)
