"""Dates as people write them, and the price periods that captions name."""

import re
from calendar import monthrange
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from cenik_schemas.records import Term
from ingest.text import fold, squeeze

_MONTHS = (
    "led",
    "unor",
    "brez",
    "dub",
    "kvet",
    "cerv(?:en|na)\\b",
    "cervenc|cervenec",
    "srp",
    "zari",
    "rij",
    "listopad",
    "prosin",
)
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_NAME = "|".join(_MONTHS)
_YEAR = r"(?:19|20)\d\d"
_DATE = re.compile(
    rf"(?<![\d.,/-])(?:(?P<iso>{_YEAR}(?:-\d\d-|/\d\d/)\d\d)"
    r"|(?P<day>\d{1,2}) ?[./-] ?(?P<month>\d{1,2}|[ivx]{1,4}(?=\.)) ?"
    rf"(?:[./-] ?| )(?P<year>{_YEAR}|(?<=\.)\d\d(?![.,]\d))"
    rf"|(?P<nth>\d{{1,2}})\.? ?(?P<name>(?:{_NAME})[a-z]{{0,3}}) (?:roku )?(?P<era>{_YEAR}))(?!\d)"
)
# A month stands for its first or last day only after a word that says which: "č. 11/2025" is a decree.
_MONTH = re.compile(
    rf"(?:\b(?:od|platnost|ucinnost)(?: pocatku| zacatku)?:?|(?P<until>\bdo:?|(?<=\d{{4}}) (?:-|az))) "
    rf"(?P<whole>(?:konce )?(?:mesice )?(?:(?P<month>0?[1-9]|1[0-2]) ?[/.] ?"
    rf"|(?P<name>(?:{_NAME})[a-z]{{0,3}}) (?:roku )?"
    rf"|(?<=konce )roku )(?P<year>{_YEAR}))(?![\d/]| sb)"
)
_YEARLESS = re.compile(rf"(?<![\d.])(\d{{1,2}}\. ?(?:\d{{1,2}}\.|(?:{_NAME})[a-z]*))(?= ?(?:do|az|-) ?\d)")
RANGE = re.compile(r"\s*,?\s*(?:do|az|az do|-)\s*(?:dne )?")
_ORDINALS = ("prvn", "druh", "tret", "ctvrt", "pat")
_NTH = rf"\b({'|'.join(_ORDINALS)}|[1-5]\.)[a-z]{{0,3}} ?"


class Mention(NamedTuple):
    day: date | None  # None for a day that does not exist, such as 31 February
    start: int
    end: int


class Stage(NamedTuple):
    """A period such as "the second 12 months", which starts where the one before it ends."""

    nth: int  # 0 for "the following months"
    months: int | None


def dates_in(folded: str) -> Iterator[Mention]:
    """The dates of a folded text, in order. "od 03/2026" is the month's first day, and "do 03/2026" its last."""
    return iter(_dates_in(folded))


@lru_cache(maxsize=2048)
def _dates_in(folded: str) -> list[Mention]:
    months = [Mention(_edge_of_month(match), *match.span("whole")) for match in _MONTH.finditer(folded)]
    return sorted([*_days_in(folded), *months], key=lambda mention: mention.start)


def _days_in(folded: str) -> Iterator[Mention]:
    """In "od 1. 1. do 30. 6. 2026" the first date takes the year of the second."""
    end = 0
    for match in _DATE.finditer(folded):
        day = _day(match)
        opening = _YEARLESS.search(folded, max(end, match.start() - 24), match.start() + 1)
        if opening and day and (full := _DATE.match(f"{opening[1]} {day.year}")):
            yield Mention(_day(full), *opening.span())
        yield Mention(day, *match.span())
        end = match.end()


def _month_number(text: str) -> int:
    if text.isdigit():
        return int(text)
    named = (at for at, name in enumerate(_MONTHS, 1) if re.match(name, text))
    return next(named, None) or _ROMAN.index(text) + 1


def _edge_of_month(match: re.Match[str]) -> date:
    year, month = int(match["year"]), _month_number(match["month"] or match["name"] or "12")
    return date(year, month, monthrange(year, month)[1] if match["until"] else 1)


def _day(match: re.Match[str]) -> date | None:
    try:
        if match["iso"]:
            return date.fromisoformat(match["iso"].replace("/", "-"))
        if match["name"]:
            return date(int(match["era"]), _month_number(match["name"]), int(match["nth"]))
        century = 2000 if len(match["year"]) == 2 else 0
        return date(century + int(match["year"]), _month_number(match["month"]), int(match["day"]))
    except ValueError:
        return None


@lru_cache(maxsize=4096)
def term_in(text: str) -> Term | Stage | None:
    """The price period that a caption or label names."""
    folded = squeeze(fold(text))
    return _contract_months(folded) or _calendar(folded) if len(folded) < 200 else None


def _contract_months(text: str) -> Term | Stage | None:
    if "mesic" not in text and "rok" not in text and "roce" not in text:
        return None
    span = r"(\d{1,2})\.? ?(?:mesice )?(?:-|az|do) ?(\d{1,2})\.?"
    if match := re.search(rf"(?<![\d.]){span} ?mesic", text) or re.search(rf"\bmesic\w* {span}(?![\d,])", text):
        return Term(int(match[1]), int(match[2]))
    if match := re.search(r"\bod (\d{1,2})\. ?mesic", text):
        return Term(int(match[1]))
    if match := re.search(r"\bpo (?:uplynuti )?(?:prvnich )?(\d{1,2}) mesic", text):
        return Term(int(match[1]) + 1)
    if match := re.search(rf"{_NTH}(?:(\d{{1,2}}) mesic|(?:smluvni\w* )?(?:rok|roce)u?\b(?! \d{{4}}))", text):
        nth = _ORDINALS.index(match[1]) + 1 if match[1].isalpha() else int(match[1][0])
        onwards = re.search(r"\bod $", text[: match.start()])
        return Stage(nth, None if onwards else int(match[2] or 12))
    if match := re.search(r"\b(?:dalsi|nasledujici)\w* (?:(\d{1,2}) )?mesic(?!ni)", text):
        return Stage(0, int(match[1]) if match[1] else None)
    return None


def _calendar(text: str) -> Term | None:
    found = list(dates_in(text))
    if len(found) == 2 and RANGE.fullmatch(text[found[0].end : found[1].start]):
        return Term(None, None, found[0].day, found[1].day)
    if len(found) == 1 and (word := re.search(r"\b(od|do):? $", text[: found[0].start])):
        return Term(date_from=found[0].day) if word[1] == "od" else Term(date_to=found[0].day)
    if not found and (match := re.search(r"(?:\b(od )?(?:roku?|roce) |^(?:cen[ay] )?)(20\d\d)\b(?!/)", text)):
        year = int(match[2])
        return Term(None, None, date(year, 1, 1), None if match[1] else date(year, 12, 31))
    return None
