"""The difference between two lists."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from functools import cached_property
from typing import Any

from cenik_schemas.domain import DAY, MONTH, OPERATOR_COMPONENTS, RATIO, money
from cenik_schemas.records import ALWAYS, Key
from ingest.billing.typical import TypicalBill, typical_bills
from ingest.model import PriceList, key_to_dict, to_json

COMPARED_FIELDS = ("commodity", "segment", "distributor", "valid_from", "valid_to", "regulated_from", "vat_rate")


@dataclass(frozen=True)
class Change:
    """A net price that differs, or that only one of the lists has."""

    key: Key
    old: Decimal | None
    new: Decimal | None

    @property
    def kind(self) -> str:
        return "added" if self.old is None else "removed" if self.new is None else "changed"

    def to_dict(self) -> dict[str, Any]:
        return {**key_to_dict(self.key), "change": self.kind, **movement(self.old, self.new)}


def percent(old: Decimal | None, new: Decimal | None) -> Decimal | None:
    """Positive for a rise, also that of a negative price."""
    return None if not old or new is None else ((new - old) / abs(old) * 100).quantize(Decimal("0.1"), ROUND_HALF_UP)


def movement(old: Decimal | None, new: Decimal | None) -> dict[str, str | None]:
    amounts = {"old": old, "new": new, "difference": None if old is None or new is None else new - old}
    texts = {name: None if amount is None else money(amount) for name, amount in amounts.items()}
    return {**texts, "percent": to_json(percent(old, new))}


@dataclass(frozen=True)
class Diff:
    """`old` is None for a first edition."""

    old: PriceList | None
    new: PriceList

    @cached_property
    def changes(self) -> list[Change]:
        if self.old is None:
            return []
        old, new = ({price.key: price.net for price in each.prices} for each in (self.old, self.new))
        return [Change(key, old.get(key), new.get(key)) for key in new | old if old.get(key) != new.get(key)]

    @cached_property
    def header_changes(self) -> dict[str, tuple[Any, Any]]:
        if self.old is None:
            return {}
        pairs = {name: (getattr(self.old.header, name), getattr(self.new.header, name)) for name in COMPARED_FIELDS}
        return {name: pair for name, pair in pairs.items() if pair[0] != pair[1]}

    @property
    def differs(self) -> bool:
        return bool(self.changes or self.header_changes)

    @cached_property
    def equivalents(self) -> list[Change]:
        """Prices that changed their unit, their parts or their period, brought to one form so that they compare."""
        kinds: dict[Key, set[str]] = defaultdict(set)
        for change in self.changes:
            kinds[_common_key(change.key)].add(change.kind)
        reshaped = [key for key, found in kinds.items() if found != {"changed"}]
        if self.old is None or not reshaped:
            return []
        old, new = _common_form(self.old), _common_form(self.new)
        return [Change(key, old[key], new[key]) for key in reshaped if key in old and key in new]

    @cached_property
    def bills(self) -> list[TypicalBill]:
        return typical_bills(self.old, self.new)

    def to_dict(self) -> dict[str, Any]:
        return {
            "old": self.old and self.old.list_id,
            "new": self.new.list_id,
            "changes": [change.to_dict() for change in self.changes],
            "equivalents": [change.to_dict() for change in self.equivalents],
            "header_changes": [
                {"field": name, "old": to_json(old), "new": to_json(new)}
                for name, (old, new) in self.header_changes.items()
            ],
            "bills": [
                {"customer": each.name, "details": each.details, **movement(each.old, each.new)} for each in self.bills
            ],
        }


def _common_key(key: Key) -> Key:
    component = "market_operator" if key.component in OPERATOR_COMPONENTS else key.component
    return key.during(ALWAYS)._replace(component=component, unit=MONTH if key.unit == DAY else key.unit)


def _spot_terms(price_list: PriceList, amounts: dict[Key, Decimal]) -> dict[Key, Decimal]:
    """What a spot list leaves unsaid: a factor of 1, and that one markup holds for each tariff."""
    tariffs = {(price.key.rate, price.key.period) for price in price_list.prices if price.key.period}
    implied = {}
    for key in (key for key in amounts if key.component == "spot_markup"):
        implied[key._replace(component="spot_factor", period=None, unit=RATIO)] = Decimal(1)
        if key.period is None:
            implied |= {key._replace(period=period): amounts[key] for rate, period in tariffs if rate == key.rate}
    return implied


def _common_form(price_list: PriceList) -> dict[Key, Decimal]:
    """The first period's prices, with fees by the month and the operator's fee in one piece."""
    first = min({price.key.term for price in price_list.prices} - {ALWAYS}, key=lambda term: term.order, default=ALWAYS)
    amounts: dict[Key, Decimal] = defaultdict(Decimal)
    for key, net, *_ in price_list.prices:
        if key.term in (ALWAYS, first):
            monthly = (net * 365 / 12).quantize(Decimal("0.01"), ROUND_HALF_UP) if key.unit == DAY else net
            amounts[_common_key(key)] += monthly
    return _spot_terms(price_list, amounts) | amounts
