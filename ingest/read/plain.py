"""Text files: tab-separated dumps, CSV, Markdown, text aligned with spaces, and running text."""

import csv
import io
import re
from collections.abc import Iterator

from cenik_schemas.messages import Message
from ingest.errors import RefusedError
from ingest.read.document import Document, Line
from ingest.read.grid import Slot, grid_line
from ingest.read.typed import TABLE_LINES, read_typed

_FIGURE_FIELD = re.compile(r"[\d\s.,()]*\d[\d\s.,()]*(?:Kč)?")
_TABLE = re.compile(r"(<table\b.*?(?:</table>|\Z))", re.IGNORECASE | re.DOTALL)


def read_text(text: str) -> Document:
    """A text file, whose kind is told from its content."""
    delimiter = _delimiter(text)
    if delimiter:
        return Document(list(_read_delimited(text, delimiter)))
    document, first = Document([]), 1
    for index, part in enumerate(_TABLE.split(text)):
        if index % 2:
            from ingest.read.markup.page import read_html

            table = read_html(part, first)
            document.lines += table.lines
            document.unread += table.unread
        else:
            rows = [(row, f"line {number}") for number, row in enumerate(part.split("\n"), first)]
            document.lines += read_typed(rows, first)
        first += part.count("\n")
    return document


def _delimiter(text: str) -> str | None:
    """The delimiter of a CSV file: one that leaves figures alone in their fields, line after line."""
    sample = text[:200_000]
    if sample.count("\t") >= TABLE_LINES and re.search(r'(?:^|\t)"[^"\t]*"(?:\t|$)', sample, re.MULTILINE):
        return "\t"
    for delimiter in ";" if re.search(r"\d[^\n]{0,30}(?:\t|\||  )[ (]*\d", sample) else ";,":
        try:
            rows = list(csv.reader(io.StringIO(sample), delimiter=delimiter))
        except csv.Error:
            continue
        fields = [field.strip() for row in rows if len(row) > 1 for field in row[1:] if field.strip()]
        figures = [field for field in fields if _FIGURE_FIELD.fullmatch(field)]
        if delimiter == ",":
            # Decimal commas in running text split into pieces such as "00 (35": none has a decimal mark.
            figures = [field for field in figures if re.search(r"\d[.,]\d", field)]
        if len(figures) >= max(TABLE_LINES, len(fields) // 5):
            return delimiter
    return None


def _read_delimited(text: str, delimiter: str) -> Iterator[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter)
    try:
        rows = [(fields, reader.line_num) for fields in reader]
    except csv.Error as error:
        raise RefusedError(Message("line {line} is not valid CSV", line=reader.line_num)) from error
    spaced_widths = {len(fields) for fields, _ in rows if _is_spaced_row_of_figures(fields)}
    for row, (fields, number) in enumerate(rows):
        if len(fields) not in spaced_widths and all(re.match(r" [^\W\d]", field) for field in fields[1:]):
            fields = [delimiter.join(fields)]  # a sentence with unquoted punctuation: "Alfa, s.r.o."
        yield grid_line((Slot(*field) for field in enumerate(fields)), row, f"line {number}")


def _is_spaced_row_of_figures(fields: list[str]) -> bool:
    """As in "D02d; 3 000,00; 100,00". Its header has those spaces too."""
    return any(field.startswith(" ") and _FIGURE_FIELD.fullmatch(field) for field in fields[1:])
