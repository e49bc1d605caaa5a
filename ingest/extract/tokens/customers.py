"""The axis that every tariff table has: electricity rates, or bands of yearly gas consumption."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from cenik_schemas.domain import GAS_LIMITS, LARGE_GAS
from cenik_schemas.records import Key
from ingest.extract.tokens.figures import to_decimal
from ingest.extract.tokens.wordings import Wordings
from ingest.read.document import Cell
from ingest.text import fold

_CODE = r"\b([cd]) {0,2}(\d\d) ?d\b"
RATE = re.compile(rf"{_CODE}|\b([cd])(\d\d)\b")
_DIGIT = re.compile(r"\d")
_JOINT = re.compile(r" *(?:[,/+;&]|a|i|nebo|(?P<range>-|az)) *")
_LIMIT = r"(?:[1-9]\d{0,2}(?:  ?|\.)\d{3}|\d{1,6}(?:[.,]\d{1,5})?)"
# A footnote mark may touch a limit: "630 0003)".
_END = (
    r"(?:\d\)|(?![.,]?\d))(?! ?(?:x\b|x\d|%|a\b(?! vi)|\.? ?mesic|\. ?\d"
    r"|\. ?[a-z]+ \d{4}))(?: ?[mk]wh(?: ?/ ?rok| rocne| za rok)?)?"
)
_BAND = re.compile(
    rf"(?<![\w.,])(?:(?:(?:nad|od|pres|>) ?)?(?P<low>{_LIMIT}){_END}(?: vcetne)?,? {{0,2}}"
    rf"(?:- ?do|do|-|az|≤|<=) {{0,2}}(?P<high>{_LIMIT}){_END}"
    rf"|(?:do|≤|<=?) {{0,2}}(?P<only_high>{_LIMIT}){_END}"
    rf"|(?:nad|od|pres|vice nez|>) {{0,2}}(?P<only_low>{_LIMIT}){_END}|(?P<onwards>{_LIMIT}){_END} a vi[cs]\w*)"
    r"(?: vcetne| vc\.)?(?:,? ?\d\)|\*)*"
)
KWH_FROM = 1000  # a larger limit is in kWh
NEXT_UNIT = Decimal("0.01")  # MWh by which "1 891 - 7 560" or "1,90 - 7,56" starts above the limit


class Customer(NamedTuple):
    """A rate or a gas band: whom a price applies to."""

    rate: str | None = None
    band_from: Decimal | None = None
    band_to: Decimal | None = None

    @property
    def is_large(self) -> bool:
        return self.band_from is not None and self.band_from >= LARGE_GAS

    def __str__(self) -> str:
        return self.rate or Key(None, "", band_from=self.band_from, band_to=self.band_to).customer


@dataclass(frozen=True, eq=False, slots=True)
class Head:
    """The cell that heads a row or column of prices. With no customers, the prices are for all of them."""

    customers: tuple[Customer, ...]
    cell: Cell
    words: str = ""  # "VT" or "NT", where a rate has a column for each

    @property
    def commodity(self) -> str | None:
        if not self.customers:
            return None
        return "electricity" if self.customers[0].rate else "gas"

    def __str__(self) -> str:
        return ", ".join(map(str, self.customers))


class Found(NamedTuple):
    customers: tuple[Customer, ...]
    start: int
    end: int


def find_customers(text: str, wordings: Wordings) -> list[Found]:
    """The groups of rates, or the bands, that a text names."""
    return list(_find(text, wordings)) if _DIGIT.search(text) else []


@lru_cache(maxsize=4096)
def _find(text: str, wordings: Wordings) -> list[Found]:
    folded = fold(text)
    return _find_rates(folded, wordings) or _find_bands(folded)


def _find_rates(text: str, wordings: Wordings) -> list[Found]:
    groups: list[Found] = []
    for match in RATE.finditer(text):
        rate = f"{(match[1] or match[3]).upper()}{match[2] or match[4]}d"
        if match[3] and rate not in wordings.rates:
            continue
        joint = _JOINT.fullmatch(text, groups[-1].end, match.start()) if groups else None
        if not joint or len(groups[-1].customers) > len(wordings.rates):
            groups.append(Found((Customer(rate),), *match.span()))
            continue
        before = groups.pop()
        first = before.customers[-1].rate or ""
        between = sorted(each for each in wordings.rates if first < each < rate) if joint["range"] else []
        groups.append(Found((*before.customers, *map(Customer, [*between, rate])), before.start, match.end()))
    return groups


def _find_bands(text: str) -> list[Found]:
    bands = []
    for match in _BAND.finditer(text):
        low = match["low"] or match["only_low"] or match["onwards"]
        high = match["high"] or match["only_high"]
        band = band_between(*(None if each is None else _limit(each) for each in (low, high)))
        if band:
            bands.append(Found((band,), *match.span()))
    return bands


def _limit(text: str) -> Decimal:
    return to_decimal(text.replace(".", "") if re.fullmatch(r"\d+\.\d{3}", text) else text)


def band_between(low: Decimal | None, high: Decimal | None) -> Customer | None:
    """The band with these printed limits, if at least one of them is a limit that gas lists use."""
    divisor = 1000 if max(low or 0, high or 0) >= KWH_FROM else 1
    lower, upper = (low or Decimal(0)) / divisor, None if high is None else high / divisor
    lower = next((limit for limit in (Decimal(0), *GAS_LIMITS) if 0 <= lower - limit <= NEXT_UNIT), lower)
    upper = next((limit for limit in GAS_LIMITS if limit == upper), upper)
    if upper is not None and upper <= lower:
        return None
    return Customer(None, lower, upper) if lower in GAS_LIMITS or upper in GAS_LIMITS else None
