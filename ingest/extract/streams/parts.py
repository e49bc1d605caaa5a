"""Where a document may start another list: on a new page, or where its first words come again."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ingest.extract.streams.numbers import Run
from ingest.extract.streams.text import Span, Text

TITLE_WORDS = 3
FEWEST_FIGURES = 12  # of a list


def cut_parts(text: Text, runs: Sequence[Run]) -> list[Span]:
    """The stretches between such places, each with figures of its own."""
    pages = [text.starts[at + 1] for at, (one, other) in enumerate(pairwise(text.lines)) if one.page != other.page]
    title = r"\s+".join(map(re.escape, text.folded[:200].split()[:TITLE_WORDS]))
    places = pages or [match.start() for match in re.finditer(title, text.folded)]
    figures = [number.start for run in runs for number in run]
    cuts = [0]
    for place in places:
        before, after = sum(cuts[-1] <= at < place for at in figures), sum(at >= place for at in figures)
        if min(before, after) >= FEWEST_FIGURES:
            cuts.append(place)
    return list(pairwise([*cuts, len(text.folded)]))
