"""A tariff table, whichever way it was printed: labelled strips of values along an axis of rates or bands."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from cenik_schemas.messages import Message
from cenik_schemas.records import Mark
from ingest.extract.meaning.components import SECTIONS, SIDES, Meaning
from ingest.extract.meaning.labels import classify
from ingest.extract.tables.rows import Row
from ingest.extract.tokens.customers import Head
from ingest.extract.tokens.figures import Value
from ingest.extract.tokens.wordings import Wordings
from ingest.model import Finding
from ingest.text import shorten, squeeze

SHORT_LABEL = 12  # characters; a shorter label is shown with its heading
PLACE_LABEL = 40  # characters of a label, in a location

Placed = tuple[tuple[Head, Value], ...]


@dataclass(frozen=True, eq=False)
class Strip:
    """A labelled row or column."""

    labels: tuple[str, ...]  # from the outermost heading to its own label
    values: tuple[Value, ...] = ()
    mark: str = ""
    noun: str = "row"
    meaning: Meaning | None = None
    placed: Placed = ()  # each price under each head that it holds for

    @property
    def label(self) -> str:
        """Its own words, with as many of the headings as a short label needs."""
        texts = [text for text in self.labels if text]
        own = "".join(texts[-1:])
        return squeeze(" / ".join(texts[-2:]) if len(own) < SHORT_LABEL else own)

    @property
    def priced(self) -> list[Value]:
        return [value for value in self.values if value.figures]

    @property
    def cell_unit(self) -> str:
        """The unit that its cells print, if that is more than "Kč"."""
        unit = next((value.unit for value in self.values if value.figures), "")
        return unit if "/" in unit or " " in unit else ""

    @property
    def is_understood(self) -> bool:
        """Whether it gives prices or totals."""
        return self.meaning is not None and self.meaning.component != "ignore"

    def classified(self, commodity: str | None, wordings: Wordings) -> "Strip":
        return replace(self, meaning=classify(self.labels, commodity, wordings, self.cell_unit))

    def location(self, value: Value, head: Head | None = None) -> str:
        where = f"{self.noun} {self.mark}" if self.mark else ""
        named = where or value.cell.name
        label = "" if named else f'"{shorten(self.label, PLACE_LABEL)}"'
        return ", ".join(filter(None, (value.line.place, where, value.cell.name, label, str(head or ""))))

    def finding(self, code: str, problem: Message, value: Value | None = None, quote: str | None = None) -> Finding:
        value, label = value or (self.priced or self.values)[0], shorten(self.label)
        if self.noun == "row":
            message = Message('row "{label}": {problem}', label=label, problem=problem)
        else:
            message = Message('column "{label}": {problem}', label=label, problem=problem)
        return Finding(code, message, self.location(value), spot=value.line.spot(value.cell), quote=quote)


@dataclass(frozen=True, eq=False)
class Table:
    heads: tuple[Head, ...]
    rows: tuple[Row, ...]  # the lines that it stands on
    strips: tuple[Strip, ...]
    marks: tuple[Mark, ...] = ()
    findings: tuple[Finding, ...] = ()
    captions: tuple[str, ...] = ()  # the words above it
    down: bool = False  # the rates or bands head its rows

    @property
    def commodity(self) -> str | None:
        return self.heads[0].commodity if self.heads else None

    @property
    def components(self) -> set[str]:
        return {strip.meaning.component for strip in self.strips if strip.meaning}

    @property
    def first(self) -> int:
        return min(row.index for row in self.rows)

    @property
    def first_priced(self) -> int:
        return min(row.index for row in self.rows if row.values)

    @property
    def last(self) -> int:
        return max(row.index for row in self.rows)


def understand(
    strips: Sequence[Strip], commodity: str | None, wordings: Wordings, captions: Iterable[str] = ()
) -> tuple[Strip, ...]:
    """The strips with their meanings.

    A line above a table, "Regulované ceny platí od", may or may not say whose prices the table holds.
    It does not if the table makes more sense without it, or has a label of the other side.
    """
    sided = {text: sides for text in captions if len(sides := wordings.concepts(text) & SECTIONS) == 1}
    heeding = _classify(strips, commodity, wordings)
    if not sided:
        return heeding
    neutral = {text: wordings.without(text, SECTIONS) for text in sided}
    unsided = [replace(strip, labels=tuple(neutral.get(text, text) for text in strip.labels)) for strip in strips]
    ignoring = _classify(unsided, commodity, wordings)
    said = set().union(*sided.values())
    opposed = any(wordings.concepts(each.labels[-1]) & SIDES - said for each in strips if sided.keys() & each.labels)
    return ignoring if flaws(ignoring) < flaws(heeding) + opposed else heeding


def flaws(strips: Sequence[Strip]) -> int:
    """How many strips mean nothing, or the same as another."""
    return len(strips) - len({strip.meaning for strip in strips if strip.meaning})


def _classify(strips: Sequence[Strip], commodity: str | None, wordings: Wordings) -> tuple[Strip, ...]:
    """A low tariff with no section of its own belongs to the high one before it."""
    classified: list[Strip] = []
    before = None
    for strip in (each.classified(commodity, wordings) for each in strips):
        if before and before.period == "VT" and _is_bare_low_tariff(strip, wordings):
            strip = replace(strip, meaning=replace(before, period="NT"))
        classified.append(strip)
        before = strip.meaning
    return tuple(classified)


def _is_bare_low_tariff(strip: Strip, wordings: Wordings) -> bool:
    """As in "spotřeba v nízkém tarifu"."""
    words = wordings.concepts("".join(strip.labels[-1:]))
    return strip.meaning is None and words - {"consumption"} == {"low_tariff"}
