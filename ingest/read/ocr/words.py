"""What was read, as the words that a PDF would give: with their baselines, sizes and margins, in points."""

import re
from dataclasses import replace
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from ingest.read.layout import CELL_GAP, SAME_BASELINE, WORD_GAP, Box, Word, turned
from ingest.read.ocr.engine import Token
from ingest.read.ocr.page import POINT
from ingest.read.ocr.passages import Passage
from ingest.read.ocr.phrases import Phrase
from ingest.read.ocr.spelling import is_section_sign

# In ems.
CAPITAL, SMALL_LETTER = 0.7, 0.51  # heights
BEARING = 0.05  # the room on either side of a letter's ink
THOUSANDS_GAP = 0.62  # between the margins of two digits; a narrow 1 makes a space look wider than it is
DOUBT = 0.25  # how much narrower than between cells a gap may seem
DASH_RISE = 0.28
MARK_SIZE, MARK_RISE = 0.6, 0.35
STAR_SIZE = 0.7  # of the page's usual size, at most
MOST_STARS = 4
ROUND = 0.78  # a star is about as wide as it is high, and a digit is not
SAME_SIZE = 0.07  # sizes that differ by this share are one size, measured with a pixel's error
IN_LINE = 0.6  # points
JITTER = 1.5 / POINT  # between the measured baselines of one row
BLUR = 1.3  # pixels that the soft edges of ink add to its height
USUAL_SIZE = 9.0  # points, on a page without text
_TALL = re.compile(r"[\dA-Zbdfhklt/()%ČĎŇŘŠŤŽÁÉÍÓÚÝď]")
_MARK = re.compile(r"(?:[\da-e]\),? ?)+|\d\d?")


class Text(NamedTuple):
    """A phrase as it was read."""

    phrase: Phrase
    passages: list[Passage]
    marks: list[tuple[Phrase, str]]

    @property
    def tokens(self) -> list[Token]:
        return [word for passage in self.passages for word in passage.best.words]

    @property
    def places(self) -> list[tuple[Passage, Box]]:
        """Each passage with its box on the unturned picture."""
        base, height, turn = self.phrase.base, self.phrase.height, self.phrase.turn
        return [(p, turned((p.clipping.left, base - height, p.clipping.right, base), -turn)) for p in self.passages]

    @property
    def size(self) -> float:
        tall = any(_TALL.search(token.text) for token in self.tokens)
        height = self.phrase.height
        if "".join(token.text for token in self.tokens).isupper():  # accents may touch capitals
            height = min(height, median(blot.height for blot in self.phrase.letters))
        return max(height - BLUR, 1) / POINT / (CAPITAL if tall else SMALL_LETTER)


def to_words(texts: list[Text], dashes: list[Phrase]) -> list[Word]:
    sizes = [text.size for text in texts]
    usual = median(sizes or [USUAL_SIZE])
    phrases = []
    for text, measured in zip(texts, sizes, strict=True):
        size = median(each for each in sizes if abs(each - measured) <= SAME_SIZE * measured)
        phrases.append(_spaced(text, size))
        if size < STAR_SIZE * usual and _are_stars(text):
            first, last = phrases[-1][0], phrases[-1][-1]
            phrases[-1] = [replace(first, text="*" * len(text.phrase.letters), x1=last.x1)]
    _level(phrases)
    _part_columns(phrases)
    words = [word for own, text in zip(phrases, texts, strict=True) for word in _with_marks(own, text)]
    for dash in dashes:
        left, top, right, bottom = (edge / POINT for edge in dash.box)
        words.append(Word("–", left, right, (top + bottom) / 2 + DASH_RISE * usual, usual, dash.turn, spaced=True))
    return words


def _are_stars(text: Text) -> bool:
    return _is_round(text.phrase) and (len(text.tokens) == 1 or len(text.phrase.letters) <= MOST_STARS)


def _level(phrases: list[list[Word]]) -> None:
    """Give the phrases of a row one baseline. Measured, they differ by a pixel or two, which could part the row."""
    rows: list[list[list[Word]]] = []
    for phrase in sorted(phrases, key=lambda each: (each[0].turn, each[0].base)):
        word, before = phrase[0], rows[-1][-1][0] if rows else None
        if before is None or before.turn != word.turn or word.base - before.base > JITTER:
            rows.append([])
        rows[-1].append(phrase)
    for row in rows:
        base = median(phrase[0].base for phrase in row)
        for word in (word for phrase in row for word in phrase if abs(word.base - base) <= 2 * JITTER):
            word.base = base


def _part_columns(phrases: list[list[Word]]) -> None:
    """Sizes are measured only roughly. Where a gap is about that between cells, edges that line up make it one."""
    for phrase in phrases:
        last = phrase[-1]
        near = [
            each for each in phrases if each[0].turn == last.turn and abs(each[0].base - last.base) < 2.5 * last.size
        ]
        others = [each for each in near if abs(each[0].base - last.base) > SAME_BASELINE * last.size]
        for first in (each[0] for each in near if abs(each[0].base - last.base) <= SAME_BASELINE * last.size):
            size = min(first.size, last.size)
            lacking = 1.03 * CELL_GAP * size - (first.x0 - last.x1)
            lined_up = (min(abs(each[-1].x1 - last.x1), abs(each[0].x0 - first.x0)) < IN_LINE for each in others)
            if 0 < lacking < DOUBT * size and any(lined_up):
                last.x1 -= min(lacking / 2, (last.x1 - last.x0) / 2)
                first.x0 = last.x1 + 1.03 * CELL_GAP * size


def _spaced(text: Text, size: float) -> list[Word]:
    base, margin = text.phrase.base / POINT, BEARING * size
    words = [
        Word(token.text, token.left / POINT - margin, token.right / POINT + margin, base, size, text.phrase.turn, True)
        for token in text.tokens
    ]
    quoted = any(re.search(r'[„‚]|^["“]', word.text) for word in words)
    for at, word in enumerate(words):
        if not quoted:  # small stars are read as quotes
            word.text = re.sub(r'["“”](?=["“”*]*$)', "*", word.text)
        if is_section_sign(word.text, " ".join(each.text for each in words[at + 1 : at + 3])):
            word.text = "§"
    for one, other in pairwise(words):
        gap = (other.x0 - one.x1) / size
        if gap < THOUSANDS_GAP:
            one.x1 = other.x0 - min(max(gap, 0.15), 0.9 * WORD_GAP) * size
    return words


def _is_round(phrase: Phrase) -> bool:
    return all(ROUND < blot.width / blot.height < 1 / ROUND for blot in phrase.letters)


def _with_marks(words: list[Word], text: Text) -> list[Word]:
    """Add raised signs as the small raised words that they are. One that cannot be read is a star."""
    marks = []
    for mark, read in text.marks:
        left, right = mark.box[0] / POINT, mark.box[2] / POINT
        host = min(words, key=lambda word: abs(word.x1 - left))
        follows = host.x0 < left
        cubed = follows and re.search(r"(?<![^\W\d])m\W?$", host.text)
        if cubed:
            host.text = re.sub(r"m(\W?)$", r"m3\1", host.text)
            host.x1 = max(host.x1, right)
            continue
        if ")" not in read and _is_round(mark):
            stars = "*" * len(mark.letters)
            host = host if follows else words[0]
            host.text = host.text + stars if follows else f"{stars} {host.text}"
            host.x0, host.x1 = min(host.x0, left), max(host.x1, right)
            continue
        sign = read if _MARK.fullmatch(read) else "*"
        base = host.base - MARK_RISE * host.size
        marks.append(Word(sign, left, right, base, MARK_SIZE * host.size, host.turn))
    return words + marks
