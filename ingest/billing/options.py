"""The options of an invoice besides the consumption, and the files that they name."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, ParamSpec, TypeVar

from cenik_schemas.messages import Message
from ingest.billing.usage import option_name, quoted
from ingest.errors import CenikError

if TYPE_CHECKING:
    from ingest.billing.files.market import Market
    from ingest.billing.files.profiles import Profiles

P = ParamSpec("P")
T = TypeVar("T")
AnyPath = str | os.PathLike[str]
CHOICES = {"market_currency": ("eur", "czk"), "market_interval": ("quarter", "hour"), "gas_index": ("price", "ote")}
OPEN_FILES = 32  # profiles, and markets, that a batch keeps in memory


@dataclass(frozen=True)
class InvoiceOptions:
    profile: AnyPath | None = None  # meter readings or a load profile
    market: AnyPath | Iterable[AnyPath] = ()  # files or folders with OTE's prices
    fx: AnyPath | Iterable[AnyPath] = ()  # files or folders with ČNB's rates
    market_currency: str | None = None  # "EUR" or "CZK", of the files that do not state theirs
    market_interval: str = "quarter"  # or "hour"
    gas_index: str = "price"  # or "ote": OTE's `Price` or its `IndexOte`
    law: bool = True

    def __post_init__(self) -> None:
        for name in ("market", "fx"):
            paths = getattr(self, name) or ()
            object.__setattr__(self, name, (paths,) if isinstance(paths, str | os.PathLike) else tuple(paths))


def read_choice(name: str, value: str) -> str:
    choice = str(value).strip().lower()
    if choice not in CHOICES[name]:
        one, other = CHOICES[name]
        named = {"option": option_name(name), "value": quoted(value)}
        raise CenikError(Message("{option} must be {one} or {other}, not {value}", one=one, other=other, **named))
    return choice


def remembering(function: Callable[P, T], most: int | None = None) -> Callable[P, T]:
    """A cache that keeps expected errors too, so that a bad file is not read again for each row that names it."""

    @lru_cache(most)
    def outcome(*arguments: P.args, **named: P.kwargs) -> T | CenikError:
        try:
            return function(*arguments, **named)
        except CenikError as error:
            return error

    def call(*arguments: P.args, **named: P.kwargs) -> T:
        found = outcome(*arguments, **named)  # type: ignore[arg-type]
        if isinstance(found, CenikError):
            raise CenikError(found.message)
        return found

    return call


def open_profiles(path: AnyPath) -> "Profiles":
    from ingest.billing.files.profiles import Profiles

    return Profiles(Path(path))


def open_market(options: InvoiceOptions) -> "Market | None":
    currency = options.market_currency and read_choice("market_currency", options.market_currency).upper()
    hourly = read_choice("market_interval", options.market_interval) == "hour"
    gas_index = read_choice("gas_index", options.gas_index) == "ote"
    if not options.market:
        return None
    from ingest.billing.files.market import Market
    from ingest.billing.files.ote import Choice

    return Market(paths_of(options.market), paths_of(options.fx), Choice(hourly, gas_index), currency)


def paths_of(given: AnyPath | Iterable[AnyPath]) -> list[Path]:
    return [Path(given)] if isinstance(given, str | os.PathLike) else list(map(Path, given))
