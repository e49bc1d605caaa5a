"""What a worker process does with a document."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from cenik_schemas.records import Spot
from ingest.errors import RefusedError
from ingest.extract.tokens.vocabulary import load_tables
from ingest.extract.tokens.wordings import Wordings
from ingest.extract.ways import extract
from ingest.pipeline.readings import Reading
from ingest.read.formats import read_document

MANY_FIGURES = 40


@cache
def _wordings(own: Path | None) -> Wordings:
    return Wordings(load_tables(own))


def read(data: bytes, reader: str, own_wordings: Path | None, header: dict[str, Any]) -> Reading:
    document = read_document(data, reader)
    cells = [(line, cell) for line in document.lines for cell in line.cells]
    reading = Reading(reader, scanned=bool(document.scanned))
    if reader == "camelot":  # its own cells are the upright ones that were not built from positioned words
        spots = (line.spot(cell) for line, cell in cells if not cell.words and not cell.turn)
        reading.seen = [spot for spot in spots if spot]
    try:
        reading.lists, reading.tables = extract(document, _wordings(own_wordings), header)
    except RefusedError as error:
        reading.refused = str(error)
        reading.doubtful = (
            reading.scanned or sum(bool(re.match(r"\(?[\d ]+,\d\d", cell.text)) for _, cell in cells) >= MANY_FIGURES
        )
    return reading


def pictures(data: bytes, spots: dict[int, Spot]) -> dict[int, bytes]:
    from ingest.read.pdf import pictures_of

    return dict(zip(spots, pictures_of(data, list(spots.values())), strict=True))
