"""Cells that head a row or a column with rates or a band, told from sentences that merely name some."""

import re

from ingest.extract.tables.rows import Scan
from ingest.extract.tokens.customers import Found, Head, find_customers
from ingest.extract.tokens.figures import Value, trailing_values
from ingest.extract.tokens.phrases import word_count
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Cell, Line
from ingest.text import fold

EXTRA_WORDS = 4  # beside each code or band, as in "Akumulace 8 (D25d)"; more make a sentence
TITLE_WORDS = 8  # further words that a rate's title may have
PRICED_WORDS = 2  # further words where prices follow
NAME_WORDS = 2  # at most, that count as part of the head itself
LONGEST_REST = 1000  # characters
_NOT_A_NAME = {"breaker", "high_tariff", "low_tariff", "fee", "tax", "poze", "system_services", "exception"}


def scan_heads(cell: Cell, line: Line, before: list[Value], wordings: Wordings) -> Scan | None:
    """The heads in a cell, with its other words and its values. `before` are the values to its left."""
    found = find_customers(cell.text, wordings)
    if not found:
        return None
    found, start, values = _split_off_values(cell, line, found)
    cuts = [0, *(at for each in found for at in (each.start, each.end)), start]
    rest = " ".join(cell.text[begin:end] for begin, end in zip(cuts[::2], cuts[1::2], strict=True))
    opening = cell.text[: found[0].start]
    if _is_sentence(cell.text, rest, found, values, wordings) or _is_label(opening, rest, wordings):
        return None
    if _is_band(found) and _follows_price(opening, before):
        return None
    if len(found) > 1 and not cell.words:  # one cell of a grid is one head
        found = [Found(tuple(each for group in found for each in group.customers), found[0].start, found[-1].end)]
    alone = len(found) == 1 and not values and word_count(rest) <= NAME_WORDS
    heads = tuple(Head(each.customers, cell if alone else cell.part(each.start, each.end)) for each in found)
    pieces = (cell.part(0, found[0].start), cell.part(found[-1].end, start))
    return Scan(line, tuple(piece for piece in pieces if word_count(piece.text)), heads, tuple(values))


def _is_band(found: list[Found]) -> bool:
    return not found[0].customers[0].rate


def _split_off_values(cell: Cell, line: Line, found: list[Found]) -> tuple[list[Found], int, list[Value]]:
    """The heads that come before a cell's values, where those begin, and the values. "45 - 63" may be either."""
    start, values = trailing_values(cell, line, found[0].end)
    if values and not _has_second_band(cell.text, found):
        found = [each for each in found if each.end <= start]
    else:
        start, values = trailing_values(cell, line, found[-1].end)
    if len(values) == 1 and values[0].whole is not None:  # "D25d Akumulace 8"
        return found, len(cell.text), []
    return found, start, values


def _has_second_band(text: str, found: list[Found]) -> bool:
    """As in "do 1,89 nad 1,89 do 7,56", where a word shows that the figures are limits."""
    if len(found) < 2 or not _is_band(found):
        return False
    return bool(re.search(r"[^\W\d]", text[found[1].start : found[1].end]))


def _is_sentence(text: str, rest: str, found: list[Found], values: list[Value], wordings: Wordings) -> bool:
    """As in "Nízký tarif trvá v sazbě D25d osm hodin denně"."""
    if len(rest) > LONGEST_REST:
        return True
    words = word_count(rest) - 2 * sum(hit.concept == "neutral" for hit in wordings.hits(rest))
    further = PRICED_WORDS if values else TITLE_WORDS * _is_rate_title(text, rest, found)
    return words > EXTRA_WORDS * len(found) + further


def _is_rate_title(text: str, rest: str, found: list[Found]) -> bool:
    """As in "Sazba D25d – akumulace 8 hodin, ohřev vody": no number in it but the hours of low tariff."""
    if _is_band(found) or text.endswith("."):
        return False
    described = re.sub(r"\b\d\d? ?h(?:od\w*)?\b", "", rest[found[0].start :])
    opens = re.fullmatch(r"(?:\w{1,4}[.)] )?(?:\w+ )?sazb[ay]:? +", fold(text[: found[0].start]))
    return bool(opens) and not re.search(r"\d", described)


def _is_label(opening: str, rest: str, wordings: Wordings) -> bool:
    """As in "Jistič nad 3x160 A (D57d)"."""
    return bool(wordings.concepts(opening) & _NOT_A_NAME or re.search(r"\d ?[x×] ?\d", rest))


def _follows_price(opening: str, before: list[Value]) -> bool:
    """After a price, "25 - 45" is two more prices and an empty cell."""
    return any(value.figures for value in before) or bool(re.search(r"\d[,.]\d", opening))
