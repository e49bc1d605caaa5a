"""Time in Prague, counted in quarters of an hour since 1970, so that no clock change can confuse two of them."""

from datetime import UTC, date, datetime, time
from functools import lru_cache
from zoneinfo import ZoneInfo

from ingest.billing.days import Day

PRAGUE = ZoneInfo("Europe/Prague")
QUARTER = 900  # seconds
HOUR = 4  # quarters
YEARS = range(1971, 9001)  # in which a time is taken for one

Quarter = int


@lru_cache(maxsize=8192)
def quarters_of(day: Day) -> range:
    """96 of them, and 92 or 100 when the clocks change."""
    start, end = (datetime.combine(date.fromordinal(each), time(), PRAGUE) for each in (day, day + 1))
    return range(int(start.timestamp()) // QUARTER, int(end.timestamp()) // QUARTER)


def quarter_at(moment: datetime) -> Quarter | None:
    """The quarter that begins at a moment, if one does."""
    quarter, rest = divmod(moment.timestamp(), QUARTER)
    return None if rest or moment.year not in YEARS else int(quarter)


def local(quarter: Quarter) -> datetime:
    return datetime.fromtimestamp(quarter * QUARTER, PRAGUE)


def day_of(quarter: Quarter) -> Day:
    return local(quarter).toordinal()


def show(quarter: Quarter) -> str:
    return local(quarter).isoformat(" ", "minutes")


def quarters_showing(wall: datetime) -> set[Quarter]:
    """The quarters at whose start the clocks show a time: none in the hour that spring skips, two in autumn's."""
    moments = (wall.replace(tzinfo=PRAGUE, fold=fold).astimezone(UTC) for fold in (0, 1))
    real = (moment for moment in moments if moment.astimezone(PRAGUE).replace(tzinfo=None) == wall)
    return {quarter for moment in real if (quarter := quarter_at(moment)) is not None}
