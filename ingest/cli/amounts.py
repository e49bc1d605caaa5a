"""Bills, invoices, batches and offers in the terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from cenik_schemas.domain import plain
from ingest.billing.bill import Bill, BillLine
from ingest.billing.invoice import Invoice
from ingest.billing.offers import Comparison
from ingest.billing.summary import Batch
from ingest.cli.terminal import say, say_table
from ingest.report import offers
from ingest.report.wording import count, figure, item_name

BAD_ROWS_SHOWN = 100
IDS_SHOWN = 5  # for each reason of skipping
LONG_BATCH = 1000  # rows, from which progress also goes to a log


def say_bill(year: Bill) -> None:
    say(f"{year.list_id}: the year from {year.start}", "")
    _say_lines(year, ["Item"], [[item_name(line.key), *_figures(line, 3)] for line in year.lines])


def say_invoice(invoice: Invoice) -> None:
    say(f"{invoice.list_id}: {invoice.start} to {invoice.end}", "")
    rows = [[item_name(e.key), str(e.start), str(e.end), e.origin, *_figures(e, 6)] for e in invoice.lines]
    _say_lines(invoice, ["Item", "From", "To", "Origin"], rows)


def _figures(line: BillLine, places: int) -> list[str]:
    return [line.key.unit, plain(round(line.quantity, places)), figure(line.price), figure(line.amount)]


def _say_lines(bill: Bill, names: list[str], rows: list[list[str]]) -> None:
    head = [*names, "Unit", "Quantity", "Price", "CZK"]
    totals = {"Without VAT": bill.net, f"VAT {plain(bill.vat_rate * 100)} %": bill.vat, "With VAT": bill.gross}
    sums = [[name, *[""] * (len(head) - 2), figure(amount)] for name, amount in totals.items()]
    say_table(head, [*rows, [""] * len(head), *sums], len(names) + 1)
    if bill.notes:
        say("", *bill.notes)


def say_batch(batch: Batch, table: Path) -> None:
    for row, point, message in batch.errors[:BAD_ROWS_SHOWN]:
        say(f"{table}, row {row}{f' ({point})' if point else ''}: {message}")
    if batch.errors[BAD_ROWS_SHOWN:]:
        say(f"... and {len(batch.errors) - BAD_ROWS_SHOWN} more; --json has them all")
    for message, rows in batch.notes:
        say(f"{count(len(rows), 'invoice')}, first in row {rows[0]}: {message}" if rows else message)
    say(
        f"{count(batch.invoices, 'invoice')} with {count(batch.lines, 'line')} in {batch.result}: "
        f"{figure(batch.net)} CZK without VAT, {figure(batch.gross)} with it."
    )
    if batch.errors:
        say(f"{count(len(batch.errors), 'row')} not invoiced.")


@contextmanager
def showing_progress() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and plain lines in a log. Both go to standard error."""
    if not sys.stderr.isatty():
        yield _log_progress
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Invoicing", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _log_progress(done: int, total: int) -> None:
    if total >= LONG_BATCH:
        print(f"{done} of {total} rows", file=sys.stderr, flush=True)


def say_offers(comparison: Comparison) -> None:
    say(offers.title(comparison), offers.subtitle(comparison), "", offers.headline(comparison))
    rows = [
        [
            f"{rank}.",
            offers.name(offer) + (" (estimate)" if offer.estimate else ""),
            offers.term(offer),
            offers.age(offer),
            *map(figure, (offer.supplier_net, offer.regulated_net, offer.net, offer.gross)),
        ]
        for rank, offer in enumerate(comparison.offers, 1)
    ]
    if rows:
        say("")
        say_table(["", "Offer", "Fixed term", "Age", "Supplier", "Regulated", "Without VAT", "With VAT"], rows, 4)
        say("")
    for rank, offer in enumerate(comparison.offers, 1):
        say(f"{rank}. {offer.list_id}", *(f"     {note}" for note in offers.notes(offer)))
    if comparison.notes:
        say("", *comparison.notes)
    for reason, list_ids in offers.skipped_by_reason(comparison).items():
        say("", f"Skipped, because {reason}:", *(f"  {list_id}" for list_id in list_ids[:IDS_SHOWN]))
        if list_ids[IDS_SHOWN:]:
            say(f"  ... and {len(list_ids) - IDS_SHOWN} more; --json has them all")
