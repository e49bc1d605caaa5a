"""From named figures to a draft, which the prose completes as it does a table's."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from cenik_schemas.domain import UNMETERED_RATES
from ingest.extract.lists.draft import Draft
from ingest.extract.meaning.readings import Reading, keys_for
from ingest.extract.streams.claims import Claim
from ingest.extract.streams.heads import band_chain
from ingest.extract.streams.numbers import PRICE_UNIT, Numbers
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.text import Span, Text
from ingest.extract.tokens.customers import Found

# After a band's limit, it does not make that a price: "do 7 560 Kč/kWh".
_UNIT_OF_A_COLUMN = re.compile(rf"\s{PRICE_UNIT}")


def bare_draft(text: Text, span: Span, numbers: Numbers, heads: Sequence[Found]) -> Draft:
    """A list's words without its table."""
    named = [each for head in heads for each in head.customers]
    customers = band_chain(heads) or named
    figures = [*((run[0].start, run[-1].end) for run in numbers.runs), *numbers.spent]
    figures += [(head.start, head.end) for head in heads if _UNIT_OF_A_COLUMN.match(text.folded, head.end)]
    lines = text.lines[text.index_at(span[0]) : text.index_at(span[1] - 1) + 1]
    metered = tuple(each for each in dict.fromkeys(customers) if each.rate not in UNMETERED_RATES)
    commodity = "electricity" if any(each.rate for each in customers) else "gas"
    return Draft(commodity, metered, (), text.paragraphs(span, figures), tuple(lines))


def readings_of(claims: Sequence[Claim], scene: Scene) -> Iterator[Reading]:
    for claim in sorted(claims, key=lambda each: (each.customer.rate or "", each.customer.band_from or 0)):
        if claim.component == "ignore":
            continue
        amount, meaning, unit = claim.amount, claim.meaning, claim.unit
        net: Decimal | None = claim.value
        gross = None if amount.gross is None else unit.convert(amount.gross)
        only_gross = gross is None and meaning.basis == "gross"
        if only_gross:
            net, gross = None, net
        for key in keys_for(meaning, claim.customer, unit, scene.wordings):
            yield Reading(
                key,
                meaning.term,
                net,
                gross,
                claim.label,
                scene.text.place(amount.at),
                assumed=gross is None and meaning.basis is None,
                table=0,
            )
