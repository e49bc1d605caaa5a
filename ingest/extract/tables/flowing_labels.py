"""The labels of a table's columns, from header text that has lost its positions."""

import re
from itertools import combinations, pairwise

from ingest.extract.meaning.labels import SIDES, breakers_in, classify
from ingest.extract.tables.rows import Row, dangles, is_marker, word_count
from ingest.extract.tokens.units import is_unit, units_in
from ingest.extract.tokens.wordings import Wordings
from ingest.text import fold

MOST_WORDS = 600
_UNIT = re.compile(r"[(\[]?\b(?:kc|czk)(?: ?/ ?[\w.]+| za (?:1 )?\w+)+[)\]]?|[(\[]kc[)\]]")
_BASIS = re.compile(r"\(?\b(?:bez|s|vc\.?|vcetne) dph\b\)?")
_STUB = re.compile(
    r"\W*(?:(?:distribucni )?sazba(?! dan)|(?:rocni (?:odber|spotreba)"
    r"|pasmo)(?: v odbernem miste)?|[mk]wh ?/ ?rok)\b\W*"
)
# Words that open a label, for text whose capitals do not show it.
_OPENER = re.compile(
    r"cena|stal[yae]|pevna|distribuce|silova|jistic|plat|platba|dan|poze|podpora|systemove|cinnost|sluzby|poplatek"
    r"|celkem|soucet|celkova|vysoky|nizky|prirazka|zuctovani|administrace|provoz|nesitova|spotreba|dodavka|rocni|mesicni"
)
_ATTRIBUTE = re.compile(
    r"stal.|pevna|mesicni|rocni|denni|celkov.|jednotkova|obchodni|distribucni|systemove|maximalni|za|celkem|podpora"
)


def label_flowing(header: list[Row], count: int, commodity: str | None, wordings: Wordings) -> list[tuple[str, ...]]:
    """The labels of `count` columns. Empty if the header does not give that many."""
    labels: list[str] = []
    units: list[str] = []
    for piece in (piece for row in header for cell in row.texts for piece in _pieces(cell.text, wordings)):
        if is_marker(piece, wordings):
            units += [piece] if units_in(piece) and not _STUB.fullmatch(fold(piece)) else []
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
        text for text in labels[:-count] if wordings.concepts(text) & (SIDES | {"total"}) and word_count(text) < 12
    ]
    return _group(labels[-count:], groups[-4:], commodity, wordings)


def _pieces(text: str, wordings: Wordings) -> list[str]:
    """Cut a line of labels into labels and units. "bez DPH" goes: the figures have been paired by their ratio."""
    text = " ".join(text.split()[:MOST_WORDS])
    while stub := _STUB.match(fold(text)):
        text = text[stub.end() :]
    if len(_BASIS.findall(fold(text))) > 1 and is_marker(_BASIS.sub("", fold(text)), wordings):
        return []
    cuts = [0, *(at for unit in _UNIT.finditer(fold(text)) for at in unit.span()), len(text)]
    parts = [text[start:end].strip() for start, end in pairwise(cuts)]
    return [piece for part in parts if part for piece in ([part] if is_unit(part) else _labels(part, wordings))]


def _labels(text: str, wordings: Wordings) -> list[str]:
    words = text.split()
    caseless = text.isupper() or text.islower()
    labels = words[:1]
    for before, word, after in zip(words, words[1:], [*words[2:], ""], strict=False):
        last, plain = labels[-1], fold(word)
        named = wordings.concepts(last)
        if dangles(last) and not re.search(r"\d ?a$", fold(last)):
            opens = False
        elif plain in ("do", "nad") and re.match(r"[13](?:x|$)", fold(after)):
            opens = (plain == "nad" and bool(breakers_in(last))) or (
                bool(named) and "breaker" not in named and not breakers_in(last)
            )
        elif caseless or word.isupper() or (plain == "jistic" and (breakers_in(last) or named - {"fee", "breaker"})):
            waiting = _ATTRIBUTE.fullmatch(fold(before)) or (
                plain == "poze" and named and named <= {"poze", "poze_administration", "maximum"}
            )
            opens = bool(_OPENER.fullmatch(plain) and (named or breakers_in(last)) and not waiting)
        else:
            opens = (
                word[0].isupper()
                and word[1:2].islower()
                and not last.endswith(":")
                and not plain.startswith("energetick")
            )
        labels[-1:] = [last, word] if opens else [f"{last} {word}"]
    return labels


def _group(labels: list[str], groups: list[str], commodity: str | None, wordings: Wordings) -> list[tuple[str, ...]]:
    """Put labels under the groups named before them, if they need it and only one division makes sense."""
    plain = [(label,) for label in labels]
    alone = [classify(each, commodity, wordings) for each in plain]
    if len(groups) == 1:
        return [(groups[0], label) for label in labels]
    if not groups or (all(alone) and len(set(alone)) == len(alone)) or len(labels) > 30:
        return list(plain)
    readings = {}
    for cuts in combinations(range(1, len(labels)), len(groups) - 1):
        runs = pairwise((0, *cuts, len(labels)))
        paths = [(group, label) for group, run in zip(groups, runs, strict=True) for label in labels[slice(*run)]]
        meanings = tuple(classify(path, commodity, wordings) for path in paths)
        if all(meanings) and len(set(meanings)) == len(meanings):
            readings[meanings] = paths
    return list(readings.popitem()[1] if len(readings) == 1 else plain)
