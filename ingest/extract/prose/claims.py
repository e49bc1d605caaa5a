"""What the text says of one header field, where it may say different things."""

from collections.abc import Iterable
from typing import Generic, NamedTuple, TypeVar

from cenik_schemas.messages import Message
from ingest.model import Finding

T = TypeVar("T")


class Settled(NamedTuple, Generic[T]):
    value: T | None = None
    findings: tuple[Finding, ...] = ()


def settle(name: str, claims: Iterable[tuple[T | None, str]]) -> Settled[T]:
    """The first of some values, each given with its place. Several different ones hold the list."""
    places: dict[T, str] = {}
    for value, place in claims:
        if value is not None:
            places.setdefault(value, place)
    if len(places) < 2:
        return Settled(next(iter(places), None))
    listed = tuple(Message("{value} ({place})", value=value, place=place) for value, place in places.items())
    message = Message("{field} is given more than once: {values}", field=name, values=listed)
    return Settled(next(iter(places)), (Finding("ambiguous", message, about=name),))
