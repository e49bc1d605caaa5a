"""What decides which prices a customer pays: the rate and the breaker, or the gas band and the segment."""

import math
import re
from collections.abc import Collection, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from cenik_schemas import domain
from cenik_schemas.messages import Message
from cenik_schemas.records import Key
from ingest.billing.usage import Exact, option_name
from ingest.errors import CenikError

WATTS_A_STEP = 10  # an unmetered rate is priced for each step that is begun
_ELECTRICITY_FIELDS = ("rate", "breaker", "vt", "nt", "watts")
_GAS_FIELDS = ("mwh", "m3", "yearly_mwh")

Band = tuple[Decimal, Decimal | None]
Group = str | Decimal | None  # a rate, or the lower limit of a gas band: what a set of prices is for


class Customer(NamedTuple):
    rate: str | None = None
    tariffs: tuple[str | None, ...] = (None,)  # VT, or VT and NT; gas has one with no name, an unmetered rate none
    phases: int = 0
    amperes: int = 0
    steps: int = 0  # of installed power, on an unmetered rate
    segment: str | None = None  # for gas


def refuse_other_commodity(usage: Exact, commodity: str | None) -> None:
    gas = commodity == "gas"
    for name in _ELECTRICITY_FIELDS if gas else _GAS_FIELDS:
        if getattr(usage, name) is not None:
            option = option_name(name)
            raise CenikError(
                Message("{option} does not apply to gas; give --mwh", option=option)
                if gas
                else Message("{option} does not apply to electricity; give --rate, --breaker and --vt", option=option)
            )


def spell_rate(text: str | None) -> str:
    """`d 25D` as `D25d`."""
    return "".join((text or "").split()).capitalize()


def electricity_customer(usage: Exact, rate: str, two_tariffs: bool) -> Customer:
    if rate not in domain.UNMETERED_RATES:
        return Customer(rate, ("VT", "NT") if two_tariffs else ("VT",), *_read_breaker(usage.breaker))
    if usage.watts is None:
        raise CenikError(Message("{rate} is unmetered: give the installed power with --watts", rate=rate))
    return Customer(rate, (), steps=math.ceil(usage.watts / WATTS_A_STEP))


@lru_cache(maxsize=1024)
def _read_breaker(text: str | None) -> tuple[int, int]:
    match = re.fullmatch(r"([13])\s?[x×*]\s?([1-9]\d{0,3})\s?a?", (text or "").strip().lower())
    if not match:
        raise CenikError(Message("give the main breaker with --breaker, as one or three phases and amperes: 3x25"))
    return int(match[1]), int(match[2])


def gas_customer(usage: Exact, printed_segment: str | None) -> Customer:
    segment = usage.segment or printed_segment
    if segment == "both":
        raise CenikError(
            Message("only businesses pay the gas tax, and this list serves both: give --segment household or business")
        )
    return Customer(segment=segment)


def consumption_of(usage: Exact, customer: Customer) -> dict[str | None, Decimal]:
    """The MWh of each of the customer's tariffs."""
    given = {"VT": usage.vt, "NT": usage.nt, None: usage.mwh}
    found = {tariff: mwh for tariff in customer.tariffs if (mwh := given[tariff]) is not None}
    if len(found) < len(customer.tariffs):
        raise CenikError(_ask_for_consumption(customer))
    if usage.nt and customer.tariffs == ("VT",):
        raise CenikError(Message("{rate} has no low tariff: give all of its consumption with --vt", rate=customer.rate))
    return found


def _ask_for_consumption(customer: Customer) -> Message:
    if customer.rate is None:
        return Message("give the consumption of gas with --mwh")
    if "NT" in customer.tariffs:
        return Message("{rate} has two tariffs: give the MWh of each with --vt and --nt", rate=customer.rate)
    return Message("give the MWh of {rate} with --vt", rate=customer.rate)


def group_of(key: Key) -> Group:
    return key.rate or key.band_from


def bands_of(keys: Collection[Key]) -> list[Band]:
    return sorted({(key.band_from or Decimal(0), key.band_to) for key in keys}, key=lambda band: band[0])


def choose_band(bands: Sequence[Band], yearly_mwh: Decimal, segment: str | None) -> Decimal | None:
    """The lower limit of the band that a year's consumption falls in. For households the band above 63 MWh is open."""
    for low, high in bands:
        unlimited = high is None or (segment == "household" and low == bands[-1][0] >= domain.LARGE_GAS)
        if (low < yearly_mwh or not low) and (unlimited or yearly_mwh <= (high or 0)):
            return low
    return None
