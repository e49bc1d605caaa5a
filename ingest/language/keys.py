"""What a price is for, in words."""

from cenik_schemas.domain import AMPERE, plain
from cenik_schemas.messages import Message
from cenik_schemas.records import Key, Term
from ingest.language.names import COMPONENTS, TOTALS
from ingest.language.places import band


def customer(key: Key) -> str:
    """The rate or the gas band."""
    return key.rate or ("" if key.band_from is None else band(key.band_from, key.band_to))


def item(key: Key) -> str:
    """What is paid for, and in which price period."""
    name: str = COMPONENTS.get(key.component) or TOTALS.get(key.component) or key.component
    if key.period:
        name = Message("{item} {tariff}", item=name, tariff=key.period)
    limit = key.band_from if key.unit == AMPERE else key.band_to
    if key.phases and limit is not None:
        values = {"item": name, "breaker": f"{key.phases}×{plain(limit)}"}
        over = key.unit == AMPERE
        name = Message("{item} over {breaker} A", **values) if over else Message("{item} up to {breaker} A", **values)
    return Message("{item}, {period}", item=name, period=period(key.term)) if any(key.term) else name


def period(term: Term) -> str:
    if term.month_from and term.month_to:
        return Message("months {first}-{last}", first=term.month_from, last=term.month_to)
    if term.month_from:
        return Message("from month {first}", first=term.month_from)
    if term.date_from and term.date_to:
        return Message("from {first} to {last}", first=term.date_from, last=term.date_to)
    if term.date_from:
        return Message("from {first}", first=term.date_from)
    return Message("to {last}", last=term.date_to) if term.date_to else ""
