"""Bringing together what a layout prints apart: a row's cells on lines of their own, and net and gross figures."""

import re
from itertools import groupby, pairwise

from ingest.extract.tables.rows import Row, is_marker, word_count
from ingest.extract.tokens.customers import Head
from ingest.extract.tokens.figures import Value, are_single, are_twins
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Kind
from ingest.text import fold

LONE_SHARE = 0.8  # of the priced lines of running text that hold one value and no label
TWIN_SHARE = 0.6
WHOLE_LABEL = {"high_tariff", "low_tariff", "fee", "tax", "system_services", "market_operator"}
_OPENS_BAND = re.compile(r"(?:[a-z]+ ){0,3}(?:nad [13] ?x|do 3 ?x ?10\b)")
STACK_DISTANCE = 2.1  # lines between a figure and its twin below


def reflow(rows: list[Row], wordings: Wordings) -> list[Row]:
    """Rebuild the rows of a text that has one cell on each line."""
    priced = [row for row in rows if row.priced]
    lone = [row for row in priced if row.line.kind is Kind.FLOW and not row.texts and len(row.priced) < 3]
    if not priced or len(lone) < LONE_SHARE * len(priced):
        return rows
    joined: list[Row] = []
    for row in rows:
        last = joined[-1] if joined else None
        if last and _follows(last, row, wordings):
            last.texts += row.texts
            last.heads += row.heads
            last.values += row.values
            last.mark = last.mark or row.mark
        else:
            joined.append(row)
    for at, row in enumerate(joined):  # blank lines between the cells mean nothing
        row.top, row.bottom = at * row.size, (at + 1) * row.size
    return joined


def _follows(last: Row, row: Row, wordings: Wordings) -> bool:
    if row.mark:
        return False
    if not (last.texts or last.heads or last.values):
        return True  # after its number
    if row.heads:
        return bool(last.heads) and not last.values and not row.values
    markers = all(word_count(cell.text) and is_marker(cell.text, wordings) for cell in row.texts)
    return not row.texts or (markers and not last.values and len(last.texts) < 2)


def pair_up(rows: list[Row], wordings: Wordings) -> None:
    """Join each price with its twin: beside it in brackets, beside it plainly, or below it."""
    priced = [row for row in rows if row.values]
    for row in priced:
        row.values = _join_bracketed(row.values)
    for run, columns in _runs(rows):
        _join_beside(run, columns)
    for at, upper in enumerate(priced[:-1]):
        lower, between = priced[at + 1], None
        if at + 2 < len(priced) and _are_centred_dashes(lower, upper):
            lower, between = priced[at + 2], lower
        if upper.values and lower.values and _may_stack(upper, lower):
            _join_below(upper, lower, wordings)
            if between and not lower.values:
                upper.values = sorted(upper.values + between.values, key=lambda value: value.cell.x0)
                between.values = []


def _are_centred_dashes(row: Row, upper: Row) -> bool:
    """Whether a line holds only the dashes of a row whose prices stand above and below them."""
    under = any(a.cell.x0 < b.cell.x1 and b.cell.x0 < a.cell.x1 for a in upper.priced for b in row.values)
    return bool(upper.priced) and not row.priced and not under and row.line.kind in (Kind.PAGE, Kind.TYPED)


def _join_bracketed(values: list[Value]) -> list[Value]:
    joined: list[Value] = []
    for value in values:
        if joined and are_single(joined[-1], value):
            one, other = joined[-1].figures[0], value.figures[0]
            if (other.bracketed and not one.bracketed) or {one.basis, other.basis} == {"net", "gross"}:
                joined[-1] = joined[-1].joined(value)
                continue
        joined.append(value)
    # In running text a line of prices may be followed by its line of twins.
    flat = [value for value in values if value.figures]
    half = len(flat) // 2
    if half and len(values) > 3 and len(flat) == 2 * half and values[0].line.kind is Kind.FLOW and len(values) % 2 == 0:
        first, second = values[: len(values) // 2], values[len(values) // 2 :]
        pairs = [(a, b) for a, b in zip(first, second, strict=True) if a.figures or b.figures]
        if (
            all(are_twins(a, b) for a, b in pairs)
            and len({a.figures[0].amount > b.figures[0].amount for a, b in pairs if a.figures[0].amount}) == 1
        ):
            return [a.joined(b) for a, b in zip(first, second, strict=True)]
    return joined


def _runs(rows: list[Row]) -> list[tuple[list[Row], int]]:
    """Priced rows that follow each other closely, with the number of rates or bands that head their columns."""
    runs: list[tuple[list[Row], int]] = []
    columns, last = 0, None
    for row in rows:
        if row.heads and not row.values and (len(row.heads) > 1 or not columns):
            columns, last = len(row.heads), None
        elif row.values:
            if last is None or last.distance(row) > 4 or bool(last.heads) != bool(row.heads):
                runs.append(([], 0 if row.heads else columns))
            runs[-1][0].append(last := row)
    return runs


def _join_beside(run: list[Row], columns: int) -> None:
    """Pair neighbours in rows that are made of twins. One chance ratio in a row of different prices is not enough."""
    if (
        columns == 2
        and all(len(row.values) <= 2 for row in run)
        and any(not are_twins(*r.priced) for r in run if len(r.priced) == 2)
    ):
        return
    counts = {row: (2 * len(_twin_starts(row.values)), sum(are_single(v) for v in row.values)) for row in run}
    typical = sum(twins for twins, _ in counts.values()) >= TWIN_SHARE * sum(all_ for _, all_ in counts.values())
    for row, (twins, singles) in counts.items():
        values = row.values
        if typical and singles and row.line.kind is Kind.FLOW:
            values = row.values = _single_dashes(values)
        if len(values) == columns and not any(value.figures[0].amount for value in row.priced):
            continue  # zeros are twins of each other by chance
        if singles < 2 or not (
            typical or (twins == singles and (twins > 2 or not row.heads) and len(row.values) != columns)
        ):
            continue
        starts = _twin_starts(values)
        joined, at = [], 0
        while at < len(values):
            pair = values[at : at + 2]
            # Two figures left between twins are twins too, with a misprint for the checks to find.
            misprinted = singles % 2 == 0 and 2 * twins >= singles - 2 and at + 1 not in starts
            if at in starts or (len(pair) == 2 and are_single(*pair) and misprinted):
                joined.append(pair[0].joined(pair[1]))
                at += 2
            else:
                joined.append(pair[0])
                at += 1
        row.values = joined


def _single_dashes(values: list[Value]) -> list[Value]:
    """Where net and gross have a column each, an absent price may have a dash in both."""
    runs = [list(run) for _, run in groupby(values, key=lambda value: not value.figures)]
    if any(len(run) % 2 for run in runs if not run[0].figures):
        return values
    return [value for run in runs for value in (run if run[0].figures else run[::2])]


def _twin_starts(values: list[Value]) -> set[int]:
    starts: set[int] = set()
    for at, (one, other) in enumerate(pairwise(values)):
        if at - 1 not in starts and are_twins(one, other):
            starts.add(at)
    return starts


def _may_stack(upper: Row, lower: Row) -> bool:
    if upper.line is lower.line or upper.distance(lower) > STACK_DISTANCE or not are_single(*lower.priced):
        return False
    heads = [[head.customers for head in row.heads] for row in (upper, lower)]
    wrapped = upper.heads and lower.heads and upper.heads[-1].cell.text.endswith(",")
    return not (all(heads) and heads[0] != heads[1] and not wrapped) and not (upper.mark and lower.mark)


def _join_below(upper: Row, lower: Row, wordings: Wordings) -> None:
    labels = [[c.text for c in row.label_cells if not is_marker(c.text, wordings)] for row in (upper, lower)]
    if not lower.priced:
        if not upper.priced and not labels[1] and not lower.heads:
            lower.values = []
        return
    pairs = _stacked(upper, lower)
    twins = {(a.figures[0].amount, b.figures[0].amount) for a, b in pairs if are_twins(a, b)}
    agreeing = sum(are_twins(a, b) for a, b in pairs)
    bracketed = bool(pairs) and all(b.figures[0].bracketed and not a.figures[0].bracketed for a, b in pairs)
    texts = [" ".join(label) for label in labels]
    meanings = [wordings.concepts(text) - {"net", "gross", "including"} for text in texts]
    whole = [
        bool(each & WHOLE_LABEL or _OPENS_BAND.match(fold(text))) for each, text in zip(meanings, texts, strict=True)
    ]
    if all(whole) and _bare(texts[0], wordings) != _bare(texts[1], wordings) and not bracketed:
        return
    one_label = not all(meanings) or labels[0] == labels[1] or texts[1][0].islower()
    zeros = not any(map(any, twins)) and all(labels) and labels[0] != labels[1] and not texts[1][0].islower()
    if not bracketed and (agreeing < TWIN_SHARE * len(pairs) or zeros or not (twins and (one_label or len(twins) > 1))):
        return
    joined = {a: a.joined(b) for a, b in pairs}
    upper.values = [joined.get(value, value) for value in upper.values]
    upper.bottom = lower.bottom
    upper.mark, upper.heads = upper.mark or lower.mark, _both_heads(upper, lower)
    lower.values, lower.heads, lower.mark = [], [], ""
    repeated = {_bare(cell.text, wordings) for cell in upper.texts}
    lower.texts = [cell for cell in lower.texts if _bare(cell.text, wordings) not in repeated]


def _both_heads(upper: Row, lower: Row) -> list[Head]:
    known = [head.customers for head in upper.heads]
    return upper.heads + [head for head in lower.heads if head.customers not in known]


def _bare(text: str, wordings: Wordings) -> tuple[str, ...]:
    return tuple(text[hit.start : hit.end] for hit in wordings.hits(text) if hit.concept not in ("net", "gross"))


def _stacked(upper: Row, lower: Row) -> list[tuple[Value, Value]]:
    """Each of the lower values with the one above it; nothing if any has none."""
    above, below = upper.priced, lower.priced
    if len(above) == len(below):
        pairs = list(zip(above, below, strict=True))
    elif upper.line.kind is Kind.FLOW:
        return []
    else:
        pairs = [(a, b) for b in below for a in above if a.cell.x0 < b.cell.x1 and b.cell.x0 < a.cell.x1]
    return pairs if len(pairs) == len(below) and are_single(*(a for a, _ in pairs)) else []
