"""Pictures of pages, read by Tesseract.

`page` lifts the rules and shading, `phrases` finds the runs of letters, `passages` has them read, and `words` gives
them the geometry of a PDF's words. The cells that come of it keep their pictures, so that they can be read again.
"""

import os

import numpy as np
from PIL import Image

from ingest.read.document import Document, Line
from ingest.read.layout import Box, lay_out, turned
from ingest.read.ocr.cells import keep_passages
from ingest.read.ocr.engine import tesseract
from ingest.read.ocr.page import DPI, POINT, take_apart
from ingest.read.ocr.pictures import open_pages
from ingest.read.ocr.texts import read_texts
from ingest.read.ocr.words import to_words

__all__ = ["DPI", "read_image", "read_picture", "tesseract"]

PAGE_INCHES = 11.7  # a picture file is taken to be an A4 page


def read_image(data: bytes, again: bool = False) -> Document:
    document = Document([])
    for number, page in enumerate(open_pages(data), 1):
        document.lines += read_picture(page, max(page.size) / PAGE_INCHES / 72, number)
        document.scanned.append(number)
    return document


def read_picture(
    picture: Image.Image, scale: float, number: int, again: bool = False, shown: int = 0, paper: Box = (0, 0, 0, 0)
) -> list[Line]:
    """`scale` is in pixels a point. The picture shows the PDF page `paper`, turned by `shown`."""
    tesseract(os.environ.get("PATH"))
    zoom = POINT / scale
    size = max(round(picture.width * zoom), 1), max(round(picture.height * zoom), 1)
    page = take_apart(np.asarray(picture.convert("L").resize(size, Image.Resampling.LANCZOS)))
    texts, dashes = read_texts(page)
    words = to_words(texts, dashes)
    x, y = turned(paper, shown)[:2]
    for word in words:
        right, down = turned((x, y, x, y), word.turn)[:2]
        word.x0, word.x1, word.base = word.x0 + right, word.x1 + right, word.base + down
        word.turn = (word.turn + shown) % 360

    def on_paper(box: Box) -> Box:
        left, top, right, bottom = (edge / POINT for edge in box)
        return turned((left + x, top + y, right + x, bottom + y), -shown)

    lines = lay_out(words, map(on_paper, page.rules), number)
    keep_passages(lines, [(on_paper(box), passage) for text in texts for passage, box in text.places])
    return lines
