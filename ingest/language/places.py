"""Places in documents, and customers, as messages.

The tariff table publishes a place as English text (`page 2, row 14, C26d`), so that is how every stage hands it on.
"""

import re
from collections.abc import Callable
from decimal import Decimal

from cenik_schemas.domain import plain
from cenik_schemas.messages import Message

_NOUNS: dict[str, Callable[[str], Message]] = {
    "page": lambda name: Message("page {name}", name=name),
    "line": lambda name: Message("line {name}", name=name),
    "row": lambda name: Message("row {name}", name=name),
    "column": lambda name: Message("column {name}", name=name),
    "cell": lambda name: Message("cell {name}", name=name),
    "sheet": lambda name: Message("sheet {name}", name=name),
    "table": lambda name: Message("table {name}", name=name),
    "paragraph": lambda name: Message("paragraph {name}", name=name),
}
_LIMIT = r"\d+(?:\.\d+)?"
# A quoted label is the document's own text, and is passed over.
_PART = re.compile(
    rf'"[^"]*"|(?:^|(?<=[,:] ))(?:(?P<noun>{"|".join(_NOUNS)}) (?P<name>[^,]+)'
    rf"|over (?P<over>{_LIMIT}) MWh|(?P<low>{_LIMIT})-(?P<high>{_LIMIT}) MWh)"
)


def band(low: Decimal, high: Decimal | None) -> Message:
    """A band of yearly gas consumption."""
    start = plain(low)
    if high is None:
        return Message("over {low} MWh", low=start)
    return Message("{low}-{high} MWh", low=start, high=plain(high))


def translated(place: str, show: Callable[[Message], str]) -> str:
    def part(match: re.Match[str]) -> str:
        if match["noun"]:
            return show(_NOUNS[match["noun"]](match["name"]))
        if match["over"]:
            return show(band(Decimal(match["over"]), None))
        return show(band(Decimal(match["low"]), Decimal(match["high"]))) if match["low"] else match[0]

    return _PART.sub(part, place)
