"""Comparing offers from a form."""

from datetime import date
from decimal import Decimal

from flask import Blueprint, request

from cenik_schemas.domain import BREAKER_LIMITS, SINGLE_PHASE_END, UNMETERED_RATES
from cenik_schemas.messages import Message
from ingest.api.billing import Comparison, Usage, compare
from ingest.api.common import wordings_of
from ingest.billing.usage import parse_number
from ingest.desk.context import desk, render, spoken
from ingest.desk.draft import read_day
from ingest.errors import CenikError
from ingest.report.offers import headline, ranking, skipped_by_reason

pages = Blueprint("offers", __name__)
CHOICES = {"electricity": ("rate", "breaker"), "gas": ("segment",)}
AMOUNTS = {"electricity": ("vt", "nt", "spot_price"), "gas": ("mwh", "m3", "spot_price")}  # the first is needed
BREAKERS = (f"1x{SINGLE_PHASE_END}", *(f"3x{limit}" for limit in BREAKER_LIMITS))
SKIPPED_SHOWN = 10  # for each reason


@pages.get("/offers")
def offers() -> str:
    commodity = "gas" if request.args.get("commodity") == "gas" else "electricity"
    comparison, problem = None, None
    try:
        comparison = _compare(commodity) if "distributor" in request.args else None
    except CenikError as error:
        problem = error.message
    catalog, rates = desk().catalog, wordings_of(desk().folder, desk().options).rates
    published = [entry for entry in catalog.entries("published") if entry.commodity == commodity]
    return render(
        "offers.html",
        commodity=commodity,
        areas=sorted({entry.distributor for entry in published if entry.distributor}),
        rates=sorted(rates.keys() - set(UNMETERED_RATES), key=lambda rate: (rate[0] != "D", rate)),
        breakers=BREAKERS,
        today=date.today(),
        comparison=comparison,
        problem=problem,
        headline=comparison and headline(comparison, spoken()),
        rows=comparison and ranking(comparison, spoken()),
        skipped=skipped_by_reason(comparison) if comparison else {},
        most=SKIPPED_SHOWN,
        catalog=catalog,
    )


def _compare(commodity: str) -> Comparison:
    asked = request.args
    amounts = {name: _amount(asked[name]) for name in AMOUNTS[commodity] if asked.get(name, "").strip()}
    if AMOUNTS[commodity][0] not in amounts:
        raise CenikError(Message("Give the yearly consumption."))
    day = read_day(asked["on"]) if asked.get("on") else None
    usage = Usage(**amounts, **{name: asked.get(name) for name in CHOICES[commodity]})  # type: ignore[arg-type]
    return compare(asked["distributor"], usage, day, desk().out)


def _amount(text: str) -> Decimal:
    number = parse_number(text)
    if number is None:
        raise CenikError(Message('"{text}" is no number.', text=text))
    return number
