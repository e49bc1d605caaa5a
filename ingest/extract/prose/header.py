"""What a list says about itself: its dates, its area, its customers and its VAT."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import zip_longest
from typing import NamedTuple, TypeVar

from ingest.extract.prose.names import company_after
from ingest.extract.prose.paragraphs import Paragraph
from ingest.extract.tokens.customers import Customer, find_customers
from ingest.extract.tokens.dates import RANGE, dates_in
from ingest.extract.tokens.wordings import Wordings
from ingest.model import Finding
from ingest.text import fold

T = TypeVar("T")

_SUBJECT = re.compile(
    r"(?P<other>sazb\w+ dph|\bdph(?= (?:od|je|plat))|predchoz\w+ \w+"
    r"|nahrazuj\w+ \w+|\brusi \w+|\bstrop|narizeni|\bzakon"
    r"|vyhlask|podmink|\bakc[ei]\b|\bslev|vydan\w*|vyhotov|\btisk|aktualiz)"
    r"|(?P<regulated>(?<!ne)regulovan|distribucn\w+ (?:cen|cast|poplat"
    r"|plat|slozk|sluzb|tarif)|cenov\w+ (?:rozhodnut|vymer)"
    r"|(?:cen|plat|poplat)\w* (?:za |sluz\w+ |za sluz\w+ )?distribu|\beru\b|\bdistribuce (?=plat[in][^y]))"
    r"|(?P<supplier>\bcenik|obchodni\w* (?:cen|cast)|neregulovan|cen\w* "
    r"(?:za )?(?:dodavk|silov|komodit)|\b(?:platny|ucinny)\b)"
)
_IN_FORCE = re.compile(r"platn|\bplati\b|ucinn")
_JUST_IN_FORCE = re.compile(r"(?:platn|ucinn)\w+(?: od)?\W*$")
_UNTIL = re.compile(r"(?:platn|plati|ucinn)\w* (?:\w+ )?do:? $")
_ELSEWHERE = re.compile(
    r"predchoz|nahrazuj|\brusi\b|(?:podmink|narizeni|strop|\bakc[ei]|\bslev|sazb\w+ dph)[^,.]{0,40}$"
)
_FROM = re.compile(
    r"(?<!\bze )\b(?:od|ode dne|od data|dne|dnem|k|ke dni|k datu|obdobi|platnosti?|ucinnosti?)\W*$|:\s*$"
)
_AREA = re.compile(
    r"(?:distribucni\w* (?:uzemi|soustav\w+|oblast\w*|zon\w+|sit\w*)|\bsit[ie]?\b"
    r"|distributor\w*|\bpds)\W+(?:(?:spolecnosti|provozovatele) )?"
)
_KINDS = r"(?:domacnost\w*|podnikatel\w*|podnikani|maloodber\w*|firm\w+|firemni\w*|podniky)"
_SEGMENT = re.compile(
    rf"(?:\b(?:pro|kategori\w+|segment\w*|zakazni\w+):? (?:\w+ ){{0,2}}?|^|[-"
    rf"|•] )({_KINDS}(?:(?: a | i |, | ?/ ?)(?:\w+ )??{_KINDS})*)"
)
_VAT = re.compile(
    r"\b(\d\d)(?:,0+)? ?%(?:\W{0,2}ni)? (?:sazb\w+ )?(?:dph|dan\w* z pridane)|(?:\bdph"
    r"|pridane hodnoty)\b(?:[^%]{0,70}?[ (])??:? ?\(?(\d\d)(?:,0+)? ?%"
)


class Dated(NamedTuple):
    subject: str  # "supplier" or "regulated"
    start: date | None
    end: date | None
    paragraph: Paragraph
    firm: bool  # said to be in force, and not only a date after "od"
    impossible_end: bool = False


def dates_of(paragraph: Paragraph, opening: bool = False) -> Iterator[Dated]:
    """The dates from and until which prices apply. In the `opening` lines of a list, a bare "od" is enough."""
    if not re.search(r"\d\d", paragraph.text):
        return
    for sentence in paragraph.sentences():
        text = fold(sentence)
        for before, (first, *last) in _spans(text):
            subjects = [match.lastgroup for match in _SUBJECT.finditer(before)]
            if _ELSEWHERE.search(before) or (subjects[-1:] == ["other"] and not _JUST_IN_FORCE.search(before)):
                continue
            subject = next((each for each in reversed(subjects) if each and each != "other"), "supplier")
            in_force = bool(_IN_FORCE.search(before))
            if re.search(r"\bdo:? $", before):
                if subject == "supplier" and _UNTIL.search(before) and not re.search(r"nabidk|fixac|garan", before):
                    yield Dated(subject, None, first, paragraph, True, first is None)
            elif (last or _FROM.search(before)) and (
                in_force or opening or len(text) < 80 or subjects[-1:] == [subject]
            ):
                yield Dated(subject, first, last[0] if last else None, paragraph, in_force, last == [None])


def _spans(text: str) -> Iterator[tuple[str, list[date | None]]]:
    """Each date or range of dates, with the words that lead up to it."""
    mentions = list(dates_in(text))
    start = 0
    for mention, following in zip_longest(mentions, mentions[1:]):
        if mention.start >= start:
            ranged = following and RANGE.fullmatch(text[mention.end : following.start])
            yield text[start : mention.start][-250:], [mention.day, following.day] if ranged else [mention.day]
            start = following.end if ranged else mention.end


def read_dates(
    paragraphs: list[Paragraph], later: set[date], findings: list[Finding]
) -> tuple[date | None, date | None, date | None]:
    """`valid_from`, `valid_to` and `regulated_from`. `later` are the days on which later price periods begin."""
    found = [
        each for paragraph in paragraphs for each in dates_of(paragraph, paragraph.index - paragraphs[0].index < 6)
    ]
    supplier = [each for each in found if each.subject == "supplier" and each.start not in later]
    supplier = [each for each in supplier if each.firm] or supplier
    regulated = [each for each in found if each.subject == "regulated"]
    regulated = [each for each in regulated if each.firm] or regulated
    for each in supplier:
        if each.impossible_end:
            message = "valid_to is a day that does not exist; dates are read day first"
            findings.append(Finding("ambiguous", message, each.paragraph.line.place, about="valid_to"))
    # With several price periods, the end of the first is not the end of the list.
    ends = [each for each in supplier if each.end and not any(each.end < day for day in later)]
    return (
        _only("valid_from", [(each.start, each.paragraph) for each in supplier], findings),
        _only("valid_to", [(each.end, each.paragraph) for each in ends], findings),
        _only("regulated_from", [(each.start, each.paragraph) for each in regulated], findings),
    )


def _only(name: str, found: list[tuple[T | None, Paragraph]], findings: list[Finding]) -> T | None:
    """The first value found. Several different ones hold the list."""
    places = {value: paragraph.line.place for value, paragraph in reversed(found) if value is not None}
    if len(places) > 1:
        listed = ", ".join(f"{value} ({place})" for value, place in reversed(places.items()))
        findings.append(Finding("ambiguous", f"{name} is given more than once: {listed}", about=name))
    return next((value for value, _ in found if value is not None), None)


def distributors_in(paragraph: Paragraph, wordings: Wordings) -> list[str]:
    """The known distributors that a paragraph names, or else the company that it names as one."""
    text = (
        re.sub(r"\S*(?:www\.|@|\.cz)\S*", lambda address: " " * len(address[0]), paragraph.folded)
        if ".cz" in paragraph.folded
        else paragraph.folded
    )
    known = [code for code, pattern in wordings.distributors.items() if pattern.search(text)]
    if known:
        return known
    for match in _AREA.finditer(text):
        if short := re.match(r"(cez|pre|e\.? ?on)\b(?! (?:prodej|energie|esco))", text[match.end() :]):
            return [{"c": "CEZ", "p": "PRE", "e": "EGD"}[short[1][0]]]
        if name := company_after(paragraph.text, match.end()):
            return [name]
        if local := re.match(
            r"(?:lds|lokalni distribucni soustava) [^\n,;(]{2,40}", fold(paragraph.text[match.end() :])
        ):
            name = paragraph.text[match.end() :][: local.end()].strip(". ")
            if ":" in match[0] or name.startswith("LDS"):
                return [name]
    return []


def read_distributor(
    paragraphs: list[Paragraph], near: list[Paragraph], wordings: Wordings, findings: list[Finding]
) -> str | None:
    """`near` are the paragraphs just above the regulated prices, which decide when a list names several."""
    found = [(name, paragraph) for paragraph in paragraphs for name in distributors_in(paragraph, wordings)]
    for narrower in (
        [each for each in found if each[1] in near],
        [each for each in found if _AREA.search(each[1].folded)],
    ):
        if len({name for name, _ in narrower}) == 1:
            return narrower[0][0]
    return _only("distributor", list(found), findings)


def read_segment(paragraphs: list[Paragraph], customers: list[Customer]) -> str | None:
    """Electricity rates tell their segment. A gas list tells it in its first words on the matter."""
    kinds = {"household" if each.rate.startswith("D") else "business" for each in customers if each.rate}
    sentences = (fold(sentence) for each in paragraphs for sentence in (*each.sentences(), *each.text.split("\n")[1:4]))
    about_customers = (each for each in sentences if not kinds and not re.search(r"osvoboz|\bdan[ei]?\b", each))
    if match := next(filter(None, map(_SEGMENT.search, about_customers)), None):
        kinds = {"household" if word.startswith("dom") else "business" for word in re.findall(_KINDS, match[1])}
    return "both" if len(kinds) > 1 else min(kinds, default=None)


def read_vat(paragraphs: list[Paragraph], findings: list[Finding]) -> Decimal | None:
    found = [
        (Decimal(match[1] or match[2]) / 100, paragraph)
        for paragraph in paragraphs
        if "%" in paragraph.text
        for match in _VAT.finditer(paragraph.folded)
    ]
    rate = _only("vat_rate", list(found), findings)
    return None if rate is None else rate.quantize(Decimal("0.01"))


def read_reach(paragraphs: list[Paragraph], wordings: Wordings) -> Decimal | None:
    """The yearly consumption of gas up to which a list says it applies."""
    limits = [
        band.band_to
        for paragraph in paragraphs
        for match in re.finditer(r"(?:odber|spotreb)\w* (?:\w+ ){0,2}(do [\d .]+ ?[mk]wh)", paragraph.folded)
        for found in find_customers(match[1], wordings)
        for band in found.customers
    ]
    return max(filter(None, limits), default=None)


def prints_gross_only(paragraphs: list[Paragraph]) -> bool:
    text = " ".join(paragraph.folded for paragraph in paragraphs)
    says_gross = re.search(r"\bcen[ya] (?:\w+ ){0,6}(?:vcetne|vc\.|s|zahrnuji|obsahuji) (?:\d\d ?% )?dph", text)
    return bool(says_gross) and not re.search(
        r"(?:\bbez|neobsahuj\w+|nezahrnuj\w+) (?:[\w%]+ ){0,4}dph|tucn|zavor[ck]", text
    )
