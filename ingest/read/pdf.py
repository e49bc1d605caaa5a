"""PDF files: opening them, and choosing for each page between its text and OCR."""

import io
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import groupby

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from cenik_schemas.records import Spot
from ingest import limits
from ingest.errors import RefusedError
from ingest.read.document import Document, Line
from ingest.read.layout import Word, lay_out, turned
from ingest.read.pdfium_page import Content, read_content
from ingest.read.visibility import page_box, render, split_by_sight

GARBLED_SHARE = 0.2
PICTURE_SCALE = 2.2
FEW_WORDS = 40
SCAN_SHARE = 0.3  # of the page, covered by images
OUTLINED_LETTERS = 300  # shapes on a page without text: its letters were converted to curves
_GARBLED = re.compile("[\x00-\x08\x0e-\x1f\ue000-\uf8ff\ufffd]")


@contextmanager
def _open(data: bytes) -> Iterator[pdfium.PdfDocument]:
    if b"%%EOF" not in data[-4096:].rstrip(b"\0"):
        raise RefusedError("the PDF is cut short: its end marker is missing")
    try:
        with closing(pdfium.PdfDocument(data)) as pdf:
            limits.enforce(len(pdf), limits.PAGES, "pages")
            yield pdf
    except pdfium.PdfiumError as error:
        if getattr(error, "err_code", None) == raw.FPDF_ERR_PASSWORD:
            raise RefusedError("the PDF is protected by a password; save a copy without it") from error
        raise RefusedError(f"the PDF is damaged: {error}") from error


def read_pdf(data: bytes, reader: str) -> Document:
    document = Document([])
    scans = 0
    with _open(data) as pdf:
        for number in range(1, len(pdf) + 1):
            with closing(_flat_page(pdf, number)) as flat:
                content = read_content(flat)
                visible, hidden = split_by_sight(flat, content)
                if reader.startswith("ocr") or _needs_ocr(flat, content, visible):
                    scans += 1
                    limits.enforce(scans, limits.SCANNED_PAGES, "scanned pages")
                    _add_scan(document, flat, number, reader)
                elif reader == "pdfium":
                    document.lines += lay_out(visible, content.rules, number)
                elif reader == "pdfplumber":
                    from ingest.read.plumber_page import read_page

                    document.lines += lay_out(*read_page(_copy_page(pdf, number, 0), hidden), number)
                else:
                    document.lines += _read_by_camelot(pdf, lay_out(visible, content.rules, number), hidden)
    return document


def _flat_page(pdf: pdfium.PdfDocument, number: int) -> pdfium.PdfPage:
    """A page with its stamps, notes and filled-in form fields made part of it, as they are for a reader."""
    page = pdf[number - 1]
    if not raw.FPDFPage_GetAnnotCount(page):
        return page
    raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY)
    page.close()
    return pdf[number - 1]


def _needs_ocr(page: pdfium.PdfPage, content: Content, words: list[Word]) -> bool:
    garbled = max(content.unmapped, sum(bool(_GARBLED.search(word.text)) for word in words))
    if words and garbled > GARBLED_SHARE * len(words):
        return True
    width, height = page.get_size()
    pictured = sum((right - left) * (bottom - top) for left, top, right, bottom in (i.box for i in content.images))
    drawn = pictured > SCAN_SHARE * width * height or len(content.fills) + len(content.rules) > OUTLINED_LETTERS
    return drawn and len(words) < FEW_WORDS and not any("," in word.text[1:-1] for word in words)


def _add_scan(document: Document, page: pdfium.PdfPage, number: int, reader: str) -> None:
    from ingest.read import ocr

    turn = page.get_rotation()
    picture, scale = render(page, ocr.DPI / 72, turn)
    try:
        document.lines += ocr.read_picture(picture, scale, number, reader == "ocr-again", turn, page_box(page))
        document.scanned.append(number)
    except RefusedError as error:
        document.unread.append(f"page {number} has no readable text, and {error}")


def _copy_page(pdf: pdfium.PdfDocument, number: int, turn: int) -> io.BytesIO:
    """One page as a PDF of its own: turned as asked, and free of the copy protection that camelot refuses."""
    copy = io.BytesIO()
    with closing(pdfium.PdfDocument.new()) as single:
        single.import_pages(pdf, [number - 1])
        with closing(single[0]) as page:
            page.set_rotation(turn)
        single.save(copy)
    return copy


def _read_by_camelot(pdf: pdfium.PdfDocument, lines: list[Line], hidden: list[Word]) -> list[Line]:
    if not any(re.search(r"\d[,.]\d\d", cell.text) for line in lines for cell in line.cells):
        return lines
    number, turn = lines[0].page, lines[0].turn
    if any(re.search(r"\d", word.text) for word in hidden):
        raise RefusedError(f"page {number} has hidden figures, which camelot cannot tell from visible ones")
    from ingest.read.camelot_page import read_tables

    with closing(pdf[number - 1]) as page:
        left, bottom, right, top = page.get_mediabox()
    return read_tables(_copy_page(pdf, number, turn), lines, turned((left, -top, right, -bottom), turn))


def pictures_of(data: bytes, spots: list[Spot]) -> Iterator[bytes]:
    """For each spot a PNG of it and its surroundings, upright, with the spot framed."""
    from PIL import ImageDraw

    with _open(data) as pdf:
        for (number, turn), group in groupby(spots, key=lambda spot: (spot.page, spot.turn)):
            with closing(_flat_page(pdf, number)) as page:
                whole, scale = render(page, PICTURE_SCALE, turn)
                x, y = turned(page_box(page), turn)[:2]
            for spot in group:
                left, right = ((edge - x) * scale for edge in (spot.left, spot.right))
                top, bottom = ((edge - y) * scale for edge in (spot.top, spot.bottom))
                corner = (
                    min(max(left - 250 * scale, 0), whole.width - 1),
                    min(max(top - 30 * scale, 0), whole.height - 1),
                )
                far = min(right + 120 * scale, whole.width), min(bottom + 30 * scale, whole.height)
                picture = whole.crop((*corner, max(far[0], corner[0] + 1), max(far[1], corner[1] + 1)))
                frame = left - corner[0] - 6, top - corner[1] - 4, right - corner[0] + 6, bottom - corner[1] + 4
                ImageDraw.Draw(picture).rectangle(frame, outline=(200, 30, 30), width=3)
                png = io.BytesIO()
                picture.save(png, "PNG", compress_level=3)
                yield png.getvalue()
