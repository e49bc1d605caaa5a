"""The fonts that PDFs embed. The standard PDF fonts will not do: PDFium draws no č, ě or ř in them."""

from functools import cache, lru_cache
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "DejaVuSansCondensed", "DejaVuSansCondensed-Bold"

_FOLDER = Path(__file__).parent.parent / "fonts"


@cache
def register_fonts() -> None:
    """Make both fonts known to reportlab."""
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(TTFont(name, str(_FOLDER / f"{name}.ttf")))


@lru_cache(maxsize=4096)
def text_width(text: str, font: str) -> float:
    """The width of one line at a size of one point."""
    return pdfmetrics.stringWidth(text, font, 1)
