"""Cells such as "147,87 + cena za příkon", whose first figure can be checked."""

from dataclasses import replace

from ingest.extract.tables.lines.stacking import STACK_DISTANCE
from ingest.extract.tables.rows import Row, around
from ingest.extract.tokens.figures import Value, are_twins, leading_value

BESIDE = 0.1  # lines, at most, between a formula on a line of its own and its label


def take_formulas(rows: list[Row]) -> list[Row]:
    """Such a cell becomes the value of its row, together with a twin formula below it."""
    rows = list(rows)
    for at in range(len(rows)):
        value = _formula(rows[at])
        if value is None or not _has_label(rows[at], at, rows):
            continue
        rows[at] = row = replace(rows[at], values=(value,), texts=rows[at].texts[:-1])
        for below, lower in enumerate(rows[at + 1 : at + 3], at + 1):
            twin = _formula(lower)
            if twin and row.distance(lower) <= STACK_DISTANCE and are_twins(value, twin):
                rows[at] = replace(row, values=(value.joined(twin),), bottom=lower.bottom)
                rows[below] = replace(lower, texts=lower.texts[:-1])
                break
    return rows


def _formula(row: Row) -> Value | None:
    return leading_value(row.texts[-1], row.line) if row.texts and not row.values else None


def _has_label(row: Row, at: int, rows: list[Row]) -> bool:
    """Whether words stand to the left of the formula, on its line or on one that touches it."""
    if len(row.texts) > 1:
        return True
    beside = [other for other in around(rows, at, 1) if not other.values and other.distance(row) < BESIDE]
    return row.is_positioned and any(cell.x1 < row.texts[0].x0 for other in beside for cell in other.texts)
