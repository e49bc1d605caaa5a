"""Dates as people write them, and the price periods that captions name."""

import re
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
_DATE = re.compile(
    r"(?<![\d.,/-])(?:(?P<iso>(?:19|20)\d\d(?:-\d\d-|/\d\d/)\d\d)"
    r"|(?P<day>\d{1,2}) ?[./-] ?(?P<month>\d{1,2}|[ivx]{1,4}(?=\.)) ?"
    r"(?:[./-] ?| )(?P<year>(?:19|20)\d\d|(?<=\.)\d\d(?![.,]\d))"
    rf"|(?:(?P<nth>\d{{1,2}})\.? ?|(?<=od ))(?P<name>(?:{_NAME})[a-z]{{0,3}}) (?:roku )?(?P<era>(?:19|20)\d\d))(?!\d)"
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
    """The dates of a folded text. In "od 1. 1. do 30. 6. 2026" the first takes the year of the second."""
    end = 0
    for match in _DATE.finditer(folded):
        day = _day(match)
        opening = _YEARLESS.search(folded, max(end, match.start() - 24), match.start() + 1)
        if opening and day and (full := _DATE.match(f"{opening[1]} {day.year}")):
            yield Mention(_day(full), *opening.span())
        yield Mention(day, *match.span())
        end = match.end()


def _month_number(text: str) -> int:
    return int(text) if text.isdigit() else _ROMAN.index(text) + 1


def _day(match: re.Match[str]) -> date | None:
    try:
        if match["iso"]:
            return date.fromisoformat(match["iso"].replace("/", "-"))
        if match["name"]:
            month = next(at for at, name in enumerate(_MONTHS, 1) if re.match(name, match["name"]))
            return date(int(match["era"]), month, int(match["nth"] or 1))
        return date(
            int(match["year"]) + (2000 if len(match["year"]) == 2 else 0),
            _month_number(match["month"]),
            int(match["day"]),
        )
    except (ValueError, StopIteration):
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
