"""Whether figures stand in an order that a table can have left behind."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache

from ingest.extract.streams.claims import Budget
from ingest.extract.streams.twins import Amount

SHORTEST_LINE = 6  # figures of a row or column, below which a resemblance means nothing
MISPLACED = 2  # figures within a row or column, as when two have traded places

Series = Sequence[Decimal | None]  # a value for each column; None where it has no such price


def in_order(values: Sequence[Decimal], amounts: Sequence[Amount]) -> list[Amount] | None:
    """The amounts that print some values in their order, if there are such. Equal neighbours may share a cell."""
    found: list[Amount] = []
    at = 0
    for index, value in enumerate(values):
        following = next((each for each in values[index:] if each != value), None)
        shares = bool(found) and found[-1].value == value
        while at < len(amounts) and amounts[at].value != value and not (shares and amounts[at].value == following):
            at += 1
        if at < len(amounts) and amounts[at].value == value:
            found.append(amounts[at])
            at += 1
        elif shares:
            found.append(found[-1])
        else:
            return None
    return found


def is_tiled(stream: Sequence[Decimal], tables: Sequence[Sequence[Series]], merged: bool, budget: Budget) -> bool:
    """Whether a stream is just these tables, each of one or two rows, cut into blocks of neighbouring columns.

    Each block is read row by row, so blocks of one column read a table column by column. A table may be repeated.
    With `merged`, equal neighbours in a row may be printed once.
    """

    @cache
    def goes_on(at: int, table: int, column: int) -> bool:
        rows = tables[table]
        if column == len(rows[0]):
            if table + 1 < len(tables):
                return goes_on(at, table + 1, 0)
            return at == len(stream) or goes_on(at, 0, 0)
        for end in range(len(rows[0]), column, -1):
            block = [[value for value in row[column:end] if value is not None] for row in rows]
            budget.spend(end - column)
            ends = {stop for lines in (block, block[::-1]) for stop in _block_ends(stream, at, lines, merged)}
            if any(goes_on(stop, table, end) for stop in ends):
                return True
        return False

    return goes_on(0, 0, 0)


def _block_ends(stream: Sequence[Decimal], at: int, lines: Sequence[Sequence[Decimal]], merged: bool) -> set[int]:
    ends = {at}
    for line in lines:
        for index, value in enumerate(line):
            may_share = merged and index and line[index - 1] == value
            ends = {end + 1 for end in ends if end < len(stream) and stream[end] == value} | (
                ends if may_share else set()
            )
            if not ends:
                return ends
    return ends


def misplaced(line: Sequence[Decimal], amounts: Sequence[Amount]) -> Amount | None:
    """An amount that breaks a row or column which otherwise stands there in one piece."""
    if len(line) < SHORTEST_LINE:
        return None
    near = list(_resembling(line, amounts))
    return None if [] in near else next((odd[0] for odd in near), None)


def _resembling(line: Sequence[Decimal], amounts: Sequence[Amount]) -> Iterator[list[Amount]]:
    """For each stretch that is nearly the line, its odd amounts: within it, or at an end if they are only shuffled."""
    values = [each.value for each in amounts]
    for at in range(len(values) - len(line) + 1):
        stretch = values[at : at + len(line)]
        if stretch[0] not in line[: MISPLACED + 1] and stretch[-1] != line[-1]:
            continue
        odd = [amounts[at + index] for index, value in enumerate(line) if stretch[index] != value]
        framed = (stretch[0], stretch[-1]) == (line[0], line[-1])
        if len(odd) <= MISPLACED and (framed or sorted(stretch) == sorted(line)):
            yield odd
