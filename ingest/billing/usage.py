"""A customer's consumption, as callers give it and as the calculation needs it."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal, InvalidOperation
from functools import cache
from numbers import Real
from typing import Any

from cenik_schemas.messages import Message
from ingest.errors import CenikError
from ingest.text import shorten

LARGEST = 10**9
FINEST = 18  # decimal places of a quantity; further ones are the noise of a float
LAST_YEAR = 9000
NUMBERS = ("vt", "nt", "watts", "mwh", "m3", "yearly_mwh", "spot_price")

_CZECH_DAY = re.compile(r"(\d{1,2})\.\s*(\d{1,2})\.\s*(\d{4})")
_MIDNIGHT = re.compile(r"[T\s]+0?0:00(?::00(?:\.0+)?)?$")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:([\s.,'])\d{3})(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,3})?")
_USUAL_NUMBER = re.compile(r"\d{1,9}(?:[.,]\d{1,18})?")  # within every limit, so it needs no check

Number = Decimal | int | float | str


@dataclass(frozen=True)
class Usage:
    """A customer and its consumption: a year's for a bill, that from `start` to `end` for an invoice.

    Electricity needs `rate`, `breaker`, `vt` and `nt`; gas needs `mwh`. A float counts as the digits that it prints.
    """

    rate: str | None = None
    breaker: str | None = None  # "3x25"
    vt: Number | None = None
    nt: Number | None = None
    watts: Number | None = None  # installed, on an unmetered rate
    mwh: Number | None = None
    m3: Number | None = None  # of a year, also in an invoice
    spot_price: Number | None = None
    segment: str | None = None
    start: date | str | None = None
    contract_start: date | str | None = None
    end: date | str | None = None  # the last day of an invoice
    yearly_mwh: Number | None = None  # chooses the gas band


@dataclass(frozen=True)
class Exact(Usage):
    """A usage whose values have been through `read_field`."""

    vt: Decimal | None = None
    nt: Decimal | None = None
    watts: Decimal | None = None
    mwh: Decimal | None = None
    m3: Decimal | None = None
    spot_price: Decimal | None = None
    start: date | None = None
    contract_start: date | None = None
    end: date | None = None
    yearly_mwh: Decimal | None = None


def make_exact(usage: Usage) -> Exact:
    return Exact(**{name: read_field(name, value) for name, value in vars(usage).items() if value is not None})


def read_field(name: str, value: object) -> Any:
    """The value of one of `Usage`'s fields, from whatever a caller or a table gave for it."""
    return _READERS[name](option_name(name), value)


@cache
def option_name(field: str) -> str:
    return "--" + {"start": "from", "end": "to"}.get(field, field).replace("_", "-")


def parse_number(text: str) -> Decimal | None:
    """A figure with a decimal comma or point. A single mark is the decimal one, as in 1,250 MWh."""
    text = text.strip().replace("−", "-")
    if not _NUMBER.fullmatch(text):
        grouped = _GROUPED.fullmatch(text)
        if not grouped:
            return None
        text = text.replace(grouped[1], "")
    return Decimal(text.replace(",", "."))


def parse_day(text: str) -> date | None:
    """A day written 2026-03-01 or 1. 3. 2026, with or without the midnight that spreadsheets add."""
    text = _MIDNIGHT.sub("", text.strip())
    czech = _CZECH_DAY.fullmatch(text)
    try:
        return date(*map(int, reversed(czech.groups()))) if czech else date.fromisoformat(text)
    except ValueError:
        return None


def read_day(option: str, value: object) -> date:
    day = value if type(value) is date else parse_day(str(value.date() if isinstance(value, datetime) else value))
    if day is None:
        message = Message(
            "{option} must be a day such as 2026-03-01 or 1. 3. 2026, not {value}", option=option, value=quoted(value)
        )
        raise CenikError(message)
    if day.year > LAST_YEAR:
        raise CenikError(Message("{option} {day} is too far in the future", option=option, day=day))
    return day


def quoted(value: object) -> str:
    return repr(shorten(str(value), 40))


def _read_number(option: str, value: object, lowest: int = 0) -> Decimal:
    number = None
    if isinstance(value, str):
        if _USUAL_NUMBER.fullmatch(value):
            return Decimal(value.replace(",", "."))
        number = parse_number(value)
    elif isinstance(value, Decimal | Real):
        with suppress(InvalidOperation, ValueError):
            number = Decimal(str(value))
    if number is None or not (number.is_finite() and lowest <= number <= LARGEST):
        limits = {"lowest": lowest, "highest": LARGEST, "value": quoted(value)}
        raise CenikError(
            Message("{option} must be a number from {lowest} to {highest}, not {value}", option=option, **limits)
        )
    return number if abs(int(number.as_tuple().exponent)) <= FINEST else round(number, FINEST)


def _read_price(option: str, value: object) -> Decimal:
    return _read_number(option, value, -LARGEST)


def _read_text(_option: str, value: object) -> str:
    return str(value)


def _read_segment(_option: str, value: object) -> str:
    segment = str(value).strip().lower()
    if segment not in ("household", "business"):
        raise CenikError(Message("--segment must be household or business, not {value}", value=quoted(value)))
    return segment


_READERS: dict[str, Callable[[str, object], object]] = {
    **dict.fromkeys(("rate", "breaker"), _read_text),
    **dict.fromkeys(NUMBERS, _read_number),
    **dict.fromkeys(("start", "contract_start", "end"), read_day),
    "spot_price": _read_price,
    "segment": _read_segment,
}
