"""The columns of a body, with their labels."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cenik_schemas.domain import COMMODITIES
from ingest.extract.meaning.components import SIDES
from ingest.extract.meaning.labels import classify
from ingest.extract.tables.blanks import restore_blanks, wanted_by
from ingest.extract.tables.down.bodies import Body, Stub
from ingest.extract.tables.down.column_labels import label_columns
from ingest.extract.tables.down.columns import Columns, find_columns
from ingest.extract.tables.down.flowing_labels import label_flowing
from ingest.extract.tables.down.header import Header, find_header
from ingest.extract.tables.rows import Row
from ingest.extract.tables.strips import Strip, understand
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.units import is_unit
from ingest.extract.tokens.wordings import Wordings

EMPTY_COLUMNS = 4  # at most, that even the fullest row of running text leaves out

Labels = tuple[str, ...]  # of one column, outermost first


@dataclass(frozen=True)
class Layout:
    columns: Columns
    header: Header
    captions: tuple[str, ...]  # the labels that all the columns have
    labels: tuple[Labels, ...]


def lay_out(body: Body, above: Sequence[Row], wordings: Wordings) -> Layout:
    columns = find_columns(body)
    header = find_header(body, above, columns, wordings)
    if body.flows:
        labels = _label_flowing(body, header, wordings)
        columns = columns._replace(slots=[(at, at + 1) for at in range(len(labels))])
        return Layout(columns, header, tuple(header.captions), tuple(labels))
    captions = (*header.captions, *_lone_top_heading(header, columns, wordings))
    return Layout(columns, header, captions, tuple(label_columns(header.rows, columns, wordings)))


def _lone_top_heading(header: Header, columns: Columns, wordings: Wordings) -> list[str]:
    """A lone "Regulované ceny" may be centred over all the columns or stand for a few; it counts as a caption too."""
    lines = [texts for row in header.rows if (texts := [cell.text for cell in row.texts if cell.x > columns.left])]
    is_lone = len(lines) > 1 and len(lines[0]) == 1
    return lines[0] if is_lone and wordings.concepts(lines[0][0]) & SIDES else []


def _label_flowing(body: Body, header: Header, wordings: Wordings) -> list[Labels]:
    """No row need be full, so there may be more columns than any row has values."""
    count = max(len(stub.row.values) for stub in body.stubs)
    for more in range(EMPTY_COLUMNS, 0, -1):
        labels = label_flowing(header.rows, count + more, body.commodity, wordings)
        if labels and all(classify(each, body.commodity, wordings) for each in labels):
            strips = understand([Strip(each) for each in labels], body.commodity, wordings)
            if all(restored_places(stub, strips, wordings) for stub in body.stubs):
                return labels
    return label_flowing(header.rows, count, body.commodity, wordings) or [()] * count


def restored_places(stub: Stub, columns: Sequence[Strip], wordings: Wordings) -> list[int] | None:
    """The column of each value of a row that has lost its empty cells."""
    return restore_blanks(stub.row.values, [wanted_by(column, stub.head, wordings) for column in columns])


def makes_sense(layout: Layout, wordings: Wordings) -> bool:
    """Whether most columns have a label that names a component."""
    known = [any(classify(each, kind, wordings) for kind in COMMODITIES) for each in layout.labels]
    return 2 * sum(known) > len(known) > 1


def continuing(layout: Layout, earlier: Layout | None) -> Layout:
    """A table that repeats no labels, or only the units, continues the one before it."""
    if earlier is None or len(earlier.labels) != len(layout.labels):
        return layout
    texts = [text for labels in layout.labels for text in labels]
    if not all(is_unit(text) or term_in(text) for text in texts):
        return layout
    new_period = any(map(term_in, [*texts, *layout.captions]))

    def kept(old: Sequence[str]) -> list[str]:
        return [text for text in old if not (new_period and term_in(text))]

    labels = tuple(_renewed(kept(old), new) for old, new in zip(earlier.labels, layout.labels, strict=True))
    return replace(layout, captions=(*kept(earlier.captions), *layout.captions), labels=labels)


def _renewed(old: list[str], new: Labels) -> Labels:
    """An earlier column's labels with the unit and the period that are printed now."""
    unit = next(filter(is_unit, new), "")
    if old and unit not in old[-1]:
        old = [*old[:-1], re.sub(r"(?i)\(?K[čc] ?/ ?\S+", "", old[-1]) + f" {unit}"]
    return (*filter(term_in, new), *old)
