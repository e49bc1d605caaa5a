"""The length of a fixed term, where the product's name or a sentence states it."""

import re
from collections.abc import Iterator, Sequence

from ingest.extract.prose.paragraphs import Paragraph, Section
from ingest.text import fold

LONGEST = 120  # months
LEAD_LENGTH = 170  # characters before a length that may say what it is of
_COUNTS = {
    "jed": 1, "dv": 2, "tr": 3, "ctyr": 4, "pet": 5, "sest": 6, "dvanact": 12, "osmnact": 18,
}  # fmt: skip
_COUNT = r"\d{1,3}|jed(?:en|noho|no)|dv(?:a|ou|anacti?)|tri|ctyri?|peti?|sesti?|osmnacti?"
_LENGTH = rf"(?P<count>{_COUNT})[ -]?(?:ti )?(?:kalendarni\w* )?(?P<unit>mes(?:ic\w*|\.)|ro[kc]\w*|let\w*)"
_IN_NAME = re.compile(
    rf"\b{_LENGTH}|\bna (?P<year>rok)\b|\b(?:fix\w*|garan\w+)\W{{0,3}}(?:\w+ )?(?P<months>6|12|18|24|30|36|48|60)m?$"
)
_IN_SENTENCE = re.compile(
    rf"(?:\b(?:na|po) (?:celou )?dobu(?: urcitou)?(?: trvani)?|\bna|v delce(?: trvani)?|v trvani|\bfixac\w+(?: cen\w*)?"
    rf"|\b(?:doba|delka) (?:\w+ ){{1,5}}?(?:je|cini)?|\bzavaz\w+|\burcitou)[:,]? ?\(?{_LENGTH}"
)
_TO_THE_END = re.compile(r"\bdo konce (?P<count>\d{1,2})\. (?P<unit>mesice)")
_ADJECTIVE = re.compile(rf"\b(?P<count>{_COUNT}) ?(?P<unit>let|mesicn)\w+ (?:fixac|smlouv|zavaz|garanc)")
_OF_THE_TERM = re.compile(r"smlouv|fix|garan|zavaz|nemen|urcitou|\bcen\w*\b.*\b(?:plat[in]|ucinn)|celkova doba")
_OF_SOMETHING_ELSE = re.compile(
    r"vypoved|prodl[ou]|prolong|obnov|\bslev|bonus|zdarma|zaloh|\bprvni|\bdalsi|nasleduj|\bdeli\b|zaruk|uchov|splat"
    r"|pojist|\bnebo\b|nejmene|alespon|minimaln|nejvys|maximaln|zuctovaci|fakturacni|\bkc\b"
)


def read_term_months(product: str | None, paragraphs: Sequence[Paragraph]) -> int | None:
    """None unless the name, or else every sentence on the matter, gives one length."""
    name = fold(product or "")
    if "neurcit" in name:
        return None
    if named := _IN_NAME.search(name):
        lengths = {12 if named["year"] else int(named["months"] or _months(named))}
    else:
        lengths = {months for each in paragraphs if each.section is Section.LIST for months in _stated(each)}
    return min(lengths) if len(lengths) == 1 and 0 < min(lengths) <= LONGEST else None


def _stated(paragraph: Paragraph) -> Iterator[int]:
    if not re.search("mes|rok|let", paragraph.folded):
        return
    for start, end in paragraph.spans:
        sentence = paragraph.folded[start:end]
        for pattern in _IN_SENTENCE, _TO_THE_END, _ADJECTIVE:
            for match in pattern.finditer(sentence):
                words = sentence[max(match.start() - LEAD_LENGTH, 0) : match.end()]
                offers_choice = re.match(r" (?:nebo|ci|az)\b", sentence[match.end() :])
                if _OF_THE_TERM.search(words) and not (_OF_SOMETHING_ELSE.search(words) or offers_choice):
                    yield _months(match)


def _months(match: re.Match[str]) -> int:
    word = match["count"]
    stems = [stem for stem in _COUNTS if word.startswith(stem)]
    count = _COUNTS[max(stems, key=len)] if stems else int(word)
    return count if match["unit"].startswith("mes") else 12 * count
