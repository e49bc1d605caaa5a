"""Words that stand above their line or are set smaller: footnote marks, hellers, and the 3 of m³."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from operator import attrgetter

from ingest.read.geometry import Word

# Distances are in ems of the word that carries the mark.
MARK_SIZE = 0.85  # a mark is smaller than this
LOWEST, HIGHEST = 0.12, 0.7  # how far a mark is raised
FULL_SIZE_RISE = 0.2  # a mark that is no smaller than its word is raised at least this far, and touches it
OVERLAP, GAP, TOUCH = 0.3, 0.45, 0.11
LONGEST_MARK = 12  # characters

_MARK = re.compile(r"[\d*†a-e]{0,2}\)?(?:,? ?\d\)?)*,?|\*+|[,.](?:\d\d|[-–])|\d\d(?:Kč|\*+)")
_HELLERS = re.compile(r"[,.]?(\d\d(?:Kč|\*+)?)")
_WHOLE_NUMBER = re.compile(r"(?:^|[^\w,.])(?:\d+|\d{1,3}\.\d{3})([,.]?)$")
_FOOTNOTE = re.compile(r"(\d\d)[).]?")


@dataclass
class Lowered:
    words: list[Word]
    changed: list[Word] = field(default_factory=list)  # the marks and hellers, where they were printed
    unclear: list[str] = field(default_factory=list)  # figures whose raised digits may be hellers or a mark


def lower_marks(words: list[Word]) -> Lowered:
    """Drop footnote marks, make raised hellers decimals, and lower the 3 of m³ to its line."""
    ordered = sorted(words, key=attrgetter("base"))
    found = Lowered(words)
    hosts: dict[Word, Word] = {}
    lowered: dict[Word, Word] = {}
    for word, near in _candidates(ordered):
        host = next((each for each in near if _follows(word, each, each in hosts)), None)
        if host:
            hosts[word] = host
        elif any(_precedes(word, each) for each in near):
            hosts[word] = word
    for word, host in hosts.items():
        if host in hosts:
            continue
        if word.text == "3" and host.text.endswith("m"):
            lowered[word] = replace(word, x0=host.x1, base=host.base, size=host.size)
        elif whole := _WHOLE_NUMBER.search(host.text):
            if hellers := _HELLERS.fullmatch(word.text):
                text = ("" if whole[1] else ",") + hellers[1]
                lowered[word] = Word(text, host.x1, word.x1, host.base, host.size, host.turn)
            if _is_unclear(word, ordered, hosts):
                found.unclear.append(f"{host.text} {word.text}")
    if hosts:
        found.words = [lowered.get(word, word) for word in words if word not in hosts or word in lowered]
        found.changed = list(hosts)
    return found


def _candidates(ordered: list[Word]) -> Iterator[tuple[Word, list[Word]]]:
    """From left to right, each word that reads like a mark and stands near a lower or larger word, with those."""
    bases = [word.base for word in ordered]
    spellings = {text for text in {word.text for word in ordered} if len(text) <= LONGEST_MARK}
    spellings = set(filter(_MARK.fullmatch, spellings))
    for word in sorted([each for each in ordered if each.text in spellings], key=attrgetter("x0")):
        base, size = word.base, word.size
        line = ordered[bisect_left(bases, base - 0.1) : bisect_left(bases, base + 1.2 * size)]
        left, right = word.x0 - 2 * size, word.x1 + size
        if near := [each for each in line if each.x1 > left and each.x0 < right and each is not word]:
            yield word, near


def _is_raised(word: Word, host: Word) -> bool:
    return word.size < MARK_SIZE * host.size and LOWEST < (host.base - word.base) / host.size < HIGHEST


def _follows(word: Word, host: Word, host_is_mark: bool) -> bool:
    gap = (word.x0 - host.x1) / host.size
    if not -OVERLAP < gap < GAP:
        return False
    if host_is_mark and abs(host.size - word.size) < 0.1:  # the 2 of "1, 2"
        return True
    return _is_raised(word, host) or (gap < TOUCH and _stands_out(word, host))


def _stands_out(word: Word, host: Word) -> bool:
    """Digits that touch a figure and are only raised, or are hellers that are only smaller: 89₉₀ is not 8990."""
    if not (host.text[-1].isdecimal() and word.text[0].isdecimal()):
        return False
    rise = (host.base - word.base) / host.size
    if word.size < MARK_SIZE * host.size:
        return rise < HIGHEST and bool(_HELLERS.fullmatch(word.text) and _WHOLE_NUMBER.search(host.text))
    return word.size <= host.size and FULL_SIZE_RISE < rise < HIGHEST


def _precedes(word: Word, host: Word) -> bool:
    """A mark in front of a figure: ¹89 is not 189."""
    touches = -OVERLAP < (host.x0 - word.x1) / host.size < TOUCH
    return touches and host.text[0].isdecimal() and _is_raised(word, host)


def _is_unclear(mark: Word, words: list[Word], hosts: dict[Word, Word]) -> bool:
    """Raised digits after whole crowns that are too many for hellers, or are also the number of a footnote."""
    if not mark.text.isdecimal() or len(mark.text) == 1:
        return False
    notes = (word for word in words if word not in hosts and _opens_note(word, mark.text, words))
    in_a_series = any(host is mark and word.text[0] in ",)" for word, host in hosts.items())
    return len(mark.text) > 2 or in_a_series or any(notes)


def _opens_note(word: Word, number: str, words: list[Word]) -> bool:
    """The 12 of "12) Platí pro...", with nothing just before it and a letter just after."""
    note = _FOOTNOTE.match(word.text)
    if not note or note[1] != number:
        return False
    line = [each for each in words if abs(each.base - word.base) < word.size and each is not word]
    if any(-word.size < word.x0 - each.x1 < 2 * word.size for each in line if each.x0 < word.x0):
        return False
    after = [each.text for each in line if word.x0 < each.x0 < word.x1 + 3 * word.size]
    return any(text[:1].isalpha() for text in [word.text[note.end() :], *after])
