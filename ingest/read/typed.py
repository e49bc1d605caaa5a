"""Lines of text: set off by tabs or bars, aligned with spaces, or running."""

import html
import re
from collections.abc import Callable, Iterator
from itertools import pairwise

from ingest.read.document import CHAR, EM, Cell, Kind, Line
from ingest.read.grid import Slot, grid_line
from ingest.read.runs import Run, join_runs
from ingest.text import tidy

TABLE_LINES = 3  # lines that must look alike before a file counts as that kind of table
_PHRASE = re.compile(r"\S+(?: \S+)*")
_ALIGNED = re.compile(r"\S  +\(?\d")
_RULER = re.compile(r"[\s|:+=_─-╿-]{4,}")
_STRUCK = re.compile(r"<(s|del|strike)\b[^<>]{0,200}>.{0,500}?</\1>|~~[^~]*~~|<!--[^>]*-->", re.IGNORECASE)
_INLINE: tuple[tuple[re.Pattern[str], str | Callable[[re.Match[str]], str]], ...] = (
    (_STRUCK, ""),
    (re.compile(r"\[\^\w+\]|<sup\b[^<>]{0,200}>\s*<a\b[^<>]{0,200}>[^<]{0,12}</a>\s*</sup>", re.IGNORECASE), ""),
    (re.compile(r"<br\s*/?>", re.IGNORECASE), "\n"),
    (re.compile(r"</?(?:b|i|u|p|em|strong|span|small|sub|div|ul|li)\b[^<>]{0,200}>", re.IGNORECASE), ""),
    (re.compile(r"!?\[([^\][]{0,200})\]\([^()\s]{0,500}\)"), r"\1"),
    (
        re.compile(r"<sup\b[^<>]{0,200}>([^<]{0,20})</sup>|\^([\d,)]{1,5})\^|\$\^\{?([\d,)]{1,5})\}?\$", re.IGNORECASE),
        lambda match: join_runs([Run(match[1] or match[2] or match[3] or "", raised=True)]),
    ),
    (re.compile(r"^#{1,6} |\*\*(?=\w)|(?<=\w)\*\*|__"), ""),
    (re.compile(r"\\([*_|#.()-])"), r"\1"),
)


def read_typed(placed: list[tuple[str, str]], first: int) -> list[Line]:
    """Takes each row with its place. `first` is the height of the first, in lines."""
    lines = list(_read_rows(placed, first))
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


def _read_rows(placed: list[tuple[str, str]], first: int) -> Iterator[Line]:
    rows = [row for row, _ in placed]
    piped = sum(row.count("|") >= 2 for row in rows) >= TABLE_LINES
    aligned = sum(bool(_ALIGNED.search(row)) for row in rows) >= TABLE_LINES
    # A stray tab in text aligned with spaces, as after a footnote's asterisk, makes no grid.
    tabbed = not aligned or sum(bool(re.search(r"\t *\(?\d", row)) for row in rows) >= TABLE_LINES
    page = 1
    for number, (row, place) in enumerate(placed, first):
        page += row.count("\f")
        row = row.replace("\f", "").replace("\t", "\t" if tabbed else " ")
        if _RULER.fullmatch(row) and re.search(r"[-=_─]{3}|\|", row):
            continue
        if "\t" in row or (piped and (row.count("|") >= 2 or row.startswith("|"))):
            fields = row.split("\t") if "\t" in row else re.split(r"(?<!\\)\|", row.strip().removeprefix("|"))
            yield grid_line((Slot(*field) for field in enumerate(map(_unmark, fields))), number, place, page)
        elif aligned:
            yield Line(_phrases(tidy(_unstruck(row) if "  " in row else _unmark(row)), number), Kind.TYPED, place, page)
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


def _unstruck(row: str) -> str:
    """Spaces in place of struck-out text, so that the columns stay where they are."""
    return _STRUCK.sub(lambda match: " " * len(match[0]), row)


def _unmark(text: str) -> str:
    """Text without Markdown and inline HTML."""
    for pattern, replacement in _INLINE:
        text = pattern.sub(replacement, text)
    return html.unescape(text)
