"""Opening a PDF file, in the form in which a viewer shows it."""

import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from cenik_schemas.messages import Message
from ingest import limits
from ingest.errors import RefusedError
from ingest.read.geometry import Box

# Annotations other than links, and what PDFium does not apply or applies otherwise than the standard says.
_NEEDS_REWRITING = re.compile(
    rb"/(?:UserUnit|OCMD|Configs|ViewState|AP|Widget|FreeText|StrikeOut|Redact|Ink|Line|PolyLine|Polygon|Square|Circle"
    rb"|Popup)[\s/<>\[\]()]"
)
_FIGURE = re.compile(r"\d+(?:[,.]\d+)*")


class Field(NamedTuple):
    """A filled-in form field that brings its own picture of its value."""

    box: Box
    value: str


@dataclass
class Notes:
    """What rewriting found on one page."""

    fields: list[Field] = field(default_factory=list)
    doubts: list[Message] = field(default_factory=list)


@dataclass
class Pdf:
    pages: pdfium.PdfDocument
    layered: bool
    original: pdfium.PdfDocument
    notes: dict[int, Notes] = field(default_factory=dict)  # by number, for each page that was rewritten

    def page(self, number: int) -> closing[pdfium.PdfPage]:
        return closing(self.pages[number - 1])

    def lost_figures(self, number: int) -> list[str]:
        """The figures that were on a page before it was rewritten, and are not now."""
        if number not in self.notes:
            return []
        before, after = (_text_on_paper(each, number) for each in (self.original, self.pages))
        missing = Counter(_FIGURE.findall(before)) - Counter(_FIGURE.findall(after))
        before, after = "".join(before.split()), "".join(after.split())  # PDFium guesses spaces anew
        return [figure for figure in missing if after.count(figure) < before.count(figure)]


def _text_on_paper(pdf: pdfium.PdfDocument, number: int) -> str:
    with closing(pdf[number - 1]) as page, closing(page.get_textpage()) as text_page:
        return str(text_page.get_text_bounded(*page.get_bbox()))


@contextmanager
def open_pdf(data: bytes) -> Iterator[Pdf]:
    if b"%%EOF" not in data[-4096:].rstrip(b"\0"):
        raise RefusedError(Message("the PDF is cut short: its end marker is missing"))
    try:
        with ExitStack() as stack:
            original = stack.enter_context(closing(pdfium.PdfDocument(data)))
            limits.enforce(len(original), limits.PAGES, Message("pages"))
            structure = _plain_copy(original) if b"/ObjStm" in data else data
            pdf = Pdf(original, b"/OCProperties" in structure, original)
            if _NEEDS_REWRITING.search(structure):
                from ingest.read.pdf.rewriting import rewrite

                rewritten, pdf.notes = rewrite(_plain_copy(original) if structure is data else structure)
                pdf.pages = stack.enter_context(closing(pdfium.PdfDocument(rewritten)))
                if len(pdf.pages) != len(original):
                    raise RefusedError(Message("the PDF is damaged: its list of pages can be read in two ways"))
            yield pdf
    except pdfium.PdfiumError as error:
        if getattr(error, "err_code", None) == raw.FPDF_ERR_PASSWORD:
            raise RefusedError(Message("the PDF is protected by a password; save a copy without it")) from error
        raise RefusedError(Message("the PDF is damaged: {cause}", cause=str(error))) from error


def _plain_copy(pdf: pdfium.PdfDocument) -> bytes:
    """The file as PDFium understands it: repaired, not encrypted, and with no dictionary in a compressed stream."""
    copy = io.BytesIO()
    pdf.save(copy, flags=raw.FPDF_REMOVE_SECURITY)
    return copy.getvalue()


def copy_page(pdf: Pdf, number: int, turn: int, paper: Box) -> io.BytesIO:
    """One page as a PDF of its own: turned as asked, and free of the copy protection that camelot refuses."""
    copy = io.BytesIO()
    with closing(pdfium.PdfDocument.new()) as single:
        single.import_pages(pdf.pages, [number - 1])
        with closing(single[0]) as page:
            page.set_rotation(turn)
            for set_box in (page.set_mediabox, page.set_cropbox):
                set_box(paper[0], -paper[3], paper[2], -paper[1])
        single.save(copy)
    return copy
