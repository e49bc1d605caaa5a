"""What every reader produces: lines of cells, each with its text and its place.

All formats share one geometry. A PDF gives points. A text file gives `CHAR` units a character and
`EM` units a line. A grid (tabs, CSV, Markdown, HTML, a workbook) gives `COLUMN` units a column.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum

from cenik_schemas.records import Spot

EM = 10.0
CHAR = 5.0
COLUMN = 100.0

Span = tuple[float, float]


class Kind(Enum):
    """How far the horizontal positions of a line's cells can be trusted."""

    PAGE = "page"  # measured on a page
    TYPED = "typed"  # aligned with spaces, to within a few characters
    GRID = "grid"  # counted columns: exact, unless the dump lost a cell
    FLOW = "flow"  # only the order means anything


@dataclass(eq=False, slots=True)
class Cell:
    """A phrase that stands apart. Two spaces in `text` mark a gap too wide for a thousands separator."""

    text: str
    x0: float
    x1: float
    top: float
    bottom: float
    size: float = EM
    words: tuple[tuple[int, float, float], ...] = ()  # offset in `text`, left and right; none in a grid
    across: Span | None = None  # the walls on its left and right, where it has both
    down: Span | None = None  # the walls above and below it
    turn: int = 0  # 90 for text that reads upwards, 270 downwards
    name: str = ""  # its column, as a user would look for it
    numeric: bool = False  # a workbook's number, written with a decimal comma whatever the notation around it

    @property
    def x(self) -> float:
        return (self.x0 + self.x1) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    def part(self, start: int, end: int | None = None) -> "Cell":
        """The cell that holds `text[start:end]`."""
        text = self.text[start:end]
        start += len(text) - len(text.lstrip())
        text = text.strip()
        words = tuple((at - start, x0, x1) for at, x0, x1 in self.words if start <= at < start + len(text))
        if not words:
            return replace(self, text=text, words=())
        return replace(self, text=text, x0=words[0][1], x1=words[-1][2], words=words)

    def rewrite(self, pattern: re.Pattern[str], replacement: Callable[[re.Match[str]], str]) -> None:
        """Replace each match in the text. The words keep their positions."""
        text, words = self.text, self.words
        for match in reversed(list(pattern.finditer(self.text))):
            start, end, new = *match.span(), replacement(match)
            if new != match[0]:
                text, shift = text[:start] + new + text[end:], len(new) - (end - start)
                kept = (word for word in words if not start < word[0] < end or word[0] < start + len(new))
                words = tuple((at + shift if at >= end else at, x0, x1) for at, x0, x1 in kept)
        lead = len(text) - len(text.lstrip())
        self.text = text.strip()
        self.words = tuple((at - lead, x0, x1) for at, x0, x1 in words if 0 <= at - lead < len(self.text))


@dataclass(eq=False, slots=True)
class Line:
    cells: list[Cell]
    kind: Kind
    place: str  # "page 2", "line 14", "sheet Ceník, row 7"
    page: int = 1
    turn: int = 0  # how the page was turned to stand upright
    panel: int = 0  # tells apart tables that stand side by side

    @property
    def area(self) -> tuple[int, int]:
        """Positions compare only within one area."""
        return self.page, self.panel

    def spot(self, cell: Cell) -> Spot | None:
        if self.kind is not Kind.PAGE:
            return None
        left, top, right, bottom = round(cell.x0, 1), round(cell.top, 1), round(cell.x1, 1), round(cell.bottom, 1)
        return Spot(self.page, self.turn, left, top, right, bottom, cell.text[:60])


@dataclass
class Document:
    lines: list[Line]
    scanned: list[int] = field(default_factory=list)  # the pages that were read from an image
    unread: list[str] = field(default_factory=list)  # why something could not be read, or not with certainty
    passing: bool = False  # a page was not read for a cause that may pass, such as a missing Tesseract
