"""Geometry along one axis. A span is horizontal along a row and vertical along a column."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ingest.read.document import Cell, Span

LONGEST_AXIS = 60  # slots; merged cells are not looked for along a longer one
FIRST_ROOM = 3  # tolerances of blank space that the first slot may have before it
OVERHANG = 4  # tolerances by which an item may end before its first slot
SKEW_WEIGHT = 0.01  # of an item's distance from the middle of its slots, which only settles ties


def middle(span: Span) -> float:
    return (span[0] + span[1]) / 2


EDGES: tuple[Callable[[Span], float], ...] = (min, max, middle)  # what texts line up by


def width_of(cell: Cell) -> Span:
    return cell.x0, cell.x1


def height_of(cell: Cell) -> Span:
    return cell.top, cell.bottom


def in_one_column(one: Cell, other: Cell) -> bool:
    return one.x0 < other.x1 and other.x0 < one.x1


def outside(point: float, low: float, high: float) -> float:
    """How far a point lies outside a span."""
    return max(low - point, point - high, 0)


def nearest(span: Span, slots: Sequence[Span]) -> int:
    """The slot that a span overlaps most, or lies closest to."""
    gaps = [max(span[0], start) - min(span[1], end) for start, end in slots]
    return gaps.index(min(gaps))


def covered(frame: Span, slots: Sequence[Span]) -> list[int]:
    """The slots whose middles lie within a frame."""
    low, high = frame
    return [at for at, (start, end) in enumerate(slots) if low <= (start + end) / 2 <= high]


class _Run(NamedTuple):
    """Where a run of slots lies. Figures are set to the right, so its cell may begin anywhere after `room`."""

    room: float
    start: float
    end: float


def _off_start(item: Span, run: _Run) -> float:
    return outside(item[0], run.room, run.start)


def _off_end(item: Span, run: _Run) -> float:
    return abs(item[1] - run.end)


def _off_centre(item: Span, run: _Run) -> float:
    return outside(middle(item), (run.room + run.end) / 2, (run.start + run.end) / 2)


def partitions(items: Sequence[Span], slots: Sequence[Span], tolerance: float) -> list[list[range]]:
    """The ways to give each item a run of slots, with all items at the start, the end or the middle of theirs.

    The best fit comes first.
    """
    if not items or not len(items) <= len(slots) <= LONGEST_AXIS:
        return []
    fits = [fit for miss in (_off_start, _off_end, _off_centre) if (fit := _best_fit(items, slots, tolerance, miss))]
    unique = dict.fromkeys(tuple(runs) for _, runs in sorted(fits, key=lambda fit: fit[0]))
    return [list(runs) for runs in unique]


def _best_fit(
    items: Sequence[Span], slots: Sequence[Span], tolerance: float, miss: Callable[[Span, _Run], float]
) -> tuple[float, list[range]] | None:
    best: dict[int, tuple[float, list[range]]] = {0: (0.0, [])}  # by the number of slots given out
    for item in items:
        reached: dict[int, tuple[float, list[range]]] = {}
        for first, (cost, runs) in best.items():
            for last in range(first, len(slots)):
                run = _run(slots, first, last, tolerance)
                error = miss(item, run)
                if error > tolerance or item[0] > run.end or item[1] < run.start - OVERHANG * tolerance:
                    continue
                total = cost + error + SKEW_WEIGHT * abs(middle(item) - (run.start + run.end) / 2)
                if last + 1 not in reached or total < reached[last + 1][0]:
                    reached[last + 1] = total, [*runs, range(first, last + 1)]
        best = reached
    return best.get(len(slots))


def _run(slots: Sequence[Span], first: int, last: int, tolerance: float) -> _Run:
    start = slots[first][0]
    return _Run(min(slots[first - 1][1], start) if first else start - FIRST_ROOM * tolerance, start, slots[last][1])
