"""From drafts to price lists, not yet validated."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from cenik_schemas.domain import UNMETERED_RATES
from cenik_schemas.messages import Message
from cenik_schemas.records import Mark, Price, Sheet, Total
from ingest.extract.lists.account import take_account
from ingest.extract.lists.assemble import assemble
from ingest.extract.lists.draft import Draft
from ingest.extract.lists.heading import known_fields, read_header
from ingest.extract.lists.merging import merge
from ingest.extract.lists.periods import refine_bands, settle_periods
from ingest.extract.lists.versions import tell_versions
from ingest.extract.meaning.readings import settle_markups
from ingest.extract.prose.header import prints_gross_only, read_reach
from ingest.extract.prose.paragraphs import Paragraph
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
        sectioned = replace(draft, text=tuple(mark_sections(draft.text)), shared=tuple(mark_sections(draft.shared)))
        lists.append(_read_list(sectioned, wordings, known).noting(_reading_notes(document)))
    return lists


def _read_list(draft: Draft, wordings: Wordings, known: dict[str, Any]) -> PriceList:
    account = take_account(draft, wordings)
    readings = [*draft.readings, *settle_markups(account.readings, wordings)]
    readings, periods = settle_periods(refine_bands(readings, draft.customers))
    later = {period.date_from for period in periods[1:] if period.date_from}
    header, doubts = read_header(draft, known, later, wordings)
    versions = tell_versions(merge(readings, prints_gross_only(draft.text)), readings, draft.lines)
    prices, totals, gaps = assemble(versions.readings, account.folded, header.vat_rate, wordings)
    marks = (*draft.marks, *_named_marks(draft.text, totals))
    reach = read_reach(draft.text, wordings) if draft.commodity == "gas" else None
    formula = () if totals else _in_formula(draft.text, marks, prices, wordings)
    sheet = Sheet(header, prices, totals, marks, reach, formula, draft.scanned, versions.captions)
    unpriced = _unpriced_rates(draft, [*prices, *(price for gap in gaps for price in gap.fills)])
    return PriceList(sheet).noting([*draft.findings, *doubts, *unpriced, *account.findings, *gaps])


def _unpriced_rates(draft: Draft, prices: Sequence[Price]) -> list[Finding]:
    priced = {None, *UNMETERED_RATES, *(price.key.rate for price in prices)}
    return [
        Finding("missing_price", Message("{rate} is named, but has no prices", rate=customer.rate))
        for customer in draft.customers
        if customer.rate not in priced
    ]


def _named_marks(text: Sequence[Paragraph], totals: Sequence[Total]) -> list[Mark]:
    """The rows and columns that the formulas and the totals' labels refer to."""
    marks = [Mark(mark, "named", each.line.place) for each in text for mark in named_marks(each.text)]
    by_label = {total.label: total for total in totals}
    return marks + [Mark(mark, "named", total.location) for total in by_label.values() for mark in total.parts]


def _in_formula(
    text: Sequence[Paragraph], marks: Sequence[Mark], prices: Sequence[Price], wordings: Wordings
) -> tuple[str, ...]:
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
    notes = [Finding("ambiguous", Message("{reason}; it may hold prices", reason=each)) for each in document.unread]
    if document.scanned:
        message = Message("read from an image; compare the names and dates with the page")
        notes.append(Finding("ocr", message, f"page {', '.join(map(str, document.scanned))}"))
    return notes
