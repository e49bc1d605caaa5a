"""Paragraphs and tables, as web pages and word processors have them, to lines of cells."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby

from cenik_schemas.messages import Message
from ingest import limits
from ingest.read.document import Line
from ingest.read.grid import Slot, grid_line
from ingest.read.typed import read_typed

_SPACED = re.compile(r"\S(?:\t| {2})\s*\(?\d")


@dataclass
class Paragraph:
    text: str  # with "\n" for a line break
    place: str


@dataclass
class Box:
    """A table's cell."""

    blocks: list["Block"]
    width: int = 1
    height: int = 1


@dataclass
class Row:
    boxes: list[Box]  # without those that a merged cell above covers
    place: str


@dataclass
class Table:
    rows: list[Row]
    hidden: frozenset[int] = frozenset()  # columns


Block = Paragraph | Table


def lay_out(blocks: list[Block], first: int = 1) -> list[Line]:
    """`first` is the height of the first line, in lines."""
    page = _Page(first, has_tables=any(isinstance(block, Table) for block in blocks))
    page.add(blocks)
    return page.lines


def text_of(blocks: Iterable[Block]) -> str:
    texts = (
        block.text if isinstance(block, Paragraph) else text_of(inner for box in _boxes(block) for inner in box.blocks)
        for block in blocks
    )
    return "\n".join(text for text in texts if text.strip())


class _Page:
    def __init__(self, height: int, has_tables: bool) -> None:
        self.lines: list[Line] = []
        self._height = height
        self._has_tables = has_tables

    def add(self, blocks: list[Block]) -> None:
        for _, group in groupby(blocks, key=type):
            stretch = list(group)
            self._add_paragraphs([block for block in stretch if isinstance(block, Paragraph)])
            for table in (block for block in stretch if isinstance(block, Table)):
                self._add_table(table)

    def _add_paragraphs(self, paragraphs: list[Paragraph]) -> None:
        """Where columns are made with tabs or spaces, or there is no table at all, they are read as a text file."""
        rows = [Paragraph(text, each.place) for each in paragraphs for text in each.text.split("\n")]
        if self._has_tables and not any(_SPACED.search(row.text) for row in rows):
            for row in (row for row in rows if row.text.strip()):
                self.lines.append(grid_line([Slot(0, row.text)], self._height, row.place))
                self._height += 2
        else:
            self.lines += read_typed([(row.text, row.place) for row in rows], self._height)
            self._height += len(rows)

    def _add_table(self, table: Table) -> None:
        covered: dict[int, int] = {}  # the rows that a merged cell still covers, by column
        is_frame = all(len(row.boxes) <= 1 for row in table.rows)
        for row in table.rows:
            boxes = [part for box in row.boxes for part in _spliced(box)]
            slots = [slot for slot in _place(boxes, covered) if not table.hidden.issuperset(_columns(slot))]
            if is_frame or _holds_tables(boxes):
                self.add([block for box in row.boxes for block in box.blocks])
            elif boxes:
                self.lines.append(grid_line(slots, self._height, row.place))
                self._height += 1


def _place(boxes: list[Box], covered: dict[int, int]) -> list[Slot]:
    """The slots of one row. `covered` is brought up to the next row."""
    slots, column = [], 0
    for box in boxes:
        while covered.get(column):
            column += 1
        limits.enforce(column, limits.COLUMNS, Message("columns"))
        slots.append(Slot(column, text_of(box.blocks).replace("\t", "\n"), (box.width, box.height)))
        covered |= dict.fromkeys(range(column, column + box.width), box.height)
        column += box.width
    for column, rows in list(covered.items()):
        covered[column] = max(0, rows - 1)
    return slots


def _columns(slot: Slot) -> range:
    return range(slot.column, slot.column + (slot.extent or (1, 1))[0])


def _boxes(table: Table) -> list[Box]:
    return [box for row in table.rows for box in row.boxes]


def _spliced(box: Box) -> list[Box]:
    """A cell merged over three columns that holds a row of three cells is those cells."""
    filled = [block for block in box.blocks if text_of([block])] if box.width > 1 else []
    if len(filled) == 1 and isinstance(filled[0], Table) and len(filled[0].rows) == 1:
        inner = _boxes(filled[0])
        if sum(each.width for each in inner) == box.width:
            return [replace(each, height=box.height) for each in inner]
    return [box]


def _holds_tables(boxes: list[Box]) -> bool:
    """Whether a row only positions whole tables. A net and a gross price in a table of their own are one cell."""
    tables = [block for box in boxes for block in box.blocks if isinstance(block, Table)]
    if not tables:
        return False
    alone = sum(bool(text_of(box.blocks)) for box in boxes) == 1
    return alone or any(_is_whole_table(table) for table in tables) or len(tables) > 2 * len(boxes)


def _is_whole_table(table: Table) -> bool:
    inner = [block for box in _boxes(table) for block in box.blocks if isinstance(block, Table)]
    return len(table.rows) > 2 or any(map(_is_whole_table, inner))
