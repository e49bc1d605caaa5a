"""One language's way to say a message and to write a figure, a date or a name."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from string import Formatter
from typing import Any

from cenik_schemas.domain import money, plain
from cenik_schemas.messages import Message, plural
from cenik_schemas.records import Key, Term
from ingest.language import keys, names, places
from ingest.language.translations import Domain, load
from ingest.model import Finding

NO_BREAK = "\u00a0"
# A translation may name one of these methods for a value that is English text: `{low:number}`, `{place:place}`.
FORMATS = ("number", "day", "moment", "place", "unit", "area", "field", "component", "word", "title", "omitted")


@dataclass(frozen=True)
class Language:
    code: str
    domains: tuple[Domain, ...]

    @property
    def is_english(self) -> bool:
        return self.code == "en"

    def show(self, value: object) -> str:
        """A message, or any value that a message can hold. Other text stays as it is."""
        if isinstance(value, Message):
            return self._say(value)
        if self.is_english:
            return "" if value is None else str(Message("{value}", value=value))
        if isinstance(value, Key):
            return _within_sentence(self.key(value))
        if isinstance(value, Term):
            return self.show(keys.period(value))
        if isinstance(value, tuple):
            return ", ".join(map(self.show, value))
        if isinstance(value, date):
            return self.moment(value) if isinstance(value, datetime) else self.day(value)
        return self.figure(value) if isinstance(value, Decimal) else "" if value is None else str(value)

    def gettext(self, template: str, /, **values: Any) -> str:
        return self.show(Message(template, **values))

    def ngettext(self, one: str, many: str, count: int, /, **values: Any) -> str:
        return self.show(plural(one, many, count, **values))

    def sentence(self, message: str) -> str:
        """With a capital letter and a full stop."""
        text = self.show(message)
        return _capital(text) + ("" if text.rstrip('"”“').endswith((".", "…", "?", "!")) else ".")

    def knows(self, value: object) -> bool:
        """Whether a message can be said, with all the messages inside it."""
        if isinstance(value, Message):
            return self._template(value) is not None and all(map(self.knows, value.values.values()))
        return all(map(self.knows, value)) if type(value) is tuple else True

    def _template(self, message: Message) -> str | None:
        if self.is_english or not has_words(message.template):
            return message.template
        count = message.values.get("count")
        return load(self.code, self.domains).of(message.template, count if isinstance(count, int) else 0)

    def _say(self, message: Message) -> str:
        template = None if self.is_english else self._template(message)
        if template is None:
            return str(message)
        parts = Formatter().parse(template)
        return "".join(text + (self._value(message.values[name], how) if name else "") for text, name, how, _ in parts)

    def _value(self, value: object, how: str | None) -> str:
        if type(value) is tuple:
            return ", ".join(self._value(each, how) for each in value)
        if not how or isinstance(value, Message | Key):
            return self.show(value)
        text: str = getattr(self, how)(value)
        return _within_sentence(text) if how in ("field", "component", "title") else text

    def figure(self, amount: Decimal | None, signed: bool = False) -> str:
        """An exact amount, with its thousands set apart."""
        if amount is None:
            return ""
        whole, _, fraction = money(abs(amount)).partition(".")
        return _sign(amount, signed) + self.number(f"{int(whole):,}.{fraction}".replace(",", NO_BREAK))

    def crowns(self, amount: Decimal, signed: bool = False) -> str:
        """Rounded to whole crowns."""
        whole = f"{_sign(amount, signed)}{abs(amount):,.0f}".replace(",", " ")
        return self.gettext("{amount} CZK", amount=whole).replace(" ", NO_BREAK)

    def share(self, percent: Decimal | None, signed: bool = True) -> str:
        return "" if percent is None else f"{_sign(percent, signed)}{self.number(str(abs(percent)))}{NO_BREAK}%"

    def number(self, amount: Decimal | str | float) -> str:
        """A quantity, without trailing zeros."""
        text = plain(amount) if isinstance(amount, Decimal) else str(amount)
        return text if self.is_english else text.replace(".", ",")

    def day(self, day: date | str | None) -> str:
        """A date, which may be ISO text."""
        if not day or self.is_english:
            return str(day or "")[:10]
        day = date.fromisoformat(day[:10]) if isinstance(day, str) else day
        return NO_BREAK.join((f"{day.day}.", f"{day.month}.", str(day.year)))

    def moment(self, time: datetime | str | None) -> str:
        """A time, which may be ISO text, by this machine's clock."""
        if not time:
            return ""
        local = (datetime.fromisoformat(time) if isinstance(time, str) else time).astimezone()
        return f"{self.day(local)} {local:%H:%M}"

    def key(self, key: Key) -> str:
        """`D25d, breaker up to 3×25 A`."""
        return f"{self.customer(key)}, {_within_sentence(self.item(key))}" if key.customer else self.item(key)

    def customer(self, key: Key) -> str:
        return self.show(keys.customer(key))

    def item(self, key: Key) -> str:
        return self.show(keys.item(key))

    def place(self, place: str | None) -> str:
        """A place in a document, or a rate or band as `Key.customer` writes it."""
        return self.show(place) if isinstance(place, Message) else places.translated(place or "", self.show)

    def component(self, name: str) -> str:
        return self._name(names.COMPONENTS, name)

    def unit(self, unit: str) -> str:
        return self._name(names.UNITS, unit)

    def area(self, code: str | None) -> str:
        return self._name(names.AREAS, code)

    def field(self, name: str) -> str:
        """A field of a list's header."""
        return self._name(names.FIELDS, name)

    def header_value(self, name: str, value: Any) -> str:
        """What a field of a header holds. A date may be ISO text."""
        if value is None or name in ("supplier", "product", "term_months"):
            return self.show(value)
        if name == "vat_rate":
            return f"{self.number(value * 100)} %"
        if name == "distributor":
            return self.area(value)
        return self.word(value) if name in ("commodity", "segment") else self.day(value)

    def word(self, word: str | None) -> str:
        """A commodity, a segment, the state of a list, a severity, or the origin of a price."""
        return self._name(names.WORDS, word)

    def _name(self, known: Mapping[str, Message], name: str | None) -> str:
        return self.show(known.get(name or "", name))

    def omitted(self, _: object) -> str:
        """For an option or a line of a settings file, which the readers of a translation never type."""
        return ""

    def title(self, code: str) -> str:
        """What the findings with a code are about."""
        return self.show(names.TOPICS[code].title) if code in names.TOPICS else code

    def finding(self, finding: Finding) -> str:
        """What it says. One that was stored as English text, or by another release, is told by its code."""
        if self.is_english or (isinstance(finding.message, Message) and self.knows(finding.message)):
            return self.show(finding.message)
        gist = names.TOPICS[finding.code].gist if finding.code in names.TOPICS else finding.message
        return self.show(Message("{price}: {problem}", price=finding.price, problem=gist) if finding.price else gist)


def has_words(template: str) -> bool:
    """`{price}: {problem}` has none, and is the same in every language."""
    return any(char.isalpha() or char in '"“' for text, *_ in Formatter().parse(template) for char in text)


def _sign(amount: Decimal, signed: bool) -> str:
    return "−" if amount < 0 else "+" if signed and amount else ""


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _within_sentence(name: str) -> str:
    """`Breaker` loses its capital; `POZE` and `D25d` keep theirs."""
    return name[0].lower() + name[1:] if name[1:2].islower() else name
