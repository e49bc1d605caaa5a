"""Confusions of shape that Tesseract makes in price lists, undone where the place admits only one reading."""

import re
from collections.abc import Callable

_DIGITS = str.maketrans("OoÓlIí|", "0001111")
_AMOUNT = r"-?(?:[1-9]\d{0,2}(?:[ .]\d{3})+|[1-9]\d*|0)(?:[,.]\d+|,[-–—])?"
_CLAIM = re.compile(r"\d{1,2}\. ?(?:\d{1,2}\.|[a-zěščřžýáíéú]{4,}) ?\d{4}|\d+(?:,\d+|,-)? ?(?:Kč|%)")
_FIGURES = re.compile(rf"(?:(?:{_AMOUNT}|\( ?{_AMOUNT} ?\))(?: / | |/|$))+")


def _rate(match: re.Match[str]) -> str:
    """A zero may be read twice, as a digit and as a letter: "D0O1d"."""
    digits = match[2].translate(_DIGITS).replace("S", "5")
    return match[1].upper() + (re.sub(r"(.)\1", r"\1", digits, count=1) if len(digits) == 3 else digits) + "d"


def _digits(match: re.Match[str]) -> str:
    return match[0].translate(_DIGITS)


_MENDS: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"^([CDc])(?=\w*\d)([OoÓlIS\d]{2,3})d(?=\W*$)|^([CD])(O[lI])d$", lambda m: _rate(m) if m[1] else m[3] + "01d"),
    (r"^[OoÓ][lI\d](?=d\W*$)|^\d[OlI](?=d\W*$)", _digits),  # D O1d
    (r"(?:^|(?<=\d))A(a|do|za|včetně)$", r"A \1"),
    (r"^[-–—=_~]{2}$|^[—_~]$", "–"),
    (r"(?<=\w)—$", " –"),
    (r"^(do|nad|od)(?=\d)", r"\1 "),
    (r"^\$", "§"),
    (r"^[lI|](?=[xX]\d|[xX]$)", "1"),  # 1x25 A
    (r"(?<=^[13])(?:[xX]{1,2}|[*%«»])(?=\d{2,3}A?$)|(?<=^[13])(?:[xX]{2}|X)$", "x"),
    (r"(?<=\dx)[\dOlI]{2,3}(?=A?$)", _digits),
    (r"(?<![^\W\d])(?=[\dOo]*\d)[\dOo]+,[\dOo]{2,5}\b|(?<=\d,)[Oo]{2}\b", _digits),  # 1O,5O
    (r"(?<![^\W\d])[Kk][čČcCéěťeř]{1,2}(?=/)|^K[Čěéť](?=\W*$)", "Kč"),
    (r"(?<![^\W\d])M[Ww]{1,2}[hHn]\b", "MWh"),
    (r"(?<![^\W\d])[kK][Ww]{1,2}[hH]\b", "kWh"),
    (r"(?<=/m)[?*“”\"'](?=\W*$)", "3"),
    (r"(?<=\w)\(?[©€]\)?(?=[\w-]+\.[a-z]{2,3}\b)", "@"),  # the Czech model has no at sign
    (r"^[Ww]{3,4}\.", "www."),
]


def mend(word: str) -> str:
    for pattern, replacement in _MENDS:
        word = re.sub(pattern, replacement, word)
    return word


def is_section_sign(word: str, following: str) -> bool:
    """The Czech model has no §, and reads "podle 8 28 odst. 5"."""
    return word in ("8", "S", "5", "6") and bool(re.match(r"\d+[a-z]? (?:odst|zák|čl\.|písm|energ|vyhl)", following))


def are_figures(text: str) -> bool:
    """Whether a text is nothing but well-formed figures: "2 840,00 (3 436,40)"."""
    return bool(_FIGURES.fullmatch(text))


def looks_numeric(text: str) -> bool:
    """Whether a text is, or may be what is left of, a figure."""
    return sum(map(str.isdigit, text)) > sum(map(str.isalpha, text))


def claims(text: str) -> set[str]:
    """The dates, sums and percentages of a text, without their spaces."""
    return {re.sub(r"\s", "", each) for each in _CLAIM.findall(text)}


def gist(text: str) -> str:
    """What in a text bears on a price or a date: its digits, with their signs, decimal commas and units."""
    return "".join(re.findall(r"\d|(?<=\d)[,.](?=\d)|(?<![\w)] )(?<!\w)-(?=\d)|%|Kč", text)).replace(".", ",")
