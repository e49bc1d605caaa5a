"""One notation for a document's figures: a decimal comma, and no point or comma between thousands.

"2.700" alone can be read in two ways. The figures that can be read in only one, such as "1.854,71" or "28.30", decide.
"""

import re
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from cenik_schemas.domain import PLACES
from cenik_schemas.messages import Message
from ingest.read.document import Cell, Document, Line

MAJORITY = 3  # how many times more figures must speak for one decimal mark than for the other
_FOREIGN = re.compile(r"\d\.\d|\d,\d{3}(?!\d)")
_FIGURE = re.compile(r"(?<!\w)(?<!\w[.,])(?:\d{1,3}(?: \d{3}(?=[.,]\d))|\d+)(?:[.,]\d+)+(?:,(?=[-–]))?")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_NOTATIONS = {
    ",": re.compile(r"[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?|[\d ]+,\d+"),
    ".": re.compile(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?|[\d ]+\.\d+"),
}
_BOTH_WAYS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}\1\d{1,2}")  # "1.854.71": one mark for thousands and for decimals
_APOSTROPHE = re.compile(r"(?<=\d)['’](?=\d{3}(?!\d))")
# What a program writes for 91.96 or 9.22 if it prints more digits than a spreadsheet keeps.
_FLOAT_NOISE = re.compile(r"(?<![\d.,])\d{1,6}([.,])\d{0,5}(?:0{8,}|9{8,})\d{1,2}(?![.,]?\d)")
_OTHER = {",": ".", ".": ","}
_BARE = re.compile(r"(?:[-–−\d\s.,()/*]|Kč|CZK)+")
_SHORT = re.compile(r"\d{1,2}\.\d{1,2}")
_MEASURE = re.compile(r" ?(?:Kč|CZK|[kM]Wh|m3|%)", re.IGNORECASE)
_LIMIT = re.compile(r"(?:\b(?:do|nad)|[<>≤≥]) ?$", re.IGNORECASE)
_LUMP_SUM = re.compile(r" ?(?:Kč|CZK)(?! ?/| za | měs| roč)")


class _Figure(NamedTuple):
    line: Line
    cell: Cell
    match: re.Match[str]
    bare: bool  # its cell holds no words


def settle_notation(document: Document) -> None:
    cells = [(line, cell) for line in document.lines for cell in line.cells if not cell.numeric]
    text = "\n".join(cell.text for _, cell in cells)
    if _APOSTROPHE.search(text):
        for _, cell in cells:
            cell.rewrite(_APOSTROPHE, lambda _: "")
    if _FLOAT_NOISE.search(text):
        for _, cell in cells:
            cell.rewrite(_FLOAT_NOISE, _without_noise)
    if not _FOREIGN.search(text):
        return
    figures = [figure for line, cell in cells for figure in _figures(line, cell)]
    in_tables = _votes(figure for figure in figures if figure.bare)
    in_words = _votes(figure for figure in figures if not figure.bare)
    mark = _winner(in_tables or in_words)
    if mark is None or any(figure.bare and _BOTH_WAYS.fullmatch(figure.match[0]) for figure in figures):
        document.unread += [_undecided(figure) for figure in figures if _needs_deciding(figure)][:1]
    elif not document.scanned or _groups_thousands(figures, mark):  # OCR takes many a comma for a point
        # A program may write the figures in English, and its user the labels in Czech: "do 1,890 MWh".
        marks = {True: mark, False: _winner(in_words) or mark}
        for cell, group in _by_cell(figures).items():
            starts = {figure.match.start() for figure in group}
            cell.rewrite(_FIGURE, partial(_in_czech, starts=starts, mark=marks[group[0].bare]))


def _without_noise(match: re.Match[str]) -> str:
    amount = round(Decimal(match[0].replace(",", ".")), PLACES).normalize()
    return format(amount, "f").replace(".", match[1])


def _figures(line: Line, cell: Cell) -> list[_Figure]:
    matches = [match for match in _FIGURE.finditer(cell.text) if not _is_no_amount(match, cell is line.cells[0])]
    bare = bool(matches and _BARE.fullmatch(cell.text))
    return [_Figure(line, cell, match, bare) for match in matches]


def _is_no_amount(match: re.Match[str], opens_line: bool) -> bool:
    """A day ("1.3."), an hour ("22.00"), or the number of a row or clause ("2.1")."""
    text = match.string
    if not _SHORT.fullmatch(match[0]) or _MEASURE.match(text, match.end()):
        return False
    if text.startswith(".", match.end()) or (opens_line and match.start() == 0):
        return True
    return not _BARE.fullmatch(text, match.start()) or not _is_among_figures(text[: match.start()][-12:])


def _is_among_figures(before: str) -> bool:
    return not re.search(r"[^\W\d]\.? ?$", before) or bool(_LIMIT.search(before))


def _votes(figures: Iterable[_Figure]) -> Counter[str]:
    texts = [figure.match[0] for figure in figures if not _EITHER.fullmatch(figure.match[0])]
    return Counter(mark for text in texts for mark, notation in _NOTATIONS.items() if notation.fullmatch(text))


def _winner(votes: Counter[str]) -> str | None:
    return next((mark for mark in votes if votes[mark] >= MAJORITY * votes[_OTHER[mark]]), None)


def _groups_thousands(figures: list[_Figure], mark: str) -> bool:
    return any(re.search(rf"\d\{_OTHER[mark]}\d{{3}}\{mark}", figure.match[0]) for figure in figures)


def _by_cell(figures: list[_Figure]) -> dict[Cell, list[_Figure]]:
    cells: dict[Cell, list[_Figure]] = {}
    for figure in figures:
        cells.setdefault(figure.cell, []).append(figure)
    return cells


def _in_czech(match: re.Match[str], starts: set[int], mark: str) -> str:
    if match.start() not in starts or not _NOTATIONS[mark].fullmatch(match[0]):
        return match[0]
    return match[0].replace(_OTHER[mark], "").replace(".", ",")


def _needs_deciding(figure: _Figure) -> bool:
    """In a Czech sentence a comma is decimal, and a lump sum such as a fine of "1.000 Kč" is no price."""
    match = figure.match
    if not _EITHER.fullmatch(match[0]):
        return False
    return figure.bare or ("." in match[0] and not _LUMP_SUM.match(match.string, match.end()))


def _undecided(figure: _Figure) -> Message:
    return Message(
        'the notation of figures is unclear: the document does not show whether "{figure}" ({place}) has decimals or '
        "thousands",
        figure=figure.match[0],
        place=figure.line.place,
    )
