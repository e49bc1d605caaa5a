"""The law's caps on a supplier's prices, as in 2023."""

from collections.abc import Iterator
from functools import cache

from cenik_schemas import domain
from cenik_schemas.messages import Message
from ingest.billing.days import Day, last_day, to_date
from ingest.billing.schedule import Charge, Item, Remark, Schedule, make_item
from ingest.book import law

_RULES = {"energy": ("energy_cap", domain.MWH), "supplier_fee": ("fee_cap", domain.MONTH)}
LONGEST_MONTH = 31  # days


def apply_caps(schedule: Schedule, commodity: str) -> Schedule:
    """Energy and the fee are capped each by itself. The days of a spot price are left as they are, with a note."""
    spot = [charge for charge in schedule.charges if charge.item.factor is not None]
    charges, notes = [], []
    for charge in schedule.charges:
        parts = [charge]
        for rule in _rules_for(charge.item.key.component, commodity):
            first, last = max(rule.first.toordinal(), charge.first), min(rule.last.toordinal(), charge.last)
            if first > last:
                continue
            if any(each.first <= last and first <= each.last for each in spot):
                notes.append(Remark(_spot_note(rule), first, last))
            elif charge.item.key.component == "surcharge":
                notes.append(Remark(_surcharge_note(rule), first, last))
            elif _may_exceed(charge.item, rule):
                parts[-1:] = _cap(parts[-1], rule, first, last)
        charges += parts
    return Schedule(charges, schedule.gaps, notes)


@cache
def _rules_for(component: str, commodity: str) -> tuple[law.Rule, ...]:
    return law.rules(commodity, _RULES.get(component, _RULES["energy"])[0])


def _may_exceed(item: Item, rule: law.Rule) -> bool:
    if item.key.unit == domain.M3:
        return True
    return item.price * (LONGEST_MONTH if item.key.unit == domain.DAY else 1) > rule.amount


def _cap(charge: Charge, rule: law.Rule, first: Day, last: Day) -> list[Charge]:
    item = charge.item
    limit = make_item(item.key._replace(unit=_RULES[item.key.component][1]), rule.amount, "law")
    capped = limit if item.key.unit == limit.key.unit else item._replace(ceiling=limit)
    runs = _months(first, last) if item.key.unit == domain.DAY else [(first, last)]
    parts = [charge._replace(last=first - 1), *(Charge(capped, *run) for run in runs), charge._replace(first=last + 1)]
    return [part for part in parts if part.first <= part.last]


def _months(first: Day, last: Day) -> Iterator[tuple[Day, Day]]:
    """A daily fee may be over a monthly cap in January and under it in February."""
    while first <= last:
        end = min(last_day(to_date(first).replace(day=1), 1), last)
        yield first, end
        first = end + 1


@cache
def _spot_note(rule: law.Rule) -> Message:
    return Message(
        "How the price cap of {first} to {last} applied to spot lists is not established, so it is not applied: "
        "less may be due.",
        first=rule.first,
        last=rule.last,
    )


@cache
def _surcharge_note(rule: law.Rule) -> Message:
    return Message(
        "The surcharge or discount is billed in full, outside the price cap of {first} to {last}.",
        first=rule.first,
        last=rule.last,
    )
