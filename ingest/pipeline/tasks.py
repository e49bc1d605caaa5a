"""What a worker process does with a document."""

import re
from functools import cache, partial
from pathlib import Path
from typing import Any

from cenik_schemas.messages import Message
from cenik_schemas.records import Spot
from ingest.book.book import Book
from ingest.book.sources import is_for_the_book
from ingest.errors import PassingError, RefusedError
from ingest.extract.tokens.vocabulary import load_tables
from ingest.extract.tokens.wordings import Wordings
from ingest.extract.ways import Extraction, extract
from ingest.pipeline.readings import Reading
from ingest.read.document import Document
from ingest.read.formats import read_document
from ingest.store.book import open_book
from ingest.store.files import Folder
from ingest.text import fold

MANY_FIGURES = 40

_PRICE = re.compile(r"\(?[\d ]+,\d\d")
_HEAD = re.compile(r"\b[cd]\s*\d\s*\d\s*d\b|\b(?:nad|do)\s+(?:1[,. ]?89|7[,. ]?56|63)|\b1[,. ]?890?\s*-\s*7")


@cache
def _wordings(own: tuple[Path, ...]) -> Wordings:
    return Wordings(load_tables(own))


@cache
def _book(home: Path | str | None) -> Book | None:
    """`home` is a store's folder, "shipped", or None for no book."""
    if isinstance(home, Path):
        return open_book(Folder(home))
    return Book.shipped() if home else None


def read(
    data: bytes, reader: str, own_wordings: tuple[Path, ...], header: dict[str, Any], book: Path | str | None = None
) -> Reading:
    document = read_document(data, reader)
    if is_for_the_book(" ".join(cell.text for cell in line.cells) for line in document.lines):
        raise RefusedError(Message("these are the regulator's prices, not a price list: use `cenik regulated import`"))
    reading = Reading(reader, scanned=bool(document.scanned), passing=document.passing)
    if reader == "camelot":  # its own cells are the upright ones that were not built from positioned words
        cells = ((line, cell) for line in document.lines for cell in line.cells)
        spots = (line.spot(cell) for line, cell in cells if not cell.words and not cell.turn)
        reading.seen = [spot for spot in spots if spot]
    try:
        reading.lists, reading.tables = _extract(document, _wordings(own_wordings), header, _book(book))
    except PassingError:
        raise
    except RefusedError as error:
        if document.passing:
            raise PassingError(error.message) from error
        reading.refused = error.message
        reading.doubtful = reading.scanned or _may_be_torn(document)
    return reading


def _may_be_torn(document: Document) -> bool:
    """Whether another reader might find a table: it takes prices, and rates or gas bands to head them."""
    texts = [cell.text for line in document.lines for cell in line.cells]
    return sum(bool(_PRICE.match(text)) for text in texts) >= MANY_FIGURES and bool(
        _HEAD.search(fold("\n".join(texts)))
    )


def _extract(document: Document, wordings: Wordings, header: dict[str, Any], book: Book | None) -> Extraction:
    from_cells = partial(extract, wordings=wordings, given=header, book=book)
    if not document.scanned:
        return from_cells(document)
    from ingest.pipeline.scans.rereading import read_scan

    return read_scan(document, from_cells, book)


def pictures(data: bytes, spots: dict[int, Spot]) -> dict[int, bytes]:
    from ingest.read.pdf import pictures_of

    return dict(zip(spots, pictures_of(data, list(spots.values())), strict=True))
