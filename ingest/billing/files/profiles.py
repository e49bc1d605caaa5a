"""Meter readings and load profiles, from a file of either kind."""

from collections.abc import Mapping
from pathlib import Path

from cenik_schemas.messages import Message
from ingest.billing.files.meter import is_meter_header, read_meter
from ingest.billing.files.series import CONSUMPTIONS, SCALE, PlainSeries, Series, is_plain_header
from ingest.billing.files.sources import about
from ingest.billing.files.table import read_table
from ingest.billing.profile import Profile
from ingest.errors import CenikError

KWH_A_MWH = 1000
_WANTED = Message(
    "not meter readings or a load profile: it needs the columns start and kwh or weight, "
    "or the columns Datum and +A of the portal of ČEZ Distribuce"
)


class Profiles:
    """The profiles of a file: one for each point if it has a `point` column, else one for all."""

    def __init__(self, path: Path) -> None:
        self.path = path
        table = read_table(path, lambda names: is_plain_header(names, CONSUMPTIONS) or is_meter_header(names), _WANTED)
        self._series: Mapping[str, Series] = (
            {"": read_meter(table)} if is_meter_header(table.names) else PlainSeries(table, CONSUMPTIONS)
        )
        if not self._series:
            raise CenikError(about(path, Message("the table has no rows")))
        self._shared = None if "point" in table.names else self.only()

    def only(self) -> Profile:
        if len(self._series) > 1:
            several = Message(
                "it has the readings of {count} points; invoice them with --points", count=len(self._series)
            )
            raise CenikError(about(self.path, several))
        return _to_profile(*self._series.values())

    def of(self, point: str) -> Profile | None:
        return self._shared or (_to_profile(self._series[point]) if point in self._series else None)


def _to_profile(series: Series) -> Profile:
    return Profile(series.path, series.on, SCALE * KWH_A_MWH if series.kind == "kwh" else None)
