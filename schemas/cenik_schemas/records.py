"""The records that a price list consists of. Each becomes one row of a validated frame."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from cenik_schemas.domain import AMPERE, plain


class Term(NamedTuple):
    """One of several price periods, in contract months or in calendar dates. Limits are inclusive."""

    month_from: int | None = None
    month_to: int | None = None
    date_from: date | None = None
    date_to: date | None = None

    def __str__(self) -> str:
        if not any(self):
            return ""
        if self.month_from:
            return f"months {self.month_from}-{self.month_to}" if self.month_to else f"from month {self.month_from}"
        limits = (("from", self.date_from), ("to", self.date_to))
        return " ".join(f"{word} {day}" for word, day in limits if day)

    @property
    def order(self) -> tuple[int, date]:
        return self.month_from or 0, self.date_from or date.min


ALWAYS = Term()


class Key(NamedTuple):
    """What a price is for. Unique within a list."""

    rate: str | None
    component: str
    period: str | None = None
    phases: int | None = None
    band_from: Decimal | None = None
    band_to: Decimal | None = None
    month_from: int | None = None
    month_to: int | None = None
    date_from: date | None = None
    date_to: date | None = None
    unit: str = ""

    @property
    def term(self) -> Term:
        limits = self[6:10]
        return ALWAYS if limits == ALWAYS else Term(*limits)

    @property
    def bare(self) -> "Key":
        """The component and its tariff alone, as a message names them."""
        return Key(None, self.component, self.period)

    @property
    def owner(self) -> "Key":
        """The rate or the gas band alone."""
        return Key(self.rate, "") if self.rate else Key(None, "", band_from=self.band_from, band_to=self.band_to)

    def during(self, term: Term) -> "Key":
        return Key(*self[:6], *term, self.unit)

    @property
    def customer(self) -> str:
        """The rate or the gas band: `D25d`, `1.89-7.56 MWh`."""
        if self.rate or self.band_from is None:
            return self.rate or ""
        low = plain(self.band_from)
        return f"over {low} MWh" if self.band_to is None else f"{low}-{plain(self.band_to)} MWh"

    @property
    def item(self) -> str:
        """What is paid for: `energy VT`, `breaker 3x25`, `breaker 3x63+` (per ampere above 3x63 A)."""
        limit = self.band_from if self.unit == AMPERE else self.band_to
        if self.phases and limit is not None:
            return f"{self.component} {self.phases}x{plain(limit)}{'+' if self.unit == AMPERE else ''}"
        return f"{self.component} {self.period or ''}".strip()

    def __str__(self) -> str:
        return " ".join(filter(None, (self.customer, self.item, str(self.term))))


class Spot(NamedTuple):
    """A rectangle on a PDF page, in points on the page turned upright, and the text in it."""

    page: int
    turn: int
    left: float
    top: float
    right: float
    bottom: float
    text: str


class Price(NamedTuple):
    """A printed price. `net` and `gross` keep their printed precision, which the checks rely on."""

    key: Key
    net: Decimal
    gross: Decimal | None = None
    label: str = ""
    location: str = ""
    spot: Spot | None = None
    mark: str = ""  # the printed row number or column letter
    folded: Decimal = Decimal(0)  # the operator's fee, which the printed figures include and `net` does not
    two_tariffs: bool = False  # whether the rate has a low tariff
    origin: str = "printed"  # or "book", "law" or "person"
    confirmed: bool = False  # by a gross price, a total, a rule, the book or a person; set when the list is checked
    table: int = 0  # which of `Sheet.tables` gives it, counted from 1; 0 where they agree


class Total(NamedTuple):
    """A printed sum. Its key's component is `total`, or `supply`, `regulated` or `operator` for a partial sum."""

    key: Key
    net: Decimal | None
    gross: Decimal | None = None
    label: str = ""
    location: str = ""
    spot: Spot | None = None
    parts: tuple[str, ...] = ()  # the marks that its label adds up
    table: int = 0  # as for a price


class Mark(NamedTuple):
    """A printed row number or column letter, or a formula's mention of one."""

    text: str
    role: str  # "priced", "unpriced" or "named" (in a formula)
    location: str
    opens: bool = False  # the first of a table or section, where numbering may start again

    @property
    def ordinal(self) -> int:
        return int(self.text) if self.text.isdigit() else ord(self.text) - ord("A") + 1


class Header(NamedTuple):
    """What a list says about itself."""

    supplier: str | None = None
    product: str | None = None
    commodity: str | None = None
    segment: str | None = None
    distributor: str | None = None
    valid_from: date | None = None
    valid_to: date | None = None
    regulated_from: date | None = None
    vat_rate: Decimal = Decimal("0.21")
    term_months: int | None = None  # the length of a fixed term


class Sheet(NamedTuple):
    """Everything about one list that the rules look at."""

    header: Header
    prices: tuple[Price, ...]
    totals: tuple[Total, ...] = ()
    marks: tuple[Mark, ...] = ()
    reach: Decimal | None = None  # the yearly MWh of gas that the list says it covers
    formula: tuple[str, ...] = ()  # the components in its formula for a year's bill, if it prints one
    scanned: bool = False  # its tables were read from an image, so every price needs a check to confirm it
    tables: tuple[str, ...] = ()  # the captions of tables that give the same prices twice, for a person to choose from

    def choosing(self, table: int) -> "Sheet":
        """The list with only one of its `tables`."""
        prices = tuple(each._replace(table=0) for each in self.prices if each.table in (0, table))
        totals = tuple(each._replace(table=0) for each in self.totals if each.table in (0, table))
        return self._replace(prices=prices, totals=totals, tables=())
