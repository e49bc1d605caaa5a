"""The options that several commands share."""

import re
from datetime import date
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Annotated, Any

import typer


def _day(text: str) -> date:
    czech = re.fullmatch(r"(\d{1,2})\. ?(\d{1,2})\. ?(\d{4})", text)
    try:
        return date(*map(int, reversed(czech.groups()))) if czech else date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is no date; write 2026-01-31 or 31.1.2026") from None


def _number(text: str) -> Decimal:
    try:
        return Decimal(text.replace(",", "."))
    except InvalidOperation:
        raise typer.BadParameter(f"{text!r} is no number") from None


def day_option(text: str, *names: str) -> Any:
    return typer.Option(*names, parser=_day, metavar="DATE", help=text)


def number_option(text: str) -> Any:
    return typer.Option(parser=_number, metavar="NUMBER", help=text)


OUT = Path("output")
Out = Annotated[Path, typer.Option(envvar="CENIK_OUT", metavar="DIR", help="The output folder.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]
ListId = Annotated[str, typer.Argument(metavar="ID", help="A list's id, or a part that only it has.")]
Revision = Annotated[int | None, typer.Option(help="Which stored version of the list, counted from 1.")]
Reason = Annotated[str, typer.Option(help="Why; stored with the decision.")]
By = Annotated[str | None, typer.Option(help="Who decides; by default your login name.")]

Supplier = Annotated[str | None, typer.Option(help="The supplier, if the document names none.")]
Product = Annotated[str | None, typer.Option(help="The product, likewise.")]
Segment = Annotated[str | None, typer.Option(help="household, business or both, likewise.")]
Distributor = Annotated[str | None, typer.Option(help="CEZ, EGD, PRE, GASNET, PPD, a name or all, likewise.")]
ValidFrom = Annotated[date | None, day_option("The first day of the supplier's prices, likewise.")]
ValidTo = Annotated[date | None, day_option("Their last day, likewise.")]
RegulatedFrom = Annotated[date | None, day_option("The date of the regulated prices, likewise.")]

Wordings = Annotated[
    Path | None, typer.Option(envvar="CENIK_WORDINGS", metavar="FILE", help="Your own wordings, in TOML.")
]
Reader = Annotated[str | None, typer.Option(help="For PDFs: auto (the default), pdfium, pdfplumber, camelot or ocr.")]
Jobs = Annotated[int | None, typer.Option(help="Worker processes; by default one for each core.")]
Timeout = Annotated[float | None, typer.Option(help="Seconds allowed for one reading of a document.")]
MemoryMb = Annotated[int | None, typer.Option(help="Megabytes allowed for one reading of a document.")]
Lang = Annotated[str | None, typer.Option(help="Of reports, summaries and notifications: en or cs.")]
Book = Annotated[
    bool,
    typer.Option(" /--no-book", help="Judge each list by itself, without the regulated prices.", show_default=False),
]
