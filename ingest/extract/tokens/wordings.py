"""The vocabulary: built-in wordings, and a user's own on top of them."""

import re
from collections.abc import Container
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from ingest.extract.tokens.units import without_units
from ingest.text import fold, words_of

FUZZY_LENGTH = 6  # shorter words must be spelled right
NEVER_FUZZY = ("high_tariff", "low_tariff", "net", "gross", "including", "excluding", "neutral", "filler")
_SILENT = frozenset({"unknown", "filler", "neutral", "without"})
_WORD = re.compile(r"[a-z]{3,}(?=\d\))|[a-z0-9]+")  # a footnote's mark may touch it: "s DPH2)"


class Hit(NamedTuple):
    """A known phrase in a text, or with concept "unknown" a word that belongs to none."""

    concept: str
    start: int
    end: int


def label_key(label: str) -> str:
    """The form in which a whole label is looked up: its words, without units."""
    return " ".join(words_of(without_units(label)))


class Wordings:
    """Finds known phrases in text."""

    def __init__(self, tables: dict[str, dict[str, Any]]) -> None:
        self.tables = tables
        self.labels = {label_key(label): target for label, target in tables["labels"].items()}
        self.rates = {rate: kind == "dual" for kind, rates in tables["rates"].items() for rate in rates}
        self.third_parties = set(map(fold, tables["names"]["third_parties"]))
        self._phrases: dict[str, list[tuple[list[str], str]]] = {}  # by first letter, the longest first
        phrases = [(fold(each).split(), concept) for concept, found in tables["words"].items() for each in found]
        phrases += [(words_of(name), "neutral") for names in tables["distributors"].values() for name in names]
        for parts, concept in sorted(phrases, key=lambda phrase: (-len(phrase[0]), -len("".join(phrase[0])))):
            self._phrases.setdefault(parts[0][0], []).append((parts, concept))
        fuzzy = {part for parts, concept in phrases if concept not in NEVER_FUZZY for part in parts}
        self._stems: dict[str, list[str]] = {}  # by first letter
        for part in sorted(part for part in fuzzy if len(part.rstrip("*")) >= FUZZY_LENGTH):
            self._stems.setdefault(part[0], []).append(part)
        self._vocabulary = {part for parts, _ in phrases for part in parts}
        self.hits = lru_cache(maxsize=8192)(self._hits)
        self._concepts = lru_cache(maxsize=8192)(self._concepts_of)
        self._starts = lru_cache(maxsize=8192)(self._phrases_from)
        self._respelled = lru_cache(maxsize=8192)(self._respell)

    @cached_property
    def distributors(self) -> dict[str, re.Pattern[str]]:
        """For each distributor's code, a pattern of its names in folded text."""
        return {
            code: re.compile(rf"\b(?:{'|'.join(r'[ .]*'.join(words_of(name)) for name in names)})\b")
            for code, names in self.tables["distributors"].items()
        }

    def area_code(self, name: str) -> str:
        """The code of a distributor that a user names; an unknown one keeps its name."""
        known = (
            code for code, names in self.distributors.items() if fold(code) == fold(name) or names.search(fold(name))
        )
        return next(known, name)

    def concepts(self, label: str) -> set[str]:
        """What a label speaks of."""
        return set(self._concepts(label))

    def _concepts_of(self, label: str) -> frozenset[str]:
        return frozenset(hit.concept for hit in self.hits(without_units(label))) - _SILENT

    def without(self, text: str, concepts: Container[str]) -> str:
        """A text with the phrases of some concepts taken out."""
        for concept, start, end in reversed(self.hits(text)):
            text = text[:start] + text[end:] if concept in concepts else text
        return text

    def _hits(self, text: str, fuzzy: bool = True) -> tuple[Hit, ...]:
        found = list(_WORD.finditer(fold(text)))
        words = [self._respelled(match[0]) if fuzzy else match[0] for match in found]
        hits, at = [], 0
        while at < len(words):
            length, concept = 1, "filler" if words[at].isdigit() or len(words[at]) == 1 else "unknown"
            for parts, meant in self._starts(words[at]):
                if at + len(parts) <= len(words) and all(map(_fits, words[at + 1 : at + len(parts)], parts[1:])):
                    length, concept = len(parts), meant
                    break
            hits.append(Hit(concept, found[at].start(), found[at + length - 1].end()))
            at += length
        return tuple(hits)

    def _phrases_from(self, word: str) -> list[tuple[list[str], str]]:
        return [phrase for phrase in self._phrases.get(word[0], ()) if _fits(word, phrase[0][0])]

    def _respell(self, word: str) -> str:
        """A known word for one that is a single slip away from it, and from no other."""
        if len(word) < FUZZY_LENGTH or not word.isalpha() or word in self._vocabulary:
            return word
        if any(word[:length] + "*" in self._vocabulary for length in range(2, min(len(word), 20) + 1)):
            return word
        from rapidfuzz.distance import OSA

        near = set()
        for part in self._stems.get(word[0], ()):
            stem = part.rstrip("*")
            starts = {word[: len(stem) + slip] for slip in (-1, 0, 1)} if part != stem else {word}
            # A slip in a stem's last letter is more often another word: "dodatku" is no "dodávku".
            if any(s[-1] == stem[-1] and OSA.distance(s, stem) == 1 for s in starts):
                near.add(stem)
        return min(near, key=len) if near and all(stem.startswith(min(near, key=len)) for stem in near) else word


def _fits(word: str, part: str) -> bool:
    return word.startswith(part[:-1]) if part.endswith("*") else word == part
