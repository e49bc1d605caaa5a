"""Dividing a document into its price lists."""

from dataclasses import dataclass, field
from typing import Any

from ingest.extract.prose.header import dates_of, distributors_in
from ingest.extract.prose.names import title_name
from ingest.extract.prose.paragraphs import Paragraph, paragraphs
from ingest.extract.tables.headings import names_list
from ingest.extract.tables.rows import Row, word_count
from ingest.extract.tables.strips import Table
from ingest.extract.tokens.wordings import Wordings
from ingest.text import fold

TITLE_LINES = 4
TITLE_WORDS = 9


@dataclass(eq=False)
class Part:
    """The tables and the text of one list."""

    start: int = 0
    tables: list[Table] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    text: list[Paragraph] = field(default_factory=list)
    shared: list[Paragraph] = field(
        default_factory=list
    )  # of the lists for other areas, whose prices in prose hold here too
    only_area_differs: bool = False  # from the part before it

    @property
    def commodity(self) -> str | None:
        return next(filter(None, (table.commodity for table in self.tables)), None)

    @property
    def regulated(self) -> Table | None:
        """The first table with the distributor's prices."""
        return next((table for table in self.tables if "distribution" in _components(table)), None)

    @property
    def near_regulated(self) -> list[Paragraph]:
        table = self.regulated
        if table is None:
            return []
        start = max((each.last for each in self.tables if each.first < table.first), default=-1)
        return [paragraph for paragraph in self.text if min(start, table.first - 1) < paragraph.index <= _body(table)]


def _paragraphs(rows: list[Row], starts: frozenset[int] = frozenset()) -> list[Paragraph]:
    lines: list[Any] = [row.as_text() for row in rows]
    return paragraphs([each for each in lines if each.line.cells], starts)


def _body(table: Table) -> int:
    return min(row.index for row in table.rows if row.values)


def _components(table: Table) -> set[str]:
    return {strip.meaning.component for strip in table.strips if strip.meaning}


def _contents(table: Table) -> set[object]:
    return {
        (
            customer,
            strip.meaning.component,
            strip.meaning.period,
            strip.meaning.breakers,
            strip.meaning.basis == "gross",
        )
        for strip in table.strips
        for head, _ in strip.placed
        for customer in head.customers
        if strip.meaning
    }


def split(rows: list[Row], tables: list[Table], wordings: Wordings) -> list[Part]:
    """A new list begins where a table gives prices again under another area, product or date, or is for
    the other commodity.
    """
    parts = [Part()]
    seen: set[object] = set()
    known: dict[str, set[object]] = {"area": set(), "product": set(), "date": set()}
    end = -1
    for table in tables:
        facts = _facts(rows[end + 1 : max(_body(table), end + 1)], wordings)
        news = [(row, kind) for row, kind, value in facts if known[kind] and value not in known[kind]]
        contents = _contents(table)
        other = table.commodity and parts[-1].commodity not in (None, table.commodity)
        if other or (news and seen & contents):
            opening = news[0][0].index if news else facts[0][0].index if facts else table.first
            start = _title_start(rows, min(opening, table.first), end)
            parts.append(Part(start, only_area_differs=not other and all(kind == "area" for _, kind in news)))
            seen = set()
            known = {kind: set() if any(kind == k for _, k, _ in facts) else values for kind, values in known.items()}
            facts = [fact for fact in facts if fact[0].index >= start]
        for kind in known:
            values = {value for _, each, value in facts if each == kind}
            known[kind] = values if kind == "area" and len(values) == 1 else known[kind] | values
        parts[-1].tables.append(table)
        seen |= contents
        end = max(end, table.last)
    _share_out(parts, rows)
    return parts


def _facts(rows: list[Row], wordings: Wordings) -> list[tuple[Row, str, object]]:
    """What the lines above a table say of area, product and date, line by line."""
    facts: list[tuple[Row, str, object]] = []
    for row in rows:
        for line in _paragraphs([row]):
            facts += [(row, "area", name) for name in distributors_in(line, wordings)]
            if names_list(line.text):
                facts += [(row, "date", each.start) for each in dates_of(line) if each.subject == "supplier"]
            if name := title_name(line.text):
                facts.append((row, "product", fold(name)))
    return facts


def _title_start(rows: list[Row], opening: int, end: int) -> int:
    """Go up from the first line that differs to the title above it, or to the top of its page."""
    start = opening
    for row in reversed(rows[max(opening - 3 * TITLE_LINES, end + 1) : opening]):
        text = " ".join(cell.text for cell in row.line.cells)
        if row.line.page != rows[opening].line.page:
            return row.index + 1
        if opening - row.index <= TITLE_LINES and (
            title_name(text) or (names_list(text) and word_count(text) <= TITLE_WORDS)
        ):
            start = row.index
    return start


def _share_out(parts: list[Part], rows: list[Row]) -> None:
    text = _paragraphs(rows, frozenset(part.start for part in parts))
    for part, end in zip(parts, [*(part.start for part in parts[1:]), len(rows)], strict=True):
        part.rows = rows[part.start : end]
        part.text = [paragraph for paragraph in text if part.start <= paragraph.index < end]


def share(parts: list[Part]) -> None:
    """Lists that differ only in their area may print the supplier's and the national prices once for all."""
    groups: list[list[Part]] = []
    for part in parts:
        groups += [] if part.only_area_differs else [[]]
        groups[-1].append(part)
    for group in (each for each in groups if len(each) > 1):
        spare = [
            t for part in group for t in part.tables if not _components(t) & {"distribution", "breaker", "capacity"}
        ]
        for part in group:
            own = {component for table in part.tables for component in _components(table)}
            part.tables += [table for table in spare if not _components(table) & own]
            part.shared = [
                paragraph for other in (group[0], group[-1]) if other is not part for paragraph in other.text
            ]
