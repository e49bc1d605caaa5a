"""Records as JSON objects with named fields, and nothing lost: figures keep their printed precision.

A field that has its default value is left out, so a record can gain fields within a format version.
"""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any, TypeVar

from cenik_schemas.messages import Message
from cenik_schemas.records import Header, Key, Mark, Price, Sheet, Spot, Term, Total
from ingest.model import Finding

T = TypeVar("T")
_REQUIRED = object()
_PLAIN = frozenset((str, int, bool, float, type(None)))


def encode(value: Any) -> Any:
    """A record, or whatever one holds."""
    kind: Any = type(value)
    if kind in _PLAIN:
        return value
    if kind is Decimal:
        return str(value)
    if isinstance(value, Message):
        return {"template": value.template, "values": tagged(value.values)}
    if isinstance(value, dict):
        return tagged(value)
    if defaults := _defaults(kind):
        held = value if isinstance(value, tuple) else [getattr(value, name) for name, _ in defaults]
        return {
            name: each if type(each) in _PLAIN else encode(each)
            for (name, default), each in zip(defaults, held, strict=True)
            if each is not default and each != default
        }
    return list(map(encode, value)) if isinstance(value, tuple | list) else str(value)


@cache
def _defaults(kind: Any) -> list[tuple[str, object]]:
    if is_dataclass(kind):
        return [(each.name, each.default) for each in fields(kind)]
    return [(name, kind._field_defaults.get(name, _REQUIRED)) for name in getattr(kind, "_fields", ())]


_TAGS: dict[type, str] = {Decimal: "decimal", date: "date", Key: "key", Term: "term", Message: "message"}


def tagged(values: Any) -> dict[str, Any]:
    """Values whose names do not tell their types, such as those of a message: each says what it is."""
    return {name: _tag(value) for name, value in values.items()}


def _tag(value: object) -> Any:
    if type(value) in _TAGS:
        return {_TAGS[type(value)]: encode(value)}
    if type(value) is tuple:
        return list(map(_tag, value))
    return value if value is None or isinstance(value, int) else str(value)


def untagged(stored: dict[str, Any]) -> dict[str, Any]:
    return {name: _untag(value) for name, value in stored.items()}


def _untag(stored: Any) -> Any:
    if isinstance(stored, dict):
        ((tag, value),) = stored.items()
        return _DECODERS[tag](value)
    return tuple(map(_untag, stored)) if isinstance(stored, list) else stored


def decode(kind: Callable[..., T], stored: dict[str, Any]) -> T:
    """A field's name tells its type, in whichever record it stands."""
    return kind(**{n: _DECODERS[n](v) if v is not None and n in _DECODERS else v for n, v in stored.items()})


def message(stored: Any) -> str:
    return stored if isinstance(stored, str) else Message(stored["template"], **untagged(stored["values"]))


@lru_cache(maxsize=4096)
def _key(items: tuple[tuple[str, Any], ...]) -> Key:
    return decode(Key, dict(items))


def _one(kind: Callable[..., T]) -> Callable[[Any], T]:
    return lambda stored: decode(kind, stored)


def _many(kind: Callable[..., T]) -> Callable[[Any], tuple[T, ...]]:
    return lambda stored: tuple(decode(kind, each) for each in stored)


_DECODERS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("decimal", "net", "gross", "folded", "band_from", "band_to", "vat_rate", "reach"), Decimal),
    **dict.fromkeys(("date", "date_from", "date_to", "first", "last"), date.fromisoformat),
    **dict.fromkeys(("valid_from", "valid_to", "regulated_from"), date.fromisoformat),
    **dict.fromkeys(("key", "price"), lambda stored: _key(tuple(stored.items()))),
    **dict.fromkeys(("parts", "formula", "sources"), tuple),
    **dict.fromkeys(("prices", "fills"), _many(Price)),
    **dict.fromkeys(("findings", "waivers"), _many(Finding)),
    **dict.fromkeys(("suggestion", "given"), untagged),
    "tables": lambda stored: tuple(map(message, stored)),
    "covers": _many(Key),
    "message": message,
    "term": _one(Term),
    "spot": lambda stored: Spot(**stored),
    "sheet": _one(Sheet),
    "header": _one(Header),
    "totals": _many(Total),
    "marks": _many(Mark),
}
