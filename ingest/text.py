"""Normal forms of text."""

import re
import unicodedata
from functools import lru_cache

_INVISIBLE = (
    "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\ufffe\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
)
_UNUSUAL = re.compile(
    f"[\x00-\x08\x0b\x0e-\x1f\x7f-\xa0\u2000-\u200a\u202f\u205f\u3000\ufb00-\ufb04\uffff{_INVISIBLE}]"
)
_LINE = 1000  # characters; a shorter text is folded again and again, and a longer one would fill the cache
_SURROGATE = re.compile("[\ud800-\udfff]")
_PLAIN = dict.fromkeys("–—−‐‑‒―", "-") | dict.fromkeys("„“”‚‘’", '"') | {"×": "x"}


class _Folding(dict[int, str]):
    def __missing__(self, code: int) -> str:
        char = chr(code)
        self[code] = _PLAIN.get(char) or unicodedata.normalize("NFKD", char)[0].lower()[0]
        return self[code]


_FOLDING = _Folding()


def tidy(text: str) -> str:
    """Compose accents, make every kind of space a plain one, and drop characters that print nothing."""
    return unicodedata.normalize("NFC", _SURROGATE.sub("\ufffd", _UNUSUAL.sub(_usual, text)))


def _usual(match: re.Match[str]) -> str:
    char = match[0]
    if char.isspace():
        return " "
    return unicodedata.normalize("NFKC", char) if char.isalpha() else ""


def fold(text: str) -> str:
    """Lower case without accents, character for character, so that offsets hold in both texts."""
    if text.isascii():
        return text.lower()
    return _fold_line(text) if len(text) < _LINE else text.translate(_FOLDING)


@lru_cache(maxsize=8192)
def _fold_line(text: str) -> str:
    return text.translate(_FOLDING)


def words_of(text: str) -> list[str]:
    return re.findall("[a-z0-9]+", fold(text))


def squeeze(text: str) -> str:
    return " ".join(text.split())


def shorten(text: str, length: int = 120) -> str:
    text = squeeze(text)
    return text if len(text) <= length else text[: length - 1] + "…"
