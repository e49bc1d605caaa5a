"""Which values belong to which rate or band, when cells are merged or empty. The rules serve both orientations."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from cenik_schemas.domain import NATIONAL_COMPONENTS
from cenik_schemas.messages import Message
from ingest.extract.tables.blanks import Wanted
from ingest.extract.tables.spans import EDGES, covered, middle, outside, partitions
from ingest.extract.tables.strips import Strip
from ingest.extract.tokens.customers import Head
from ingest.extract.tokens.figures import Value
from ingest.model import Finding
from ingest.read.document import Kind, Span

ALIGNED = 1.0  # ems by which a merged cell's text may miss the edge or middle of its cells
LINED_UP = 0.5  # ems within which a value is in line with one slot
CENTRED = 2.0  # ems by which a lone value may miss the middle of all the slots
MERGED_RUN = 3  # cells; a lone value over fewer may as well have lost its neighbour

Runs = Sequence[Sequence[int]]  # for each value, the slots that it holds for


@dataclass(frozen=True, eq=False)
class Lane:
    """A strip's values, with their places along the axis."""

    strip: Strip
    slots: Sequence[Span]
    wanted: Wanted
    places: Sequence[int]  # the slot that each value stands in
    spans: Sequence[Span]
    frames: Sequence[Span | None]

    @property
    def kind(self) -> Kind:
        return self.strip.values[0].line.kind

    @property
    def component(self) -> str:
        return self.strip.meaning.component if self.strip.meaning else ""

    @property
    def required(self) -> list[int]:
        return [slot for slot, wanted in enumerate(self.wanted) if wanted]

    def framed(self) -> list[list[int]]:
        """The slots between the walls of each value. Walls make a cell only when they hold one value."""
        middles = list(map(middle, self.spans))
        return [
            covered(frame, self.slots) if frame and sum(frame[0] <= each <= frame[1] for each in middles) < 2 else []
            for frame in self.frames
        ]

    @property
    def walled(self) -> bool:
        return all(0 < len(run) < len(self.slots) for run in self.framed())

    def allows(self, runs: Runs) -> bool:
        """A dash cannot stand for a customer who must have a price."""
        pairs = zip(self.strip.values, runs, strict=True)
        return not any(self.wanted[slot] for value, run in pairs if not value.figures for slot in run)


def spread(lanes: Sequence[Lane], heads: Sequence[Head]) -> tuple[dict[Strip, Strip], list[Finding]]:
    """Each lane's strip with its values under their heads, and what could be read in more than one way."""
    runs: dict[Lane, Runs] = {}
    alike: dict[tuple[int, ...], list[Lane]] = defaultdict(list)
    for lane in lanes:
        runs[lane] = [run or [place] for run, place in zip(lane.framed(), lane.places, strict=True)]
        if {slot for run in runs[lane] for slot in run}.issuperset(lane.required):
            continue
        if lone := _spread_lone(lane, runs[lane]):
            runs[lane] = lone
        elif not lane.walled:
            alike[tuple(lane.places)].append(lane)
    findings: list[Finding] = []
    for group in alike.values():
        merged, noted = _spread_merged(group)
        runs |= dict.fromkeys(group, merged) if merged else {}
        findings += noted
    strips = {}
    for lane in lanes:
        strips[lane.strip], noted = _fill(lane, runs[lane], heads)
        findings += noted if lane.strip.is_understood else []
    return strips, findings


def _spread_lone(lane: Lane, runs: Runs) -> Runs | None:
    """One price printed for all."""
    priced = [at for at, value in enumerate(lane.strip.values) if value.figures]
    if len(priced) != 1 or not _stands_for_all(lane, at := priced[0]):
        return None
    dashes = {place for place, value in zip(lane.places, lane.strip.values, strict=True) if not value.figures}
    optional = lane.component != "capacity"  # above 63 MWh that has another unit
    run = [slot for slot, each in enumerate(lane.wanted) if (optional if each is None else each) and slot not in dashes]
    return [*runs[:at], lane.required if _ends_at_last_required(lane, at) else run, *runs[at + 1 :]]


def _ends_at_last_required(lane: Lane, at: int) -> bool:
    """Whether a fee holds above 63 MWh too is known only where it is centred over all the bands."""
    if None not in lane.wanted or lane.component in NATIONAL_COMPONENTS or not lane.places[at]:
        return False
    centre, start = middle(lane.spans[at]), lane.slots[0][0]
    whole, part = middle((start, lane.slots[-1][1])), middle((start, lane.slots[lane.required[-1]][1]))
    return abs(centre - part) < abs(centre - whole)


def _stands_for_all(lane: Lane, at: int) -> bool:
    if lane.component in NATIONAL_COMPONENTS:
        return True
    if lane.walled:
        return False
    astride = _is_astride(lane, at)
    if astride or lane.component == "breaker":
        return astride
    required, place = lane.required, lane.places[at]
    if lane.strip.values[at].line.kind in (Kind.GRID, Kind.FLOW):
        return len(required) >= MERGED_RUN and place <= required[0]
    if _is_centred(lane, at, 0, len(lane.slots) - 1) or _is_centred(lane, at, required[0], required[-1]):
        return True
    return len(required) >= MERGED_RUN and place in (0, required[0], len(lane.slots) - 1)


def _is_astride(lane: Lane, at: int) -> bool:
    """Whether a value on a page stands between the slots, lined up with none of them."""
    span, value = lane.spans[at], lane.strip.values[at]
    if value.line.kind is not Kind.PAGE or not middle(lane.slots[0]) < middle(span) < middle(lane.slots[-1]):
        return False
    return not any(abs(edge(span) - edge(slot)) < LINED_UP * value.cell.size for slot in lane.slots for edge in EDGES)


def _is_centred(lane: Lane, at: int, first: int, last: int) -> bool:
    """Whether a value stands in the middle of a run of slots, and not just in one of two."""
    centre, left, right = middle(lane.spans[at]), lane.slots[first], lane.slots[last]
    if last - first < 2 and not left[1] < centre < right[0]:
        return False
    room = lane.slots[first + 1][0] - left[1] if first < last else 0
    miss = outside(centre, middle((left[0] - room, right[1])), middle((left[0], right[1])))
    return miss <= CENTRED * lane.strip.values[at].cell.size


def _spread_merged(group: list[Lane]) -> tuple[Runs | None, list[Finding]]:
    """Values merged over several cells, with no walls to show it. One gap in one strip is a lost price instead."""
    lane = group[0]
    options = [runs for runs in _divisions(lane) if all(each.allows(runs) for each in group)]
    supported = len(group) > 1 or any(_is_astride(lane, at) for at in range(len(lane.spans)))
    if not options or not supported:
        return None, []
    outcomes = {
        tuple(each.strip.values[at].figures for each in group for at, run in enumerate(runs) for _ in run)
        for runs in options
    }
    if len(outcomes) > 1:
        return None, [lane.strip.finding("ambiguous", Message("its merged cells can be divided in more than one way"))]
    if lane.kind is Kind.PAGE:
        return options[0], []
    note = Message("empty cells were read as merged with their neighbours")
    return options[0], [lane.strip.finding("realigned", note)]


def _divisions(lane: Lane) -> list[list[range]]:
    if lane.kind is Kind.FLOW or len(set(lane.places)) < len(lane.places):
        return []
    if lane.kind is not Kind.GRID:
        return partitions(lane.spans, lane.slots, ALIGNED * lane.strip.values[0].cell.size)
    limits = [*lane.places, len(lane.slots)]
    return [[range(*pair) for pair in pairwise(limits)]] if limits[0] == 0 else []


def _fill(lane: Lane, runs: Runs, heads: Sequence[Head]) -> tuple[Strip, list[Finding]]:
    by_slot: dict[int, Value] = {}
    findings = []
    for value, run in zip(lane.strip.values, runs, strict=True):
        if not value.figures:
            continue
        slots = [slot for slot in run if lane.wanted[slot] is not False] or run
        if twice := by_slot.keys() & slots:
            problem = Message("more than one price stands under {head}", head=str(heads[min(twice)]))
            findings.append(lane.strip.finding("ambiguous", problem, value))
            break
        by_slot |= dict.fromkeys(slots, value)
    return replace(lane.strip, placed=tuple((heads[slot], value) for slot, value in by_slot.items())), findings
