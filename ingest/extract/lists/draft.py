"""What a way of reading hands over: one list's values and text, not yet merged into prices."""

from dataclasses import dataclass

from cenik_schemas.records import Mark
from ingest.extract.meaning.readings import Reading
from ingest.extract.prose.paragraphs import Paragraph
from ingest.extract.tokens.customers import Customer
from ingest.model import Finding
from ingest.read.document import Line


@dataclass(frozen=True)
class Draft:
    commodity: str
    customers: tuple[Customer, ...]
    readings: tuple[Reading, ...]
    text: tuple[Paragraph, ...]  # everything that no reading has claimed; its amounts must be accounted for
    lines: tuple[Line, ...] = ()  # the list's lines from the top, among which its title stands
    near_regulated: tuple[Paragraph, ...] = ()  # the text just above the distributor's prices
    shared: tuple[Paragraph, ...] = ()  # the text of the lists for other areas, whose prices in prose hold here too
    marks: tuple[Mark, ...] = ()
    findings: tuple[Finding, ...] = ()
    only_area_differs: bool = False  # from the draft before it
    scanned: bool = False
