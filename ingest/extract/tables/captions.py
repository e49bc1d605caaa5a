"""Lines that can head a table or some of its rows."""

import re

from ingest.extract.tokens.phrases import CAPTION_WORDS, LABEL_WORDS, word_count
from ingest.text import fold

LEGEND_REACH = 300  # characters of a heading in which a remark is looked for
_LIST = re.compile(r"\bcenik|\b(?:platny|ucinny|platnost|ucinnost)\b")
_REMARK = re.compile(r"[(,;] ?[^(,;]*(?:zavor[ck]|tucn|kurziv)")
_LEGEND = re.compile(r"zavor[ck]|tucn|kurziv|=|\bjsou\b.*\bdo konce\b")


def names_list(text: str) -> bool:
    """Whether a line speaks of the list as a whole, so that its date is no price period."""
    return bool(_LIST.search(fold(text)))


def without_legend(text: str) -> str:
    """A heading without a remark such as "(v závorce s DPH)"."""
    legend = _REMARK.search(fold(text[:LEGEND_REACH]))
    return text[: legend.start()] if legend and "dph" not in fold(text[: legend.start()]) else text


def is_caption(text: str) -> bool:
    """Whether a line can head a table or its rows: not a sentence, nor a legend such as "tučně s DPH"."""
    folded = fold(text)
    return word_count(text) <= (LABEL_WORDS if "jistic" in folded else CAPTION_WORDS) and not _LEGEND.search(folded)
