"""Unbroken rows: a label, and then a figure for each rate or band of the header above it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from cenik_schemas.domain import NATIONAL_COMPONENTS, SUPPLIER_COMPONENTS
from ingest.extract.meaning.components import BASES
from ingest.extract.meaning.labels import SIDES, TOTALS, Meaning, breakers_in, classify
from ingest.extract.streams.claims import Claim, Period
from ingest.extract.streams.numbers import PRICE_UNIT, Number, Run, figures_in
from ingest.extract.streams.periods import stacked_periods
from ingest.extract.streams.phrases import Phrase
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.text import spans_between
from ingest.extract.streams.twins import Amount, is_gross_of, joined, lone
from ingest.extract.tokens.customers import Customer
from ingest.extract.tokens.figures import BASIS
from ingest.text import fold

FEWEST_SHARING = 3  # columns; under fewer, a single figure may be what is left of a row, and no merged cell

Column = tuple[Customer, ...]


@dataclass(frozen=True)
class Row:
    run: Run
    label: str
    meaning: Meaning | None
    claims: tuple[Claim, ...]  # none unless it has the right number of figures
    alone: bool  # no other row's label stands between it and the figures before it
    width: int  # the columns of its header

    @property
    def is_full(self) -> bool:
        """It has a figure or a dash for each column, whatever its label means."""
        return self.width > 1 and len(self.run) in (self.width, 2 * self.width)


def read_rows(scene: Scene) -> list[Row]:
    rows: list[Row] = []
    section, heading, start = "", "", scene.span[0]
    for at, run in enumerate(scene.runs):
        phrases = _join_markers(_without_header(scene.phrases_between(start, run[0].start), scene))
        start = run[-1].end
        for phrase in phrases[:-1]:
            section, heading = _headings(phrase, section, heading, scene)
        if not phrases:
            continue
        label = _whole_label(phrases, run, rows, scene)
        meaning = classify((section, heading, label.text), scene.commodity, scene.wordings, run[0].unit)
        section = _section_after(label, section, scene)
        columns = columns_above(run, scene)
        claims = _claims(run, columns, meaning, label.text, scene) if meaning else ()
        alone = not any(_is_row_label(each, scene) for each in phrases[:-1]) and _is_one_label(label, scene)
        alone = alone and not _is_half_a_row(at, label, scene)
        rows.append(Row(run, label.text, meaning, claims, alone, len(columns)))
    return _in_turn(rows, scene)


def _without_header(phrases: list[Phrase], scene: Scene) -> list[Phrase]:
    """The codes of the rates may stand between the first label and its figures."""
    kept = list(phrases)
    while kept and _is_header(kept[-1], scene):
        kept.pop()
    ends_in_label = bool(kept) and kept[-1].unit and not kept[-1].is_bare_unit
    return kept if ends_in_label else phrases


def _is_header(phrase: Phrase, scene: Scene) -> bool:
    rests = spans_between((phrase.start, phrase.end), ((head.start, head.end) for head in scene.heads))
    return not any(re.search(r"\w", scene.text.folded[start:end]) for start, end in rests)


def _join_markers(phrases: list[Phrase]) -> list[Phrase]:
    """A unit or a "bez DPH" that was cut off its label by a row number, a bracket or a capital goes back to it."""
    if len(phrases) < 2:
        return phrases
    if _is_basis(phrases[-1]):
        *others, label = _join_markers(phrases[:-1])
    elif phrases[-1].is_bare_unit and not phrases[-2].unit:
        *others, label = phrases[:-1]
    else:
        return phrases
    marker = phrases[-1]
    return [*others, Phrase(f"{label.text} {marker.text}", label.start, marker.end, marker.unit or label.unit)]


def _is_basis(phrase: Phrase) -> bool:
    return bool(re.fullmatch(BASIS, fold(phrase.text)))


def _whole_label(phrases: Sequence[Phrase], run: Run, rows: Sequence[Row], scene: Scene) -> Phrase:
    """A bare "s DPH" heads the second line of the row above it."""
    label = phrases[-1]
    if rows and _is_basis(label) and _has_twins_in(run, rows[-1].run, scene):
        return replace(label, text=f"{scene.wordings.without(rows[-1].label, BASES).strip()} {label.text}")
    return label


def _has_twins_in(run: Run, other: Run, scene: Scene) -> bool:
    return any(scene.twin_of.get(each) in other for each in run)


def _is_half_a_row(at: int, label: Phrase, scene: Scene) -> bool:
    """A label that is set between the two lines of its row leaves them in different runs, under different words."""
    neighbours = (*scene.runs[max(at - 1, 0) : at], *scene.runs[at + 1 : at + 2])
    is_torn = any(_has_twins_in(scene.runs[at], each, scene) for each in neighbours)
    return is_torn and not scene.concepts_of(label) & BASES


def _in_turn(rows: list[Row], scene: Scene) -> list[Row]:
    """Captions that follow each other with no figure between them head one repetition of the labels each."""
    terms = stacked_periods(scene)
    own = [row for row in rows if row.claims and row.claims[0].component in SUPPLIER_COMPONENTS]
    size = len(own) // len(terms) if terms else 0
    if not size or [row.label for row in own] != [row.label for row in own[:size]] * len(terms):
        return rows
    dated = {row.run: _during(row, terms[at // size]) for at, row in enumerate(own)}
    return [dated.get(row.run, row) for row in rows]


def _during(row: Row, term: Period) -> Row:
    return replace(row, claims=tuple(replace(each, meaning=replace(each.meaning, term=term)) for each in row.claims))


def _headings(phrase: Phrase, section: str, heading: str, scene: Scene) -> tuple[str, str]:
    """The section that says whose prices follow, and the heading within it, after one more phrase."""
    if not phrase.is_short or phrase.unit:
        return section, heading
    if _opens_section(phrase, scene):
        return phrase.text, ""
    concepts = scene.concepts_of(phrase)
    if concepts & {"other", "tax"}:
        return "", ""
    return (section, phrase.text) if concepts & {"poze", "breaker", "net", "gross"} else (section, heading)


def _opens_section(phrase: Phrase, scene: Scene) -> bool:
    return bool(scene.concepts_of(phrase) & {*SIDES, "total"})


def _section_after(label: Phrase, section: str, scene: Scene) -> str:
    """On one line a heading runs into its first label: "cena za distribuci ve vysokém tarifu", "v nízkém tarifu"."""
    sides = [hit for hit in scene.wordings.hits(label.text) if hit.concept in SIDES]
    if not sides or "total" in scene.wordings.concepts(section):
        return section
    return label.text[sides[0].start : sides[0].end]


def _is_row_label(phrase: Phrase, scene: Scene) -> bool:
    """Labels that follow each other without figures have been torn from their rows."""
    by_tariff = scene.concepts_of(phrase) & {"high_tariff", "low_tariff"}
    return phrase.is_short and any((phrase.unit, by_tariff, breakers_in(phrase.text)))


def _is_one_label(phrase: Phrase, scene: Scene) -> bool:
    tariffs = scene.concepts_of(phrase) & {"high_tariff", "low_tariff"}
    bands = [each for each in breakers_in(phrase.text) if each.phases == 3 and each.high]
    return len(tariffs) + len(bands) <= 1 and not phrase.is_bare_unit


def columns_above(run: Run, scene: Scene) -> list[Column]:
    """The columns of the last header before a run. Where some words stand within it, its order must be the usual."""
    above = [header for header in scene.headers if header[-1].end <= run[0].start]
    if not above:
        return []
    header = above[-1]
    columns = [head.customers for head in header]
    on_one_line = "\n" not in scene.text.folded[header[0].start : header[-1].end]
    in_order = columns == sorted(columns, key=lambda column: (column[0].rate or "", column[0].band_from or 0))
    return columns if on_one_line or in_order else []


def _claims(run: Run, columns: Sequence[Column], meaning: Meaning, label: str, scene: Scene) -> tuple[Claim, ...]:
    if run[-1].opens_formula and meaning.component in TOTALS:
        return ()
    meaning = replace(meaning, term=meaning.term or period_at(run[0].start, scene))
    return tuple(
        Claim(customer, meaning, amount, label)
        for column, amount in _cells(run, columns, meaning, scene)
        for customer in column
        if meaning.component == "ignore" or meaning.expected(customer, scene.wordings) is not False
    )


def period_at(offset: int, scene: Scene) -> Period:
    """The period of the last caption before a place."""
    return next((each.term for each in reversed(scene.captions) if each.at < offset), None)


def _cells(run: Run, columns: Sequence[Column], meaning: Meaning, scene: Scene) -> list[tuple[Column, Amount]]:
    """The figures of a run under the columns that can have such a price, if they are just as many."""
    priced = [each for each in columns if _may_have(each, meaning, scene)]
    figures = figures_in(run)
    for count in _counts(priced, meaning):
        amounts = as_amounts(figures, count, scene.vat)
        if amounts and count == 1:
            return [(column, amounts[0]) for column in priced]
        if amounts and _dashes_agree(run, columns, priced):
            return list(zip(priced, amounts, strict=True))
    return []


def _counts(priced: Sequence[Column], meaning: Meaning) -> Iterator[int]:
    if meaning.component in NATIONAL_COMPONENTS or len(priced) >= FEWEST_SHARING:
        yield 1
    yield len(priced)


def _may_have(column: Column, meaning: Meaning, scene: Scene) -> bool:
    return meaning.component == "ignore" or any(meaning.expected(each, scene.wordings) is not False for each in column)


def _dashes_agree(run: Run, columns: Sequence[Column], priced: Sequence[Column]) -> bool:
    """Where each column has its figure or its dash, the dashes must stand where no price can."""
    if len(run) != len(columns) or len(figures_in(run)) != len(priced):
        return True
    return [each.amount is not None for each in run] == [column in priced for column in columns]


def as_amounts(figures: Sequence[Number], count: int, vat: Decimal) -> list[Amount]:
    """So many cells, of one figure each or of twins. Most twins must fit; the checks report those that do not."""
    ways = [list(map(joined, figures[::2], figures[1::2])), list(map(joined, figures[:count], figures[count:]))]
    if len(figures) == 2 * count and count:
        best = max(ways, key=lambda amounts: _fitting(amounts, vat))
        marked = all(one.bracketed != other.bracketed for one, other in (each.numbers for each in best))
        return best if marked or 2 * _fitting(best, vat) > count else []
    if len(figures) != count or _are_all_twins(figures, vat):
        return []
    return list(map(lone, figures))


def _fitting(amounts: Sequence[Amount], vat: Decimal) -> int:
    return sum(is_gross_of(each.gross or Decimal(0), each.net, vat) for each in amounts)


def _are_all_twins(figures: Sequence[Number], vat: Decimal) -> bool:
    """Ten figures under ten rates may be the twins of five merged cells."""
    half, odd = divmod(len(figures), 2)
    if odd or not any(each.amount for each in figures):
        return False
    ways = (map(joined, figures[::2], figures[1::2]), map(joined, figures[:half], figures[half:]))
    return any(_fitting(list(way), vat) == half for way in ways)


def has_unit(row: Row) -> bool:
    return bool(row.run[0].unit or re.search(PRICE_UNIT, fold(row.label)))
