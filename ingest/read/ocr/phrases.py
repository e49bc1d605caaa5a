"""The blots of ink on a page, gathered into phrases: runs of letters on one baseline. Lengths are in pixels.

Tesseract's own search for lines mixes up tables, sidebars and stacked figures, so it is given one phrase at a time.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median
from typing import Any, NamedTuple

import cv2
import numpy as np

from ingest.read.layout import Box, turned
from ingest.read.ocr.page import FAINT, LETTER, POINT, Pixels

SOLID = 190  # a blot has ink darker than this tone, of 255
SPECK = 4  # square pixels
LOWEST_LETTER = 2.1 * POINT
LARGEST_DOT = 3.6 * POINT
SOLID_SHARE = 0.68  # of a blot's width, taken up by one stroke
SIMILAR = 2.3  # letters of one phrase differ in height by less than this factor
LETTER_GAP = 0.4  # of a letter's height: within a word
PHRASE_GAP = 0.9  # of a capital's height
TAIL = 0.42  # of a letter's height: how far a p or a bracket hangs below the baseline, at most
HEAVY = 2.0  # a pictogram's ink is so many times wider than that of the text beside it
SIGN_GAP = 0.65  # the same, for a sign that is off the baseline
SIDEWAYS_LETTERS = 4  # in a row, one above the other
MOST_BLOTS = 40_000  # a page of small print has a quarter of this


class Blot(NamedTuple):
    """Connected ink: a letter, an accent, a comma, or letters that touch."""

    left: int
    top: int
    right: int
    bottom: int
    label: int  # its number in the page's map of blots
    stroke: float  # the width of its ink, where that is widest

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def is_solid(self) -> bool:
        """Too compact for a letter and too large for a full stop: a pictogram, a bullet or a stain."""
        short, long = sorted((self.width, self.height))
        return short > LARGEST_DOT and 2 * short > long and self.stroke > SOLID_SHARE * short

    def turned(self, turn: int) -> "Blot":
        left, top, right, bottom = map(int, turned(self[:4], turn))
        return Blot(left, top, right, bottom, self.label, self.stroke)


@dataclass(frozen=True)
class Phrase:
    """It is measured on the page turned by `turn`, where it reads from left to right."""

    letters: tuple[Blot, ...]
    bits: tuple[Blot, ...] = ()  # accents and punctuation
    turn: int = 0

    @property
    def blots(self) -> tuple[Blot, ...]:
        return self.letters + self.bits

    @cached_property
    def box(self) -> Box:
        lefts, tops, rights, bottoms, *_ = zip(*self.blots, strict=True)
        return min(lefts), min(tops), max(rights), max(bottoms)

    @cached_property
    def base(self) -> float:
        """The level at which most letters end. Where tails and brackets are many ("plyn"), the one just above."""
        usual = median(blot.height for blot in self.letters)
        slack = max(1.0, 0.06 * usual)
        ends = sorted({blot.bottom for blot in self.letters})
        levels = [[blot for blot in self.letters if abs(blot.bottom - end) <= slack] for end in ends]
        most = max(levels, key=len)
        above = (level for level in levels if 2 * slack < most[0].bottom - level[0].bottom < TAIL * usual)
        return median(blot.bottom for blot in next((each for each in above if _rivals(each, most)), most))

    @cached_property
    def stroke(self) -> float:
        return median(blot.stroke for blot in self.letters)

    @cached_property
    def height(self) -> float:
        """That of its capitals and digits, if it has any."""
        standing = [blot for blot in self.letters if abs(blot.bottom - self.base) <= 0.12 * blot.height + 1]
        rises = sorted(self.base - blot.top for blot in standing or self.letters)
        tall = rises[-1 - len(rises) // 12]
        return max(median(rise for rise in rises if rise >= 0.85 * tall or rise == tall), 1.0)


def _rivals(upper: list[Blot], lower: list[Blot]) -> bool:
    """Whether letters that end higher than most are those on the baseline. Footnote marks are small, and come last."""
    full_size = max(blot.height for blot in upper) > 0.7 * median(blot.height for blot in lower)
    return full_size and 2 * len(upper) >= len(lower) and min(upper).left < max(lower).left


def find_blots(letters: Pixels) -> tuple[Pixels, list[Blot]]:
    """The map of a page's blots, and those of them that may be text."""
    labels: Any
    ink = (letters < FAINT).astype(np.uint8)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink)
    depths = np.zeros(len(stats), np.float32)
    np.maximum.at(depths, labels[ink > 0], cv2.distanceTransform(ink, cv2.DIST_L2, 3)[ink > 0])
    solid = np.bincount(labels[letters < SOLID], minlength=len(stats))
    return labels, [
        Blot(left, top, left + width, top + height, label, 2 * float(depths[label]))
        for label, (left, top, width, height, area) in enumerate(stats.tolist())
        if label and area >= SPECK and solid[label] and min(width, height) < 2 * LETTER
    ]


def _chains(blots: list[Blot], gap: float) -> list[list[Blot]]:
    """Letters side by side, each the nearest of the next. `gap` is in heights of the taller."""
    letters = sorted(blot for blot in blots if blot.height >= LOWEST_LETTER)
    if not letters:
        return []
    left, top, right, bottom = np.array([blot[:4] for blot in letters]).T
    height = bottom - top
    links = []
    for at, blot in enumerate(letters):
        near = np.s_[at + 1 : np.searchsorted(left, blot.right + gap * SIMILAR * blot.height)]
        low, high = np.minimum(height[near], blot.height), np.maximum(height[near], blot.height)
        shared = np.minimum(bottom[near], blot.bottom) - np.maximum(top[near], blot.top)
        fits = (shared > 0.6 * low) & (high < SIMILAR * low) & (left[near] - blot.right < gap * high)
        if len(found := np.flatnonzero(fits)):
            other = at + 1 + int(found[0])
            links.append((left[other] - right[at], at, other))
    following: dict[int, int] = {}
    followers = set()
    for _, one, other in sorted(links):
        if other not in followers:
            following[one] = other
            followers.add(other)
    chains = []
    for start in (at for at in range(len(letters)) if at not in followers):
        chain = [start]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        chains.append([letters[at] for at in chain])
    return chains


def _word_lengths(blots: list[Blot], turn: int) -> dict[int, int]:
    """For each blot, how many letters its word has, if the page is turned so."""
    chains = _chains([blot.turned(turn) for blot in blots], LETTER_GAP)
    return {blot.label: len(chain) for chain in chains for blot in chain}


def part_by_direction(blots: list[Blot]) -> tuple[list[Blot], list[Blot]]:
    """The blots of text that runs across the picture, and of text that runs up or down it."""
    lengths = {turn: _word_lengths(blots, turn) for turn in (0, 90)}
    worded = {turn: sum(length >= SIDEWAYS_LETTERS for length in each.values()) for turn, each in lengths.items()}
    main, other = (0, 90) if worded[0] >= worded[90] else (90, 0)
    free = [blot.turned(other) for blot in blots if lengths[main].get(blot.label, 1) < SIDEWAYS_LETTERS]
    candidates = [phrase for phrase in gather(free) if _has_words(phrase, lengths[other])]
    rivals = (
        {blot.label: len(phrase.blots) for phrase in gather(blots, main) for blot in phrase.blots} if candidates else {}
    )
    sideways = {
        blot.label
        for phrase in candidates
        if len(phrase.letters) > 2 * median(rivals[blot.label] for blot in phrase.letters)
        for blot in phrase.blots
    }
    parts = [blot for blot in blots if blot.label not in sideways], [blot for blot in blots if blot.label in sideways]
    return parts if main == 0 else parts[::-1]


def _has_words(phrase: Phrase, lengths: dict[int, int]) -> bool:
    """A header set on its side has words; the row numbers of a tight table stand on each other too, but lie flat."""
    worded = [blot for blot in phrase.letters if lengths.get(blot.label, 1) >= SIDEWAYS_LETTERS]
    upright = sum(blot.height >= blot.width for blot in worded)
    return 2 * upright > len(worded)


def gather(blots: list[Blot], turn: int = 0) -> list[Phrase]:
    """The phrases that blots make on the page turned by `turn`. A dash that stands alone is one too."""
    blots = [blot.turned(turn) for blot in blots]
    words = [Phrase(tuple(chain), turn=turn) for chain in _chains(blots, LETTER_GAP)]
    bits = [Phrase((blot,), turn=turn) for blot in blots if blot.height < LOWEST_LETTER]
    phrases = _absorb(_join(_absorb(words + bits)))
    return _join(phrases)


def is_dash(phrase: Phrase) -> bool:
    first = phrase.letters[0]
    return len(phrase.blots) == 1 and first.width >= max(1.7 * first.height, 1.2 * POINT) and not is_text(phrase)


def is_text(phrase: Phrase) -> bool:
    return phrase.letters[0].height >= LOWEST_LETTER


def _absorb(phrases: list[Phrase]) -> list[Phrase]:
    """Give accents, commas, hyphens and footnote marks to the word that they stand at."""
    hosts = [phrase for phrase in phrases if is_text(phrase)]
    if not hosts:
        return phrases
    left, _, right, _ = np.array([host.box for host in hosts]).T
    base, height = np.array([(host.base, host.height) for host in hosts]).T
    count = np.array([len(host.letters) for host in hosts])
    owner: dict[int, Phrase] = {}
    for phrase in phrases:
        x0, top, x1, bottom = phrase.box
        aside = np.maximum(np.maximum(left - x1, x0 - right), 0) / height
        rise = (base - (top + bottom) / 2) / height
        tallest = max(blot.height for blot in phrase.letters)
        small = (tallest < 0.62 * height) & (x1 - x0 < 2 * height) & (count >= len(phrase.letters))
        fits = small & (aside < 0.75) & (rise > -0.3) & (rise < 1.5)
        if fits.any():
            owner[id(phrase)] = hosts[int(np.where(fits, aside + np.abs(rise - 0.6), np.inf).argmin())]
    gained: dict[int, list[Blot]] = {}
    for phrase in phrases:
        host = phrase
        while id(host) in owner and len(gained) < len(phrases):
            host = owner[id(host)]
        if host is not phrase:
            gained.setdefault(id(host), []).extend(phrase.blots)
    return [replace(p, bits=(*p.bits, *gained[id(p)])) if id(p) in gained else p for p in phrases if id(p) not in owner]


def _join(phrases: list[Phrase]) -> list[Phrase]:
    """Join the words that follow each other on one baseline."""
    joined: list[Phrase] = []
    open_ends: list[int] = []
    for phrase in sorted(filter(is_text, phrases), key=lambda each: each.box[0]):
        open_ends = [at for at in open_ends if phrase.box[0] - joined[at].box[2] < SIMILAR * 2 * joined[at].height]
        before = [at for at in open_ends if _continues(joined[at], phrase)]
        if before:
            at = min(before, key=lambda each: abs(joined[each].base - phrase.base))
            joined[at] = Phrase(joined[at].letters + phrase.letters, joined[at].bits + phrase.bits, phrase.turn)
        else:
            open_ends.append(len(joined))
            joined.append(phrase)
    return joined + [phrase for phrase in phrases if not is_text(phrase)]


def _continues(one: Phrase, other: Phrase) -> bool:
    low, high = sorted((one.height, other.height))
    short, long = sorted((one, other), key=lambda each: len(each.letters))
    if other.box[0] - one.box[2] > PHRASE_GAP * max(long.height, 0.75 * high) or high > SIMILAR * low:
        return False
    if len(short.letters) <= 2 and short.stroke > HEAVY * long.stroke:
        return False
    if abs(one.base - other.base) < 0.2 * high:
        return True
    # A word of a few signs has no baseline to go by: "(", "+", "1)", "py".
    middle = median((blot.top + blot.bottom) / 2 for blot in short.letters)
    odd = len(short.letters) <= 3 and (short.height < 0.85 * long.height or not _stands_level(short, long))
    close = other.box[0] - one.box[2] < SIGN_GAP * long.height
    return (
        odd and close and 0.05 < (long.base - middle) / long.height < 0.95 + 0.2 * (short.height < 0.85 * long.height)
    )


def _stands_level(short: Phrase, long: Phrase) -> bool:
    """Whether a word is as high as a digit of another, so that it stands on its baseline, like a row's number."""
    return abs(short.height - long.height) < 0.1 * long.height and abs(short.base - long.base) > 0.35 * long.height
