"""A tariff table, whichever way it was printed: labelled strips of values along an axis of rates or bands."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from cenik_schemas.records import Mark
from ingest.extract.meaning.labels import SIDES, Meaning, classify
from ingest.extract.tables.rows import Row
from ingest.extract.tokens.customers import Head
from ingest.extract.tokens.figures import Value
from ingest.extract.tokens.wordings import Wordings
from ingest.model import Finding
from ingest.text import shorten, squeeze


@dataclass(eq=False)
class Strip:
    """A labelled row or column."""

    labels: tuple[str, ...]  # from the outermost heading to its own label
    values: list[Value]
    mark: str = ""
    noun: str = "row"
    meaning: Meaning | None = None
    placed: list[tuple[Head, Value]] = field(default_factory=list)

    @property
    def label(self) -> str:
        """Its own words, with as many of the headings as a short label needs."""
        texts = [text for text in self.labels if text]
        return squeeze(" / ".join(texts[-2:]) if texts and len(texts[-1]) < 12 else "".join(texts[-1:]))

    @property
    def priced(self) -> list[Value]:
        return [value for value in self.values if value.figures]

    def understand(self, commodity: str | None, wordings: Wordings) -> None:
        unit = next((value.unit for value in self.priced), "")
        self.meaning = classify(self.labels, commodity, wordings, unit if "/" in unit or " " in unit else "")

    def location(self, value: Value, head: Head | None = None) -> str:
        where = f"{self.noun} {self.mark}" if self.mark else value.cell.name or f'"{shorten(self.label, 40)}"'
        cell = value.cell.name if self.mark else ""
        return ", ".join(filter(None, (value.line.place, where, cell, str(head or ""))))

    def finding(self, code: str, problem: str, value: Value | None = None) -> Finding:
        value = value or (self.priced or self.values)[0]
        message = f'{self.noun} "{shorten(self.label)}": {problem}'
        return Finding(code, message, self.location(value), spot=value.line.spot(value.cell))


@dataclass(eq=False)
class Table:
    heads: list[Head]
    rows: list[Row]  # the lines that it stands on
    strips: list[Strip] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    captions: list[str] = field(default_factory=list)  # the headings from above its heads
    tariffs: list[str] = field(default_factory=list)  # the VT and NT columns under the heads, if they have such
    down: bool = False  # the rates or bands head its rows

    @property
    def commodity(self) -> str | None:
        return self.heads[0].commodity if self.heads else None

    @property
    def first(self) -> int:
        return min(row.index for row in self.rows)

    @property
    def last(self) -> int:
        return max(row.index for row in self.rows)


def understand(strips: list[Strip], commodity: str | None, wordings: Wordings, captions: Iterable[str] = ()) -> None:
    """Give each strip its meaning.

    A line above a table, "Regulované ceny platí od", may or may not say whose prices the table holds.
    It does not if the table makes more sense without it, or has a label of the other side.
    """
    sided = {text: sides for text in captions if len(sides := wordings.concepts(text) & (SIDES | {"total"})) == 1}
    _read(strips, commodity, wordings)
    if sided:
        labels = [strip.labels for strip in strips]
        flaws = _flaws(strips)
        said = {side for sides in sided.values() for side in sides}
        opposed = any(wordings.concepts(each[-1]) & SIDES - said for each in labels if each and sided.keys() & each)
        for strip in strips:
            strip.labels = tuple(
                wordings.without(text, {*SIDES, "total"}) if text in sided else text for text in strip.labels
            )
        _read(strips, commodity, wordings)
        if _flaws(strips) > flaws - (not opposed):
            for strip, original in zip(strips, labels, strict=True):
                strip.labels = original
            _read(strips, commodity, wordings)


def _flaws(strips: list[Strip]) -> int:
    """How many strips mean nothing, or the same as another."""
    return len(strips) - len({strip.meaning for strip in strips if strip.meaning})


def _read(strips: list[Strip], commodity: str | None, wordings: Wordings) -> None:
    """A low tariff with no section of its own belongs to the high one before it."""
    before = None
    for strip in strips:
        strip.understand(commodity, wordings)
        if strip.meaning is None and before and before.period == "VT":
            words = wordings.concepts(strip.labels[-1]) if strip.labels else set()
            if "low_tariff" in words and words <= {"low_tariff", "consumption"}:
                strip.meaning = replace(before, period="NT")
        before = strip.meaning
