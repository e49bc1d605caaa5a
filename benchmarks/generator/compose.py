"""Arrange a tariff into the blocks of a document."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import ceil
from typing import TypeVar

from benchmarks.generator.blocks import Block, PageBreak, Table
from benchmarks.generator.labels import section_of, section_title
from benchmarks.generator.prose import notes, opening, price_sentence
from benchmarks.generator.style import Style
from benchmarks.generator.tables import Group, Typesetter
from benchmarks.generator.tariff import ALWAYS, Line, Tariff

T = TypeVar("T")

_IN_PROSE = ("spot_markup", "system_services", "tax")
_COLUMNS_ON_PAPER = 14  # of single figures; a wider table goes on in another


def compose(tariff: Tariff, style: Style) -> list[Block]:
    """The opening, the tables and the notes."""
    told = [line for line in tariff.lines if style.prose and line.component in _IN_PROSE and line.term == ALWAYS]
    tabled = tariff._replace(lines=tuple(line for line in tariff.lines if line not in told))
    return [
        *opening(tariff.header, style),
        *_tables(tabled, style),
        *(price_sentence(line, tariff.header, style) for line in told),
        *notes(tariff, style),
    ]


def _tables(tariff: Tariff, style: Style) -> Iterator[Block]:
    setter = Typesetter(tariff, style)
    for at, (caption, lines) in enumerate(_parts(tariff.lines, style)):
        if at and style.split == "pages" and section_of(lines[0]) == "distribution":
            yield PageBreak()
        for suffix, sides in _sides(style):
            yield from _fitted(setter, f"{caption or 'Ceny'} {suffix}" if suffix else caption, lines, sides)


def _parts(lines: Sequence[Line], style: Style) -> Iterator[tuple[str, Sequence[Line]]]:
    """Captions and their lines. Where a table has no section headings, each section is a table of its own."""
    if style.split == "none":
        yield "", lines
    elif style.sections:
        yield from (("", list(run)) for _, run in groupby(lines, lambda line: section_of(line) == "supply"))
    else:
        yield from ((title, list(run)) for title, run in groupby(lines, lambda line: section_title(line, style)))


def _sides(style: Style) -> list[tuple[str, tuple[str, ...]]]:
    """For each printing of a table, the end of its caption and the prices in it."""
    order = ("gross", "net") if style.gross_first else ("net", "gross")
    if style.gross == "block":
        return [("bez DPH" if side == "net" else "včetně DPH", (side,)) for side in order]
    return [("", ("net",) if style.gross == "absent" else order)]


def _fitted(setter: Typesetter, caption: str, lines: Sequence[Line], sides: Sequence[str]) -> list[Table]:
    style, groups = setter.style, _groups(setter.tariff, lines, setter.style)
    if style.format not in ("pdf", "aligned"):
        return [setter.table(caption, lines, groups, sides)]
    most = _COLUMNS_ON_PAPER * 3 // 4 if style.gross == "brackets" else _COLUMNS_ON_PAPER
    most = most // 2 if style.gross == "beside" else most
    if style.customers == "columns":
        return [setter.table(caption, lines, some, sides) for some in _even_chunks(groups, most)]
    return [setter.table(caption, some, groups, sides) for some in _even_chunks(lines, most)]


def _groups(tariff: Tariff, lines: Sequence[Line], style: Style) -> list[Group]:
    if not style.grouped:
        return [(who,) for who in tariff.customers]
    return [tuple(run) for _, run in groupby(tariff.customers, lambda who: [line.amounts.get(who) for line in lines])]


def _even_chunks(items: Sequence[T], most: int) -> list[Sequence[T]]:
    size = ceil(len(items) / ceil(len(items) / most))
    return [items[start : start + size] for start in range(0, len(items), size)]
