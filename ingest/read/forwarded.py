"""The headers that a mail program writes above a forwarded or quoted message. They name a sender, not a supplier."""

import re

from ingest.read.document import Document, Line
from ingest.text import fold

HEADER_LINES = 8  # in one block
_SENDER = re.compile(r"\W{0,4}(?:from|od|odesilatel)\*? ?:", re.IGNORECASE)
_HEADER = re.compile(
    r"\W{0,4}(to|komu|subject|predmet|cc|kopie|reply-to|odpovedet komu|date|datum|sent|odeslano)\*? ?:"
)
_ONLY_IN_MAIL = {"komu", "subject", "predmet", "sent", "odeslano", "cc", "kopie"}
_ATTRIBUTION = re.compile(r"(?:napsal\S{0,3}|wrote|odesilatel .*) ?:$")


def drop_mail_headers(document: Document) -> None:
    lines = document.lines
    dropped = {line for line in lines if line.cells[-1].text.endswith(":") and _is_attribution(line)}
    for at, line in enumerate(lines):
        if ":" in line.cells[0].text[:16] and _SENDER.match(_text(line)):
            block = [*_headers(lines[max(0, at - HEADER_LINES) : at][::-1]), *_headers(lines[at + 1 :][:HEADER_LINES])]
            if "@" in _text(line) or any(name in _ONLY_IN_MAIL for name, _ in block):
                dropped |= {line, *(each for _, each in block)} if block else set()
    document.lines = [line for line in lines if line not in dropped]


def _text(line: Line) -> str:
    return fold(" ".join(cell.text for cell in line.cells))


def _is_attribution(line: Line) -> bool:
    """As in "Dne 5. 1. 2026 Buk Energie <ceny@example.com> napsal(a):"."""
    text = _text(line)[-300:]
    return bool(_ATTRIBUTION.search(text) and re.search(r"[@\d]", text))


def _headers(lines: list[Line]) -> list[tuple[str, Line]]:
    """Those with which the lines begin. One line of addresses may be wrapped."""
    found = []
    for line in lines:
        header = _HEADER.match(_text(line))
        if not header and not re.fullmatch(r".*@\S+>[;,]?", _text(line)[-300:]):
            break
        found.append((header[1] if header else "", line))
    return found
