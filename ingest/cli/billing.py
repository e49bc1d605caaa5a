"""The commands that work out amounts."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Annotated

import typer

from ingest.cli import parameters as p


def bill(
    list_id: p.ListId,
    out: p.Out = p.OUT,
    rate: Annotated[str | None, typer.Option(help="Electricity: the distribution rate, such as D25d.")] = None,
    breaker: Annotated[str | None, typer.Option(help="Electricity: the main breaker, such as 3x25.")] = None,
    vt: Annotated[Decimal | None, p.number_option("Electricity: MWh a year in the high or only tariff.")] = None,
    nt: Annotated[Decimal | None, p.number_option("Electricity: MWh a year in the low tariff.")] = None,
    watts: Annotated[Decimal | None, p.number_option("Electricity: the installed power on an unmetered rate.")] = None,
    mwh: Annotated[Decimal | None, p.number_option("Gas: MWh a year.")] = None,
    m3: Annotated[Decimal | None, p.number_option("Gas: cubic metres a year, needed above 63 MWh.")] = None,
    spot_price: Annotated[Decimal | None, p.number_option("Spot lists: the market price in CZK/MWh.")] = None,
    segment: Annotated[str | None, typer.Option(help="Gas: household or business, which pays the tax.")] = None,
    start: Annotated[date | None, p.day_option("The first day of the year; by default the list's.", "--from")] = None,
    contract_start: Annotated[date | None, p.day_option("Where contract months count from; by default --from.")] = None,
    as_json: p.Json = False,
) -> None:
    """Work out a year's bill from a published tariff."""
    from cenik_schemas.domain import plain
    from ingest.api import billing
    from ingest.billing.bill import Usage
    from ingest.cli.terminal import say, say_json, say_table
    from ingest.report.wording import figure, item_name

    year = billing.bill(
        list_id, Usage(rate, breaker, vt, nt, watts, mwh, m3, spot_price, segment, start, contract_start), out
    )
    if as_json:
        say_json(year.to_dict())
        return
    rows = [
        [item_name(e.key), e.key.unit, plain(round(e.quantity, 3)), figure(e.price), figure(e.amount)]
        for e in year.lines
    ]
    totals = {"Without VAT": year.net, f"VAT {plain(year.vat_rate * 100)} %": year.vat, "With VAT": year.gross}
    say(f"{year.list_id}: the year from {year.start}", "")
    say_table(
        ["Item", "Unit", "Quantity", "Price", "CZK"],
        [*rows, [""] * 5, *([name, "", "", "", figure(a)] for name, a in totals.items())],
        2,
    )
    if year.notes:
        say("", *year.notes)


COMMANDS: dict[str, Callable[..., None]] = {"bill": bill}
