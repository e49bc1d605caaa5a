"""The law on prices, as dated rules: `poze_cap`, `poze`, `energy_cap`, `fee_cap` and `tax`."""

import tomllib
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import NamedTuple

DATA = Path(__file__).with_name("data")


class Rule(NamedTuple):
    name: str
    commodity: str
    first: date
    amount: Decimal
    source: str
    last: date = date.max


@cache
def rules(commodity: str | None = None, name: str | None = None) -> tuple[Rule, ...]:
    """The rules of one commodity and name, or all, the earliest first."""
    found = (rule for rule in _read() if commodity in (None, rule.commodity) and name in (None, rule.name))
    return tuple(sorted(found, key=lambda rule: rule.first))


@cache
def _read() -> list[Rule]:
    tables = tomllib.loads((DATA / "law.toml").read_text(encoding="utf-8"), parse_float=Decimal)
    return [Rule(**table) for table in tables["rule"]]


def amount(name: str, commodity: str, day: date) -> Decimal | None:
    """What a rule sets on a day; None if it is not in force."""
    return next((rule.amount for rule in rules(commodity, name) if rule.first <= day <= rule.last), None)
