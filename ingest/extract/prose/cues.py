"""The cues of cues.toml, found in folded text."""

import re
from collections import defaultdict
from functools import cache, lru_cache
from pathlib import Path

from ingest.extract.tokens.vocabulary import read_toml
from ingest.text import fold

SUPPLY = frozenset({"fee", "markup", "energy"})
TARIFF = SUPPLY | {"market", "regulated"}
CHANGES = frozenset({"discount", "increase", "surcharge"})
CONDITIONS = frozenset({"part_time", "minimum", "threshold"})
# Plain "elektřina" may stand in any sentence, so `energy` alone does not make one a matter of money.
MONEY_MATTERS = TARIFF - {"energy"} | CHANGES | {"price", "bill", "charging", "gift", "saving", "adding"}

_WORD = re.compile(r"[a-z0-9]+")
_Phrase = tuple[tuple[str, ...], frozenset[str]]  # its words, and the cues that it gives


@cache
def _phrases() -> dict[str, list[_Phrase]]:
    """By first letter, the longest first."""
    cues: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for cue, phrases in read_toml(Path(__file__).with_name("cues.toml")).items():
        for phrase in phrases:
            cues[tuple(fold(phrase).split())].add(cue)
    index: dict[str, list[_Phrase]] = defaultdict(list)
    for parts in sorted(cues, key=len, reverse=True):
        index[parts[0][0]].append((parts, frozenset(cues[parts])))
    return index


def _fits(word: str, part: str) -> bool:
    return word.startswith(part[:-1]) if part[-1] == "*" else word == part


@lru_cache(maxsize=8192)
def _starting_with(word: str) -> list[_Phrase]:
    return [phrase for phrase in _phrases().get(word[0], ()) if _fits(word, phrase[0][0])]


@lru_cache(maxsize=4096)
def cues_along(folded: str) -> tuple[frozenset[str], ...]:
    """The cues of each known phrase of a text, in order. Of the phrases that start at one word, the longest count."""
    words = _WORD.findall(folded)
    found = []
    covered = 0
    for at, word in enumerate(words):
        fitting = [
            (len(parts), cues)
            for parts, cues in _starting_with(word)
            if covered < at + len(parts) <= len(words) and all(map(_fits, words[at + 1 : at + len(parts)], parts[1:]))
        ]
        if fitting:
            covered = at + fitting[0][0]
            found.append(frozenset().union(*(cues for length, cues in fitting if length == fitting[0][0])))
    return tuple(found)


def cues_in(folded: str) -> frozenset[str]:
    return frozenset().union(*cues_along(folded))
