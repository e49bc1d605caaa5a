"""A list as a table of items by rates or bands, the way that suppliers print it."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from cenik_schemas.domain import UNITS
from cenik_schemas.records import Key, Price
from ingest.model import PriceList
from ingest.report.wording import item_order


@dataclass(frozen=True)
class MatrixCell:
    key: Key  # of the price that it is, or would be
    prices: list[Price]  # none where it is empty, several where they conflict
    errors: list[int]  # the numbers of the findings that name it


@dataclass(frozen=True)
class Matrix:
    customers: list[Key]
    rows: list[tuple[Key, list[MatrixCell]]]  # an item, and its cell for each customer


def matrix(price_list: PriceList, also: Iterable[Key] = (), without: Collection[str] = ()) -> Matrix:
    """`also` are prices that get a cell though the list lacks them; `without` are components that get no row."""
    prices: dict[Key, list[Price]] = defaultdict(list)
    for price in price_list.prices:
        prices[price.key].append(price)
    errors: dict[Key, list[int]] = defaultdict(list)
    for number, finding in enumerate(price_list.errors, 1):
        for key in sorted(finding.keys, key=str):
            errors[key].append(number)
    named = (key for key in (*errors, *also) if key.customer and key.unit in UNITS.get(key.component, ()))
    keys = [key for key in (*prices, *named) if key.component not in without]
    customers = sorted({key.owner for key in keys}, key=lambda key: (key.rate or "", key.band_from or 0, str(key)))
    items = sorted(dict.fromkeys(map(_item_of, keys)), key=item_order)
    grid = [[_for_customer(item, customer) for customer in customers] for item in items]
    rows = [[MatrixCell(key, prices.get(key, []), errors.get(key, [])) for key in row] for row in grid]
    return Matrix(customers, list(zip(items, rows, strict=True)))


def _item_of(key: Key) -> Key:
    """A breaker's band belongs to the item, a gas band to the customer."""
    return key._replace(rate=None) if key.rate else key._replace(band_from=None, band_to=None)


def _for_customer(item: Key, customer: Key) -> Key:
    if customer.rate:
        return item._replace(rate=customer.rate)
    return item._replace(band_from=customer.band_from, band_to=customer.band_to)
