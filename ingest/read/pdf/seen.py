"""One page as a person sees it: its words and rules, and whatever on it cannot be read with certainty."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

import pypdfium2 as pdfium

from cenik_schemas.messages import Message
from ingest.read.geometry import Word, centred_in, turned
from ingest.read.pdf.content import Content
from ingest.read.pdf.files import Field, Pdf
from ingest.read.pdf.glyphs import UNKNOWN
from ingest.read.pdf.signs import find_signs
from ingest.read.pdf.strikes import drop_struck, find_struck
from ingest.read.pdf.visibility import Sight
from ingest.read.walls import Walls
from ingest.text import shorten

QUOTED = 5  # figures in one message

_AMOUNT = re.compile(r"\d,\d|\d\.\d\d\b(?!\.)|\d ?(?:,-|Kč|Kc|CZK|%)")
_GARBLED_FIGURE = re.compile(rf"[^\w]*(?:\d[\d,.]*{UNKNOWN}|{UNKNOWN}[,.]?\d|{UNKNOWN}[,.]?{UNKNOWN})[\W\d]*")
_NUMBER = re.compile(r"[-–−]?\d+(?:[,.]\d+)*")


@dataclass
class Seen:
    words: list[Word]
    walls: Walls
    changed: list[Word] = field(default_factory=list)  # where the file's text is not what is seen
    doubts: list[Message] = field(default_factory=list)


def see_page(number: int, page: pdfium.PdfPage, content: Content, sight: Sight) -> Seen:
    walls = Walls(content.rules + content.bands)
    struck = find_struck(page, content, sight.visible, walls)
    words, unreplaced = drop_struck(sight.visible, struck, walls)
    signs = find_signs(page, content.specks, words)
    seen = Seen(words + signs.dashes, walls, [*sight.hidden, *struck, *signs.dashes])
    if sight.glyphs.mended:
        seen.changed += words
    seen.changed += [word for text in content.texts.values() if text.mark for word in text.words]
    garbled = [word for word in words if _GARBLED_FIGURE.fullmatch(word.text)] if sight.glyphs.shapes else []
    if figures := _quoted(unreplaced):
        seen.doubts.append(Message("on page {page}, {figures} is struck out", page=number, figures=figures))
    if figures := _quoted(word.text for word in signs.unclear + garbled):
        seen.doubts.append(
            Message("on page {page}, {figures} has a sign that is no readable text", page=number, figures=figures)
        )
    if figures := _quoted(word.text for word in sight.cut):
        seen.doubts.append(Message("on page {page}, only a part of {figures} is seen", page=number, figures=figures))
    if figures := _quoted(word.text for word in sight.slanted if _AMOUNT.search(word.text)):
        seen.doubts.append(Message("on page {page}, {figures} is printed at a slant", page=number, figures=figures))
    return seen


def rewriting_doubts(pdf: Pdf, number: int, sight: Sight) -> Iterator[Message]:
    if number not in pdf.notes:
        return
    yield from pdf.notes[number].doubts
    if figures := _quoted(pdf.lost_figures(number)):
        yield Message(
            "on page {page}, {figures} was lost when its notes and form fields were drawn", page=number, figures=figures
        )
    for each in pdf.notes[number].fields:
        shown = _text_in(each, sight.visible)
        in_hidden_layer = not shown and _text_in(each, sight.hidden)
        if not in_hidden_layer and _numbers(shown) != _numbers(each.value):
            yield Message(
                'on page {page}, a form field shows "{shown}" but holds "{value}"',
                page=number,
                shown=shorten(shown),
                value=shorten(each.value),
            )


def _quoted(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(f'"{shorten(text, 40)}"' for text in dict.fromkeys(texts))[:QUOTED]


def _text_in(form_field: Field, words: list[Word]) -> str:
    return " ".join(word.text for word in words if centred_in(form_field.box, turned(word.box, -word.turn)))


def _numbers(text: str) -> list[Decimal]:
    """The numbers of a text, whatever their format: a field shows 1340.5 as "1 340,50 Kč"."""
    found: list[Decimal] = []
    for number in _NUMBER.findall(re.sub(r"(?<=\d)\s(?=\d{3}\b)", "", text)):
        *whole, fraction = re.split("[,.]", re.sub("[–−]", "-", number))
        found.append(Decimal(f"{''.join(whole)}.{fraction}" if whole else fraction))
    return found
