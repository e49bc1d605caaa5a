"""How good a reading is, told without validating it."""

import re

from cenik_schemas.domain import side
from cenik_schemas.rules.registry import faults
from ingest.model import Finding, PriceList
from ingest.read.document import Document, Kind
from ingest.text import fold

FEW_FAULTS = 6  # errors of a reading that is sound but for a few cells
MANY_FAULTS = 20  # errors, more than one missing row gives
MANY_CAUSES = 3  # different codes among them
FEWEST_PRICES = 6  # figures of a document that is worth a second look
BESIDE_THE_TABLE = ("missing_header", "unread_term")
INCOMPLETE = ("missing_price", "band_gap", "ambiguous")

_PRICE = re.compile(r"\d[,.]\d\d(?![.\d]*\.)|(?<![\d.,])\d{2,5}(?=,-|[ \n]\(?\d|$)", re.MULTILINE)
_CUSTOMER = re.compile(r"\b[cd] ?\d\d ?d\b|\b(?:1[,.]89|7[,.]56|1[ .]?890|7[ .]?560)")


def errors_in(price_list: PriceList) -> list[Finding]:
    """What reading and the rules hold against a list. One with the supplier's prices alone is completed later.

    Prices that are printed only with VAT were read all the same, so they count with the net prices offered for them.
    """
    offers = [each for each in price_list.findings if each.code == "missing_price" and len(each.fills) > 1]
    prices = (*price_list.prices, *(price for each in offers for price in each.fills))
    found = faults(price_list.sheet._replace(prices=prices))
    checked = [Finding(code, fault.message, fault.location, fault.key) for code, fault in found]
    if prices and all(side(each.key.component) != "regulated" for each in prices):
        checked = [each for each in checked if not _lacks_regulated(each)]
    return [each for each in (*price_list.findings, *checked) if each.severity == "error" and each not in offers]


def _lacks_regulated(finding: Finding) -> bool:
    return finding.code == "missing_price" and (finding.price is None or side(finding.price.component) != "supplier")


def is_sound(price_list: PriceList, document: Document) -> bool:
    """Whether the tables were understood, so that what is wrong with the list is wrong with the document.

    Cells with positions are trusted further than text in which only the order is left: there a missing price or a
    doubt is more often a merged cell or a torn row than a fault.
    """
    errors = [each for each in errors_in(price_list) if each.code not in BESIDE_THE_TABLE]
    if not errors:
        return True
    if document.scanned:
        return not is_shambles(price_list)
    if _has_positions(document):
        return len(errors) <= FEW_FAULTS if _is_typed(document) else not is_shambles(price_list)
    return len(errors) <= FEW_FAULTS and all(each.code not in INCOMPLETE for each in errors)


def is_shambles(price_list: PriceList) -> bool:
    """A fault of the document has one cause, however many prices it touches. A misreading has all kinds."""
    errors = [each for each in errors_in(price_list) if each.code not in BESIDE_THE_TABLE]
    missing = sum(each.code == "missing_price" for each in errors)
    mostly_missing = missing > len(price_list.prices) / 2
    return mostly_missing or (len(errors) > MANY_FAULTS and len({each.code for each in errors}) >= MANY_CAUSES)


def _is_typed(document: Document) -> bool:
    """Spaces place a heading over its columns only roughly."""
    return any(line.kind is Kind.TYPED for line in document.lines)


def _has_positions(document: Document) -> bool:
    """Most figures stand in lines that have several cells."""
    counts = [
        (len(line.cells) > 1, sum(len(_PRICE.findall(cell.text)) for cell in line.cells)) for line in document.lines
    ]
    return 2 * sum(count for placed, count in counts if placed) > sum(count for _, count in counts)


def may_hold_prices(document: Document) -> bool:
    """A quick look for a rate's code or a band's limit, and prices, before a document is refused."""
    text = fold("\n".join(cell.text for line in document.lines for cell in line.cells))
    return bool(_CUSTOMER.search(text)) and len(_PRICE.findall(text)) >= FEWEST_PRICES
