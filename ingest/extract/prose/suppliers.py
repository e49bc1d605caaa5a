"""The name of a list's supplier, as printed."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from ingest.extract.prose.paragraphs import Paragraph
from ingest.extract.tokens.phrases import word_count
from ingest.extract.tokens.wordings import Wordings
from ingest.model import LEGAL_FORM
from ingest.text import fold, squeeze, words_of

NAME_WORDS = 5
NAME_LENGTH = 80  # characters before a legal form
FORM = re.compile(rf",? (?:{LEGAL_FORM}|A\. ?S\.|(?:SPOL\. ?)?S\. ?R\. ?O\.)")
# What stands before a name and is no part of it: an introducing word, punctuation, a date, a telephone, an address.
_INTRODUCTION = re.compile(
    r"\b(?:spolecnost\w*|dodavatel\w*|obchodnik\w*|produktu|cenik\w*|od|u|vydava|vydal\w*|vydan\w+|zakazniky"
    r"|je|firm[ay]"
    r"|dodava|nabizi|soustav\w+|uzemi|oblast\w*|distributor\w*|provozuje|elektriny|domacnosti|podnikatele|vyhrazeny|dph"
    r"|plynu|pro|na|ve?|se)\b:?|[:;|•·©(„\"*?!%]|\) | - |\d{4}|\d{3} \d{3}(?: \d{3})*|\d,\d+|\w{3}\. |, |\.cz\b/?"
)
_LABEL = re.compile(r"\b(?:dodavatel|obchodnik|prodejce)(?: elektriny| plynu| energie)?(?::| je) *")
_NEXT_FIELD = re.compile(r"[\n,;|(]|\. | (?:Distribuční|Platnost|Platí|Účinnost|Ceník)\b| \w+:")
_ADDRESS = re.compile(r"(?:www\.|@|https?://(?!www))([a-z0-9-]{2,60})\.(?:cz|eu|com|example)\b")


def company_at(text: str, start: int) -> str | None:
    """The company whose name starts at an offset."""
    rest = squeeze(text[start : start + NAME_LENGTH + 10])
    form = FORM.search(rest)
    if not form or not (rest[0].isupper() or text.islower()):
        return None
    name = rest[: form.start()]
    return rest[: form.end()] if word_count(name) <= NAME_WORDS and "," not in name else None


def read_supplier(paragraphs: Sequence[Paragraph], distributor: str | None, wordings: Wordings) -> str | None:
    """The company that is named as the supplier, or else most often."""
    hosts = set(_hosts(paragraphs, wordings))
    found = [_from_host(name, hosts) for paragraph in paragraphs for name in _companies(paragraph)]
    names = Counter(name for name in found if name != distributor and not _is_third_party(name, wordings))
    labelled = (_labelled(paragraph, list(names)) for paragraph in paragraphs)
    return next(filter(None, labelled), None) or max(names, key=lambda name: _mentions(name, names), default=None)


def read_address(paragraphs: Sequence[Paragraph], wordings: Wordings) -> str | None:
    """The name in a web or mail address, for a list that names no company."""
    return next(_hosts(paragraphs, wordings), None)


def _hosts(paragraphs: Sequence[Paragraph], wordings: Wordings) -> Iterator[str]:
    hosts = (host for paragraph in paragraphs for host in _ADDRESS.findall(paragraph.folded))
    return (host for host in hosts if host not in wordings.third_parties)


def _from_host(name: str, hosts: set[str]) -> str:
    """Where text runs together, "Kontakt Alfa Energie a.s." starts at the word that www.alfa.cz starts with."""
    words = name.split()
    for at, word in enumerate(words[:-2]):
        whole = "".join(words_of(" ".join(words[at:])))
        if any(whole.startswith(host.replace("-", "")) and len(host) >= len(word) for host in hosts):
            return " ".join(words[at:])
    return name


def _mentions(name: str, names: Counter[str]) -> int:
    """A mention with a stray word in front counts for the name without it."""
    return sum(count for other, count in names.items() if other == name or other.endswith(f" {name}"))


def _is_third_party(name: str, wordings: Wordings) -> bool:
    folded = fold(name)
    distributes = any(pattern.search(folded) for pattern in wordings.distributors.values())
    return distributes or "operator" in folded or not wordings.third_parties.isdisjoint(words_of(name))


def _labelled(paragraph: Paragraph, names: list[str]) -> str | None:
    """The name after "Dodavatel:", which needs no legal form."""
    label = _LABEL.search(paragraph.folded)
    if not label:
        return None
    rest = paragraph.text[label.end() :]
    named = next((each for each in names if each in squeeze(rest[: len(each) + 14])), None)
    whole = company_at(rest, 0)
    if named:
        # A word such as "od" within a name does not introduce it.
        return whole if whole and not _INTRODUCTION.match(fold(whole)) else named
    bare = _NEXT_FIELD.split(rest, 1)[0].strip(". ")
    is_field = ":" in label[0] and 0 < word_count(bare) <= NAME_WORDS
    return (whole or bare) if is_field else None


def _companies(paragraph: Paragraph) -> Iterator[str]:
    start = 0
    for form in FORM.finditer(paragraph.text.replace("\n", " ")):
        before = paragraph.text[max(start, form.start() - NAME_LENGTH) : form.start()]
        start = form.end()
        opening = max((match.end() for match in _INTRODUCTION.finditer(fold(before))), default=0)
        lines = before[opening:].lstrip(" .,/\n").rstrip().split("\n")
        words = " ".join(lines if _is_wrapped(before, lines) else lines[-1:]).split()[-NAME_WORDS:]
        while len(words) > 2 and words[0].islower() and not before.islower():
            del words[0]
        if word_count(" ".join(words)):
            yield " ".join(words) + form[0]


def _is_wrapped(before: str, lines: list[str]) -> bool:
    """As in "společnosti Alfa / Energie, a.s.": the words that introduce the name stand right before it."""
    counts = list(map(word_count, lines))
    return "spolecnost" in fold(before) and len(counts) == 2 and max(counts[0] - 1, counts[1]) < 2
