"""PDF pages that have to be read from their picture."""

import pypdfium2 as pdfium

from cenik_schemas.messages import Message
from ingest.errors import PassingError, RefusedError
from ingest.read.document import Document, Line
from ingest.read.geometry import Word
from ingest.read.pdf.content import Content
from ingest.read.pdf.glyphs import UNKNOWN
from ingest.read.pdf.pictures import page_box, render

GARBLED_SHARE = 0.2  # of the words
FEW_WORDS = 40
SCAN_SHARE = 0.3  # of the page, covered by images
OUTLINED_LETTERS = 300  # shapes on a page without text: its letters were converted to curves


def needs_ocr(page: pdfium.PdfPage, content: Content, words: list[Word]) -> bool:
    if len([word for word in words if UNKNOWN in word.text]) > GARBLED_SHARE * len(words):
        return True
    if len(words) >= FEW_WORDS or any("," in word.text[1:-1] for word in words):
        return False
    width, height = page.get_size()
    pictured = sum((right - left) * (bottom - top) for left, top, right, bottom in (i.box for i in content.images))
    return bool(pictured > SCAN_SHARE * width * height or len(content.fills) + len(content.rules) > OUTLINED_LETTERS)


def recognise(page: pdfium.PdfPage, number: int) -> list[Line]:
    """Raises PassingError where OCR is not installed, or fails."""
    from ingest.read import ocr

    turn = page.get_rotation()
    picture, scale = render(page, ocr.DPI / 72, turn)
    return ocr.read_picture(picture, scale, number, turn, page_box(page))


def add_scan(document: Document, page: pdfium.PdfPage, number: int) -> None:
    try:
        document.lines += recognise(page, number)
        document.scanned.append(number)
    except RefusedError as error:
        document.passing |= isinstance(error, PassingError)
        document.unread.append(
            Message("page {page} has no readable text, and {cause}", page=number, cause=error.message)
        )
