"""Signs that a text was cut short. What is left may add up, and still lack a later period's table or a term."""

import re
from collections import Counter
from collections.abc import Sequence

from cenik_schemas.domain import MWH
from cenik_schemas.messages import Message
from ingest.extract.streams.claims import Claim, UndecidedError
from ingest.extract.streams.scene import Scene

_PAGE_COUNT = re.compile(r"\bstr(?:ana|anka|\.)\s(?P<page>\d\d?)\s?(?:/|ze?\s)\s?(?P<pages>\d\d?)\b")


def check_ending(claims: Sequence[Claim], scene: Scene) -> None:
    text = scene.text.folded
    counts = list(_PAGE_COUNT.finditer(text))
    if counts and not any(each["page"] == each["pages"] for each in counts):
        message = Message("the text lacks its last page, page {page}", page=int(counts[-1]["pages"]))
        raise UndecidedError(message, at=counts[-1].start())
    last = scene.runs[-1][-1]
    if not re.search(r"[a-z]", text[last.end :]) and _has_uneven_totals(claims):
        raise UndecidedError(Message("the text ends in the middle of its table"), at=last.start)


def _has_uneven_totals(claims: Sequence[Claim]) -> bool:
    """Some rates or bands have fewer figures for their total by the MWh than others."""
    priced = {(each.customer, each.meaning.period, each.meaning.term) for each in claims if each.component == "energy"}
    figures = Counter[object]()
    for each in claims:
        if each.is_total and each.unit.name == MWH:
            figures[each.customer, each.meaning.period, each.meaning.term] += len(each.amount.numbers)
    return len({figures[slot] for slot in priced}) > 1
