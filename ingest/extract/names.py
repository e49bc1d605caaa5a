"""The names of a list's supplier and product, as printed."""

import re
from collections import Counter

from ingest.extract.customers import RATE
from ingest.extract.prose import Paragraph
from ingest.extract.rows import Row, word_count
from ingest.extract.wordings import Wordings
from ingest.model import LEGAL_FORM
from ingest.text import fold, squeeze, words_of

NAME_WORDS = 5
TITLE_ROWS = 14
_FORM = re.compile(rf",? (?:{LEGAL_FORM}|A\. ?S\.|(?:SPOL\. ?)?S\. ?R\. ?O\.)")
_INTRODUCTION = re.compile(
    r"\b(?:spolecnost\w*|dodavatel\w*|obchodnik\w*|produktu|cenik\w*|od|u|vydava|vydal\w*|vydan\w+|zakazniky|je|firm[ay]"
    r"|dodava|nabizi|soustav\w+|uzemi|oblast\w*|distributor\w*|provozuje|elektriny|plynu|pro|na|ve?|se)\b:?|[:;|•·©(„\"]| - |\d{4}|\w{3}\. |, "
)
_SUPPLIER = re.compile(r"\b(?:dodavatel|obchodnik|prodejce)(?: elektriny| plynu| energie)?(?::| je) *")
_ADDRESS = re.compile(r"(?:www\.|@|https?://(?!www))([a-z0-9-]{2,60})\.(?:cz|eu|com|example)\b")
_PRODUCT = re.compile(r"\b(?:(?:nazev )?produktu?:|produktov\w+ rad\w+:?|nazev produktu|^produkt(?= ))\s*")
_GENERIC = re.compile(
    r"(?:\W*\b(?:cenik\w*|ceny|produkt\w*|rady|dodavk\w+|dodavek|sdruzen\w+|sluzeb|silove|elektrin\w+|elektricke energie"
    r"|zemni\w*|plynu?|prodejni|k? ?nabidk\w+|c\. ?\S+)\b)*[\s:„\"-]*"
)
_TAIL = re.compile(
    r"(?:^| )(?:pro|v kategorii|kategori\w+|platn\w+|plati|ucinn\w+|spolecnosti|dodavatel\w*|od \d|distribucni\w*|na uzemi"
    r"|domacnost\w*|maloodber\w*|podnikatel\w*|strana|s platnosti|s ucinnosti)\b|[,;|(\"]| - |\. "
)


def company_after(text: str, start: int) -> str | None:
    """The company whose name starts at an offset."""
    rest = squeeze(text[start : start + 90])
    form = _FORM.search(rest)
    named = form and rest[:1].isupper() and word_count(rest[: form.start()]) <= NAME_WORDS and "," not in rest[: form.start()]
    return rest[: form.end()] if form and named else None


def read_supplier(paragraphs: list[Paragraph], distributor: str | None, wordings: Wordings) -> str | None:
    """The company that is named as the supplier, or most often; else the name in a web or mail address."""
    names: Counter[str] = Counter()
    for paragraph in paragraphs:
        for name in _companies(paragraph):
            folded = fold(name)
            known = any(pattern.search(folded) for pattern in wordings.distributors.values()) or name == distributor
            if not known and wordings.third_parties.isdisjoint(words_of(name)) and "operator" not in folded:
                names[name] += 1
    for paragraph in paragraphs:
        if match := _SUPPLIER.search(paragraph.folded):
            rest = paragraph.text[match.end() :]
            name = next((each for each in names if each in squeeze(rest[: len(each) + 14])), None)
            bare = re.split(r"[\n,;|(]|\. ", rest)[0].strip(". ")
            if name or (":" in match[0] and 0 < word_count(bare) <= NAME_WORDS):
                return name or company_after(rest, 0) or bare
    if names:
        return names.most_common(1)[0][0]
    hosts = (host for paragraph in paragraphs for host in _ADDRESS.findall(paragraph.folded))
    return next((host for host in hosts if host not in wordings.third_parties), None)


def _companies(paragraph: Paragraph) -> list[str]:
    found = []
    start = 0
    for form in _FORM.finditer(paragraph.text.replace("\n", " ")):
        before = paragraph.text[max(start, form.start() - 80) : form.start()]
        start = form.end()
        opening = max((match.end() for match in _INTRODUCTION.finditer(fold(before))), default=0)
        lines = before[opening:].strip().split("\n")
        # A name is wrapped only if the words that introduce it stand right before it.
        words = " ".join(lines if opening and len(lines) == 2 and word_count(lines[0]) < 3 and word_count(lines[1]) < 2 else lines[-1:]).split()[-NAME_WORDS:]
        while len(words) > 2 and words[0].islower():
            del words[0]
        if words and word_count(" ".join(words)):
            found.append(" ".join(words) + form[0])
    return found


def read_product(rows: list[Row], paragraphs: list[Paragraph], supplier: str | None) -> str | None:
    """From "Produkt: X", else from the title, else from "produktová řada X"."""
    labelled = (_after(_PRODUCT, p) for p in paragraphs if re.search(r"produktu?:|^(?:nazev )?produktu? ", p.folded))
    titles = (title_name(cell.text) for row in rows[:TITLE_ROWS] if not row.values for cell in row.line.cells[:3])
    mentioned = (_after(_PRODUCT, paragraph) for paragraph in paragraphs)
    for name in (*labelled, *titles, *mentioned, _headline(rows)):
        if name and not _FORM.search(name) and words_of(name) != words_of(supplier or "")[: len(words_of(name))]:
            return name
    return None


def title_name(text: str) -> str | None:
    """The product in a title such as "Ceník elektřiny Klasik pro domácnosti" or "PLYN SPOT BUSINESS"."""
    text = squeeze(text[:200])
    folded = fold(text)
    opening = re.match(r"\W*(?:cenik|elektrina|(?:zemni )?plyn|ceny produkt)\w*\b", folded)
    if not opening or text.endswith(".") and word_count(text) > 8:
        return None
    if quoted := re.search(r'"([^"]{2,60})"', folded):
        return text[slice(*quoted.span(1))]
    generic = _GENERIC.match(folded)
    name = _cut(text[generic.end() if generic else 0 :])
    if not name and (dash := re.search(r"(?: - |: )(?!pro |plat|ucin|distr|kateg|domac|maloo|podnik)", folded)):
        name = _cut(text[dash.end() :])
    return name if name and (not name[0].islower() or text.islower()) and not RATE.search(fold(name)) else None


def _cut(text: str) -> str | None:
    tail = _TAIL.search(fold(text))
    name = text[: tail.start() if tail else None].strip(" *.:–-")
    return name if re.search(r"\w", name) and len(name.split()) <= NAME_WORDS + 2 else None


def _after(pattern: re.Pattern[str], paragraph: Paragraph) -> str | None:
    match = pattern.search(paragraph.folded)
    rest = paragraph.text[match.end() :].lstrip('„" ').split("\n")[0] if match else ""
    name = _cut(re.split(r" (?:činí|je|s|se|v|a) ", rest)[0])
    return name if name and not name[0].islower() else None


def _headline(rows: list[Row]) -> str | None:
    """A short line in large type at the top, or next to a title that names no product."""
    top = [cell for row in rows[:4] if not row.values for cell in row.line.cells]
    sizes = sorted(cell.size for row in rows[:60] for cell in row.line.cells)
    for cell in sorted(top, key=lambda cell: -cell.size):
        if cell.size > 1.4 * sizes[len(sizes) // 2] and "cenik" not in fold(cell.text):
            return _cut(squeeze(cell.text))
    return None
