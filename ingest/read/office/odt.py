"""ODT texts, with their tracked changes accepted."""

from collections.abc import Iterator
from itertools import islice

from cenik_schemas.messages import Message
from ingest import limits
from ingest.read.document import Document
from ingest.read.flow import Block, Box, Paragraph, Row, Table, lay_out
from ingest.read.office.odf import PARAGRAPHS, SHAPES, OpenDocument, Style, members, opaque, repeats
from ingest.read.office.package import Xml

_UNSEEN = ("tracked-changes", "annotation", "desc", "title")
_ON_ANY_FILL = {"background-color": "unknown"}


def read_odt(data: bytes) -> Document:
    file = OpenDocument(data)
    text = _Text(file)
    body = [block for part in file.content.iterfind("body/text") for block in text.blocks(part, {})]
    notes = [block for note in file.content.iter("note-body") for block in text.blocks(note, {})]
    pages = dict.fromkeys(["Standard", *(each.get("master-page-name") for each in file.content.iter("style"))])
    header, footer = (
        [block for page in pages for margin in file.margins(page, kind) for block in text.blocks(margin, _ON_ANY_FILL)]
        for kind in ("header", "footer")
    )
    embedded = next(file.content.iter("object", "object-ole"), None) is not None
    unread: list[str] = [Message("the document has an embedded file, which is not read")] * embedded
    return Document(lay_out([*header, *body, *notes, *footer]), unread=unread)


class _Text:
    def __init__(self, file: OpenDocument) -> None:
        self._file = file
        self._paragraphs = self._tables = self._cells = 0

    def blocks(self, parent: Xml, style: Style) -> Iterator[Block]:
        for element in parent:
            if element.tag in PARAGRAPHS:
                self._paragraphs += 1
                yield Paragraph(self._file.text(element, style), f"paragraph {self._paragraphs}")
                for shape in _shapes(element):
                    yield from self.blocks(shape, _ON_ANY_FILL)
            elif element.tag == "table":
                yield self._table(element)
            elif element.tag not in _UNSEEN and element.get("display") != "none":
                yield from self.blocks(element, _ON_ANY_FILL if element.tag in SHAPES else style)

    def _table(self, table: Xml) -> Table:
        self._tables += 1
        name = f"table {self._tables}"
        rows = (row for row in members(table, "table-row") for _ in range(repeats(row, "rows-repeated")))
        numbered = enumerate(islice(rows, limits.CELLS), 1)
        return Table([Row(list(self._boxes(row)), f"{name}, row {number}") for number, row in numbered])

    def _boxes(self, row: Xml) -> Iterator[Box]:
        for cell in row.iterfind("table-cell"):
            self._cells += repeats(cell, "columns-repeated")
            limits.enforce(self._cells, limits.CELLS, Message("cells"))
            style = opaque(self._file.style("table-row", row.get("style-name")))
            style |= opaque(self._file.style("table-cell", cell.get("style-name")))
            width = min(repeats(cell, "columns-spanned"), limits.COLUMNS)
            box = Box(list(self.blocks(cell, style)), width, repeats(cell, "rows-spanned"))
            yield from [box] * repeats(cell, "columns-repeated")


def _shapes(element: Xml) -> Iterator[Xml]:
    for child in element:
        if child.tag in SHAPES:
            yield child
        elif child.tag not in (*_UNSEEN, "note"):
            yield from _shapes(child)
