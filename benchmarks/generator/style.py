"""The choices that decide how a tariff is worded, laid out and saved."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from zlib import crc32

FLAT = ("single_spaced", "cell_per_line")  # only their order tells which column a cell is in
MULTILINE = ("pdf", "aligned", "markdown", "csv", "html", "xlsx")  # a cell can have several lines
MERGING = ("pdf", "html", "xlsx")  # a cell can visibly span others


@dataclass(frozen=True)
class Style:
    """One look. The defaults give a plain, ruled PDF."""

    format: str = "pdf"

    customers: str = "columns"  # the axis of the rates or bands: columns, rows
    split: str = "none"  # supply apart from regulated prices: none, tables, pages
    gross: str = "brackets"  # absent, brackets, stacked, below, above, beside, block
    gross_first: bool = False
    vat_tags: bool = False  # "bez DPH" and "s DPH" head the rows of a pair; otherwise the second is in brackets
    sections: bool = True
    numbering: str = "plain"  # none, plain, dotted, letters
    units: str = "apart"  # apart, round, square, bare
    grouped: bool = False  # rates with equal prices share a cell
    merged: bool = False  # a price for everybody is printed once
    prose: bool = False  # some prices for everybody stand in sentences
    wrapped: bool = False
    sideways: bool = False
    table_title: bool = False
    empty_rows: bool = False
    cover: bool = False

    wording: int = 0  # chooses among synonyms; 0 takes the first of each
    short_labels: bool = False  # "Vysoký tarif" takes its meaning from its section
    dates: str = "spaced"  # spaced, tight, padded, words, iso
    kwh: bool = False
    whole_crowns: bool = False
    decimal: str = "comma"  # comma, point
    thousands: str = "space"  # space, nbsp, narrow, none
    blank: str = "–"
    accents: str = "kept"  # kept, missing, decomposed
    case: str = "kept"  # kept, upper, lower

    rules: str = "ruled"  # ruled, shaded, bare
    align: str = "right"  # left, center, right
    colour: str = "#1f4e79"
    delimiter: str = ";"
    encoding: str = "utf-8"
    line_end: str = "lf"  # lf, crlf, cr

    def pick(self, synonyms: Sequence[str]) -> str:
        """The same one of the synonyms every time."""
        return synonyms[crc32(f"{self.wording}{synonyms[0]}".encode()) % len(synonyms) if self.wording else 0]

    def features(self) -> dict[str, str]:
        """Every choice, as text."""
        return {name: word_for(value) for name, value in asdict(self).items()}


def word_for(choice: object) -> str:
    """A choice as text: `yes` or `no` for a switch."""
    return ("yes" if choice else "no") if isinstance(choice, bool) else str(choice)
