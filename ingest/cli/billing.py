"""The commands that work out amounts."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from cenik_schemas.messages import Message
from ingest.cli import parameters as p
from ingest.errors import CenikError

Rate = Annotated[str | None, typer.Option(help="Electricity: the distribution rate, such as D25d.")]
Breaker = Annotated[str | None, typer.Option(help="Electricity: the main breaker, such as 3x25.")]
High = Annotated[Decimal | None, p.number_option("Electricity: MWh in the high or only tariff.")]
Low = Annotated[Decimal | None, p.number_option("Electricity: MWh in the low tariff.")]
Watts = Annotated[Decimal | None, p.number_option("Electricity: the installed power on an unmetered rate.")]
Mwh = Annotated[Decimal | None, p.number_option("Gas: MWh.")]
M3 = Annotated[Decimal | None, p.number_option("Gas: cubic metres a year, needed above 63 MWh a year.")]
SpotPrice = Annotated[Decimal | None, p.number_option("Spot lists: the mean market price in CZK/MWh.")]
Segment = Annotated[str | None, typer.Option(help="Gas: household or business, which pays the tax.")]


def bill(
    list_id: p.ListId,
    out: p.Out = p.OUT,
    rate: Rate = None,
    breaker: Breaker = None,
    vt: High = None,
    nt: Low = None,
    watts: Watts = None,
    mwh: Mwh = None,
    m3: M3 = None,
    spot_price: SpotPrice = None,
    segment: Segment = None,
    start: Annotated[date | None, p.day_option("The first day of the year; by default the list's.", "--from")] = None,
    contract_start: Annotated[date | None, p.day_option("Where contract months count from; by default --from.")] = None,
    as_json: p.Json = False,
) -> None:
    """Quote a year's consumption at a published list's own prices."""
    from ingest.api import billing
    from ingest.cli.amounts import say_bill
    from ingest.cli.terminal import say_json

    usage = billing.Usage(rate, breaker, vt, nt, watts, mwh, m3, spot_price, segment, start, contract_start)
    year = billing.bill(list_id, usage, out)
    if as_json:
        say_json(year.to_dict())
    else:
        say_bill(year)


def invoice(
    list_id: Annotated[str | None, typer.Argument(metavar="[ID]", help="The contract's list.")] = None,
    out: p.Out = p.OUT,
    start: Annotated[date | None, p.day_option("The first day of supply.", "--from")] = None,
    end: Annotated[date | None, p.day_option("The last day of supply, which counts too.", "--to")] = None,
    rate: Rate = None,
    breaker: Breaker = None,
    vt: High = None,
    nt: Low = None,
    watts: Watts = None,
    mwh: Mwh = None,
    yearly_mwh: Annotated[Decimal | None, p.number_option("Gas: MWh converted to a year, for the band.")] = None,
    m3: M3 = None,
    segment: Segment = None,
    contract_start: Annotated[date | None, p.day_option("Where contract months count from.")] = None,
    profile: Annotated[Path | None, typer.Option(metavar="FILE", help="Meter readings or a load profile.")] = None,
    market: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="Spot lists: OTE's prices; a file or a folder, repeatable."),
    ] = None,
    fx: Annotated[list[Path] | None, typer.Option(metavar="PATH", help="Spot lists: ČNB's rates, likewise.")] = None,
    market_currency: Annotated[
        str | None, typer.Option(metavar="EUR|CZK", help="The currency of market files that do not state theirs.")
    ] = None,
    market_interval: Annotated[
        str, typer.Option(metavar="quarter|hour", help="Which prices of electricity the supplier bills.")
    ] = "quarter",
    gas_index: Annotated[
        str, typer.Option(metavar="price|ote", help="Which price of gas the supplier bills: OTE's Price or IndexOte.")
    ] = "price",
    spot_price: SpotPrice = None,
    no_law: Annotated[bool, typer.Option("--no-law", help="Leave out the price caps and POZE's suspension.")] = False,
    points: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A batch: CSV, XLSX or Parquet, with a row for each point.")
    ] = None,
    result: Annotated[Path | None, typer.Option(metavar="FILE", help="The batch's lines: Parquet or CSV.")] = None,
    as_json: p.Json = False,
) -> None:
    """Work out the amounts for real days, of one supply point or a table of them."""
    from ingest.api import billing
    from ingest.cli.amounts import say_batch, say_invoice, showing_progress
    from ingest.cli.terminal import say_json

    usage = billing.Usage(
        rate, breaker, vt, nt, watts, mwh, m3, spot_price, segment, start, contract_start, end, yearly_mwh
    )
    options = billing.InvoiceOptions(
        profile, market or (), fx or (), market_currency, market_interval, gas_index, law=not no_law
    )
    if points and result:
        with showing_progress() as progress:
            batch = billing.invoice_points(
                points, result, out, list_id=list_id, usage=usage, options=options, progress=progress
            )
        if as_json:
            say_json(batch.to_dict())
        else:
            say_batch(batch, points)
        raise typer.Exit(0 if batch.ok else 1)
    if points or result or not list_id:
        raise CenikError(Message("give the ID of the contract's list, or for a batch both --points and --result"))
    single = billing.invoice(list_id, usage, out, options=options)
    if as_json:
        say_json(single.to_dict())
    else:
        say_invoice(single)


def compare(
    distributor: Annotated[str, typer.Option(help="The customer's area: CEZ, EGD, PRE, GASNET, PPD or a name.")],
    on: Annotated[date | None, p.day_option("The day of the offers; by default today.")] = None,
    out: p.Out = p.OUT,
    rate: Rate = None,
    breaker: Breaker = None,
    vt: High = None,
    nt: Low = None,
    watts: Watts = None,
    mwh: Mwh = None,
    m3: M3 = None,
    spot_price: SpotPrice = None,
    segment: Segment = None,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the offers as a page.")] = None,
    lang: p.Lang = None,
    as_json: p.Json = False,
) -> None:
    """Rank the published offers for one customer's yearly consumption."""
    from ingest.api import billing
    from ingest.cli.amounts import say_offers
    from ingest.cli.terminal import say_json

    usage = billing.Usage(rate, breaker, vt, nt, watts, mwh, m3, spot_price, segment)
    comparison = billing.compare(distributor, usage, on, out)
    if html:
        from ingest.language import language
        from ingest.report.offers import offers_page

        html.write_bytes(offers_page(comparison, language(lang)))
    if as_json:
        say_json(comparison.to_dict())
    else:
        say_offers(comparison)


COMMANDS: dict[str, Callable[..., None]] = {"bill": bill, "invoice": invoice, "compare": compare}
