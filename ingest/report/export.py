"""Tariffs as CSV and XLSX that open correctly in Czech Excel."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from cenik_schemas.domain import money

Rows = Iterable[Sequence[object]]
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_csv(columns: Sequence[str], rows: Rows) -> bytes:
    """UTF-8 with a byte-order mark, semicolons and decimal commas."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";")
    writer.writerow(columns)
    writer.writerows(map(_field, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _field(value: object) -> object:
    if isinstance(value, Decimal):
        return money(value).replace(".", ",")
    return f"'{value}" if isinstance(value, str) and value.lstrip(" ").startswith(FORMULA_STARTS) else value


def to_xlsx(columns: Sequence[str], rows: Rows) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet("tariffs")
    sheet.freeze_panes = "A2"
    for number, name in enumerate(columns, 1):
        wide = name in ("list_id", "supplier", "product", "component", "label", "location")
        sheet.column_dimensions[get_column_letter(number)].width = 28 if wide else 14
    sheet.append(list(columns))
    for row in rows:
        cells = [WriteOnlyCell(sheet, value) for value in row]  # type: ignore[arg-type]
        for cell, value in zip(cells, row, strict=True):
            if isinstance(value, str):
                cell.data_type = "s"  # openpyxl would store "=..." as a formula
            elif isinstance(value, Decimal | date):
                cell.number_format = "#,##0.00###" if isinstance(value, Decimal) else "d.m.yyyy"
        sheet.append(cells)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
