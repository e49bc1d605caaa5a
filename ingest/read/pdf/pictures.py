"""Pictures of PDF pages."""

import io
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import TYPE_CHECKING, Any

import pypdfium2 as pdfium

from cenik_schemas.records import Spot
from ingest.read.geometry import Box, turned
from ingest.read.pdf import calls
from ingest.read.pdf.content import Drawn
from ingest.read.pdf.files import open_pdf

if TYPE_CHECKING:
    from PIL.Image import Image

PIXELS = 30_000_000
SPOT_SCALE, TEST_SCALE = 2.2, 3.0  # pixels a point


def page_box(page: pdfium.PdfPage) -> Box:
    left, bottom, right, top = page.get_bbox()
    return left, -top, right, -bottom


def render(page: pdfium.PdfPage, scale: float, turn: int = 0) -> tuple[Any, float]:
    """A picture of the page, whatever rotation it asks for, and the scale that fitted in memory."""
    width, height = page.get_size()
    scale = min(scale, (PIXELS / max(width * height, 1)) ** 0.5)
    return page.render(scale=scale, rotation=(turn - page.get_rotation()) % 360).to_pil(), scale


class View:
    """A part of the unturned page as it looks without some of its objects."""

    def __init__(self, page: pdfium.PdfPage, box: Box, without: Iterable[Drawn] = ()) -> None:
        paper = page_box(page)
        left, right = (min(max(side, paper[0]), paper[2]) for side in (box[0] - 2, box[2] + 2))
        top, bottom = (min(max(side, paper[1]), paper[3]) for side in (box[1] - 2, box[3] + 2))
        self.scale = min(TEST_SCALE, (PIXELS / 4 / max((right - left) * (bottom - top), 1)) ** 0.5)
        self._corner = left, top
        size = int((right - left) * self.scale) + 1, int((bottom - top) * self.scale) + 1
        absent = [drawn.handle for drawn in without]
        for handle in absent:
            calls.set_active(handle, False)
        self.picture: Image = self._draw(page, paper, size)
        for handle in absent:
            calls.set_active(handle, True)

    def _draw(self, page: pdfium.PdfPage, paper: Box, size: tuple[int, int]) -> Any:
        bitmap = pdfium.PdfBitmap.new_native(*size, pdfium.raw.FPDFBitmap_BGR)
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, *size)
        left, top, right, bottom = (round(side) for side in self.pixels(paper))
        unturn = -page.get_rotation() // 90 % 4
        pdfium.raw.FPDF_RenderPageBitmap(bitmap, page, left, top, right - left, bottom - top, unturn, 0)
        return bitmap.to_pil()

    def pixels(self, box: Box) -> Box:
        (x, y), scale = self._corner, self.scale
        return (box[0] - x) * scale, (box[1] - y) * scale, (box[2] - x) * scale, (box[3] - y) * scale

    def samples(self, box: Box) -> bytes:
        """Red, green and blue of each pixel in a box, as far as it lies in view."""
        left, top, right, bottom = self.pixels(box)
        width, height = self.picture.size
        inside = max(int(left), 0), max(int(top), 0), min(int(right) + 1, width), min(int(bottom) + 1, height)
        return self.picture.crop(inside).tobytes() if inside[0] < inside[2] and inside[1] < inside[3] else b""

    def change(self, other: "View", box: Box) -> int:
        """The largest difference within a box to another view of the same part, from 0 to 255."""
        pairs = set(zip(self.samples(box), other.samples(box), strict=True))
        return max((abs(one - two) for one, two in pairs), default=0)


def pictures_of(data: bytes, spots: list[Spot]) -> Iterator[bytes]:
    """For each spot a PNG of it and its surroundings, upright, with the spot framed."""
    from PIL import ImageDraw

    with open_pdf(data) as pdf:
        for (number, turn), group in groupby(spots, key=lambda spot: (spot.page, spot.turn)):
            with pdf.page(number) as page:
                whole, scale = render(page, SPOT_SCALE, turn)
                x, y = turned(page_box(page), turn)[:2]
            for spot in group:
                left, right = ((edge - x) * scale for edge in (spot.left, spot.right))
                top, bottom = ((edge - y) * scale for edge in (spot.top, spot.bottom))
                corner = (
                    min(max(left - 250 * scale, 0), whole.width - 1),
                    min(max(top - 30 * scale, 0), whole.height - 1),
                )
                far = min(right + 120 * scale, whole.width), min(bottom + 30 * scale, whole.height)
                picture = whole.crop((*corner, max(far[0], corner[0] + 1), max(far[1], corner[1] + 1)))
                frame = left - corner[0] - 6, top - corner[1] - 4, right - corner[0] + 6, bottom - corner[1] + 4
                ImageDraw.Draw(picture).rectangle(frame, outline=(200, 30, 30), width=3)
                png = io.BytesIO()
                picture.save(png, "PNG", compress_level=3)
                yield png.getvalue()
