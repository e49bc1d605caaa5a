"""A table from CSV, a workbook or Parquet, as people save them, in Arrow columns."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from cenik_schemas.messages import Message
from ingest.billing.files.sources import OtherKindError, about, read_bytes, text_of
from ingest.errors import CenikError
from ingest.text import fold, tidy

DELIMITERS = ";\t,|"
TITLE_ROWS = 30  # that may stand above the header
LONGEST_HEADER = 10_000  # bytes
ROWS_AT_ONCE = 50_000
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LONE_RETURN = re.compile(rb"\r(?!\n)")

IsHeader = Callable[[list[str]], bool]


@dataclass
class Table:
    """Empty rows are kept, so that a row's number is the one that a spreadsheet shows."""

    path: Path
    heads: list[str]  # as written
    columns: list[pa.ChunkedArray]
    first_row: int = 1
    delimiter: str | None = None  # of a text file
    faults: dict[int, Message] = field(default_factory=dict)  # of the rows that could not be split, by position

    def __len__(self) -> int:
        return len(self.columns[0])

    @property
    def names(self) -> list[str]:
        return list(map(column_name, self.heads))

    def column(self, name: str) -> pa.ChunkedArray:
        if self.names.count(name) > 1:
            raise CenikError(about(self.path, Message("two columns are named {name}", name=name)))
        return self.columns[self.names.index(name)]


def column_name(head: str) -> str:
    """`Contract start` and `--contract-start` as `contract_start`."""
    return re.sub(r"[\s_-]+", "_", fold(tidy(head))).strip("_")


def distinct(column: pa.ChunkedArray) -> tuple[list[str], pa.Array]:
    """The different cells of a column as text, and for each row the position of its own. Each is then read once."""
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if pa.types.is_floating(column.type):  # in its shortest digits, also of 32 bits; NaN is pandas's empty cell
        column = pc.if_else(pc.is_nan(column), None, column).cast(pa.string())
    if pa.types.is_null(column.type):
        column = column.cast(pa.string())
    values = pc.unique(column)
    return list(map(cell_text, values.to_pylist())), pc.index_in(column, values).combine_chunks()


def cell_text(value: object) -> str:
    if isinstance(value, str) and value.isascii() and value.isprintable():
        return value.strip()
    if isinstance(value, float):
        return "" if value != value else format(value, ".15g")  # the digits that a spreadsheet keeps
    if isinstance(value, datetime) and value.tzinfo is None and value.time() == time():
        return str(value.date())
    return "" if value is None else tidy(str(value)).strip()


def read_table(path: Path, is_header: IsHeader, wanted: Message) -> Table:
    """`is_header` knows the header by its column names, and `wanted` says what it looks for."""
    data = read_bytes(path)
    reader = _read_parquet if data[:4] == b"PAR1" else _read_workbook if data[:4] in _WORKBOOKS else _read_csv
    table = reader(path, data, is_header)
    if table is None:
        raise OtherKindError(about(path, wanted))
    return table


def _damaged(path: Path, error: Exception) -> CenikError:
    return CenikError(about(path, Message("the file is damaged or cut short ({cause})", cause=str(error))))


def _read_parquet(path: Path, data: bytes, is_header: IsHeader) -> Table | None:
    import pyarrow.parquet as pq

    try:
        table = pq.ParquetFile(pa.BufferReader(data)).read()
    except (pa.ArrowException, OSError) as error:
        raise _damaged(path, error) from error
    flat = [(name, each) for name, each in zip(table.column_names, table.columns, strict=True) if _is_flat(each)]
    found = Table(path, [name for name, _ in flat], [column for _, column in flat])
    return found if is_header(found.names) else None


def _is_flat(column: pa.ChunkedArray) -> bool:
    return not pa.types.is_nested(column.type)


def _read_workbook(path: Path, data: bytes, is_header: IsHeader) -> Table | None:
    """The first visible sheet that has the header."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for sheet in (each for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible):
            rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            for at, row in enumerate(rows[:TITLE_ROWS]):
                heads = list(map(cell_text, row))
                if is_header(list(map(column_name, heads))):
                    cells = ([cell if type(cell) is str else cell_text(cell) for cell in r] for r in rows[at + 1 :])
                    return Table(path, heads, _to_columns(cells, len(heads)), at + 2)
    except CalamineError as error:
        raise _damaged(path, error) from error
    return None


def _to_columns(rows: Iterator[Sequence[str]], width: int) -> list[pa.ChunkedArray]:
    chunks: list[list[pa.Array]] = [[] for _ in range(width)]
    while some := list(islice(rows, ROWS_AT_ONCE)):
        for chunk, cells in zip(chunks, zip(*some, strict=True), strict=True):
            chunk.append(pa.array(cells, pa.string()))
    return [pa.chunked_array(chunk, pa.string()) for chunk in chunks]


def _read_csv(path: Path, data: bytes, is_header: IsHeader) -> Table | None:
    stream = io.BytesIO(_as_utf8(path, data))
    for number, line in enumerate(islice(iter(stream.readline, b""), TITLE_ROWS), 1):
        splits = {each: _split(line[:LONGEST_HEADER].decode(errors="replace"), each) for each in DELIMITERS}
        for delimiter, heads in sorted(splits.items(), key=lambda split: -len(split[1])):
            if is_header(list(map(column_name, heads))):
                table = Table(path, [head.strip() for head in heads], [], number + 1, delimiter)
                table.columns = _parse_regular(stream, table, delimiter) or _parse_irregular(stream, table, delimiter)
                return table
    return None


def _as_utf8(path: Path, data: bytes) -> bytes:
    """Long tables are ASCII as a rule, and need no guessing."""
    bare = data.removeprefix(codecs.BOM_UTF8)
    if bare.isascii() and b"\0" not in bare and not _LONE_RETURN.search(bare):
        return bare
    return text_of(path, data).encode()


def _split(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _parse_regular(stream: io.BytesIO, table: Table, delimiter: str) -> list[pa.ChunkedArray] | None:
    """By Arrow, if each line is one row with all of its cells."""
    import pyarrow.csv as arrow_csv

    data, start = stream.getvalue(), stream.tell()
    names = [str(at) for at in range(len(table.heads))]
    try:
        parsed = arrow_csv.read_csv(
            pa.BufferReader(pa.py_buffer(data).slice(start)),
            arrow_csv.ReadOptions(column_names=names),
            arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    lines = data.count(b"\n", start) + (not data.endswith(b"\n"))
    return list(parsed.columns) if parsed.num_rows == lines and data.find(b' "', start) < 0 else None


def _parse_irregular(stream: io.BytesIO, table: Table, delimiter: str) -> list[pa.ChunkedArray]:
    width = len(table.heads)
    needed = max(at for at, head in enumerate(table.heads, 1) if head)

    def fitted(position: int, cells: list[str], fault: Message | None) -> list[str]:
        if fault is None and any(cells) and (len(cells) < needed or any(cells[width:])):
            fault = Message("it has {found} cells, and the header has {needed}", found=len(cells), needed=needed)
        if fault:
            table.faults[position] = fault
        return (cells + [""] * width)[:width]

    records = enumerate(_records(stream, delimiter))
    return _to_columns((fitted(position, *record) for position, record in records), width)


def _records(stream: io.BytesIO, delimiter: str) -> Iterator[tuple[list[str], Message | None]]:
    """A quoted cell may hold line breaks. A quote that is never closed spoils only its own line."""
    while True:
        reader: Any = csv.reader(map(bytes.decode, stream), delimiter=delimiter, skipinitialspace=True, strict=True)
        start = stream.tell()
        try:
            for cells in reader:
                start = stream.tell()
                yield cells, None
            return
        except csv.Error:
            stream.seek(start)
            yield _split(stream.readline().decode(), delimiter), Message("a quotation mark is not closed")
