"""The book as billing reads it: regulated.parquet."""

from collections.abc import Collection, Iterable

import pyarrow as pa

from cenik_schemas.arrow import REGULATED
from cenik_schemas.domain import COMMODITIES, side
from ingest.book.book import Book
from ingest.book.figures import Figure, in_order, year_of
from ingest.store.book import Year
from ingest.store.tariffs import table_of


def years_of(book: Book) -> list[Year]:
    return [(commodity, year) for commodity in COMMODITIES for year in book.years(commodity)]


def book_table(book: Book, earlier: pa.Table | None = None, changed: Collection[Year] = ()) -> pa.Table:
    """Every year. With an `earlier` table, only the `changed` ones are worked out again."""
    kept = _by_year(earlier) if earlier is not None else {}
    parts = [
        kept[year] if year in kept and year not in changed else _year_table(book, *year) for year in years_of(book)
    ]
    return pa.concat_tables([REGULATED.empty_table(), *parts]).combine_chunks()


def _by_year(table: pa.Table) -> dict[Year, pa.Table]:
    """The rows of a year stand together."""
    days = table["date_from"].to_pylist()
    starts: dict[Year, int] = {}
    for at, commodity in enumerate(table["commodity"].to_pylist()):
        starts.setdefault((commodity, days[at].year), at)
    ends = [*list(starts.values())[1:], len(days)]
    return {year: table.slice(start, end - start) for (year, start), end in zip(starts.items(), ends, strict=False)}


def _year_table(book: Book, commodity: str, year: int) -> pa.Table:
    areas = book.distributors(commodity, year)
    figures: Iterable[Figure] = (row for area in areas for row in in_order(book.rows(commodity, area, *year_of(year))))
    return table_of(list(map(_row, figures)), REGULATED)


def _row(figure: Figure) -> tuple[object, ...]:
    key = figure.key
    payers = "business" if (figure.commodity, key.component) == ("gas", "tax") else None
    standing = figure.backing, side(key.component), figure.origin, payers
    return figure.commodity, figure.distributor, *key[:8], figure.first, figure.last, key.unit, figure.net, *standing
