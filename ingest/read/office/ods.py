"""ODS workbooks. Numbers are shown from their values: the saved text is in the notation of the writer's country."""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import cache

from cenik_schemas.messages import Message
from ingest import limits
from ingest.read.document import Document
from ingest.read.office.number_formats import show_date, show_number, show_text
from ingest.read.office.odf import PARAGRAPHS, SHAPES, OpenDocument, Style, members, opaque, repeats, styled
from ingest.read.office.package import Xml
from ingest.read.office.sheet import CONDITIONAL, ERROR, UNSAVED, Sheet, Shown, read_sheets
from ingest.read.runs import join_runs

LAST_ROW, LAST_COLUMN = 2**20, 2**14
_CODES = {"day": "d", "month": "m", "year": "y", "hours": "h", "minutes": "m", "seconds": "s", "text-content": "@"}
_CODES |= {"scientific-number": "General", "fraction": "General"}
_ON_ANY_FILL = {"background-color": "unknown"}


def read_ods(data: bytes) -> Document:
    book = _Book(OpenDocument(data))
    return read_sheets(book.sheets())


class _Book:
    def __init__(self, file: OpenDocument) -> None:
        self._file = file
        self._cells = 0
        self._code = cache(self._format_code)
        zeros = file.settings.find(".//config-item[@name='ShowZeroValues']")
        self._shows_zeros = zeros is None or zeros.text != "false"

    def sheets(self) -> Iterator[Sheet]:
        for table in self._file.content.iterfind("body/spreadsheet/table"):
            style = self._file.style("table", table.get("style-name"))
            if style.get("display") != "false":
                sheet = Sheet(table.get("name", ""))
                sheet.header, sheet.footer = (self._margin(style, kind) for kind in ("header", "footer"))
                sheet.boxes += [(0, self._words(shape)) for shape in table.iterfind("shapes/*")]
                self._add_rows(sheet, table, self._columns(sheet, table))
                yield sheet

    def _margin(self, style: Style, kind: str) -> str:
        margins = self._file.margins(style.get("master-page-name"), kind)[:1]
        for field in [field for margin in margins for field in margin.iter("date", "time", "title", "file-name")]:
            field.text = ""  # the day of printing is no date of the list's
        return "\n".join(map(self._words, margins))

    def _words(self, element: Xml) -> str:
        return "\n".join(self._file.text(paragraph, _ON_ANY_FILL) for paragraph in element.iter(*PARAGRAPHS))

    def _columns(self, sheet: Sheet, table: Xml) -> list[str | None]:
        """The style of each column's cells."""
        styles: list[str | None] = []
        for column in members(table, "table-column"):
            count = min(repeats(column, "columns-repeated"), LAST_COLUMN - len(styles))
            if column.get("visibility", "visible") != "visible":
                sheet.hidden_columns.update(range(len(styles), len(styles) + count))
            styles += [column.get("default-cell-style-name")] * count
        return styles

    def _add_rows(self, sheet: Sheet, table: Xml, styles: list[str | None]) -> None:
        first = 0
        for row in members(table, "table-row"):
            rows = range(first, min(first + repeats(row, "rows-repeated"), LAST_ROW))
            if row.get("visibility", "visible") != "visible":
                sheet.hidden_rows.update(rows)
            self._add_cells(sheet, row, rows, styles)
            first = rows.stop

    def _add_cells(self, sheet: Sheet, row: Xml, rows: range, styles: list[str | None]) -> None:
        first = 0
        for cell in row:
            columns = range(first, first + repeats(cell, "columns-repeated"))
            first = columns.stop
            sheet.boxes += [(rows.start, self._words(shape)) for shape in cell if shape.tag in SHAPES]
            extent = repeats(cell, "columns-spanned"), repeats(cell, "rows-spanned")
            if extent != (1, 1):
                sheet.merged[rows.start, columns.start] = extent
            inherited = row.get("default-cell-style-name") or next(iter(styles[columns.start : first]), None)
            shown = self._show(cell, cell.get("style-name") or inherited)
            if shown.text or shown.fault:
                self._cells += len(rows) * len(columns)
                limits.enforce(self._cells, limits.CELLS, Message("cells"))
                sheet.cells |= {(down, across): shown for down in rows for across in columns}

    def _show(self, cell: Xml, style_name: str | None) -> Shown:
        style = opaque(self._file.style("table-cell", style_name))
        paragraphs = [each for each in cell if each.tag in PARAGRAPHS]
        kind, code = cell.get("value-type"), self._code(style.get("data-style-name"))
        text = "\n".join(self._file.text(paragraph, style) for paragraph in paragraphs)
        if cell.get("formula") and (fault := _formula_fault(cell, text)):
            return Shown("", fault=fault)
        if kind == "date":
            day = datetime.fromisoformat(cell.get("date-value", "")[:10])
            shown = Shown(join_runs([styled(show_date(day, code), style)]), numeric=True)
        elif kind in ("float", "currency", "percentage") and cell.get("value"):
            value = float(cell.get("value", ""))
            code = "General%" if (kind, code) == ("percentage", "General") else code
            number = show_number(value, code) if value or self._shows_zeros else ""
            shown = Shown(join_runs([styled(number, style)]), numeric=True)
        else:  # the saved text of a paragraph has been through its format already
            shown = Shown(text if paragraphs else show_text(styled(cell.get("string-value", ""), style).text, code))
        doubtful = re.search(r"\d", shown.text) and self._may_be_struck(style_name)
        return shown._replace(fault=CONDITIONAL) if doubtful else shown

    def _may_be_struck(self, style_name: str | None) -> bool:
        found = self._file.definition("table-cell", style_name)
        names = [] if found is None else [each.get("apply-style-name") for each in found.iterfind("map")]
        return any(not styled("1", opaque(self._file.style("table-cell", name))).text for name in names)

    def _format_code(self, name: str | None) -> str:
        """A data style as Excel would write it. Each condition names the style of another section."""
        style = self._file.definition(None, name) if name else None
        if style is None:
            return "General"
        sections = []
        for condition in style.iterfind("map"):
            other = self._file.definition(None, condition.get("apply-style-name"))
            test = condition.get("condition", "").removeprefix("value()").replace("!=", "<>")
            sections.append((f"[{test}]" if "E" not in test else "") + ("" if other is None else _section(other)))
        if style.tag == "text-style":
            return ";".join([*(sections + sections[-1:] * 3)[:3], _section(style)])
        return ";".join([*sections, _section(style) or '""'])


def _formula_fault(cell: Xml, text: str) -> str:
    if re.match(r"#[A-Z/0]{3,}|Err:\d|Chyba: ?\d", text) or "error" in cell.attrib.values():
        return ERROR
    has_value = any(cell.get(name) for name in ("value", "date-value", "time-value", "boolean-value"))
    is_text = cell.get("string-value") is not None or cell.find("p") is not None
    return "" if has_value or (is_text and cell.get("value-type") != "float") else UNSAVED


def _section(style: Xml) -> str:
    pieces = []
    for part in style:
        if part.tag == "number":
            pieces.append(_digits(part))
        elif part.tag in ("text", "currency-symbol"):
            is_sign = style.tag == "percentage-style"
            pieces += [char if char == "%" and is_sign else f"\\{char}" for char in part.text or ""]
        else:
            pieces.append(_CODES.get(part.tag, ""))
    return "".join(pieces)


def _digits(number: Xml) -> str:
    if number.get("decimal-places") is None:
        return "General"
    places = min(int(number.get("decimal-places", 0)), 20)
    fixed = min(int(number.get("min-decimal-places", places)), places)
    whole = "0" if int(number.get("min-integer-digits", 1)) else "#"
    thousands = "," * ((len(number.get("display-factor", "1").partition(".")[0]) - 1) // 3)
    return whole + ("." + "0" * fixed + "#" * (places - fixed) if places else "") + thousands
