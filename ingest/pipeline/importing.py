"""Importing regulated prices into a store's book, and taking an import back."""

import hashlib
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ingest.book.book import Book
from ingest.book.figures import Figure
from ingest.book.table import Placed, read_csv
from ingest.book.vetting import Effect, vet
from ingest.book.workbook import Row, read_workbook
from ingest.errors import CenikError
from ingest.extract.tokens.wordings import Wordings
from ingest.pipeline.inputs import load
from ingest.read.document import COLUMN
from ingest.read.encoding import decode
from ingest.read.formats import read_document
from ingest.read.kinds import kind_of
from ingest.report.wording import printable
from ingest.store import imports, refusals
from ingest.store.dossier import Decision, Origin
from ingest.store.ledger import Ledger

WORKBOOKS = ("xlsx", "xls", "ods")


@dataclass(frozen=True)
class Imported:
    """`number` names the import for taking it back; it is None if the book had all of it already."""

    number: int | None
    effect: Effect
    notes: list[str] = field(default_factory=list)  # on what was left out
    contradicted: dict[str, str] = field(default_factory=dict)  # published lists that the book now contradicts

    def to_dict(self) -> dict[str, Any]:
        return {"import": self.number, **self.effect.to_dict(), "notes": self.notes, "contradicted": self.contradicted}


@dataclass(frozen=True)
class Offer:
    """A file of regulated prices, read but not yet imported."""

    path: str
    data: bytes
    placed: list[Placed]
    notes: list[str]

    def vetted(self, book: Book, wordings: Wordings) -> tuple[list[Figure], Effect]:
        try:
            return vet(self.placed, book, wordings.rates)
        except CenikError as error:
            raise _refused(self.path, error) from error


def _refused(path: str, error: CenikError) -> CenikError:
    return CenikError(f"{path}: {error}. Nothing was imported")


def read_offer(path: str, wordings: Wordings) -> Offer:
    notes: list[str] = []
    try:
        data = load(path)
        if kind_of(data) in WORKBOOKS:
            placed = list(read_workbook(_rows(data), wordings.area_code, notes))
        elif kind_of(data) == "txt":
            placed = list(read_csv(decode(data), wordings.area_code))
        else:
            raise CenikError("neither the regulator's workbook nor a CSV table, or it is cut short")
    except CenikError as error:
        raise _refused(path, error) from error
    return Offer(path, data, placed, notes)


def _rows(data: bytes) -> list[Row]:
    document = read_document(data)
    if document.unread:
        raise CenikError(document.unread[0])
    return [
        Row(f"{line.place}, {line.cells[0].name}", {int(cell.x0 // COLUMN): cell.text for cell in line.cells})
        for line in document.lines
    ]


def carry_out(ledger: Ledger, offer: Offer, wordings: Wordings, decision: Decision) -> Imported:
    folder = ledger.folder
    figures, effect = offer.vetted(ledger.book, wordings)
    origin = Origin(hashlib.sha256(offer.data).hexdigest(), kind_of(offer.data), printable(Path(offer.path).name))
    number = None
    if effect.unchanged < len(figures):
        number = max((each.number for each in imports.everything(folder)), default=0) + 1
        folder.write(folder.source(origin.sha256, origin.kind), offer.data)
        imports.save(folder, imports.Import(number, origin, tuple(figures), (decision,)))
        ledger.reopen_book()
    if refusal := refusals.load(folder, origin.sha256):  # it was dropped among the price lists
        refusals.save(folder, replace(refusal, decision=refusal.decision or decision))
    return Imported(number, effect, offer.notes)


def take_back(ledger: Ledger, number: int | None, decision: Decision) -> int:
    """With no number, the latest import. Its file and its source stay."""
    in_force = {each.number: each for each in imports.everything(ledger.folder) if each.in_force}
    chosen = in_force.get(max(in_force, default=0) if number is None else number)
    if chosen is None:
        raise CenikError(f"no such import is in force; {list(in_force) or 'none'} can be taken back")
    imports.save(ledger.folder, replace(chosen, decisions=(*chosen.decisions, decision)))
    ledger.reopen_book()
    return chosen.number
