"""Series with one amount for each gas band, where the order of the text still shows them."""

from collections.abc import Iterator, Sequence

from ingest.extract.streams.columns import find_blocks
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.twins import Amount
from ingest.extract.tokens.customers import Customer

Series = tuple[Amount, ...]


def unbroken_series(bands: Sequence[Customer], free: Sequence[Amount], scene: Scene) -> list[Series]:
    found = (*_down_rows(bands, scene), *_along_runs(bands, scene))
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
