"""Which priced rows are rows of a tariff table. The others stay text, whose amounts are accounted for there."""

import re
from typing import NamedTuple

from ingest.extract.meaning.components import BASES, NAMED
from ingest.extract.tables.across.row_labels import Labelled
from ingest.extract.tables.rows import Row
from ingest.extract.tokens.breakers import breakers_in
from ingest.extract.tokens.phrases import CAPTION_WORDS, word_count
from ingest.extract.tokens.units import units_in
from ingest.extract.tokens.wordings import Wordings
from ingest.model import LEGAL_FORM
from ingest.text import fold

BREAK_LINES = 3  # of other text, after which a row is no longer part of the table above
ROW_GAP = 2.5  # lines of blank space, at most, between two rows of one table
SERIES = 3  # prices in a row that are never a chance
_DECIMALS = re.compile(r"\d[,.]\d")
_SERVICES_TITLE = re.compile(
    r"\b(?:(?:cenik|sazebnik) (?:\w+ ){0,3}(?:sluzeb|poplatku|ukonu)(?! distrib| dodavky)"
    r"|(?:jednorazov|nadstandardn|doplnkov|administrativn|zpoplatnen|sankcn)\w+ (?:poplatk|sluzb|ukon|platb))"
)
_ONE_OFF = re.compile(
    r"\b(?:jednorazov|upomin|mimoradn|opravn|odpojeni|znovupripojeni|opetovn|vyjezd|splatkov|pokut|duplikat|opis\b)"
)


class Setting(NamedTuple):
    """What stands above a priced row."""

    above: Row | None  # the last row of a table
    lines: int  # of other text since then
    heads: int | None  # of the table that the row would join; None if there is none
    among_services: bool  # a title such as "Ceník služeb" has come since the last rates or bands

    @property
    def is_near_table(self) -> bool:
        return self.above is not None and self.lines <= BREAK_LINES

    @property
    def is_next_to_table(self) -> bool:
        """At most a heading stands between."""
        return self.lines <= 1

    def is_within_table(self, row: Row) -> bool:
        return self.above is not None and not self.lines and row.distance(self.above) < ROW_GAP


def opens_services(text: str) -> bool:
    """As "Ceník vybraných služeb" or "Jednorázové poplatky" does."""
    return (
        word_count(text) <= CAPTION_WORDS and text[:1] != text[:1].lower() and bool(_SERVICES_TITLE.search(fold(text)))
    )


def is_tariff_row(item: Labelled, setting: Setting, wordings: Wordings) -> bool:
    """Within a table every priced row counts. Away from one, a row needs the unit or the wording of a tariff."""
    row = item.row
    if not row.priced:
        return bool(item.label) and setting.is_near_table
    if _fills_the_columns(item, setting):
        return True
    concepts = wordings.concepts(item.label) - BASES - {"other", "including", "excluding"}
    if _is_service(item, setting, concepts) or _is_footer(item):
        return False
    if not item.label:
        return _is_unlabelled_row(row, setting)
    if breakers_in(item.label):
        return True
    if setting.is_within_table(row):
        return _has_decimals(row) or bool(concepts) or not _is_count_or_code(row)
    if _has_tariff_unit(item) or (_has_decimals(row) and concepts & set(NAMED)):
        return "exception" not in concepts or setting.is_next_to_table
    return setting.is_near_table and "exception" not in concepts and _reads_like_a_price(item, setting, concepts)


def _has_decimals(row: Row) -> bool:
    return any(_DECIMALS.search(value.cell.text) for value in row.priced)


def _words(item: Labelled) -> str:
    return " ".join([item.label, *(value.unit for value in item.row.priced)])


def _has_tariff_unit(item: Labelled) -> bool:
    return bool(units_in(_words(item)))


def _fills_the_columns(item: Labelled, setting: Setting) -> bool:
    """A label, and prices under half of the heads or more."""
    return bool(item.label) and setting.heads is not None and len(item.row.priced) >= max(setting.heads // 2, SERIES)


def _is_service(item: Labelled, setting: Setting, concepts: set[str]) -> bool:
    """As "Upomínka 100 Kč" is, and under a title of services any row that names no part of a tariff."""
    if _has_tariff_unit(item):
        return setting.among_services and not concepts
    if concepts & set(NAMED) or breakers_in(item.label):
        return False
    return setting.among_services or bool(_ONE_OFF.search(fold(item.label)))


def _is_footer(item: Labelled) -> bool:
    """As a company's name with a page's number."""
    return not _has_decimals(item.row) and bool(re.search(LEGAL_FORM, item.label))


def _is_unlabelled_row(row: Row, setting: Setting) -> bool:
    if not _has_decimals(row):
        return len(row.priced) >= SERIES and setting.is_within_table(row)
    return len(row.priced) >= SERIES or (setting.is_near_table and setting.is_next_to_table)


def _is_count_or_code(row: Row) -> bool:
    """As a page's number or a company's."""
    return bool(re.fullmatch(r"\d{1,2}|\d{4,}", row.priced[0].cell.text))


def _reads_like_a_price(item: Labelled, setting: Setting, concepts: set[str]) -> bool:
    """A known label before anything but a count or a year; or decimals that are no lone sum of crowns."""
    row = item.row
    if concepts and not re.fullmatch(r"\d{1,2}|20\d\d", row.priced[0].cell.text):
        return True
    in_crowns = re.search(r"\bk[čc]\b", _words(item).lower())
    stands_alone = len(row.priced) < 2 and not setting.is_next_to_table
    return _has_decimals(row) and not in_crowns and not stands_alone
