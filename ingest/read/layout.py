"""Positioned words and rules, from any source, as lines of cells."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from operator import attrgetter
from typing import TypeVar

from cenik_schemas.messages import Message
from ingest.read.document import Cell, Kind, Line
from ingest.read.geometry import ASCENT, DESCENT, Box, Word, edges, overlap, turned
from ingest.read.raised_words import lower_marks
from ingest.read.walls import Parallels, Walls
from ingest.text import tidy

__all__ = ["Box", "Layout", "Word", "arrange", "edges", "lay_out", "overlap", "turned"]

# Distances are in ems of the text at hand.
SAME_BASELINE = 0.3
SAME_WORD = 0.11
WORD_GAP = 0.45  # a wider gap is no thousands separator
CELL_GAP = 0.95
OVERPRINT = 0.4  # words that overlap by more are two texts in one place
WALL_HEIGHT = 2.0  # points above the baseline at which a wall parts two words

_Placed = TypeVar("_Placed", Word, Cell)
_LEFT = attrgetter("x0")
_tidy = lru_cache(maxsize=8192)(tidy)  # a list repeats its words


@dataclass
class Layout:
    lines: list[Line] = field(default_factory=list)
    changed: list[Word] = field(default_factory=list)  # raised words that were dropped or lowered
    doubts: list[Message] = field(default_factory=list)


def lay_out(words: list[Word], rules: Iterable[Box], page: int) -> list[Line]:
    """The lines of a page, turned so that most of its text stands upright. `rules` are on the unturned page."""
    return arrange(words, Walls(rules), page).lines


def arrange(words: list[Word], walls: Walls, page: int) -> Layout:
    """The lines of a page, with what was done to its raised figures."""
    layout = Layout()
    directions = by_turn(words)
    if not directions:
        return layout
    upright = _main_turn(directions)
    cells: list[Cell] = []
    for turn in sorted(directions, key=lambda turn: turn != upright):
        lowered = lower_marks(directions[turn])
        layout.changed += lowered.changed
        layout.doubts += [_unclear(page, figure) for figure in lowered.unclear]
        found = _cells(lowered.words, walls.upright(turn))
        cells += found if turn == upright else [_sideways(cell, turn - upright) for cell in found]
    across, down = walls.upright(upright).around, walls.level(upright).around
    for cell in cells:
        x, y = (cell.x0 + cell.x1) / 2, (cell.top + cell.bottom) / 2
        cell.across, cell.down = across(x, y), down(y, x)
    layout.lines = [Line(row, Kind.PAGE, f"page {page}", page, upright) for row in split_rows(cells, "bottom")]
    return layout


def by_turn(words: list[Word]) -> dict[int, list[Word]]:
    directions: dict[int, list[Word]] = defaultdict(list)
    for word in words:
        directions[word.turn].append(word)
    return directions


def _main_turn(directions: dict[int, list[Word]]) -> int:
    """Figures decide, as a table's sideways headers can hold more letters than the rest of its page."""

    def weight(turn: int) -> int:
        words = directions[turn]
        return len(words) + 4 * sum("," in word.text[1:-1] for word in words if "," in word.text)

    return max(directions, key=weight)


def _unclear(page: int, figure: str) -> Message:
    return Message(
        'on page {page}, the raised digits of "{figure}" may be hellers or a footnote mark', page=page, figure=figure
    )


def _sideways(cell: Cell, turn: int) -> Cell:
    left, top, right, bottom = turned((cell.x0, cell.top, cell.x1, cell.bottom), -turn)
    return Cell(cell.text, left, right, top, bottom, cell.size, turn=turn % 360)


def split_rows(items: list[_Placed], edge: str) -> list[list[_Placed]]:
    """Words or cells by line, each line from left to right. Sideways text joins the line of its lower end."""
    rows: list[list[_Placed]] = []
    height = attrgetter(edge)
    first, size = float("-inf"), 0.0
    for item in sorted(items, key=height):
        drop = height(item) - first
        if drop > SAME_BASELINE * size or drop > SAME_BASELINE * item.size:
            first, size = height(item), item.size
            rows.append([item])
        else:
            rows[-1].append(item)
    for row in rows:
        row.sort(key=_LEFT)
    return rows


def _cells(words: list[Word], walls: Parallels) -> list[Cell]:
    rows = split_rows(words, "base")
    word_gap = _word_gap(rows)
    cells = [_cell(phrase, word_gap) for row in rows for phrase in _phrases(row, walls)]
    return [cell for cell in cells if cell.text]


def split_phrases(words: list[Word], walls: Parallels) -> list[list[Word]]:
    """Words of one direction, grouped as they would be into cells."""
    return [phrase for row in split_rows(words, "base") for phrase in _phrases(row, walls)]


def _word_gap(rows: list[list[Word]]) -> float:
    """Typewriter fonts and spaced-out text have wider spaces, within figures too."""
    pairs = (pair for row in rows for pair in pairwise(row))
    gaps = [(b.x0 - a.x1) / b.size for a, b in pairs if a.text[-1].isalpha() and b.text[0].isalpha()]
    return max(WORD_GAP, 1.15 * _median([gap for gap in gaps if SAME_WORD < gap < CELL_GAP] or [0.0]))


def _median(values: list[float]) -> float:
    """As in `statistics`, which takes longer to import than a page to read."""
    values.sort()
    middle = len(values) // 2
    return (values[middle] + values[~middle]) / 2


def _phrases(row: list[Word], walls: Parallels) -> Iterator[list[Word]]:
    last = row[0]
    phrase = [last]
    for word in row[1:]:
        gap = (word.x0 - last.x1) / (word.size if word.size < last.size else last.size)
        if gap > 0:
            apart = gap > CELL_GAP or walls.between(last.x1, word.x0, word.base - WALL_HEIGHT)
        elif gap < 0 and _is_struck_twice(last, word):
            continue
        else:
            apart = gap < -OVERPRINT and (last.text[-1] + word.text[0]).isalnum()
        if apart:
            yield phrase
            phrase = []
        phrase.append(word)
        last = word
    yield phrase


def _is_struck_twice(word: Word, again: Word) -> bool:
    """Printed a second time, a little to the right, to look bold."""
    return again.text == word.text and abs(again.x0 - word.x0) < SAME_WORD * again.size


def _cell(phrase: list[Word], word_gap: float) -> Cell:
    first = phrase[0]
    if len(phrase) == 1:  # as most figures are
        top, bottom = first.base - ASCENT * first.size, first.base + DESCENT * first.size
        return Cell(_tidy(first.text).rstrip(), first.x0, first.x1, top, bottom, first.size, ((0, first.x0, first.x1),))
    text, piece, left, right = "", first.text, first.x0, first.x1
    spans = []
    for word in phrase[1:]:
        gap = (word.x0 - right) / word.size
        if gap < SAME_WORD and not word.spaced:
            piece, right = piece + word.text, max(right, word.x1)
        else:
            spans.append((len(text), left, right))
            text += _tidy(piece) + (" " if gap <= word_gap else "  ")
            piece, left, right = word.text, word.x0, word.x1
    spans.append((len(text), left, right))
    base = phrase[len(phrase) // 2].base
    size = _median([word.size for word in phrase])
    text = (text + _tidy(piece)).rstrip()
    return Cell(text, first.x0, right, base - ASCENT * size, base + DESCENT * size, size, tuple(spans))
