"""Counting days and months. The calculation holds a day as its ordinal, and a quantity as a ratio of integers."""

import calendar
import math
from bisect import bisect_right
from datetime import date
from functools import lru_cache

Day = int
Ratio = tuple[int, int]  # a numerator and a positive denominator: exact like a Fraction, and ten times as fast

EARLIEST, LATEST = date.min.toordinal(), date.max.toordinal() - 1
TICKS = math.lcm(28, 29, 30, 31)  # in a month, so that a day of any month is a whole number of them
DAYS_A_YEAR = 365

to_date = date.fromordinal


def months_after(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    if year > date.max.year:
        return date.max
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


@lru_cache(maxsize=8192)
def last_day(start: date, months: int) -> Day:
    """The end of so many months from a day."""
    return months_after(start, months).toordinal() - 1


@lru_cache(maxsize=8192)
def _ticks_before(day: Day) -> int:
    on = to_date(day)
    return (on.year * 12 + on.month) * TICKS + (on.day - 1) * TICKS // calendar.monthrange(on.year, on.month)[1]


class Period:
    """Real days. A monthly price counts, in each calendar month, the days supplied over the days of that month."""

    def __init__(self, first: Day, last: Day) -> None:
        self.first, self.last = first, last

    def months(self, first: Day, last: Day) -> Ratio:
        return _ticks_before(last + 1) - _ticks_before(first), TICKS

    def days(self, first: Day, last: Day) -> Ratio:
        return last - first + 1, 1


class Year(Period):
    """The year of a quotation: twelve equal months from its first day, and 365 days whatever the calendar says."""

    def __init__(self, start: date) -> None:
        super().__init__(start.toordinal(), last_day(start, 12))
        self._starts = [months_after(start, months).toordinal() for months in range(14)]

    def _ticks_before(self, day: Day) -> int:
        month = bisect_right(self._starts, day) - 1
        begins, ends = self._starts[month : month + 2]
        return month * TICKS + (day - begins) * TICKS // (ends - begins)

    def months(self, first: Day, last: Day) -> Ratio:
        return self._ticks_before(last + 1) - self._ticks_before(first), TICKS

    def share(self, first: Day, last: Day) -> Ratio:
        return self.months(first, last)[0], 12 * TICKS

    def days(self, first: Day, last: Day) -> Ratio:
        part, whole = self.share(first, last)
        return DAYS_A_YEAR * part, whole
