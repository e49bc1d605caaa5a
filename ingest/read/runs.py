"""Pieces of formatted text to plain text, in which raised digits stay raised until the whole document is known."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
SMALL_DIGITS = "₀₁₂₃₄₅₆₇₈₉"
SMALL = 0.85  # of the size of the figure before it: smaller digits are not part of that figure
_RAISE = str.maketrans("0123456789", RAISED_DIGITS)
_SHRINK = str.maketrans("0123456789", SMALL_DIGITS)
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
    for raised, group in groupby(_mark_small(run for run in runs if run.text), key=lambda run: run.raised):
        piece = "".join(run.text for run in group)
        text += re.sub(r"\S(?:.*\S)?", _raised, piece) if raised else piece
    return text


def _mark_small(runs: Iterable[Run]) -> Iterator[Run]:
    """Digits that touch a figure but are smaller or lower, as hellers on a price tag, become subscripts."""
    figure = None  # the run whose digits the text so far ends in, small ones aside
    for run in runs:
        small = figure is not None and not run.raised and _is_smaller(run, figure)
        digits = len(run.text) - len(run.text.lstrip("0123456789")) if small else 0
        yield run._replace(text=run.text[:digits].translate(_SHRINK) + run.text[digits:])
        if digits < len(run.text):
            figure = run if run.text[-1].isdecimal() and not run.raised else None


def _is_smaller(run: Run, figure: Run) -> bool:
    return run.lowered > figure.lowered or 0 < run.size < SMALL * figure.size


def _raised(match: re.Match[str]) -> str:
    text = match[0]
    if figure := re.fullmatch(r"(?s)(\d+)(\s*(?:Kč|CZK|/).*)?", text):
        return figure[1].translate(_RAISE) + (figure[2] or "")
    if (hellers := re.fullmatch(r"(0\d|[3-9]\d)(?:[ ,]+|(?=[*†]))(.+)", text)) and _MARK.fullmatch(hellers[2]):
        return hellers[1].translate(_RAISE)  # with a mark after them: "90 1)"
    if re.match(r"[,.](?:\d\d|[-–])", text):
        return text
    if _MARK.fullmatch(text) and not re.fullmatch(r"\d+,\d\d", text):
        return "³" if re.match(r"3[ ,]", text) else ""  # it may be the power in m³, with a mark after it
    return f" {text}" if text[0].isdecimal() else text
