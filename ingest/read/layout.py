"""Positioned words and rules, from any source, as lines of cells."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from ingest.read.document import Cell, Kind, Line, Span
from ingest.text import tidy

# Distances are in ems of the text at hand.
SAME_BASELINE = 0.3
SAME_WORD = 0.11
WORD_GAP = 0.45  # a wider gap is no thousands separator
CELL_GAP = 0.95
ASCENT, DESCENT = 0.78, 0.22
MARK_SIZE = 0.85  # a footnote mark is smaller than this, relative to the word that it follows
BAND = 8.0  # points; the walls are indexed in strips of this width

Box = tuple[float, float, float, float]  # left, top, right, bottom; y grows downwards
_MARK = re.compile(r"[\d*†a-e]{0,2}\)?(?:,? ?\d\)?)*,?|\*+")


@dataclass(slots=True)
class Word:
    """A piece of text, measured on the page turned by `turn`, where it reads from left to right."""

    text: str
    x0: float
    x1: float
    base: float
    size: float
    turn: int = 0
    spaced: bool = False  # a space precedes it, however tightly that is set

    @property
    def box(self) -> Box:
        return self.x0, self.base - ASCENT * self.size, self.x1, self.base + DESCENT * self.size


def turned(box: Box, turn: int) -> Box:
    """Where a box lies after its page is turned clockwise about the origin."""
    left, top, right, bottom = box
    if turn % 180:
        left, top, right, bottom = -bottom, left, -top, right
    return (-right, -bottom, -left, -top) if turn % 360 >= 180 else (left, top, right, bottom)


def lay_out(words: list[Word], rules: Iterable[Box], page: int) -> list[Line]:
    """The lines of a page, turned so that most of its text stands upright. `rules` are on the unturned page."""
    directions: dict[int, list[Word]] = defaultdict(list)
    for word in words:
        directions[word.turn].append(word)
    if not directions:
        return []
    # Figures decide, as a table's sideways headers can hold more letters than the rest of its page.
    weights = {turn: sum(1 + 4 * ("," in word.text[1:-1]) for word in group) for turn, group in directions.items()}
    upright = max(weights, key=weights.__getitem__)
    rules = list(rules)
    walls = _Walls(turned(rule, upright) for rule in rules)
    cells = _cells(directions.pop(upright), walls)
    for turn, group in directions.items():
        for cell in _cells(group, _Walls(turned(rule, turn) for rule in rules)):
            left, top, right, bottom = turned((cell.x0, cell.top, cell.x1, cell.bottom), upright - turn)
            cells.append(Cell(cell.text, left, right, top, bottom, cell.size, turn=(turn - upright) % 360))
    for cell in cells:
        cell.across, cell.down = walls.across(cell.x, cell.y), walls.down(cell.x, cell.y)
    return [Line(row, Kind.PAGE, f"page {page}", page, upright) for row in _rows(cells)]


class _Walls:
    """The rules of a page, indexed by the strips that they cross."""

    def __init__(self, rules: Iterable[Box]) -> None:
        self._upright: dict[int, list[tuple[float, float, float]]] = defaultdict(list)
        self._level: dict[int, list[tuple[float, float, float]]] = defaultdict(list)
        for left, top, right, bottom in set(rules):
            if right - left < bottom - top:
                index, wall = self._upright, ((left + right) / 2, top, bottom)
            else:
                index, wall = self._level, ((top + bottom) / 2, left, right)
            first = int(wall[1] // BAND)
            for strip in range(first, min(int(wall[2] // BAND), first + 2000) + 1):
                index[strip].append(wall)
        for walls in (*self._upright.values(), *self._level.values()):
            walls.sort()

    def across(self, x: float, y: float) -> Span | None:
        return _around(self._upright.get(int(y // BAND), []), x, y)

    def down(self, x: float, y: float) -> Span | None:
        return _around(self._level.get(int(x // BAND), []), y, x)

    def between(self, x0: float, x1: float, y: float) -> bool:
        walls = self._upright.get(int(y // BAND))
        if not walls:
            return False
        found = walls[bisect_left(walls, (x0,)) : bisect_left(walls, (x1,))]
        return any(start <= y <= end for _, start, end in found)


def _around(walls: list[tuple[float, float, float]], at: float, along: float) -> Span | None:
    split = bisect_left(walls, (at,))
    before = next((where for where, start, end in reversed(walls[:split]) if start <= along <= end), None)
    after = next((where for where, start, end in walls[split:] if start <= along <= end), None)
    return None if before is None or after is None else (before, after)


def _cells(words: list[Word], walls: _Walls) -> list[Cell]:
    rows = _baselines(_without_marks(words))
    gaps = [
        (b.x0 - a.x1) / b.size for row in rows for a, b in pairwise(row) if a.text[-1].isalpha() and b.text[0].isalpha()
    ]
    # Typewriter fonts and spaced-out text have wider spaces, within figures too.
    word_gap = max(WORD_GAP, 1.15 * median([gap for gap in gaps if SAME_WORD < gap < CELL_GAP] or [0]))
    cells = []
    for row in rows:
        phrase = [row[0]]
        for word in row[1:]:
            last = phrase[-1]
            gap = (word.x0 - last.x1) / min(word.size, last.size)
            if gap < 0 and word.text == last.text and abs(word.x0 - last.x0) < SAME_WORD * word.size:
                continue  # struck twice to look bold
            overprinted = gap < -0.4 and word.text[0].isalnum() and last.text[-1].isalnum()
            if gap > CELL_GAP or overprinted or (gap > 0 and walls.between(last.x1, word.x0, word.base - 2)):
                cells.append(_cell(phrase, word_gap))
                phrase = []
            phrase.append(word)
        cells.append(_cell(phrase, word_gap))
    return [cell for cell in cells if cell.text]


def _baselines(words: list[Word]) -> list[list[Word]]:
    rows: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.base):
        if rows and word.base - rows[-1][0].base <= SAME_BASELINE * min(word.size, rows[-1][0].size):
            rows[-1].append(word)
        else:
            rows.append([word])
    return [sorted(row, key=lambda word: word.x0) for row in rows]


def _without_marks(words: list[Word]) -> list[Word]:
    """Drop small raised footnote marks, and lower the 3 of m³ to its line."""
    ordered = sorted(words, key=lambda word: word.base)
    bases = [word.base for word in ordered]
    marks: dict[int, Word] = {}
    for word in sorted((each for each in words if _MARK.fullmatch(each.text)), key=lambda each: each.x0):
        near = ordered[bisect_left(bases, word.base - 0.1) : bisect_left(bases, word.base + 1.2 * word.size)]
        for host in near:
            if host is word or not -0.3 * host.size < word.x0 - host.x1 < 0.45 * host.size:
                continue
            raised = word.size < MARK_SIZE * host.size and 0.12 < (host.base - word.base) / host.size < 0.7
            if raised and word.text == "3" and host.text.endswith("m"):
                word.x0, word.base, word.size = host.x1, host.base, host.size
                break
            if raised or (id(host) in marks and abs(host.size - word.size) < 0.1):
                marks[id(word)] = word
                break
    return [word for word in words if id(word) not in marks]


def _cell(phrase: list[Word], word_gap: float) -> Cell:
    pieces: list[tuple[str, str, float, float]] = []  # the space before, the text, left and right
    for word in phrase:
        gap = (word.x0 - pieces[-1][3]) / word.size if pieces else 0.0
        if pieces and gap < SAME_WORD and not word.spaced:
            space, text, x0, x1 = pieces.pop()
            pieces.append((space, text + word.text, x0, max(x1, word.x1)))
        else:
            pieces.append(("" if not pieces else " " if gap <= word_gap else "  ", word.text, word.x0, word.x1))
    text, words = "", []
    for space, piece, x0, x1 in pieces:
        words.append((len(text) + len(space), x0, x1))
        text += space + (piece if piece.isascii() and piece.isprintable() else tidy(piece))
    middle = phrase[len(phrase) // 2]
    size = median(word.size for word in phrase) if len(phrase) > 1 else middle.size
    top, bottom = middle.base - ASCENT * size, middle.base + DESCENT * size
    return Cell(text.rstrip(), phrase[0].x0, pieces[-1][3], top, bottom, size, tuple(words))


def _rows(cells: list[Cell]) -> list[list[Cell]]:
    """Cells by line. Sideways text joins the line of its lower end."""
    rows: list[list[Cell]] = []
    for cell in sorted(cells, key=lambda cell: cell.bottom):
        if rows and cell.bottom - rows[-1][0].bottom <= SAME_BASELINE * min(cell.size, rows[-1][0].size):
            rows[-1].append(cell)
        else:
            rows.append([cell])
    return [sorted(row, key=lambda cell: cell.x0) for row in rows]


def edges(box: Box, thickness: float = 2.5) -> list[Box]:
    """The rules that a drawn rectangle makes: itself when it is thin, else its four sides."""
    left, top, right, bottom = box
    if min(right - left, bottom - top) <= thickness:
        return [box] if max(right - left, bottom - top) > thickness else []
    return [
        (left, top, right, top),
        (left, bottom, right, bottom),
        (left, top, left, bottom),
        (right, top, right, bottom),
    ]


def overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
