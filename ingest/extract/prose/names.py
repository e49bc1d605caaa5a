"""The names of a list's supplier and product, as printed."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from ingest.extract.prose.paragraphs import Paragraph
from ingest.extract.tables.rows import word_count
from ingest.extract.tokens.customers import RATE
from ingest.extract.tokens.wordings import Wordings
from ingest.model import LEGAL_FORM
from ingest.read.document import EM, Cell, Line
from ingest.text import fold, squeeze, words_of

NAME_WORDS = 5
TITLE_ROWS = 14
_FORM = re.compile(rf",? (?:{LEGAL_FORM}|A\. ?S\.|(?:SPOL\. ?)?S\. ?R\. ?O\.)")
_INTRODUCTION = re.compile(
    r"\b(?:spolecnost\w*|dodavatel\w*|obchodnik\w*|produktu|cenik\w*|od|u|vydava|vydal\w*|vydan\w+|zakazniky|je|firm[ay]"
    r"|dodava|nabizi|soustav\w+|uzemi|oblast\w*|distributor\w*|provozuje|elektriny"
    r"|plynu|pro|na|ve?|se)\b:?|[:;|•·©(„\"]| - |\d{4}|\w{3}\. |, "
)
_SUPPLIER = re.compile(r"\b(?:dodavatel|obchodnik|prodejce)(?: elektriny| plynu| energie)?(?::| je) *")
_ADDRESS = re.compile(r"(?:www\.|@|https?://(?!www))([a-z0-9-]{2,60})\.(?:cz|eu|com|example)\b")
COMMODITY_WORDS = ("elektrina", "plyn", "zemni")
_LABELLED = re.compile(
    r"(?:^|[,;|] )(?:(?:nazev produktu|produktova rada):?|produkt:|produkt(?= (?!dodavk|elektrin|plynu))) *"
)
_PRODUCT = re.compile(r"\b(?:produktov\w+ rad\w+|produkt[ue]?m?):? +")
_GENERIC = re.compile(
    r"(?:\W*\b(?:cenik\w*|ceny|produkt\w*|rady|dodavk\w+|dodavek|sdruzen\w+|sluzeb|silove|elektriny|elektricke energie"
    r"|zemniho|plynu|prodejni|spotoveho|c\. ?\S+)\b)*[\s:\"-]*"
)
_TAIL = re.compile(
    r"(?:^| )(?:pro|v kategorii|kategori\w+|platn\w+|plati|ucinn\w+"
    r"|spolecnosti|dodavatel\w*|od \d|distribucni\w*|na uzemi"
    r"|domacnosti|maloodberatel\w*|podnikatele|strana|s platnosti|s ucinnosti)\b|[,;|(\"]| - |\. "
)


def company_after(text: str, start: int) -> str | None:
    """The company whose name starts at an offset."""
    rest = squeeze(text[start : start + 90])
    form = _FORM.search(rest)
    named = (
        form
        and rest[:1].isupper()
        and word_count(rest[: form.start()]) <= NAME_WORDS
        and "," not in rest[: form.start()]
    )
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
            named = next((each for each in names if each in squeeze(rest[: len(each) + 14])), None)
            bare = re.split(r"[\n,;|(]|\. ", rest)[0].strip(". ")
            whole = company_after(rest, 0)
            if named and whole and not _INTRODUCTION.match(fold(whole)):
                return whole  # a word such as "od" within a name does not introduce it
            if named or (":" in match[0] and 0 < word_count(bare) <= NAME_WORDS):
                return named or whole or bare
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
        words = " ".join(
            lines
            if "spolecnost" in fold(before)
            and len(lines) == 2
            and word_count(lines[0]) < 3
            and word_count(lines[1]) < 2
            else lines[-1:]
        ).split()[-NAME_WORDS:]
        while len(words) > 2 and words[0].islower() and not before.islower():
            del words[0]
        if words and word_count(" ".join(words)):
            found.append(" ".join(words) + form[0])
    return found


def read_product(rows: Sequence[Line], paragraphs: list[Paragraph], supplier: str | None) -> str | None:
    """From "Produkt: X", else from the title, else from "produktová řada X", else from a line that stands out."""
    top = list(rows[:TITLE_ROWS])
    top.sort(key=lambda row: not fold(row.cells[0].text).startswith("cenik"))
    lines = (
        line
        for each in paragraphs
        if each.index <= paragraphs[0].index + 3 * TITLE_ROWS and len(each.line.cells) < 4
        for line in each.text.split("\n")
    )
    labelled = (_after(_LABELLED, line) for line in lines)
    titles = (title_name(cell.text) for row in top for cell in row.cells[:3])
    mentioned = (_after(_PRODUCT, paragraph.text) for paragraph in paragraphs if "rodukt" in paragraph.folded)
    own = words_of(supplier or "")
    for name in chain(labelled, titles, mentioned, _headlines(rows)):
        if name and not _FORM.search(name) and not set(words_of(name)) <= {*own, *COMMODITY_WORDS}:
            return name
    return None


def title_name(text: str) -> str | None:
    """The product in a title such as "Ceník elektřiny Klasik pro domácnosti" or "PLYN SPOT BUSINESS"."""
    text = squeeze(text[:200])
    opening = re.search(
        r"(?:^\W*|(?<= - ))(?=cenik\b)|^\W*(?=(?:elektrina|(?:zemni )?plyn|ceny produkt\w+)\b(?! - cenik))", fold(text)
    )
    if not opening or (text.endswith(".") and word_count(text) > 8) or re.search("[·•|]", text[:20]):
        return None
    text = text[opening.end() :]
    folded = fold(text)
    if quoted := re.search(r'"([^"]{2,60})"', folded):
        return text[slice(*quoted.span(1))]
    generic = _GENERIC.match(folded)
    names = [_cut(text[generic.end() if generic else 0 :], text.islower())]
    names += [
        _after(_PRODUCT, text),
        *(_cut(text[dash.end() :], text.islower()) for dash in re.finditer(r" - |: ", folded)),
    ]
    return next((name for name in names if name and not RATE.search(fold(name))), None)


def _cut(text: str, any_case: bool = False) -> str | None:
    """The name that a text starts with: up to the words about customers, dates or the area."""
    tail = _TAIL.search(fold(text))
    name = text[: tail.start() if tail else None].strip(" *.:–-")
    proper = re.sub(r"^(?:elektrina|(?:zemni )?plyn)\b ?", "", fold(name))
    named = (
        proper and (any_case or not name[0].islower() or not name[-len(proper)].islower()) and re.search(r"\w", proper)
    )
    return name if named and len(name.split()) <= NAME_WORDS + 2 else None


def _after(pattern: re.Pattern[str], text: str) -> str | None:
    match = pattern.search(fold(text).replace("\n", " "))
    rest = text[match.end() :].lstrip('„" ').split("\n")[0] if match else ""
    return _cut(
        re.split(r" (?:činí|je|s|se|a|účt\w+) ", rest)[0], text.islower() and ":" in (match[0] if match else "")
    )


def _headlines(rows: Sequence[Line]) -> list[str | None]:
    """Short lines in large type at the top, then one that stands right above or below a title with no name."""
    sizes = sorted(cell.size for row in rows[:60] for cell in row.cells)
    top = [
        cell
        for row in rows[:6]
        for cell in row.cells[:2]
        if (word_count(cell.text) and not RATE.search(fold(cell.text))) or cell.size > 1.3 * sizes[len(sizes) // 2]
    ]
    top = _join_wrapped(top)
    large = [cell for cell in sorted(top, key=lambda cell: -cell.size) if cell.size > 1.3 * sizes[len(sizes) // 2]]
    titled = [at for at, cell in enumerate(top) if re.match(r"\W*cenik", fold(cell.text))][:1]
    beside = [cell for at in titled for cell in top[at + 1 : at + 2] + top[max(at - 1, 0) : at]]
    plain = [
        cell for cell in large + beside if not re.search(r"\bcen[aiy]|[.:,·]|\bdph|sazb|odber|spotreb", fold(cell.text))
    ]
    return [_cut(squeeze(cell.text)) for cell in plain if word_count(cell.text) <= NAME_WORDS]


def _join_wrapped(cells: list[Cell]) -> list[Cell]:
    joined: list[Cell] = []
    for cell in cells:
        above = next(
            (at for at, each in enumerate(joined) if (each.x0, each.size) == (cell.x0, cell.size) and cell.size > EM),
            None,
        )
        if above is not None and cell.top - joined[above].bottom < 0.4 * cell.size:
            joined[above] = replace(cell, text=f"{joined[above].text} {cell.text}")
        else:
            joined.append(cell)
    return joined
