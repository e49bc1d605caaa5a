"""A comparison of offers as people read it: the same words for the terminal and the page."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from cenik_schemas.domain import plain
from cenik_schemas.messages import Message, plural
from ingest.billing.offers import Comparison, Offer
from ingest.language import ENGLISH, Language
from ingest.report import wording

IDS_SHOWN = 20  # on the page, for each reason of skipping
NOTHING = Decimal(0)
DAYS_SHOWN = 60  # an age above this is given in months


def title(comparison: Comparison) -> Message:
    if comparison.commodity == "gas":
        return Message("Offers of gas on {day}", day=comparison.on)
    return Message("Offers of electricity on {day}", day=comparison.on)


def subtitle(comparison: Comparison, lang: Language = ENGLISH) -> str:
    usage, _ = comparison.usage, lang.gettext
    amounts = {"MWh VT": usage.vt, "MWh NT": usage.nt, "MWh": usage.mwh, "m³": usage.m3}
    yearly = [f"{lang.number(amount)} {unit}" for unit, amount in amounts.items() if amount is not None]
    parts = (
        _("{area} area", area=comparison.distributor),
        usage.rate or _("as a {segment}", segment=usage.segment),
        usage.breaker and _("breaker {breaker}", breaker=usage.breaker),
        _("{amounts} a year", amounts=wording.enumeration(yearly)) if yearly else f"{plain(usage.watts or NOTHING)} W",
    )
    return ", ".join(filter(None, parts))


def headline(comparison: Comparison, lang: Language = ENGLISH) -> str:
    _ = lang.gettext
    if not comparison.offers:
        return _("No published list is on offer to this customer on that day.")
    best, worst = comparison.offers[0], comparison.offers[-1]
    price = _("an estimated {price}", price=lang.crowns(best.gross)) if best.estimate else lang.crowns(best.gross)
    if best is worst:
        return _("The only offer is {name}, at {price} a year with VAT.", name=name(best), price=price)
    return _(
        "The cheapest of {count} offers is {name}, at {price} a year with VAT. The dearest costs {more} more.",
        count=len(comparison.offers),
        name=name(best),
        price=price,
        more=lang.crowns(worst.gross - best.gross),
    )


def name(offer: Offer) -> Message:
    return wording.name(offer.supplier, offer.product)


def _months(number: int) -> Message:
    return plural("{count} month", "{count} months", number)


def term(offer: Offer) -> Message:
    return _months(offer.term_months) if offer.term_months else Message("not stated")


def age(offer: Offer) -> Message:
    days = offer.age_days
    return plural("{count} day", "{count} days", days) if days <= DAYS_SHOWN else _months(days * 12 // 365)


def notes(offer: Offer) -> list[str]:
    old = Message("The list is over a year old: the supplier may have a newer one.")
    return [*offer.bill.notes, *[old] * offer.old]


def skipped_by_reason(comparison: Comparison) -> dict[str, list[str]]:
    """The rarest reason first: it is the likeliest to hide an offer."""
    found = defaultdict(list)
    for list_id, reason in comparison.skipped:
        found[reason].append(list_id)
    return dict(sorted(found.items(), key=lambda each: len(each[1])))


def _shares(offer: Offer) -> dict[str, Decimal]:
    return {"regulated": offer.regulated_net, "supplier": offer.supplier_net, "vat": offer.bill.vat}


def ranking(comparison: Comparison, lang: Language) -> list[dict[str, Any]]:
    """Each offer's words, and the parts of its price: an amount, and its share of the dearest offer's price."""
    longest = max(
        (sum(max(part, NOTHING) for part in _shares(each).values()) for each in comparison.offers), default=NOTHING
    )
    return [
        {
            "offer": offer,
            "name": name(offer),
            "term": term(offer),
            "age": age(offer),
            "notes": notes(offer),
            "gross": lang.crowns(offer.gross),
            "more": lang.crowns(offer.gross - comparison.offers[0].gross, signed=True),
            "parts": {
                kind: (lang.crowns(part), f"{max(part, NOTHING) * 100 / (longest or 1):.2f}")
                for kind, part in _shares(offer).items()
            },
        }
        for offer in comparison.offers
    ]


def offers_page(comparison: Comparison, lang: Language = ENGLISH) -> bytes:
    from ingest.report.pages import render

    return render(
        "offers.html",
        lang,
        title=title(comparison),
        subtitle=subtitle(comparison, lang),
        headline=headline(comparison, lang),
        rows=ranking(comparison, lang),
        notes=comparison.notes,
        skipped=skipped_by_reason(comparison),
        most=IDS_SHOWN,
    )
