"""Small shapes that stand among the characters of a figure: a minus or a comma that is drawn and not typed."""

import re
from bisect import bisect_left
from dataclasses import dataclass, field
from operator import attrgetter

import pypdfium2 as pdfium

from ingest.read.geometry import Box, Word, around, overlap, turned
from ingest.read.pdf.content import SIGN_SIZE, Drawn
from ingest.read.pdf.pictures import View
from ingest.read.pdf.visibility import CONTRAST

# Distances are in ems of the figure. PDFium's box around a stroked line is twice as thick as the line.
DASH_HEIGHT = 0.3
DASH_WIDTH = 0.2, 1.2
DASH_RISE = 0.15, 0.5
DASH_GAP = 0.6
TOUCH = 0.2  # any other shape belongs to a figure if it is this close
INTRUSION = 0.25  # how far a shape's box may reach into the figure's
TOP, BOTTOM = 0.9, 0.3  # a character keeps within this, above and below the baseline
HAIRLINE = 0.08  # a narrower shape is a piece of a table's rule
PATTERN = 3.0  # like shapes within this distance are the dashes or dots of a line

_FIGURE = re.compile(r"[-–(]*\d[\d,.]*[-–)]*(?:Kč\S*)?")


@dataclass
class Signs:
    dashes: list[Word] = field(default_factory=list)
    unclear: list[Word] = field(default_factory=list)  # figures beside a shape that is no dash


def find_signs(page: pdfium.PdfPage, specks: list[Drawn], words: list[Word]) -> Signs:
    signs = Signs()
    pairs = [pair for pair in _neighbours(specks, words) if not _is_in_pattern(*pair, specks)] if specks else []
    if not pairs:
        return signs
    area = around(*(speck.box for speck, _ in pairs))
    whole, without = View(page, area), View(page, area, (speck for speck, _ in pairs))
    for speck, word in pairs:
        if whole.change(without, speck.box) > CONTRAST:
            box = turned(speck.box, word.turn)
            if not _is_minus(box, word):
                signs.unclear.append(word)
            elif not any(overlap(dash.box, box) for dash in signs.dashes):
                signs.dashes.append(Word("-", box[0], word.x0, word.base, word.size, word.turn))
                word.spaced = False
    return signs


def _neighbours(specks: list[Drawn], words: list[Word]) -> list[tuple[Drawn, Word]]:
    figures = sorted([word for word in words if word.text[-1] < "A" or "Kč" in word.text], key=attrgetter("base"))
    bases = [word.base for word in figures]
    pairs = []
    for turn in {word.turn for word in figures}:
        for speck in specks:
            left, _, right, bottom = box = turned(speck.box, turn)
            line = figures[bisect_left(bases, bottom - SIGN_SIZE * BOTTOM) : bisect_left(bases, bottom + SIGN_SIZE)]
            near = [word for word in line if word.x0 - SIGN_SIZE < right and left < word.x1 + SIGN_SIZE]
            near = [word for word in near if word.turn == turn and _FIGURE.fullmatch(word.text)]
            minus = [word for word in near if _is_minus(box, word)]
            pairs += [(speck, word) for word in minus or near if minus or _touches(box, word)]
    return pairs


def _is_minus(box: Box, word: Word) -> bool:
    left, top, right, bottom = ((side - (word.x0, word.base)[at % 2]) / word.size for at, side in enumerate(box))
    flat = bottom - top < min(DASH_HEIGHT, (right - left) / 1.5) and DASH_WIDTH[0] < right - left < DASH_WIDTH[1]
    return flat and DASH_RISE[0] < -(top + bottom) / 2 < DASH_RISE[1] and -DASH_GAP < right < INTRUSION


def _touches(box: Box, word: Word) -> bool:
    left, top, right, bottom = box
    in_line = word.base - TOP * word.size < top < word.base and bottom < word.base + BOTTOM * word.size
    gap = max(word.x0 - right, left - word.x1) / word.size
    return in_line and -INTRUSION < gap < TOUCH and right - left > HAIRLINE * word.size


def _is_in_pattern(speck: Drawn, word: Word, specks: list[Drawn]) -> bool:
    """One of a row of like shapes, such as the dots that lead from a label to its price."""
    left, top, right, bottom = turned(speck.box, word.turn)
    boxes = (turned(other.box, word.turn) for other in specks)
    level = [box for box in boxes if abs(box[1] - top) + abs(box[3] - bottom) < 0.1]
    return sum(0 < abs(box[0] - left) < PATTERN * word.size + right - left for box in level) >= 2
