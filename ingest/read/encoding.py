"""Bytes to text."""

import codecs
import re

from cenik_schemas.messages import Message
from ingest.errors import RefusedError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1250", "iso8859_2", "cp852", "mac_latin2")
_CZECH = re.compile("[áčďéěíňóřšťúůýž–„“×\xa0]", re.IGNORECASE)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
BINARY_SHARE = 0.02


def decode(data: bytes) -> str:
    """The text of a file, with `\\n` for every line end."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _detect(data)
    if len(_CONTROL.findall(data.decode(encoding, "replace"))) > BINARY_SHARE * len(data):
        raise RefusedError(Message("not a PDF, a workbook, a Word file, an archive, an e-mail, an image or text"))
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise RefusedError(
            Message("not readable as text: a byte on line {line} is not valid {name}", line=line, name=error.encoding)
        ) from error
    return re.sub("\r+\n|[\r\x85\u2028\u2029]", "\n", text)


def decode_name(name: bytes) -> str:
    """A file's name in an archive that does not say its encoding. Czech Windows packs names in code page 852."""
    try:
        return name.decode("utf-8")
    except UnicodeDecodeError:
        return name.decode(_most_czech(name, ("cp852", *_CODE_PAGES)), "replace")


def _detect(data: bytes) -> str:
    if data.count(0) > len(data) // 4:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    lenient = data.decode("utf-8", "replace")
    if lenient.count("\ufffd") <= len(_CZECH.findall(lenient)):
        return "utf-8"
    return _most_czech(data, _CODE_PAGES)


def _most_czech(data: bytes, code_pages: tuple[str, ...]) -> str:
    """The code pages differ in a few letters (š, ť, ž). The right one gives the most Czech."""
    return max(code_pages, key=lambda name: len(_CZECH.findall(data.decode(name, "replace"))))
