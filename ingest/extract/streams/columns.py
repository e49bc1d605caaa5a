"""Unbroken rows the other way round: a rate or band, and then a figure for each label of the header."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ingest.extract.meaning.labels import SIDES, Meaning, classify
from ingest.extract.streams.claims import Claim
from ingest.extract.streams.numbers import Run
from ingest.extract.streams.phrases import Caption, Phrase
from ingest.extract.streams.rows import period_at
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.twins import Amount, pair_twins
from ingest.extract.tokens.customers import Customer, Found

NAME_WORDS = 4  # between a head and its figures, or a row and the next head: "ohřívám vodu"


@dataclass(frozen=True)
class HeadedRow:
    head: Found
    run: Run
    cells: tuple[Amount | None, ...]  # None for a dash


Block = tuple[HeadedRow, ...]
Label = tuple[str, Meaning]


def find_blocks(scene: Scene) -> list[Block]:
    """The stretches of rows that each start with a rate or band."""
    blocks: list[list[HeadedRow]] = []
    end = scene.span[0]
    for run in scene.runs:
        heads = [head for head in scene.heads if end <= head.start < run[0].start]
        if heads and _are_close(heads[-1].end, run[0].start, scene):
            if not blocks or not _are_close(blocks[-1][-1].run[-1].end, heads[-1].start, scene):
                blocks.append([])
            blocks[-1].append(HeadedRow(heads[-1], run, _cells(run, scene)))
        end = run[-1].end
    return [tuple(block) for block in blocks]


def _are_close(start: int, end: int, scene: Scene) -> bool:
    between = scene.text.folded[start:end]
    return len(between.split()) <= NAME_WORDS and not re.search(r"kc\b|\d,\d", between)


def _cells(run: Run, scene: Scene) -> tuple[Amount | None, ...]:
    amounts = {each.at: each for each in pair_twins([run], scene.vat)}
    return tuple(amounts.get(each.start) for each in run if each.amount is None or each.start in amounts)


def read_columns(scene: Scene) -> list[Claim]:
    """The blocks whose header still has each label before its unit."""
    claims: list[Claim] = []
    labels: list[Label] = []
    for block in find_blocks(scene):
        start = max((run[-1].end for run in scene.runs if run[-1].end <= block[0].head.start), default=scene.span[0])
        labels = _labels(start, block[0].head.start, scene) or labels
        rows = [list(_claims(row, labels, scene)) for row in block]
        if len(block) > 1 and all(rows):
            claims += (claim for row in rows for claim in row)
    return claims


def _labels(start: int, end: int, scene: Scene) -> list[Label]:
    """The labels of a header with their meanings; none unless all of them are understood."""
    phrases = scene.phrases_between(start, end)
    printed = _with_units(phrases)
    if not printed:
        return []
    above = [each for each in phrases if each.end <= printed[0].start and each.is_short]
    sides = [each.text for each in above if scene.concepts_of(each) & {*SIDES, "total"}]
    meanings = [classify((*sides[-1:], each.text), scene.commodity, scene.wordings) for each in printed]
    known = [(each.text, meaning) for each, meaning in zip(printed, meanings, strict=True) if meaning]
    captions = [each for each in scene.captions if start <= each.at < end]
    return _with_periods(known, captions) if len(known) == len(printed) else []


def _with_units(phrases: Sequence[Phrase]) -> list[Phrase]:
    """Labels that end in their units, or else the last labels before a line of as many units."""
    with_unit = [each for each in phrases if each.unit]
    if not any(each.is_bare_unit for each in with_unit):
        return with_unit
    first = phrases.index(with_unit[0])
    if len(with_unit) > first + 1 or not all(each.is_bare_unit for each in with_unit[1:]):
        return []
    names = [*phrases[:first], replace(with_unit[0], text=with_unit[0].text[: -len(with_unit[0].unit)])]
    names = [each for each in names if each.text.strip()][-len(with_unit) :]
    return [replace(name, text=f"{name.text} {unit.unit}") for name, unit in zip(names, with_unit, strict=False)]


def _with_periods(labels: list[Label], captions: Sequence[Caption]) -> list[Label]:
    """Several captions above one header stand each over one repetition of its labels."""
    if len(captions) < 2:
        return labels
    size, rest = divmod(len(labels), len(captions))
    if rest or labels != labels[:size] * len(captions):
        return []
    return [(text, replace(meaning, term=each.term)) for each in captions for text, meaning in labels[:size]]


def _claims(row: HeadedRow, labels: Sequence[Label], scene: Scene) -> Iterator[Claim]:
    """Without its dashes, a row has figures for just those labels that its rate or band can have."""
    cells, customers = row.cells, row.head.customers
    if len(cells) != len(labels):
        labels = [each for each in labels if _have(customers, each[1], scene)]
        cells = tuple(filter(None, cells))
    if len(cells) != len(labels):
        return
    for (text, meaning), amount in zip(labels, cells, strict=True):
        dated = replace(meaning, term=meaning.term or period_at(row.run[0].start, scene))
        for customer in _have(customers, meaning, scene) if amount else ():
            assert amount
            yield Claim(customer, dated, amount, text)


def _have(customers: Sequence[Customer], meaning: Meaning, scene: Scene) -> list[Customer]:
    return [each for each in customers if meaning.expected(each, scene.wordings) is not False]
