"""A column of prose that shares its lines with a table. It leaves the rows, and stays in the document's text."""

import re
from dataclasses import replace

from ingest.extract.meaning.components import BASES, TARIFFS
from ingest.extract.tables.rows import Row, by_area, with_changes
from ingest.extract.tokens.figures import Value
from ingest.extract.tokens.phrases import is_marker, word_count
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Cell

PHRASE_WORDS = 3  # at least, in a line of a sidebar
PROSE_WORDS = 5  # at least, where no punctuation shows that the lines are prose
SIDEBAR_LINES = 5  # at least
NUMBER_ROOM = 4.0  # ems to the left of the labels in which row numbers stand


def drop_sidebars(rows: list[Row], wordings: Wordings) -> list[Row]:
    changed: dict[Row, Row] = {}
    for page in by_area(rows):
        priced = [row for row in page if row.is_positioned and row.priced]
        edge = _labels_edge(priced, wordings)
        if edge is not None and _has_prose([row for row in page if priced[0].top <= row.y <= priced[-1].bottom], edge):
            changed |= {row: _right_of(row, edge) for row in page if row.is_positioned}
    return with_changes(rows, changed)


def _labels_edge(priced: list[Row], wordings: Wordings) -> float | None:
    """Where the labels of the priced rows typically begin."""
    labels = ([cell for cell in row.label_cells if not is_marker(cell.text, wordings)][-1:] for row in priced)
    edges = sorted(cell.x0 for cells in labels for cell in cells if wordings.concepts(cell.text) - BASES - TARIFFS)
    return edges[len(edges) // 2] if edges else None


def _has_prose(rows: list[Row], edge: float) -> bool:
    cells = [cell for row in rows for cell in row.line.cells if cell.x1 < edge and not cell.turn]
    phrases = {cell.text for cell in cells if word_count(cell.text) >= PHRASE_WORDS}
    punctuated = sum(text.endswith((".", ",")) for text in phrases) > 1
    return sum(punctuated or word_count(text) >= PROSE_WORDS for text in phrases) >= SIDEBAR_LINES


def _right_of(row: Row, edge: float) -> Row:
    return replace(
        row,
        texts=tuple(cell for cell in row.texts if cell.x1 > edge or _belongs_to_table(cell)),
        heads=tuple(head for head in row.heads if head.cell.x1 > edge),
        values=tuple(value for value in row.values if value.cell.x1 > edge - _number_room(value)),
    )


def _belongs_to_table(cell: Cell) -> bool:
    """As a sideways label does, or a row's "12." or "B"."""
    return bool(cell.turn or re.fullmatch(r"\d+\.|[A-Z]", cell.text))


def _number_room(value: Value) -> float:
    return NUMBER_ROOM * value.cell.size if value.whole else 0
