"""Values over time, and the plain series: a table with `start` and one of `kwh`, `weight`, `eur_mwh`, `czk_mwh`."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cenik_schemas.messages import Message
from ingest.billing.days import Day, to_date
from ingest.billing.files import clock
from ingest.billing.files.sources import about, at_row
from ingest.billing.files.table import Table, cell_text, distinct
from ingest.billing.usage import parse_day, parse_number, quoted
from ingest.errors import CenikError

PLACES = 12
SCALE = 10**PLACES  # a value is held as an integer, in these parts of its unit
LIMIT = 9_000_000  # of a value, so that it fits 64 bits
UNKNOWN = np.iinfo(np.int64).min  # in place of a value or a time that cannot be read
CONSUMPTIONS, PRICES = ("kwh", "weight"), ("eur_mwh", "czk_mwh")
GAS_DAY_START = 6  # o'clock
_USUAL_NUMBER = r"^-?\d{1,6}(\.\d{1,20})?$"

Integers = NDArray[np.int64]


class Rows(NamedTuple):
    """The rows of a table that say anything, column by column."""

    positions: Integers  # in the table
    starts: Integers  # quarters
    values: Integers

    def take(self, chosen: Integers | slice | NDArray[np.bool_]) -> "Rows":
        return Rows(*(column[chosen] for column in self))


@dataclass
class Series:
    """One point's or one market's values. A fault counts only on a day that is asked for."""

    table: Table
    kind: str  # the name of its column
    rows: Rows  # in the order of time
    explain: Callable[[int], str]  # why the row at a position has an unknown time or value

    @property
    def path(self) -> Path:
        return self.table.path

    @cached_property
    def _starts(self) -> list[int]:
        if len(self.rows.starts) and self.rows.starts[0] == UNKNOWN:
            raise self._fault(0, self.explain(int(self.rows.positions[0])))
        return list(self.rows.starts.tolist())

    @cached_property
    def _values(self) -> list[int]:
        return list(self.rows.values.tolist())

    @cached_property
    def daily(self) -> bool:
        """Whether each value is a day's, stamped at midnight or at the start of the gas day."""
        moments = map(clock.local, self._starts)
        return all(moment.hour in (0, GAS_DAY_START) and not moment.minute for moment in moments)

    @cached_property
    def _first_quarter(self) -> int:
        """A series may go over from hours to quarters, as the market did in October 2025, but not back."""
        return next((start for start in self._starts if start % clock.HOUR), np.iinfo(np.int64).max)

    def days(self) -> list[Day]:
        return sorted(set(map(clock.day_of, self._starts)))

    def on(self, day: Day) -> list[int]:
        """A day's values: one, or one for each of its hours or quarters."""
        quarters = clock.quarters_of(day)
        low, high = bisect_left(self._starts, quarters.start), bisect_right(self._starts, quarters[-1])
        starts, values = self._starts[low:high], self._values[low:high]
        if not starts:
            raise CenikError(about(self.path, Message("there is no value for {day}", day=to_date(day))))
        step = 1 if self._first_quarter < quarters.stop else clock.HOUR
        expected = starts[:1] if self.daily else list(quarters[::step])
        if starts != expected:
            raise self._irregularity(low, starts, expected)
        lowest = min(values)
        if lowest == UNKNOWN:
            at = low + values.index(lowest)
            raise self._fault(at, self.explain(int(self.rows.positions[at])))
        if lowest < 0 and self.kind in CONSUMPTIONS:
            raise self._fault(low + values.index(lowest), Message("the value is negative: export is not consumption"))
        return values

    def _irregularity(self, low: int, starts: list[int], expected: list[int]) -> CenikError:
        missing = sorted(set(expected) - set(starts))
        at = next((at for at in range(1, len(starts)) if self.daily or starts[at] == starts[at - 1]), None)
        if at is None:
            return CenikError(about(self.path, Message("a gap: no value for {time}", time=clock.show(missing[0]))))
        overlap = Message(
            "an overlap: {time} already has a value in row {row}",
            time=clock.show(starts[at]),
            row=self._row(low + at - 1),
        )
        return self._fault(low + at, overlap)

    def _row(self, at: int) -> int:
        return self.table.first_row + int(self.rows.positions[at])

    def _fault(self, at: int, problem: str) -> CenikError:
        if self.rows.starts[at] != UNKNOWN and self.rows.values[at] == UNKNOWN:
            time = clock.show(int(self.rows.starts[at]))
            problem = Message("a gap at {time}: {problem}", time=time, problem=problem)
        return CenikError(at_row(self.path, self._row(at), problem))


class PlainSeries(Mapping[str, Series]):
    """The series of a table by its `point` column; under the name "" if it has none."""

    def __init__(self, table: Table, kinds: tuple[str, ...]) -> None:
        self._table, self._kind = table, _kind_of(table, kinds)
        self._times, codes = distinct(table.column("start"))
        self._time_codes = codes.to_numpy()
        quarters = np.array([_read_start(text) for text in self._times], np.int64)
        rows = Rows(np.arange(len(table)), quarters[self._time_codes], scale_column(table.column(self._kind)))
        rows.values[list(table.faults)] = UNKNOWN
        timeless = np.array([not text for text in self._times], np.bool_)[self._time_codes]
        said = ~(timeless & (rows.values == UNKNOWN))
        self._points, owners = self._read_points()
        order = np.flatnonzero(said)[np.lexsort((rows.starts[said], owners[said]))]
        self._rows = rows.take(order)
        self._bounds = np.searchsorted(owners[order], np.arange(len(self._points) + 1)).tolist()
        self._points = {name: at for name, at in self._points.items() if self._bounds[at] < self._bounds[at + 1]}

    def _read_points(self) -> tuple[dict[str, int], Integers]:
        if "point" not in self._table.names:
            return {"": 0}, np.zeros(len(self._table), np.int64)
        names, codes = distinct(self._table.column("point"))
        points = {name: at for at, name in enumerate(dict.fromkeys(names))}
        return points, np.array([points[name] for name in names], np.int64)[codes.to_numpy()]

    def __getitem__(self, point: str) -> Series:
        at = self._points[point]
        return Series(self._table, self._kind, self._rows.take(slice(*self._bounds[at : at + 2])), self._explain)

    def __iter__(self) -> Iterator[str]:
        return iter(self._points)

    def __len__(self) -> int:
        return len(self._points)

    def _explain(self, position: int) -> str:
        time = self._times[self._time_codes[position]]
        if position in self._table.faults:
            return self._table.faults[position]
        if _read_start(time) == UNKNOWN:
            return Message(
                "start must be the beginning of a quarter of an hour in ISO form with its offset, "
                "such as 2025-10-21T00:15+02:00, not {value}",
                value=quoted(time),
            )
        return not_a_value(cell_text(self._table.column(self._kind)[position].as_py()))


def not_a_value(text: str) -> Message:
    if not text:
        return Message("the value is missing")
    return Message("{value} is not a number below {limit}", value=quoted(text), limit=LIMIT)


def is_plain_header(names: list[str], kinds: tuple[str, ...]) -> bool:
    return "start" in names and any(kind in names for kind in kinds)


def _kind_of(table: Table, kinds: tuple[str, ...]) -> str:
    found = tuple(kind for kind in kinds if kind in table.names)
    if len(found) > 1:
        raise CenikError(about(table.path, Message("keep only one of the columns {names}", names=found)))
    return found[0]


def _read_start(text: str) -> int:
    """A time with no offset could be either of autumn's two. A day alone is its midnight."""
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        moment = None
    if moment and moment.tzinfo:
        return clock.quarter_at(moment) or UNKNOWN
    day = parse_day(text)
    return clock.quarters_of(day.toordinal()).start if day and day.year in clock.YEARS else UNKNOWN


def scale(text: str) -> int:
    number = parse_number(text)
    return round(number * SCALE) if number is not None and abs(number) < LIMIT else UNKNOWN


def scale_column(column: pa.ChunkedArray) -> Integers:
    """Arrow turns the usual figures into decimals, and `scale` reads the rest. No float takes part."""
    return np.concatenate([np.empty(0, np.int64), *map(_scale_chunk, column.cast(pa.string()).chunks)])


def _scale_chunk(written: pa.Array) -> Integers:
    texts = pc.replace_substring(written.fill_null(""), ",", ".")
    usual = pc.match_substring_regex(texts, _USUAL_NUMBER)
    decimals = pc.round(pc.if_else(usual, texts, "0").cast(pa.decimal128(27, 20)), PLACES).cast(
        pa.decimal128(19, PLACES)
    )
    values: Integers = decimals.view(pa.decimal128(19, 0)).cast(pa.int64()).to_numpy().copy()
    others = pc.indices_nonzero(pc.invert(usual))
    if len(others):
        odd, codes = distinct(pa.chunked_array([written.take(others)]))
        values[others.to_numpy()] = np.array(list(map(scale, odd)), np.int64)[codes.to_numpy()]
    return values
