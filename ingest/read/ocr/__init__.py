"""Pictures of pages, read by Tesseract.

`page` lifts the rules and shading, `phrases` finds the runs of letters, `passages` has them read, and `words` gives
them the geometry of a PDF's words. The cells that come of it keep their pictures, so that they can be read again.
"""

import os
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PIL import Image

from ingest.read.document import Document, Line
from ingest.read.layout import Box, Word, lay_out, turned
from ingest.read.ocr.cells import keep_passages
from ingest.read.ocr.engine import tesseract
from ingest.read.ocr.page import DPI, POINT, take_apart
from ingest.read.ocr.pictures import fit, open_pages
from ingest.read.ocr.texts import read_texts
from ingest.read.ocr.words import to_words

__all__ = ["DPI", "read_image", "read_picture", "tesseract"]

PAGE_INCHES = 11.7  # a picture file is taken to be an A4 page


def read_image(data: bytes) -> Document:
    document = Document([])
    for number, page in enumerate(open_pages(data), 1):
        picture = fit(page, DPI * PAGE_INCHES / max(page.size))
        document.lines += _read_page(picture, number, _Sheet(POINT))
        document.scanned.append(number)
    return document


def read_picture(picture: Image.Image, scale: float, number: int, shown: int, paper: Box) -> list[Line]:
    """`scale` is in pixels a point. The picture shows the PDF page `paper`, turned by `shown`."""
    fitted = fit(picture.convert("L"), POINT / scale)
    return _read_page(fitted, number, _Sheet(scale * max(fitted.size) / max(picture.size), shown, paper))


class _Sheet(NamedTuple):
    """Where a picture lies on its page."""

    scale: float  # pixels a point
    shown: int = 0
    paper: Box = (0, 0, 0, 0)

    def box(self, pixels: Box) -> Box:
        x, y = turned(self.paper, self.shown)[:2]
        left, top, right, bottom = (edge / self.scale for edge in pixels)
        return turned((left + x, top + y, right + x, bottom + y), -self.shown)

    def word(self, word: Word) -> Word:
        x, y = turned(self.paper, self.shown)[:2]
        right, down = turned((x, y, x, y), word.turn)[:2]
        zoom = POINT / self.scale
        x0, x1, base = word.x0 * zoom + right, word.x1 * zoom + right, word.base * zoom + down
        return replace(word, x0=x0, x1=x1, base=base, size=word.size * zoom, turn=(word.turn + self.shown) % 360)


def _read_page(picture: Image.Image, number: int, sheet: _Sheet) -> list[Line]:
    tesseract(os.environ.get("PATH"))
    page = take_apart(np.asarray(picture))
    texts, dashes = read_texts(page)
    lines = lay_out([sheet.word(word) for word in to_words(texts, dashes)], map(sheet.box, page.rules), number)
    keep_passages(lines, [(sheet.box(box), passage) for text in texts for passage, box in text.places])
    return lines
