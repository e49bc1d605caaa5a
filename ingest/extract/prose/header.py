"""What a list says about its customers and its VAT."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from cenik_schemas.domain import VAT_RATES
from ingest.extract.prose.areas import distributors_in
from ingest.extract.prose.claims import Settled, settle
from ingest.extract.prose.paragraphs import Paragraph, Section
from ingest.extract.prose.validity import dates_of
from ingest.extract.tokens.customers import Customer, find_customers
from ingest.extract.tokens.wordings import Wordings
from ingest.text import fold

__all__ = ["dates_of", "distributors_in", "prints_gross_only", "read_reach", "read_segment", "read_vat", "vat_rates_in"]

_KINDS = r"(?:domacnost\w*|podnikatel\w*|podnikani|maloodber\w*|firm\w+|firemni\w*|podniky)"
_SEGMENT = re.compile(
    rf"(?:\b(?:pro|kategori\w+|segment\w*|zakazni\w+):? (?:\w+ ){{0,2}}?|^|[-"
    rf"|•] )({_KINDS}(?:(?: a | i |, | ?/ ?)(?:\w+ )??{_KINDS})*)"
)
_TITLE = re.compile(r"\b(?:Ceník|CENÍK) (?:[^\W\d]+ |\d+ ){0,6}?(?=(?i:pro|v kategorii) )[^.]{0,70}")
_OF_TAX = re.compile(r"osvoboz|\bdan[ei]?\b")
_RATE = r"(\d\d)(?:,0+)? ?(?:%|procent\w*)"
_RATE_BEFORE = re.compile(rf"(?<![\d,])\b{_RATE}(?:\W{{0,2}}ni)? (?:sazb\w+ )?(?:dph|dan\w* z pridane)")
_RATE_AFTER = re.compile(rf"(?:\bdph|pridane hodnoty)\b((?:[^%]{{0,70}}?[ (])??):? ?\(?{_RATE}")
_NAMES_THE_RATE = re.compile(r"\W*(?:(?:je|cini|ve vysi|v sazbe|sazba)\W*)*")
_OF_A_PRICE = re.compile(r"slev|prirazk|priplat|bonus|marz|odec|sniz|zvys|navys|\bo $|poplat|pokut|urok|\+")
_SAYS_GROSS = re.compile(r"\bcen[ya] (?:\w+ ){0,6}(?:vcetne|vc\.|s|zahrnuji|obsahuji) (?:\d\d ?% )?dph")
_SAYS_NET = re.compile(r"(?:\bbez|neobsahuj\w+|nezahrnuj\w+) (?:[\w%]+ ){0,4}dph|tucn|zavor[ck]")


def read_segment(paragraphs: Sequence[Paragraph], customers: Sequence[Customer]) -> str | None:
    """Electricity rates tell their segment. A gas list tells it in its title, or in its first words on the matter."""
    kinds = {"household" if each.rate.startswith("D") else "business" for each in customers if each.rate}
    if not kinds and (match := next(filter(None, map(_SEGMENT.search, _about_customers(paragraphs))), None)):
        kinds = {"household" if word.startswith("dom") else "business" for word in re.findall(_KINDS, match[1])}
    return "both" if len(kinds) > 1 else min(kinds, default=None)


def _about_customers(paragraphs: Sequence[Paragraph]) -> Iterator[str]:
    titles = [title for each in paragraphs for title in _TITLE.findall(each.text.replace("\n", " "))]
    sentences = (sentence for each in paragraphs for sentence in (*each.sentences(), *each.text.split("\n")[1:4]))
    return (text for text in map(fold, (*titles, *sentences)) if not _OF_TAX.search(text))


def vat_rates_in(sentence: str) -> Iterator[tuple[Decimal, int]]:
    """Each VAT rate in a folded sentence, and where its figure starts. "Z ceny bez DPH slevíme 10 %" has none."""
    for match in _RATE_BEFORE.finditer(sentence):
        yield Decimal(match[1]).scaleb(-2), match.start(1)
    for match in _RATE_AFTER.finditer(sentence):
        rate = Decimal(match[2]).scaleb(-2)
        of_net_price = sentence.endswith("bez ", 0, match.start()) and rate not in VAT_RATES
        named = rate in VAT_RATES or _NAMES_THE_RATE.fullmatch(match[1]) or "sazba dph" in sentence
        if named and not (of_net_price or _OF_A_PRICE.search(match[1])):
            yield rate, match.start(2)


def read_vat(paragraphs: Sequence[Paragraph]) -> Settled[Decimal]:
    found = [
        (rate, paragraph.source_at(start + offset).line.place)
        for paragraph in paragraphs
        if "%" in paragraph.text and paragraph.section is not Section.FEES
        for start, end in paragraph.spans
        for rate, offset in vat_rates_in(paragraph.folded[start:end])
    ]
    return settle("vat_rate", found)


def read_reach(paragraphs: Sequence[Paragraph], wordings: Wordings) -> Decimal | None:
    """The yearly consumption of gas up to which a list says it applies."""
    limits = [
        band.band_to
        for paragraph in paragraphs
        for match in re.finditer(r"(?:odber|spotreb)\w* (?:\w+ ){0,2}(do [\d .]+ ?[mk]wh)", paragraph.folded)
        for found in find_customers(match[1], wordings)
        for band in found.customers
    ]
    return max(filter(None, limits), default=None)


def prints_gross_only(paragraphs: Sequence[Paragraph]) -> bool:
    text = " ".join(paragraph.folded for paragraph in paragraphs if paragraph.section is not Section.FEES)
    return bool(_SAYS_GROSS.search(text)) and not _SAYS_NET.search(text)
