"""Where the columns of a body stand."""

from typing import NamedTuple

from ingest.extract.tables.down.bodies import Body
from ingest.extract.tables.spans import width_of
from ingest.read.document import COLUMN, Cell, Span

MARGIN = 0.5  # ems after the last figures at which a table without walls ends
TURNED_REACH = 4.0  # ems after the end of a table at which a sideways label may still begin


class Columns(NamedTuple):
    slots: list[Span]  # in which values stand under each other
    left: float  # where the heads end
    right: float  # where the table ends

    @property
    def start(self) -> float:
        return self.slots[0][0]

    def reach(self, cell: Cell) -> bool:
        """Whether a cell begins before the table ends."""
        return cell.x0 < self.right + TURNED_REACH * cell.size * bool(cell.turn)


def find_columns(body: Body) -> Columns:
    slots = _slots(body)
    left = max(stub.head.cell.x1 for stub in body.stubs) if body.commodity else slots[0][0] - COLUMN
    walls = [value.cell.across[1] for stub in body.stubs for value in stub.row.values[-1:] if value.cell.across]
    return Columns(slots, left, max(slots[-1][1] + MARGIN * body.stubs[0].row.size, min(walls, default=0)))


def _slots(body: Body) -> list[Span]:
    """Full rows set the slots, and a value across two widens neither. Dashes add only the columns that lack."""
    slots: list[Span] = []
    rows = sorted((stub.row.values for stub in body.stubs), key=len, reverse=True)
    for cell in (value.cell for values in rows for value in values if value.figures):
        hit = _overlapped(cell, slots, 0)
        if not hit:
            slots.append(width_of(cell))
        elif len(hit) == 1:
            slots[hit[0]] = min(slots[hit[0]][0], cell.x0), max(slots[hit[0]][1], cell.x1)
    for cell in (value.cell for values in rows for value in values if not value.figures):
        if len(slots) < len(rows[0]) and not _overlapped(cell, slots, cell.size if cell.words else 0):
            slots.append(width_of(cell))
    return sorted(slots)


def _overlapped(cell: Cell, slots: list[Span], slack: float) -> list[int]:
    return [at for at, (left, right) in enumerate(slots) if cell.x0 - slack < right and left < cell.x1 + slack]
