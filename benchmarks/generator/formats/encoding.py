"""Save text the way people's programs do."""

import unicodedata

from benchmarks.generator.style import Style

LEGACY = ("windows-1250", "iso-8859-2")
LINE_ENDS = {"lf": "\n", "crlf": "\r\n", "cr": "\r"}

_LEGACY_STAND_INS = str.maketrans({"–": "-", "³": "3"})


def encode(text: str, style: Style) -> bytes:
    """Text in the style's encoding, line ends and form of accents."""
    text = text.replace("\n", LINE_ENDS[style.line_end])
    if style.accents == "decomposed":
        text = unicodedata.normalize("NFD", text)
    if style.encoding in LEGACY:
        text = text.translate(_LEGACY_STAND_INS)
    if style.encoding.startswith("utf-16"):
        text = "\N{BYTE ORDER MARK}" + text
    return text.encode(style.encoding)
