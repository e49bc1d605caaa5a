"""Cells that were read from a picture, and can be read again."""

from dataclasses import dataclass, fields

from ingest.read.document import Cell, Line
from ingest.read.layout import Box, turned
from ingest.read.ocr.passages import Passage


@dataclass(eq=False, slots=True)
class ScannedCell(Cell):
    passages: tuple[Passage, ...] = ()


def keep_passages(lines: list[Line], places: list[tuple[Box, Passage]]) -> None:
    """Give each cell the passages that it was read from. Their places are on the unturned page."""
    if not lines:
        return
    upright = sorted(((turned(box, lines[0].turn), passage) for box, passage in places), key=lambda each: each[0])
    for line in lines:
        for at, cell in enumerate(line.cells):
            own = tuple(passage for box, passage in upright if _lies_in(box, cell))
            plain = {each.name: getattr(cell, each.name) for each in fields(Cell)}
            line.cells[at] = ScannedCell(**plain, passages=own)


def _lies_in(box: Box, cell: Cell) -> bool:
    left, top, right, bottom = box
    return cell.top < (top + bottom) / 2 < cell.bottom and left < cell.x1 and cell.x0 < right
