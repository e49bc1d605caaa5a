"""One line, sorted into words, heads and values."""

import re

from ingest.extract.tables.lines.head_cells import scan_heads
from ingest.extract.tables.rows import Row, Scan
from ingest.extract.tokens.customers import Head
from ingest.extract.tokens.figures import Value, trailing_values
from ingest.extract.tokens.phrases import LABEL_WORDS, dangles, word_count
from ingest.extract.tokens.units import is_unit, units_in
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Cell, Kind, Line

SERIES = 3  # figures in a row that are no part of a sentence
SERIES_LABEL_WORDS = 4  # at most, before a series of whole numbers in running text
OPEN_LABEL_WORDS = 6  # at most, in a label that nothing closes; half as many if it starts in lower case
UNIT_REACH = 20  # characters at the end of a label in which its unit stands
_LEADER = re.compile(r"(?:[.…_] ?){4,200}\s*$")
_MAY_HOLD_VALUES = re.compile(r"[\d–—−‐‑‒―-]|^[x×X]$|darma")
_ONLY_FIGURES = re.compile(r"[\d ,.()]+")
_PAGE_NUMBER = re.compile(r"(\d) ?/ ?(\d)|[-–] \d{1,2} [-–]")
_SENTENCE = re.compile(r"\d ?K[čc]\b|[^\W\d]{4}\. +[A-ZČŘŠŽÚ]\w+ \w+|\d\.$")
_BREAKER_SIZE = re.compile(r"\d ?[x×X] ?\d")


def scan_line(line: Line, wordings: Wordings) -> Row:
    texts: list[Cell] = []
    heads: list[Head] = []
    values: list[Value] = []
    for cell in line.cells:
        scan = _scan_cell(cell, line, values, wordings)
        texts += scan.texts
        heads += scan.heads
        values += scan.values
    scan = Scan(line, tuple(cell for cell in map(_without_dots, texts) if cell.text), tuple(heads), tuple(values))
    upright = [cell for cell in line.cells if not cell.turn] or line.cells
    level = [values[0].cell] if values else upright
    top, bottom = max(cell.top for cell in level), min(cell.bottom for cell in level)
    return Row(line, top, bottom, scan.texts, scan.heads, () if _is_list_item(scan) else scan.values, (scan,))


def _without_dots(cell: Cell) -> Cell:
    """ "Stálý plat ......" without the dots that lead to its price."""
    return cell.part(0, len(_LEADER.sub("", cell.text))) if cell.text.endswith("..") else cell


def _is_list_item(scan: Scan) -> bool:
    """Whether a line's only values are dashes before its words: "- Na trhu jsme 15 let"."""
    if scan.heads or any(value.figures for value in scan.values):
        return False
    return bool(scan.texts and scan.values) and scan.values[-1].cell.x0 < scan.texts[-1].x0


def _is_page_number(text: str) -> bool:
    """As in "1 / 2" or "- 3 -"."""
    match = _PAGE_NUMBER.fullmatch(text)
    return match is not None and (not match[1] or match[1] <= match[2])


def _scan_cell(cell: Cell, line: Line, before: list[Value], wordings: Wordings) -> Scan:
    if not _MAY_HOLD_VALUES.search(cell.text) or _is_page_number(cell.text):
        return Scan(line, (cell,))
    if not _ONLY_FIGURES.fullmatch(cell.text) and (scan := scan_heads(cell, line, before, wordings)):
        return scan
    start, values = trailing_values(cell, line)
    if values and not cell.text[:start].strip():
        return Scan(line, (), (), tuple(values))
    if values and _is_label(cell.text[:start], values, wordings):
        return Scan(line, (cell.part(0, len(_LEADER.sub("", cell.text[:start]))),), (), tuple(values))
    return Scan(line, (cell,))


def _is_label(before: str, values: list[Value], wordings: Wordings) -> bool:
    """Whether the words before a cell's last figures label them, or the figures just end a sentence."""
    text = before.strip()
    priced = [value for value in values if value.figures]
    if _LEADER.search(text):
        return True
    if word_count(text) > LABEL_WORDS or _leads_into_figure(text):
        return False
    if len(priced) >= SERIES and _look_like_prices(priced):
        return True
    if _SENTENCE.search(text):
        return False
    if values[0].line.kind is Kind.FLOW:
        return _labels_running_figures(text, values, wordings)
    set_apart = _is_closed(text) or before.endswith("  ") or len(priced) < len(values)
    return set_apart and _look_like_prices(priced) and _speaks_of_prices(text, wordings)


def _labels_running_figures(text: str, values: list[Value], wordings: Wordings) -> bool:
    priced = [value for value in values if value.figures]
    if len(values) == len(priced) >= SERIES and _is_rate_title(text):
        return True
    if not _speaks_of_prices(text, wordings):
        return False
    if _is_closed(text) or not priced:
        return _is_closed(text)
    if len(values) > 1 and not any(value.unit for value in priced):
        return True
    most = OPEN_LABEL_WORDS if text[0].isupper() else OPEN_LABEL_WORDS // 2
    return _look_like_prices(priced) and word_count(text) <= most


def _leads_into_figure(text: str) -> bool:
    """As in "poplatek ve výši"."""
    return dangles(text) and not text.endswith("-")


def _look_like_prices(values: list[Value]) -> bool:
    """As "28,30", "99,-" and "99 Kč" do, and a year does not."""
    return any(value.unit or re.search(r"\d[,.][\d-]", value.cell.text) for value in values)


def _speaks_of_prices(text: str, wordings: Wordings) -> bool:
    """As in "Stálý plat", "do 3x10 A" or "Kč/MWh"."""
    return bool(_BREAKER_SIZE.search(text) or wordings.concepts(text) or units_in(text))


def _is_closed(text: str) -> bool:
    """Whether a label is whole: "Stálý plat:", "Daň bez DPH", "do 3x10 A", "VT (Kč/MWh)"."""
    if _BREAKER_SIZE.search(text) or text.endswith((":", "DPH", "dph")):
        return True
    return bool(units_in(text[-UNIT_REACH:])) or is_unit(text.split()[-1])


def _is_rate_title(text: str) -> bool:
    """As in "Distribuční sazba", before the numbers of the columns."""
    return word_count(text) <= SERIES_LABEL_WORDS and bool(re.match(r"(?i)\W*(?:\w+ )?sazba", text))
