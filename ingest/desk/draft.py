"""A person's unsaved corrections, read from the page's form.

A cell or a header field is in the form only once it has been edited. What cannot be understood is left out of the
corrections and named in `problems`, so that the rest can still be checked.
"""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from werkzeug.datastructures import MultiDict

from cenik_schemas.domain import RATIO, SEGMENTS
from cenik_schemas.messages import Message
from cenik_schemas.records import Header, Key
from ingest.billing.usage import parse_day
from ingest.errors import CenikError
from ingest.language import Language
from ingest.language.names import AREAS
from ingest.pipeline import naming
from ingest.pipeline.options import HEADER_FIELDS

DATES = ("valid_from", "valid_to", "regulated_from")
PRICE = "price|"


def field_of(key: Key) -> str:
    return f"{PRICE}{key}|{key.unit}"


@dataclass
class Draft:
    form: MultiDict[str, str]
    header: dict[str, Any] = field(default_factory=dict)
    prices: dict[str, str] = field(default_factory=dict)  # as `accept` takes them
    problems: dict[str, str] = field(default_factory=dict)  # by the name of their field

    @property
    def taken(self) -> dict[str, str]:
        """The ids of the findings whose suggestions are taken, each with its code."""
        return {name: code for name, _, code in (each.partition(" ") for each in self.form.getlist("take"))}

    def set_price(self, name: str, text: str, source: str) -> None:
        """`name` is the price's field, and `source` the one that it was typed into. No text removes the price."""
        selector, _, unit = name.removeprefix(PRICE).partition("|")
        if not _is_amount(text):
            self.problems[source] = Message('"{text}" is no price. Write a number, such as 1 234.50.', text=text)
            return
        # One name can have two units, as a surcharge has. Spaces in a name do not count.
        while selector in self.prices:
            selector += " "
        self.prices[selector] = f"{text or 'none'} {unit.removeprefix(RATIO)}".strip()


def read_draft(form: MultiDict[str, str], header: Header, speech: Language) -> Draft:
    draft = Draft(form)
    for name in HEADER_FIELDS:
        try:
            if name in form:
                draft.header |= _changed(name, form[name].strip(), header, speech)
        except CenikError as error:
            draft.problems[name] = error.message
        if name in form.getlist("confirm") and getattr(header, name):
            draft.header.setdefault(name, getattr(header, name))
    for name, text in form.items():
        if name.startswith(PRICE):
            draft.set_price(name, text.strip(), name)
    return draft


def _changed(name: str, text: str, header: Header, speech: Language) -> dict[str, object]:
    if text:
        return {name: _value(name, text, speech)}
    if getattr(header, name):
        raise CenikError(Message("This can be changed, but not left empty."))
    return {}


def _value(name: str, text: str, speech: Language) -> object:
    if name in DATES:
        return read_day(text)
    if name == "segment" and text not in SEGMENTS:
        raise CenikError(Message("Choose one of the possibilities."))
    codes = {speech.area(code): code for code in AREAS} if name == "distributor" else {}
    return codes.get(text, text)


def read_day(text: str) -> date:
    if day := parse_day(" ".join(text.split())):
        return day
    raise CenikError(Message('"{text}" is no date. Write it as {example}.', text=text, example=date(2026, 1, 31)))


def _is_amount(text: str) -> bool:
    """Nothing, a net price, or a net and a gross one with a stroke between them."""
    try:
        return not text or len([naming.amount(part, "") for part in text.split("/")]) <= 2
    except CenikError:
        return False
