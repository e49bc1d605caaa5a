"""Which price period each table belongs to. No sum can say: it takes captions that stand in the order of time."""

from collections.abc import Sequence

from cenik_schemas.messages import Message
from cenik_schemas.records import Term
from ingest.extract.streams.claims import Period, UndecidedError
from ingest.extract.streams.phrases import Caption
from ingest.extract.streams.scene import Scene
from ingest.extract.tokens.dates import Stage

LAST = 10**9  # the rank of "the following months"


def periods_of(scene: Scene) -> list[Period]:
    """The periods that the captions name; None alone where they name one at most."""
    terms = list(dict.fromkeys(each.term for each in scene.captions))
    return list(terms) or [None]


def stacked_periods(scene: Scene) -> list[Period]:
    """The periods, if their captions all stand before the first figure and in the order of time."""
    captions = scene.captions
    is_stack = len(captions) > 1 and captions[-1].at < scene.runs[0][0].start
    return periods_of(scene) if is_stack and _ascend(captions) else []


def check_periods(scene: Scene, first_figures: Sequence[int]) -> None:
    """Tables follow their captions' order if those ascend, the first precedes its table, and none comes late.

    `first_figures` holds the place of the first price that each table has for itself.
    """
    captions = list({each.term: each for each in reversed(scene.captions)}.values())
    captions.sort(key=lambda each: each.at)
    if len(captions) < 2:
        return
    in_time = _ascend(captions)
    late = any(caption.at > figure for caption, figure in zip(captions, first_figures[1:], strict=False))
    if not in_time or late or captions[0].at > first_figures[0]:
        message = Message(
            "nothing says which table belongs to which period: {captions}",
            captions=tuple(each.text for each in captions),
        )
        raise UndecidedError(message, at=captions[0].at)


def _ascend(captions: Sequence[Caption]) -> bool:
    ranks = [_rank(each.term) for each in captions]
    return ranks == sorted(ranks)


def _rank(term: Term | Stage) -> int:
    if isinstance(term, Stage):
        return 12 * (term.nth - 1) + 1 if term.nth else LAST
    return term.month_from or term.order[1].toordinal()
