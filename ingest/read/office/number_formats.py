"""A cell's value as its number format displays it (ECMA-376, part 1, 18.8.31), in Czech notation.

It departs from the display where that would mislead a reader of bare text: a negative number always has its minus,
not brackets or only a colour; a date is always day, month, year; and a bare "Kč" is left out.
"""

import operator
import re
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import NamedTuple

GENERAL_DIGITS = 11  # what the General format displays
STORED_DIGITS = 15  # what a spreadsheet keeps of a float
EPOCH = datetime(1899, 12, 30)
LAST_DAY = 2_900_000  # days from the epoch, shortly before the year 10000

_TOKEN = re.compile(
    r'"(?P<text>[^"]*)"?|\\(?P<escaped>.)|(?P<padding>[_*].)|\[\$(?P<currency>[^]-]*)[^]]*]'
    r"|\[(?P<condition>[<>=]{1,2} *-?\d*\.?\d+)]|(?P<time>\[[hms]+]|am/pm|a/p)|(?P<colour>\[[^]]*])"
    r"|(?P<general>general)|(?P<exponent>e[-+])|(?P<word>(?:Kč|CZK)[^;\"\\_*\[]*)|(?P<date>d+|m+|y+|h+|s+)"
    r"|(?P<digit>[0#?])|(?P<sign>[.,%@;])|(?P<other>.)",
    re.IGNORECASE | re.DOTALL,
)
_LITERALS = ("text", "escaped", "currency", "word", "other")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne}
_BARE_CROWNS = re.compile(r"(?:Kč|CZK)? *(-?) *(?:Kč|CZK)? *([\d ,]*) *(?:Kč|CZK)?")


class _Token(NamedTuple):
    kind: str  # "literal", a sign such as "%", or the name of a group in the pattern
    text: str


_Section = tuple[_Token, ...]


def show_text(text: str, code: str) -> str:
    sections = _sections(code)
    if len(sections) < 4 and not _has(sections[-1], "@"):
        return text
    return "".join(text if token.kind == "@" else _literal(token) for token in sections[-1])


def show_date(day: date, code: str) -> str:
    moment = day if isinstance(day, datetime) else datetime(day.year, day.month, day.day)
    return show_number((moment - EPOCH) / timedelta(days=1), "d.m.y" if code.lower() == "general" else code)


def show_number(value: float, code: str, epoch: datetime = EPOCH) -> str:
    if not abs(value) < 10**GENERAL_DIGITS:
        return str(value)
    section = _section_for(value, _sections(code))
    if _has(section, "date", "time") and not _has(section, "digit"):
        return _date(epoch + timedelta(seconds=round(value * 86400)), section) if 0 <= value < LAST_DAY else "#####"
    text = _number(abs(Decimal(f"{value:.{STORED_DIGITS}g}")), section).strip()
    if value < 0 and _has(section, "digit", "general", "@") and re.search("[1-9]", text):
        text = re.sub(r"(?:[-−–] ?)?(?=\d)", "-", re.sub(r"^[-−–] *|\(([^()]*\d[^()]*)\)", r"\1", text), count=1)
    bare = _BARE_CROWNS.fullmatch(text)
    return (bare[1] + bare[2]).strip() if bare else text


@lru_cache(maxsize=512)
def _sections(code: str) -> tuple[_Section, ...]:
    sections: list[list[_Token]] = [[]]
    for match in _TOKEN.finditer(code or "General"):
        kind = match.lastgroup or ""
        if kind == "sign" and match[0] == ";":
            sections.append([])
        else:
            name = "literal" if kind in _LITERALS else match[0] if kind == "sign" else kind
            sections[-1].append(_Token(name, match[kind]))
    return tuple(map(tuple, sections))


def _has(section: _Section, *kinds: str) -> bool:
    return any(token.kind in kinds for token in section)


def _literal(token: _Token) -> str:
    return token.text if token.kind in ("literal", ".", ",", "%", "date") else " " * (token.kind == "padding")


def _section_for(value: float, sections: tuple[_Section, ...]) -> _Section:
    """The sections are for positive numbers, negative ones and zero, unless they state conditions of their own."""
    numeric = [section for section in sections[:3] if not _has(section, "@")] or [(_Token("general", ""),)]
    usual = {1: [], 2: [">=0"], 3: [">0", "<0"]}[len(numeric)]
    for at, section in enumerate(numeric):
        stated = [token.text for token in section if token.kind == "condition"]
        condition = next(iter(stated or usual[at:]), None)
        if condition is None or meets(value, condition):
            return section
    return (_Token("general", ""),)


def meets(value: float, condition: str) -> bool:
    """A condition such as "<=10"."""
    limit = condition.lstrip("<>=")
    return bool(_TESTS.get(condition.removesuffix(limit), operator.eq)(value, float(limit)))


def _date(moment: datetime, section: _Section) -> str:
    places = [at for at, token in enumerate(section) if token.kind in ("date", "time")]
    letters = {section[at].text[0].lower() for at in places}
    if "d" in letters or ({"m", "y"} <= letters and moment.day == 1):
        shown = f"{moment.day}. {moment.month}. {moment.year}"
    elif "y" in letters:
        shown = f"{moment.month}/{moment.year}" if "m" in letters else str(moment.year)
    else:
        shown = f"{moment.hour}:{moment.minute:02}"
    return "".join([*map(_literal, section[: places[0]]), shown, *map(_literal, section[places[-1] + 1 :])]).strip()


def _number(amount: Decimal, section: _Section) -> str:
    amount *= 100 ** sum(token.kind == "%" for token in section)
    places = [at for at, token in enumerate(section) if token.kind in ("digit", ".")]
    if not _has(section, "digit"):
        return "".join(_general(amount) if token.kind == "general" else _literal(token) for token in section)
    before, body, after = section[: places[0]], section[places[0] : places[-1] + 1], section[places[-1] + 1 :]
    while after and after[0].kind == ",":  # each comma after the digits counts in thousands
        amount, after = amount / 1000, after[1:]
    is_plain = not _has(body, "exponent") and _Token("literal", "/") not in body
    figure = _fill(amount, body) if is_plain else _general(amount)
    return "".join([*map(_literal, before), figure, *map(_literal, after)])


def _general(amount: Decimal) -> str:
    return f"{Decimal(f'{amount:.{GENERAL_DIGITS}g}').normalize():f}".replace(".", ",")


def _fill(amount: Decimal, body: _Section) -> str:
    """The digits in their places, with any text that the format puts between them."""
    point = next((at for at, token in enumerate(body) if token.kind == "."), len(body))
    if point and body[point - 1].kind == ",":
        amount /= 1000
    places = "".join(token.text for token in body[point:] if token.kind == "digit")[:STORED_DIGITS]
    whole, _, decimals = f"{amount.quantize(Decimal(1).scaleb(-len(places)), ROUND_HALF_UP):f}".partition(".")
    decimals = decimals.rstrip("0").ljust(places.rfind("0") + 1, "0")
    if whole == "0" and not decimals and _Token("digit", "0") not in body:
        return ""
    tail = "".join(map(_literal, body[point + 1 :]))
    return _fill_whole(whole, body[:point]) + (f",{decimals}" if decimals else "") + tail


def _fill_whole(digits: str, tokens: _Section) -> str:
    shown = ""
    for token in reversed(tokens):
        if token.kind == "digit":
            shown, digits = (digits[-1:] or "0" * (token.text == "0")) + shown, digits[:-1]
        elif token.kind == "literal" and token.text.strip() not in ("", "."):  # not one that sets off thousands
            shown = token.text + shown
    return digits + shown
