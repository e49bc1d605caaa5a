"""The name of a list's product, as printed."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from ingest.extract.prose.paragraphs import Paragraph, Section
from ingest.extract.prose.sections import FEE_LIST
from ingest.extract.prose.suppliers import FORM
from ingest.extract.tokens.customers import RATE
from ingest.extract.tokens.phrases import word_count
from ingest.read.document import EM, Cell, Line
from ingest.text import fold, squeeze, words_of

NAME_WORDS = 7
HEADLINE_WORDS = 5
SENTENCE_WORDS = 8
TITLE_ROWS = 14
HEADLINE_ROWS = 6
TITLE_LENGTH = 200  # characters
RUN_ON_TOP = 400  # characters at the start of a text that has lost its lines, among which its title stands
LARGE = 1.3  # times the usual size of type
WRAP_GAP = 0.4  # heights of the type between the lines of one headline
COMMODITY_WORDS = ("elektrina", "plyn", "zemni")

_LABEL = re.compile(
    r"(?:^|[,;|] |\b(?=[a-z /]+:))(?:nazev produktu|produktova rada|produkt(?: ?/ ?cenik)?|cenik ?/ ?produkt): *"
)
_BARE_LABEL = re.compile(r"(?:^|[,;|] )(?:nazev produktu|produktova rada|produkt(?= (?!dodavk|elektrin|plynu))) *")
_MENTION = re.compile(r"\b(?:produktov\w+ rad\w+|produkt[ue]?m?):? +")
_TITLE = re.compile(r"(?:^\W*|(?<= - ))(?=cenik\b)|^\W*(?=(?:elektrina|(?:zemni )?plyn|ceny produkt\w+)\b(?! - cenik))")
_RUN_ON_TITLE = re.compile(r"\b(?:Ceník|CENÍK|Cenik|CENIK)\b")
_RUN_ON_NAME = re.compile(r"\b(?:Elekt[řr]ina|ELEKT[ŘR]INA|Plyn|PLYN) |\b(?:elekt[řr]ina|plyn) (?=[A-ZČŘŠŽÚ][a-zá-ž])")
_STRAY_NAME = re.compile(
    r"(?:^|(?<=\n)|(?<=[\d.] ))(?:elektřina|plyn) [A-ZČŘŠŽÚ][a-zá-ž]+(?: \d\d\b)?"
)  # a logo's words
_GENERIC = re.compile(
    r"(?:\W*\b(?:cenik\w*|ceny|produkt\w*|rady|dodavk\w+|dodavek|sdruzen\w+|sluzeb|silove|elektriny|elektricke energie"
    r"|zemniho|plynu|prodejni|spotoveho|c\. ?\S+)\b)*[\s:\"-]*"
)
_CUSTOMERS = re.compile(r" (?:pro|v kategorii) (?:domacnost\w*|podnikatele|firmy|maloodber\w*)(?: a [a-z]+)?\W* ")
_COMMODITY = re.compile(r"(?:elektrina|(?:zemni )?plyn)\b ?(?:- (?=na |s |bez |v |do ))?")
# Where a name ends: at the words about customers, dates or the area, or at what follows it in text that runs on.
_TAIL = re.compile(
    r"(?:^| )(?:pro(?= (?:dom|podnik|firm|malo|zakaz|kateg|odber|distrib|dodav|sazb|uzem|vsech|obdob|rok"
    r"|koncov|konecn))"
    r"|v kategorii|kategori\w+|platn\w+|plati|ucinn\w+|spolecnosti|dodavatel\w*|od \d|distribucni\w*|na uzemi"
    r"|domacnosti|maloodberatel\w*|podnikatele|strana|s platnosti|s ucinnosti|smlouva|www|obchodni (?:sazba"
    r"|cen\w+|cast)"
    r"|sazba|rocni (?:odber|spotreba)|1 mwh|[ivx]+(?=\.))\b| cenik\b| [a-z]+:|[,;|(\"*]| - |\. "
)
_FOR_WHOM = re.compile(r"(?:^| )pro [a-zá-ž]")  # "pro seniory" says for whom; "PRO ZAČÁTEK" is part of a name
_VERB = re.compile(r" (?:činí|je|s|se|a|účt\w+) ")
_NO_HEADLINE = re.compile(r"\bcen[aiy]|[.:,·]|\bdph|sazb|odber|spotreb")


def read_product(rows: Sequence[Line], paragraphs: Sequence[Paragraph], supplier: str | None) -> str | None:
    """From "Produkt: X", else from the title, else from "produktová řada X", else from a line that stands out."""
    paragraphs = [each for each in paragraphs if each.section is not Section.FEES]
    names = chain(
        _labelled(paragraphs),
        _titles(rows),
        _run_on_titles(paragraphs),
        (_after(_MENTION, paragraph.text) for paragraph in paragraphs if "rodukt" in paragraph.folded),
        _headlines(rows),
        (_cut(match[0]) for paragraph in paragraphs for match in _STRAY_NAME.finditer(paragraph.text)),
    )
    not_a_name = {*words_of(supplier or ""), *COMMODITY_WORDS}
    return next(
        (name for name in filter(None, names) if not FORM.search(name) and set(words_of(name)) - not_a_name), None
    )


def _labelled(paragraphs: Sequence[Paragraph]) -> Iterator[str | None]:
    """A label without a colon counts only on a line of its own near the top: "Produkt" may head a table's row."""
    fields = [each for each in paragraphs if len(each.line.cells) < 4 and "rodukt" in each.folded]
    top = [each for each in fields if each.index <= paragraphs[0].index + 3 * TITLE_ROWS]
    yield from (_after(_LABEL, line) for each in top for line in each.text.split("\n"))
    yield from (_after(_BARE_LABEL, line) for each in top for line in each.text.split("\n") if len(line) < TITLE_LENGTH)


def _titles(rows: Sequence[Line]) -> Iterator[str | None]:
    top = sorted(rows[:TITLE_ROWS], key=lambda row: not fold(row.cells[0].text).startswith("cenik"))
    return (title_name(cell.text) for row in top for cell in row.cells[:3])


def _run_on_titles(paragraphs: Sequence[Paragraph]) -> Iterator[str | None]:
    """In text that has lost its lines or its order: a title anywhere, a name such as "Elektřina Online" after it or at
    the top, or the words that follow a title with no name.
    """
    titles = [
        each.text[match.start() : match.start() + TITLE_LENGTH]
        for each in paragraphs
        for match in _RUN_ON_TITLE.finditer(each.text)
        if re.match(r"cenik (?:elektr|plyn|zemn|dodav|sdruz)", each.folded[match.start() : match.start() + 20])
    ]
    yield from (title_name(title.split("\n")[0].rstrip(".")) for title in titles)
    tops = [each.text[:RUN_ON_TOP] for each in paragraphs[:1]]
    for text in (*titles, *tops):
        yield from (_cut(text[match.start() :].split("\n")[0]) for match in _RUN_ON_NAME.finditer(text))
    run_on = [title for title in titles if len(title.split("\n")[0]) == TITLE_LENGTH]
    yield from (_after(_CUSTOMERS, title[: TITLE_LENGTH // 2]) for title in run_on[:1])


def title_name(text: str) -> str | None:
    """The product in a title such as "Ceník elektřiny Klasik pro domácnosti" or "PLYN SPOT BUSINESS"."""
    text = squeeze(text[:TITLE_LENGTH])
    opening = _TITLE.search(fold(text))
    if not opening or _is_no_title(text):
        return None
    text = text[opening.end() :]
    folded = fold(text)
    if quoted := re.search(r'"([^"]{2,60})"', folded):
        return text[slice(*quoted.span(1))]
    generic = _GENERIC.match(folded)
    names = [
        _cut(text[generic.end() if generic else 0 :], text.islower()),
        _after(_MENTION, text),
        *(_cut(text[dash.end() :], text.islower()) for dash in _dividers(folded)),
    ]
    return next((name for name in names if name and not RATE.search(fold(name))), None)


def _is_no_title(text: str) -> bool:
    """A sentence, a page's footer, or the title of a list of service fees."""
    is_sentence = text.endswith(".") and word_count(text) > SENTENCE_WORDS
    return is_sentence or bool(re.search("[·•|]", text[:20]) or re.match(FEE_LIST, fold(text)))


def _dividers(folded: str) -> Iterator[re.Match[str]]:
    """The dashes and colons of a title, up to a field such as "Distribuční území:" that has run into it."""
    field = re.search(r" (?:ucinnost|platnost|distribucni \w+|kategorie|dodavatel)[a-z ]*:", folded)
    return re.finditer(r" - |: ", folded[: field.start() if field else None])


def _cut(text: str, any_case: bool = False) -> str | None:
    """The name that a text starts with: up to the words about customers, dates or the area."""
    text = text.lstrip(" *")
    folded = fold(text)
    commodity = _COMMODITY.match(folded)
    start = commodity.end() if commodity else 0
    tails = _TAIL.search(folded, max(start - 1, 0)), _FOR_WHOM.search(text)
    name = text[: min((tail.start() for tail in tails if tail), default=None)].strip(" *.:–-")
    proper = name[start:]
    if not re.search(r"\w", proper) or len(name.split()) > NAME_WORDS:
        return None
    initials = name[0] + proper[0]
    is_plain_text = initials.isalpha() and initials.islower()
    return name if any_case or not is_plain_text else None


def _after(pattern: re.Pattern[str], text: str) -> str | None:
    match = pattern.search(fold(text).replace("\n", " "))
    if not match:
        return None
    rest = text[match.end() : match.end() + TITLE_LENGTH].lstrip('„" ').split("\n")[0]
    return _cut(_VERB.split(rest)[0], text.islower() and ":" in match[0])


def _headlines(rows: Sequence[Line]) -> Iterator[str | None]:
    """Short lines in large type at the top, then one that stands right above or below a title with no name."""
    sizes = sorted(cell.size for row in rows[:60] for cell in row.cells)
    large_size = LARGE * sizes[len(sizes) // 2] if sizes else 0
    cells = [cell for row in rows[:HEADLINE_ROWS] for cell in row.cells[:2]]
    top = _join_wrapped([cell for cell in cells if _is_wording(cell) or cell.size > large_size])
    large = [cell for cell in sorted(top, key=lambda cell: -cell.size) if cell.size > large_size]
    titled = [at for at, cell in enumerate(top) if re.match(r"\W*cenik", fold(cell.text))][:1]
    beside = [cell for at in titled for cell in top[at + 1 : at + 2] + top[max(at - 1, 0) : at]]
    for cell in large + beside:
        if word_count(cell.text) <= HEADLINE_WORDS and not _NO_HEADLINE.search(fold(cell.text)):
            yield _cut(squeeze(cell.text))


def _is_wording(cell: Cell) -> bool:
    return word_count(cell.text) > 0 and not RATE.search(fold(cell.text))


def _join_wrapped(cells: list[Cell]) -> list[Cell]:
    joined: list[Cell] = []
    for cell in cells:
        above = next((at for at, each in enumerate(joined) if (each.x0, each.size) == (cell.x0, cell.size)), None)
        if above is not None and _wraps(joined[above], cell):
            joined[above] = replace(cell, text=f"{joined[above].text} {cell.text}")
        else:
            joined.append(cell)
    return joined


def _wraps(above: Cell, cell: Cell) -> bool:
    return cell.size > EM and cell.top - above.bottom < WRAP_GAP * cell.size
