"""A comparison of offers as people read it: the same words for the terminal and the page."""

from collections import defaultdict
from decimal import Decimal

from cenik_schemas.domain import plain
from ingest.billing.offers import Comparison, Offer
from ingest.report.wording import count, crowns

IDS_SHOWN = 20  # on the page, for each reason of skipping
NOTHING = Decimal(0)
DAYS_SHOWN = 60  # an age above this is given in months


def title(comparison: Comparison) -> str:
    return f"Offers of {comparison.commodity} on {comparison.on}"


def subtitle(comparison: Comparison) -> str:
    usage = comparison.usage
    amounts = {"MWh VT": usage.vt, "MWh NT": usage.nt, "MWh": usage.mwh, "m³": usage.m3}
    yearly = " and ".join(f"{plain(amount)} {unit}" for unit, amount in amounts.items() if amount is not None)
    parts = (
        f"{comparison.distributor} area",
        usage.rate or usage.segment,
        usage.breaker and f"breaker {usage.breaker}",
        f"{yearly} a year" if yearly else f"{plain(usage.watts or NOTHING)} W",
    )
    return ", ".join(filter(None, parts))


def headline(comparison: Comparison) -> str:
    if not comparison.offers:
        return "No published list is on offer to this customer on that day."
    best, worst = comparison.offers[0], comparison.offers[-1]
    price = f"{'an estimated ' if best.estimate else ''}{crowns(best.gross)} a year with VAT"
    if best is worst:
        return f"The only offer is {name(best)}, at {price}."
    return (
        f"The cheapest of {len(comparison.offers)} offers is {name(best)}, at {price}. "
        f"The dearest costs {crowns(worst.gross - best.gross)} more."
    )


def name(offer: Offer) -> str:
    return " – ".join(filter(None, (offer.supplier or "Unnamed supplier", offer.product)))


def term(offer: Offer) -> str:
    return count(offer.term_months, "month") if offer.term_months else "not stated"


def age(offer: Offer) -> str:
    days = offer.age_days
    return count(days, "day") if days <= DAYS_SHOWN else count(days * 12 // 365, "month")


def notes(offer: Offer) -> list[str]:
    return [*offer.bill.notes, *["The list is over a year old: the supplier may have a newer one."] * offer.old]


def skipped_by_reason(comparison: Comparison) -> dict[str, list[str]]:
    """The rarest reason first: it is the likeliest to hide an offer."""
    found = defaultdict(list)
    for list_id, reason in comparison.skipped:
        found[reason].append(list_id)
    return dict(sorted(found.items(), key=lambda each: len(each[1])))


def _shares(offer: Offer) -> dict[str, Decimal]:
    return {"regulated": offer.regulated_net, "supplier": offer.supplier_net, "vat": offer.bill.vat}


def offers_page(comparison: Comparison) -> bytes:
    from ingest.report.pages import _render

    longest = max(
        (sum(max(part, NOTHING) for part in _shares(each).values()) for each in comparison.offers), default=NOTHING
    )
    rows = [
        {
            "offer": offer,
            "name": name(offer),
            "term": term(offer),
            "age": age(offer),
            "notes": notes(offer),
            "gross": crowns(offer.gross),
            "more": crowns(offer.gross - comparison.offers[0].gross, signed=True),
            "parts": {
                kind: (crowns(part), f"{max(part, NOTHING) * 100 / (longest or 1):.2f}")
                for kind, part in _shares(offer).items()
            },
        }
        for offer in comparison.offers
    ]
    return _render(
        "offers.html",
        title=title(comparison),
        subtitle=subtitle(comparison),
        headline=headline(comparison),
        rows=rows,
        notes=comparison.notes,
        skipped=skipped_by_reason(comparison),
        most=IDS_SHOWN,
    )
