"""The book as CSV, to be edited and imported again."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from decimal import Decimal

from cenik_schemas import domain
from cenik_schemas.domain import plain
from cenik_schemas.records import Key
from ingest.book.figures import BACKINGS, Figure, book_key, exact, is_nationwide, year_of
from ingest.book.sources import COLUMNS
from ingest.errors import CenikError

FORMULA_STARTS = ("=", "+", "-", "@")
Placed = tuple[str, Figure]  # with its place in the file


def to_row(figure: Figure) -> dict[str, str | int | None]:
    key = figure.key
    band = (None if limit is None else plain(limit) for limit in (key.band_from, key.band_to))
    days = figure.first.isoformat(), figure.last.isoformat()
    values = (
        figure.commodity,
        figure.distributor,
        *days,
        *key[:4],
        *band,
        key.unit,
        domain.money(figure.net),
        figure.backing,
    )
    return dict(zip(COLUMNS, values, strict=True))


def to_csv(figures: Iterable[Figure]) -> str:
    """A distributor's name comes from a document, and must not be a formula in a spreadsheet."""
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, lineterminator="\n")
    writer.writeheader()
    for figure in figures:
        name = figure.distributor or ""
        writer.writerow(to_row(figure) | {"distributor": f"'{name}" if name.startswith(FORMULA_STARTS) else name})
    return text.getvalue()


def read_csv(text: str, area_code: Callable[[str], str]) -> Iterator[Placed]:
    """Also as Czech Excel saves it: with semicolons, decimal commas and dates such as 1. 3. 2026."""
    head = text.lstrip().partition("\n")[0]
    reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=head.count), strict=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise CenikError(f"line {reader.line_num}: not valid CSV ({error})") from error
    names = [name.lower() for name in rows[0][1]] if rows else []
    if absent := [name for name in COLUMNS[:-1] if name not in names]:
        raise CenikError(f"line 1: not the table that `cenik regulated show` writes; it lacks {', '.join(absent)}")
    if names[-1] != "backing" and not text.endswith("\n"):
        raise CenikError(f"line {rows[-1][0]}: the file may be cut short, since its last line has no end")
    for number, cells in rows[1:]:
        try:
            if len(cells) != len(names):
                raise ValueError(f"it has {len(cells)} fields, not {len(names)}; the file may be cut short")
            row = dict(zip(names, cells, strict=True))
            if number == rows[-1][0] and not text.endswith("\n") and not row["backing"]:
                raise ValueError("the file may be cut short, since its last line has no end")
            yield from ((f"line {number}", figure) for figure in _figures(row, area_code))
        except ValueError as error:
            raise CenikError(f"line {number}: {error}") from error


def _figures(row: dict[str, str], area_code: Callable[[str], str]) -> Iterator[Figure]:
    """One figure for each year of the row's days."""
    for name, allowed in (("commodity", domain.COMMODITIES), ("backing", ("", *BACKINGS))):
        if row.get(name, "") not in allowed:
            raise ValueError(f"{name} is {row[name]!r}, not one of {', '.join(filter(None, allowed))}")
    key, first, last = book_key(_key(row)), _day(row, "date_from"), _day(row, "date_to")
    if not 2000 <= first.year <= last.year < 2100 or last < first:
        raise ValueError(f"the days from {first} to {last} are no period of supply")
    name = row["distributor"].removeprefix("'")
    if not name and not is_nationwide(key):
        raise ValueError(f"{key.component} needs a distributor")
    distributor = None if is_nationwide(key) else area_code(name)
    whole = Figure(row["commodity"], distributor, first, last, key, exact(_number(row, "net")))
    yield from filter(None, (whole.within(*year_of(year)) for year in range(first.year, last.year + 1)))


def _key(row: dict[str, str]) -> Key:
    if row["phases"] not in ("", "1", "3"):
        raise ValueError(f"phases is {row['phases']!r}, not 1 or 3")
    low, high = (Decimal(plain(_number(row, name))) if row[name] else None for name in ("band_from", "band_to"))
    phases = int(row["phases"]) if row["phases"] else None
    return Key(row["rate"] or None, row["component"], row["period"] or None, phases, low, high, unit=row["unit"])


def _number(row: dict[str, str], name: str) -> Decimal:
    text = re.sub(r"\s", "", row[name]).replace(",", ".")
    if not re.fullmatch(r"\d{1,9}(?:\.\d{1,5}0*)?", text, re.ASCII):
        raise ValueError(f"{name} is {row[name]!r}, not a number with up to five decimals")
    return Decimal(text)


def _day(row: dict[str, str], name: str) -> date:
    czech = re.fullmatch(r"(\d{1,2})\. ?(\d{1,2})\. ?(\d{4})", row[name])
    try:
        return date(*map(int, reversed(czech.groups()))) if czech else date.fromisoformat(row[name])
    except ValueError:
        raise ValueError(f"{name} is {row[name]!r}, not a date such as 2026-01-31") from None
