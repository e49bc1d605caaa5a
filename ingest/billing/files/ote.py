"""Market prices: the replies of OTE's web service, the data of its charts, and plain series."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

from cenik_schemas.messages import Message
from ingest.billing.days import Day, to_date
from ingest.billing.files import clock
from ingest.billing.files.series import PRICES, UNKNOWN, PlainSeries, is_plain_header, scale
from ingest.billing.files.sources import OtherKindError, about, read_bytes, text_of
from ingest.billing.files.table import read_table
from ingest.billing.usage import parse_day, quoted
from ingest.errors import CenikError
from ingest.text import fold

FIRST_DAY_OF_QUARTERS = date(2025, 10, 1).toordinal()
_WANTED = Message(
    "not market prices: it must be a reply of OTE's web service, the data of OTE's chart, "
    "or a table with the columns start and eur_mwh or czk_mwh"
)
# The replies, with their commodity and currency. The hourly one is in the currency that was asked for.
_REPLIES = {
    "GetDamPricePeriodEResponse": ("electricity", "EUR"),
    "GetDamPriceEResponse": ("electricity", None),
    "GetImPriceGResponse": ("gas", "EUR"),
}
_PRICE_TITLE = re.compile(r"(?:price|cena).*\((eur|czk|kc)/mwh\)")


class Choice(NamedTuple):
    """Which of a file's prices the supplier bills."""

    hourly: bool = False
    gas_index: bool = False


class DayPrices(NamedTuple):
    """What one file says of one day. Its faults come out when the day is asked for."""

    path: Path
    commodity: str
    day: Day
    currency: str | None
    read: Callable[[], list[int]]  # a value for the day, or for each of its hours or quarters


def read_prices(path: Path, choice: Choice) -> Iterable[DayPrices]:
    data = read_bytes(path)
    opening = data[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1]
    if opening == b"<":
        return list(_read_reply(path, text_of(path, data), choice))
    if opening == b"{":
        return [_read_chart(path, text_of(path, data), choice)]
    return _read_plain(path)


def _read_plain(path: Path) -> Iterator[DayPrices]:
    """A series of days is gas, and one of hours or quarters electricity."""
    table = read_table(path, lambda names: is_plain_header(names, PRICES), _WANTED)
    for series in PlainSeries(table, PRICES).values():
        commodity, currency = "gas" if series.daily else "electricity", series.kind[:3].upper()
        yield from (DayPrices(path, commodity, day, currency, partial(series.on, day)) for day in series.days())


def _unreadable(path: Path, cause: object) -> CenikError:
    return CenikError(about(path, Message("the file is damaged or cut short ({cause})", cause=str(cause))))


def _read_reply(path: Path, text: str, choice: Choice) -> Iterator[DayPrices]:
    name = next((name for name in _REPLIES if name in text), None)
    if name is None or "<!DOCTYPE" in text:
        raise OtherKindError(about(path, _WANTED))
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise _unreadable(path, error) from error
    days: dict[str, list[dict[str, str]]] = defaultdict(list)
    for item in root.iterfind(".//{*}Item"):
        fields = {child.tag.rpartition("}")[2]: (child.text or "").strip() for child in item}
        days[fields.get("Date", "")].append(fields)
    commodity, currency = _REPLIES[name]
    for written, items in days.items():
        day = _read_date(path, written[:10])
        if commodity == "gas":
            column, count = "IndexOte" if choice.gas_index else "Price", 1
        else:
            quarters = items[0].get("PeriodResolution") == "PT15M"
            column = "HourlyPrice" if choice.hourly and "HourlyPrice" in items[0] else "Price"
            count = _intervals(day, quarters)
        numbered = [(each.get("PeriodIndex") or each.get("Hour", "1"), each.get(column, "")) for each in items]
        yield DayPrices(path, commodity, day, currency, partial(_in_order, path, day, numbered, count))


def _read_chart(path: Path, text: str, choice: Choice) -> DayPrices:
    if '"dataLine"' not in text:
        raise OtherKindError(about(path, _WANTED))
    try:
        chart = json.loads(text, parse_float=Decimal)
        title = str(chart["graph"]["title"])
        lines: dict[str, Any] = {fold(line["title"]): line["point"] for line in chart["data"]["dataLine"]}
        prices = {
            name: [(str(p["x"]), str(p["y"])) for p in lines[name]] for name in lines if _PRICE_TITLE.search(name)
        }
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise _unreadable(path, repr(error)) from error
    written = re.search(r"\d{1,2}\. ?\d{1,2}\. ?\d{4}", title)
    day = _read_date(path, written[0] if written else title)
    of_hours = [name for name in prices if "60" in name]
    of_quarters = [name for name in prices if name not in of_hours]
    chosen = (of_hours or of_quarters) if choice.hourly else (of_quarters or of_hours)
    if len(chosen) != 1:
        problem = Message(
            "the chart must have one series of prices, and has {titles}", titles=tuple(map(quoted, lines))
        )
        raise CenikError(about(path, problem))
    name, numbered = chosen[0], prices[chosen[0]]
    quarters = "15" in name or len(numbered) > _intervals(day, quarters=False) + 1
    count = _intervals(day, quarters or (day >= FIRST_DAY_OF_QUARTERS and name not in of_hours))
    currency = "EUR" if "(eur" in name else "CZK"
    return DayPrices(path, "electricity", day, currency, partial(_in_order, path, day, numbered, count))


def _read_date(path: Path, text: str) -> Day:
    day = parse_day(text)
    if day is None or day.year not in clock.YEARS:
        raise CenikError(about(path, Message("{value} names no day", value=quoted(text))))
    return day.toordinal()


def _intervals(day: Day, quarters: bool) -> int:
    return len(clock.quarters_of(day)) // (1 if quarters else clock.HOUR)


def _in_order(path: Path, day: Day, numbered: list[tuple[str, str]], count: int) -> list[int]:
    """Intervals are numbered from 1 in the Prague day. The number is no clock time."""
    prices = dict.fromkeys(map(str, range(1, count + 1)), UNKNOWN)
    seen = set()
    for number, price in numbered:
        place = {"day": to_date(day), "number": number, "count": count}
        if number not in prices:
            raise CenikError(about(path, Message("{day} has {count} intervals, and no interval {number}", **place)))
        if number in seen:
            raise CenikError(about(path, Message("an overlap: interval {number} of {day} has two prices", **place)))
        seen.add(number)
        prices[number] = scale(price)
    values = list(prices.values())
    if UNKNOWN in values:
        at, quarters = values.index(UNKNOWN), clock.quarters_of(day)
        time = clock.show(quarters[at * len(quarters) // count])
        gap = Message("a gap: no price for {time}, interval {number} of {count}", time=time, number=at + 1, count=count)
        raise CenikError(about(path, gap))
    return values
