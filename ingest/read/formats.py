"""The one way in: a file's content to a document, by the reader for its kind."""

import re

from ingest import limits
from ingest.errors import RefusedError
from ingest.read.document import Document
from ingest.read.encoding import decode
from ingest.read.kinds import PICTURES, kind_of
from ingest.read.markup import read_html
from ingest.read.plain import read_text

_OLE = b"\xd0\xcf\x11\xe0"
_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:')
_HTML = re.compile(r"\s*<(?:!doctype|\?xml|html|head|meta|body|style|!--|div|h1|p\b|table)", re.IGNORECASE)


def read_document(data: bytes, reader: str = "pdfium") -> Document:
    """Read a file's content, or raise RefusedError. `reader` is pdfium, pdfplumber, camelot, ocr or ocr-again."""
    if not data.strip():
        raise RefusedError("the file is empty")
    document = _read(data, reader)
    document.lines = [line for line in document.lines if line.cells]
    limits.enforce(sum(len(line.cells) for line in document.lines), limits.CELLS, "cells")
    return document


def _read(data: bytes, reader: str) -> Document:
    kind = kind_of(data)
    if kind == "pdf":
        from ingest.read.pdf import read_pdf

        return read_pdf(data, reader)
    if kind == "xlsx":
        from ingest.read.workbook import read_workbook

        return Document(read_workbook(data))
    if kind in PICTURES:
        from ingest.read.ocr import read_image

        return read_image(data, again=reader == "ocr-again")
    if data.startswith(_OLE):
        raise RefusedError("an old or password-protected Office file; save it as XLSX without a password")
    if kind != "txt":
        raise RefusedError(f"not a kind of file that is read by itself: {kind}")
    limits.enforce(len(data), limits.TEXT_BYTES, "bytes of text")
    text = decode(data)
    if _JSON.match(text):
        raise RefusedError("not an energy price list: it is JSON data")
    limits.enforce(text.count("\n"), limits.CELLS, "lines")
    is_html = _HTML.match(text) and not re.search(r"^\|.*\|$", text, re.MULTILINE)
    return Document(read_html(text) if is_html else read_text(text))
