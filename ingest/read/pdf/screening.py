"""Telling early, from plain text, that a PDF full of figures is no Czech price list for electricity or gas."""

import re
from contextlib import closing

import pypdfium2.raw as raw

from cenik_schemas.messages import Message
from ingest.errors import RefusedError
from ingest.read.pdf.files import Pdf
from ingest.read.pdf.glyphs import plain_text
from ingest.read.pdf.scans import FEW_WORDS, OUTLINED_LETTERS
from ingest.text import fold

MANY_FIGURES = 40  # a document with fewer is cheap to read, and gets no second reading
SAMPLE = 6  # pages, which tell the language of a long document
ODD_SHARE = 0.02  # of the characters; a font with more that are unprintable has no text mapping

_RATE = re.compile(r"[CDcd] ?\d\d ?[dD]\b")
# The other cues are for folded text, and allow for letters that a font has lost or changed.
_ENERGY = re.compile(r"[mk] ?w ?h|p ?l ?y ?n|e ?l ?e ?k ?t")
_CROWNS = re.compile(r"\b(?:k ?[ce]\b|czk|korun)|\bk\W? ?/")
_CZECH = re.compile(r"\b(?:cen[aiyu]|sazb|dph\b|odber|spotreb|platn|dodav|smlouv|zakazn|kter|nebo\b|jsou\b|celkem)")
_OTHER_MONEY = re.compile(r"[€$£]|\b(?:eur|usd|pln|huf)\b")
_FIGURE = re.compile(r"\d[,.]\d\d")
_ODD = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ue000-\uf8ff\ufffd]")


def may_be_list(text: str) -> bool:
    """It names a rate, or energy together with crowns, or with Czech words and no other money."""
    if _RATE.search(text):
        return True
    text = fold(text)
    czech = _CROWNS.search(text) or (_CZECH.search(text) and not _OTHER_MONEY.search(text))
    return bool(czech and _ENERGY.search(text))


def screen(pdf: Pdf) -> None:
    """Raise RefusedError if the text rules out a price list. A page that may need OCR rules out nothing."""
    count = len(pdf.pages)
    sample = sorted({1, min(2, count), *(1 + (count - 1) * step // (SAMPLE - 2) for step in range(SAMPLE - 1))})
    texts: list[str] = []
    for number in [*sample, *(number for number in range(1, count + 1) if number not in sample)]:
        text = _readable_text(pdf, number)
        if text is None or may_be_list(text):
            return
        texts.append(text)
        if len(texts) == len(sample) and _is_foreign("\n".join(texts)):
            break
    whole = "\n".join(texts)
    if _has_many_figures(whole) and not may_be_list(whole):
        raise RefusedError(
            Message("not an energy price list: it names no Czech rate, and no price of energy in crowns")
        )


def _has_many_figures(text: str) -> bool:
    return len(_FIGURE.findall(text)) >= MANY_FIGURES


def _is_foreign(text: str) -> bool:
    """Tables with not one Czech word: no cover or terms of a Czech list look like that."""
    folded = fold(text)
    return _has_many_figures(text) and not _CZECH.search(folded) and not re.search(r"\bkc\b|czk", folded)


def _readable_text(pdf: Pdf, number: int) -> str | None:
    """None for a page that is a picture, or whose font is garbled."""
    with pdf.page(number) as page, closing(page.get_textpage()) as text_page:
        text, count = plain_text(text_page), text_page.count_chars()
        if len(text.split()) < FEW_WORDS:
            pictured = next(page.get_objects([raw.FPDF_PAGEOBJ_IMAGE, raw.FPDF_PAGEOBJ_FORM]), None)
            return None if pictured or raw.FPDFPage_CountObjects(page) > OUTLINED_LETTERS else text
        probes = range(0, count, count // 50 + 1)
        unmapped = sum(raw.FPDFText_HasUnicodeMapError(text_page, index) == 1 for index in probes) / len(probes)
    odd = (len(_ODD.findall(text)) + count - len(text)) / count
    return None if max(unmapped, odd) > ODD_SHARE else text
