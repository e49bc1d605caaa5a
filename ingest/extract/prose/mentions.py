"""Each amount of a text, with the words that speak of it and its place."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from cenik_schemas.domain import DAY, MONTH, MWH
from cenik_schemas.records import Spot
from ingest.extract.prose.amounts import Amount, Form, amounts_in
from ingest.extract.prose.cues import cues_along, cues_in
from ingest.extract.prose.paragraphs import Paragraph
from ingest.extract.tokens.phrases import word_count
from ingest.extract.tokens.units import Unit, units_in
from ingest.text import fold, squeeze

BEFORE_LENGTH = 320  # characters before an amount that may speak of it
AFTER_LENGTH = 140  # and after it
UNIT_REACH = 60  # characters from an amount to a unit that stands apart from it
SIGN_REACH = 20  # characters before an amount that may make it negative
QUOTE_LENGTH = 600  # characters; of a longer sentence, the words around the amount are quoted
HEADING_WORDS = 10
ELLIPSIS_WORDS = 4  # before an amount that shares the words of the one before it
LONGEST_SERIES = 30  # amounts that may share the words of the first
ABOVE = 40  # paragraphs back that may hold the start of a broken sentence
BROKEN_LINES = 6  # of such a sentence
_NEW_LINE = re.compile(r"\n(?<![,:?]\n)(?=[A-ZČĎŇŘŠŤÚŽ][a-zá-ž ])")  # a line that starts as a sentence does
_CLAUSE_END = re.compile(rf"[,;]|\s(?:a|nebo|ale|/)\s|{_NEW_LINE.pattern}")
_DAY_AND_MONTH = r"\b\d{1,2}\. ?\d{1,2}\. ?"
_CROWNS = r" ?(?:kc|czk)"
_YEAR_BEFORE_CROWNS = re.compile(rf"20\d\d(?={_CROWNS})")
_MINUS = re.compile(r"(?:(?:\b(?:cini|je|vysi|zaporn\w+)|[:=(]) ?- ?|(?<![^\s(])-|\bminus )$")


@dataclass(frozen=True, eq=False)
class Mention:
    amount: Amount  # its offsets are those of the sentence
    sentence: str  # as printed
    folded: str
    before: str  # the folded words back to the amount before it, or to the cell on its left
    line: str  # the end of `before`, without earlier lines that may be sentences of their own
    after: str  # those up to the end of its clause; for a sentence's last amount, up to the sentence's end
    above: str  # those earlier lines, a heading, or the start of a sentence that a layout has broken
    earlier: "Mention | None"  # the amount before it in its sentence
    place_in_series: int  # how many amounts of its sentence precede it
    paragraph: Paragraph
    offset: int  # of its sentence in the paragraph

    @property
    def form(self) -> Form:
        return self.amount.form

    @property
    def text(self) -> str:
        return self.sentence[self.amount.start : self.amount.end]

    @property
    def values(self) -> list[Decimal]:
        """Its figures, converted to its unit."""
        return [(self.unit or Unit("")).convert(figure.amount) for figure in self.amount.figures]

    @cached_property
    def cues(self) -> frozenset[str]:
        """Those of its own words."""
        return cues_in(self.line) | cues_in(self.after)

    @cached_property
    def wording(self) -> str:
        """Its folded sentence; in text that runs on, as much of it as may speak of the amount."""
        return self.folded[max(self.amount.start - BEFORE_LENGTH, 0) : self.amount.end + AFTER_LENGTH]

    @cached_property
    def topic(self) -> frozenset[str]:
        """The cues of its sentence."""
        return self.cues | cues_in(self.before) | cues_in(self.wording)

    @property
    def model(self) -> "Mention | None":
        """The amount whose words this one shares, as the second of "sleva 20 Kč/MWh a 10 Kč měsíčně" does."""
        is_short = word_count(self.before) <= ELLIPSIS_WORDS and self.line == self.before
        return self.earlier if is_short and self.place_in_series < LONGEST_SERIES else None

    @property
    def is_sum(self) -> bool:
        return self.form in (Form.CROWNS, Form.BARE, Form.MONEY)

    @property
    def is_per_mwh(self) -> bool:
        return self.own_unit is not None and self.own_unit.name == MWH

    @property
    def is_difference(self) -> bool:
        """As in "o 200 Kč", "+ 5 %" and "-15 %"."""
        return bool(re.search(r"(?:\bo (?:dalsi\w* |az )?|[+x] ?|(?<![\w ])-| -)$", self.before))

    def subject(self, among: frozenset[str]) -> frozenset[str]:
        """Which of some cues stands last before it, or else first after it."""
        nearest = (*reversed(cues_along(self.line)), *cues_along(self.after))
        return next((cues & among for cues in nearest if cues & among), frozenset())

    @cached_property
    def own_unit(self) -> Unit | None:
        """The unit that is printed with it, or right after it."""
        after = re.split(r"\d[,.]\d|[;,] | a ", self.after[:UNIT_REACH])[0]
        return next(iter(units_in(self.text) or units_in(after)), None)

    @cached_property
    def unit(self) -> Unit | None:
        """Its own unit, or else the one that the words before it give: "za 1 MWh ve výši", "měsíční plat"."""
        if not self.is_sum:
            return None
        near = self.before[-UNIT_REACH:]
        implied = [Unit(name) for name, word in ((MONTH, "mesicn"), (DAY, "denni plat")) if word in near]
        quantity = [unit for word in re.findall(r"\b[mk]wh\b", self.before)[:1] for unit in units_in(f"/{word}")]
        return next(filter(None, (self.own_unit, *reversed(units_in(near)), *implied, *quantity)), None)

    @property
    def is_negative(self) -> bool:
        """As in "-40", "činí – 40" and "minus 40". After a name, a dash and a space may be punctuation."""
        if self.sentence[: self.amount.start].rstrip().endswith("−"):
            return True
        return bool(_MINUS.search(self.before[-SIGN_REACH:]))

    @property
    def follows_dash(self) -> bool:
        return self.before.rstrip().endswith("-")

    @property
    def quote(self) -> str:
        if len(self.sentence) <= QUOTE_LENGTH:
            return squeeze(self.sentence)
        start = max(self.amount.start - BEFORE_LENGTH, 0)
        words = self.sentence[start : self.amount.end + AFTER_LENGTH].split()
        cut_short = self.amount.end + AFTER_LENGTH < len(self.sentence)
        return " ".join(words[bool(start) : len(words) - cut_short])

    @property
    def place(self) -> str:
        return self.paragraph.source_at(self.offset + self.amount.start).line.place

    @property
    def spot(self) -> Spot | None:
        source = self.paragraph.source_at(self.offset + self.amount.start)
        return source.line.spot(source.cell)


def mentions_in(paragraphs: Sequence[Paragraph]) -> Iterator[Mention]:
    for at, paragraph in enumerate(paragraphs):
        for start, end in paragraph.spans:
            sentence = paragraph.folded[start:end]
            if amounts := [each for each in amounts_in(sentence) if not _is_year(each, sentence, paragraphs)]:
                above = "" if start else _above(paragraph, paragraphs[max(at - ABOVE, 0) : at])
                yield from _in_sentence(amounts, paragraph, start, end, above)


def _is_year(amount: Amount, sentence: str, paragraphs: Sequence[Paragraph]) -> bool:
    """A dump may put a table's unit after a date: "od 1. 1. 2026 Kč/MWh". But "od 1. 7. 2050 Kč/MWh" is a price,
    so it takes another date of the same year to tell."""
    year = _YEAR_BEFORE_CROWNS.match(sentence, amount.start)
    if not year or not re.search(rf"{_DAY_AND_MONTH}$", sentence[: amount.start]):
        return False
    sure_date = re.compile(rf"{_DAY_AND_MONTH}{year[0]}\b(?!{_CROWNS})")
    return any(sure_date.search(each.folded) for each in paragraphs)


def _in_sentence(amounts: list[Amount], paragraph: Paragraph, start: int, end: int, above: str) -> Iterator[Mention]:
    sentence, folded = paragraph.text[start:end], paragraph.folded[start:end]
    lead = f"{fold(paragraph.lead)} " if not start and _is_label(paragraph) else ""
    mention, opening = None, 0
    for at, (amount, following) in enumerate(zip(amounts, [*amounts[1:], None], strict=True)):
        closing = _clause_end(sentence, amount, following)
        before = (lead + folded[opening : amount.start])[-BEFORE_LENGTH:]
        line_starts = [match.end() for match in _NEW_LINE.finditer(sentence, opening, amount.start + 2)]
        own = folded[line_starts[-1] : amount.start][-BEFORE_LENGTH:] if line_starts else before
        heading = before[: len(before) - len(own)] if line_starts else above
        after = folded[amount.end : closing][:AFTER_LENGTH]
        mention = Mention(amount, sentence, folded, before, own, after, heading, mention, at, paragraph, start)
        yield mention
        opening, lead, above = closing, "", ""


def _clause_end(sentence: str, amount: Amount, following: Amount | None) -> int:
    """Between two amounts, the words up to a comma or an "a" go with the first; with neither, with the second."""
    if following is None:
        line = _NEW_LINE.search(sentence, amount.end)
        return line.start() if line else len(sentence)
    divider = _CLAUSE_END.search(sentence, amount.end, following.start)
    return divider.start() if divider else amount.end


def _is_label(paragraph: Paragraph) -> bool:
    """Whether the cell on the left says what this one's amount is for, as in a table of fees."""
    return word_count(paragraph.lead) > 0 and bool(re.match(r"\W*(?:\w+ )?\d|zdarma", paragraph.folded))


def _above(paragraph: Paragraph, earlier: Sequence[Paragraph]) -> str:
    cell = paragraph.source_at(0).cell
    in_column = [each.folded for each in earlier if each.cell.x0 < cell.x1 and cell.x0 < each.cell.x1]
    if paragraph.text[:1].islower():
        return " ".join(in_column[-BROKEN_LINES:])[-BEFORE_LENGTH:].rpartition(". ")[2]
    last = "".join(in_column[-1:])
    return last if word_count(last) <= HEADING_WORDS and not re.search(r"\.$|\d ?(?:kc|%)", last) else ""
