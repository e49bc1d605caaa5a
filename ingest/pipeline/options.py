"""How documents are to be read."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from cenik_schemas.domain import SEGMENTS
from ingest import limits
from ingest.errors import CenikError
from ingest.language import language
from ingest.text import squeeze, tidy

READERS = ("auto", "pdfium", "pdfplumber", "camelot", "ocr")
HEADER_FIELDS = ("supplier", "product", "segment", "distributor", "valid_from", "valid_to", "regulated_from")


@dataclass(frozen=True, kw_only=True)
class Options:
    """The header fields fill in what a document leaves out; they never override what it prints."""

    supplier: str | None = None
    product: str | None = None
    segment: str | None = None
    distributor: str | None = None
    valid_from: date | None = None
    valid_to: date | None = None
    regulated_from: date | None = None
    wordings: Path | None = None  # a TOML file that adds to the built-in wordings
    book: bool = True  # False reads each list by itself, without the book of regulated prices
    reader: str = "auto"  # for PDFs; "auto" reads again with the others when the first reading is held
    jobs: int | None = None  # worker processes; by default one for each core
    timeout: float = limits.SECONDS  # for one reading of one document
    memory_mb: int = limits.MEMORY_MB
    lang: str | None = None  # of reports, summaries and notifications: "en" or "cs"; by default the store's own

    def __post_init__(self) -> None:
        if self.reader not in READERS:
            raise CenikError(f"the reader must be one of {', '.join(READERS)}, not {self.reader!r}")
        if self.segment not in (None, *SEGMENTS):
            raise CenikError(f"the segment must be one of {', '.join(SEGMENTS)}, not {self.segment!r}")
        language(self.lang)
        for name in ("jobs", "timeout", "memory_mb"):
            if getattr(self, name) is not None and not 0 < getattr(self, name) < 10**6:
                raise CenikError(f"{name} must be a positive number")

    @property
    def header(self) -> dict[str, Any]:
        given = {name: getattr(self, name) for name in HEADER_FIELDS}
        given = {name: squeeze(tidy(value)) if isinstance(value, str) else value for name, value in given.items()}
        return {name: value for name, value in given.items() if value}
