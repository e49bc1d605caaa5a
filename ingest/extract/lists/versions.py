"""Tables that give the same prices twice with different figures, such as with and without a cap."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from cenik_schemas.records import Key
from ingest.extract.lists.merging import Merged
from ingest.extract.meaning.components import TOTALS
from ingest.extract.meaning.readings import Reading
from ingest.read.document import Line
from ingest.text import shorten

TOP_LINES = 4  # of a page, among which the words that tell it from the other page stand
CAPTION_LENGTH = 100


class Versions(NamedTuple):
    readings: list[tuple[Reading, int]]  # each with its version, counted from 1; 0 where the tables agree
    captions: tuple[str, ...]


def tell_versions(merged: Sequence[Merged], readings: Sequence[Reading], lines: Sequence[Line]) -> Versions:
    """No versions unless every price in dispute is given once by each of the same number of tables."""
    by_key: dict[Key, list[Merged]] = defaultdict(list)
    for each in merged:
        by_key[each.reading.key].append(each)
    disputes = {key: group for key, group in by_key.items() if len(group) > 1}
    numbers = _number_tables(list(disputes.values()))
    if not numbers or all(key.component in TOTALS for key in disputes):
        return Versions([(each.reading, 0) for each in merged], ())
    numbered = [
        (each.reading, number)
        for each in merged
        for number in (sorted(numbers[table] for table in each.tables) if each.reading.key in disputes else (0,))
    ]
    firsts = {numbers[each.table]: each for each in reversed(readings) if each.table in numbers}
    return Versions(numbered, _captions([firsts[number] for number in sorted(firsts)], lines))


def _number_tables(disputes: list[list[Merged]]) -> dict[int | None, int]:
    """The version that each table belongs to: its place among the tables that give one key."""
    numbers: dict[int | None, int] = {}
    counts = set()
    for group in disputes:
        sources = [table for each in group for table in each.tables]
        tables = sorted({table for table in sources if table is not None})
        if len(tables) < len(sources):
            return {}
        counts.add(len(tables))
        if any(numbers.setdefault(table, number) != number for number, table in enumerate(tables, 1)):
            return {}
    return numbers if len(counts) == 1 else {}


def _captions(firsts: list[Reading], lines: Sequence[Line]) -> tuple[str, ...]:
    """Each version's place, with the words above its table or else those at the top of its page, where they differ."""
    words = [each.caption for each in firsts]
    if len(set(words)) < len(words) or any(len(each) > CAPTION_LENGTH for each in words):
        tops = [_top_of(each.spot.page, lines) if each.spot else [] for each in firsts]
        words = [next((text for text in top if not all(text in other for other in tops)), "") for top in tops]
    places = [each.location.partition(",")[0] for each in firsts]
    return tuple(shorten(": ".join(filter(None, pair)), CAPTION_LENGTH) for pair in zip(places, words, strict=True))


def _top_of(page: int, lines: Sequence[Line]) -> list[str]:
    return [cell.text for line in [each for each in lines if each.page == page][:TOP_LINES] for cell in line.cells]
