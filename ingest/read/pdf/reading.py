"""From a PDF file to lines of cells, choosing for each page between its text, OCR and the second readers."""

import re

import pypdfium2 as pdfium

from cenik_schemas.messages import Message
from ingest import limits
from ingest.errors import RefusedError
from ingest.read.document import Document, Line
from ingest.read.geometry import turned
from ingest.read.layout import Layout, arrange
from ingest.read.pdf.content import Content
from ingest.read.pdf.files import Pdf, copy_page, open_pdf
from ingest.read.pdf.letters import can_be_mended, lacks_letters, mend_letters
from ingest.read.pdf.objects import read_objects
from ingest.read.pdf.pictures import page_box
from ingest.read.pdf.scans import add_scan, needs_ocr, recognise
from ingest.read.pdf.screening import may_be_list, screen
from ingest.read.pdf.seen import Seen, rewriting_doubts, see_page
from ingest.read.pdf.visibility import Sight, look_at


def read_pdf(data: bytes, reader: str) -> Document:
    with open_pdf(data) as pdf:
        reading = _Reading(pdf, reader)
        for number in range(1, len(pdf.pages) + 1):
            with pdf.page(number) as page:
                reading.add_page(page, number)
    return reading.document


class _Reading:
    def __init__(self, pdf: Pdf, reader: str) -> None:
        self.document = Document([])
        self._pdf, self._reader = pdf, reader
        self._pictured = 0  # pages that went to OCR

    def add_page(self, page: pdfium.PdfPage, number: int) -> None:
        content = read_objects(page, self._pdf.layered)
        sight = look_at(page, content)
        by_ocr = self._reader == "ocr"
        if number == 1 and not by_ocr and not may_be_list(sight.glyphs.text):
            screen(self._pdf)
        self.document.unread += rewriting_doubts(self._pdf, number, sight)
        if by_ocr or not self._has_text(page, number, content, sight):
            self._count_picture()
            add_scan(self.document, page, number)
            return
        seen = see_page(number, page, content, sight)
        layout = arrange(seen.words, seen.walls, number)
        self.document.unread += [*seen.doubts, *layout.doubts]
        self.document.lines += layout.lines if self._reader == "pdfium" else self._read_again(page, seen, layout)

    def _count_picture(self) -> None:
        self._pictured += 1
        limits.enforce(self._pictured, limits.SCANNED_PAGES, Message("scanned pages"))

    def _has_text(self, page: pdfium.PdfPage, number: int, content: Content, sight: Sight) -> bool:
        """Whether the page's text can be read, if need be after naming the letters that its fonts have lost."""
        glyphs = sight.glyphs
        if glyphs.shapes and lacks_letters(sight.visible):
            if not can_be_mended(glyphs):
                return False
            self._count_picture()
            try:
                mend_letters(content, glyphs, recognise(page, number))
            except RefusedError:
                return False
            if lacks_letters(sight.visible):
                return False
        return not needs_ocr(page, content, sight.visible)

    def _read_again(self, page: pdfium.PdfPage, seen: Seen, layout: Layout) -> list[Line]:
        """A second reader finds words and tables anew. Where the text is not what is seen, the first holds."""
        lines, paper = layout.lines, page_box(page)
        if not lines:
            return lines
        number, turn = lines[0].page, lines[0].turn
        seen.changed += layout.changed
        if self._reader == "pdfplumber":
            from ingest.read.pdf.plumber_page import read_page

            return arrange(*read_page(copy_page(self._pdf, number, 0, paper), seen), number).lines
        if not any(re.search(r"\d[,.]\d\d", cell.text) for line in lines for cell in line.cells):
            return lines
        from ingest.read.pdf.camelot_page import read_tables

        changed = [turned(word.box, turn - word.turn) for word in seen.changed]
        return read_tables(copy_page(self._pdf, number, turn, paper), lines, turned(paper, turn), changed)
