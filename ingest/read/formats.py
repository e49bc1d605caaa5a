"""The one way in: a file's content to a document, by the reader for its kind."""

import re

from cenik_schemas.messages import Message
from ingest import limits
from ingest.errors import RefusedError
from ingest.read.document import Document
from ingest.read.encoding import decode
from ingest.read.forwarded import drop_mail_headers
from ingest.read.kinds import CONTAINERS, OFFICE, PICTURES, kind_of
from ingest.read.notation import settle_notation
from ingest.read.plain import read_text
from ingest.read.superscripts import settle_superscripts

_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:')
_HTML = re.compile(
    r"\s*<(?:!doctype|\?xml|!--|(?:html|head|meta|title|link|script|body|style|div|h[1-6]|p|table|section|main|article"
    r"|header|span|font|center|pre|br)[\s/>])",
    re.IGNORECASE,
)
_PAGE_PART = re.compile(r"<(?:html|body|style)[\s>]", re.IGNORECASE)
_WHOLE_PAGE = re.compile(r"\s*<(?:!doctype|html)", re.IGNORECASE)


def read_document(data: bytes, reader: str = "pdfium") -> Document:
    """Read a file's content, or raise RefusedError. `reader` is pdfium, pdfplumber, camelot or ocr."""
    if not data.strip():
        raise RefusedError(Message("the file is empty"))
    document = _read(data, reader)
    limits.enforce(sum(len(line.cells) for line in document.lines), limits.CELLS, Message("cells"))
    settle_superscripts(document)
    document.lines = [line for line in document.lines if line.cells]
    drop_mail_headers(document)
    settle_notation(document)
    return document


def _read(data: bytes, reader: str) -> Document:
    kind = kind_of(data)
    if kind == "pdf":
        from ingest.read.pdf import read_pdf

        return read_pdf(data, reader)
    if kind in PICTURES:
        from ingest.read.ocr import read_image

        return read_image(data)
    if kind in OFFICE:
        from ingest.read.office.opening import read_office

        return read_office(data, kind)
    if kind != "txt":
        raise RefusedError(_not_read(kind, data))
    return _read_text(data)


def _read_text(data: bytes) -> Document:
    limits.enforce(len(data), limits.TEXT_BYTES, Message("bytes of text"))
    text = decode(data)
    if _JSON.match(text):
        raise RefusedError(Message("not an energy price list: it is JSON data"))
    limits.enforce(text.count("\n"), limits.CELLS, Message("lines"))
    is_markdown = re.search(r"^\|.*\|$", text, re.MULTILINE) and not _WHOLE_PAGE.match(text)
    if (_HTML.match(text) or _PAGE_PART.search(text)) and not is_markdown:
        from ingest.read.markup.page import read_html

        return read_html(text)
    return read_text(text)


def _not_read(kind: str, data: bytes) -> Message:
    if kind in CONTAINERS:
        return Message("an archive or e-mail, whose files are read one by one")
    if kind in ("7z", "rar", "gz", "tnef"):
        return Message("{kind} archives are not read; unpack it, or pack it as ZIP", kind=kind.upper())
    if "EncryptedPackage".encode("utf-16-le") in data:
        return Message("the file is protected by a password; save it without one")
    return Message("{kind} files are not read; save it as PDF, DOCX or XLSX", kind=kind.upper())
