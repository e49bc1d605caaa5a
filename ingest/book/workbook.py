"""The regulator's workbook of low-voltage prices: nationwide charges, then a block for each rate."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from cenik_schemas import domain
from cenik_schemas.records import Key
from ingest.book.figures import Figure, exact, year_of
from ingest.book.shipped import breaker_key
from ingest.book.sources import WORKBOOK_TITLE
from ingest.book.table import Placed
from ingest.errors import CenikError
from ingest.text import fold, squeeze

_RATE_TITLE = re.compile(r"^sazba ([cd]) ?(\d\d) ?d\b")
_BREAKER = re.compile(r"\b(do|nad) +([13]) ?x ?(\d+)")
_CAP = re.compile(r"maximalni platba.*?(\d+(?:,\d+)?) kc/mwh")
_FROM = re.compile(r"\bod (\d{1,2})\. ?(\d{1,2})\. ?(20\d\d)")
_NUMBER = re.compile(r"\d[\d ]*(?:[.,]\d+)?")
# The words of each nationwide charge's label.
_NATIONWIDE = {
    "system_services": "systemov",
    "non_network_infrastructure": "nesitov",
    "market_operator": "operator",
    "poze": "podpor",
}


class Row(NamedTuple):
    place: str
    cells: dict[int, str]  # by column, as displayed


@dataclass
class _Block:
    """The rows under one rate's title."""

    rate: str
    repeated: bool  # the rate has had a block before
    areas: dict[int, str] = field(default_factory=dict)
    period: str = "VT"


def read_workbook(rows: list[Row], area_code: Callable[[str], str], notes: list[str]) -> Iterator[Placed]:
    """`notes` gets a line for each priced row that the book has no place for."""
    first, last = _days(rows)
    for place, distributor, key, net in _prices(rows, area_code, notes):
        yield place, Figure("electricity", distributor, first, last, key, exact(net))


def _days(rows: Iterable[Row]) -> tuple[date, date]:
    for text in (fold(squeeze(text)) for row in rows for text in row.cells.values()):
        if title := WORKBOOK_TITLE.search(text):
            first, last = year_of(int(title[1]))
            since = _FROM.search(text)
            try:
                return (date(*map(int, reversed(since.groups()))) if since else first), last
            except ValueError as error:
                raise CenikError(f"its title has a day that does not exist: {text}") from error
    raise CenikError('not the regulator\'s workbook: it has no title such as "Regulovaná složka ceny … pro rok 2026"')


def _prices(
    rows: list[Row], area_code: Callable[[str], str], notes: list[str]
) -> Iterator[tuple[str, str | None, Key, Decimal]]:
    block: _Block | None = None
    seen: set[str] = set()
    for row in rows:
        label = fold(squeeze(row.cells[min(row.cells)]))
        if title := _RATE_TITLE.match(label):
            rate = f"{title[1].upper()}{title[2]}d"
            block = _Block(rate, rate in seen)
            seen.add(rate)
        elif block is None:
            yield from ((row.place, None, key, net) for key, net in _nationwide(label, row))
        elif 0 not in row.cells:
            block.areas = {column: area_code(name) for column, name in row.cells.items()}
        elif len(row.cells) > 1 and not re.fullmatch(r"[ivx]+\.", label):  # a numeral opens a part
            yield from _priced_row(block, label, row, notes)
        elif "tarifu" in label and "mnozstvi" in label:
            block.period = "NT" if "nizk" in label else "VT"


def _nationwide(label: str, row: Row) -> Iterator[tuple[Key, Decimal]]:
    if cap := _CAP.search(label):
        yield Key(None, "poze_cap", unit=domain.MWH), _amount(cap[1], row)
    values = [text for _, text in sorted(row.cells.items())[1:]]
    component = next((name for name, word in _NATIONWIDE.items() if word in label), None)
    if values and component:
        yield Key(None, component, unit=domain.UNITS[component][0]), _amount(values[0], row)
    elif any(map(_NUMBER.fullmatch, values)):
        raise CenikError(f'{row.place}: "{label}" is no charge that the book knows')


def _priced_row(block: _Block, label: str, row: Row, notes: list[str]) -> Iterator[tuple[str, str, Key, Decimal]]:
    keys = [] if block.repeated else _keys(block, label)
    if not keys and block.rate in domain.UNMETERED_RATES:
        notes.append(f"{row.place}: left out, since the book keeps one price by the 10 W for {block.rate}")
        return
    if not keys:
        raise CenikError(f'{row.place}: "{label}" under {block.rate} is not understood, or the rate stands twice')
    for column, text in row.cells.items():
        if column and text not in ("-", "–"):
            if column not in block.areas:
                raise CenikError(f"{row.place}: no distributor heads the price {text}")
            yield from ((row.place, block.areas[column], key, _amount(text, row)) for key in keys)


def _keys(block: _Block, label: str) -> list[Key]:
    limits = [(word, int(phases), int(amperes)) for word, phases, amperes in _BREAKER.findall(label)]
    if bands := [breaker_key(block.rate, phases, amperes, False) for word, phases, amperes in limits if word == "do"]:
        return bands
    if limits:
        return [breaker_key(block.rate, *limits[0][1:], True)]
    if "10 w" in label:
        return [Key(block.rate, "unmetered", unit=domain.WATTS)]
    return [Key(block.rate, "distribution", block.period, unit=domain.MWH)] if "mwh" in label else []


def _amount(text: str, row: Row) -> Decimal:
    if not _NUMBER.fullmatch(text):
        raise CenikError(f"{row.place}: {text!r} is no price")
    return Decimal(text.replace(" ", "").replace(",", "."))
