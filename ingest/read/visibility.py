"""Which words a reader of the page can see.

Geometry picks out the text that may be hidden: clipped, in an optional layer, under a later shape, or in the
colour of its background. Rendering decides: a word is visible if the page looks different without it.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from ingest.read.layout import Box, Word, overlap, turned
from ingest.read.pdfium_page import Colour, Content, Drawn

CONTRAST = 40  # of 255, in the channel that differs most
PAPER: Colour = (255, 255, 255, 255)
SCALE = 2.0
PIXELS = 30_000_000
STRIP = 16.0


def split_by_sight(page: pdfium.PdfPage, content: Content) -> tuple[list[Word], list[Word]]:
    """The visible words and the hidden ones."""
    area = page_box(page)
    shapes: dict[int, list[Drawn]] = defaultdict(list)
    for shape in sorted(content.fills + content.images, key=lambda shape: shape.order):
        for strip in range(int(max(shape.box[1], area[1]) // STRIP), int(min(shape.box[3], area[3]) // STRIP) + 1):
            shapes[strip].append(shape)
    visible: list[Word] = []
    suspects = []
    for text in content.texts:
        if text.words:
            text.box = _core(text.words[0], text.words[-1])
            on_page = area[0] <= text.box[0] and area[1] <= text.box[1] and text.box[2] <= area[2]
            near = shapes.get(int((text.box[1] + text.box[3]) / 2 // STRIP), [])
            if on_page and text.box[3] <= area[3] and _in_plain_sight(text, near):
                visible += text.words
            else:
                suspects.append(text)
    hidden: list[Word] = []
    for word, seen in _render_test(page, suspects, area):
        (visible if seen else hidden).append(word)
    return visible, hidden


def page_box(page: pdfium.PdfPage) -> Box:
    left, bottom, right, top = page.get_bbox()
    return left, -top, right, -bottom


def render(page: pdfium.PdfPage, scale: float, turn: int = 0) -> tuple[Any, float]:
    """A picture of the page, whatever rotation it asks for, and the scale that fitted in memory."""
    width, height = page.get_size()
    scale = min(scale, (PIXELS / max(width * height, 1)) ** 0.5)
    return page.render(scale=scale, rotation=(turn - page.get_rotation()) % 360).to_pil(), scale


def _core(first: Word, last: Word) -> Box:
    """The middle of the letters from one word to another, on the unturned page."""
    left, right = min(first.x0, last.x0), max(first.x1, last.x1)
    inset = min(0.15 * first.size, (right - left) / 4)
    return turned((left + inset, first.base - 0.55 * first.size, right - inset, first.base), -first.turn)


def _in_plain_sight(text: Drawn, shapes: list[Drawn]) -> bool:
    if text.masked or text.colour is None or text.colour[3] < 128:
        return False
    backgrounds: set[Colour | None] = {PAPER}
    left, top, right, bottom = text.box
    for shape in shapes:
        box = shape.box
        if box[0] < right and left < box[2] and box[1] < bottom and top < box[3]:
            if shape.order > text.order:
                return False
            if not shape.masked and box[0] <= left and right <= box[2] and box[1] <= top and bottom <= box[3]:
                backgrounds.clear()
            backgrounds.add(shape.colour)
    return all(_contrasts(text.colour, each) for each in backgrounds)


@cache
def _contrasts(ink: Colour, paper: Colour | None) -> bool:
    return paper is not None and max(abs(one - other) for one, other in zip(ink[:3], paper[:3], strict=True)) > CONTRAST


def _render_test(page: pdfium.PdfPage, suspects: list[Drawn], area: Box) -> Iterator[tuple[Word, bool]]:
    if not suspects:
        return
    from PIL import ImageChops

    whole, scale = render(page, SCALE)
    for group in _apart(suspects):
        for text in group:
            raw.FPDFPageObj_SetIsActive(text.handle, False)
        change = ImageChops.difference(whole, render(page, SCALE)[0])
        for text in group:
            raw.FPDFPageObj_SetIsActive(text.handle, True)
            for word in text.words:
                left, top, right, bottom = ((edge - area[at % 2]) * scale for at, edge in enumerate(_core(word, word)))
                strongest = change.crop((left, top, right + 1, bottom + 1)).tobytes()
                yield word, max(strongest, default=0) > CONTRAST


def _apart(texts: list[Drawn]) -> list[list[Drawn]]:
    """Groups in which no two texts overlap, so that one rendering tests a whole group."""
    groups: list[list[Drawn]] = []
    for text in texts:
        group = next((each for each in groups if not any(overlap(text.box, other.box) for other in each)), None)
        if group is None:
            groups.append([text])
        else:
            group.append(text)
    return groups
