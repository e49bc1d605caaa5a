"""Sentences for people that keep their template and values, so that they can be stored and shown in any language."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, Self

from cenik_schemas.domain import money


class Message(str):
    """The English sentence. Its template is a literal with named fields, and is the id in the gettext catalogues.

    A value is text, an int, a Decimal (shown as money), a date, a `Key`, a `Term`, another message, or a tuple of
    these (shown with commas). Text is shown as it is in every language, so English words belong in a message.
    """

    template: str
    values: Mapping[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        message = super().__new__(cls, template.format_map({name: _shown(each) for name, each in values.items()}))
        message.template, message.values = template, values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), dict(self.values)


def plural(one: str, many: str, count: int, /, **values: Any) -> Message:
    """A message whose words depend on a number, which its templates call `count`."""
    return Message(one if count == 1 else many, count=count, **values)


def _shown(value: object) -> str:
    if type(value) is tuple:
        return ", ".join(map(_shown, value))
    return money(value) if isinstance(value, Decimal) else str(value)
