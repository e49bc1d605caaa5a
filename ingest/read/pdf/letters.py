"""Letters that a font maps to nothing, named from a picture of the page while the figures stay those of the text."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

from ingest.read.document import Line
from ingest.read.geometry import Word
from ingest.read.pdf.content import Content
from ingest.read.pdf.glyphs import UNKNOWN, Glyphs

FEW = 2  # damaged words that need no mending: a footnote's dagger may have no text
READABLE_SHARE = 0.6  # of a page's characters, below which its whole font is garbled

_LETTER = r"[^\W\d_]"
_DAMAGED = re.compile(f"{_LETTER}{UNKNOWN}")
_LETTERS = re.compile(f"(?:{_LETTER}|{UNKNOWN})+")


def lacks_letters(words: list[Word]) -> bool:
    """ "K�/m�s�c": letters are missing from words that are otherwise there."""
    return sum(bool(_DAMAGED.search(word.text)) for word in words) > FEW


def can_be_mended(glyphs: Glyphs) -> bool:
    printed = "".join(glyphs.text.split())
    return printed.count(UNKNOWN) < (1 - READABLE_SHARE) * len(printed)


def mend_letters(content: Content, glyphs: Glyphs, recognised: list[Line]) -> None:
    """Each unknown glyph becomes the letter that OCR most often reads in its place."""
    vocabulary = Counter(word for line in recognised for cell in line.cells for word in _LETTERS.findall(cell.text))
    damaged = list(_with_shapes(content, glyphs))
    votes: dict[Hashable, Counter[str]] = defaultdict(Counter)
    for word, shapes in damaged:
        rest = iter(shapes)
        for piece in _LETTERS.findall(word.text):
            own = [next(rest) for _ in range(piece.count(UNKNOWN))]
            for reading in _readings(piece, vocabulary):
                for shape, letter in zip(own, reading, strict=True):
                    votes[shape][letter] += 1
    for word, shapes in damaged:
        for shape in shapes:
            word.text = word.text.replace(UNKNOWN, votes[shape].most_common(1)[0][0] if votes[shape] else "\0", 1)
        word.text = word.text.replace("\0", UNKNOWN)


def _with_shapes(content: Content, glyphs: Glyphs) -> Iterator[tuple[Word, list[Hashable]]]:
    for address, shapes in glyphs.shapes.items():
        words, rest = content.texts[address].words, iter(shapes)
        if sum(word.text.count(UNKNOWN) for word in words) == len(shapes):
            yield from ((word, [next(rest) for _ in range(word.text.count(UNKNOWN))]) for word in words)


def _readings(piece: str, vocabulary: Counter[str]) -> Iterator[tuple[str, ...]]:
    """What the recognised words that fit a damaged one have in its gaps: a letter, or a ligature."""
    if UNKNOWN not in piece or not piece.strip(UNKNOWN):
        return
    pattern = re.compile(piece.replace(UNKNOWN, "(ff?[il]|[ft][fti]|.)"))
    yield from (match.groups() for match in map(pattern.fullmatch, vocabulary) if match)
