"""Which values belong to which rate or band, when cells are merged, empty or lost.

The same rules serve both orientations: a span is horizontal along a row and vertical along a column.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from cenik_schemas.domain import NATIONAL_COMPONENTS
from ingest.extract.tables.strips import Strip
from ingest.extract.tokens.customers import Head
from ingest.extract.tokens.figures import Value
from ingest.extract.tokens.wordings import Wordings
from ingest.model import Finding
from ingest.read.document import Kind, Span

Wanted = Sequence[bool | None]
ALIGNED = 1.0  # ems by which a merged cell's text may miss the edge or middle of its cells
MERGED_RUN = 3  # a lone value over fewer cells than this may as well have lost its neighbour
LONGEST_AXIS = 60  # merged cells are not looked for along a longer one


def middle(span: Span) -> float:
    return (span[0] + span[1]) / 2


def nearest(span: Span, slots: Sequence[Span]) -> int:
    """The slot that a span overlaps most, or lies closest to."""
    return min(range(len(slots)), key=lambda at: max(span[0], slots[at][0]) - min(span[1], slots[at][1]))


def covered(frame: Span, slots: Sequence[Span]) -> list[int]:
    return [at for at, slot in enumerate(slots) if frame[0] <= middle(slot) <= frame[1]]


def partitions(items: Sequence[Span], slots: Sequence[Span], tolerance: float) -> list[list[range]]:
    """The ways to give each item a run of slots, with all items at the start, the end or the middle of theirs.

    The best fit comes first.
    """
    if not items or not len(items) <= len(slots) <= LONGEST_AXIS:
        return []
    room = [min(slots[at - 1][1], slot[0]) if at else slot[0] - 3 * tolerance for at, slot in enumerate(slots)]
    fits = []
    for miss in (
        lambda item, first, last: _outside(item[0], room[first], slots[first][0]),
        lambda item, first, last: abs(item[1] - slots[last][1]),
        lambda item, first, last: _outside(
            middle(item), (room[first] + slots[last][1]) / 2, (slots[first][0] + slots[last][1]) / 2
        ),
    ):
        best: dict[int, tuple[float, list[range]]] = {0: (0.0, [])}
        for item in items:
            reached: dict[int, tuple[float, list[range]]] = {}
            for first, (cost, runs) in best.items():
                for last in range(first, len(slots)):
                    error = miss(item, first, last)
                    skew = abs(middle(item) - (slots[first][0] + slots[last][1]) / 2) / 100  # settles ties
                    inside = slots[first][0] - 4 * tolerance <= item[1] and item[0] <= slots[last][1]
                    if (
                        error <= tolerance
                        and inside
                        and cost + error + skew < reached.get(last + 1, (float("inf"),))[0]
                    ):
                        reached[last + 1] = cost + error + skew, [*runs, range(first, last + 1)]
            best = reached
        if len(slots) in best:
            fits.append(best[len(slots)])
    unique = {tuple(runs): None for _, runs in sorted(fits, key=lambda fit: fit[0])}
    return [list(runs) for runs in unique]


def _outside(point: float, low: float, high: float) -> float:
    return max(low - point, point - high, 0)


def restore_blanks(values: Sequence[Value], wanted: Wanted) -> list[int] | None:
    """Where values go if only blank cells were lost from among them, when that leaves exactly one reading."""
    readings = set()
    for optional in (False, True):
        pattern = [optional if each is None else each for each in wanted]
        places, at = [], 0
        for value in values:
            while at < len(pattern) and value.figures and not pattern[at]:
                at += 1
            if at == len(pattern) or pattern[at] != bool(value.figures):
                break
            places.append(at)
            at += 1
        else:
            if not any(pattern[at:]):
                readings.add(tuple(places))
    return list(readings.pop()) if len(readings) == 1 else None


def wanted_by(strip: Strip, head: Head, wordings: Wordings) -> bool | None:
    """Whether a strip should have a price under a head; None if it may or may not."""
    if strip.meaning is None or strip.meaning.component == "ignore" or not head.customers:
        return None
    answers = {strip.meaning.expected(customer, wordings) for customer in head.customers}
    return True if True in answers else None if None in answers else False


@dataclass(eq=False)
class Lane:
    """A strip's values, with their places along the axis."""

    strip: Strip
    slots: Sequence[Span]
    wanted: Wanted
    places: list[int]  # the slot that each value stands in
    spans: list[Span]
    frames: list[Span | None]
    runs: list[Sequence[int]] = field(init=False)  # the slots that each value holds for

    def __post_init__(self) -> None:
        self.runs = [self._framed(at) or [place] for at, place in enumerate(self.places)]

    def _framed(self, at: int) -> list[int]:
        """Walls make a cell only when they hold one value."""
        frame = self.frames[at]
        if frame is None or sum(frame[0] <= middle(span) <= frame[1] for span in self.spans) > 1:
            return []
        return covered(frame, self.slots)

    @property
    def complete(self) -> bool:
        filled = {slot for run in self.runs for slot in run}
        return all(slot in filled for slot, wanted in enumerate(self.wanted) if wanted)

    @property
    def walled(self) -> bool:
        return all(0 < len(self._framed(at)) < len(self.slots) for at in range(len(self.places)))

    def allows(self, runs: Sequence[Sequence[int]]) -> bool:
        """A dash cannot stand for a customer who must have a price."""
        pairs = zip(self.strip.values, runs, strict=True)
        return not any(self.wanted[slot] for value, run in pairs if not value.figures for slot in run)


def spread(lanes: list[Lane], heads: Sequence[Head]) -> list[Finding]:
    """Fill in each lane's strip, and report what could be read in more than one way."""
    findings = []
    alike: dict[tuple[int, ...], list[Lane]] = defaultdict(list)
    for lane in lanes:
        if not lane.complete and not _spread_lone(lane) and not lane.walled:
            alike[tuple(lane.places)].append(lane)
    for group in alike.values():
        findings += _spread_merged(group)
    for lane in lanes:
        findings += _fill(lane, heads)
    return findings


def _spread_lone(lane: Lane) -> bool:
    """One price printed for all."""
    priced = [at for at, value in enumerate(lane.strip.values) if value.figures]
    meaning = lane.strip.meaning
    if len(priced) != 1 or meaning is None:
        return False
    at = priced[0]
    if meaning.component == "breaker" and not _is_astride(lane, at):
        return False
    dashes = {place for place, value in zip(lane.places, lane.strip.values, strict=True) if not value.figures}
    wanted = [slot for slot, each in enumerate(lane.wanted) if each]
    if meaning.component not in NATIONAL_COMPONENTS and not _stands_for_all(lane, at, wanted):
        return False
    same_unit = meaning.component != "capacity"
    lane.runs[at] = [
        s for s, each in enumerate(lane.wanted) if s not in dashes and (each or (each is None and same_unit))
    ]
    if None in lane.wanted and meaning.component not in NATIONAL_COMPONENTS:
        # Whether it holds above 63 MWh too is known only where it is centred over all the bands.
        whole = (lane.slots[0][0] + lane.slots[-1][1]) / 2
        part = (lane.slots[0][0] + lane.slots[wanted[-1]][1]) / 2
        if abs(middle(lane.spans[at]) - part) < abs(middle(lane.spans[at]) - whole) and lane.places[at]:
            lane.runs[at] = wanted
    return True


def _is_astride(lane: Lane, at: int) -> bool:
    """Whether a value on a page stands between the slots, lined up with none of them."""
    span, value = lane.spans[at], lane.strip.values[at]
    slack = ALIGNED * value.cell.size / 2
    lined_up = any(abs(edge(span) - edge(slot)) < slack for slot in lane.slots for edge in (min, max, middle))
    inside = middle(lane.slots[0]) < middle(span) < middle(lane.slots[-1])
    return value.line.kind is Kind.PAGE and inside and not lined_up


def _stands_for_all(lane: Lane, at: int, wanted: list[int]) -> bool:
    value = lane.strip.values[at]
    if lane.walled:
        return False
    if value.line.kind in (Kind.GRID, Kind.FLOW):
        return len(wanted) >= MERGED_RUN and lane.places[at] <= wanted[0]
    if _is_astride(lane, at):
        return True
    centre, slack = middle(lane.spans[at]), 2 * ALIGNED * value.cell.size
    for first, last in ((0, len(lane.slots) - 1), (wanted[0], wanted[-1])):
        left, right = lane.slots[first], lane.slots[last]
        room = lane.slots[first + 1][0] - left[1] if first < last else 0
        between = left[1] < centre < right[0] or last - first >= 2
        if between and _outside(centre, (left[0] - room + right[1]) / 2, (left[0] + right[1]) / 2) <= slack:
            return True
    return len(wanted) >= MERGED_RUN and lane.places[at] in (0, wanted[0], len(lane.slots) - 1)


def _spread_merged(group: list[Lane]) -> list[Finding]:
    """Values merged over several cells, with no walls to show it. One gap in one strip is a lost price instead."""
    lane = group[0]
    first = lane.strip.values[0]
    if first.line.kind is Kind.FLOW or len(set(lane.places)) < len(lane.places):
        return []
    if first.line.kind is Kind.GRID:
        limits = [*lane.places, len(lane.slots)]
        options = [[range(*pair) for pair in pairwise(limits)]] if limits[0] == 0 else []
    else:
        options = partitions(lane.spans, lane.slots, ALIGNED * first.cell.size)
    options = [runs for runs in options if all(each.allows(runs) for each in group)]
    astride = any(_is_astride(lane, at) for at in range(len(lane.spans)))
    if not options or (len(group) == 1 and not astride):
        return []
    outcomes = {
        tuple(each.strip.values[at].figures for each in group for at, run in enumerate(runs) for _ in run)
        for runs in options
    }
    if len(outcomes) > 1:
        return [lane.strip.finding("ambiguous", "its merged cells can be divided in more than one way")]
    for each in group:
        each.runs = list(options[0])
    if first.line.kind is Kind.PAGE:
        return []
    return [lane.strip.finding("realigned", "empty cells were read as merged with their neighbours")]


def _fill(lane: Lane, heads: Sequence[Head]) -> list[Finding]:
    taken: set[int] = set()
    for value, run in zip(lane.strip.values, lane.runs, strict=True):
        slots = [slot for slot in run if lane.wanted[slot] is not False] or run
        if value.figures and taken & set(slots):
            head = heads[min(taken & set(slots))]
            return [lane.strip.finding("ambiguous", f"more than one price stands under {head}", value)]
        if value.figures:
            taken.update(slots)
            lane.strip.placed += [(heads[slot], value) for slot in slots]
    return []
