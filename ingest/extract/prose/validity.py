"""The days from and until which a list's prices apply, told from the other dates in its text."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from enum import IntEnum
from itertools import zip_longest
from typing import NamedTuple

from cenik_schemas.messages import Message
from ingest.extract.prose.claims import Settled, settle
from ingest.extract.prose.paragraphs import Paragraph, Section
from ingest.extract.prose.sections import FEE_LIST
from ingest.extract.tokens.dates import RANGE, dates_in
from ingest.model import Finding
from ingest.text import fold

OPENING_ROWS = 6  # at the top of a list, where a bare "od" is enough
OPENING_LENGTH = 400  # characters of a paragraph that count as its top
SHORT_SENTENCE = 80  # characters
LEAD_LENGTH = 250  # characters before a date that may say what it is for
TAIL_LENGTH = 80  # characters after a date that opens its sentence

_SUBJECT = re.compile(
    r"(?P<passing>\b(?:v tomto|tohoto|dle|podle|v) ceniku|\bvcetne (?:cen )?(?:regulovan|distribu)\w+(?: cen)?)"
    r"|(?P<other>sazb\w+ dph|\bdph(?= (?:od|je|plat))|predchoz\w+ \w+|nahrazuj\w+ \w+|\brusi \w+|\bstrop|narizeni"
    r"|\bzakon|vyhlask|podmink|\bakc[ei]\b|\bslev|\bbonus|vydan\w*|vyhotov|\btisk|aktualiz)"
    r"|(?P<regulated>(?:cenik\w* )?(?<!ne)regulovan|distribucn\w+ (?:cen|cast|poplat|plat|slozk|sluzb|tarif)"
    r"|cenov\w+ (?:rozhodnut|vymer)|(?:cen|plat|poplat|slozk"
    r"|tarif)\w* (?:za )?(?:sluz\w+ )?(?:distribu(?!cni\w* (?:uzem|obl|sazb))"
    r"|doprav|prenos)|\bsluzb\w+ distribu|\beru\b|regulacni\w* urad|\bdistribuce:? (?=plat[in][^y]|ucinn[^y]|od\b|je )"
    r"|systemov\w+ sluzb|souvisejici\w* sluzb)"
    r"|(?P<supplier>\bcenik|obchodni\w* (?:cen|cast)|neregulovan|cen\w* (?:za )?(?:dodavk|silov|komodit))"
    r"|(?P<implied>\b(?:platny|ucinny)\b)"
)
# "platný" agrees with "ceník", unless another masculine noun stands right before it.
_REGULATED_DOCUMENT = re.compile(r"(?:vymer|cenik (?:\w+ )?(?:distribu[ct][eo]|distribucnich|regulovan)).{0,60}$")
_IN_FORCE = re.compile(r"platn|\bplati\b|ucinn")
_JUST_IN_FORCE = re.compile(r"(?:platn|ucinn)\w+(?: od)?\W*$")
_OF_PRICES = re.compile(
    r"\bcen(?:[ay]|ik\w*)?\b|\bnabidk|\bprodukt|(?:^|[\n|,;] *|\W{2})(?:s |datum |obdobi )?(?:plat|ucinn)"
)
_UNTIL = re.compile(r"(?:platn|plati|ucinn)\w* (?:\w+ )?do:? $")
_OFFER_OR_TERM = re.compile(r"nabidk|fixac|garan")
_ELSEWHERE = re.compile(
    rf"predchoz|nahrazuj|\brusi\b|(?:podmink|narizeni|strop|\bakc[ei]|\bslev|sazb\w+ dph|{FEE_LIST})[^,.]{{0,40}}$"
)
_ANNEX = re.compile(r"\bpriloh[ay]\b(?!.*\bcenik)")
_FROM = re.compile(
    r"(?<!\bze )\b(?:od|ode dne|od data|dne|dnem|k|ke dni|k datu|obdobi|platnosti?|ucinnosti?|pocinaje|pocatku"
    r"|zacatku)\W*$"
    r"|:\s*$"
)


class Weight(IntEnum):
    """How plainly a date is the list's own. Only the plainest dates count."""

    ANNEXED = 0  # "Příloha č. 2 platí od"
    LOOSE = 1  # "od 1. 3. 2026"
    IN_FORCE = 2  # "Reklamační řád platí od"
    OF_PRICES = 3  # "Ceník platí od", "Platnost od"


class Dated(NamedTuple):
    subject: str  # "supplier" or "regulated"
    start: date | None
    end: date | None
    place: str
    weight: Weight
    impossible_end: bool = False


class Validity(NamedTuple):
    valid_from: Settled[date]
    valid_to: Settled[date]
    regulated_from: Settled[date]


class _Span(NamedTuple):
    """A date or a range of dates, and the words that speak of it."""

    words: str  # those before it; where it opens its sentence, those after it come first
    days: tuple[date | None, ...]
    offset: int


def read_dates(paragraphs: Sequence[Paragraph], later: set[date]) -> Validity:
    """`later` are the days on which later price periods begin."""
    own = [paragraph for paragraph in paragraphs if paragraph.section is not Section.FEES]
    found = [each for paragraph in own for each in dates_of(paragraph, paragraph.index - own[0].index < OPENING_ROWS)]
    supplier = [each for each in found if each.subject == "supplier" and each.start not in later]
    starts = _plainest([each for each in supplier if each.start])
    regulated = _plainest([each for each in found if each.subject == "regulated"])
    least = min(starts[0].weight, Weight.IN_FORCE) if starts else Weight.ANNEXED
    ending = [each for each in supplier if each in starts or (not each.start and each.weight >= least)]
    # With several price periods, the end of the first is not the end of the list.
    ends = [each for each in ending if each.end and not any(each.end < day for day in later)]
    valid_to = settle("valid_to", [(each.end, each.place) for each in ends])
    message = Message("valid_to is a day that does not exist; dates are read day first")
    faults = [Finding("ambiguous", message, each.place, about="valid_to") for each in ending if each.impossible_end]
    return Validity(
        settle("valid_from", [(each.start, each.place) for each in starts]),
        Settled(valid_to.value, (*faults, *valid_to.findings)),
        settle("regulated_from", [(each.start, each.place) for each in regulated]),
    )


def _plainest(found: list[Dated]) -> list[Dated]:
    weight = max((each.weight for each in found), default=None)
    return [each for each in found if each.weight is weight]


def dates_of(paragraph: Paragraph, opening: bool = False) -> Iterator[Dated]:
    """The dates from and until which prices apply. `opening` says that the paragraph is at the top of its list."""
    if not re.search(r"\d\d", paragraph.text):
        return
    lines = fold(paragraph.text)
    for start, end in paragraph.spans:
        for span in _spans(paragraph.folded[start:end]):
            offset = start + span.offset
            at_top = opening and offset < OPENING_LENGTH
            line = lines[max(offset - len(span.words), start) : offset]
            weight = _weigh(span.words, line, paragraph.section, at_top)
            prominent = at_top or end - start < SHORT_SENTENCE
            if dated := _read_span(span, paragraph.source_at(offset).line.place, weight, prominent):
                yield dated


def _spans(text: str) -> Iterator[_Span]:
    mentions = list(dates_in(text))
    start = 0
    for mention, following in zip_longest(mentions, mentions[1:]):
        if mention.start < start:
            continue
        ranged = following and RANGE.fullmatch(text[mention.end : following.start])
        words = text[start : mention.start][-LEAD_LENGTH:]
        opens = start == 0 and re.fullmatch(r"\W*(?:s (?:platnosti|ucinnosti) )?ode? (?:dne )?", words)
        start = following.end if ranged else mention.end
        if opens and (tail := re.match(r" (?:\w+ ){0,2}?(?:plati|jsou|je|se|nabyva\w*) [^.,\d]*", text[start:])):
            words = f"{tail[0][:TAIL_LENGTH]} {words}"
        yield _Span(words, (mention.day, following.day) if ranged else (mention.day,), mention.start)


def _read_span(span: _Span, place: str, weight: Weight, prominent: bool) -> Dated | None:
    words, (first, *last) = span.words, span.days
    subjects = _subjects(words)
    if _is_of_something_else(words, subjects):
        return None
    subject = next((each for each in reversed(subjects) if each != "other"), "supplier")
    if re.search(r"\bdo:? $", words):
        ends_list = subject == "supplier" and _UNTIL.search(words) and not _OFFER_OR_TERM.search(words)
        return Dated(subject, None, first, place, weight, first is None) if ends_list else None
    starts = last or _FROM.search(words)
    noticed = prominent or _IN_FORCE.search(words) or subjects[-1:] == [subject]
    return Dated(subject, first, next(iter(last), None), place, weight, last == [None]) if starts and noticed else None


def _subjects(words: str) -> list[str]:
    """What the words speak of, in order. "v tomto ceníku" speaks of the list only where nothing else is named."""
    named = [str(match.lastgroup) for match in _SUBJECT.finditer(words)]
    implied = "regulated" if _REGULATED_DOCUMENT.search(words) else "supplier"
    subjects = [implied if each == "implied" else each for each in named if each != "passing"]
    return subjects or ["supplier" for _ in named]


def _is_of_something_else(words: str, subjects: list[str]) -> bool:
    """As in "nahrazuje ceník platný od" or "Sleva platí od"."""
    return bool(_ELSEWHERE.search(words)) or (subjects[-1:] == ["other"] and not _JUST_IN_FORCE.search(words))


def _weigh(words: str, line: str, section: Section, at_top: bool) -> Weight:
    if not at_top and (section is Section.ANNEX or _ANNEX.search(words)):
        return Weight.ANNEXED
    if not _IN_FORCE.search(words):
        return Weight.LOOSE
    named = _OF_PRICES.search(line) or _OF_PRICES.search(words)
    return Weight.OF_PRICES if named or at_top else Weight.IN_FORCE
