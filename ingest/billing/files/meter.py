"""Readings from the portal of ČEZ Distribuce: the mean kW of each quarter, stamped at its end by the wall clock."""

import re
from datetime import datetime, timedelta

import numpy as np

from cenik_schemas.messages import Message
from ingest.billing.files import clock
from ingest.billing.files.series import UNKNOWN, Rows, Series, not_a_value, scale
from ingest.billing.files.sources import about
from ingest.billing.files.table import Table, cell_text
from ingest.billing.usage import parse_day, quoted
from ingest.errors import CenikError
from ingest.text import fold

_CHANNEL = re.compile(r"\s*'?([-+])a\b.*\[(kwh?)\]")
_STAMP = re.compile(r"(.+?)(?:[\sT]+(\d{1,2}):(\d\d)(?::00)?)?")
_NO_READING = re.compile(r"nezn.{1,2}m|neplatn|nedefin|nedostup|chyb|^n/?a$")


def is_meter_header(names: list[str]) -> bool:
    return "datum" in names and any(name.endswith(("[kw]", "[kwh]")) for name in names)


def read_meter(table: Table) -> Series:
    at, unit = _find_consumption(table)
    dated = max((n for n, name in enumerate(table.names[:at]) if name == "datum"), default=table.names.index("datum"))
    stamps, texts = (list(map(cell_text, table.columns[n].to_pylist())) for n in (dated, at))
    has_status = table.names[at + 1 : at + 2] == ["status"]
    statuses = list(map(cell_text, table.columns[at + 1].to_pylist())) if has_status else [""] * len(table)
    positions = [n for n in range(len(table)) if stamps[n] or texts[n]]
    walls = {n: _read_stamp(stamps[n]) for n in positions}
    known = list(filter(None, walls.values()))
    if known and known[0] > known[-1]:
        positions.reverse()
    starts = dict(zip(positions, _place_in_time([walls[n] for n in positions]), strict=True))

    def problem(n: int) -> Message | None:
        if starts[n] == UNKNOWN:
            return Message("{value} is not the end of a quarter of an hour in Prague", value=quoted(stamps[n]))
        if _NO_READING.search(fold(statuses[n])):
            return Message("the meter gave no reading ({status})", status=quoted(statuses[n]))
        return table.faults.get(n) or (not_a_value(texts[n]) if scale(texts[n]) == UNKNOWN else None)

    positions.sort(key=starts.__getitem__)
    kwh = [UNKNOWN if problem(n) else scale(texts[n]) // (clock.HOUR if unit == "kw" else 1) for n in positions]
    rows = Rows(*(np.array(column, np.int64) for column in (positions, [starts[n] for n in positions], kwh)))
    return Series(table, "kwh", rows, lambda n: problem(n) or "")


def _find_consumption(table: Table) -> tuple[int, str]:
    """The position of the `+A` column, and its unit."""
    channels = [(at, match) for at, head in enumerate(table.heads) if (match := _CHANNEL.match(fold(head)))]
    taken = [(at, match[2]) for at, match in channels if match[1] == "+"]
    if len(taken) == 1:
        return taken[0]
    if channels and not taken:
        head = table.heads[channels[0][0]]
        problem = Message("the column {head} is export to the grid; consumption is the series +A", head=quoted(head))
    else:
        problem = Message("it must have one column of consumption, such as +A/1000000 [kW]")
    raise CenikError(about(table.path, problem))


def _read_stamp(text: str) -> datetime | None:
    """Midnight is 00:00 of the next day, or 24:00:00."""
    match = _STAMP.fullmatch(text)
    day = match and parse_day(match[1])
    if not match or not day or day.year not in clock.YEARS:
        return None
    hours, minutes = int(match[2] or 0), int(match[3] or 0)
    since = timedelta(hours=hours, minutes=minutes)
    return datetime(day.year, day.month, day.day) + since if minutes < 60 and since <= timedelta(days=1) else None


def _place_in_time(ends: list[datetime | None]) -> list[int]:
    """The quarter that each stamp ends. The order of the rows tells autumn's repeated hour from the first.

    The quarter that ends as the clocks change may bear the time before the change or after it.
    """
    starts = []
    previous = UNKNOWN
    for end in ends:
        readings: set[int] = set()
        if end is not None:
            readings = {quarter - 1 for quarter in clock.quarters_showing(end)}
            readings |= clock.quarters_showing(end - timedelta(seconds=clock.QUARTER))
        later = [quarter for quarter in readings if quarter > previous]
        starts.append(min(later) if later else max(readings, default=UNKNOWN))
        previous = starts[-1] if readings else previous
    return starts
