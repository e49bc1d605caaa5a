"""Headings and captions, and how long each stays in force."""

import re
from dataclasses import dataclass, field

from ingest.extract.meaning.labels import NAMED, SIDES
from ingest.extract.tables.numbering import split_mark
from ingest.extract.tables.rows import LABEL_WORDS, word_count
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.wordings import Wordings
from ingest.text import fold

CAPTION_WORDS = 14


@dataclass
class Headings:
    """The headings in force at a row. A heading lasts until the next one of its own kind or a higher one."""

    wordings: Wordings
    basis: str = ""
    basis_ends: bool = False  # with the section whose heading named it
    term: str = ""
    section: str = ""
    inner: list[str] = field(default_factory=list)
    fresh: bool = False  # no priced row has come since the last heading

    def read(self, text: str) -> None:
        text = without_legend(text)
        if not is_caption(text):
            return
        text = split_mark(text)[1]
        concepts = self.wordings.concepts(text)
        if term_in(text) and "distribution" not in concepts and not names_list(text):
            self.term = self.wordings.without(text, ("net", "gross"))
        basis = concepts & {"net", "gross"}
        opens_section = bool(concepts & (SIDES | {"total"})) or ("other" in concepts and not self.fresh)
        if basis or (opens_section and self.basis_ends):
            self.basis = "" if len(basis) != 1 else "bez DPH" if "net" in basis else "s DPH"
            self.basis_ends = bool(concepts & (SIDES | {"total", "other", *NAMED, "breaker"}))
        text = self.wordings.without(text, ("net", "gross"))
        if opens_section:
            self.section, self.inner = text, []
        elif concepts - basis or not (basis or term_in(text)):
            self.inner = [*self.inner[-1:], text] if self.fresh else [text]
        self.fresh = True

    @property
    def in_force(self) -> tuple[str, ...]:
        texts = filter(None, (self.basis, self.term, self.section, *self.inner))
        # Only a heading that was read as a period may name one: "Regulované ceny od 1. 1." does not.
        return tuple(dict.fromkeys(t if t == self.term or not term_in(t) else re.sub(r"\d", "", t) for t in texts))

    def above(self, labels: list[str]) -> tuple[str, ...]:
        """The labels of a priced row, from the outermost heading to its own."""
        self.fresh = False
        return (*self.in_force, *labels)


def names_list(text: str) -> bool:
    """Whether a line speaks of the list as a whole, so that its date is no price period."""
    return bool(re.search(r"\bcenik|\b(?:platny|ucinny|platnost|ucinnost)\b", fold(text)))


def without_legend(text: str) -> str:
    """A heading without a remark such as "(v závorce s DPH)"."""
    legend = re.search(r"[(,;] ?[^(,;]*(?:zavor[ck]|tucn|kurziv)", fold(text[:300]))
    return text[: legend.start()] if legend and "dph" not in fold(text[: legend.start()]) else text


def is_caption(text: str) -> bool:
    """Whether a line can head a table or its rows: not a sentence, nor a legend such as "tučně s DPH"."""
    folded = fold(text)
    legend = re.search(r"zavor[ck]|tucn|kurziv|=|\bjsou\b.*\bdo konce\b", folded)
    return word_count(text) <= (LABEL_WORDS if "jistic" in folded else CAPTION_WORDS) and not legend
