"""Telling a file for the book from a price list."""

import re
from collections.abc import Iterable
from itertools import islice

from ingest.text import fold, words_of

TITLE_LINES = 3
WORKBOOK_TITLE = re.compile(r"^\W*regulovan\w+ slozk\w+ ceny\b.*\brok\w* (20\d\d)\b")
COLUMNS = (
    "commodity", "distributor", "date_from", "date_to", "rate", "component", "period", "phases", "band_from", "band_to",
    "unit", "net", "backing",
)  # fmt: skip


def is_for_the_book(lines: Iterable[str]) -> bool:
    """Whether a document opens as the regulator's workbook does, or as the book's own table."""
    opening = list(islice(lines, TITLE_LINES))
    own_table = any({"commodity", "distributor", "component", "backing"} <= set(words_of(line)) for line in opening)
    return own_table or any(WORKBOOK_TITLE.search(fold(line)) for line in opening[:1])
