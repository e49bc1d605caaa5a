"""Several readings of one document, and which of them counts."""

import re
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from cenik_schemas.messages import Message
from cenik_schemas.records import Spot
from ingest.model import Finding, PriceList


@dataclass
class Reading:
    reader: str
    lists: list[PriceList] = field(default_factory=list)
    tables: list[dict[str, Any]] = field(default_factory=list)
    refused: str | None = None
    scanned: bool = False
    doubtful: bool = False  # refused, though it is a scan or full of figures
    passing: bool = False  # it was refused or held for a cause that may pass
    seen: list[Spot] = field(default_factory=list)  # camelot's cells

    @property
    def settled(self) -> bool:
        return not self.doubtful and not any(each.errors for each in self.lists)


def prefer(first: Reading, second: Reading) -> Reading:
    """Each held list gives way to its second reading if that passes and has lost nothing."""
    if first.refused:
        return second if second.lists and second.settled else first
    if len(first.lists) != len(second.lists):
        return first
    lists = [
        new if old.errors and not new.errors and _keeps_all(old, new) else old
        for old, new in zip(first.lists, second.lists, strict=True)
    ]
    if second.reader == "camelot":
        lists = [replace(each, findings=tuple(_compared(f, second) for f in each.findings)) for each in lists]
    return replace(first, lists=lists, tables=second.tables if lists == second.lists else first.tables)


def _keeps_all(old: PriceList, new: PriceList) -> bool:
    if any(finding.about for finding in old.errors) or not {p.key for p in old.prices} <= {p.key for p in new.prices}:
        return False
    before, after = _inventory(old), _inventory(new)
    before[0] += sum(finding.code == "unknown_row" for finding in old.errors)
    dated = all(one in (None, other) for one, other in zip(old.header[2:], new.header[2:], strict=True))
    return dated and all(a >= b for a, b in zip(after, before, strict=True)) and _figures(old) <= _figures(new)


def _inventory(price_list: PriceList) -> list[int]:
    sheet = price_list.sheet
    with_gross = {price.key for price in sheet.prices if price.gross is not None}
    return [
        len({price.key for price in sheet.prices}),
        len(with_gross),
        len(sheet.totals),
        sum(m.role != "unpriced" for m in sheet.marks),
    ]


def _figures(price_list: PriceList) -> set[Decimal | None]:
    return {amount for row in price_list.figures for amount in (row.net, row.gross)} - {None}


def _compared(finding: Finding, second: Reading) -> Finding:
    """Say whether camelot sees the same figure, which tells a misprint from a misreading."""
    spot = finding.spot
    if spot is None or finding.severity != "error":
        return finding
    there = " ".join(cell.text for cell in second.seen if _overlaps(cell, spot))
    digits = [re.sub(r"\D", "", piece) for piece in re.findall(r"\d[\d ]*(?:[,.]\d+)?", spot.text)]
    if not there:
        verdict = Message("camelot found no table cell here to compare")
    elif all(each in re.sub(r"\D", "", there) for each in digits):
        verdict = Message("camelot reads the same figure, so it is printed this way")
    else:
        verdict = Message('camelot reads "{text}" here, so this may be a misreading', text=there[:60])
    message = Message("{problem}. {verdict}", problem=finding.message, verdict=verdict)
    return replace(finding, message=message) if finding.code != "unknown_row" else finding


def _overlaps(one: Spot, other: Spot) -> bool:
    across = one.left < other.right and other.left < one.right
    return one.page == other.page and across and one.top < other.bottom - 1 and other.top + 1 < one.bottom
