"""The meanings that a user's wordings give to sentences."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from ingest.extract.prose.amounts import amounts_in
from ingest.extract.prose.mentions import Mention
from ingest.text import fold, squeeze

# A whole figure, with its thousands and the dash before it, is one token: "85" is not found in "1 085" or "-85".
_TOKEN = re.compile(r"(?:(?<![\w,])- ?)?\d+(?: \d{3}(?!\d))*(?:[.,]\d+)*|[a-z]+|[%€+]")


class _Token(NamedTuple):
    text: str
    start: int
    end: int


@lru_cache(maxsize=1024)
def _tokens(folded: str) -> tuple[_Token, ...]:
    return tuple(_Token(match[0].replace(" ", ""), *match.span()) for match in _TOKEN.finditer(folded))


def taught_meaning(mention: Mention, sentences: Mapping[str, str]) -> str | None:
    """The target of the longest phrase that speaks of an amount."""
    fitting = [phrase for phrase in sentences if _speaks_of(squeeze(fold(phrase)), mention)]
    return sentences[max(reversed(fitting), key=len)] if fitting else None


def _speaks_of(phrase: str, mention: Mention) -> bool:
    """A phrase with amounts speaks of those alone. One with none speaks of the amount in whose clause it stands."""
    wanted = [token.text for token in _tokens(phrase)]
    if not _has_amount(phrase):
        return bool(_runs(wanted, mention.before) or _runs(wanted, mention.after)) or _covers(wanted, mention)
    return _covers(wanted, mention)


@lru_cache(maxsize=1024)
def _has_amount(phrase: str) -> bool:
    return bool(amounts_in(phrase) or re.search(r"\d\W*$|^\W*\d", phrase))


def _covers(wanted: list[str], mention: Mention) -> bool:
    return any(start <= mention.amount.start < end for start, end in _runs(wanted, mention.folded))


def _runs(wanted: list[str], folded: str) -> list[tuple[int, int]]:
    """Where a text has these tokens in a row."""
    tokens = _tokens(folded)
    texts = [token.text for token in tokens]
    starts = [at for at, text in enumerate(texts) if [text] == wanted[:1] and texts[at : at + len(wanted)] == wanted]
    return [(tokens[at].start, tokens[at + len(wanted) - 1].end) for at in starts]
