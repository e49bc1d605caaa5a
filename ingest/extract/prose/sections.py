"""What surrounds a list in its document: the header of the e-mail that brought it, and its appendices."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ingest.extract.prose.paragraphs import Paragraph, Section
from ingest.text import fold

# "Ceník vybraných služeb", "Sazebník poplatků", in any grammatical case.
FEE_LIST = (
    r"(?:(?:cenik|prehled)\w{0,2} (?:(?!sdruzen|distribuc|regulov|system|souvis|elektr|plyn)[a-z]+ch (?:a )?){0,3}"
    r"(?:sluzeb|poplatku|ukonu)(?: a (?:sluzeb|poplatku|ukonu))?\b(?! (?:distribu|dodav|obchod|souvis))"
    r"|sazebnik\w{0,2}(?: [a-z]+ch)?(?: sluzeb| poplatku| ukonu)?)"
)
_HEADING = re.compile(
    rf"\b(?:(?P<FEES>{FEE_LIST})|(?P<ANNEX>priloha\b(?: c\.)?(?: ?\d+| [a-z]\b)?|(?:vseobecne )?obchodni podminky)"
    r"|(?P<LIST>cenik (?:dodav\w+ )?(?:elektriny|(?:zemniho )?plynu)))"
)
_OPENS_A_LINE = re.compile(r"(?:^|\n)\W*(?:\w{1,4}[.)] )?$|(?:\d|\.cz|[:–-]) $")
_IS_A_SENTENCE = re.compile(r"[^\n.]{0,60}?\b(?:je|jsou|najdete|naleznete|tvori|plati|obsahuje|uvadi)\b")
_ADDRESS_FIELD = r"(?:od|from|komu|to|kopie|cc|bcc|odesilatel|adresat|prijemce|reply-to|odpovedet(?: na| komu)?|sender)"
_ADDRESSED = re.compile(
    rf"\b{_ADDRESS_FIELD}\*{{0,2}}:(?:\n?[^\n@:]{{0,100}}(?:mailto:)?[^\s@]{{0,64}}@\S+)"
    r"(?:(?<=[,;]) [^\n@:]{{0,100}}@\S+)"
    rf"*"
    r"|\b(?:dne|on|po|ut|st|ct|pa|so|ne) [^\n@]{0,120}@\S+\s(?:napsal\S*|wrote:)"
)
_MAIL_FIELD = re.compile(
    rf"^[>* ]*(?:{_ADDRESS_FIELD}(?=\W*[^\W\d])|predmet|subject|datum|date|odeslano|sent)\*{{0,2}}:[^\n]{{0,200}}$",
    re.M,
)
_SUBJECT = re.compile(r"^[>* ]*(?:predmet: *(?:fwd?|re):|subject:)", re.M)
LEAD_IN = 12  # characters before a heading that tell whether it opens a line


def mark_sections(paragraphs: Sequence[Paragraph]) -> list[Paragraph]:
    """The same text without e-mail headers, cut at each appendix, and with the section of each paragraph set."""
    if any(map(_shows_mail, paragraphs)):
        paragraphs = [_without_mail_header(paragraph) for paragraph in paragraphs]
    marked, section = [], Section.LIST
    for paragraph in paragraphs:
        start = 0
        for offset, opened in _headings(paragraph):
            if opened is not section:
                marked += [replace(paragraph.part(start, offset), section=section)] if offset > start else []
                start, section = offset, opened
        rest = paragraph.part(start, len(paragraph.text)) if start else paragraph
        marked.append(rest if section is rest.section else replace(rest, section=section))
    return marked


def _shows_mail(paragraph: Paragraph) -> bool:
    if ":" not in paragraph.text:
        return False
    lines = fold(paragraph.text)
    return bool(_SUBJECT.search(lines) or ("@" in lines and _ADDRESSED.search(lines)))


def _without_mail_header(paragraph: Paragraph) -> Paragraph:
    """Spaces take the header's place, so that offsets hold."""
    text, lines = paragraph.text, fold(paragraph.text)
    for match in (*_MAIL_FIELD.finditer(lines), *_ADDRESSED.finditer(lines)):
        text = text[: match.start()] + " " * len(match[0]) + text[match.end() :]
    return replace(paragraph, text=text)


def _headings(paragraph: Paragraph) -> Iterator[tuple[int, Section]]:
    for match in _HEADING.finditer(paragraph.folded):
        if _is_heading(paragraph.text, *match.span()):
            yield match.start(), Section[str(match.lastgroup)]


def _is_heading(text: str, start: int, end: int) -> bool:
    """As "CENÍK VYBRANÝCH SLUŽEB" is, and "dle Ceníku služeb" or "Ceník služeb najdete na webu" is not."""
    if text[start:end].isupper():
        return True
    opens = _OPENS_A_LINE.search(text, max(start - LEAD_IN, 0), start) or text.endswith(". ", 0, start)
    nominative = not re.match(r"(?:cenik|prehled|sazebnik)\w", fold(text[start:end]))
    capital = text[start].isupper() and nominative
    return bool(opens and capital) and not _IS_A_SENTENCE.match(fold(text[end : end + 80]))
