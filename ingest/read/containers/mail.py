"""The text and attachments of an e-mail (.eml). Its headers are left behind: they name a sender, not a supplier."""

import base64
import codecs
import email.errors
import email.policy
import mimetypes
import quopri
import re
from collections.abc import Iterator
from email.message import EmailMessage
from email.parser import BytesParser
from typing import cast

from cenik_schemas.messages import Message
from ingest import limits
from ingest.errors import RefusedError
from ingest.read.containers.bodies import html_body, is_bare_note, text_body
from ingest.read.containers.members import Allowance, LimitError, Member, enforce, enforce_depth
from ingest.read.encoding import decode

_VERBATIM = email.policy.default.clone(refold_source="none")
_MESSAGES = ("message/rfc822", "message/global")
_SEALED = ("multipart/encrypted", "application/pkcs7-mime", "application/x-pkcs7-mime")
_CUT_SHORT = (email.errors.CloseBoundaryNotFoundDefect, email.errors.StartBoundaryNotFoundDefect)
_GARBLED = (email.errors.InvalidBase64LengthDefect, email.errors.InvalidBase64PaddingDefect)


def mail_members(data: bytes, allowance: Allowance, depth: int) -> list[Member]:
    enforce(data.count(b"\n--"), limits.ENTRIES, Message("parts of an e-mail"))
    try:
        message = BytesParser(policy=email.policy.default).parsebytes(data.removeprefix(codecs.BOM_UTF8))
        return _Mail(allowance, depth).members(message)
    except RefusedError:
        raise
    except RecursionError as error:
        raise LimitError(Message("too large: too many parts of an e-mail within one another")) from error
    except Exception as error:  # the parser of headers fails in many ways
        raise RefusedError(Message("the e-mail is damaged or cut short")) from error


class _Mail:
    def __init__(self, allowance: Allowance, depth: int) -> None:
        enforce_depth(depth)
        self._allowance = allowance
        self._depth = depth
        self._notes: list[Member] = []

    def members(self, message: EmailMessage) -> list[Member]:
        if message.get_content_type() in _SEALED:
            raise RefusedError(_sealed())
        return list(self._walk(message, "")) or self._notes

    def _walk(self, part: EmailMessage, styles: str) -> Iterator[Member]:
        kind = part.get_content_type()
        if any(isinstance(defect, _CUT_SHORT) for defect in part.defects):
            raise RefusedError(Message("the e-mail is damaged or cut short"))
        if kind in _SEALED:
            yield Member(_name(part), b"", _sealed())
        elif kind in _MESSAGES:
            yield from self._forwarded(part)
        elif kind == "multipart/alternative":
            yield from self._alternatives(part)
        elif part.is_multipart():
            sheets = [each for each in _parts(part) if each.get_content_type() == "text/css"]
            styles += "".join(f"<style>{_text(sheet)}</style>" for sheet in sheets)
            for each in _parts(part):
                yield from self._walk(each, styles) if each not in sheets else ()
        elif not kind.endswith(("-signature", "/applefile", "/rfc822-headers")):
            yield from self._leaf(part, styles)

    def _alternatives(self, part: EmailMessage) -> Iterator[Member]:
        """Mail programs show the richest form of the text. A file among the forms is an attachment all the same."""
        forms = [each for each in _parts(part) if _is_body(each) or each.is_multipart()]
        shown = [each for each in forms if each.get_content_type() != "text/plain"][-1:] or forms[-1:]
        for each in _parts(part):
            if each in shown or each not in forms:
                yield from self._walk(each, "")

    def _forwarded(self, part: EmailMessage) -> Iterator[Member]:
        self._allowance.spend(0)
        for message in _parts(part):
            coding = str(part.get("content-transfer-encoding", "")).strip().lower()
            if coding == "base64":  # against the standard, so the parser took the coded lines for the text
                yield Member(_name(part), base64.b64decode(_content(message)))
            elif coding == "quoted-printable":
                yield Member(_name(part), quopri.decodestring(message.as_bytes(policy=_VERBATIM)))
            elif message.get_content_type() in _SEALED:
                yield Member(_name(part), b"", _sealed())
            else:
                inner = _Mail(self._allowance, self._depth + 1).members(message)
                yield from (member.within(_name(part)) for member in inner)

    def _leaf(self, part: EmailMessage, styles: str) -> Iterator[Member]:
        data = _content(part)
        self._allowance.spend(len(data))
        if any(isinstance(defect, _GARBLED) for defect in part.defects):
            yield Member(_name(part), b"", Message("the file is damaged or cut short"))
        elif not _is_body(part):
            yield Member(_name(part), data)
        elif data.strip():
            yield from self._body(part, styles)

    def _body(self, part: EmailMessage, styles: str) -> Iterator[Member]:
        try:
            text = _text(part)
        except RefusedError as error:
            yield Member("body.txt", _content(part), error.message)
            return
        body = html_body(text + styles) if part.get_content_subtype() == "html" else text_body(_unwrapped(text, part))
        if is_bare_note(body):
            self._notes.append(body)
        else:
            yield body


def _sealed() -> Message:
    return Message("the e-mail is encrypted or sealed by a signature; save its attachments from a mail program")


def _parts(part: EmailMessage) -> list[EmailMessage]:
    return cast("list[EmailMessage]", part.get_payload()) if part.is_multipart() else []


def _content(part: EmailMessage) -> bytes:
    return cast("bytes | None", part.get_payload(decode=True)) or b""


def _is_body(part: EmailMessage) -> bool:
    is_file = part.is_attachment() or part.get_filename()
    return part.get_content_type() in ("text/plain", "text/html") and not is_file


def _name(part: EmailMessage) -> str:
    kind = part.get_content_type()
    unnamed = "message.eml" if kind in _MESSAGES else f"attachment{mimetypes.guess_extension(kind) or ''}"
    return part.get_filename() or unnamed


def _text(part: EmailMessage) -> str:
    """By the declared encoding, unless that is absent, wrong, or a Western one that some programs give to anything."""
    data, declared = _content(part), part.get_content_charset("ascii")
    try:
        if codecs.lookup(declared).name not in ("iso8859-1", "cp1252"):
            return data.decode(declared).replace("\r\n", "\n")
    except (LookupError, ValueError):
        return decode(data)
    return decode(data)


def _unwrapped(text: str, part: EmailMessage) -> str:
    """In flowed text (RFC 3676), a line that ends in a space goes on in the next."""
    if str(part.get_param("format", "")).lower() != "flowed":
        return text
    joint = "" if str(part.get_param("delsp", "")).lower() == "yes" else " "
    return re.sub(r"(?<!^--) \n(?=.)", joint, re.sub(r"(?m)^>* ?", "", text), flags=re.MULTILINE)
