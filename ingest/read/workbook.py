"""XLSX workbooks, read as they are displayed: in their number formats, without hidden sheets, rows or columns."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.worksheet.worksheet import Worksheet

from ingest import limits
from ingest.errors import RefusedError
from ingest.read.document import COLUMN, Line
from ingest.read.grid import Slot, grid_line

GENERAL_DIGITS = 11  # what the General format displays


def read_workbook(data: bytes) -> list[Line]:
    try:
        _check_size(data)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that hold no values
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
    except RefusedError:
        raise
    except Exception as error:  # a damaged archive fails in zipfile, zlib, the XML parser or openpyxl itself
        raise RefusedError(f"the workbook is damaged or cut short ({error})") from error
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    return [line for page, sheet in enumerate(sheets, 1) for line in _read_sheet(sheet, page)]


def _check_size(data: bytes) -> None:
    """Count before loading: openpyxl makes an object for every cell, and for every cell of a merged range."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise RefusedError("a ZIP archive, but not an XLSX workbook")
        limits.enforce(sum(part.file_size for part in archive.infolist()), limits.UNPACKED_BYTES, "bytes unpacked")
        cells = 0
        for name in archive.namelist():
            xml = archive.read(name) if name.startswith("xl/worksheets/") else b""
            cells += xml.count(b"<c ")
            for merged in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
                left, top, right, bottom = (edge or 0 for edge in range_boundaries(merged.decode()))
                cells += (right - left + 1) * (bottom - top + 1)
        limits.enforce(cells, limits.CELLS, "cells")


def _read_sheet(sheet: Worksheet, page: int) -> Iterator[Line]:
    extents = {(area.min_row, area.min_col): (area.size["columns"], area.size["rows"]) for area in sheet.merged_cells}
    hidden_rows = {row for row, size in sheet.row_dimensions.items() if size.hidden}
    hidden_columns = [(size.min or 0, size.max or 0) for size in sheet.column_dimensions.values() if size.hidden]
    rows: dict[int, list[Slot]] = defaultdict(list)
    # iter_rows would create every empty cell up to the farthest one.
    for (row, column), cell in sorted(sheet._cells.items()):
        unseen = row in hidden_rows or any(first <= column <= last for first, last in hidden_columns)
        if cell.value is not None and not unseen and not cell.font.strike:
            # A sheet with no merged range may be a pasted dump, whose empty cells say nothing.
            extent = extents.get((row, column), (1, 1)) if extents else None
            rows[row].append(Slot(column - 1, _displayed(cell.value, cell.number_format), extent))
    for row, slots in rows.items():
        line = grid_line(slots, row, f"sheet {sheet.title}", page)
        for each in line.cells:
            each.name = f"cell {get_column_letter(int(each.x0 // COLUMN) + 1)}{row}"
        yield line


def _displayed(value: object, number_format: str) -> str:
    if isinstance(value, date):
        return f"{value.day}. {value.month}. {value.year}"
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 10**GENERAL_DIGITS:
        return str(value)
    amount = Decimal(f"{value:.{GENERAL_DIGITS}g}")
    positive = number_format.split(";")[0]
    suffix = "".join(re.findall(r'"([^"]*/[^"]*)"', positive))  # a unit, as in 0.00 "Kč/MWh"
    pattern = re.sub(r'"[^"]*"|\[[^]]*]', "", positive)
    if "%" in pattern:
        amount, suffix = amount * 100, "%"
    digits = re.search(r"0(?:\.([0#]{1,12}))?(?![0#.,])", pattern)
    if digits:
        amount = amount.quantize(Decimal(1).scaleb(-len(digits[1] or "")), ROUND_HALF_UP)
    return f"{amount:f} {suffix}".replace(".", ",", 1)
