"""The figures that come with the product: one TOML file for each commodity and year, described in data/README.md."""

import tomllib
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from typing import Any

from cenik_schemas import domain
from cenik_schemas.domain import AMPERE, M3, MONTH, MWH
from cenik_schemas.records import Key
from ingest.book.figures import Figure, exact, year_of
from ingest.book.law import DATA


@cache
def years(commodity: str) -> frozenset[int]:
    return frozenset(int(path.stem[-4:]) for path in DATA.glob(f"{commodity}-????.toml"))


@cache
def figures(commodity: str, year: int) -> tuple[Figure, ...]:
    if year not in years(commodity):
        return ()
    tables = tomllib.loads((DATA / f"{commodity}-{year}.toml").read_text(encoding="utf-8"), parse_float=Decimal)
    return tuple(figure for table in tables["prices"] for figure in _read_table(table, commodity, year))


def _read_table(table: dict[str, Any], commodity: str, year: int) -> Iterator[Figure]:
    first, last = year_of(year)
    days = table.pop("first", first), table.pop("last", last)
    distributor, backing, source = table.pop("distributor", None), table.pop("backing"), table.pop("source", "")
    for name, value in table.items():
        for item, net in value.items() if isinstance(value, dict) else [("", value)]:
            key = _key(commodity, name, item)
            yield Figure(commodity, distributor, *days, key, exact(net), backing, sources=(source,))


@cache
def _key(commodity: str, name: str, item: str) -> Key:
    if not item:
        return Key(None, name, unit=MWH if commodity == "gas" else domain.UNITS[name][0])
    if commodity == "gas":
        low, high = map(Decimal, name.split("-"))
        capacity_unit = M3 if low >= domain.LARGE_GAS else MONTH
        return Key(None, item, None, None, low, high, unit=capacity_unit if item == "capacity" else MWH)
    if item in ("VT", "NT"):
        return Key(name, "distribution", item, unit=MWH)
    if item == "unmetered":
        return Key(name, item, unit=domain.WATTS)
    phases, amperes = map(int, item.removesuffix("_over").split("x"))
    return breaker_key(name, phases, amperes, item.endswith("_over"))


def breaker_key(rate: str, phases: int, amperes: int, over: bool) -> Key:
    """The key of the band that ends at some amperes, or of the price per ampere `over` them."""
    if over:
        return Key(rate, "breaker", None, phases, Decimal(amperes), None, unit=AMPERE)
    below = max((limit for limit in domain.BREAKER_LIMITS if limit < amperes and phases == 3), default=0)
    return Key(rate, "breaker", None, phases, Decimal(below), Decimal(amperes), unit=MONTH)
