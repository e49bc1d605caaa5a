"""Dividing a document into its price lists."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ingest.extract.prose.areas import distributors_in
from ingest.extract.prose.names import title_name
from ingest.extract.prose.paragraphs import Paragraph, paragraphs
from ingest.extract.prose.validity import dates_of
from ingest.extract.tables.captions import names_list
from ingest.extract.tables.rows import Row, text_of
from ingest.extract.tables.strips import Table
from ingest.extract.tokens.phrases import word_count
from ingest.extract.tokens.text_lines import TextLine
from ingest.extract.tokens.wordings import Wordings
from ingest.text import fold

TITLE_ROWS = 4  # above the first line that differs, in which a list's title may stand
PAGE_TOP_ROWS = 12  # above that line, within which the top of its page starts the list
TITLE_WORDS = 9  # at most
_BY_AREA = {"distribution", "breaker", "capacity"}


@dataclass(frozen=True, eq=False)
class Part:
    """The tables and the text of one list."""

    tables: tuple[Table, ...]
    start: int = 0  # the index of its first row
    only_area_differs: bool = False  # from the part before it
    rows: tuple[Row, ...] = ()
    text: tuple[Paragraph, ...] = ()
    shared: tuple[Paragraph, ...] = ()  # of the lists for other areas, whose prices in prose hold here too

    @property
    def commodity(self) -> str | None:
        return next(filter(None, (table.commodity for table in self.tables)), None)

    @property
    def near_regulated(self) -> tuple[Paragraph, ...]:
        """The text above the first table with the distributor's prices."""
        table = next((table for table in self.tables if "distribution" in table.components), None)
        if table is None:
            return ()
        before = max((each.last for each in self.tables if each.first < table.first), default=-1)
        start, end = min(before, table.first - 1), table.first_priced
        return tuple(paragraph for paragraph in self.text if start < paragraph.index <= end)


class _Fact(NamedTuple):
    """What a line above a table says of its list."""

    row: int
    kind: str  # "area", "product" or "date"
    value: object


_Known = dict[str, set[object]]  # the values of each kind of fact


def split(rows: Sequence[Row], lines: Sequence[TextLine], tables: Sequence[Table], wordings: Wordings) -> list[Part]:
    """The lists of a document, in which `lines` are what the tables have left of the rows."""
    parts = _divide(rows, lines, tables, wordings)
    text = paragraphs(list(lines), frozenset(part.start for part in parts))
    ends = [*(part.start for part in parts[1:]), len(rows)]
    parts = [
        replace(part, rows=tuple(rows[part.start : end]), text=tuple(p for p in text if part.start <= p.index < end))
        for part, end in zip(parts, ends, strict=True)
    ]
    return [_with_shared(part, group) for group in _by_product(parts) for part in group]


def _divide(rows: Sequence[Row], lines: Sequence[TextLine], tables: Sequence[Table], wordings: Wordings) -> list[Part]:
    """A list begins at a table for the other commodity, or at prices given again for a new area, product or date."""
    if len(tables) == 1:
        return [Part(tuple(tables))]
    parts = [Part(())]
    seen: set[object] = set()
    known: _Known = {}
    end = -1
    for table in tables:
        body, contents = table.first_priced, _contents(table)
        facts = [fact for line in lines if end < line.index < body for fact in _facts(line, wordings)]
        news = [fact for fact in facts if fact.value not in known.get(fact.kind, {fact.value})]
        other = len({table.commodity, parts[-1].commodity} - {None}) > 1
        if other or (news and seen & contents):
            opening = min([table.first, *(fact.row for fact in (news or facts)[:1])])
            start = _title_start(rows, opening, end)
            parts.append(Part((), start, not other and all(fact.kind == "area" for fact in news)))
            seen = set()
            known = {kind: values for kind, values in known.items() if all(kind != fact.kind for fact in facts)}
            facts = [fact for fact in facts if fact.row >= start]
        known = _learn(known, facts)
        parts[-1] = replace(parts[-1], tables=(*parts[-1].tables, table))
        seen |= contents
        end = max(end, table.last)
    return parts


def _learn(known: _Known, facts: list[_Fact]) -> _Known:
    """One area named above a table replaces the several that a cover page lists."""
    learned = dict(known)
    for kind in {fact.kind for fact in facts}:
        values = {fact.value for fact in facts if fact.kind == kind}
        learned[kind] = values if kind == "area" and len(values) == 1 else known.get(kind, set()) | values
    return learned


def _contents(table: Table) -> set[object]:
    return {
        (customer, meaning.component, meaning.period, meaning.breakers, meaning.basis == "gross")
        for strip in table.strips
        if (meaning := strip.meaning) and strip.is_understood
        for head, _ in strip.placed
        for customer in head.customers
    }


def _facts(line: TextLine, wordings: Wordings) -> Iterator[_Fact]:
    for text in paragraphs([line]):
        yield from (_Fact(line.index, "area", name) for name in distributors_in(text, wordings))
        if names_list(text.text):
            yield from (_Fact(line.index, "date", each.start) for each in dates_of(text) if each.subject == "supplier")
        if name := title_name(text.text):
            yield _Fact(line.index, "product", fold(name))


def _title_start(rows: Sequence[Row], opening: int, end: int) -> int:
    """Go up from the first line that differs to the title above it, or to the top of its page."""
    start = opening
    for row in reversed(rows[max(opening - PAGE_TOP_ROWS, end + 1) : opening]):
        if row.line.page != rows[opening].line.page:
            return row.index + 1
        if opening - row.index <= TITLE_ROWS and _is_title(text_of(row.line.cells)):
            start = row.index
    return start


def _is_title(text: str) -> bool:
    return bool(title_name(text)) or (names_list(text) and word_count(text) <= TITLE_WORDS)


def _by_product(parts: list[Part]) -> list[list[Part]]:
    """Runs of lists that differ only in their area."""
    groups: list[list[Part]] = []
    for part in parts:
        groups += [] if part.only_area_differs else [[]]
        groups[-1].append(part)
    return groups


def _with_shared(part: Part, group: list[Part]) -> Part:
    """Lists that differ only in their area may print the supplier's and the national prices once for all."""
    own = {component for table in part.tables for component in table.components}
    spare = [table for other in group if other is not part for table in other.tables]
    tables = tuple(table for table in spare if not table.components & (own | _BY_AREA))
    shared = tuple(each for other in (group[0], group[-1]) if other is not part for each in other.text)
    return replace(part, tables=part.tables + tables, shared=shared)
