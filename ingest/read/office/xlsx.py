"""XLSX workbooks. openpyxl reads the cells; what it leaves out (formulas' results, text boxes) comes from the XML."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

import openpyxl
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.styles.numbers import BUILTIN_FORMATS_REVERSE
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet.worksheet import Worksheet

from cenik_schemas.messages import Message
from ingest import limits
from ingest.read.document import Document
from ingest.read.office.number_formats import meets, show_date, show_number, show_text
from ingest.read.office.package import Package, Xml, value_at
from ingest.read.office.sheet import CONDITIONAL, ERROR, UNSAVED, Sheet, Shown, margin_text, read_sheets
from ingest.read.runs import Run, join_runs

THINNEST = 1.0  # points of a row's height, or tenths of a character of a column's width, that still show something
WHITE, BLACK = "FFFFFF", "000000"
_USUAL = b"schemas.openxmlformats.org"
_STRICT = {  # the namespaces of Strict Open XML, and the usual ones
    b"purl.oclc.org/ooxml/spreadsheetml/main": _USUAL + b"/spreadsheetml/2006/main",
    b"purl.oclc.org/ooxml/officeDocument/relationships": _USUAL + b"/officeDocument/2006/relationships",
}
_SIGNS = {"equal": "=", "notEqual": "<>", "lessThan": "<", "greaterThan": ">"}
_SIGNS |= {"lessThanOrEqual": "<=", "greaterThanOrEqual": ">="}
_RANGE = re.compile(rb"""(?:mergeCell|hyperlink)\s[^>]*?\bref=["']([A-Z$\d]+:[A-Z$\d]+)""")


def read_xlsx(data: bytes) -> Document:
    package = Package(data)
    book = openpyxl.load_workbook(_checked_copy(package), data_only=True, rich_text=True, keep_links=False)
    main = package.first_related("", "officeDocument")
    related, index = package.related(main), package.xml(main)
    parts = {each.get("name"): related[each.get("id", "")][1] for each in index.iterfind("sheets/sheet")}
    recalculates = value_at(index, "calcPr", "fullCalcOnLoad") in ("1", "true")
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    return read_sheets(_sheet(sheet, package, parts[sheet.title], recalculates) for sheet in visible)


def _checked_copy(package: Package) -> io.BytesIO:
    """The workbook unpacked and counted: openpyxl makes an object for every cell, even of a merged range."""
    copy, cells, tags = io.BytesIO(), 0, 0
    with zipfile.ZipFile(copy, "w") as archive:
        for name in package.names:
            part = package.read(name)
            if part.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<"):
                tags, cells = tags + part.count(b"<"), cells + _count_cells(part)
                limits.enforce(cells, limits.CELLS, Message("cells"))
                limits.enforce(tags, limits.XML_TAGS, Message("elements"))
                for strict, usual in _STRICT.items():
                    part = part.replace(strict, usual)
            archive.writestr(name, part)
    return copy


def _count_cells(xml: bytes) -> int:
    cells = len(re.findall(rb"[<:]c[ >]", xml)) if b"sheetData" in xml else 0
    for area in _RANGE.findall(xml):
        left, top, right, bottom = range_boundaries(area.decode())
        cells += ((right or limits.CELLS) - (left or 1) + 1) * ((bottom or limits.CELLS) - (top or 1) + 1)
    return cells


def _sheet(source: Worksheet, package: Package, part: str, recalculates: bool) -> Sheet:
    xml = package.xml(part)
    sheet = Sheet(source.title, boxes=list(_text_boxes(package.xml(package.first_related(part, "drawing")))))
    sheet.merged = {
        (area.min_row - 1, area.min_col - 1): (area.size["columns"], area.size["rows"]) for area in source.merged_cells
    }
    first_page = "first" if value_at(xml, "headerFooter", "differentFirst") in ("1", "true") else "odd"
    sheet.header = margin_text(unescape(xml.findtext(f"headerFooter/{first_page}Header") or ""))
    sheet.footer = margin_text(unescape(xml.findtext(f"headerFooter/{first_page}Footer") or ""))
    _hide(sheet, source)
    view = _View(source.sheet_view.showZeros is not False, not source.tables and not source.conditional_formatting)
    unsaved, altered = _unsaved(xml, recalculates), _altering_rules(source)
    # iter_rows would create every empty cell up to the farthest one.
    for (row, column), cell in source._cells.items():
        if cell.coordinate in unsaved:
            sheet.cells[row - 1, column - 1] = Shown("", fault=UNSAVED)
        elif cell.value is not None:
            shown = view.show(cell)
            doubtful = re.search(r"\d", shown.text) and any(_may_apply(*each, cell) for each in altered)
            sheet.cells[row - 1, column - 1] = shown._replace(fault=CONDITIONAL) if doubtful else shown
    return sheet


def _hide(sheet: Sheet, source: Worksheet) -> None:
    for row, size in source.row_dimensions.items():
        if size.hidden or (size.ht is not None and size.ht < THINNEST):
            sheet.hidden_rows.add(row - 1)
    for columns in source.column_dimensions.values():
        if columns.hidden or columns.width < THINNEST / 10:
            sheet.hidden_columns.update(range((columns.min or 1) - 1, min(columns.max or 0, limits.COLUMNS * 40)))


def _unsaved(xml: Xml, recalculates: bool) -> set[str]:
    """The cells whose formula has no result. Some programs save 0 for each, and ask for a recalculation."""
    formulas = xml.findall("sheetData/row/c[f]")
    if recalculates and all(cell.findtext("v") in ("0", "", None) for cell in formulas):
        return {cell.get("r", "") for cell in formulas}
    return {cell.get("r", "") for cell in formulas if not _has_result(cell)}


def _has_result(cell: Xml) -> bool:
    is_empty_text = cell.get("t") == "str" and cell.find("v") is not None
    return bool(cell.findtext("v")) or is_empty_text or cell.find("is") is not None


def _altering_rules(source: Worksheet) -> list[tuple[Any, Any]]:
    """Conditional rules that strike text out, make it white on no fill or change its format, with their cells."""

    def alters(style: Any) -> bool:
        whitens = style.font and _colour(style.font.color, BLACK) == WHITE and not style.fill
        return bool(style.numFmt or whitens or (style.font and style.font.strike))

    formats = source.conditional_formatting
    return [(rule, each.sqref) for each in formats for rule in each.rules if rule.dxf and alters(rule.dxf)]


def _may_apply(rule: Any, area: Any, cell: Any) -> bool:
    """Only a comparison of a number with a constant is worked out."""
    limit = next(iter(rule.formula), "")
    if cell.coordinate not in area:
        return False
    if rule.type == "cellIs" and rule.operator in _SIGNS and re.fullmatch(r"-?\d+(?:\.\d+)?", limit):
        return not isinstance(cell.value, int | float) or meets(cell.value, _SIGNS[rule.operator] + limit)
    return True


@dataclass
class _View:
    shows_zeros: bool
    colours_known: bool  # no table's style and no conditional format can paint a cell

    def show(self, cell: Any) -> Shown:
        value, code = cell.value, cell.number_format
        if code in BUILTIN_FORMATS_REVERSE:  # these show the currency of the reader's country
            code = code.replace('"$"', "")
        if cell.data_type == "e":
            return Shown("", fault=ERROR)
        if isinstance(value, str | CellRichText):
            return Shown(show_text(join_runs(self._runs(cell)), code))
        if not self._is_legible(cell.font, cell) or (value == 0 and not self.shows_zeros):
            return Shown("")
        if isinstance(value, bool):
            return Shown(str(value))
        if isinstance(value, date):
            return Shown(show_date(value, code), numeric=True)
        shown = show_number(_serial(value), code)
        return Shown(join_runs([Run(shown, cell.font.vertAlign == "superscript")]), numeric=True)

    def _runs(self, cell: Any) -> Iterator[Run]:
        for piece in cell.value if isinstance(cell.value, CellRichText) else [cell.value]:
            font = piece.font if isinstance(piece, TextBlock) else cell.font
            if self._is_legible(font, cell):
                raised, lowered = font.vertAlign == "superscript", font.vertAlign == "subscript"
                yield Run(unescape(str(piece)), raised, font.sz or 0, lowered)

    def _is_legible(self, font: Any, cell: Any) -> bool:
        pattern = getattr(cell.fill, "patternType", "gradient")
        behind = {None: WHITE, "solid": _colour(getattr(cell.fill, "fgColor", None), WHITE)}.get(pattern)
        return not font.strike and not (self.colours_known and _colour(font.color, BLACK) == behind)


def _serial(value: float | time | timedelta) -> float:
    """The number that a cell holds, where openpyxl took it for a time."""
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    return value / timedelta(days=1) if isinstance(value, timedelta) else value


def _colour(colour: Any, automatic: str) -> str:
    """Equal for equal colours. The first of a theme is white."""
    if colour is None or colour.type == "auto":
        return automatic
    if colour.type == "indexed":
        return COLOR_INDEX[colour.indexed][2:] if colour.indexed < len(COLOR_INDEX) else automatic
    if colour.type == "theme":
        return WHITE if (colour.theme, colour.tint) == (0, 0) else f"{colour.theme} {colour.tint}"
    return str(colour.rgb)[2:].upper()


def _text_boxes(drawing: Xml) -> Iterator[tuple[int, str]]:
    for shape in drawing.iter("sp"):
        ancestors = list(shape.iterancestors())
        hidden = value_at(shape, "nvSpPr/cNvPr", "hidden") in ("1", "true")
        if not hidden and all(each.tag != "Fallback" for each in ancestors):
            row = next(filter(None, (each.findtext("from/row") for each in ancestors)), "0")
            yield int(row), "\n".join(join_runs(_drawn_runs(paragraph)) for paragraph in shape.iter("p"))


def _drawn_runs(paragraph: Xml) -> Iterator[Run]:
    for run in paragraph:
        if run.tag == "br":
            yield Run("\n")
        elif value_at(run, "rPr", "strike", "noStrike") == "noStrike":
            yield Run(run.findtext("t") or "", float(value_at(run, "rPr", "baseline", "0").rstrip("%")) > 0)
