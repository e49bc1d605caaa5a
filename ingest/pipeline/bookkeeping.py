"""What derives from the book: regulated.parquet, and the published lists that the book has come to contradict.

book.json remembers what each year's figures were, so that a list which teaches nothing new costs nothing here.
"""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from cenik_schemas.messages import Message
from cenik_schemas.records import Header
from ingest.book.book import Book
from ingest.book.comparing import compare, pages_for
from ingest.book.figures import Figure
from ingest.book.law import DATA
from ingest.errors import CenikError
from ingest.model import PriceList, digest
from ingest.store import codec
from ingest.store.book import PublishedLists, Year, year_of
from ingest.store.catalog import Entry
from ingest.store.files import Folder, read_json
from ingest.store.ledger import Ledger


def inputs_digest(folder: Folder) -> str:
    """Changes with the shipped figures, the law and the store's imports."""
    paths = [*sorted(DATA.glob("*.toml")), *sorted(folder.imports.glob("*.json"))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:16]


def _state(folder: Folder) -> dict[str, Any]:
    with suppress(CenikError, FileNotFoundError, TypeError, KeyError):
        stored = read_json(folder.book_state)
        return {name: stored[name] for name in ("inputs", "years", "contradicted")}
    return {"inputs": None, "years": {}, "contradicted": {}}


def is_stale(folder: Folder) -> bool:
    return _state(folder)["inputs"] != inputs_digest(folder) or not folder.regulated.exists()


def contradicted(folder: Folder) -> dict[str, str]:
    """The published lists that the book contradicts, each with the first difference, as of the last write."""
    return {name: codec.message(each) for name, each in _state(folder)["contradicted"].items()}


def settle_book(ledger: Ledger, pending: Iterable[str], everything: bool) -> None:
    from ingest.store import regulated, tariffs

    folder, book = ledger.folder, ledger.book
    everything = everything or is_stale(folder)
    state: dict[str, Any] = {"years": {}, "contradicted": {}} if everything else _state(folder)
    entries = [entry for list_id in pending for entry in ledger.catalog.by_id.get(list_id, ())]
    touched = set(regulated.years_of(book)) if everything else {year_of(e) for e in entries if e.first_day}
    before = {year: state["years"].get(str(year), [None, None]) for year in touched}
    after = {year: _digests(book, year) for year in touched}
    if changed := {year for year in touched if before[year][0] != after[year][0]}:
        earlier = None
        with suppress(CenikError):
            earlier = None if everything else tariffs.read_table(folder.regulated)
        folder.write(folder.regulated, tariffs.to_bytes(regulated.book_table(book, earlier, changed)))
    again = [entry for entry in entries if entry.status == "published"]
    for year in (year for year in touched if before[year][1] != after[year][1]):
        again += ledger.witnesses.entries.get(year, {}).values()
    stale = {entry.list_id for entry in (*entries, *again)}
    found = {name: each for name, each in state["contradicted"].items() if name not in stale}
    found |= {name: codec.encode(why) for name, why in contradictions(again, ledger.witnesses, book)}
    years = state["years"] | {str(year): digests for year, digests in after.items()}
    state = {"inputs": inputs_digest(folder), "years": dict(sorted(years.items()))}
    folder.write_json(folder.book_state, state | {"contradicted": dict(sorted(found.items()))})


def _digests(book: Book, year: Year) -> list[str]:
    """Of all the year's figures, and of the firm ones."""
    figures = [each for area in (None, *book.distributors(*year)) for each in book.decided(year[0], area, year[1])]
    lines: list[tuple[Figure, str]] = [(each, str(each[1:7])) for each in figures]
    return [digest(line for figure, line in lines if figure.firm or not firm)[:16] for firm in (False, True)]


def contradictions(entries: Iterable[Entry], lists: PublishedLists, book: Book) -> Iterator[tuple[str, Message]]:
    samples: dict[str, PriceList] = {}
    verdicts: dict[tuple[str | None, ...], Message | None] = {}
    for entry in entries:
        case = entry.regulated, entry.valid_from, entry.regulated_from
        if case not in verdicts:
            sample = samples[entry.regulated] = samples.get(entry.regulated) or lists.read(entry)
            dated = sample.sheet._replace(header=_dated(sample.header, entry))
            verdicts[case] = _contradiction(replace(sample, sheet=dated), book)
        if verdict := verdicts[case]:
            yield entry.list_id, verdict


def _dated(header: Header, entry: Entry) -> Header:
    first, regulated = (date.fromisoformat(day) if day else None for day in (entry.valid_from, entry.regulated_from))
    return header._replace(valid_from=first, regulated_from=regulated)


def _contradiction(price_list: PriceList, book: Book) -> Message | None:
    """A difference that a person has let stand is none."""
    waived = [finding.keys for finding in price_list.waivers if finding.code == "regulated_mismatch"]
    differences = compare(price_list, pages_for(price_list.header, book)).differences
    firm = [each for each in differences if each.figure.firm and not any(each.key in k or not k for k in waived)]
    if not firm:
        return None
    return Message(
        "the book now contradicts {count} of its regulated prices, such as {price}: {net} here and {right} there",
        count=len(firm),
        price=firm[0].key,
        net=firm[0].net,
        right=firm[0].figure.net,
    )
