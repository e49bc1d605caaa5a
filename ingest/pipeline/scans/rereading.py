"""A scan's figures, read again where a check fails. The checks choose among the readings of an unclear figure."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from cenik_schemas.records import Spot
from cenik_schemas.rules.audit import Audit
from cenik_schemas.rules.registry import faults
from ingest.book.book import Book
from ingest.errors import RefusedError
from ingest.extract.ways import Extraction
from ingest.model import WARNINGS, PriceList
from ingest.pipeline.scans.doubts import find_doubts, with_doubts
from ingest.pipeline.scans.garbled import mend_from_book
from ingest.read.document import Document
from ingest.read.ocr.cells import Sighting, sightings_in
from ingest.read.ocr.passages import look_closer
from ingest.read.ocr.spelling import are_figures, claims, looks_numeric
from ingest.validate import consult

SUSPECTS = 120  # figures that are read again, at most
TRIALS = 40  # other readings that are tried, at most; each costs an extraction


class Attempt(NamedTuple):
    """What the cells give as they now read."""

    extraction: Extraction
    errors: int
    spots: list[Spot]  # of the figures that a failed check involves

    @property
    def figures(self) -> int:
        rows = (row for each in self.extraction.lists for row in each.figures)
        return sum(1 + (row.gross is not None or getattr(row, "origin", "") == "book") for row in rows)

    def beats(self, other: "Attempt") -> bool:
        """Fewer errors count only if no figure was lost for it."""
        return self.errors < other.errors and self.figures >= other.figures


def read_scan(document: Document, extract: Callable[[Document], Extraction], book: Book | None) -> Extraction:
    """The lists of a document that was read from pictures. Its cells are changed to the readings that count."""
    sightings = sightings_in(document)
    doubts = find_doubts(sightings)

    def attempt(garbled: list[Sighting]) -> Attempt:
        return _judge(extract(document), garbled, book)

    best = attempt([])
    if best.errors:
        suspects = _suspects(sightings, best.spots)
        look_closer([each.passage for each in suspects])
        for each in suspects:
            if are_figures(each.passage.best.text):
                each.rewrite(each.passage.best.text)
        best = _try_others(suspects, lambda: attempt(suspects))
    return best.extraction._replace(lists=with_doubts(best.extraction.lists, doubts, sightings))


def _judge(extraction: Extraction, garbled: list[Sighting], book: Book | None) -> Attempt:
    lists = [mend_from_book(each, garbled, book) if book else each for each in extraction.lists]
    failures = [spots for each in lists for spots in _failures(each, book)]
    return Attempt(extraction._replace(lists=lists), len(failures), [s for spots in failures for s in spots if s])


def _failures(price_list: PriceList, book: Book | None) -> Iterator[list[Spot | None]]:
    """For each error, the places of the figures that may have caused it."""
    yield from ([finding.spot] for finding in price_list.errors)
    for case in consult(price_list, book):
        sheet = case.price_list.sheet
        yield from ([fault.spot] for code, fault in faults(sheet, case.reference) if code not in WARNINGS)
        yield from ([price.spot] for price in sheet.prices if price.key in case.reference.figures)
        yield from ([part.spot for part in each.parts] for each in Audit(sheet).sums if not each.agrees)


def _suspects(sightings: list[Sighting], spots: list[Spot]) -> list[Sighting]:
    """The figures where a check fails, and then those that were read with doubt, which may have gone unnoticed."""
    figures = [each for each in sightings if _is_figure(each)]
    spots = list(set(spots))
    failed = [each for each in figures if any(map(each.lies_at, spots))]
    unsure = [each for each in figures if each not in failed and (each.passage.stained or not each.passage.agreed)]
    return sorted(failed + unsure, key=lambda each: each.passage.agreed)[:SUSPECTS]


def _is_figure(sighting: Sighting) -> bool:
    """A date is none: no check can tell which reading of it is right."""
    texts = [glance.text for glance in sighting.passage.glances]
    return (
        any(map(looks_numeric, texts)) and not any(map(claims, texts)) and not re.search(r"[^\W\d]{3}", sighting.text)
    )


def _other_readings(sighting: Sighting) -> list[str]:
    """A figure that is read clearly has none: if it fails a check, it is misprinted."""
    if are_figures(sighting.text) and sighting.passage.is_clear(sighting.text):
        return []
    texts = [glance.text for glance in sighting.passage.ranked]
    texts += [re.sub(r"[^\d,()]", "", text) for text in texts]
    return [text for text in dict.fromkeys(texts) if are_figures(text) and text != sighting.text]


def _try_others(suspects: list[Sighting], attempt: Callable[[], Attempt]) -> Attempt:
    best = attempt()
    trials = [(rank, each, text) for each in suspects for rank, text in enumerate(_other_readings(each))]
    trials.sort(key=lambda trial: (not any(map(trial[1].lies_at, best.spots)), trial[0]))
    for _, sighting, text in trials[:TRIALS]:
        if not best.errors:
            break
        before = sighting.text
        sighting.rewrite(text)
        with suppress(RefusedError):
            if (tried := attempt()).beats(best):
                best = tried
                continue
        sighting.rewrite(before)
    return best
