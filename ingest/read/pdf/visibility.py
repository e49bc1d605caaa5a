"""Which words a reader of the page can see.

Geometry picks out the text that may be hidden: clipped, in an optional layer, under a later shape, or in the
colour of its background. Rendering decides: a word is visible if the page looks different without it.
"""

import re
from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import accumulate
from operator import attrgetter

import pypdfium2 as pdfium

from ingest.read.geometry import Box, Word, around, contains, overlap, turned
from ingest.read.pdf import calls
from ingest.read.pdf.content import Colour, Content, Drawn, Text
from ingest.read.pdf.glyphs import Glyphs
from ingest.read.pdf.pictures import View, page_box
from ingest.read.pdf.words import read_words

CONTRAST = 40  # of 255, in the channel that differs most
PAPER: Colour = (255, 255, 255, 255)
STRIP = 16.0  # points; shapes are indexed in strips of this height
CORE_HEIGHT, CORE_INSET = 0.55, 0.15  # ems
ROUNDS = 4

_FIGURE = re.compile(r"[-–(]*\d[\d,.]+\)?")


@dataclass
class Sight:
    glyphs: Glyphs
    visible: list[Word] = field(default_factory=list)
    hidden: list[Word] = field(default_factory=list)
    slanted: list[Word] = field(default_factory=list)  # visible, but in no line
    cut: list[Word] = field(default_factory=list)  # visible figures of which some digit is not


def look_at(page: pdfium.PdfPage, content: Content) -> Sight:
    """PDFium drops a character that repeats the one beneath it, so the text is read again without what is hidden."""
    hidden: list[Word] = []
    texts = dict(content.texts)
    for _ in range(ROUNDS):
        sight = Sight(read_words(page, texts))
        unseen = _sort_out(page, content, [text for text in texts.values() if text.words], sight)
        hidden += sight.hidden
        if not unseen:
            break
        for text in unseen:
            calls.set_active(text.handle, False)
        texts = {address: text for address, text in texts.items() if text not in unseen}
        for text in content.texts.values():
            text.words = []
    sight.hidden = hidden
    return sight


def _sort_out(page: pdfium.PdfPage, content: Content, texts: list[Text], sight: Sight) -> set[Text]:
    """Put each word in its list, and return the texts of which nothing is seen."""
    backdrop = _Backdrop(content, page_box(page))
    suspects = []
    for text in texts:
        if not backdrop.shows_plainly(text):
            suspects.append(text)
        else:
            (sight.slanted if text.slanted else sight.visible).extend(text.words)
    unseen = set()
    for group in _apart(suspects):
        area = around(*(core(word) for text in group for word in text.words))
        whole, without = View(page, area), View(page, area, group)
        for text in group:
            seen = [word for word in text.words if whole.change(without, core(word)) > CONTRAST]
            (sight.slanted if text.slanted else sight.visible).extend(seen)
            sight.hidden += [word for word in text.words if word not in seen]
            sight.cut += [word for word in seen if _is_cut(word, whole, without)]
            if not seen:
                unseen.add(text)
    return unseen


def core(first: Word, last: Word | None = None) -> Box:
    """The middle of the letters from one word to another, on the unturned page."""
    last = last or first
    left, right = min(first.x0, last.x0), max(first.x1, last.x1)
    inset = min(CORE_INSET * first.size, (right - left) / 4)
    return turned((left + inset, first.base - CORE_HEIGHT * first.size, right - inset, first.base), -first.turn)


def _is_cut(word: Word, whole: View, without: View) -> bool:
    """189 with its 1 painted over. A digit is taken to be twice as wide as a comma."""
    if not _FIGURE.fullmatch(word.text):
        return False
    ends = [0, *accumulate(2 if char.isdecimal() else 1 for char in word.text)]
    places = [word.x0 + (word.x1 - word.x0) * end / ends[-1] for end in ends]
    digits = (replace(word, x0=places[at], x1=places[at + 1]) for at, char in enumerate(word.text) if char.isdecimal())
    return any(whole.change(without, core(digit)) <= CONTRAST for digit in digits)


class _Backdrop:
    """The shapes and images of a page, as what may hide its text."""

    def __init__(self, content: Content, paper: Box) -> None:
        self._paper = paper
        self._shapes = sorted(content.fills + content.images, key=attrgetter("order"))
        self._orders = [shape.order for shape in self._shapes]
        self._colours = {PAPER, *(shape.colour for shape in self._shapes)}
        self._threats: dict[tuple[Colour, int], list[Box]] = {}

    def shows_plainly(self, text: Text) -> bool:
        ink = text.colour
        if text.masked or ink is None or not contains(self._paper, text.box):
            return False
        key = ink, bisect_right(self._orders, text.order)
        if key not in self._threats:
            self._threats[key] = self._find_threats(*key)
        for threat in self._threats[key]:
            if overlap(threat, text.box):
                return self._stands_out(text, ink)
        return True

    def _find_threats(self, ink: Colour, earlier: int) -> list[Box]:
        """A few boxes, outside which text of this colour, painted after so many shapes, is surely seen."""
        alike = {colour for colour in self._colours if not _contrasts(ink, colour)}
        if PAPER in alike:
            return [self._paper]
        groups = [[shape.box for shape in self._by_colour[colour]] for colour in alike]
        return [around(*boxes) for boxes in groups] + self._later[earlier : earlier + 1]

    @cached_property
    def _by_colour(self) -> dict[Colour | None, list[Drawn]]:
        shapes = defaultdict(list)
        for shape in self._shapes:
            shapes[shape.colour].append(shape)
        return shapes

    @cached_property
    def _later(self) -> list[Box]:
        """For each shape, the box around it and all that are painted after it."""
        sides = zip(*(shape.box for shape in reversed(self._shapes)), strict=True)
        return list(zip(*map(accumulate, sides, (min, min, max, max)), strict=True))[::-1]

    @cached_property
    def _strips(self) -> dict[int, list[Drawn]]:
        strips = defaultdict(list)
        for shape in self._shapes:
            top, bottom = max(shape.box[1], self._paper[1]), min(shape.box[3], self._paper[3])
            for strip in range(int(top // STRIP), int(min(bottom, top + 2000 * STRIP) // STRIP) + 1):
                strips[strip].append(shape)
        return strips

    def _stands_out(self, text: Text, ink: Colour) -> bool:
        backgrounds: set[Colour | None] = {PAPER}
        left, top, right, bottom = middle = core(text.words[0], text.words[-1])
        for shape in self._strips.get(int((top + bottom) / 2 // STRIP), ()):
            box = shape.box
            if box[0] < right and left < box[2] and overlap(box, middle):
                if shape.order > text.order:
                    return False
                if not shape.masked and contains(box, middle):
                    backgrounds.clear()
                backgrounds.add(shape.colour)
        return all(_contrasts(ink, each) for each in backgrounds)


@cache
def _contrasts(ink: Colour, paper: Colour | None) -> bool:
    return paper is not None and max(abs(one - other) for one, other in zip(ink[:3], paper[:3], strict=True)) > CONTRAST


def _apart(texts: list[Text]) -> list[list[Text]]:
    """Groups in which no two texts overlap, so that one rendering tests a whole group."""
    groups: list[tuple[list[Text], dict[int, list[Box]]]] = []
    for text in texts:
        box = core(text.words[0], text.words[-1])
        strips = range(int(box[1] // STRIP), int(min(box[3], box[1] + 2000 * STRIP) // STRIP) + 1)
        for group in groups:
            if not any(overlap(box, other) for strip in strips for other in group[1][strip]):
                break
        else:
            group = [], defaultdict(list)
            groups.append(group)
        group[0].append(text)
        for strip in strips:
            group[1][strip].append(box)
    return [members for members, _ in groups]
