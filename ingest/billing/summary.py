"""What a batch came to."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from cenik_schemas.domain import money


class BadRow(NamedTuple):
    row: int  # as a spreadsheet numbers it; in Parquet, from 1
    point: str
    message: str


class BatchNote(NamedTuple):
    message: str
    rows: list[int]  # those whose invoices have it; none for a note on the table


@dataclass(frozen=True)
class Batch:
    result: Path
    invoices: int
    lines: int
    net: Decimal
    vat: Decimal  # added to each invoice by itself
    errors: tuple[BadRow, ...]
    notes: tuple[BatchNote, ...]

    @property
    def ok(self) -> bool:
        return not self.errors

    @property
    def gross(self) -> Decimal:
        return self.net + self.vat

    def to_dict(self) -> dict[str, Any]:
        return {
            "result": str(self.result),
            "invoices": self.invoices,
            "lines": self.lines,
            **{name: money(getattr(self, name)) for name in ("net", "vat", "gross")},
            "errors": [error._asdict() for error in self.errors],
            "notes": [note._asdict() for note in self.notes],
        }
