"""The shape of a phrase: how long it is, whether it breaks off, whether it only qualifies another."""

import re
from functools import lru_cache

from ingest.extract.tokens.units import is_unit
from ingest.extract.tokens.wordings import Wordings
from ingest.text import fold

MARKER_WORDS = 6  # at most, in a remark such as "ceny jsou uvedeny bez DPH"
SENTENCE_WORDS = 12  # from which a cell beside prices is a sentence
CAPTION_WORDS = 14  # at most, in a heading
LABEL_WORDS = 22  # at most, in a label
_WORD = re.compile(r"[^\W\d]{2,}")
_DANGLING = re.compile(
    r"(?:\b(?:za|na|do|nad|od|v|ve|z|ze|o|s|k|bez|pro|podle|dle|nebo|vysi|je|cini|vc\.)|[,+(=/-]|\sx)$"
)
_ONE_SIGN = re.compile(r"\W*\w?\W*")


@lru_cache(maxsize=8192)
def word_count(text: str) -> int:
    return len(_WORD.findall(text))


@lru_cache(maxsize=8192)
def dangles(text: str) -> bool:
    """Whether a text breaks off in mid-phrase: "Cena za", "(Kč/MWh"."""
    if text.endswith(" a") or text.count("(") > text.count(")"):
        return True
    return bool(_DANGLING.search(fold(text[-12:])))


@lru_cache(maxsize=8192)
def is_marker(text: str, wordings: Wordings) -> bool:
    """Whether a text only qualifies a label: a unit, "bez DPH", a row's letter."""
    if _ONE_SIGN.fullmatch(text) or is_unit(text):
        return True
    if word_count(text) > MARKER_WORDS:
        return False
    concepts = wordings.concepts(text)
    return bool(concepts) and concepts <= {"net", "gross"}
