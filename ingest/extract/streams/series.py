"""Series with one amount for each gas band, where the order of the text still shows them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from ingest.extract.streams.claims import valued
from ingest.extract.streams.columns import find_blocks
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.twins import Amount
from ingest.extract.tokens.customers import Customer

NEAR = 4  # cells between two prices of one band

Series = tuple[Amount, ...]


def unbroken_series(bands: Sequence[Customer], free: Sequence[Amount], scene: Scene) -> list[Series]:
    found = (*_down_rows(bands, scene), *_along_runs(bands, scene), *_by_steps(bands, scene))
    return [series for series in dict.fromkeys(found) if set(series) <= set(free)]


def _down_rows(bands: Sequence[Customer], scene: Scene) -> Iterator[Series]:
    """The first figure after each band, the second, and so on. Rows without their dashes must be equally long."""
    for block in find_blocks(scene):
        rows = {row.head.customers[0]: row.cells for row in block}
        if len(rows) == len(block) and rows.keys() >= set(bands):
            table = [rows[band] for band in bands]
            columns = zip(*table, strict=True) if len(set(map(len, table))) == 1 else ()
            yield from (tuple(filter(None, column)) for column in columns if all(column))


def _along_runs(bands: Sequence[Customer], scene: Scene) -> Iterator[Series]:
    """A run with just a figure for each band of a header."""
    for header in scene.headers:
        named = [head.customers[0] for head in header]
        if not set(bands) <= set(named):
            continue
        for run in scene.runs:
            amounts = [each for each in scene.amounts if run[0].start <= each.at < run[-1].end]
            order = named if len(amounts) == len(named) else [each for each in named if not each.is_large]
            if len(amounts) == len(order) and set(bands) <= set(order):
                yield tuple(amounts[order.index(band)] for band in bands)


def _by_steps(bands: Sequence[Customer], scene: Scene) -> Iterator[Series]:
    """The book's series, and those that keep one distance from it, as the cells of a band's column do."""
    for component in ("distribution", "capacity"):
        anchor = _in_book(component, bands, scene)
        places = [scene.amounts.index(each) for each in anchor]
        if anchor and places == sorted(places):
            yield anchor
            yield from filter(None, (_shifted(places, step, scene) for step in range(-NEAR, NEAR + 1)))


def _in_book(component: str, bands: Sequence[Customer], scene: Scene) -> Series:
    """Empty unless each band's price is printed just once. The operator's fee may be inside it."""
    prices = {key.band_from: net for key, net in scene.book.items() if key.component == component}
    fees = [net for key, net in scene.book.items() if key.component == "market_operator"]
    for fee in (Decimal(0), *fees[:1]) if all(band.band_from in prices for band in bands) else ():
        printed = [valued(scene.amounts, prices[band.band_from] + fee) for band in bands]
        if all(len(each) == 1 for each in printed):
            return tuple(each[0] for each in printed)
    return ()


def _shifted(places: Sequence[int], step: int, scene: Scene) -> Series:
    """Only figures may stand between an amount and the one that it keeps its distance from."""
    if not 0 <= places[0] + step <= places[-1] + step < len(scene.amounts):
        return ()
    runs = {number.start: at for at, run in enumerate(scene.runs) for number in run}
    pairs = [(scene.amounts[at], scene.amounts[at + step]) for at in places]
    return tuple(other for _, other in pairs) if all(runs[one.at] == runs[other.at] for one, other in pairs) else ()
