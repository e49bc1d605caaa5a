"""An HTML page."""

from collections.abc import Sequence
from html import escape

from benchmarks.generator.blocks import Block, Cell, Paragraph, Table
from benchmarks.generator.formats.encoding import encode
from benchmarks.generator.style import Style

_TAGS = {"title": "h1", "heading": "h2", "text": "p"}


def write_html(blocks: Sequence[Block], style: Style) -> bytes:
    """A page that declares its own encoding."""
    css = f"td {{ text-align: {style.align} }} .label, .section {{ text-align: left }}"
    css += " .sideways { writing-mode: vertical-rl } table, th, td { border: 1px solid; border-collapse: collapse }"
    head = f'<head><meta charset="{style.encoding.removesuffix("-sig")}"><style>{css}</style></head>'
    lines = ["<!DOCTYPE html>", '<html lang="cs">', head, "<body>", *map(_block, blocks), "</body>", "</html>", ""]
    return encode("\n".join(lines), style)


def _block(block: Block) -> str:
    if isinstance(block, Paragraph):
        return f"<{_TAGS[block.role]}>{_markup(block.text)}</{_TAGS[block.role]}>"
    return _table(block) if isinstance(block, Table) else "<hr>"


def _table(table: Table) -> str:
    rows = [""] * table.height
    for cell in sorted(table.cells, key=lambda cell: cell.column):
        rows[cell.row] += _cell(cell)
    caption = f"<caption>{_markup(table.caption)}</caption>" if table.caption else ""
    return "\n".join([f"<table>{caption}", *(f"<tr>{row}</tr>" for row in rows), "</table>"])


def _cell(cell: Cell) -> str:
    tag = "th" if cell.is_head else "td"
    spans = "".join(f' {name}="{n}"' for name, n in (("rowspan", cell.rows), ("colspan", cell.columns)) if n > 1)
    return f'<{tag} class="{cell.role}"{spans}>{_markup(cell.text)}</{tag}>'


def _markup(text: str) -> str:
    return escape(text).replace("\n", "<br>").replace("\N{NO-BREAK SPACE}", "&nbsp;")
