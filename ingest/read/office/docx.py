"""DOCX documents, with their tracked changes accepted."""

import re
from collections import Counter
from collections.abc import Iterator

from cenik_schemas.messages import Message
from ingest import limits
from ingest.errors import RefusedError
from ingest.read.document import Document
from ingest.read.flow import Block, Box, Paragraph, Row, Table, lay_out, text_of
from ingest.read.office.package import Package, Xml, value_at
from ingest.read.office.word_styles import Styles, is_hidden, is_white, styled
from ingest.read.runs import Run, join_runs

# Removed text, comments on formatting, and the copy of a drawing that is kept for old programs.
_UNSEEN = ("del", "moveFrom", "Fallback", "pPr", "rPr", "sdtPr", "sdtEndPr", "tcPr", "trPr", "tblPr", "rt")
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_SYMBOLS = {"2D": "-", "2B": "+", "B4": "×", "A3": "≤", "B3": "≥"}  # in the font Symbol


def read_docx(data: bytes) -> Document:
    package = Package(data)
    main = package.first_related("", "officeDocument") or "word/document.xml"
    body = package.xml(main).find("body")
    if body is None:
        raise RefusedError(Message("the file is damaged or cut short"))
    styles, numbering = (package.xml(package.first_related(main, kind)) for kind in ("styles", "numbering"))
    text = _Text(Styles(styles), numbering)
    blocks = text.blocks(body, "")
    for kind in ("footnote", "endnote"):
        for note in package.xml(package.first_related(main, f"{kind}s")):
            blocks += text.blocks(note, kind) if (f"{kind}Reference", note.get("id")) in text.notes else []
    header, footer = (
        [block for name in _margins(package, main, body, kind) for block in text.blocks(package.xml(name), kind)]
        for kind in ("header", "footer")
    )
    blocks = [*filter(_has_words, header), *blocks, *filter(_has_words, footer)]
    return Document(lay_out(blocks), unread=_embedded(body))


def _margins(package: Package, main: str, body: Xml, kind: str) -> list[str]:
    """The headers or footers that are in use. A file keeps those for first and even pages when they are turned off."""
    related, settings = package.related(main), package.xml(package.first_related(main, "settings"))
    names = []
    for section in body.iter("sectPr"):
        in_use = {"first": _is_set(section, "titlePg"), "even": _is_set(settings, "evenAndOddHeaders")}
        links = [link for link in section.iterfind(f"{kind}Reference") if in_use.get(link.get("type", ""), True)]
        names += [related[link.get("id", "")][1] for link in links]
    return list(dict.fromkeys(names))


def _has_words(block: Block) -> bool:
    """More than a page's number."""
    return not re.fullmatch(r"[\W\d]*", text_of([block]))


def _embedded(body: Xml) -> list[str]:
    objects = [each for each in body.iter("OLEObject") if not re.match("Equation|PBrush|Paint", each.get("ProgID", ""))]
    if objects or body.find(".//altChunk") is not None:
        return [Message("the document has an embedded file, which is not read")]
    return []


def _is_set(element: Xml, path: str) -> bool:
    return element.find(path) is not None and value_at(element, path) not in ("0", "false", "off")


def _seen(parent: Xml, *tags: str) -> Iterator[Xml]:
    """The nearest descendants with these tags, through whatever wraps them: links, fields, controls, insertions."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag not in _UNSEEN:
            yield from _seen(child, *tags)


class _Text:
    def __init__(self, styles: Styles, numbering: Xml) -> None:
        self.notes: set[tuple[str, str | None]] = set()  # those that visible text refers to
        self._styles = styles
        self._numbering = numbering
        self._counts: Counter[str] = Counter()

    def blocks(self, parent: Xml, place: str) -> list[Block]:
        """Paragraphs with no `place` are numbered."""
        blocks: list[Block] = []
        runs: list[Run] = []
        for element in _seen(parent, "p", "tbl"):
            if element.tag == "tbl":
                blocks.append(self._table(element))
                continue
            shown = [run for run in _seen(element, "r") if self._is_legible(run, element)]
            runs += [piece for run in shown for piece in self._pieces(run, element)]
            if not self._runs_on(element):
                blocks.append(Paragraph(join_runs(runs) or self._number(element), place or self._next("paragraph")))
                runs = []
            for box in (box for run in shown for box in _seen(run, "txbxContent")):
                blocks += self.blocks(box, "text box")
        return blocks + ([Paragraph(join_runs(runs), place or self._next("paragraph"))] if runs else [])

    def _next(self, noun: str) -> str:
        self._counts[noun] += 1
        return f"{noun} {self._counts[noun]}"

    def _runs_on(self, paragraph: Xml) -> bool:
        """A paragraph whose end was deleted is one with the next."""
        return any(paragraph.find(f"pPr/rPr/{change}") is not None for change in ("del", "moveFrom"))

    def _is_legible(self, run: Xml, paragraph: Xml) -> bool:
        properties = self._styles.of_run(run.find("rPr"), paragraph)
        return not is_hidden(properties) and not (is_white(properties) and self._styles.is_on_paper(run))

    def _pieces(self, run: Xml, paragraph: Xml) -> Iterator[Run]:
        properties = self._styles.of_run(run.find("rPr"), paragraph)
        for part in run:
            if part.tag in ("footnoteReference", "endnoteReference"):
                self.notes.add((part.tag, part.get("id")))
                if part.get("customMarkFollows") in ("1", "true"):
                    return
            elif part.tag == "sym":
                yield styled(_SYMBOLS.get(part.get("char", "")[-2:].upper(), " "), properties)
            else:
                yield styled((part.text or "") if part.tag == "t" else _CHARACTERS.get(part.tag, ""), properties)

    def _number(self, paragraph: Xml) -> str:
        """The automatic number of an empty paragraph, which is how a table's rows are often numbered."""
        name = value_at(paragraph, "pPr/numPr/numId")
        if not name.isdecimal() or value_at(paragraph, "pPr/numPr/ilvl", default="0") != "0":
            return ""
        scheme = int(value_at(self._numbering, f"num[@numId='{name}']/abstractNumId", default="-1"))
        level = self._numbering.find(f"abstractNum[@abstractNumId='{scheme}']/lvl")
        if value_at(level, "numFmt") != "decimal" or next(paragraph.iterancestors("tc"), None) is None:
            return ""
        self._counts[name] += 1
        number = int(value_at(level, "start", default="1")) + self._counts[name] - 1
        return value_at(level, "lvlText").replace("%1", str(number))

    def _table(self, table: Xml) -> Table:
        name, rows = self._next("table"), []
        above: dict[int, Box] = {}  # the cell that a merge from above would continue, by column
        for number, row in enumerate(_seen(table, "tr"), 1):
            if row.find("trPr/del") is None and not _is_set(row, "trPr/hidden"):
                place = f"{name}, row {number}"
                rows.append(Row(self._boxes(row, above, place), place))
        return Table(rows)

    def _boxes(self, row: Xml, above: dict[int, Box], place: str) -> list[Box]:
        column = min(int(value_at(row, "trPr/gridBefore", default="0")), limits.COLUMNS)
        boxes = [Box([], column)] if column else []
        for cell in _seen(row, "tc"):
            width = min(max(1, int(value_at(cell, "tcPr/gridSpan", default="1"))), limits.COLUMNS)
            if _continues(cell, "vMerge") and column in above:
                above[column].height += 1
            elif _continues(cell, "hMerge") and boxes:
                boxes[-1].width += width
            else:
                boxes.append(Box([] if cell.find("tcPr/cellDel") is not None else self.blocks(cell, place), width))
                above.pop(column, None)
                if cell.find("tcPr/vMerge") is not None:
                    above[column] = boxes[-1]
            column += width
        return boxes


def _continues(cell: Xml, merge: str) -> bool:
    return cell.find(f"tcPr/{merge}") is not None and value_at(cell, f"tcPr/{merge}") != "restart"
