"""The sizes of main breaker that a label names."""

import re
from functools import lru_cache
from typing import NamedTuple

from cenik_schemas.domain import BREAKER_LIMITS
from ingest.text import fold

_AMPERES = re.compile(r"(?:\b(nad|do|od|pres)\b|([-<>≤]))? *(?<![\d,])([13]) *[x*] *(\d{1,3})(?!\d)")
_ABOVE = ("nad", "od", "pres", ">")


class Breaker(NamedTuple):
    phases: int
    low: int
    high: int | None  # None for a price per ampere


@lru_cache(maxsize=4096)
def breakers_in(label: str) -> tuple[Breaker, ...]:
    """The breaker bands that a label names."""
    found: list[Breaker] = []
    for word, sign, phases, amperes in _AMPERES.findall(fold(label)):
        found[-1:] = _add_size(found[-1:], word or sign, int(phases), int(amperes))
    return tuple(dict.fromkeys(found))


def _add_size(last: list[Breaker], joint: str, phases: int, amperes: int) -> list[Breaker]:
    """A size opens a band ("nad 3x10 A"), closes the last one ("3x10 A - 3x16 A"), or is a band ("do 3x16 A")."""
    if joint in _ABOVE:
        return [*last, Breaker(phases, amperes, None)]
    if last and last[0].phases == phases:
        _, low, high = last[0]
        if high is None:
            return [Breaker(phases, low, amperes)]
        if joint and 0 < high < amperes:
            return [Breaker(phases, high, amperes)]
    below = [limit for limit in BREAKER_LIMITS if limit < amperes and phases == 3]
    return [*last, Breaker(phases, max(below, default=0), amperes)]
