"""Headings, and how long each stays in force."""

import re
from dataclasses import dataclass, replace

from ingest.extract.meaning.components import BASES, NAMED, SECTIONS
from ingest.extract.tables.captions import is_caption, names_list, without_legend
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.marks import split_mark
from ingest.extract.tokens.wordings import Wordings

_BASIS_WORDS = {frozenset({"net"}): "bez DPH", frozenset({"gross"}): "s DPH"}


@dataclass(frozen=True)
class Headings:
    """The headings in force at a row. A heading lasts until the next one of its own kind or a higher one."""

    basis: str = ""
    basis_ends: bool = False  # with the section whose heading named it
    term: str = ""
    section: str = ""
    inner: tuple[str, ...] = ()
    fresh: bool = False  # no priced row has come since the last heading

    @property
    def in_force(self) -> tuple[str, ...]:
        texts = filter(None, (self.basis, self.term, self.section, *self.inner))
        # Only a heading that was read as a period may name one: "Regulované ceny od 1. 1." does not.
        return tuple(dict.fromkeys(t if t == self.term or not term_in(t) else re.sub(r"\d", "", t) for t in texts))

    def after(self, line: str, wordings: Wordings) -> "Headings":
        """The headings in force below a line without prices."""
        line = without_legend(line)
        if not is_caption(line):
            return self
        line = split_mark(line)[1]
        concepts, text = wordings.concepts(line), wordings.without(line, BASES)
        basis = frozenset(concepts & BASES)
        opens_section = bool(concepts & SECTIONS) or ("other" in concepts and not self.fresh)
        new = replace(self, term=text if _names_period(line, concepts) else self.term, fresh=True)
        if basis or (opens_section and self.basis_ends):
            ends = bool(concepts & (SECTIONS | {"other", "breaker", *NAMED}))
            new = replace(new, basis=_BASIS_WORDS.get(basis, ""), basis_ends=ends)
        if opens_section:
            return replace(new, section=text, inner=())
        only_qualifies = concepts <= BASES and bool(basis or term_in(text))
        return new if only_qualifies else replace(new, inner=(*self.inner[-1:], text) if self.fresh else (text,))


def _names_period(line: str, concepts: set[str]) -> bool:
    """As "Cena pro rok 2027" does, and "Ceník platný od 1. 1." or "Regulované ceny od 1. 1." does not."""
    return bool(term_in(line)) and "distribution" not in concepts and not names_list(line)
