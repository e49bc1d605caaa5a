"""From a document to its price lists, not yet validated."""

import re
from typing import Any, NamedTuple

from ingest.errors import RefusedError
from ingest.extract import header
from ingest.extract.across import read_across
from ingest.extract.assemble import Assembly
from ingest.extract.down import read_down
from ingest.extract.explain import explain
from ingest.extract.names import read_product, read_supplier
from ingest.extract.numbering import drop_stray_numbers, fill_unnumbered, named_marks, take_marks
from ingest.extract.pairing import pair_up, reflow
from ingest.extract.panels import scan_panels
from ingest.extract.parts import Part, share, split
from ingest.extract.prose import Paragraph
from ingest.extract.prose_prices import stated_prices
from ingest.extract.readings import TableReader
from ingest.extract.rows import mend
from ingest.extract.tables import understand
from ingest.extract.wordings import Wordings
from ingest.extract.wrapped_heads import join_wrapped_heads
from ingest.model import Finding, PriceList
from ingest.read.document import Document
from schemas.domain import UNMETERED_RATES, statutory_vat
from schemas.records import Header, Mark, Price, Sheet

SHARED_FIELDS = ("product", "valid_from", "valid_to", "regulated_from", "vat_rate", "segment")


class Extraction(NamedTuple):
    lists: list[PriceList]
    tables: list[dict[str, Any]]  # how each table was understood


def extract(document: Document, wordings: Wordings, given: dict[str, Any]) -> Extraction:
    """`given` holds header fields for the lists that do not print them."""
    rows = mend(scan_panels(join_wrapped_heads(document.lines, wordings), wordings), wordings)
    take_marks(rows)
    rows = reflow(rows, wordings)
    for index, row in enumerate(rows):
        row.index = index
    pair_up(rows, wordings)
    drop_stray_numbers(rows)
    tables = read_down(rows, wordings)
    tables += read_across(rows, wordings)
    if not any(table.commodity and any(strip.meaning for strip in table.strips) for table in tables):
        raise RefusedError(
            "; ".join(document.unread)
            or "not an energy price list: no table of prices by rate or by band of consumption"
        )
    tables.sort(key=lambda table: table.first)
    for table in tables:
        if table.commodity is None:  # prices for everybody, of the commodity of the nearest table with heads
            nearest = min((each for each in tables if each.commodity), key=lambda each: abs(each.first - table.first))
            understand(table.strips, nearest.commodity, wordings)
    parts = split(rows, tables, wordings)
    share(parts)
    lists: list[PriceList] = []
    for part in parts:
        known = {name: wordings.area_code(value) if name == "distributor" else value for name, value in given.items()}
        if lists and part.only_area_differs:
            known |= {name: value for name in SHARED_FIELDS if (value := getattr(lists[-1].header, name))}
        if lists and lists[0].header.supplier:
            known["supplier"] = lists[0].header.supplier
        scanned = any(row.line.page in document.scanned for table in part.tables for row in table.rows)
        lists.append(_read_list(part, wordings, known, scanned).noting(_reading_notes(document)))
    return Extraction(lists, [explain(table) for part in parts for table in part.tables])


def _read_list(part: Part, wordings: Wordings, given: dict[str, Any], scanned: bool) -> PriceList:
    commodity = part.commodity or "electricity"
    reader = TableReader(part.tables, commodity, wordings)
    assembly = Assembly(list(reader.read()), reader.customers, wordings)
    stated = list(stated_prices(part.text, commodity, wordings))
    own = {each.meaning.component for each in stated}
    stated += [each for each in stated_prices(part.shared, commodity, wordings) if each.meaning.component not in own]
    spot = any(re.search(r"spot|denni\w* trh|hodinov\w+ cen", each.folded) for each in part.text + part.shared)
    assembly.add_prose(stated, spot)
    assembly.refine_bands()
    terms = assembly.settle_terms()

    findings = reader.findings
    later = {term.date_from for term in terms[1:] if term.date_from}
    valid_from, valid_to, regulated_from = header.read_dates(part.text, later, findings)
    distributor = header.read_distributor(part.text, part.near_regulated, wordings, findings)
    supplier = read_supplier(part.text, distributor, wordings)
    printed: dict[str, Any] = {
        "supplier": supplier,
        "product": read_product(part.rows, part.text, supplier),
        "commodity": commodity,
        "segment": header.read_segment(part.text, reader.customers),
        "distributor": distributor,
        "valid_from": valid_from,
        "valid_to": valid_to,
        "regulated_from": regulated_from,
        "vat_rate": header.read_vat(part.text, findings),
    }
    fields: dict[str, Any] = given | {name: value for name, value in printed.items() if value is not None}
    head = Header(**{"segment": "both", "vat_rate": statutory_vat(fields.get("valid_from")), **fields})

    prices, totals = assembly.merge(header.prints_gross_only(part.text), head.vat_rate)
    priced = {price.key.rate for price in prices}
    for customer in reader.customers:
        if customer.rate and customer.rate not in (*priced, *UNMETERED_RATES):
            findings.append(Finding("missing_price", f"{customer} is named, but has no prices"))
    marks = fill_unnumbered([len(t.strips) for t in part.tables], [[m for m in t.marks if m.text] for t in part.tables])
    marks += [Mark(text, "named", each.line.place) for each in part.text for text in named_marks(each.text)]
    marks += [
        Mark(text, "named", where)
        for where, parts in {t.label: (t.location, t.parts) for t in totals}.values()
        for text in parts
    ]
    reach = header.read_reach(part.text, wordings) if commodity == "gas" else None
    formula = () if totals else _in_formula(part.text, marks, prices, wordings)
    sheet = Sheet(head, tuple(prices), tuple(totals), tuple(marks), reach, formula, scanned)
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
