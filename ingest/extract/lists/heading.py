"""A list's header, from what its text prints and what the user gives."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from cenik_schemas.domain import ALL_AREAS, statutory_vat
from cenik_schemas.records import Header
from ingest.extract.lists.draft import Draft
from ingest.extract.prose.areas import read_distributor, read_supply_area
from ingest.extract.prose.claims import Settled
from ingest.extract.prose.duration import read_term_months
from ingest.extract.prose.header import read_segment, read_vat
from ingest.extract.prose.names import read_product
from ingest.extract.prose.suppliers import read_address, read_supplier
from ingest.extract.prose.validity import read_dates
from ingest.extract.tokens.wordings import Wordings
from ingest.model import Finding

SHARED_FIELDS = ("product", "valid_from", "valid_to", "regulated_from", "vat_rate", "segment", "term_months")
AREA_COMPONENTS = {"distribution", "breaker", "capacity"}  # the prices that differ from one area to the next


def known_fields(
    given: Mapping[str, Any], draft: Draft, earlier: Sequence[Header], wordings: Wordings
) -> dict[str, Any]:
    """What holds unless the draft prints otherwise: the user's options, and the headers of the lists before it."""
    known = dict(given)
    if area := given.get("distributor"):
        known["distributor"] = ALL_AREAS if area.lower() == ALL_AREAS else wordings.area_code(area)
    if earlier and draft.only_area_differs:
        known |= {name: value for name in SHARED_FIELDS if (value := getattr(earlier[-1], name))}
    if earlier and earlier[0].supplier:
        known["supplier"] = earlier[0].supplier
    return known


def read_header(
    draft: Draft, known: Mapping[str, Any], later: set[date], wordings: Wordings
) -> tuple[Header, list[Finding]]:
    """`later` are the days on which later price periods begin."""
    text, area = draft.text, _read_area(draft, wordings)
    settled: dict[str, Settled[Any]] = {
        **read_dates(text, later)._asdict(),
        "distributor": area,
        "vat_rate": read_vat(text),
    }
    company = read_supplier(text, area.value, wordings)
    address = read_address(text, wordings)
    product = read_product(draft.lines, text, company or address)
    printed = {
        "supplier": company or known.get("supplier") or address,
        "product": product,
        "commodity": draft.commodity,
        "segment": read_segment(text, draft.customers),
        "term_months": read_term_months(product, text),
        **{name: each.value for name, each in settled.items()},
    }
    fields: dict[str, Any] = {**known, **{name: value for name, value in printed.items() if value is not None}}
    header = Header(**{"segment": "both", "vat_rate": statutory_vat(fields.get("valid_from")), **fields})
    return header, [finding for each in settled.values() for finding in each.findings]


def _read_area(draft: Draft, wordings: Wordings) -> Settled[str]:
    if any(reading.key.component in AREA_COMPONENTS for reading in draft.readings):
        return read_distributor(draft.text, draft.near_regulated, wordings)
    return read_supply_area(draft.text, draft.commodity, wordings)
