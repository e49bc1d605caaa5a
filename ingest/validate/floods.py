"""A reading that has failed breaks rule after rule. A few findings say so better than sixty."""

from collections.abc import Sequence
from dataclasses import replace

from cenik_schemas.messages import Message
from ingest.model import Finding

FLOOD = 12  # errors of one list, more than its misprints or one missing row give
FEW = 3  # findings of one code that are worth showing each by itself


def stem(findings: Sequence[Finding]) -> list[Finding]:
    """In a flood, each code's errors become one. None of them suggests a value: the reading cannot vouch for any."""
    errors = [each for each in findings if each.severity == "error"]
    if len(errors) <= FLOOD:
        return list(findings)
    kept = [each for each in findings if each.severity != "error"]
    for code in dict.fromkeys(each.code for each in errors):
        alike = [each for each in errors if each.code == code]
        kept += [_as_one(alike)] if len(alike) > FEW else alike
    return kept


def _as_one(alike: Sequence[Finding]) -> Finding:
    """Absent prices that the book supplies are not the reading's, so one suggestion can still set them all."""
    first = alike[0]
    message = Message("{count} faults of one kind, the first: {fault}", count=len(alike), fault=first.message)
    covers = tuple(dict.fromkeys(each.price for each in alike if each.price))
    merged = replace(first, message=message, price=None, suggestion={}, fills=(), covers=covers)
    if all(each.fills and each.code in ("missing_price", "band_gap") for each in alike):
        return replace(merged, suggestion={"prices": "book"}, fills=tuple(p for each in alike for p in each.fills))
    return merged
