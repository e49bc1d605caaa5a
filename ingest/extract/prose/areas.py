"""The distribution area that a list is for."""

import re
from collections.abc import Sequence
from functools import lru_cache

from cenik_schemas.domain import ALL_AREAS
from ingest.extract.prose.claims import Settled, settle
from ingest.extract.prose.paragraphs import Paragraph
from ingest.extract.prose.suppliers import company_at
from ingest.extract.tokens.wordings import Wordings

REGIONAL = {"electricity": {"CEZ", "EGD", "PRE"}, "gas": {"GASNET", "EGD", "PPD"}}
SHORT_NAMES = {"c": "CEZ", "p": "PRE", "e": "EGD"}  # by first letter
_KIND = r"(?:uzemi\w*|soustav\w*|oblast\w*|zon\w*|sit\w*)"
_AREA = re.compile(
    r"(?:distribucni\w* (?:uzemi|soustav\w+|oblast\w*|zon\w+|sit\w*)|\bsit[ie]?\b"
    r"|distributor\w*|\bpds)\W+(?:(?:spolecnosti|provozovatele) )?"
)
_SHORT_NAME = re.compile(r"(?:cez|pre|e\.? ?on)\b(?! (?:prodej|energie|esco))")
_LOCAL_SYSTEM = re.compile(r"(?:lds|lokalni distribucni soustava) [^\n,;(]{2,40}")
_WEB_ADDRESS = re.compile(r"(?<!\S)\S*?(?:www\.|@|\.cz)\S*")
_EVERYWHERE = re.compile(
    rf"\b(?:vsech\w*|vsemi?|kazd\w+|libovoln\w+|kterekoliv?|kteremkoliv?|jakekoliv?) (?:tri "
    rf"|trech )?(?:regionalni\w* )?"
    rf"(?:distribucni\w* {_KIND}|distributor|provozovatel\w* distribucni)"
    rf"|(?:bez ohledu na|nezavisle na|nezavisi na) (?:\w+ )?(?:distribucni\w* {_KIND}|distributor)"
    rf"|(?:distribucni {_KIND}|distributor\w*):? (?:vsechn\w+|vsichni|vse\b|cela (?:cr|ceska))"
    r"|\b(?:plat[in]\w*|cenik\w*) (?:\w+ ){0,4}(?:pro|po|v|na) cel\w+ (?:uzemi )?(?:cr\b|cesk\w+ republi)"
)
_RESERVATION = re.compile(r"\bneplati|\bneni\b|\bnejsou\b|krome|\bmimo\b|vyjimk|najdete|naleznete")


def distributors_in(paragraph: Paragraph, wordings: Wordings) -> list[str]:
    """The known distributors that a paragraph names, or else the company that it names as one."""
    text = paragraph.folded
    if ".cz" in text:
        text = _WEB_ADDRESS.sub(lambda address: " " * len(address[0]), text)
    if known := _known_in(text, wordings):
        return list(known)
    names = (_name_after(match, text, paragraph.text) for match in _AREA.finditer(text))
    return next(([name] for name in names if name), [])


@lru_cache(maxsize=2048)
def _known_in(folded: str, wordings: Wordings) -> tuple[str, ...]:
    return tuple(code for code, pattern in wordings.distributors.items() if pattern.search(folded))


def _name_after(area: re.Match[str], folded: str, text: str) -> str | None:
    """As in "distribuční území PRE", "distributor Areál, s.r.o." or "Soustava: LDS Javorná"."""
    if short := _SHORT_NAME.match(folded, area.end()):
        return SHORT_NAMES[short[0][0]]
    if company := company_at(text, area.end()):
        return company
    local = _LOCAL_SYSTEM.match(folded, area.end())
    if not local:
        return None
    name = text[slice(*local.span())].split("\n")[0].strip(". ")
    return name if name.startswith("LDS") or ":" in area[0] else None


def read_distributor(paragraphs: Sequence[Paragraph], near: Sequence[Paragraph], wordings: Wordings) -> Settled[str]:
    """`near` are the paragraphs just above the regulated prices, which decide when a list names several."""
    found = [(name, paragraph) for paragraph in paragraphs for name in distributors_in(paragraph, wordings)]
    cells = {id(paragraph.cell) for paragraph in near}
    for narrower in (
        {name for name, paragraph in found if id(paragraph.cell) in cells},
        {name for name, paragraph in found if _AREA.search(paragraph.folded)},
    ):
        if len(narrower) == 1:
            return Settled(narrower.pop())
    return settle("distributor", [(name, paragraph.line.place) for name, paragraph in found])


def read_supply_area(paragraphs: Sequence[Paragraph], commodity: str, wordings: Wordings) -> Settled[str]:
    """The area of a list that prints no regulated price, and so may hold in all of them."""
    sentences = [each.folded[start:end] for each in paragraphs for start, end in each.spans]
    says_all = [sentence for sentence in sentences if _EVERYWHERE.search(sentence)]
    if any(map(_RESERVATION.search, says_all)):
        # "všechna území kromě PRE" does not make the list one for PRE.
        paragraphs = [each for each in paragraphs if not re.search(r"krome|\bmimo\b|vyjimk", each.folded)]
        return read_distributor(paragraphs, (), wordings)
    named = {name for paragraph in paragraphs for name in distributors_in(paragraph, wordings)}
    named |= {name for sentence in sentences for name in _listed(sentence)}
    if named >= REGIONAL[commodity] or (says_all and len(named) != 1):
        return Settled(ALL_AREAS)
    return read_distributor(paragraphs, (), wordings)


def _listed(sentence: str) -> set[str]:
    """The short names in "distribuční území ČEZ, EG.D a PRE"."""
    area = _AREA.search(sentence)
    names = _SHORT_NAME.finditer(sentence, area.end(), area.end() + 80) if area else ()
    return {SHORT_NAMES[name[0][0]] for name in names if not sentence[name.start() - 1].isalnum()}
