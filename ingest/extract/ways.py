"""From a document to its price lists, by whichever way reads it.

The tables come first. Only where they leave no sound reading are the figures read by themselves (`streams`).
"""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from ingest.errors import RefusedError
from ingest.extract.by_tables import read_tables
from ingest.extract.gross import as_if_net
from ingest.extract.judging import is_shambles, is_sound, may_hold_prices
from ingest.extract.lists.finishing import finish
from ingest.extract.streams.shreds import torn_list
from ingest.extract.tokens.wordings import Wordings
from ingest.model import PriceList
from ingest.read.document import Document

if TYPE_CHECKING:
    from ingest.book.book import Book
    from ingest.extract.streams.solving import Solution


class Extraction(NamedTuple):
    lists: list[PriceList]
    tables: list[dict[str, Any]]  # how each table was understood


def extract(document: Document, wordings: Wordings, given: dict[str, Any], book: "Book | None" = None) -> Extraction:
    """`given` holds header fields for the lists that do not print them. Raises RefusedError for what is no list."""
    try:
        drafts, tables = read_tables(document, wordings)
    except RefusedError:
        solution = _solve(document, wordings, given, book) if may_hold_prices(document) else None
        if solution:
            return Extraction(solution.lists, [])
        if torn := torn_list(document):
            return Extraction([torn], [])
        raise
    lists = finish(drafts, document, wordings, given)
    sound = [is_sound(each, document) or is_sound(as_if_net(each), document) for each in lists]
    solution = None if all(sound) else _solve(document, wordings, given, book)
    if solution and _is_better(solution, lists, sound):
        return Extraction(solution.lists, [])
    return Extraction(lists, tables)


def _solve(document: Document, wordings: Wordings, given: dict[str, Any], book: "Book | None") -> "Solution | None":
    from ingest.extract.streams.solving import solve

    return solve(document, wordings, partial(finish, document=document, wordings=wordings, given=given), book)


def _is_better(solution: "Solution", lists: Sequence[PriceList], sound: Sequence[bool]) -> bool:
    """A solution must lose no list that was read soundly. Failing one, its few findings stand for a shambles."""
    if solution.solved:
        return not any(sound) or len(solution.lists) >= len(lists)
    return not any(sound) and all(is_shambles(each) for each in lists)
