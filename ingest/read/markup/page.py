"""The displayed tree of a web page to paragraphs and tables."""

import re
from dataclasses import replace

from cenik_schemas.messages import Message
from ingest import limits
from ingest.errors import RefusedError
from ingest.read.document import Document
from ingest.read.flow import Block, Box, Paragraph, Row, Table, lay_out
from ingest.read.markup.tree import Node, build_tree
from ingest.read.runs import Run, join_runs

_GROUPS = {"table-header-group": 0, "table-row-group": 1, "table-footer-group": 2}  # in the order of display
_NOTE_MARK = re.compile(r"\s*(?:\[\d{1,2}\]|\d{1,2}\)?|\*+)\s*")
_INLINE = ("inline", "inline-block", "contents", "ruby")


def read_html(text: str, first_line: int = 1) -> Document:
    try:
        root, incomplete = build_tree(text, first_line)
        page = _Page(incomplete)
        return Document(lay_out(page.blocks(root), first_line), unread=page.doubts[:1])
    except RecursionError as error:
        raise RefusedError(Message("too large: too many elements or styles within one another")) from error


class _Text:
    """Collects the blocks of one element."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.last = ""  # the last piece of text in the open paragraph
        self._runs: list[Run] = []
        self._line = 0

    def add(self, text: str, node: Node) -> None:
        look = node.look
        if not look.spaces.startswith(("pre", "break")):
            text = re.sub(r"[ \t\n\f]+", " ", text)
            text = text.lstrip(" ") if self.last[-1:] in " \n" else text
        if text and look.legible:
            self._runs.append(Run(text.replace("\xa0", " "), look.raised, look.size, look.lowered))
            self._line, self.last = self._line or node.line, text

    def break_line(self) -> None:
        self._runs.append(Run("\n"))
        self.last = ""

    def end_paragraph(self) -> None:
        text = join_runs(self._runs)
        if text.strip():
            self.blocks.append(Paragraph(text.rstrip(), f"line {self._line}"))
        self._runs, self._line, self.last = [], 0, ""


class _Page:
    def __init__(self, incomplete: bool) -> None:
        self.doubts: list[str] = []
        self._incomplete = incomplete
        self._rows = 0

    def blocks(self, node: Node) -> list[Block]:
        text = _Text()
        self._add_content(node, text)
        text.end_paragraph()
        return text.blocks

    def _add_content(self, node: Node, text: _Text) -> None:
        if tables := self._tables(node):
            text.end_paragraph()
            text.blocks += tables
            return
        for at, child in enumerate(node.children):
            if isinstance(child, str):
                text.add(child, node)
            elif child.tag == "br":
                text.break_line()
            elif _is_note_link(child, text.last):
                continue
            elif child.display in _INLINE:
                self._check_joint(child, text.last, node.children[at + 1 : at + 2])
                self._add_content(child, text)
            else:
                text.end_paragraph()
                self._add_content(child, text)
                text.end_paragraph()

    def _check_joint(self, node: Node, before: str, after: list[Node | str]) -> None:
        """In `89<span class=c>90</span>`, only the missing style sheet says whether the price is 8990, 89,90 or 89."""
        if not self._incomplete or "class" not in node.attributes or node.style or not node.look.legible:
            return
        own, following = ("".join(each for each in part if isinstance(each, str)) for part in (node.children, after))
        if own.isdecimal() and (before[-1:].isdecimal() or following[:1].isdecimal()):
            self.doubts.append(
                Message(
                    "a figure on line {line} is made of pieces whose look is set by a style sheet that is not in the "
                    "file",
                    line=node.line,
                )
            )

    def _tables(self, node: Node) -> list[Block]:
        """The node's content as tables, if it is laid out in rows and columns."""
        items = [each for each in node.nodes if each.display != "table-column"]
        if not items or any(isinstance(child, str) and child.strip() for child in node.children):
            return []
        if all(item.display in (*_GROUPS, "table-row", "table-caption") for item in items):
            return self._table(node, items)
        columns = _columns(node, items)
        if columns < 2:
            return []
        items.sort(key=lambda item: _count(item.style.get("order"), 0))
        rows, used = [self._row(items[0])], 0
        for item in items:
            width = _span(item.style.get("grid-column", ""), columns)
            if used + width > columns:
                rows, used = [*rows, self._row(item)], 0
            rows[-1].boxes.append(Box(self.blocks(item), width))
            used += width
        return [Table(rows)]

    def _table(self, table: Node, items: list[Node]) -> list[Block]:
        captions = [block for item in items if item.display == "table-caption" for block in self.blocks(item)]
        groups = [item for item in items if item.display in _GROUPS]
        groups.append(
            replace(table, display="table-row-group", children=[n for n in items if n.display == "table-row"])
        )
        rows = []
        for group in sorted(groups, key=lambda group: _GROUPS[group.display]):
            for at, node in enumerate(nodes := group.nodes):
                rows.append(self._row(node))
                for cell in node.nodes:
                    height = min(_count(cell.attributes.get("rowspan"), 1) or len(nodes), len(nodes) - at)
                    width = min(_count(cell.attributes.get("colspan"), 1) or 1, limits.COLUMNS)
                    rows[-1].boxes.append(Box(self.blocks(cell), width, height))
        return [*captions, Table(rows, _collapsed_columns(table))]

    def _row(self, node: Node) -> Row:
        self._rows += 1
        return Row([], f"line {node.line}, row {self._rows}")


def _is_note_link(node: Node, before: str) -> bool:
    """A small number that links to a place on the page, and is raised or touches other text, marks a footnote."""
    if node.tag != "a" or not re.search("#.", node.attributes.get("href", "")):
        return False
    raised = any(each.look.raised for each in (node, *node.nodes))
    return bool((raised or re.search(r"[\w)]$", before)) and _NOTE_MARK.fullmatch(node.text))


def _columns(node: Node, items: list[Node]) -> int:
    """How many of the items stand side by side, where something other than a table puts them so."""
    if node.display.endswith("grid"):
        tracks = re.sub(r"\[[^]]*]|(?<!repeat)\([^()]*\)", "", node.style.get("grid-template-columns", ""))
        repeated = re.sub(r"repeat\(\s*(\d{1,2})\s*,([^()]*)\)", lambda match: f" {match[2]} " * int(match[1]), tracks)
        return 0 if "repeat" in repeated else len(repeated.split())
    direction = node.style.get("flex-direction", "") + node.style.get("flex-flow", "")
    in_flex_row = node.display.endswith("flex") and "column" not in direction
    if in_flex_row and "row-reverse" in direction:
        items.reverse()
    beside = all(each.display in ("table-cell", "inline-block") or each.style.get("float") == "left" for each in items)
    return len(items) if in_flex_row or beside else 0


def _span(placement: str, columns: int) -> int:
    """The columns that an item of a grid takes, from "span 2", "2 / 4" or "1 / -1"."""
    if spanned := re.search(r"span\s+(\d{1,3})", placement):
        return max(1, int(spanned[1]))
    lines = [int(line) % (columns + 2) for line in re.findall(r"-?\d{1,3}", placement)]
    return max(1, lines[1] - lines[0]) if len(lines) == 2 else 1


def _collapsed_columns(table: Node) -> frozenset[int]:
    groups = [node for node in table.nodes if node.display == "table-column"]
    columns = [column for group in groups for column in group.nodes or [group]][: limits.COLUMNS]
    spread = [column for column in columns for _ in range(_count(column.attributes.get("span"), 1))]
    return frozenset(at for at, column in enumerate(spread) if column.style.get("visibility") == "collapse")


def _count(value: str | None, default: int) -> int:
    digits = re.match(r"\s*\+?(\d{1,3})", value or "")
    return int(digits[1]) if digits else default
