"""The euro rates of the Czech National Bank: its daily and yearly text files, and the replies of its API."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import NamedTuple

from cenik_schemas.messages import Message
from ingest.billing.files.sources import OtherKindError, about, at_row, read_bytes, read_each, text_of
from ingest.billing.usage import parse_day, parse_number, quoted
from ingest.errors import CenikError

HOLIDAYS = ((1, 1), (5, 1), (5, 8), (7, 5), (7, 6), (9, 28), (10, 28), (11, 17), (12, 24), (12, 25), (12, 26))
GOOD_FRIDAY_SINCE = 2016
HIGHEST_RATE = 100  # crowns for a euro; more is a lost decimal comma
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DAILY_TITLE = re.compile(r"(\d{1,2})[. ]+(\d{1,2}|[A-Za-z]{3})[. ]+(\d{4}) #\d+")
_EURO_COLUMN = re.compile(r"(\d+) EUR")
_WANTED = Message("not exchange rates: it must be ČNB's daily or yearly text file, or a reply of its API")


class Rate(NamedTuple):
    day: date
    crowns: Fraction  # for one euro
    path: Path


class Rates:
    def __init__(self, paths: Iterable[Path]) -> None:
        self._rates: dict[date, dict[Fraction, Path]] = defaultdict(dict)
        for rate in read_each(paths, read_rates):
            self._rates[rate.day].setdefault(rate.crowns, rate.path)

    def on(self, day: date) -> Fraction:
        """On a weekend or a holiday, the rate of the last working day. No other rate is carried forward."""
        fixed = day
        while fixed not in self._rates and not is_working_day(fixed):
            fixed -= timedelta(days=1)
        if fixed not in self._rates:
            needed = Message("no euro rate for {day}: give ČNB's rates of {fixed} with --fx", day=day, fixed=fixed)
            raise CenikError(needed)
        rate, *others = self._rates[fixed]
        if others:
            paths = tuple(map(str, self._rates[fixed].values()))
            raise CenikError(Message("an overlap: {day} has different euro rates in {paths}", day=fixed, paths=paths))
        return rate


def is_working_day(day: date) -> bool:
    return day.isoweekday() <= 5 and day not in _holidays(day.year)


@cache
def _holidays(year: int) -> set[date]:
    from dateutil.easter import easter

    around_easter = (-2, 1) if year >= GOOD_FRIDAY_SINCE else (1,)
    return {date(year, *each) for each in HOLIDAYS} | {easter(year) + timedelta(days) for days in around_easter}


def read_rates(path: Path) -> list[Rate]:
    text = text_of(path, read_bytes(path)).strip()
    rows = [[cell.strip() for cell in line.split("|")] for line in text.split("\n")]
    if text[:1] == "{" and '"currencyCode"' in text:
        found = _read_reply(path, text)
    elif title := _DAILY_TITLE.fullmatch(rows[0][0]):
        found = _read_daily(path, title, rows)
    elif rows[0][0] in ("Datum", "Date") and rows[0][1:]:
        found = _read_yearly(path, rows)
    else:
        raise OtherKindError(about(path, _WANTED))
    rates = list(found)
    if not rates:
        raise CenikError(about(path, Message("it has no rate of the euro")))
    return rates


def _read_reply(path: Path, text: str) -> Iterator[Rate]:
    try:
        rates = enumerate(json.loads(text, parse_float=Decimal)["rates"], 1)
        euros = [(at, r["validFor"], r["amount"], r["rate"]) for at, r in rates if r["currencyCode"] == "EUR"]
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        damaged = Message("the file is damaged or cut short ({cause})", cause=repr(error))
        raise CenikError(about(path, damaged)) from error
    yield from (_make_rate(path, at, *map(str, cells)) for at, *cells in euros)


def _read_daily(path: Path, title: re.Match[str], rows: list[list[str]]) -> Iterator[Rate]:
    month = title[2].lower()
    day = f"{title[1]}.{_MONTHS.index(month) + 1 if month in _MONTHS else month}.{title[3]}"
    yield from (_make_rate(path, at, day, row[2], row[4]) for at, row in enumerate(rows, 1) if row[3:-1] == ["EUR"])


def _read_yearly(path: Path, rows: list[list[str]]) -> Iterator[Rate]:
    """The header is repeated where the currencies change, and the euro's column moves with it."""
    heads = rows[0]
    for at, row in enumerate(rows, 1):
        if row[0] in ("Datum", "Date"):
            heads = row
        elif len(row) == len(heads):
            columns = zip(map(_EURO_COLUMN.fullmatch, heads), row, strict=True)
            yield from (_make_rate(path, at, row[0], euro[1], cell) for euro, cell in columns if euro)
        elif any(row):
            problem = Message("it has {found} cells, and the header has {needed}", found=len(row), needed=len(heads))
            raise CenikError(at_row(path, at, problem))


def _make_rate(path: Path, row: int, written_day: str, quantity: str, crowns: str) -> Rate:
    day, euros, price = parse_day(written_day), parse_number(quantity), parse_number(crowns)
    if day is None:
        raise CenikError(at_row(path, row, Message("{value} names no day", value=quoted(written_day))))
    if not euros or not price or not 0 < price / euros < HIGHEST_RATE:
        problem = Message("{rate} for {quantity} EUR is no rate", rate=quoted(crowns), quantity=quoted(quantity))
        raise CenikError(at_row(path, row, problem))
    return Rate(day, Fraction(price) / Fraction(euros), path)
