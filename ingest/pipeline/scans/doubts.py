"""Damage to a scan's sentences. No sum checks a date, an area or a term, so they must be read beyond doubt."""

import re
from collections import Counter
from collections.abc import Iterator

from rapidfuzz import fuzz

from cenik_schemas.messages import Message
from ingest.model import Finding, PriceList
from ingest.read.ocr.cells import Sighting
from ingest.read.ocr.passages import CLEAR, Passage
from ingest.read.ocr.spelling import claims
from ingest.text import fold, shorten, words_of

DISPUTED = 0.4  # of the readings: so many that see a date or a sum are not all mistaken
LEGIBLE = 55  # Tesseract's confidence, of 100
REPEATED = 3  # readings with the same letters
SENTENCE = 9  # a passage so many times longer than high is no logo or stamp
NAMED = 3  # doubts that are reported
AREAS = {"CEZ": "cez", "EGD": "egd", "PRE": "predistribuce", "GASNET": "gasnet", "PPD": "prazskaplynarenska"}
FORMER_NAMES = ("eon", "gasdistribution", "pre")
ALIKE = 65  # how similar a misread name is to the right one, of 100

Doubt = tuple[Sighting, Message]


def find_doubts(sightings: list[Sighting]) -> list[Doubt]:
    doubts = []
    for each in sightings:
        quote = shorten(each.cell.text)
        if _is_illegible(each.passage):
            doubts.append((each, Message('the scan has text that cannot be read: "{text}"', text=quote)))
        elif _is_disputed(each.passage):
            doubts.append((each, Message('a date or an amount is unclear in the scan: "{text}"', text=quote)))
    return doubts


def _is_illegible(passage: Passage) -> bool:
    """Tesseract is never sure of a web address or a code, but then most of its readings are the same."""
    clipping, best = passage.clipping, fold(passage.best.text)
    repeated = sum(fold(glance.text) == best for glance in passage.glances)
    if best and repeated >= REPEATED:
        return False
    long = clipping.right - clipping.left > SENTENCE * clipping.height
    return long and max(glance.confidence for glance in passage.glances) < LEGIBLE


def _is_disputed(passage: Passage) -> bool:
    """A date or a sum that too few readings confirm, or that several see and the best one lacks."""
    if passage.stained:
        return any(re.search(r"Kč|%|\b20\d\d\b|\d\. ?\d", glance.text) for glance in passage.glances)
    best, count = claims(passage.best.text), len(passage.glances)
    votes = Counter(claim for glance in passage.glances for claim in claims(glance.text))
    return any(seen < CLEAR * count if claim in best else seen >= DISPUTED * count for claim, seen in votes.items())


def with_doubts(lists: list[PriceList], doubts: list[Doubt], sightings: list[Sighting]) -> list[PriceList]:
    """A doubt holds every list of the document, unless it is about a price, which the checks judge."""
    spots = {row.spot for each in lists for row in each.figures}
    findings = {
        sighting.cell: Finding("ambiguous", message, sighting.line.place, spot=sighting.line.spot(sighting.cell))
        for sighting, message in doubts
        if not (len(sighting.cell.text) <= len(sighting.text) + 1 and any(map(sighting.lies_at, spots)))
    }
    return [each.noting([*list(findings.values())[:NAMED], *_doubtful_area(each, sightings)]) for each in lists]


def _doubtful_area(price_list: PriceList, sightings: list[Sighting]) -> Iterator[Finding]:
    """A misread name, such as "ČFZ Distribuce", would pass for that of a local system."""
    area = price_list.header.distributor
    if area is None or area in AREAS or not words_of(area):
        return
    words = words_of(area)
    names = [*AREAS.values(), *FORMER_NAMES]
    alike = any(fuzz.ratio(name, "".join(words[:count])) >= ALIKE for name in names for count in (1, 2))
    if alike or any(not each.passage.agreed for each in sightings if words[0] in words_of(fold(each.text))):
        message = Message('the name of the distributor is unclear in the scan: "{name}"', name=area)
        yield Finding("ambiguous", message, about="distributor")
