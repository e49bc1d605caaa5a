"""All the text of a page: which way up it stands, what it says, and what is a picture and no text."""

import re
from statistics import median

from cenik_schemas.messages import Message
from ingest import limits
from ingest.read.layout import Box, overlap, turned
from ingest.read.ocr.marks import split_marks
from ingest.read.ocr.page import POINT, Page, Pixels
from ingest.read.ocr.passages import FIRST, glance_at, read_phrases
from ingest.read.ocr.phrases import MOST_BLOTS, Blot, Phrase, find_blots, gather, is_dash, is_text, part_by_direction
from ingest.read.ocr.spelling import looks_numeric
from ingest.read.ocr.strips import View, cut_out
from ingest.read.ocr.words import Text
from ingest.text import words_of

SAMPLE = 8  # phrases that are read both ways up
SAMPLE_LETTERS = 20  # the best length for those: enough to tell, and quick
MARK_VIEW = View(32, alphabet="0123456789)*,abcde")
LONGEST_DASH = 14 * POINT
FEW_LETTERS = 5  # so many blots that cannot be read are a pictogram, a logo or dirt
NEAR, TOUCHING = 3 * POINT, 1.5 * POINT
LEGIBLE = 60  # Tesseract's confidence, of 100


def read_texts(page: Page) -> tuple[list[Text], list[Phrase]]:
    """The texts of a page, and the dashes that stand alone."""
    labels, blots = find_blots(page.letters)
    limits.enforce(len(blots), MOST_BLOTS, Message("letters on a scanned page"))
    across, upwards = part_by_direction([blot for blot in blots if not blot.is_solid])
    phrases = _right_way_up(across, 0, page, labels) + _right_way_up(upwards, 90, page, labels)
    split = [split_marks(phrase) for phrase in phrases if is_text(phrase)]
    passages = read_phrases([cut_out(phrase, page.letters, labels) for phrase, _ in split])
    raised = [cut_out(mark, page.letters, labels) for _, marks in split for mark in marks]
    signs = iter(glance_at(raised, MARK_VIEW))
    texts = [
        Text(phrase, read, [(mark, next(signs).text) for mark in marks])
        for (phrase, marks), read in zip(split, passages, strict=True)
    ]
    dashes = [phrase for phrase in phrases if is_dash(phrase) and phrase.letters[0].width < LONGEST_DASH]
    usual = median([text.phrase.height for text in texts] or [0])
    solid = [blot for blot in blots if blot.is_solid]
    for text in texts:
        _mark_stains(text, solid)
    pictures = [text.phrase for text in texts if _is_picture(text) or _is_odd_sign(text.phrase, usual)]
    pictures += [Phrase((blot,)) for blot in solid]
    texts = [text for text in texts if text.tokens and not _belongs_to(text.phrase, pictures)]
    return texts, [dash for dash in dashes if not _belongs_to(dash, pictures)]


def _belongs_to(phrase: Phrase, pictures: list[Phrase]) -> bool:
    """A pictogram falls into pieces, and some of them look like a letter, a digit or a dash."""
    around = _widened(turned(phrase.box, -phrase.turn), NEAR)
    beside = (overlap(around, turned(each.box, -each.turn)) for each in pictures)
    return phrase in pictures or (len(phrase.letters) <= 2 and any(beside))


def _upside_down(blots: tuple[Blot, ...]) -> tuple[Blot, ...]:
    return tuple(blot.turned(180) for blot in blots)


def _right_way_up(blots: list[Blot], turn: int, page: Page, labels: Pixels) -> list[Phrase]:
    """The phrases on the page turned by `turn`, or upside down from that, whichever Tesseract reads better."""
    phrases = gather(blots, turn)
    sample = sorted(filter(is_text, phrases), key=lambda each: abs(len(each.letters) - SAMPLE_LETTERS))[:SAMPLE]
    flipped = [Phrase(_upside_down(each.letters), _upside_down(each.bits), turn + 180) for each in sample]
    glances = glance_at([cut_out(phrase, page.letters, labels) for phrase in sample + flipped], FIRST)
    upright, inverted = (
        sum(each.confidence for each in half) for half in (glances[: len(sample)], glances[len(sample) :])
    )
    return phrases if upright >= inverted else gather(blots, turn + 180)


def _is_odd_sign(phrase: Phrase, usual: float) -> bool:
    """A lone letter far larger or smaller than the page's text is part of a logo."""
    return len(phrase.letters) == 1 and not 0.6 * usual < phrase.height < 2 * usual


def _is_picture(text: Text) -> bool:
    """A few blots that are read without confidence, and as no figure."""
    left, top, right, bottom = text.phrase.box
    if len(text.phrase.letters) > FEW_LETTERS or right - left > FEW_LETTERS * (bottom - top) or len(text.passages) > 1:
        return False
    glances = text.passages[0].glances
    if 2 * sum(looks_numeric(each.text) for each in glances) > len(glances):
        return False
    best = text.passages[0].best.text
    repeated = 2 * sum(words_of(each.text) == words_of(best) for each in glances) > len(glances)
    legible = median(each.confidence for each in glances) >= (LEGIBLE / 2 if repeated else LEGIBLE)
    return not (legible and re.search(r"[\w+=*%/–-]", best))


def _mark_stains(text: Text, stains: list[Blot]) -> None:
    for passage, box in text.places:
        passage.stained = any(overlap(_widened(box, TOUCHING), stain[:4]) for stain in stains)


def _widened(box: Box, by: float) -> Box:
    return box[0] - by, box[1] - by, box[2] + by, box[3] + by
