"""What the words beside a row of values say: a component, or only which of its prices these are."""

from ingest.extract.meaning.components import BASES, TARIFFS
from ingest.extract.tables.rows import Row, text_of
from ingest.extract.tokens.breakers import breakers_in
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.phrases import is_marker, word_count
from ingest.extract.tokens.units import units_in
from ingest.extract.tokens.wordings import Wordings
from ingest.text import fold

PROSE_WORDS = 20  # from which a cell beside a row is no part of its label
TERM_WORDS = 8  # at most, in the name of a price period
VAGUE = frozenset({"consumption", "commodity"})  # as in "Roční spotřeba" or "Plyn Klasik", which name no price


def label_of(row: Row) -> str:
    return text_of(cell for cell in row.label_cells if word_count(cell.text) < PROSE_WORDS)


def names_component(row: Row, wordings: Wordings) -> bool:
    """Whether a row's words name a component, as they would in a table that has rates for its columns."""
    text = label_of(row)
    vague = BASES if units_in(text) or "cena" in fold(text) else BASES | VAGUE
    return bool(wordings.concepts(text) - vague or breakers_in(text))


def qualifiers(row: Row, wordings: Wordings) -> str:
    """The words of a row that qualify its prices: "s DPH", "VT", "prvních 12 měsíců". A product's name does not."""
    kept = [cell for cell in row.label_cells if _names_side_or_tariff(cell.text, wordings) or _names_term(cell.text)]
    if any(len(value.figures) == 2 for value in row.values):
        kept = [cell for cell in kept if not is_marker(cell.text, wordings)]
    return text_of(kept)


def _names_side_or_tariff(text: str, wordings: Wordings) -> bool:
    concepts = wordings.concepts(text) - {"consumption"}
    return bool(concepts) and concepts <= BASES | TARIFFS and "jednotarif" not in text.lower()


def _names_term(text: str) -> bool:
    return word_count(text) <= TERM_WORDS and term_in(text) is not None
