"""Net and gross figures that stand one above the other, joined into one value."""

import re
from dataclasses import replace

from ingest.extract.meaning.components import BASES
from ingest.extract.tables.lines.pairing import TWIN_SHARE
from ingest.extract.tables.rows import Row, text_of
from ingest.extract.tables.spans import in_one_column
from ingest.extract.tokens.figures import Value, are_single, are_twins
from ingest.extract.tokens.phrases import is_marker
from ingest.extract.tokens.wordings import Wordings
from ingest.text import fold

STACK_DISTANCE = 2.1  # lines, at most, between a figure and its twin below
_WHOLE_LABEL = {"high_tariff", "low_tariff", "fee", "tax", "system_services", "market_operator"}
_OPENS_BAND = re.compile(r"(?:[a-z]+ ){0,3}(?:nad [13] ?x|do 3 ?x ?10\b)")

_Pairs = list[tuple[Value, Value]]


def pair_below(rows: list[Row], wordings: Wordings) -> list[Row]:
    """The upper row takes the values, head and mark of the lower, which keeps only its words."""
    rows = list(rows)
    places = [at for at, row in enumerate(rows) if row.values]
    for nth, upper in enumerate(places[:-1]):
        *between, lower = places[nth + 1 : nth + 3]
        if not between or not _are_centred_dashes(rows[between[0]], rows[upper]):
            between, lower = [], places[nth + 1]
        if _may_stack(rows[upper], rows[lower]) and (joined := _stack(rows[upper], rows[lower], wordings)):
            rows[upper], rows[lower] = joined
            for at in between:
                values = sorted(rows[upper].values + rows[at].values, key=lambda value: value.cell.x0)
                rows[upper], rows[at] = replace(rows[upper], values=tuple(values)), replace(rows[at], values=())
    return rows


def _are_centred_dashes(row: Row, upper: Row) -> bool:
    """Whether a line holds only the dashes of a row whose prices stand above and below them."""
    if row.priced or not upper.priced or not row.is_positioned:
        return False
    return not any(in_one_column(price.cell, dash.cell) for price in upper.priced for dash in row.values)


def _may_stack(upper: Row, lower: Row) -> bool:
    if not upper.values or not lower.values or upper.distance(lower) > STACK_DISTANCE:
        return False
    both_numbered = upper.mark and lower.mark
    return are_single(*lower.priced) and not both_numbered and not _have_different_heads(upper, lower)


def _have_different_heads(upper: Row, lower: Row) -> bool:
    """As "D25d" and "D27d" are, and the two lines of "D25d," and "D26d" are not."""
    if not upper.heads or not lower.heads or upper.heads[-1].cell.text.endswith(","):
        return False
    return [head.customers for head in upper.heads] != [head.customers for head in lower.heads]


def _label(row: Row, wordings: Wordings) -> str:
    return text_of(cell for cell in row.label_cells if not is_marker(cell.text, wordings))


def _stack(upper: Row, lower: Row, wordings: Wordings) -> tuple[Row, Row] | None:
    labels = _label(upper, wordings), _label(lower, wordings)
    if not lower.priced:
        repeats_dashes = not upper.priced and not labels[1] and not lower.heads
        return (upper, replace(lower, values=())) if repeats_dashes else None
    pairs = _stacked(upper, lower)
    if not pairs or not (_are_bracketed(pairs) or _are_plain_twins(pairs, labels, wordings)):
        return None
    joined = {one: one.joined(other) for one, other in pairs}
    known = [head.customers for head in upper.heads]
    repeated = {_bare(cell.text, wordings) for cell in upper.texts}
    merged = replace(
        upper,
        values=tuple(joined.get(value, value) for value in upper.values),
        bottom=lower.bottom,
        mark=upper.mark or lower.mark,
        heads=upper.heads + tuple(head for head in lower.heads if head.customers not in known),
    )
    words = tuple(cell for cell in lower.texts if _bare(cell.text, wordings) not in repeated)
    return merged, replace(lower, values=(), heads=(), mark="", texts=words)


def _stacked(upper: Row, lower: Row) -> _Pairs:
    """Each of the lower values with the one above it; nothing if any has none."""
    above, below = upper.priced, lower.priced
    if len(above) == len(below):
        pairs = list(zip(above, below, strict=True))
    elif upper.flows:
        return []
    else:
        pairs = [(one, other) for other in below for one in above if in_one_column(one.cell, other.cell)]
    return pairs if len(pairs) == len(below) and are_single(*(one for one, _ in pairs)) else []


def _are_bracketed(pairs: _Pairs) -> bool:
    """As "121,00" above "(100,00)"."""
    return all(other.figures[0].bracketed > one.figures[0].bracketed for one, other in pairs)


def _are_plain_twins(pairs: _Pairs, labels: tuple[str, str], wordings: Wordings) -> bool:
    """Most figures are in the ratio of VAT, and the labels do not show that this is chance."""
    twins = [(one.figures[0].amount, other.figures[0].amount) for one, other in pairs if are_twins(one, other)]
    if len(twins) < TWIN_SHARE * len(pairs) or _are_two_whole_labels(labels, wordings):
        return False
    if _may_be_one_label(*labels):
        return True
    if not any(map(any, twins)):
        return False  # zeros are twins by chance
    return len(set(twins)) > 1 or not all(_subject(label, wordings) for label in labels)


def _may_be_one_label(upper: str, lower: str) -> bool:
    """As "Cena za provoz" above "infrastruktury", or the same label twice."""
    return not upper or lower in ("", upper) or lower[0].islower()


def _subject(label: str, wordings: Wordings) -> set[str]:
    return wordings.concepts(label) - BASES - {"including"}


def _are_two_whole_labels(labels: tuple[str, str], wordings: Wordings) -> bool:
    """As "Vysoký tarif" above "Nízký tarif", or two sizes of breaker."""
    whole = all(_subject(label, wordings) & _WHOLE_LABEL or _OPENS_BAND.match(fold(label)) for label in labels)
    return whole and _bare(labels[0], wordings) != _bare(labels[1], wordings)


def _bare(text: str, wordings: Wordings) -> tuple[str, ...]:
    """A label's words without "s DPH" or "bez DPH"."""
    return tuple(text[hit.start : hit.end] for hit in wordings.hits(text) if hit.concept not in BASES)
