"""XLS workbooks. xlrd reads the cells; what it leaves out (formulas, margins, text boxes) comes from the records."""

import io
import struct
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import xlrd
from xlrd.biffh import XLRDError, unpack_unicode

from cenik_schemas.messages import Message
from ingest import limits
from ingest.errors import RefusedError
from ingest.read.document import Document
from ingest.read.office.number_formats import EPOCH, show_number, show_text
from ingest.read.office.sheet import CONDITIONAL, ERROR, UNSAVED, Sheet, Shown, margin_text, read_sheets
from ingest.read.runs import Run, join_runs

# The numbers of records in MS-XLS.
_FORMULA, _END, _HEADER, _FOOTER, _CONTINUE, _OBJECT, _DRAWING = 0x06, 0x0A, 0x14, 0x15, 0x3C, 0x5D, 0xEC
_RULES, _RULE, _TEXT, _BEGIN = 0x1B0, 0x1B1, 0x1B6, 0x809
_COMMENT = 0x19  # a type of object
_ANCHOR = b"\x10\xf0\x12\0\0\0"  # the type and length of the record that ties a shape to cells
_NO_RESULTS = (b"\3\0\0\0\0\0\xff\xff", bytes(8))  # empty text and 0: what programs save that do not calculate
_LOCAL_DATES = (*range(27, 37), *range(50, 59))  # built-in formats that depend on the country
_MAC_EPOCH = datetime(1904, 1, 1)
_WHITE, _BLACK = (255, 255, 255), (0, 0, 0)
_BIFF8 = 80


def read_xls(data: bytes) -> Document:
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
    except XLRDError as error:
        if "encrypted" in str(error):
            raise RefusedError(Message("the file is protected by a password; save it without one")) from error
        raise
    return read_sheets(_sheets(book))


def _sheets(book: Any) -> Iterator[Sheet]:
    cells = 0
    for index in (index for index in range(book.nsheets) if not book._sheet_visibility[index]):
        source = book.sheet_by_index(index)
        cells += sum(source.row_len(row) for row in range(source.nrows))
        limits.enforce(cells, limits.CELLS * 5, Message("cells"))  # with the empty ones that are only formatted
        sheet = _sheet(book, source)
        _add_records(sheet, book, list(_records(book.mem, book._sh_abs_posn[index])))
        book.unload_sheet(index)
        yield sheet


def _sheet(book: Any, source: Any) -> Sheet:
    sheet = Sheet(source.name)
    sheet.merged = {(top, left): (right - left, bottom - top) for top, bottom, left, right in source.merged_cells}
    sheet.hidden_rows = {row for row, size in source.rowinfo_map.items() if size.hidden or not size.height}
    sheet.hidden_columns = {column for column, size in source.colinfo_map.items() if size.hidden or not size.width}
    for row in range(source.nrows):
        for column, kind in enumerate(source.row_types(row)):
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                sheet.cells[row, column] = _show(book, source, row, column)
    return sheet


def _show(book: Any, source: Any, row: int, column: int) -> Shown:
    cell = source.cell(row, column)
    style = book.xf_list[cell.xf_index]
    code, font = _format(book, style.format_key), book.font_list[style.font_index]
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Shown("", fault=ERROR)
    if cell.ctype == xlrd.XL_CELL_TEXT:
        changes = [(0, style.font_index), *source.rich_text_runlist_map.get((row, column), [])]
        return Shown(show_text(join_runs(_runs(book, cell.value, changes, style)), code))
    if not _is_legible(book, font, style) or (cell.value == 0 and not source.show_zero_values):
        return Shown("")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return Shown(str(bool(cell.value)))
    shown = show_number(cell.value, code, _MAC_EPOCH if book.datemode else EPOCH)
    return Shown(join_runs([Run(shown, font.escapement == 1)]), numeric=True)


def _format(book: Any, key: int) -> str:
    code = book.format_map[key].format_str if key in book.format_map else None
    if code is None:
        return "d.m.y" if key in _LOCAL_DATES else "General"
    return str(code if key > max(_LOCAL_DATES) else code.replace('"$"', "").replace("_($", "_(").replace("$#", "#"))


def _runs(book: Any, text: str, changes: list[tuple[int, int]], style: Any) -> Iterator[Run]:
    """`changes` has the offset at which each font begins."""
    for (start, index), (end, _) in zip(changes, [*changes[1:], (len(text), 0)], strict=True):
        font = book.font_list[index]
        if _is_legible(book, font, style):
            yield Run(text[start:end], font.escapement == 1, font.height, font.escapement == 2)


def _is_legible(book: Any, font: Any, style: Any) -> bool:
    fill = style.background
    behind = {0: _WHITE, 1: book.colour_map.get(fill.pattern_colour_index)}.get(fill.fill_pattern)
    return not font.struck_out and (book.colour_map.get(font.colour_index) or _BLACK) != behind


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the sheet that begins here, without those of the charts in it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if not depth:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _add_records(sheet: Sheet, book: Any, records: list[tuple[int, bytes]]) -> None:
    formulas = [data for kind, data in records if kind == _FORMULA]
    if all(data[6:14] in _NO_RESULTS for data in formulas):
        sheet.cells |= {struct.unpack_from("<HH", data): Shown("", fault=UNSAVED) for data in formulas}
    if book.biff_version >= _BIFF8:
        margins = {kind: unpack_unicode(data, 0) for kind, data in records if kind in (_HEADER, _FOOTER) and data}
        sheet.header, sheet.footer = (margin_text(margins.get(kind, "")) for kind in (_HEADER, _FOOTER))
        sheet.boxes = list(_text_boxes(book, records))
        _mark_conditional(sheet, records)


def _text_boxes(book: Any, records: list[tuple[int, bytes]]) -> Iterator[tuple[int, str]]:
    """A shape's records are its drawing with the anchor, its object, its text's length, the text and its fonts."""
    row, is_comment = 0, False
    for at, (kind, data) in enumerate(records):
        if kind == _DRAWING and _ANCHOR in data:
            row = struct.unpack_from("<H", data, data.rindex(_ANCHOR) + 12)[0]
        elif kind == _OBJECT:
            is_comment = data[4] == _COMMENT
        elif kind == _TEXT and not is_comment:
            length, text = struct.unpack_from("<H", data, 10)[0], ""
            following = (piece for each, piece in records[at + 1 : at + 20] if each == _CONTINUE)
            while len(text) < length:
                piece = next(following, b"\0" + b" " * length)
                text += piece[1:].decode("utf-16-le" if piece[0] else "latin-1", "replace")
            changes = list(struct.iter_unpack("<HH4x", next(following, b"")))[:-1] if length else []
            fonts = [(book.font_list[index], start) for start, index in changes or [(0, 0)]]
            ends = [*(start for _, start in fonts[1:]), length]
            pieces = zip(fonts, ends, strict=True)
            yield row, join_runs(Run(text[a:b], f.escapement == 1) for (f, a), b in pieces if not f.struck_out)


def _mark_conditional(sheet: Sheet, records: list[tuple[int, bytes]]) -> None:
    areas: list[tuple[int, ...]] = []
    for kind, data in records:
        if kind == _RULES:
            areas = list(struct.iter_unpack("<4H", data[14:]))
        elif kind == _RULE and _strikes_out(data):
            for (row, column), shown in sheet.cells.items():
                if any(top <= row <= bottom and left <= column <= right for top, bottom, left, right in areas):
                    sheet.cells[row, column] = shown._replace(fault=CONDITIONAL)


def _strikes_out(rule: bytes) -> bool:
    """The rule has a font, whose style has the bit for striking out, and does not mark that bit as unused."""
    has_font = len(rule) >= 130 and struct.unpack_from("<I", rule, 6)[0] & 1 << 26
    return bool(has_font and rule[12 + 68] & 0x80 and not rule[12 + 88] & 0x80)
