"""Plain text: aligned, single-spaced, one cell a line, tab-separated, CSV and Markdown."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate
from math import ceil

from benchmarks.generator.blocks import Block, Paragraph, Table, track_sizes
from benchmarks.generator.formats.encoding import encode
from benchmarks.generator.style import Style

_GAP = 3  # spaces between aligned columns
_ALIGN = {"left": str.ljust, "center": str.center, "right": str.rjust}
_MARKDOWN_HEADINGS = {"title": "# ", "heading": "## "}


def write_text(blocks: Sequence[Block], style: Style) -> bytes:
    """A file in any of the plain formats."""
    lines = [line for block in blocks for line in _block(block, style)]
    return encode("\n".join(lines) + "\n", style)


def _block(block: Block, style: Style) -> Iterator[str]:
    if isinstance(block, Paragraph):
        yield from _paragraph(block, style)
    elif isinstance(block, Table):
        yield ""
        if block.caption:
            yield from _paragraph(Paragraph(block.caption, "heading"), style)
        yield from _TABLES[style.format](block, style)
        yield ""
    else:
        yield "\f" if style.format == "aligned" else ""


def _paragraph(paragraph: Paragraph, style: Style) -> list[str]:
    if style.format == "markdown":
        return [_MARKDOWN_HEADINGS.get(paragraph.role, "") + paragraph.text, ""]
    return [_csv_row([paragraph.text], style) if style.format == "csv" else paragraph.text]


def _csv_row(texts: list[str], style: Style) -> str:
    out = io.StringIO()
    csv.writer(out, delimiter=style.delimiter, lineterminator="\n").writerow(texts)
    return out.getvalue().removesuffix("\n")


def _markdown(table: Table, _: Style) -> list[str]:
    rows = ["| " + " | ".join(row).replace("\n", "<br>") + " |" for row in table.texts()]
    return [rows[0], "|" + "---|" * table.width, *rows[1:]]


def _aligned(table: Table, style: Style) -> list[str]:
    cells = [(cell, cell.text.split("\n")) for cell in table.cells]
    widths = track_sizes(table.width, ((c.column, c.columns, max(map(len, texts)) + _GAP) for c, texts in cells), 0)
    heights = track_sizes(table.height, ((c.row, c.rows, len(texts)) for c, texts in cells), 1)
    lefts, tops = (list(accumulate(map(ceil, sizes), initial=0)) for sizes in (widths, heights))
    page = [[" "] * lefts[-1] for _ in range(tops[-1])]
    for cell, texts in cells:
        left, right = lefts[cell.column], lefts[cell.column + cell.columns] - _GAP
        for line, text in enumerate(texts, tops[cell.row]):
            page[line][left:right] = _ALIGN[cell.alignment(style.align)](text, right - left)
    return ["".join(line).rstrip() for line in page]


_TABLES: dict[str, Callable[[Table, Style], Iterable[str]]] = {
    "aligned": _aligned,
    "single_spaced": lambda table, _: (" ".join(filter(None, row)) for row in table.texts()),
    "cell_per_line": lambda table, _: ("\n".join(filter(None, row)) for row in table.texts()),
    "tabs": lambda table, _: map("\t".join, table.texts()),
    "csv": lambda table, style: (_csv_row(row, style) for row in table.texts()),
    "markdown": _markdown,
}
