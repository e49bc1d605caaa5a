"""Reading what format version 1 stored: records as arrays, and findings as plain sentences."""

from dataclasses import replace
from typing import Any

from cenik_schemas.rules.audit import Audit
from ingest.model import Finding, PriceList, supplier_id
from ingest.store import codec

# The order of each record's fields in that version.
_KEY = "rate component period phases band_from band_to month_from month_to date_from date_to unit"
_SPOT = "page turn left top right bottom text"
_PRICE = "key net gross label location spot mark folded two_tariffs"
_TOTAL = "key net gross label location spot parts"
_MARK = "text role location opens"
_ENTRY = (
    "list_id supplier product commodity segment distributor valid_from valid_to regulated_from vat_rate source_sha256 "
    "version status prices errors source_name position family regulated compared_with"
)


def _named(names: str, values: list[Any] | None) -> Any:
    return None if values is None else dict(zip(names.split(), values, strict=True))


def _row(names: str, values: list[Any]) -> dict[str, Any]:
    row: dict[str, Any] = _named(names, values)
    return row | {"key": _named(_KEY, row["key"]), "spot": _named(_SPOT, row["spot"])}


def _finding(stored: dict[str, Any]) -> dict[str, Any]:
    suggestion = {side: {"decimal": amount} for side, amount in stored["suggestion"].items()}
    return stored | {
        "price": _named(_KEY, stored["price"]),
        "spot": _named(_SPOT, stored["spot"]),
        "suggestion": suggestion,
    }


def price_list(stored: dict[str, Any], changes: list[dict[str, Any]]) -> PriceList:
    """`changes` are those that people made to it, which tell the origin of its prices and what was waived."""
    sheet = {name: stored[name] for name in ("header", "reach", "formula", "scanned")} | {
        "prices": [_row(_PRICE, each) for each in stored["prices"]],
        "totals": [_row(_TOTAL, each) for each in stored["totals"]],
        "marks": [_named(_MARK, each) for each in stored["marks"]],
    }
    findings = list(map(_finding, stored["findings"]))
    read = codec.decode(PriceList, {"sheet": sheet, "findings": findings, "source_sha256": stored["source_sha256"]})
    decided, audit = {change["what"] for change in changes}, Audit(read.sheet)
    prices = (price._replace(origin="person") if str(price.key) in decided else price for price in read.prices)
    return replace(
        read,
        sheet=read.sheet._replace(prices=tuple(price._replace(confirmed=audit.is_backed(price)) for price in prices)),
        waivers=tuple(Finding(each["what"], each["printed"]) for each in changes if each["decided"] == "waived"),
    )


def entry(stored: list[Any]) -> dict[str, Any]:
    """Its digest of regulated prices ignored corrections, so each list stands for itself until it is migrated."""
    named: dict[str, Any] = _named(_ENTRY, stored)
    own = {"regulated": named["list_id"], "natural_id": named["list_id"], "documents": [named["source_sha256"]]}
    return named | own | {"supplier_id": supplier_id(named["supplier"]), "term_months": None, "waived": None}
