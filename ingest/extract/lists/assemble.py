"""Merged readings as a list's prices and totals."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from cenik_schemas.domain import OPERATOR_PARTS
from cenik_schemas.messages import Message
from cenik_schemas.records import Price, Total
from ingest.extract.meaning.components import TOTALS
from ingest.extract.meaning.readings import Reading
from ingest.extract.tokens.wordings import Wordings
from ingest.model import Finding

HELLER = Decimal("0.01")


class Assembly(NamedTuple):
    prices: tuple[Price, ...]
    totals: tuple[Total, ...]
    findings: tuple[Finding, ...]


def assemble(readings: Sequence[tuple[Reading, int]], folded: Decimal, vat: Decimal, wordings: Wordings) -> Assembly:
    """Each reading comes with its version. `folded` is the operator's fee that the distribution prices include."""
    has_parts = {each.key.rate for each, _ in readings if each.key.component in OPERATOR_PARTS}
    prices, totals, derived = [], [], []
    for each, table in readings:
        if each.key.component == "market_operator" and each.key.rate in has_parts:
            totals.append(_total(replace(each, key=each.key._replace(component="operator")), table))
        elif each.key.component in TOTALS:
            totals.append(_total(each, table))
        elif each.net is not None:
            prices.append(_price(each, each.net, folded, table, wordings))
        elif each.gross is not None:
            net = (each.gross / (1 + vat)).quantize(HELLER, ROUND_HALF_UP)
            derived.append(_price(each, net, folded, table, wordings))
    return Assembly(tuple(prices), tuple(totals), (_offer_net_prices(derived),) if derived else ())


def _total(each: Reading, table: int) -> Total:
    return Total(each.key, each.net, each.gross, each.label, each.location, each.spot, each.parts, table)


def _price(each: Reading, net: Decimal, folded: Decimal, table: int, wordings: Wordings) -> Price:
    fee = folded if each.key.component == "distribution" else Decimal(0)
    dual = wordings.rates.get(each.key.rate or "", False)
    billed = net - fee if fee else net
    return Price(each.key, billed, each.gross, each.label, each.location, each.spot, each.mark, fee, dual, table=table)


def _offer_net_prices(derived: list[Price]) -> Finding:
    """One finding for all the prices that are printed only with VAT."""
    first = derived[0]
    if len(derived) == 1:
        message = Message("{key}: only the price with VAT is printed, {gross}", key=first.key, gross=first.gross)
        return Finding(
            "missing_price", message, first.location, first.key, {"net": first.net}, first.spot, fills=(first,)
        )
    message = Message(
        "{count} prices are printed only with VAT; their net prices can be derived, to within rounding",
        count=len(derived),
    )
    return Finding("missing_price", message, first.location, spot=first.spot, fills=tuple(derived))
