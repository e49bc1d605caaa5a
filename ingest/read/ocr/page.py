"""A picture of a page, taken apart into black letters on white and the rules between them. Lengths are in pixels."""

from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from ingest.read.layout import Box

Pixels = NDArray[Any]

DPI = 300
POINT = DPI / 72
INK = 150  # darker than this, of 255, when measuring the skew
FAINT = 205  # the outline of a letter
PALEST = 218  # anything lighter is a watermark, or shows through from overleaf
PALE_RULE = 228  # rules are often lighter than letters
DARK_FILLS = (110, 200)  # light letters are looked for on fills darker than each of these tones
BLACK = 80  # no paper, but a pictogram or a very large letter
CONTRAST = 45  # tones between a fill and its letters
FILL_STEP = 12  # tones between a fill and its neighbour
STROKE = round(4 * POINT) | 1  # wider than the strokes of letters and than rules
LETTER = round(30 * POINT)  # no letter is higher
RULE = round(22 * POINT)  # a straight run of ink this long is a rule
ROW = round(7 * POINT)  # no row of a table is lower
SKEW = 5  # degrees, either way


class Page(NamedTuple):
    letters: Pixels
    rules: list[Box]


def take_apart(grey: Pixels) -> Page:
    """The straightened page without its shading and rules, and where those rules and the edges of shading were."""
    grey = straighten(grey)
    fills: list[Box] = []
    for tone in DARK_FILLS:
        fills += _invert_dark_fills(grey, tone)
    # Dividing by the lightest tone nearby turns grey paper and shaded cells white.
    paper = cv2.morphologyEx(cv2.medianBlur(grey, 3), cv2.MORPH_CLOSE, _block(STROKE, STROKE))
    paper = cv2.medianBlur(paper, 5)
    black = cv2.dilate((paper < BLACK).astype(np.uint8), _block(5, 5)) > 0
    paper[black] = np.percentile(paper[::8, ::8], 90)
    letters = cv2.divide(grey, paper, scale=255)
    rules = _lift_rules(letters)
    return Page(_darken_pale_text(letters), [*rules, *fills, *_fill_edges(paper)])


def boxes_of(mask: Pixels) -> list[tuple[int, int, int, int]]:
    """The box of each connected part of a mask."""
    stats: Any = cv2.connectedComponentsWithStats(mask.astype(np.uint8))[2]
    return [(left, top, left + width, top + height) for left, top, width, height, _ in stats[1:].tolist()]


def _block(height: int, width: int) -> Pixels:
    """Its sides are odd, as OpenCV shifts a picture that it opens or closes with any other."""
    return np.ones((height | 1, width | 1), np.uint8)


def _runs(mask: Pixels, height: int, width: int) -> Pixels:
    """The parts of a mask in which a block of this size fits."""
    return cv2.morphologyEx(mask.astype(np.uint8), cv2.MORPH_OPEN, _block(height, width))


def straighten(grey: Pixels) -> Pixels:
    """Turn a scan by the small angle at which its ink falls into the sharpest rows and columns."""
    strokes = cv2.morphologyEx(grey[::2, ::2], cv2.MORPH_GRADIENT, _block(3, 3))
    ys, xs = np.nonzero(strokes > 255 - INK)
    if not len(xs):
        return grey.copy()
    stride = len(xs) // 150_000 + 1
    ys, xs = ys[::stride], xs[::stride]

    def sharpness(degrees: float) -> float:
        slope = np.tan(np.radians(degrees))
        profiles = (np.rint(each - each.min()).astype(int) for each in (ys - xs * slope, xs + ys * slope))
        return sum(float(np.square(np.bincount(profile)).sum()) for profile in profiles)

    rough = max(sorted((step / 4 for step in range(-4 * SKEW, 4 * SKEW + 1)), key=abs), key=sharpness)
    angle = max(sorted((rough + step / 50 for step in range(-10, 11)), key=abs), key=sharpness)
    if abs(angle) < 0.03:
        return grey.copy()
    height, width = grey.shape
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), angle, 1)
    return cv2.warpAffine(grey, turn, (width, height), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)


def _invert_dark_fills(grey: Pixels, darker_than: int) -> list[Box]:
    """Turn light letters on a fill, as in a coloured header row, into black ones on white. Returns the fills' edges."""
    dark = cv2.medianBlur(grey, 3) < darker_than
    _, holes, stats, _ = cv2.connectedComponentsWithStats((~dark).astype(np.uint8), connectivity=4)
    lettered = (stats[:, 2:4].min(axis=1) < LETTER) & (stats[:, 4] < LETTER * LETTER / 2)
    whole = dark | lettered[holes]
    solid = _runs(whole, ROW, RULE) | _runs(whole, RULE, ROW)
    _, labels = cv2.connectedComponents(solid.astype(np.uint8))
    inverted = np.zeros_like(solid)
    for label, (left, top, right, bottom) in enumerate(boxes_of(solid), 1):
        area = np.s_[max(top - 3, 0) : bottom + 3, max(left - 3, 0) : right + 3]
        inside = (labels[area] == label).astype(np.uint8)
        core = cv2.erode(inside, _block(5, 5)) > 0
        tone = float(np.median(grey[area][core]))
        tones = grey[area][core].astype(int)
        if tone < darker_than and (tones > tone + CONTRAST).sum() > (tones < tone - CONTRAST).sum():
            lightest = max(float(np.percentile(tones[tones > tone + CONTRAST], 95)), tone + CONTRAST)
            flipped = np.clip(255 - (grey[area] - tone) * 255 / (lightest - tone), 0, 255)
            grey[area][cv2.dilate(inside, _block(5, 5)) > 0] = 255
            grey[area][core] = flipped[core]
            inverted[area] |= inside
    return _fill_edges(inverted * 255) if inverted.any() else []


def _lift_rules(letters: Pixels) -> list[Box]:
    """Take the rules out of a picture, where they would be read as letters."""
    ink = letters < PALE_RULE
    level = _runs(ink, 1, RULE) & ~_runs(ink, STROKE, RULE)
    upright = _runs(ink, RULE, 1) & ~_runs(ink, RULE, STROKE)
    level, upright = _without_words(level, letters, 0), _without_words(upright, letters, 1)
    upright |= _rungs(ink, level)
    level |= _rungs(ink.T, upright.T).T
    letters[cv2.dilate((level | upright).astype(np.uint8), _block(3, 3)) > 0] = 255
    return [*boxes_of(level), *boxes_of(upright)]


def _darken_pale_text(letters: Pixels) -> Pixels:
    """Give grey small print the contrast of black text, so that no sentence is passed over."""
    darkest = cv2.erode(cv2.blur(letters, (2, 2)), _block(ROW, 2 * ROW))
    pale = (darkest > INK) & (darkest < PALEST)
    letters[pale] = np.clip(255 - (255.0 - letters[pale]) * (255 - INK) * 1.5 / (255.0 - darkest[pale]), 0, 255)
    return letters


def _without_words(runs: Pixels, letters: Pixels, across: int) -> Pixels:
    """Bold or blurred letters run together, but their tone changes along the run, and a rule's does not."""
    for left, top, right, bottom in boxes_of(runs):
        area = np.s_[top:bottom, left:right]
        darkest = np.where(runs[area], letters[area], 255).min(axis=across).astype(int)
        low, high = np.percentile(darkest, (20, 90))
        if len(darkest) < 3 * RULE and high - low > 2 * CONTRAST:
            runs[area] = 0
    return runs


def _rungs(ink: Pixels, rails: Pixels) -> Pixels:
    """Short upright rules, as in a table of one row: they join two level ones."""
    short = _runs(ink, ROW, 1) & ~_runs(ink, ROW, STROKE)
    rungs = np.zeros_like(short)
    for left, top, right, bottom in boxes_of(short):
        if rails[top, left:right].any() and rails[bottom - 1, left:right].any() and not rails[top:bottom, left].all():
            rungs[top:bottom, left:right] = short[top:bottom, left:right]
    return rungs


def _fill_edges(paper: Pixels) -> list[Box]:
    """Where the shading changes. Such an edge parts cells as a rule does."""
    upright = cv2.morphologyEx(paper, cv2.MORPH_GRADIENT, _block(1, 5)) > FILL_STEP
    level = cv2.morphologyEx(paper, cv2.MORPH_GRADIENT, _block(5, 1)) > FILL_STEP
    edges = [*boxes_of(_runs(upright, ROW, 1)), *boxes_of(_runs(level, 1, ROW))]
    return [box for box in edges if min(box[2] - box[0], box[3] - box[1]) < STROKE]
