"""Typical customers, whose bills show what a change of prices means."""

from dataclasses import dataclass, replace
from decimal import Decimal

from cenik_schemas.domain import UNMETERED_RATES
from cenik_schemas.messages import Message
from ingest.billing.bill import Usage, compute_bill
from ingest.errors import CenikError
from ingest.model import PriceList

MARKET_PRICE = {"electricity": Decimal(2500), "gas": Decimal(1000)}  # CZK/MWh, assumed for spot lists
MOST = 4

# What the customer is, the rates that would suit, the breaker, and the yearly MWh in each tariff.
_ELECTRICITY = (
    (Message("Flat"), ("D02d", "D01d"), "3x25", "2.5", None),
    (Message("House with a water heater"), ("D25d", "D26d", "D27d"), "3x25", "2", "3"),
    (Message("House with electric heating"), ("D57d", "D45d", "D56d", "D35d"), "3x25", "1", "9"),
    (Message("Office"), ("C02d", "C01d", "C03d"), "3x25", "5", None),
    (Message("Workshop"), ("C25d", "C26d", "C27d"), "3x63", "15", "10"),
    (Message("Premises with electric heating"), ("C45d", "C56d", "C46d", "C35d", "C55d"), "3x63", "4", "36"),
)
_GAS = (
    (Message("Cooking"), "household", "0.5"),
    (Message("Hot water"), "household", "5"),
    (Message("Heated house"), "household", "20"),
    (Message("Small shop"), "business", "10"),
    (Message("Heated workshop"), "business", "40"),
)


@dataclass(frozen=True)
class TypicalBill:
    """A typical customer's first year, with VAT."""

    name: str
    details: str
    old: Decimal | None
    new: Decimal


def typical_bills(old: PriceList | None, new: PriceList) -> list[TypicalBill]:
    """The bills of the customers that both lists can serve."""
    lists = [new] if old is None else [old, new]
    bills = []
    for name, details, usage in _customers(lists):
        priced = replace(usage, spot_price=MARKET_PRICE[new.header.commodity or "electricity"])
        try:
            totals = [compute_bill(each, priced).gross for each in lists]
        except CenikError:
            continue  # a held list may lack one of its prices
        bills.append(TypicalBill(name, details, totals[0] if old else None, totals[-1]))
    return bills[:MOST]


def _customers(lists: list[PriceList]) -> list[tuple[str, str, Usage]]:
    if lists[-1].header.commodity == "gas":
        return [
            (name, Message("{mwh} MWh, {segment}", mwh=mwh, segment=segment), Usage(mwh=Decimal(mwh), segment=segment))
            for name, segment, mwh in _GAS
            if lists[-1].header.segment in (segment, "both")
        ]
    rates = set.intersection(*({price.key.rate or "" for price in each.prices} for each in lists))
    rates -= {"", *UNMETERED_RATES}
    suited = [
        (name, next(r for r in choice if r in rates), *rest)
        for name, choice, *rest in _ELECTRICITY
        if rates & set(choice)
    ]
    low = {price.key.rate for price in lists[-1].prices if price.key.period == "NT"}
    others = [(Message("Customer"), rate, "3x25", "3", "2" if rate in low else None) for rate in sorted(rates)]
    return [
        (
            name,
            Message("{rate}, {breaker} A, {mwh} MWh", rate=rate, breaker=breaker, mwh=f"{vt} + {nt}" if nt else vt),
            Usage(rate, breaker, Decimal(vt), Decimal(nt or 0)),
        )
        for name, rate, breaker, vt, nt in suited or others
    ]
