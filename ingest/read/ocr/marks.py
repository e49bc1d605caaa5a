"""Small raised signs within a phrase: footnote marks, raised hellers and the 3 of m³.

Tesseract reads them as digits of the figure that they touch, or as quotes, so they are read by themselves.
"""

from itertools import groupby

from ingest.read.ocr.phrases import Blot, Phrase

# In heights of a capital.
RAISED = 0.16  # its lower edge is this far above the baseline, at least
TALL = 0.47  # a quote or an accent is lower
FULL_SIZE = 0.92
TOP = 0.88  # it reaches this high, which a plus or a times sign does not
LETTERS = 2  # fewer give no baseline to go by


def split_marks(phrase: Phrase) -> tuple[Phrase, list[Phrase]]:
    """A phrase without its raised signs, and each run of those."""
    if len(phrase.letters) <= LETTERS:
        return phrase, []
    standing = [blot for blot in phrase.blots if not _is_raised(blot, phrase)]
    runs = [
        list(run)
        for free, run in groupby(sorted(phrase.blots), key=lambda blot: _floats(blot, phrase, standing))
        if free
    ]
    marks = [run for run in runs if any(_is_sign(blot, phrase) for blot in run)]
    taken = {blot for run in marks for blot in run}
    letters, bits = (tuple(blot for blot in each if blot not in taken) for each in (phrase.letters, phrase.bits))
    if not letters:
        return phrase, []
    return Phrase(letters, bits, phrase.turn), [_mark(run, phrase) for run in marks]


def _mark(run: list[Blot], phrase: Phrase) -> Phrase:
    tallest = max(blot.height for blot in run)
    letters = tuple(blot for blot in run if 2 * blot.height > tallest)
    return Phrase(letters, tuple(blot for blot in run if blot not in letters), phrase.turn)


def _is_raised(blot: Blot, phrase: Phrase) -> bool:
    return phrase.base - blot.bottom >= RAISED * phrase.height


def _floats(blot: Blot, phrase: Phrase, standing: list[Blot]) -> bool:
    """It has no letter below it, as an accent or the upper ring of a per cent sign has."""
    middle = (blot.left + blot.right) / 2
    flat = blot.width > 2 * blot.height
    return (
        _is_raised(blot, phrase)
        and not flat
        and not any(
            other.left - 1 <= middle <= other.right + 1 or blot.right - other.left > 1 > blot.left - other.left
            for other in standing
        )
    )


def _is_sign(blot: Blot, phrase: Phrase) -> bool:
    return TALL <= blot.height / phrase.height < FULL_SIZE and phrase.base - blot.top >= TOP * phrase.height
