"""Row numbers and column letters, as labels and formulas print them."""

import re

from ingest.extract.tokens.phrases import word_count

MARK = r"(?:\d{1,2}|[A-Z])"
_PREFIX = re.compile(
    r"[(\[]?(\d{1,2})[.)\]]? +(?![x×]|[MmKk]Wh|A\b|\d|měs[ií]c[eů]?\b|rok"
    r"|m3|[-–])|([A-Z])(?:[.)] +| +(?=[A-ZČŘŠŽÚ]|nad|do )|  )"
)
_NOUN = r"(?i:[řr][áa]d(?:ek|k\w+)|(?<!\.)[řr]\.|sloup(?:ec|c\w+)|sl\.)"
_LIST = rf"{MARK}\b(?![,.]\d)(?:\.? *(?:[+,–-]|a[žz]|a|nebo) *(?:{_NOUN} *)?{MARK}\b(?![,.]\d|(?<=12) ?[x×]))*"
_NAMED = re.compile(rf"(?<!\w){_NOUN} *(?:č\. *)?({_LIST})")
_SUM = re.compile(rf"(?<![\w,]){MARK}(?: *\+ *{MARK}\b)+")


def mark_of(text: str) -> str:
    """The number or letter in a cell such as "(3)" or "C = A + B"."""
    return str(re.findall(MARK, text)[0])


def split_mark(label: str) -> tuple[str, str]:
    """The number or letter that a label starts with, and the rest."""
    match = _PREFIX.match(label)
    if not match or not word_count(label):
        return "", label
    return match[1] or match[2], label[match.end() :]


def named_marks(text: str) -> list[str]:
    """The rows or columns that a formula names, with ranges such as "6 až 19" written out."""
    marks: list[str] = []
    for match in _NAMED.finditer(text):
        for first, last in re.findall(rf"\b({MARK})\b(?:\.? *(?:a[žz]|[–-]) *({MARK})\b)?", match[1]):
            if first.isdigit() and last.isdigit():
                marks += map(str, range(int(first), int(last) + 1))
            else:
                marks += map(chr, range(ord(first), ord(last) + 1)) if (first + last).isalpha() and last else [first]
    return marks


def summed_marks(label: str) -> tuple[str, ...]:
    """The rows or columns that a total's label adds up: "(1 + 4 + 21)"."""
    match = _SUM.search(re.sub(rf"{_NOUN} *", "", label))
    return tuple(re.findall(MARK, match[0])) if match else ()
