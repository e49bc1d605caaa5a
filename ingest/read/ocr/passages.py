"""Phrases read by Tesseract. Whatever has digits or is read with doubt is read several times, and the readings vote."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from ingest.read.ocr.engine import Token, knows, recognise
from ingest.read.ocr.spelling import are_figures, claims, gist, mend
from ingest.read.ocr.strips import Clipping, View

FIRST = View(36)
SECOND = View(28, stretch=1.25, gamma=1.4)
DECIDING = (View(44, stretch=0.9), View(24, gamma=0.8), View(40, stretch=1.4, gamma=1.8))
DIGITS = "0123456789,.() "
CLOSER = (View(48, 1.15, 1.2, DIGITS), View(32, 1.6, 0.7, DIGITS), View(21, 1.1, 1.2, DIGITS))
ENGLISH = View(36, language="eng")
ADDRESS = re.compile(r"(?<!www)\b(?<![.\w])[^\s.]+\.(?:cz|eu|com)\b")
SURE = 80  # Tesseract's confidence in a word, of 100
CLEAR = 0.75  # of the readings
SPACE = 0.3  # of the height of a capital, at least


class Glance(NamedTuple):
    """One reading. Its words have the places of their ink on the page."""

    words: tuple[Token, ...]

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def confidence(self) -> float:
        return sum(word.confidence for word in self.words) / max(len(self.words), 1)


@dataclass(eq=False)
class Passage:
    """A cell, or a few words of a line, with every reading of it."""

    clipping: Clipping
    glances: list[Glance] = field(default_factory=list)
    stained: bool = False  # something that is no letter touches it

    @property
    def ranked(self) -> list[Glance]:
        """The best reading of each gist, the likeliest first."""
        camps: dict[str, list[Glance]] = defaultdict(list)
        for each in self.glances:
            camps[gist(each.text)].append(each)
        return [self._best_of(camp) for camp in sorted(camps.values(), key=self._weight, reverse=True)]

    @property
    def best(self) -> Glance:
        return self.ranked[0]

    def is_clear(self, figures: str) -> bool:
        """Whether these digits are read cleanly and repeatedly, so that they are what is printed, right or wrong."""
        seen = [each for each in self.glances if gist(figures) in gist(each.text)]
        sure = any(each.confidence >= SURE for each in seen)
        return sure and len(seen) >= CLEAR * len(self.glances) and not self.stained

    @property
    def agreed(self) -> bool:
        """Whether its readings are the same, and at least one of them is sure of every word."""
        same = len({each.text.replace(" ", "") for each in self.glances}) == 1
        sure = any(all(word.confidence >= SURE for word in each.words) for each in self.glances)
        return same and sure and not self._skips_ink(self.glances[0])

    def _skips_ink(self, glance: Glance) -> bool:
        """Whether a figure was read with fewer digits than its ink has, as "4" for "41"."""
        return are_figures(glance.text) and len(re.sub(r"[ ,.]", "", glance.text)) < self.clipping.signs

    def _weight(self, camp: list[Glance]) -> float:
        """Each reading has a vote, and a sure one two. A well-formed figure counts double, a clipped one half."""
        return sum(
            (1 + each.confidence / 100) * (0.5 if self._skips_ink(each) else 1 + are_figures(each.text))
            for each in camp
            if each.words
        )

    def _best_of(self, camp: list[Glance]) -> Glance:
        def backing(glance: Glance) -> tuple[float, float]:
            return self._weight([each for each in camp if each.text == glance.text]), glance.confidence

        return max(camp, key=backing)


def read_phrases(clippings: Sequence[Clipping]) -> list[list[Passage]]:
    """The passages of each phrase, from left to right."""
    phrases = [_divide(*pair) for pair in zip(clippings, glance_at(clippings, FIRST), strict=True)]
    unsure = [passage for phrase in phrases for passage in phrase if any(map(_needs_care, passage.best.words))]
    look_again(unsure, [SECOND])
    look_again([passage for passage in unsure if not passage.agreed or claims(passage.best.text)], DECIDING)
    _read_addresses([passage for passage in unsure if ADDRESS.search(passage.best.text)])
    return phrases


def _read_addresses(passages: list[Passage]) -> None:
    """A mail address may be all that names the supplier, and only the English model has an at sign."""
    if not passages or not knows(ENGLISH.language):
        return
    for passage, english in zip(passages, glance_at([each.clipping for each in passages], ENGLISH), strict=True):
        for address in (word for word in english.words if re.search(r"\w@\w", word.text)):
            passage.glances = [_with_word(glance, address) for glance in passage.glances]


def _with_word(glance: Glance, new: Token) -> Glance:
    others = [word for word in glance.words if word.right <= new.left or word.left >= new.right]
    return Glance(tuple(sorted([*others, new], key=lambda word: word.left)))


def look_closer(passages: Sequence[Passage]) -> None:
    """Read figures that a check has failed in every way that is left, also as nothing but digits."""
    look_again([each for each in passages if len(each.glances) < 2], [SECOND])
    look_again([each for each in passages if len(each.glances) == 2], DECIDING)
    fresh = [each for each in passages if len(each.glances) == 2 + len(DECIDING)]
    look_again(fresh, CLOSER)


def look_again(passages: Sequence[Passage], views: Sequence[View]) -> None:
    """`views` share one alphabet, so that one call of Tesseract serves them all."""
    asked = [(passage, view) for passage in passages for view in views]
    lines = recognise([passage.clipping.shown(view) for passage, view in asked], views[0].alphabet, views[0].language)
    for (passage, view), tokens in zip(asked, lines, strict=True):
        passage.glances.append(_place(tokens, passage.clipping, view))


def glance_at(clippings: Sequence[Clipping], view: View) -> list[Glance]:
    lines = recognise([clipping.shown(view) for clipping in clippings], view.alphabet, view.language)
    return [_place(tokens, clipping, view) for clipping, tokens in zip(clippings, lines, strict=True)]


def _needs_care(word: Token) -> bool:
    return word.confidence < SURE or bool(gist(word.text) or ADDRESS.search(word.text))


def _divide(clipping: Clipping, glance: Glance) -> list[Passage]:
    """Set apart the words that need care, with a neighbour on each side, so that only they are read again."""
    words = glance.words
    if not words:
        return [Passage(clipping, [glance])]
    careful = [any(map(_needs_care, words[max(at - 1, 0) : at + 2])) for at in range(len(words))]
    runs = [tuple(words[at] for at in run) for _, run in groupby(range(len(words)), key=careful.__getitem__)]
    return [Passage(clipping.between(run[0].left, run[-1].right), [Glance(run)]) for run in runs]


def _place(tokens: list[Token], clipping: Clipping, view: View) -> Glance:
    """Tesseract's boxes are rough, so each space is put at the widest gap in the ink near the place that it gives."""
    if not tokens:
        return Glance(())
    gaps = clipping.gaps()
    words = [tokens[0]._replace(left=clipping.left)]
    for before, token in pairwise(tokens):
        place = clipping.on_page(token.left, view)
        earliest = min(clipping.on_page(before.right, view), place)
        last = words.pop()
        gaps = [gap for gap in gaps if gap[0] > last.left]
        if not gaps:
            words.append(last._replace(text=last.text + token.text))
            continue
        end, start = max(
            gaps,
            key=lambda gap: gap[1] - gap[0] - max(gap[0] - place, earliest - gap[1], 0) / 2 - abs(gap[1] - place) / 8,
        )
        words += [last._replace(right=end), token._replace(left=start)]
    words[-1] = words[-1]._replace(right=clipping.right)
    spaces = [other.left - one.right for one, other in pairwise(words)]
    space = max(SPACE * clipping.height, 0.8 * median(spaces or [clipping.height]))
    parts = [part for word in words for part in _unglue(word, clipping.gaps(), space)]
    return Glance(tuple(word._replace(text=mend(word.text)) for word in parts))


def _unglue(word: Token, gaps: list[tuple[float, float]], space: float) -> list[Token]:
    """Put back a space that Tesseract passed over beside a letter ("tocenou"), where the ink shows its place."""
    gaps = [gap for gap in gaps if word.left < gap[0] and gap[1] < word.right]
    if len(gaps) + 1 == len(word.text):
        for at, (end, start) in enumerate(gaps, 1):
            pair = word.text[at - 1 : at + 1]
            if start - end >= space and pair.isalpha():
                rest = word._replace(text=word.text[at:], left=start)
                return [word._replace(text=word.text[:at], right=end), *_unglue(rest, gaps, space)]
    return [word]
