"""What a worker process makes of a document for the desk: pictures of its pages, or its text in rows."""

import io
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from ingest import limits
from ingest.read.document import COLUMN, Kind, Line
from ingest.read.geometry import Box, turned
from ingest.read.kinds import PICTURES, kind_of

if TYPE_CHECKING:
    from PIL.Image import Image

WIDTH, HEIGHT = 1700, 4000  # the most pixels of a page's picture
CHARACTERS, ROWS = 500_000, 3000  # the most of a text that is shown
_MARKUP = re.compile(r"<(?:html|body|table|div|p)[\s>]", re.IGNORECASE)
_THOUSANDS = re.compile(r"(?<=\d) (?=\d{3}\b)")
_FIELDS = re.compile(r";[^;]*;")


class Page(NamedTuple):
    number: int
    turn: int
    box: Box  # in the points that spots are given in


class Field(NamedTuple):
    text: str
    name: str = ""  # as a place names it: "cell 7"
    columns: int = 1


class Row(NamedTuple):
    place: str
    fields: list[Field]


class Outline(NamedTuple):
    pages: list[Page]
    rows: list[Row]
    cut: bool = False  # the text goes on
    laid_out: bool = False  # the rows are what a reader made of the file, which looks otherwise in its own program


def outline(data: bytes, turns: Mapping[int, int]) -> Outline:
    """`turns` are those by which pages stood upright when they were read."""
    kind = kind_of(data)
    if kind == "pdf":
        return Outline(list(_pdf_pages(data, turns)), [])
    if kind in PICTURES:
        return Outline(list(_scanned_pages(data, turns)), [])
    plain = _plain_rows(data) if kind == "txt" else None
    return _shortened(plain) if plain else _shortened(_read_rows(data))._replace(laid_out=True)


def picture(data: bytes, number: int, turn: int) -> bytes:
    image = _pdf_picture(data, number, turn) if kind_of(data) == "pdf" else _scanned_picture(data, number, turn)
    png = io.BytesIO()
    image.save(png, "PNG", compress_level=3)
    return png.getvalue()


def _pdf_pages(data: bytes, turns: Mapping[int, int]) -> Iterator[Page]:
    from ingest.read.pdf.files import open_pdf
    from ingest.read.pdf.pictures import page_box

    with open_pdf(data) as pdf:
        for number in range(1, len(pdf.pages) + 1):
            with pdf.page(number) as page:
                turn = turns.get(number, page.get_rotation())
                yield Page(number, turn, turned(page_box(page), turn))


def _pdf_picture(data: bytes, number: int, turn: int) -> "Image":
    from ingest.read.pdf.files import open_pdf
    from ingest.read.pdf.pictures import page_box, render

    with open_pdf(data) as pdf, pdf.page(number) as page:
        left, top, right, bottom = turned(page_box(page), turn)
        image: Image = render(page, min(WIDTH / max(right - left, 1), HEIGHT / max(bottom - top, 1)), turn)[0]
        return image.copy()


def _scanned_pages(data: bytes, turns: Mapping[int, int]) -> Iterator[Page]:
    from ingest.read.ocr import PAGE_INCHES
    from ingest.read.ocr.pictures import open_pages

    for number, image in enumerate(open_pages(data), 1):
        points, turn = PAGE_INCHES * 72 / max(image.size), turns.get(number, 0)
        yield Page(number, turn, turned((0, 0, image.width * points, image.height * points), turn))


def _scanned_picture(data: bytes, number: int, turn: int) -> "Image":
    from ingest.read.ocr.pictures import open_pages

    image = next(islice(open_pages(data), number - 1, None)).rotate(-turn, expand=True)
    image.thumbnail((WIDTH, HEIGHT))
    return image


def _plain_rows(data: bytes) -> list[Row] | None:
    """A text file as it was written. Markup and CSV need a reader to be legible."""
    from ingest.read.encoding import decode

    text = decode(data)
    lines = text.split("\n", ROWS + 1)[: ROWS + 1]
    if _MARKUP.search(text) or 2 * sum(bool(_FIELDS.search(line)) for line in lines) > len(lines):
        return None
    return [Row(f"line {number}", _fields(line)) for number, line in enumerate(lines, 1)]


def _fields(line: str) -> list[Field]:
    if "\t" in line:
        texts = line.split("\t")
    elif line.startswith("|"):
        texts = line.strip().removeprefix("|").removesuffix("|").split("|")
    else:
        return [Field(line)]
    if not any(text.strip() for text in texts[1:]):
        return [Field(texts[0])]
    return [Field(_unbroken(text.strip()), f"cell {at}") for at, text in enumerate(texts, 1)]


def _unbroken(text: str) -> str:
    """A narrow cell must not wrap within a figure."""
    return _THOUSANDS.sub("\u00a0", text)


def _read_rows(data: bytes) -> Iterator[Row]:
    from ingest.read.formats import read_document

    return (Row(line.place, list(_cells(line))) for line in read_document(data).lines)


def _cells(line: Line) -> Iterator[Field]:
    if line.kind is not Kind.GRID or len(line.cells) == 1:
        yield Field("   ".join(cell.text for cell in line.cells))
        return
    at = 0
    for cell in line.cells:
        first, end = int(cell.x0 // COLUMN), int(cell.x1 // COLUMN) + 1
        if first > at:
            yield Field("", columns=first - at)
        yield Field(_unbroken(cell.text), cell.name, max(end - first, 1))
        at = end


def _shortened(rows: Iterable[Row]) -> Outline:
    kept: list[Row] = []
    room = CHARACTERS
    for row in rows:
        fields = [field._replace(text=field.text[:room]) for field in row.fields[: limits.COLUMNS]]
        room -= sum(len(field.text) + 20 for field in fields)
        kept.append(row._replace(fields=fields))
        if room <= 0 or len(kept) == ROWS:
            return Outline([], kept, cut=True)
    return Outline([], kept)
