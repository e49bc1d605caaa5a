"""Cells that were read from a picture, and can be read again."""

import re
from dataclasses import dataclass, fields

from cenik_schemas.records import Spot
from ingest.read.document import Cell, Document, Line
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


@dataclass(eq=False)
class Sighting:
    """A passage in its cell, and the reading of it that the cell holds now."""

    line: Line
    cell: Cell
    passage: Passage
    text: str

    def lies_at(self, spot: Spot | None) -> bool:
        cell = self.cell
        across = spot is not None and spot.page == self.line.page and cell.x0 < spot.right and spot.left < cell.x1
        return spot is not None and across and spot.top < cell.y < spot.bottom

    def rewrite(self, text: str) -> None:
        """Put another reading into the cell."""
        now = re.compile(r"(?<!\S)" + " *".join(map(re.escape, self.text.replace(" ", ""))) + r"(?![\d,])")
        if self.text and len(now.findall(self.cell.text)) == 1:
            self.cell.rewrite(now, lambda _: text)
            self.text = text


def sightings_in(document: Document) -> list[Sighting]:
    return [
        Sighting(line, cell, passage, passage.best.text)
        for line in document.lines
        for cell in line.cells
        if isinstance(cell, ScannedCell)
        for passage in cell.passages
    ]
