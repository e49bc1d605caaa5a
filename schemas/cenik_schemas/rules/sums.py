"""Printed totals against the prices that they add up."""

from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from cenik_schemas.domain import MONTH, OPERATOR_PARTS, SUPPLIER_COMPONENTS, YEAR, step
from cenik_schemas.records import ALWAYS, Price, Sheet, Term, Total

CENT = Decimal("0.01")
NEVER_SUMMED = ("breaker", "poze", "unmetered")
# Suppliers differ on what a total takes in. One choice of what to leave out must hold for a whole row or column.
CONVENTIONS = (("poze_cap",), ("poze_cap", "tax"), (), ("tax",))
PARTIAL_CONVENTIONS = (*CONVENTIONS, ("poze_cap", "tax", "system_services", "market_operator"))


class Sum(NamedTuple):
    total: Total
    parts: tuple[Price, ...]
    expected: Decimal  # net, or gross where only that is printed
    agrees: bool


def check_sums(sheet: Sheet, customers: dict[str, list[Price]]) -> list[Sum]:
    strips: dict[tuple[str, str, str | None, str], list[Total]] = defaultdict(list)
    for total in sheet.totals:
        strips[total.label, total.key.component, total.key.period, total.key.unit].append(total)
    priced = {name: (prices, _first_term(prices)) for name, prices in customers.items()}
    sums = []
    for (_, kind, _, _), totals in strips.items():
        candidates = [(total, _candidates(total, *priced.get(total.key.customer, ([], ALWAYS)))) for total in totals]
        best: list[Sum] = []
        for left_out in _conventions(kind, sheet):
            tried = [_check(total, parts, left_out, sheet.header.vat_rate) for total, parts in candidates]
            if not best or sum(each.agrees for each in tried) > sum(each.agrees for each in best):
                best = tried
            if all(each.agrees for each in best):
                break
        sums += best
    return sums


def _conventions(kind: str, sheet: Sheet) -> list[tuple[str, ...]]:
    """What a total may leave out. It need not take in a surcharge, or what was added from the book."""
    usual = CONVENTIONS if kind == "total" else PARTIAL_CONVENTIONS
    printed = {price.key.component for price in sheet.prices if price.origin != "book"} - {"surcharge"}
    added = tuple({price.key.component for price in sheet.prices} - printed)
    return [*usual, *(each + added for each in usual if added)]


def _first_term(prices: list[Price]) -> Term:
    terms = [term for price in prices if (term := price.key.term) != ALWAYS]
    return min(terms, key=lambda term: term.order, default=ALWAYS)


def _candidates(total: Total, prices: list[Price], first: Term) -> list[Price]:
    key = total.key
    unit, periods = MONTH if key.unit == YEAR else key.unit, (None, key.period or "VT")
    terms = (ALWAYS, first if key.term == ALWAYS else key.term)
    parts = [
        price
        for price in prices
        if price.key.unit == unit
        and price.key.component not in NEVER_SUMMED
        and price.key.period in periods
        and price.key.term in terms
    ]
    if key.component == "operator":
        return [price for price in parts if price.key.component in OPERATOR_PARTS]
    if key.component == "regulated":
        return [price for price in parts if price.key.component not in SUPPLIER_COMPONENTS]
    if key.component == "supply":
        return [price for price in parts if price.key.component in (*SUPPLIER_COMPONENTS, "tax")]
    return parts


def _check(total: Total, candidates: list[Price], left_out: tuple[str, ...], vat: Decimal) -> Sum:
    parts = [price for price in candidates if price.key.component not in left_out]
    if total.parts and set(total.parts) <= {price.mark for price in candidates}:
        unmarked = [p for p in candidates if p.key.component == "market_operator" and any(q.folded for q in candidates)]
        parts = [price for price in candidates if price.mark in total.parts] + unmarked
    expected = sum((price.net for price in parts), Decimal(0))
    printed = total.net if total.net is not None else total.gross or Decimal(0)
    # A net price may have been derived from the gross one beside it, and rounded.
    slack = sum((min(step(price.net), CENT) for price in parts if price.gross is not None), Decimal(0)) / 2
    if total.key.unit == YEAR:
        expected, slack = 12 * expected, 12 * slack
    if total.net is None:
        expected, slack = expected * (1 + vat), slack * (1 + vat) + len(parts) * min(step(printed), CENT) / 2
    return Sum(total, tuple(parts), expected, abs(printed - expected) <= slack + step(printed) / 2)
