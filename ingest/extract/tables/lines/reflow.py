"""The rows of a text that has one cell on each line, put together again."""

from dataclasses import replace

from ingest.extract.tables.rows import Row
from ingest.extract.tokens.phrases import is_marker, word_count
from ingest.extract.tokens.wordings import Wordings

LONE_SHARE = 0.8  # of the priced lines, that must hold one price and no label


def reflow(rows: list[Row], wordings: Wordings) -> list[Row]:
    priced = [row for row in rows if row.priced]
    if not priced or sum(map(_is_lone_price, priced)) < LONE_SHARE * len(priced):
        return rows
    groups: list[_Group] = []
    for row in rows:
        if not groups or not groups[-1].goes_on_with(row, wordings):
            groups.append(_Group())
        groups[-1].add(row)
    return [group.as_row(at) for at, group in enumerate(groups)]


def _is_lone_price(row: Row) -> bool:
    return row.flows and not row.texts and len(row.priced) <= 2


class _Group:
    """The lines of one row."""

    def __init__(self) -> None:
        self._rows: list[Row] = []
        self._texts = self._heads = self._values = 0

    def add(self, row: Row) -> None:
        self._rows.append(row)
        self._texts += len(row.texts)
        self._heads += len(row.heads)
        self._values += len(row.values)

    def goes_on_with(self, row: Row, wordings: Wordings) -> bool:
        """A row is its number, its label and the label's unit, and its values; or a run of heads."""
        if row.mark:
            return False
        if self._texts + self._heads + self._values == 0:
            return True
        if row.heads:
            return bool(self._heads) and not self._values and not row.values
        if not row.texts:
            return True
        qualifies = all(word_count(cell.text) and is_marker(cell.text, wordings) for cell in row.texts)
        return qualifies and not self._values and self._texts < 2

    def as_row(self, at: int) -> Row:
        """Blank lines between the cells mean nothing, so the rows are set one under the other."""
        first = self._rows[0]
        return replace(
            first,
            top=at * first.size,
            bottom=(at + 1) * first.size,
            texts=tuple(cell for row in self._rows for cell in row.texts),
            heads=tuple(head for row in self._rows for head in row.heads),
            values=tuple(value for row in self._rows for value in row.values),
            scans=tuple(scan for row in self._rows for scan in row.scans),
        )
