"""The rules of a page, as the walls of its cells."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from math import inf

from ingest.read.document import Span
from ingest.read.geometry import Box


class Parallels:
    """Rules that run one way. A table draws each line in many pieces, so pieces are joined by their position."""

    def __init__(self, lines: dict[float, list[float]]) -> None:
        self.positions = sorted(lines)
        self._lines = [lines[position] for position in self.positions]

    @classmethod
    def of(cls, pieces: dict[float, list[Span]]) -> "Parallels":
        return cls({position: _joined(spans) for position, spans in pieces.items()})

    def mirrored(self) -> "Parallels":
        return Parallels({-position: ends for position, ends in zip(self.positions, self._lines, strict=True)})

    def reversed(self) -> "Parallels":
        lines = zip(self.positions, self._lines, strict=True)
        return Parallels({position: [-end for end in ends[::-1]] for position, ends in lines})

    def around(self, at: float, along: float) -> Span | None:
        """The nearest rules before and after the position `at`, of those that reach `along`."""
        lines, split = self._lines, bisect_left(self.positions, at)
        for before in range(split - 1, -1, -1):
            if bisect_right(lines[before], along) & 1:
                for after in range(split, len(lines)):
                    if bisect_right(lines[after], along) & 1:
                        return self.positions[before], self.positions[after]
                break
        return None

    def between(self, start: float, end: float, along: float) -> bool:
        first, last = bisect_left(self.positions, start), bisect_left(self.positions, end)
        return first < last and any(bisect_right(line, along) & 1 for line in self._lines[first:last])

    @cached_property
    def all(self) -> list[tuple[float, float, float]]:
        return self.within(-inf, inf)

    def within(self, start: float, end: float) -> list[tuple[float, float, float]]:
        """The position and the two ends of each rule that lies between two positions."""
        first, last = bisect_left(self.positions, start), bisect_left(self.positions, end)
        lines = zip(self.positions[first:last], self._lines[first:last], strict=True)
        return [(position, ends[at], ends[at + 1]) for position, ends in lines for at in range(0, len(ends), 2)]


def _joined(pieces: list[Span]) -> list[float]:
    """The starts and ends of a line in turn, so that an odd number of them lie before any point on it."""
    ends: list[float] = []
    for start, end in sorted(pieces):
        if not ends or start > ends[-1]:
            ends += start, end
        elif end > ends[-1]:
            ends[-1] = end
    return ends


class Walls:
    """The rules of a page, for each way in which it may be turned."""

    def __init__(self, rules: Iterable[Box]) -> None:
        upright: dict[float, list[Span]] = defaultdict(list)
        level: dict[float, list[Span]] = defaultdict(list)
        for left, top, right, bottom in rules:
            if right - left < bottom - top:
                upright[(left + right) / 2].append((top, bottom))
            else:
                level[(top + bottom) / 2].append((left, right))
        self._views = {0: (Parallels.of(upright), Parallels.of(level))}

    def upright(self, turn: int) -> Parallels:
        return self._view(turn)[0]

    def level(self, turn: int) -> Parallels:
        return self._view(turn)[1]

    def _view(self, turn: int) -> tuple[Parallels, Parallels]:
        if turn not in self._views:  # a quarter turn takes (x, y) to (-y, x)
            upright, level = self._view(turn - 90)
            self._views[turn] = level.mirrored(), upright.reversed()
        return self._views[turn]
