"""The words between the runs of figures, cut into headings, labels and captions."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from cenik_schemas.records import Term
from ingest.extract.streams.numbers import PRICE_UNIT
from ingest.extract.streams.text import Span, Text
from ingest.extract.tokens.dates import Stage, term_in
from ingest.text import squeeze

LABEL_WORDS = 20  # a longer phrase is a sentence
CAPTION_WORDS = 12

_UPPER, _LOWER = "A-ZÁČĎÉĚÍŇÓŘŠŤÚŮÝŽ", "a-záčďéěíňóřšťúůýž"
# A phrase starts at a capital, and in lower case after a heading in capitals. A unit or a name in brackets goes on.
_START = re.compile(
    rf"(?<=\s)(?<!\s[a-z]\s)(?<!\sza\s)(?:(?!Kč|Kc\b|OM\b)\**[{_UPPER}][{_LOWER}]|(?<=[{_LOWER}.]\s)[{_UPPER}]{{5}}"
    rf"|(?<=[{_UPPER}]{{5}}\s)[{_LOWER}])"
)
_UNIT = re.compile(rf"[(\[]?{PRICE_UNIT}(?: (?:bez|s|vc\.?|vcetne) dph)?[)\]*]*")
_AMOUNT_BEFORE = re.compile(r"\d[,)-]*\s$")
_CAPTION = re.compile(
    r"(?:\**cen[ay]|obchod\w*|platb[ay]|dodavka|obdobi|pro|od|prvni\w*|druh\w+|treti\w*|dalsi\w*|rok)\b"
)
_NOT_A_CAPTION = re.compile(r"regul|distrib|\bjsou\b|\bje\b|\bplati\b")


@dataclass(frozen=True)
class Phrase:
    text: str
    start: int
    end: int
    unit: str = ""  # the unit that ends it, where no amount stands before that

    @property
    def is_short(self) -> bool:
        """It may be a label: it is no sentence, and holds no amount."""
        words = re.findall(r"[^\W\d]{2,}", self.text)
        return len(words) <= LABEL_WORDS and not re.search(rf"[{_LOWER}]{{5}}\.$|\d ?(?:Kč|%)(?!/)", self.text)

    @property
    def is_bare_unit(self) -> bool:
        return bool(self.unit) and len(self.text) <= len(self.unit)


@dataclass(frozen=True)
class Caption:
    """Words that name a price period."""

    term: Term | Stage
    text: str
    at: int


def cut_phrases(text: Text, gap: Span) -> Iterator[Phrase]:
    start, end = gap
    units = [match for match in _UNIT.finditer(text.folded, start, end) if _heads_prices(match, text, start)]
    unit_ends = {match.end(): squeeze(match[0]) for match in units}
    capitals = (match.start() for match in _START.finditer(text.printed, start, end))
    for left, right in pairwise(sorted({start, end, *unit_ends, *capitals, *text.breaks(gap)})):
        if re.search(r"\w", words := squeeze(text.printed[left:right])):
            yield Phrase(words, left, right, unit_ends.get(right, ""))


def _heads_prices(unit: re.Match[str], text: Text, start: int) -> bool:
    """The unit of a row or a column, and not that of an amount in a sentence. "1 A Kč/měsíc" is a label's."""
    before = text.folded[max(unit.start() - 4, start) : unit.start()]
    return not _AMOUNT_BEFORE.search(before) or bool(re.search(r"(?:\dx ?\d+|m\s?3|\n\d+)\s$", before))


def find_captions(text: Text, phrases: Sequence[Phrase]) -> list[Caption]:
    """ "Cena pro druhých 12 měsíců" is one. A sentence about periods, and the date of the regulated prices, are not."""
    found = [caption for phrase in phrases if (caption := _caption(text, phrase))]
    closed = {each.term.date_from for each in found if isinstance(each.term, Term) and each.term.date_to}
    return [each for each in found if not _only_opens(each.term, closed)]


def _only_opens(term: Term | Stage, closed: set[date | None]) -> bool:
    """ "Cena platná od 17. 6." is the list's date where another caption runs from that day to a last one."""
    return isinstance(term, Term) and not term.date_to and term.date_from in closed - {None}


def _caption(text: Text, phrase: Phrase) -> Caption | None:
    folded = squeeze(text.folded[phrase.start : phrase.end])
    if not _CAPTION.match(folded):
        return None
    words = re.split(r"\*+ ", phrase.text)[0].split()[:CAPTION_WORDS]
    term = term_in(" ".join(words))
    if term is None:
        return None
    length = next(count for count in range(1, len(words) + 1) if term_in(" ".join(words[:count])) == term)
    if _NOT_A_CAPTION.search(" ".join(folded.split()[:length])):
        return None
    return Caption(term, " ".join(words[:length]), phrase.start)
