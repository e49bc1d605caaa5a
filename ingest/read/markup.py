"""HTML pages."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from ingest import limits
from ingest.read.document import Line
from ingest.read.grid import Slot, grid_line

_BLOCKS = {"p", "div", "br", "li", "dt", "dd", "caption", "section", "header", "footer", "article", "hr"}
_BLOCKS |= {f"h{level}" for level in range(1, 7)}
_VOID = {"br", "hr", "img", "meta", "link", "input", "col", "wbr", "source", "area", "base"}
_UNSEEN = {"script", "style", "title", "template", "noscript", "s", "del", "strike"}
_HIDING = re.compile(
    r"display\s*:\s*none|visibility\s*:\s*hidden|line-through|(?:opacity|font-size)\s*:\s*0(?![.\d])", re.IGNORECASE
)
# The open elements that a start tag closes, as in <td>1<td>2.
_CLOSES = {"td": ("td", "th"), "th": ("td", "th"), "tr": ("td", "th", "tr"), "p": ("p",), "li": ("li",)}
DEPTH = 200  # deeper elements are not tracked


def read_html(text: str, first_line: int = 1) -> list[Line]:
    parser = _Parser(first_line, _hidden_selectors(text))
    parser.feed(text.replace("<![", "<!-["))  # the parser raises on a marked section that it does not know
    parser.close()
    parser.end_row()
    parser.end_paragraph()
    return parser.lines


def _hidden_selectors(text: str) -> set[str]:
    """The plain `.class` and `#id` selectors that the page's own style sheets hide, media queries aside."""
    hidden: set[str] = set()
    for sheet in re.split(r"<style\b", text, flags=re.IGNORECASE)[1:]:
        depth, selectors = 0, ""
        for piece in re.split("([{}])", sheet.partition(">")[2].partition("</")[0]):
            if piece in ("{", "}"):
                depth += 1 if piece == "{" else -1
            elif depth == 0:
                selectors = piece
            elif depth == 1 and _HIDING.search(piece):
                found = (re.fullmatch(r"\w*([.#][\w-]+)", each.strip()) for each in selectors.split(","))
                hidden.update(match[1] for match in found if match)
    return hidden


@dataclass
class _OpenCell:
    column: int
    extent: tuple[int, int]
    pieces: list[str] = field(default_factory=list)


class _Parser(HTMLParser):
    def __init__(self, first_line: int, hidden: set[str]) -> None:
        super().__init__()
        self.lines: list[Line] = []
        self._first_line = first_line
        self._hidden = hidden
        self._open: list[tuple[str, bool]] = []  # each open element, and whether it is out of sight
        self._paragraph: list[str] = []
        self._row: list[_OpenCell] = []
        self._row_place = ""
        self._in_cell = False
        self._taken: dict[int, int] = {}  # the rows that a merged cell still covers, by column
        self._height = first_line

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        while self._open and self._open[-1][0] in _CLOSES.get(tag, ()):
            self._open.pop()
        values = {name: value or "" for name, value in attrs}
        unseen = self._unseen or tag in _UNSEEN or self._hides(values)
        if tag not in _VOID and len(self._open) < DEPTH:
            self._open.append((tag, unseen))
        if unseen:
            return
        if tag in ("td", "th"):
            self._start_cell(_count(values.get("colspan")), _count(values.get("rowspan")))
        else:
            self._boundary(tag)

    def handle_endtag(self, tag: str) -> None:
        unseen = False
        while any(name == tag for name, _ in self._open):
            name, unseen = self._open.pop()
            if name == tag:
                break
        if tag in ("td", "th"):
            self._in_cell = False
        elif not unseen:
            self._boundary(tag)

    def handle_data(self, data: str) -> None:
        pieces = self._row[-1].pieces if self._in_cell else self._paragraph
        is_mark = self._open and self._open[-1][0] == "sup" and not "".join(pieces[-1:]).rstrip().endswith("m")
        if not self._unseen and not is_mark:
            pieces.append(data.replace("\n", " "))

    @property
    def _unseen(self) -> bool:
        return bool(self._open) and self._open[-1][1]

    @property
    def _place(self) -> str:
        return f"line {self.getpos()[0] + self._first_line - 1}"

    def _hides(self, values: dict[str, str]) -> bool:
        selectors = {f".{name}" for name in values.get("class", "").split()} | {f"#{values.get('id')}"}
        return "hidden" in values or bool(_HIDING.search(values.get("style", "")) or selectors & self._hidden)

    def _boundary(self, tag: str) -> None:
        if tag in ("tr", "table"):
            self.end_row()
            self.end_paragraph()
            if tag == "table":
                self._taken.clear()
        elif self._in_cell and tag in _BLOCKS:
            self._row[-1].pieces.append("\n")
        elif tag in _BLOCKS:
            self.end_paragraph()

    def _start_cell(self, width: int, height: int) -> None:
        if not self._row:
            self._row_place = f"{self._place}, row {len(self.lines) + 1}"
        column = self._row[-1].column + self._row[-1].extent[0] if self._row else 0
        while column in self._taken:
            column += 1
        limits.enforce(column, limits.COLUMNS, "columns")
        self._row.append(_OpenCell(column, (width, height)))
        self._in_cell = True

    def end_row(self) -> None:
        self._in_cell = False
        if not self._row:
            return
        slots = [Slot(cell.column, "".join(cell.pieces), cell.extent) for cell in self._row]
        self.lines.append(grid_line(slots, self._height, self._row_place))
        for cell in self._row:
            self._taken |= dict.fromkeys(range(cell.column, cell.column + cell.extent[0]), cell.extent[1])
        self._taken = {column: rows - 1 for column, rows in self._taken.items() if rows > 1}
        self._row = []
        self._height += 1

    def end_paragraph(self) -> None:
        line = grid_line([Slot(0, "".join(self._paragraph))], self._height, self._place)
        if line.cells:
            self.lines.append(line)
            self._height += 2
        self._paragraph = []


def _count(span: str | None) -> int:
    digits = re.match(r"\s*([1-9]\d{0,2})", span or "")
    return int(digits[1]) if digits else 1
