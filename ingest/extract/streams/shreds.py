"""Text that a dump has taken apart word by word or letter by letter, as some tools do with a turned page.

Its decimal commas, its dates and its sentences are torn beyond repair, so it is held without an attempt at its prices.
"""

import re

from cenik_schemas.domain import statutory_vat
from cenik_schemas.messages import Message
from cenik_schemas.records import Header, Sheet
from ingest.model import Finding, PriceList
from ingest.read.document import Document
from ingest.text import fold

FEWEST_CUSTOMERS = 2  # different rates or limits
FEWEST_PRICES = 6

# In text without any white space.
_RATE = re.compile(r"[cd](?:0[123]|2[567]|35|4[56]|5[567]|6[012])d")
_LIMIT = re.compile(r"(?<![\d,.])(?:1[,.]89|1890|7[,.]56|7560)")  # and not the end of a price
_PRICE = re.compile(r"\d[,.]\d\d")
_UNIT = re.compile(r"(?:kc|czk)/?[mk]wh")


def torn_list(document: Document) -> PriceList | None:
    """A held list for a document in which no table was found, if its letters show rates or bands and prices."""
    if document.scanned or document.unread:  # its refusal has a better reason
        return None
    letters = re.sub(r"\s", "", fold("".join(cell.text for line in document.lines for cell in line.cells)))
    text = max((letters, letters[::-1]), key=lambda each: len(_UNIT.findall(each)))
    customers = {"electricity": set(_RATE.findall(text)), "gas": set(_LIMIT.findall(text) if "plyn" in text else ())}
    commodity = next((name for name, found in customers.items() if len(found) >= FEWEST_CUSTOMERS), None)
    if not commodity or not _UNIT.search(text) or len(_PRICE.findall(text)) < FEWEST_PRICES:
        return None
    if text == letters:
        message = Message("the text has prices, but no whole rates or bands to head them; give the original document")
    else:
        message = Message(
            "the text runs backwards, as some tools dump a turned page; give the PDF, or its text by pdftotext -layout"
        )
    header = Header(commodity=commodity, segment="both", vat_rate=statutory_vat(None))
    return PriceList(Sheet(header, ())).noting([Finding("ambiguous", message)])
