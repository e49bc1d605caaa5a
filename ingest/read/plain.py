"""Text files: tab-separated dumps, CSV, Markdown, text aligned with spaces, and running text."""

import csv
import html
import io
import re
from collections.abc import Iterator
from itertools import pairwise

from ingest.errors import RefusedError
from ingest.read.document import CHAR, EM, Cell, Kind, Line
from ingest.read.grid import Slot, grid_line
from ingest.read.markup import read_html
from ingest.text import tidy

TABLE_LINES = 3  # lines that must look alike before a file counts as that kind of table
_PHRASE = re.compile(r"\S+(?: \S+)*")
_ALIGNED = re.compile(r"\S  +\(?\d")
_FIGURE_FIELD = re.compile(r"[\d\s.,()]*\d[\d\s.,()]*(?:Kč)?")
_RULER = re.compile(r"[\s|:+=_─-╿-]{4,}")
_TABLE = re.compile(r"(<table\b.*?(?:</table>|\Z))", re.IGNORECASE | re.DOTALL)
_INLINE = (
    (re.compile(r"<(s|del|strike)>[^<]*</\1>|~~[^~]*~~|<!--[^>]*-->", re.IGNORECASE), ""),
    (re.compile(r"(?<=m) ?<sup>\s*3\s*</sup>", re.IGNORECASE), "3"),
    (re.compile(r"<sup>[^<]{0,12}</sup>|\[\^\w+\]", re.IGNORECASE), ""),
    (re.compile(r"<br\s*/?>", re.IGNORECASE), "\n"),
    (re.compile(r"</?(?:b|i|u|p|em|strong|span|small|sub|div|ul|li)\b[^<>]{0,200}>", re.IGNORECASE), ""),
    (re.compile(r"!?\[([^\][]{0,200})\]\([^()\s]{0,500}\)"), r"\1"),
    (re.compile(r"^#{1,6} |\*\*(?=\w)|(?<=\w)\*\*|__"), ""),
    (re.compile(r"\\([*_|#.()-])"), r"\1"),
)


def read_text(text: str) -> list[Line]:
    """The lines of a text file, whose kind is told from its content."""
    delimiter = _delimiter(text)
    if delimiter:
        return list(_read_delimited(text, delimiter))
    lines: list[Line] = []
    first = 1
    for index, part in enumerate(_TABLE.split(text)):
        lines += read_html(part, first) if index % 2 else _read_lines(part, first)
        first += part.count("\n")
    for above, line in pairwise(line for line in lines if line.cells):
        _lower_cubes(above, line)
    return lines


def _lower_cubes(above: Line, line: Line) -> None:
    """pdftotext puts the raised 3 of "Kč/m³" on the line above."""
    ends = {cell.x1 + slip * CHAR: cell for cell in line.cells if cell.text.endswith("/m") for slip in range(-2, 5)}
    if ends and line.kind is Kind.TYPED:
        for cube in [cell for cell in above.cells if cell.text == "3" and cell.x0 in ends]:
            ends[cube.x0].text += "3"
            above.cells.remove(cube)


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
        for row, fields in enumerate(reader):
            if all(re.match(r" [^\W\d]", field) for field in fields[1:]):
                fields = [delimiter.join(fields)]  # a sentence with unquoted punctuation: "Alfa, s.r.o."
            yield grid_line((Slot(*field) for field in enumerate(fields)), row, f"line {reader.line_num}")
    except csv.Error as error:
        raise RefusedError(f"line {reader.line_num} is not valid CSV: {error}") from error


def _read_lines(text: str, first: int) -> Iterator[Line]:
    rows = text.split("\n")
    piped = sum(row.count("|") >= 2 for row in rows) >= TABLE_LINES
    aligned = sum(bool(_ALIGNED.search(row)) for row in rows) >= TABLE_LINES
    # A stray tab in text aligned with spaces, as after a footnote's asterisk, makes no grid.
    tabbed = not aligned or sum(bool(re.search(r"\t *\(?\d", row)) for row in rows) >= TABLE_LINES
    page = 1
    for number, row in enumerate(rows, first):
        page += row.count("\f")
        row, place = row.replace("\f", "").replace("\t", "\t" if tabbed else " "), f"line {number}"
        if _RULER.fullmatch(row) and re.search(r"[-=_─]{3}|\|", row):
            continue
        if "\t" in row or (piped and (row.count("|") >= 2 or row.startswith("|"))):
            fields = row.split("\t") if "\t" in row else re.split(r"(?<!\\)\|", row.strip().removeprefix("|"))
            yield grid_line((Slot(*field) for field in enumerate(map(_unmark, fields))), number, place, page)
        elif aligned:
            yield Line(_phrases(tidy(row if "  " in row else _unmark(row)), number), Kind.TYPED, place, page)
        else:
            yield Line(_phrases(" ".join(tidy(_unmark(row)).split()), number), Kind.FLOW, place, page)


def _phrases(row: str, number: int) -> list[Cell]:
    cells = []
    for phrase in _PHRASE.finditer(row):
        left = phrase.start() * CHAR
        found = re.finditer(r"\S+", phrase[0])
        words = tuple((word.start(), left + word.start() * CHAR, left + word.end() * CHAR) for word in found)
        cells.append(Cell(phrase[0], left, phrase.end() * CHAR, number * EM, (number + 1) * EM, words=words))
    return cells


def _unmark(text: str) -> str:
    """Text without Markdown and inline HTML."""
    for pattern, replacement in _INLINE:
        text = pattern.sub(replacement, text)
    return html.unescape(text)
