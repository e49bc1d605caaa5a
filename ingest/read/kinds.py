"""Telling a file's kind from its content."""

import io
import re

from ingest import limits

CONTAINERS = ("zip", "eml", "msg")
PICTURES = ("png", "jpg", "tif")
OFFICE = ("xlsx", "xls", "ods", "docx", "odt")

_ZIP = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")
_COMPOUND = b"\xd0\xcf\x11\xe0"
_SIGNATURES = {
    b"\x89PNG": "png",
    b"\xff\xd8\xff": "jpg",
    b"II*\0": "tif",
    b"MM\0*": "tif",
    b"7z\xbc\xaf\x27\x1c": "7z",
    b"Rar!\x1a\x07": "rar",
    b"\x1f\x8b\x08": "gz",
    b"\x78\x9f\x3e\x22": "tnef",
    b"{\\rtf": "rtf",
}
_MAIN_PARTS = {"xl/workbook.bin": "xlsb", "xl/workbook": "xlsx", "word/document": "docx", "ppt/presentation": "pptx"}
_OPEN_DOCUMENTS = {b"spreadsheet": "ods", b"text": "odt", b"presentation": "odp", b"graphics": "odg"}
_STREAMS = {"__substg1.0_": "msg", "Workbook\0": "xls", "WordDocument": "doc", "EncryptedPackage": "doc"}
_HEADERS = re.compile(rb"(?:\xef\xbb\xbf)?(?:From [^\n]*\n)?((?:[!-9;-~]+:[^\n]*\n(?:[ \t][^\n]*\n)*+)++)(?:\r?\n|\Z)")
_MAIL_HEADER = re.compile(rb"(?im)^(from|to|subject|date|received|message-id|mime-version|content-type):")


def kind_of(data: bytes) -> str:
    """The suffix that such a file would usually have; every kind of text but an e-mail is "txt"."""
    if data.startswith(_ZIP):
        return _zip_kind(data)
    if data.startswith(_COMPOUND):
        return next((kind for name, kind in _STREAMS.items() if name.encode("utf-16-le") in data), "xls")
    if _is_mail(data):
        return "eml"
    kind = next((kind for signature, kind in _SIGNATURES.items() if data.startswith(signature)), None)
    return kind or ("pdf" if b"%PDF-" in data[:1024] else "txt")


def count_entries(archive: bytes) -> int:
    """At least as many as the entries in a ZIP file's directory, found without reading it."""
    return archive.count(b"PK\x01\x02")


def _is_mail(data: bytes) -> bool:
    """The file opens with a block of headers, and two of them are an e-mail's."""
    block = _HEADERS.match(data)
    return block is not None and len({name.lower() for name in _MAIL_HEADER.findall(block[1])}) >= 2


def _zip_kind(data: bytes) -> str:
    """Office files are ZIP files too, with parts of known names."""
    import zipfile

    if count_entries(data) > limits.ENTRIES:
        return "zip"
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
    except Exception:  # the directory is damaged, and the reader for the kind will say so
        names = [name.decode() for name in re.findall(rb"(?s)PK\x03\x04.{26}([\w/.]+)", data[:100_000])]
    if any(name.startswith(("mimetype", "META-INF/manifest.xml")) for name in names):
        media = re.search(rb"application/vnd\.oasis\.opendocument\.([a-z]+)", data)
        if media or "content.xml" in names:
            return _OPEN_DOCUMENTS.get(media[1] if media else b"", "ods")
    return next((kind for part, kind in _MAIN_PARTS.items() if any(name.startswith(part) for name in names)), "zip")
