"""The cells that a rate or band must have, and so where lost empty ones were."""

from collections.abc import Sequence

from ingest.extract.tables.strips import Strip
from ingest.extract.tokens.customers import Head
from ingest.extract.tokens.figures import Value
from ingest.extract.tokens.wordings import Wordings

Wanted = Sequence[bool | None]  # for each slot, whether it should have a price; None if it may or may not


def wanted_by(strip: Strip, head: Head, wordings: Wordings) -> bool | None:
    """Whether a strip should have a price under a head; None if it may or may not."""
    if strip.meaning is None or not strip.is_understood or not head.customers:
        return None
    answers = [strip.meaning.expected(customer, wordings) for customer in head.customers]
    if True in answers:
        return True
    return None if None in answers else False


def restore_blanks(values: Sequence[Value], wanted: Wanted) -> list[int] | None:
    """Where values go if only blank cells were lost from among them, when that leaves exactly one reading."""
    patterns = ([optional if each is None else each for each in wanted] for optional in (False, True))
    readings = {places for pattern in patterns if (places := _fit(values, pattern)) is not None}
    return list(readings.pop()) if len(readings) == 1 else None


def _fit(values: Sequence[Value], priced: list[bool]) -> tuple[int, ...] | None:
    """The slot of each value, where `priced` says which slots have a price."""
    places, at = [], 0
    for value in values:
        while at < len(priced) and value.figures and not priced[at]:
            at += 1
        if at == len(priced) or priced[at] != bool(value.figures):
            return None
        places.append(at)
        at += 1
    return None if any(priced[at:]) else tuple(places)


def is_packed(places: Sequence[int]) -> bool:
    """Whether values fill the first slots with no gap."""
    return list(places) == list(range(len(places)))
