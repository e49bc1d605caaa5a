"""What viewers draw for an annotation that brings no appearance of its own."""

import math
import re
import textwrap
from typing import Any, NamedTuple

from pypdf.generic import DictionaryObject, NameObject, StreamObject

from ingest.read.pdf.syntax import Rectangle, entry, make_form, number_list, numbers, to_pdf

SHAPES = ("/Line", "/Ink", "/PolyLine", "/Polygon", "/Square", "/Circle")
MARGIN = 2.0  # points between a box and its text
FONT_SIZE = 10.0  # points, where the annotation leaves it open
LETTER_WIDTH, LEADING, CAPITAL_HEIGHT = 0.53, 1.15, 0.72  # ems of Helvetica; the width is a mean
STRIKE_HEIGHT, STRIKE_PITCH = 0.45, 3.0  # as a share of a line's height; and in points, over an area of many lines
LINE_HEIGHT = 20.0  # points; a marked area that is higher may hold several lines

_ENCODING = "cp1250"
_UPPER_HALF = [f"/uni{ord(char):04X}" for char in bytes(range(128, 256)).decode(_ENCODING, "replace")]
_FONT = {
    "/Type": "/Font",
    "/Subtype": "/Type1",
    "/BaseFont": "/Helvetica",
    "/Encoding": {"/BaseEncoding": "/WinAnsiEncoding", "/Differences": [128, *_UPPER_HALF]},
}
_FONT_SIZE = re.compile(r"(\d*\.?\d+)\s+Tf")
_COLOUR = re.compile(r"(?:\d*\.?\d+\s+){1,4}(?:g|rg|k)\b", re.ASCII)
_FILL = {1: "g", 3: "rg", 4: "k"}  # by the number of components


class Style(NamedTuple):
    operators: str  # the default appearance, such as "/Helv 9 Tf 0 g"
    alignment: Any  # 0 left, 1 centre, 2 right
    background: Any


def text_box(text: str, box: Rectangle, style: Style, turn: int, wrapped: bool) -> StreamObject:
    """Text in a box: `wrapped` from its top, as in a note, or else in its middle, as in a field."""
    width, height = box[2] - box[0], box[3] - box[1]
    if turn % 180:
        width, height = height, width
    stated = _FONT_SIZE.search(style.operators)
    size = (float(stated[1]) if stated else 0) or min(FONT_SIZE, height / LEADING) or FONT_SIZE
    columns = max(round(width / (LETTER_WIDTH * size)), 1)
    lines = text.splitlines()
    if wrapped or height > 2 * LEADING * size:
        lines = [part for line in lines for part in textwrap.wrap(line, columns, break_long_words=False)]
    base = (
        height - MARGIN - CAPITAL_HEIGHT * size if wrapped or len(lines) > 1 else (height - CAPITAL_HEIGHT * size) / 2
    )
    colour = _COLOUR.search(style.operators)
    operators = [_fill(style.background, (0, 0, width, height)), colour[0] if colour else "0 g"]
    share = {1: 0.5, 2: 1.0}.get(style.alignment, 0.0)
    for index, line in enumerate(lines):
        left = MARGIN + share * max(width - 2 * MARGIN - LETTER_WIDTH * size * len(line), 0)
        place, letters = numbers(left, base - index * LEADING * size), line.encode(_ENCODING, "replace").hex()
        operators.append(f"BT /F {numbers(size)} Tf {place} Td <{letters}> Tj ET")
    form = make_form("\n".join(operators).encode("ascii"), (0, 0, width, height), {"/Font": {"/F": _FONT}})
    cos, sin = round(math.cos(math.radians(turn))), round(math.sin(math.radians(turn)))
    form[NameObject("/Matrix")] = to_pdf([cos, sin, -sin, cos, 0, 0])
    return form


def _fill(colour: Any, box: Rectangle) -> str:
    components = number_list(colour)
    if len(components) not in _FILL:
        return ""
    area = numbers(box[0], box[1], box[2] - box[0], box[3] - box[1])
    return f"{numbers(*components)} {_FILL[len(components)]} {area} re f"


def strike(annotation: DictionaryObject, box: Rectangle) -> str:
    """A line through each piece of text that is marked as struck out, or for removal."""
    points = number_list(entry(annotation, "/QuadPoints"))
    quads = [points[at : at + 8] for at in range(0, len(points) - 7, 8)]
    boxes = [(min(quad[::2]), min(quad[1::2]), max(quad[::2]), max(quad[1::2])) for quad in quads] or [box]
    return " ".join(_stroke(line) for each in boxes for line in _lines_through(each))


def _lines_through(box: Rectangle) -> list[list[float]]:
    """Lines along the longer side of a box, so close that one runs through any text in it."""
    left, bottom, right, top = box
    if right - left < top - bottom:
        return [[y0, x0, y1, x1] for x0, y0, x1, y1 in _lines_through((bottom, left, top, right))]
    if top - bottom <= LINE_HEIGHT:
        heights = [bottom + STRIKE_HEIGHT * (top - bottom)]
    else:
        count = min(round((top - bottom) / STRIKE_PITCH), 500)
        heights = [bottom + (top - bottom) * step / count for step in range(1, count)]
    return [[left, y, right, y] for y in heights]


def shape(annotation: DictionaryObject, kind: str, box: Rectangle) -> str:
    """A line or a scribble may strike a price out, and an opaque square may cover one."""
    if kind in ("/Square", "/Circle"):
        return _fill(entry(annotation, "/IC"), box) if entry(annotation, "/CA") in (None, 1) else ""
    if kind not in SHAPES:
        return ""
    paths = entry(annotation, "/InkList") or [entry(annotation, "/L") or entry(annotation, "/Vertices")]
    return " ".join(_stroke(number_list(path.get_object())) for path in paths if path is not None)


def _stroke(points: list[float]) -> str:
    pairs = [numbers(x, y) for x, y in zip(points[::2], points[1::2], strict=False)]
    return f"1 0 0 RG 0.6 w {pairs[0]} m {' l '.join(pairs[1:])} l S" if len(pairs) > 1 else ""
