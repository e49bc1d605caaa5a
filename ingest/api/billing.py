"""Amounts from published tariffs."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from cenik_schemas.messages import Message
from ingest.api.common import OUT, AnyPath, published_path, stored
from ingest.billing.bill import Bill, compute_bill
from ingest.billing.contract import Contract
from ingest.billing.invoice import Invoice, Invoicer, Order
from ingest.billing.offers import Comparison, Shopper, Skipped, commodity_of
from ingest.billing.options import InvoiceOptions, open_market, open_profiles
from ingest.billing.summary import Batch
from ingest.billing.usage import Usage, make_exact, quoted, read_day
from ingest.book.book import Book
from ingest.errors import CenikError
from ingest.store.book import open_book
from ingest.store.catalog import Catalog, Entry
from ingest.store.files import Folder
from ingest.text import words_of

__all__ = [
    "Batch",
    "Bill",
    "Comparison",
    "Invoice",
    "InvoiceOptions",
    "Usage",
    "bill",
    "compare",
    "invoice",
    "invoice_points",
]
BOOK_UNREAD = Message("The rest of the store cannot be read, so the list was compared with the shipped book alone.")
_NO_USAGE, _NO_OPTIONS = Usage(), InvoiceOptions()


def bill(list_id: str, usage: Usage, out: AnyPath = OUT) -> Bill:
    """A year's bill at the list's own prices. Its published Parquet file is all that it needs."""
    from ingest.store.tariffs import read_tariff

    folder = Folder(Path(out))
    path = published_path(folder, list_id)
    tariff = read_tariff(path)
    try:
        return compute_bill(tariff, usage, open_book(folder), path.stem)
    except (CenikError, OSError):  # a fault of the usage is raised again
        shipped = compute_bill(tariff, usage, Book.shipped(), path.stem)
    return replace(shipped, notes=(*shipped.notes, BOOK_UNREAD))


def invoice(list_id: str, usage: Usage, out: AnyPath = OUT, *, options: InvoiceOptions = _NO_OPTIONS) -> Invoice:
    """The amounts for the days from `usage.start` to `usage.end`."""
    folder = Folder(Path(out))
    contract, exact = _open_contract(folder, list_id), make_exact(usage)
    profile = open_profiles(options.profile).only() if options.profile else None
    return Invoicer(open_book(folder)).invoice(Order(contract, exact, profile, open_market(options), options.law))


def invoice_points(
    points: AnyPath,
    result: AnyPath,
    out: AnyPath = OUT,
    *,
    list_id: str | None = None,
    usage: Usage = _NO_USAGE,
    options: InvoiceOptions = _NO_OPTIONS,
    progress: Callable[[int, int], None] | None = None,
) -> Batch:
    """Invoice each row of a table, and write the lines to `result`. A bad row is part of the outcome, not an error.

    `list_id`, `usage` and `options` fill the table's empty cells. `progress` is told the rows done, and all rows.
    """
    from ingest.billing.batch import Run

    folder = stored(out)
    run = Run(open_book(folder), partial(_open_contract, folder))
    return run.invoice_all(Path(points), Path(result), (list_id, make_exact(usage), options), progress)


def compare(distributor: str, usage: Usage, on: date | str | None = None, out: AnyPath = OUT) -> Comparison:
    """The offers for a customer's year from a day, by default today, cheapest first."""
    folder, exact = stored(out), make_exact(usage)
    day, commodity = read_day("--on", on or date.today()), commodity_of(exact)
    catalog, book = Catalog.load(folder), open_book(folder)
    entries = [entry for entry in catalog.entries("published", "held") if entry.commodity == commodity]
    area = _find_area(distributor, {*book.areas(commodity, day), *(e.distributor for e in entries if e.distributor)})
    shopper = Shopper(exact, area, day, book)
    reasons = dict(_sift(Catalog([entry for entry in entries if entry.distributor == area]), shopper))
    skipped = [Skipped(list_id, reason) for list_id, reason in reasons.items() if reason]
    offered = [list_id for list_id, reason in reasons.items() if not reason]
    return shopper.compare(offered, partial(_open_contract, folder), skipped)


def _open_contract(folder: Folder, list_id: str) -> Contract:
    from ingest.store.tariffs import read_tariff

    path = published_path(folder, list_id)
    return Contract(read_tariff(path), path.stem)


def _find_area(name: str, known: set[str]) -> str:
    """A distributor by its code or by any of its names: `cez`, `ČEZ Distribuce`, `EG.D`."""
    from ingest.extract.tokens.vocabulary import load_tables
    from ingest.extract.tokens.wordings import Wordings

    by_spelling = {"".join(words_of(area)): area for area in sorted(known)}
    area = name if name in known else by_spelling.get("".join(words_of(name)))
    if area:
        return area
    wordings = Wordings(load_tables())
    area = wordings.area_code(name)
    if area not in wordings.distributors:
        unknown = Message(
            "no distributor {name} is known; there are {known}", name=quoted(name), known=tuple(sorted(known))
        )
        raise CenikError(unknown)
    return area


def _sift(catalog: Catalog, shopper: Shopper) -> Iterator[tuple[str, Message | None]]:
    """Each list with the reason why it is no offer, if the catalog alone tells of one."""
    yield from ((entry.list_id, Message("it is held for review")) for entry in catalog.entries("held"))
    for editions in catalog.families().values():
        current = _edition_on(editions, shopper.on)
        for entry in editions:
            yield entry.list_id, shopper.unsuited(entry.segment) or _not_on_offer(entry, current, shopper.on)


def _edition_on(editions: list[Entry], day: date) -> Entry | None:
    found = None
    for entry in editions:
        if ((entry.begins_after(found) if found else entry.valid_from) or "") <= day.isoformat():
            found = entry
    return found


def _not_on_offer(entry: Entry, current: Entry | None, day: date) -> Message | None:
    if current is None or entry.list_id > current.list_id:
        begins = entry.begins_after(current) if current else entry.valid_from
        return Message("it begins only on {day}", day=date.fromisoformat(begins or day.isoformat()))
    if entry is not current:
        return Message("a newer edition has replaced it")
    if entry.valid_to and entry.valid_to < day.isoformat():
        return Message("it ended on {day}", day=date.fromisoformat(entry.valid_to))
    return None
