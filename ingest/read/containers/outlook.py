"""The text and attachments of an Outlook message (.msg): properties stored as streams of a compound file (MS-OXMSG)."""

import io
from collections.abc import Iterator

import olefile

from cenik_schemas.messages import Message
from ingest.errors import RefusedError
from ingest.read.containers.bodies import html_body, is_bare_note, text_body
from ingest.read.containers.members import Allowance, Member, enforce_depth
from ingest.read.encoding import decode, decode_name

_TEXT, _HTML, _CONTENT = "1000", "1013", "3701"
_NAMES = ("3707", "3704", "3001")  # the long name, the short name, and the name shown
_UNICODE, _ANSI, _BINARY, _MESSAGE = "001F", "001E", "0102", "000D"


def outlook_members(data: bytes, allowance: Allowance, depth: int) -> list[Member]:
    try:
        with olefile.OleFileIO(io.BytesIO(data), raise_defects=olefile.DEFECT_INCORRECT) as file:
            return _Outlook(file, allowance).members("", depth)
    except RefusedError:
        raise
    except Exception as error:  # olefile fails in many ways on damaged tables of sectors
        raise RefusedError(Message("the e-mail is damaged or cut short")) from error


class _Outlook:
    def __init__(self, file: "olefile.OleFileIO[str]", allowance: Allowance) -> None:
        self._file = file
        self._allowance = allowance
        self._storages = sorted("/".join(path) + "/" for path in file.listdir(streams=False, storages=True))

    def members(self, message: str, depth: int) -> list[Member]:
        """Those of the message whose storage has this path."""
        enforce_depth(depth)
        level = message.count("/") + 1
        storages = [path for path in self._storages if path.startswith(f"{message}__attach_")]
        files = [file for path in storages if path.count("/") == level for file in self._attached(path, depth)]
        body = self._body(message)
        return files if files and is_bare_note(body) else [body, *files]

    def _attached(self, storage: str, depth: int) -> Iterator[Member]:
        name = next(filter(None, (self._name(storage, tag) for tag in _NAMES)), "attachment")
        forwarded = f"{storage}__substg1.0_{_CONTENT}{_MESSAGE}/"
        if forwarded in self._storages:
            yield from (member.within(name) for member in self.members(forwarded, depth + 1))
        elif data := self._content(storage, _CONTENT + _BINARY):
            yield Member(name, data)
        else:
            self._allowance.spend(0)
            yield Member(name, b"", Message("the e-mail holds only a link to this file"))

    def _body(self, message: str) -> Member:
        for tag, make in ((_HTML, html_body), (_TEXT, text_body)):
            if data := self._content(message, tag + _UNICODE):
                return make(data.decode("utf-16-le", "replace").rstrip("\0"))
            if data := self._content(message, tag + _BINARY) or self._content(message, tag + _ANSI):
                return make(decode(data.rstrip(b"\0")))
        return text_body("")

    def _name(self, storage: str, tag: str) -> str:
        name = self._stream(storage, tag + _UNICODE).decode("utf-16-le", "replace")
        return (name or decode_name(self._stream(storage, tag + _ANSI))).rstrip("\0")

    def _content(self, storage: str, tag: str) -> bytes:
        path = f"{storage}__substg1.0_{tag}"
        if self._file.exists(path):
            self._allowance.spend(self._file.get_size(path))
        return self._stream(storage, tag)

    def _stream(self, storage: str, tag: str) -> bytes:
        path = f"{storage}__substg1.0_{tag}"
        return self._file.openstream(path).read() if self._file.exists(path) else b""
