"""A document as one text, in which everything is found by its offset."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from ingest.extract.prose.paragraphs import Paragraph, Source
from ingest.read.document import Line
from ingest.text import fold, squeeze

Span = tuple[int, int]


class Text:
    """Lines joined by newlines, and their cells by two spaces. Offsets hold in `printed` and in `folded`."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self.lines = [line for line in lines if line.cells]
        rows = ["  ".join(cell.text for cell in line.cells).replace("\n", " ") for line in self.lines]
        self.printed = "\n".join(rows)
        self.folded = fold(self.printed)
        self.starts = [0, *accumulate(len(row) + 1 for row in rows)]

    def index_at(self, offset: int) -> int:
        return bisect_right(self.starts, offset) - 1

    def place(self, offset: int) -> str:
        return self.lines[self.index_at(offset)].place

    def paragraphs(self, span: Span, claimed: Iterable[Span]) -> tuple[Paragraph, ...]:
        """The text of a span without what is claimed. An empty line ends no paragraph: dumps put them anywhere."""
        rests = spans_between(span, claimed)
        return tuple(self._paragraph(start, end) for start, end in rests if re.search(r"\w", self.folded[start:end]))

    def _paragraph(self, start: int, end: int) -> Paragraph:
        rows, sources, offset = [], [], 0
        for index, row in enumerate(map(squeeze, self.printed[start:end].split("\n")), self.index_at(start)):
            if row:
                rows.append(row)
                sources.append(Source(offset, self.lines[index], self.lines[index].cells[0]))
                offset += len(row) + 1
        first = sources[0]
        return Paragraph("\n".join(rows), self.index_at(start), first.line, sources[-1].cell, sources=tuple(sources))

    def breaks(self, span: Span) -> list[int]:
        """Where a line starts after an empty one."""
        start, end = span
        indexes = range(self.index_at(start) + 1, self.index_at(max(end - 1, start)) + 1)
        return [self.starts[at] for at in indexes if _stands_apart(self.lines[at - 1], self.lines[at])]


def _stands_apart(above: Line, line: Line) -> bool:
    """Whether there is room for a line between two lines, or they are on different pages."""
    gap = line.cells[0].top - above.cells[0].bottom
    return above.area != line.area or gap >= line.cells[0].size


def spans_between(span: Span, taken: Iterable[Span]) -> Iterator[Span]:
    """What is left of a span."""
    start, end = span
    for left, right in sorted(taken):
        if start < left <= end:
            yield start, left
        start = max(start, right) if left < end else start
    if start < end:
        yield start, end
