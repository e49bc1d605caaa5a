"""Price lists as JSON, with nothing lost: figures keep their printed precision."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any, TypeVar

from cenik_schemas.records import Header, Key, Mark, Price, Sheet, Spot, Total
from ingest.model import Finding, PriceList

T = TypeVar("T")


def encode(price_list: PriceList) -> dict[str, Any]:
    """Records become arrays in the order of their fields. Decimals and dates are left for `str`."""
    sheet = price_list.sheet
    return {
        **sheet._asdict(),
        "header": sheet.header._asdict(),
        "findings": [vars(finding) for finding in price_list.findings],
        "source_sha256": price_list.source_sha256,
    }


def decode(stored: dict[str, Any]) -> PriceList:
    days = {name: _maybe(date.fromisoformat, stored["header"][name]) for name in Header._fields[5:8]}
    sheet = Sheet(
        Header(**{**stored["header"], **days, "vat_rate": Decimal(stored["header"]["vat_rate"])}),
        tuple(map(_price, stored["prices"])),
        tuple(map(_total, stored["totals"])),
        tuple(Mark(*mark) for mark in stored["marks"]),
        _maybe(Decimal, stored["reach"]),
        tuple(stored["formula"]),
        stored["scanned"],
    )
    return PriceList(sheet, tuple(map(_finding, stored["findings"])), stored["source_sha256"])


def _maybe(convert: Callable[[Any], T], value: object) -> T | None:
    return None if value is None else convert(value)


@lru_cache(maxsize=4096)
def _key(stored: tuple[Any, ...]) -> Key:
    rate, component, period, phases, low, high, month_from, month_to, first, last, unit = stored
    band = _maybe(Decimal, low), _maybe(Decimal, high)
    days = _maybe(date.fromisoformat, first), _maybe(date.fromisoformat, last)
    return Key(rate, component, period, phases, *band, month_from, month_to, *days, unit)


def _spot(stored: list[Any] | None) -> Spot | None:
    return Spot(*stored) if stored else None


def _price(stored: list[Any]) -> Price:
    key, net, gross, label, location, spot, mark, folded, two_tariffs, *_ = stored
    amounts = Decimal(net), _maybe(Decimal, gross)
    return Price(_key(tuple(key)), *amounts, label, location, _spot(spot), mark, Decimal(folded), two_tariffs)


def _total(stored: list[Any]) -> Total:
    key, net, gross, label, location, spot, parts, *_ = stored
    amounts = _maybe(Decimal, net), _maybe(Decimal, gross)
    return Total(_key(tuple(key)), *amounts, label, location, _spot(spot), tuple(parts))


def _finding(stored: dict[str, Any]) -> Finding:
    decoded = {
        "price": _key(tuple(stored["price"])) if stored["price"] else None,
        "suggestion": {side: Decimal(amount) for side, amount in stored["suggestion"].items()},
        "spot": _spot(stored["spot"]),
    }
    return Finding(**{**stored, **decoded})
