"""The labels of a table's columns, from header text that has lost its positions."""

import re
from collections.abc import Sequence
from itertools import combinations, pairwise

from ingest.extract.meaning.components import SECTIONS
from ingest.extract.meaning.labels import classify
from ingest.extract.tables.rows import Row
from ingest.extract.tokens.breakers import breakers_in
from ingest.extract.tokens.phrases import SENTENCE_WORDS, dangles, is_marker, word_count
from ingest.extract.tokens.units import is_unit, units_in
from ingest.extract.tokens.wordings import Wordings
from ingest.text import fold

MOST_WORDS = 600  # of one line, that are looked at
MOST_GROUPS = 4
MOST_GROUPED = 30  # columns, for which every division into groups is tried
_UNIT = re.compile(r"[(\[]?\b(?:kc|czk)(?: ?/ ?[\w.]+| za (?:1 )?\w+)+[)\]]?|[(\[]kc[)\]]")
_BASIS = re.compile(r"\(?\b(?:bez|s|vc\.?|vcetne) dph\b\)?")
_AXIS_TITLE = re.compile(
    r"\W*(?:(?:distribucni )?sazba(?! dan)|(?:rocni (?:odber|spotreba)"
    r"|pasmo)(?: v odbernem miste)?|[mk]wh ?/ ?rok)\b\W*"
)
# Words that open a label, for text whose capitals do not show it, and words after which they do not.
_OPENER = re.compile(
    r"cena|stal[yae]|pevna|distribuce|silova|jistic|plat|platba|dan|poze|podpora|systemove|cinnost|sluzby|poplatek"
    r"|celkem|soucet|celkova|vysoky|nizky|prirazka|zuctovani|administrace|provoz|nesitova|spotreba|dodavka|rocni|mesicni"
)
_ATTRIBUTE = re.compile(
    r"stal.|pevna|mesicni|rocni|denni|celkov.|jednotkova|obchodni|distribucni|systemove|maximalni|za|celkem|podpora"
)


def label_flowing(
    header: Sequence[Row], count: int, commodity: str | None, wordings: Wordings
) -> list[tuple[str, ...]]:
    """The labels of `count` columns. Empty if the header does not give that many."""
    labels: list[str] = []
    units: list[str] = []
    for piece in (piece for row in header for cell in row.texts for piece in _pieces(cell.text, wordings)):
        if is_marker(piece, wordings):
            units += [piece] if units_in(piece) and not _AXIS_TITLE.fullmatch(fold(piece)) else []
        else:
            if labels and len(units) == 1:
                labels[-1] += f" {units[0]}"
            labels.append(piece)
            units = []
    if len(labels) < count or len(units) not in (0, 1, count):
        return []
    for at, unit in enumerate(units, len(labels) - len(units)):
        labels[at] += f" {unit}"
    groups = [
        text for text in labels[:-count] if wordings.concepts(text) & SECTIONS and word_count(text) < SENTENCE_WORDS
    ]
    return _group(labels[-count:], groups[-MOST_GROUPS:], commodity, wordings)


def _pieces(text: str, wordings: Wordings) -> list[str]:
    """Cut a line of labels into labels and units. "bez DPH" goes: the figures have been paired by their ratio."""
    text = " ".join(text.split()[:MOST_WORDS])
    while title := _AXIS_TITLE.match(fold(text)):
        text = text[title.end() :]
    if len(_BASIS.findall(fold(text))) > 1 and is_marker(_BASIS.sub("", fold(text)), wordings):
        return []
    cuts = [0, *(at for unit in _UNIT.finditer(fold(text)) for at in unit.span()), len(text)]
    parts = [text[start:end].strip() for start, end in pairwise(cuts)]
    return [piece for part in parts if part for piece in ([part] if is_unit(part) else _labels(part, wordings))]


def _labels(text: str, wordings: Wordings) -> list[str]:
    words = text.split()
    caseless = text.isupper() or text.islower()
    labels = words[:1]
    for word, after in zip(words[1:], [*words[2:], ""], strict=False):
        last = labels.pop()
        labels += [last, word] if _opens_label(last, word, after, caseless, wordings) else [f"{last} {word}"]
    return labels


def _opens_label(last: str, word: str, after: str, caseless: bool, wordings: Wordings) -> bool:
    """Whether a word opens a new label after the words of the last one."""
    plain, named, sized = fold(word), wordings.concepts(last), bool(breakers_in(last))
    if dangles(last) and not re.search(r"\d ?a$", fold(last)):
        return False
    if plain in ("do", "nad") and re.match(r"[13](?:x|$)", fold(after)):  # "nad 3x10 A do 3x16 A"
        return plain == "nad" if sized else bool(named) and "breaker" not in named
    another_breaker = plain == "jistic" and bool(sized or named - {"fee", "breaker"})
    if caseless or word.isupper() or another_breaker:
        last_is_whole = bool(named or sized) and not _waits_for(last, plain, named)
        return bool(_OPENER.fullmatch(plain)) and last_is_whole
    return _is_capitalised(word) and not last.endswith(":")


def _waits_for(last: str, word: str, named: set[str]) -> bool:
    """As "STÁLÝ" does for "PLAT", and "ADMINISTRACE" for "POZE"."""
    if _ATTRIBUTE.fullmatch(fold(last.split()[-1])):
        return True
    return word == "poze" and bool(named) and named <= {"poze", "poze_administration", "maximum"}


def _is_capitalised(word: str) -> bool:
    """The regulator's name has a capital in mid-label."""
    return word[0].isupper() and word[1:2].islower() and not fold(word).startswith("energetick")


def _group(labels: list[str], groups: list[str], commodity: str | None, wordings: Wordings) -> list[tuple[str, ...]]:
    """Put labels under the groups named before them, if they need it and only one division makes sense."""
    plain: list[tuple[str, ...]] = [(label,) for label in labels]
    if len(groups) == 1:
        return [(groups[0], label) for label in labels]
    if not groups or len(labels) > MOST_GROUPED or _meanings(plain, commodity, wordings):
        return plain
    readings = {}
    for cuts in combinations(range(1, len(labels)), len(groups) - 1):
        runs = pairwise((0, *cuts, len(labels)))
        paths = [(group, label) for group, run in zip(groups, runs, strict=True) for label in labels[slice(*run)]]
        if meanings := _meanings(paths, commodity, wordings):
            readings[meanings] = paths
    return list(readings.popitem()[1]) if len(readings) == 1 else plain


def _meanings(paths: Sequence[tuple[str, ...]], commodity: str | None, wordings: Wordings) -> tuple[object, ...]:
    """What the columns mean, if each means something else."""
    meanings = tuple(classify(path, commodity, wordings) for path in paths)
    return meanings if all(meanings) and len(set(meanings)) == len(meanings) else ()
