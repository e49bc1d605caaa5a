"""Raised digits: a footnote's mark is dropped, hellers become decimals, and what can be either holds the list."""

import re

from cenik_schemas.messages import Message
from ingest.read.document import Cell, Document, Line
from ingest.read.runs import RAISED_DIGITS, SMALL_DIGITS

NOTES = 20  # a price list has no more footnotes than this, so a higher raised number is hellers
_LOWER = str.maketrans(RAISED_DIGITS + SMALL_DIGITS, "0123456789" * 2)
_ANY = re.compile(f"[{RAISED_DIGITS}{SMALL_DIGITS}⁾ᵃᵇᶜᵈ]")
_SMALL = re.compile(f"(?<=[0-9])[{SMALL_DIGITS}]+")
_RAISED = re.compile(
    rf"(?P<gap> {{0,2}})⁽?(?P<digits>[{RAISED_DIGITS}]+|[ᵃᵇᶜᵈ])(?P<more>(?:[,˒’][{RAISED_DIGITS}]+)*⁾?)(?P<bracket>\)?)"
)
_METRE = re.compile(r"(?:(?<![^\W\d])|\b[Nn])m$")
_WHOLE_NUMBER = re.compile(r"(?<![\w.,])(?:\d{1,3}(?:[ .]\d{3})+|\d+)(?P<mark>[,.]?)$")
_DATE = re.compile(r"\d\. ?(?:[^\W\d]+ )?20\d\d[,.]?$")
_NOTE = re.compile(rf"([{RAISED_DIGITS}]+)[)⁾]?(?: *[^\W\d]|$)|(\d\d)\) +[^\W\d]")


def settle_superscripts(document: Document) -> None:
    cells = [(line, cell) for line in document.lines for cell in line.cells if _ANY.search(cell.text)]
    if not cells:
        return
    reader = _Reader(document, [cell for _, cell in cells])
    for line, cell in cells:
        if reader.is_doubtful(line, cell):
            document.unread.append(_doubt(line, cell))
        cell.rewrite(_RAISED, reader.read)
    _settle_small(document, cells)
    for line in {line for line, _ in cells}:
        line.cells = [cell for cell in line.cells if cell.text]


def _settle_small(document: Document, cells: list[tuple[Line, Cell]]) -> None:
    """Small digits on the line may be a slip of the font. They are hellers where several figures end in two."""
    small = [(line, cell, match) for line, cell in cells for match in _SMALL.finditer(cell.text)]
    are_hellers = len(small) > 1 and all(_looks_like_hellers(match) for _, _, match in small)
    if small and not are_hellers:
        line, cell, _ = small[0]
        text = cell.text[-60:]
        document.unread.append(Message('the digits of "{text}" ({place}) differ in size', text=text, place=line.place))
    for _, cell, _ in small:
        cell.rewrite(_SMALL, lambda match: "," * are_hellers + match[0].translate(_LOWER))


def _looks_like_hellers(match: re.Match[str]) -> bool:
    goes_on = re.match(r"[,.]?\d", match.string[match.end() :])
    return len(match[0]) == 2 and not goes_on and bool(_WHOLE_NUMBER.search(_before(match)))


def _doubt(line: Line, cell: Cell) -> Message:
    return Message(
        'the raised digits in "{text}" ({place}) can be hellers or the mark of a footnote',
        text=cell.text[-60:],
        place=line.place,
    )


class _Reader:
    def __init__(self, document: Document, cells: list[Cell]) -> None:
        openings = (_NOTE.match(line.cells[0].text) for line in document.lines if line.cells)
        self._notes = {(note[1] or note[2]).translate(_LOWER) for note in openings if note}
        raised = [_digits(match) for cell in cells for match in _RAISED.finditer(cell.text) if _ends_number(match)]
        self._has_hellers = any(_is_no_note(digits) for digits in raised)

    def read(self, match: re.Match[str]) -> str:
        if _is_power(match):
            return _digits(match)[0] + match["bracket"] * _in_brackets(match)
        if self._are_hellers(match):
            return ("" if _before(match).endswith((",", ".")) else ",") + _digits(match) + match["bracket"]
        following = match.string[match.end() : match.end() + 1]
        return match["bracket"] * _in_brackets(match) or " " * (following.isalnum() and match.start() > 0)

    def is_doubtful(self, line: Line, cell: Cell) -> bool:
        """Several digits after a whole number that are not surely hellers, or that have a cell of their own."""
        if re.fullmatch(f"[{RAISED_DIGITS}]{{2,}}", cell.text):
            return line.cells[0] is not cell
        matches = filter(_ends_number, _RAISED.finditer(cell.text))
        return any(len(_digits(match)) > 1 and not self._are_hellers(match) for match in matches)

    def _are_hellers(self, match: re.Match[str]) -> bool:
        digits = _digits(match)
        if len(digits) != 2 or not _ends_number(match) or digits in self._notes:
            return False
        return self._has_hellers or _before(match).endswith(",")


def _digits(match: re.Match[str]) -> str:
    return match["digits"].translate(_LOWER)


def _before(match: re.Match[str]) -> str:
    return match.string[max(0, match.start() - 40) : match.start()]


def _is_no_note(digits: str) -> bool:
    return len(digits) == 2 and not 10 <= int(digits) <= NOTES


def _is_power(match: re.Match[str]) -> bool:
    """As in "Kč/m³", but not in "celkem³"."""
    return match["digits"][0] in "²³" and bool(_METRE.search(_before(match)))


def _in_brackets(match: re.Match[str]) -> bool:
    """The bracket in "(107⁹⁰)" closes the price; that in "89¹)" belongs to the mark."""
    before = match.string[: match.start()]
    return before.count("(") > before.count(")") and not match.string.startswith(")", match.end())


def _ends_number(match: re.Match[str]) -> bool:
    """Bare digits after a number with no decimals: "89⁹⁰", but not "89,00¹²", "89¹²⁾" or "1. 1. 2026¹²"."""
    in_series = match["more"] and not _is_no_note(_digits(match))
    closed = match["more"] == "⁾" or (match["bracket"] and not _in_brackets(match))
    before = _before(match)
    return not (in_series or closed) and bool(_WHOLE_NUMBER.search(before)) and not _DATE.search(before)
