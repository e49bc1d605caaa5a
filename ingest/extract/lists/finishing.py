"""From drafts to price lists, not yet validated."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from cenik_schemas.domain import UNMETERED_RATES
from cenik_schemas.records import Mark, Price, Sheet
from ingest.extract.lists.assemble import Assembly
from ingest.extract.lists.draft import Draft
from ingest.extract.lists.heading import known_fields, read_header
from ingest.extract.prose import header
from ingest.extract.prose.paragraphs import Paragraph
from ingest.extract.prose.prices import stated_prices
from ingest.extract.prose.sections import mark_sections
from ingest.extract.tokens.marks import named_marks
from ingest.extract.tokens.wordings import Wordings
from ingest.model import Finding, PriceList
from ingest.read.document import Document


def finish(drafts: Sequence[Draft], document: Document, wordings: Wordings, given: dict[str, Any]) -> list[PriceList]:
    """`given` holds header fields for the lists that do not print them."""
    lists: list[PriceList] = []
    for draft in drafts:
        known = known_fields(given, draft, [each.header for each in lists], wordings)
        sectioned = replace(draft, text=tuple(mark_sections(draft.text)))
        lists.append(_read_list(sectioned, wordings, known).noting(_reading_notes(document)))
    return lists


def _read_list(draft: Draft, wordings: Wordings, given: dict[str, Any]) -> PriceList:
    commodity, text, shared = draft.commodity, list(draft.text), list(draft.shared)
    assembly = Assembly([replace(each) for each in draft.readings], list(draft.customers), wordings)
    stated = list(stated_prices(text, commodity, wordings))
    own = {each.meaning.component for each in stated}
    stated += [each for each in stated_prices(shared, commodity, wordings) if each.meaning.component not in own]
    spot = any(re.search(r"spot|denni\w* trh|hodinov\w+ cen", each.folded) for each in text + shared)
    assembly.add_prose(stated, spot)
    assembly.refine_bands()
    terms = assembly.settle_terms()

    findings = list(draft.findings)
    later = {term.date_from for term in terms[1:] if term.date_from}
    head, doubts = read_header(draft, given, later, wordings)
    findings += doubts
    prices, totals = assembly.merge(header.prints_gross_only(text), head.vat_rate)
    priced = {price.key.rate for price in prices}
    for customer in draft.customers:
        if customer.rate and customer.rate not in (*priced, *UNMETERED_RATES):
            findings.append(Finding("missing_price", f"{customer} is named, but has no prices"))
    marks = list(draft.marks)
    marks += [Mark(text, "named", each.line.place) for each in text for text in named_marks(each.text)]
    marks += [
        Mark(text, "named", where)
        for where, parts in {t.label: (t.location, t.parts) for t in totals}.values()
        for text in parts
    ]
    reach = header.read_reach(text, wordings) if commodity == "gas" else None
    formula = () if totals else _in_formula(text, marks, prices, wordings)
    sheet = Sheet(head, tuple(prices), tuple(totals), tuple(marks), reach, formula, draft.scanned)
    return PriceList(sheet).noting([*findings, *assembly.findings])


def _in_formula(text: list[Paragraph], marks: list[Mark], prices: list[Price], wordings: Wordings) -> tuple[str, ...]:
    """The components that the printed formula for a year's bill takes in, by row number or by quoted label."""
    named = {mark.text for mark in marks if mark.role == "named"}
    components = {price.key.component for price in prices if price.mark in named}
    if components:
        return tuple(sorted(components | {price.key.component for price in prices if not price.mark}))
    quoted = [name for each in text if re.search(r"[=+]", each.text) for name in re.findall(r'"([^"]+)"', each.folded)]
    if len(quoted) < 3:
        return ()
    concepts = set().union(*map(wordings.concepts, quoted))
    left_out = {"tax", "market_operator", "system_services", "capacity"} - concepts
    return tuple(sorted({price.key.component for price in prices} - left_out))


def _reading_notes(document: Document) -> list[Finding]:
    notes = [Finding("ambiguous", f"{reason}; it may hold prices") for reason in document.unread]
    if document.scanned:
        where = ", ".join(map(str, document.scanned))
        notes.append(Finding("ocr", "read from an image; compare the names and dates with the page", f"page {where}"))
    return notes
