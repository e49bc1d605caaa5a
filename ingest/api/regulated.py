"""The book of regulated prices."""

import os
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from cenik_schemas.domain import COMMODITIES
from ingest.api.common import DEFAULTS, OUT, AnyPath, stored, wordings_of
from ingest.book.book import Book
from ingest.book.figures import Figure, in_order
from ingest.errors import CenikError
from ingest.pipeline import bookkeeping, importing
from ingest.pipeline.decisions import decide
from ingest.pipeline.options import Options
from ingest.pipeline.publishing import publishing
from ingest.store.book import open_book
from ingest.store.files import Folder

if TYPE_CHECKING:
    import pandas as pd


def book_of(out: AnyPath) -> Book:
    folder = Folder(Path(out))
    return open_book(folder) if folder.exists else Book.shipped()


def regulated(out: AnyPath = OUT) -> "pd.DataFrame":
    """The book as it is to be billed: the rows of regulated.parquet. With no store, what ships."""
    from ingest.store.regulated import book_table

    frame: pd.DataFrame = book_table(book_of(out)).to_pandas()
    return frame


def decided_figures(
    out: AnyPath, commodity: str | None, distributor: str | None, year: int | None, on: date | None, rate: str | None
) -> list[Figure]:
    """The figures as the regulator set them, each once. The nationwide ones go with every distributor and rate."""
    if commodity not in (None, *COMMODITIES):
        raise CenikError(f"the commodity must be electricity or gas, not {commodity!r}")
    book, area = book_of(out), distributor and wordings_of(Folder(Path(out)), DEFAULTS).area_code(distributor)
    years = [(each, y) for each in COMMODITIES if commodity in (None, each) for y in book.years(each)]
    figures = []
    for kind, each in (pair for pair in years if (on.year if on else year) in (None, pair[1])):
        areas = [name for name in book.distributors(kind, each) if area in (None, name)]
        own = [figure for name in areas for figure in book.decided(kind, name, each)]
        own = [figure for figure in own if rate is None or (figure.key.rate or "").lower() == rate.lower()]
        figures += own + book.decided(kind, None, each) * bool(own or not (area or rate))
    return in_order(figure for figure in figures if on is None or figure.first <= on <= figure.last)


def import_regulated(
    path: AnyPath, out: AnyPath = OUT, *, by: str | None = None, dry_run: bool = False, options: Options = DEFAULTS
) -> importing.Imported:
    """Add the regulator's workbook, or a CSV table of the book, to a store's book. A faulty file changes nothing."""
    folder = Folder(Path(out))
    wordings = wordings_of(folder, options)
    offer = importing.read_offer(os.fspath(path), wordings)
    preview = importing.Imported(None, offer.vetted(book_of(out), wordings)[1], offer.notes)
    if dry_run:
        return preview
    with publishing(folder, options) as publisher:
        done = importing.carry_out(publisher.ledger, offer, wordings, decide("import", Path(path).name, by))
        publisher.settle(everything=not folder.regulated.exists())
        return replace(done, contradicted=bookkeeping.contradicted(folder))


def revert_import(number: int | None = None, out: AnyPath = OUT, *, reason: str = "", by: str | None = None) -> int:
    """Take an import back, by default the latest. Returns its number."""
    with publishing(stored(out), DEFAULTS) as publisher:
        return importing.take_back(publisher.ledger, number, decide("revert", reason or "taken back", by))
