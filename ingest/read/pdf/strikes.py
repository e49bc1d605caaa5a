"""Words that are struck out, by a line along them or across them.

Geometry finds the lines that run through the middle of a word. A picture of the page without its text then tells
whether the line is seen there, and is a line and not the edge of a shaded area.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from math import dist
from typing import NamedTuple

import pypdfium2 as pdfium

from cenik_schemas.domain import VAT_RATES
from ingest.read.geometry import Box, Word, around, turned
from ingest.read.layout import by_turn, split_phrases
from ingest.read.pdf.content import Content, Point
from ingest.read.pdf.paths import lines_of
from ingest.read.pdf.pictures import View
from ingest.read.walls import Parallels, Walls

# Distances are in ems of the word.
LOWEST, HIGHEST = 0.12, 0.56  # above the baseline; an underline or a table's rule lies outside
LENGTH = 1.0  # of a line within a word, or half the word if that is less
SLANT_LENGTH = 0.4
OVERHANG = 0.25  # a line that ends this close to both ends of a text was drawn for that text
BESIDE = 0.3  # how far from a line the background is looked at
SAME_END = 1.0  # points by which the ends of a table's rules may differ
CONTRAST = 60  # of 255
SAMPLES = (0.2, 0.5, 0.8)  # shares of the way along a line

_STRIKING_ACCENT = re.compile("[\u0335-\u0338]")
_FIGURE = re.compile(r"\d{1,3}(?: \d{3})+(?:[,.]\d+)?|\d+(?:[,.]\d+)?")


class _Crossing(NamedTuple):
    word: Word
    start: Point  # on the word's turned page
    end: Point


def find_struck(page: pdfium.PdfPage, content: Content, words: list[Word], walls: Walls) -> set[Word]:
    lines: dict[tuple[int, float, float], list[Word]] = defaultdict(list)
    for word in words:
        lines[word.turn, word.base, word.size].append(word)
    crossings = [*_along(lines, walls, content.bands), *_across(lines, content)]
    accented = _STRIKING_ACCENT.search("".join([word.text for word in words]))
    struck = {word for word in words if _STRIKING_ACCENT.search(word.text)} if accented else set()
    if crossings:
        area = around(*(turned(each.word.box, -each.word.turn) for each in crossings))
        view = View(page, area, (text for text in content.texts.values() if text.words))
        struck.update(each.word for each in crossings if _is_seen(each, view))
    return struck


def _along(lines: dict[tuple[int, float, float], list[Word]], walls: Walls, bands: list[Box]) -> Iterator[_Crossing]:
    thick = {abs(box[axis] + box[axis + 2]) / 2 for box in bands for axis in (0, 1)}
    crossed: dict[tuple[int, float, float, float], list[Word]] = defaultdict(list)
    for (turn, base, size), words in lines.items():
        for y, left, right in walls.level(turn).within(base - HIGHEST * size, base - LOWEST * size):
            if abs(y) not in thick:
                near = (word for word in words if word.x0 < right and left < word.x1)
                crossed[turn, y, left, right] += [word for word in near if _runs_through(word, left, right)]
    for (turn, y, left, right), words in crossed.items():
        others = [rule for rule in walls.level(turn).all if not crossed.get((turn, *rule))] if words else []
        if words and not _is_table_rule(words, left, right, others, walls.upright(turn)):
            yield from (_Crossing(word, (max(left, word.x0), y), (min(right, word.x1), y)) for word in words)


def _runs_through(word: Word, left: float, right: float) -> bool:
    return min(right, word.x1) - max(left, word.x0) >= min(LENGTH * word.size, (word.x1 - word.x0) / 2)


def _is_table_rule(
    words: list[Word], left: float, right: float, others: list[tuple[float, float, float]], walls: Parallels
) -> bool:
    """A rule like the table's others, drawn on through a cell that is merged over two rows."""
    overhang = max(min(word.x0 for word in words) - left, right - max(word.x1 for word in words))
    twins = sum(abs(start - left) < SAME_END and abs(end - right) < SAME_END for _, start, end in others)
    if overhang < OVERHANG * words[0].size or twins < 2:
        return False
    phrases = split_phrases(words, walls)
    labelled = any(char.isalpha() for word in phrases[0] for char in word.text)
    return not (labelled and len(phrases) > 1)  # through a label and its prices, it strikes out a row


def _across(lines: dict[tuple[int, float, float], list[Word]], content: Content) -> Iterator[_Crossing]:
    """Diagonals count only through figures: the corner of a table is often split by one that touches its words."""
    strokes = cache(lambda index: list(lines_of(content.outlines[index])))
    boxes = {turn: [turned(each.box, turn) for each in content.outlines] for turn in {turn for turn, _, _ in lines}}
    for (turn, base, size), words in lines.items():
        top, bottom = base - HIGHEST * size, base - LOWEST * size
        near = [(index, box) for index, box in enumerate(boxes[turn]) if box[1] < bottom and top < box[3]]
        for word in words if near else ():
            touching = [index for index, box in near if box[0] < word.x1 and word.x0 < box[2] and word.has_digit]
            ends = ((_turn(start, turn), _turn(end, turn)) for index in touching for start, end in strokes(index))
            parts = [part for start, end in ends if (part := _clip(start, end, (word.x0, top, word.x1, bottom)))]
            if sum(dist(*part) for part in parts) >= SLANT_LENGTH * size:
                yield from (_Crossing(word, *part) for part in parts)


def _turn(point: Point, turn: int) -> Point:
    return turned((*point, *point), turn)[:2]


def _clip(start: Point, end: Point, box: Box) -> tuple[Point, Point] | None:
    """The part of a line that lies in a box."""
    first, last = 0.0, 1.0
    for axis in (0, 1):
        step = end[axis] - start[axis] or 1e-9
        enters, leaves = sorted((box[side] - start[axis]) / step for side in (axis, axis + 2))
        first, last = max(first, enters), min(last, leaves)
    return (_between(start, end, first), _between(start, end, last)) if first < last else None


def _between(start: Point, end: Point, share: float) -> Point:
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])


def _is_seen(crossing: _Crossing, view: View) -> bool:
    """Somewhere along it, the line differs from what lies on either side."""
    word, start, end = crossing
    step = BESIDE * word.size / (dist(start, end) or 1)
    dx, dy = (start[1] - end[1]) * step, (end[0] - start[0]) * step
    for x, y in (_between(start, end, share) for share in SAMPLES):
        blur = 1 / view.scale
        line = view.samples(turned((x - blur, y - blur, x + blur, y + blur), -word.turn))
        sides = [view.samples(turned((x + way * dx, y + way * dy) * 2, -word.turn)) for way in (-1, 1)]
        for pixel in (line[at : at + 3] for at in range(0, len(line), 3)):
            if all(_differ(pixel, side) for side in sides):
                return True
    return False


def _differ(one: bytes, other: bytes) -> bool:
    return any(abs(a - b) > CONTRAST for a, b in zip(one, other, strict=False))


def drop_struck(words: list[Word], struck: set[Word], walls: Walls) -> tuple[list[Word], list[str]]:
    """The words that count, and the struck-out figures that have no new ones beside them in their cell.

    Those hold the list. Nothing is dropped then, so that the person who looks at it finds its tables whole.
    """
    if not struck:
        return words, []
    phrases = [each for turn, group in by_turn(words).items() for each in split_phrases(group, walls.upright(turn))]
    parts = [([w for w in each if w in struck], [w for w in each if w not in struck]) for each in phrases]
    texts = [(_STRIKING_ACCENT.sub("", _joined(old)), _joined(new)) for old, new in parts if old]
    if unreplaced := [old for old, new in texts if _FIGURE.search(old) and not _replaces(new, old)]:
        return words, unreplaced
    for old, new in parts:
        if old and new:  # the cell keeps its width, and so its column
            new[0].x0, new[-1].x1 = min(new[0].x0, old[0].x0), max(new[-1].x1, old[-1].x1)
    return [word for word in words if word not in struck], []


def _joined(words: list[Word]) -> str:
    return " ".join(word.text for word in words)


def _replaces(new: str, old: str) -> bool:
    """ "79,00" replaces "89,00", but "(107,69)", which is 89,00 with VAT, does not."""
    before, after = (
        [Decimal(each.replace(" ", "").replace(",", ".")) for each in _FIGURE.findall(t)] for t in (old, new)
    )
    if len(before) != len(after) or old.count("(") != new.count("(") or not _stands_alone(new):
        return False
    low, high = sorted((before[0], after[0]))
    return not any(abs(low * (1 + rate) - high) < 1 for rate in VAT_RATES)


def _stands_alone(text: str) -> bool:
    """Figures with a unit at most. In a sentence, another figure need not be the new price."""
    return bool(re.fullmatch(r"[-–−\d\s,.()/]+(?:Kč\S*)?", text))
