"""Everything that is known of one list's text before any figure is named."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from cenik_schemas.records import Key
from ingest.extract.streams.heads import Header, find_headers
from ingest.extract.streams.numbers import Number, Numbers, Run, figures_in
from ingest.extract.streams.phrases import Caption, Phrase, cut_phrases, find_captions
from ingest.extract.streams.text import Span, Text, spans_between
from ingest.extract.streams.twins import Amount, pair_scattered, pair_twins
from ingest.extract.tokens.customers import Found
from ingest.extract.tokens.units import Unit, units_in
from ingest.extract.tokens.wordings import Wordings

LADDER_STEPS = 5  # figures in a row that each rise or fall a little, as breaker prices do


@dataclass(frozen=True)
class Scene:
    text: Text
    span: Span
    wordings: Wordings
    heads: tuple[Found, ...]
    numbers: Numbers
    vat: Decimal
    book: Mapping[Key, Decimal]  # the regulated prices of its area and day; nationwide ones have no rate or band
    stated: Mapping[str, Decimal]  # the prices that its sentences give, by component

    @property
    def commodity(self) -> str:
        return "electricity" if self.heads[0].customers[0].rate else "gas"

    @property
    def runs(self) -> tuple[Run, ...]:
        return self.numbers.runs

    @cached_property
    def amounts(self) -> tuple[Amount, ...]:
        amounts = pair_twins(self.runs, self.vat)
        return tuple(pair_scattered(amounts, self.vat) if self.reads_upwards else amounts)

    @cached_property
    def twin_of(self) -> dict[Number, Number]:
        pairs = [each.numbers for each in self.amounts if each.gross is not None]
        return {one: other for pair in pairs for one, other in (pair, pair[::-1])}

    @cached_property
    def reads_upwards(self) -> bool:
        """A page that lies on its side is dumped from its last row to its first, so its ladders fall."""
        values = [each.amount or Decimal(0) for run in self.runs for each in figures_in(run)]
        steps = "".join(
            "-" if one / 2 < other < one else "+" if other / 2 < one < other else " " for one, other in pairwise(values)
        )
        return steps.count("-" * LADDER_STEPS) > 2 * steps.count("+" * LADDER_STEPS)

    @cached_property
    def headers(self) -> list[Header]:
        return find_headers(self.text, self.heads)

    @cached_property
    def phrases(self) -> list[Phrase]:
        figures = [*((run[0].start, run[-1].end) for run in self.runs), *self.numbers.spent]
        return [phrase for gap in spans_between(self.span, figures) for phrase in cut_phrases(self.text, gap)]

    @cached_property
    def captions(self) -> list[Caption]:
        return find_captions(self.text, self.phrases)

    @cached_property
    def units(self) -> set[Unit]:
        """The units that head a row or a column, or stand in its cells."""
        printed = {each.unit for each in self.phrases} | {each.unit for run in self.runs for each in run}
        return {unit for each in printed for unit in units_in(each)}

    @cached_property
    def concepts(self) -> set[str]:
        """All that the text speaks of."""
        return {concept for phrase in self.phrases for concept in self.concepts_of(phrase)}

    def concepts_of(self, phrase: Phrase) -> set[str]:
        return {hit.concept for hit in self.wordings.hits(phrase.text, phrase.is_short)}

    def phrases_between(self, start: int, end: int) -> list[Phrase]:
        return [each for each in self.phrases if start <= each.start and each.end <= end]
