"""From a document to its price lists, by whichever way reads it."""

from typing import TYPE_CHECKING, Any, NamedTuple

from ingest.extract.by_tables import read_tables
from ingest.extract.lists.finishing import finish
from ingest.extract.tokens.wordings import Wordings
from ingest.model import PriceList
from ingest.read.document import Document

if TYPE_CHECKING:
    from ingest.book.book import Book


class Extraction(NamedTuple):
    lists: list[PriceList]
    tables: list[dict[str, Any]]  # how each table was understood


def extract(document: Document, wordings: Wordings, given: dict[str, Any], book: "Book | None" = None) -> Extraction:
    """`given` holds header fields for the lists that do not print them."""
    drafts, tables = read_tables(document, wordings)
    return Extraction(finish(drafts, document, wordings, given), tables)
