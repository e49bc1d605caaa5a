"""Pieces of formatted text to plain text, in which raised digits stay raised until the whole document is known."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
SMALL = 0.85  # of the size of the figure before it: smaller digits are not part of that figure
_RAISE = str.maketrans("0123456789", RAISED_DIGITS)
_LABEL = r"(?:\d{1,2}|[a-z]|[ivx]{1,4}|[*†‡]+)"
_MARK = re.compile(rf"(?:pozn\w*\.? ?)?[(\[]?{_LABEL}[)\]]?(?:[,; ]+[(\[]?{_LABEL}[)\]]?)*\.?|\)", re.IGNORECASE)


class Run(NamedTuple):
    text: str
    raised: bool = False
    size: float = 0  # in any one unit, or 0 if unknown
    lowered: bool = False


def join_runs(runs: Iterable[Run]) -> str:
    """Footnote marks that can be nothing else, such as a raised "1)" or "a", are dropped."""
    text = ""
    for raised, group in groupby(_set_apart(run for run in runs if run.text), key=lambda run: run.raised):
        piece = "".join(run.text for run in group)
        text += re.sub(r"\S(?:.*\S)?", _raised, piece) if raised else piece
    return text


def _set_apart(runs: Iterable[Run]) -> Iterator[Run]:
    """Digits that touch a figure but are small or lowered, as hellers on a price tag, count as raised."""
    before, apart = Run(""), False
    for run in runs:
        touches = before.text[-1:].isdecimal() and run.text[0].isdecimal() and not before.raised
        if touches and run.size == before.size and run.lowered == before.lowered:
            yield run._replace(raised=run.raised or apart)
        else:
            apart = touches and (run.lowered or 0 < run.size < SMALL * before.size)
            yield run._replace(raised=run.raised or apart)
        before = run


def _raised(match: re.Match[str]) -> str:
    text = match[0]
    if figure := re.fullmatch(r"(?s)(\d+)(\s*(?:Kč|CZK|/).*)?", text):
        return figure[1].translate(_RAISE) + (figure[2] or "")
    if re.match(r"[,.](?:\d\d|[-–])", text):
        return text
    if _MARK.fullmatch(text) and not re.fullmatch(r"\d+,\d\d", text):
        return "³" if re.match(r"3[ ,]", text) else ""  # it may be the power in m³, with a mark after it
    return f" {text}" if text[0].isdecimal() else text
