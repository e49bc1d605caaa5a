"""A minus that a space sets off from its figure, told from the dash of an empty cell."""

from dataclasses import replace
from itertools import pairwise

from ingest.extract.tables.rows import Row, text_of
from ingest.extract.tokens.figures import Value, both_cells
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Kind

MINUS_GAP = 0.8  # ems, at most, between a minus and its figure on a page


def join_minuses(rows: list[Row], wordings: Wordings) -> list[Row]:
    """Only a markup can be negative, so a list without one has a minus only where a grid shows it."""
    rows = [_with_close_dashes(row) for row in rows]
    if not any(value.dash for row in rows for value in row.values):
        return rows
    has_markup = any(wordings.concepts(cell.text) & {"spot", "spot_markup"} for row in rows for cell in row.texts)
    return [_signed(row) if _has_minuses(row, has_markup, wordings) else row for row in rows]


def _with_close_dashes(row: Row) -> Row:
    """On a page, a dash and its figure may have been read as two cells."""
    if row.line.kind is not Kind.PAGE:
        return row
    close = {value: dash for dash, value in pairwise(row.values) if not dash.figures and _is_close(dash, value)}
    values = tuple(replace(each, dash=close[each], made_of=(each,)) if each in close else each for each in row.values)
    return replace(row, values=values) if close else row


def _is_close(dash: Value, value: Value) -> bool:
    walled_off = dash.cell.across != value.cell.across
    return bool(value.figures) and not walled_off and value.cell.x0 - dash.cell.x1 < MINUS_GAP * value.cell.size


def _has_minuses(row: Row, has_markup: bool, wordings: Wordings) -> bool:
    dashed = [value for value in row.values if value.dash]
    if not dashed:
        return False
    if row.flows or any(_follows_words(value, row) for value in dashed):
        return _is_negative_series(row, wordings)
    return has_markup or row.line.kind is Kind.GRID


def _follows_words(value: Value, row: Row) -> bool:
    """As in "Přirážka – 450 Kč", where the dash may only part the label from its price."""
    dash = value.dash.cell if value.dash else value.cell
    holders = [cell for cell in row.line.cells if cell.x0 <= dash.x <= cell.x1]
    return any(cell.text.startswith(words.text) for cell in holders for words in row.texts)


def _is_negative_series(row: Row, wordings: Wordings) -> bool:
    """As in "Přirážka - 50,00 - 50,00" or "Přirážka - 50,00 (- 60,50)"."""
    if not wordings.concepts(text_of(row.texts)) & {"spot", "spot_markup"}:
        return False
    return len(row.priced) > 1 and all(value.dash or value.figures[0].amount < 0 for value in row.priced)


def _signed(row: Row) -> Row:
    minuses = {value.dash for value in row.values}
    return replace(row, values=tuple(_negative(value) for value in row.values if value not in minuses))


def _negative(value: Value) -> Value:
    if value.dash is None:
        return value
    first, *others = value.figures
    figures = (first._replace(amount=-first.amount), *others)
    cell = both_cells(value.dash.cell, value.cell)
    return replace(value, figures=figures, cell=cell, dash=None, made_of=(value.dash, value))
