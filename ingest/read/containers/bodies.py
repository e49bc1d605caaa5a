"""The text of an e-mail as a member, since a list may be written or pasted there."""

import re

from ingest.read.containers.members import Member

_QUOTING = re.compile(r"^(?:> ?)+", re.MULTILINE)


def text_body(text: str) -> Member:
    """Without the marks that quote a forwarded message."""
    return Member("body.txt", _QUOTING.sub("", text).encode("utf-8", "replace"))


def html_body(text: str) -> Member:
    """A mail program may send a fragment, which the opening tag makes a page."""
    page = text if re.match(r"(?i)\s*<(?:!doctype|html)", text) else f"<html>{text}"
    return Member("body.html", page.encode("utf-8", "replace"))


def is_bare_note(body: Member) -> bool:
    """A text without a single digit, such as "the list is attached", is not worth reporting."""
    return not re.search(rb"\d", re.sub(rb"<[^<>]*>|&#?\w+;", b"", body.data))
