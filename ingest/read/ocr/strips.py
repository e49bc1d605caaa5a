"""A phrase cut out of its page, and the several ways in which it can be shown to Tesseract."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import cv2
import numpy as np

from ingest.read.ocr.page import FAINT, Pixels
from ingest.read.ocr.phrases import Phrase

HALO = 2  # pixels around a blot that hold its soft edge
MARGIN = 0.5  # capitals' heights at either end of a strip
COMMA = 0.4  # capitals' heights above the baseline, which no comma reaches
WIDEST = 30_000  # pixels; Tesseract takes no more than 32,767


class View(NamedTuple):
    """Tesseract's errors change with the size, width and weight of the letters, and the printed text does not."""

    height: int  # of a capital, in pixels, on a strip of `STRIP` pixels
    stretch: float = 1.0
    gamma: float = 1.0  # above 1 makes strokes heavier
    alphabet: str = ""
    language: str = "ces"


STRIP = 72


@dataclass(frozen=True, eq=False)
class Clipping:
    """The ink of one phrase, upright, with nothing of its neighbours."""

    pixels: Pixels
    left: float  # on the page
    base: float  # from its own top
    height: float  # of a capital

    def shown(self, view: View) -> Pixels:
        zoom = view.height / self.height
        width = min(round((self.pixels.shape[1] + 2 * MARGIN * self.height) * zoom * view.stretch), WIDEST)
        base = STRIP / 2 + 0.45 * view.height
        pixels = self.pixels if zoom > 0.8 else cv2.GaussianBlur(self.pixels, (0, 0), 0.4 / zoom)
        move = [[zoom * view.stretch, 0, MARGIN * view.height * view.stretch], [0, zoom, base - self.base * zoom]]
        strip = cv2.warpAffine(pixels, np.array(move), (width, STRIP), flags=cv2.INTER_CUBIC, borderValue=255)
        darkest = min(int(strip.min()), 200)
        tones = np.clip((np.arange(256) - darkest) / (245 - darkest), 0, 1) ** view.gamma
        return cv2.LUT(strip, (255 * tones).astype(np.uint8))

    def between(self, left: float, right: float) -> "Clipping":
        """The part between two places on the page."""
        return replace(self, pixels=self.pixels[:, round(left - self.left) : round(right - self.left)], left=left)

    def gaps(self) -> list[tuple[float, float]]:
        """The stretches of the page between its letters."""
        inked = np.flatnonzero((self.pixels < FAINT).any(axis=0))
        breaks = np.flatnonzero(np.diff(inked) > 1)
        return [(self.left + int(inked[at]) + 1, self.left + int(inked[at + 1])) for at in breaks]

    @cached_property
    def signs(self) -> int:
        """How many letters and digits stand apart from each other in it."""
        band = self.pixels[max(round(self.base - self.height), 0) : max(round(self.base - COMMA * self.height), 1)]
        inked = (self.pixels < FAINT).any(axis=0)
        runs = np.cumsum(inked & ~np.roll(inked, 1))
        return len(set(runs[(band < FAINT).any(axis=0)]))

    @property
    def right(self) -> float:
        return self.left + int(self.pixels.shape[1])

    def on_page(self, x: float, view: View) -> float:
        """Where a place on the strip is on the page."""
        return self.left + x * self.height / (view.height * view.stretch) - MARGIN * self.height


def cut_out(phrase: Phrase, letters: Pixels, labels: Pixels) -> Clipping:
    """`letters` is the unturned page, and `labels` its map of blots."""
    blots = [blot.turned(-phrase.turn) for blot in phrase.blots]
    lefts, tops, rights, bottoms, own, _ = zip(*blots, strict=True)
    area = np.s_[min(tops) : max(bottoms), min(lefts) : max(rights)]
    mask = cv2.dilate(np.isin(labels[area], own).astype(np.uint8), np.ones((2 * HALO + 1,) * 2, np.uint8))
    foreign = (labels[area] > 0) & ~np.isin(labels[area], own)
    pixels = np.rot90(np.where((mask > 0) & ~foreign, letters[area], 255).astype(np.uint8), -phrase.turn // 90)
    left, top, _, _ = phrase.box
    return Clipping(np.ascontiguousarray(pixels), left, phrase.base - top, phrase.height)
