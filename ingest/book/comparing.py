"""A list's regulated prices beside the book's."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from cenik_schemas.records import Header, Key, Price
from ingest.book import law
from ingest.book.book import POZE_CAP, Book
from ingest.book.figures import Figure, agree, book_key, slot
from ingest.book.testimony import first_day, is_feeless, poze_suspended, regulated, whole_fees
from ingest.model import PriceList

Page = dict[Key, Figure]
GAS_FEE = Key(None, "market_operator", unit="CZK/MWh")
LARGEST_GAS_FEE = 30  # Kč/MWh that distribution may include of an operator's fee which nobody has given


class Difference(NamedTuple):
    key: Key
    net: Decimal
    prices: tuple[Price, ...]  # several where the operator's fee is printed in parts
    figure: Figure  # with the list's way of giving the gas operator's fee


@dataclass
class Comparison:
    agreed: list[Price] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)


def page_of(book: Book, commodity: str, distributor: str | None, day: date) -> Page:
    """POZE's cap is the law's, unless the regulator has given another."""
    page = book.page(commodity, distributor, day)
    cap = law.amount("poze_cap", commodity, day)
    if cap is not None and (POZE_CAP not in page or page[POZE_CAP].backing != "regulator"):
        page[POZE_CAP] = Figure(commodity, None, day, day, POZE_CAP, cap, origin="law")
    return page


def pages_for(header: Header, book: Book) -> list[Page]:
    """A list may date its regulated prices from January and print those in force when it begins, later that year."""
    day = first_day(header)
    if day is None or header.commodity is None:
        return []
    later = header.valid_from and header.valid_from > day and header.valid_from.year == day.year
    days = filter(None, (day, header.valid_from if later else None))
    return [page_of(book, header.commodity, header.distributor, each) for each in days]


def compare(price_list: PriceList, pages: Sequence[Page], prices: Iterable[Price] | None = None) -> Comparison:
    """A price agrees if it does on any of the pages. `prices` stand in for the list's own."""
    sheet = price_list.sheet.choosing(1) if price_list.sheet.tables else price_list.sheet
    comparison, judge = Comparison(), _Judge(price_list)
    for key, net, parts in whole_fees(regulated(sheet.prices if prices is None else prices)):
        verdicts = [verdict for page in pages if (verdict := judge.verdict(key, net, page))]
        if any(agrees for agrees, _ in verdicts):
            comparison.agreed += parts
        elif verdicts:
            comparison.differences.append(Difference(key, net, parts, verdicts[0][1]))
    return comparison


def look_up(key: Key, page: Page) -> Figure | None:
    """A gas band that the book does not divide so finely has the prices of the band around it."""
    found = page.get(slot(book_key(key)))
    if found or key.rate or key.band_from is None:
        return found
    for figure in page.values():
        low, high = figure.key.band_from, figure.key.band_to
        if (figure.key.component, figure.key.unit) == (key.component, key.unit) and low is not None:
            inside = high is None or (key.band_to is not None and key.band_to <= high)
            if low <= key.band_from and inside:
                return figure
    return None


class _Judge:
    """How one list's way of printing bears on a comparison."""

    def __init__(self, price_list: PriceList) -> None:
        amounts = {price.key.component: price.net for price in price_list.prices}
        self._gas = price_list.header.commodity == "gas"
        self._feeless = is_feeless(price_list)
        self._own_fee = amounts.get("market_operator", Decimal(0))
        self._suspended = poze_suspended(price_list.header)
        self._capless = self._suspended or amounts.get("poze") == 0

    def verdict(self, key: Key, net: Decimal, page: Page) -> tuple[bool, Figure] | None:
        """Whether a price agrees, and with what; None where the book has no say."""
        figure = look_up(key, page)
        if figure is None or self._is_moot(key, net, figure):
            return None
        if self._gas and key.component == "distribution":
            return self._gas_distribution(net, figure, page.get(GAS_FEE))
        return agree(net, figure.net), figure

    def _is_moot(self, key: Key, net: Decimal, figure: Figure) -> bool:
        if key.component == "poze":
            return self._suspended and 0 in (net, figure.net)
        return self._capless if key.component == "poze_cap" else self._feeless and key.component == "market_operator"

    def _gas_distribution(self, net: Decimal, figure: Figure, fee: Figure | None) -> tuple[bool, Figure] | None:
        if agree(net, figure.net):
            return True, figure
        if self._feeless and fee:
            return agree(net, figure.net + fee.net), figure._replace(net=figure.net + fee.net)
        if self._feeless:
            # Two lists that both fold the fee in must agree; the regulator's price is without it.
            return (
                None if figure.backing == "regulator" and 0 < net - figure.net <= LARGEST_GAS_FEE else (False, figure)
            )
        return fee is None and agree(net + self._own_fee, figure.net), figure
