"""A list as a table of items by rates or bands, the way that suppliers print it."""

from collections import defaultdict
from dataclasses import dataclass

from cenik_schemas.records import Key, Price
from ingest.model import PriceList
from ingest.report.wording import item_name, item_order


@dataclass
class MatrixCell:
    prices: list[Price]  # more than one where they conflict
    errors: list[int]  # the numbers of the findings that name it


@dataclass
class Matrix:
    customers: list[str]
    rows: list[tuple[str, str, list[MatrixCell]]]  # the item, its unit, and a cell for each customer


def matrix(price_list: PriceList) -> Matrix:
    cells: dict[Key, MatrixCell] = defaultdict(lambda: MatrixCell([], []))
    for price in price_list.prices:
        cells[price.key].prices.append(price)
    for number, finding in enumerate(price_list.errors, 1):
        if finding.price:
            cells[finding.price].errors.append(number)
    by_customer = sorted(cells, key=lambda key: (key.rate or "", 0 if key.rate else key.band_from or 0))
    customers = list(dict.fromkeys(key.customer for key in by_customer))
    rows: dict[tuple[str, str], dict[str, MatrixCell]] = defaultdict(dict)
    for key in sorted(cells, key=item_order):
        rows[item_name(key), key.unit][key.customer] = cells[key]
    empty = MatrixCell([], [])
    return Matrix(customers, [(*item, [row.get(name, empty) for name in customers]) for item, row in rows.items()])
