"""An XLSX workbook, with a sheet for each page."""

import io
from collections.abc import Sequence
from datetime import datetime
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from benchmarks.generator.blocks import Block, Cell, Paragraph, Table
from benchmarks.generator.style import Style

_CREATED = datetime(2026, 1, 1)
_SIDEWAYS = Alignment(textRotation=90, wrap_text=True)


def write_xlsx(blocks: Sequence[Block], _: Style) -> bytes:
    """A workbook in which a lone figure is a number, formatted to its printed places."""
    book = Workbook()
    sheet, row = book.worksheets[0], 1
    for block in blocks:
        if isinstance(block, Paragraph):
            sheet.cell(row, 1, block.text)
            row += 1
        elif isinstance(block, Table):
            sheet.cell(row + 1, 1, block.caption or None)
            for cell in block.cells:
                _put(sheet, cell, row + 2)
            row += block.height + 3
        else:
            sheet, row = book.create_sheet(), 1
    return _saved(book)


def _put(sheet: Worksheet, cell: Cell, top: int) -> None:
    row, column = top + cell.row, cell.column + 1
    target = sheet.cell(row, column, (cell.text or None) if cell.number is None else cell.number)
    if cell.number is not None:
        places = -int(cell.number.as_tuple().exponent)
        target.number_format = "#,##0" + ("." + "0" * places if places else "")
    if cell.role == "sideways":
        target.alignment = _SIDEWAYS
    if cell.rows > 1 or cell.columns > 1:
        sheet.merged_cells.add(CellRange(None, column, row, column + cell.columns - 1, row + cell.rows - 1))


def _saved(book: Workbook) -> bytes:
    """The file without the time of saving, which `Workbook.save` puts in its properties and its archive."""
    book.properties.created = book.properties.modified = _CREATED
    stamped, timeless = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, ZipFile(stamped, "w")).save()
    with ZipFile(stamped) as source, ZipFile(timeless, "w") as target:
        for name in source.namelist():
            target.writestr(ZipInfo(name), source.read(name), ZIP_DEFLATED)
    return timeless.getvalue()
