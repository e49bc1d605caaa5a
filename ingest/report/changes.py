"""A diff as people read it: a headline, typical bills, and equal changes folded into one line."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from cenik_schemas.domain import SUPPLIER_COMPONENTS, plain
from cenik_schemas.records import ALWAYS
from ingest.billing.diff import Change, Diff, percent
from ingest.billing.typical import MARKET_PRICE
from ingest.model import PriceList
from ingest.report import wording
from ingest.report.wording import count, crowns, figure, item_name, item_order, markdown, markdown_table, share

COLUMNS = ["Price", "For", "Unit", "Old", "New", "Difference", "%"]


@dataclass
class Section:
    title: str
    rows: list[list[str]]  # in COLUMNS
    note: str = ""


class Story:
    """The text of a diff report, the same for the page, the mail and the terminal."""

    def __init__(self, diff: Diff) -> None:
        self.diff = diff
        self.title, self.subtitle = wording.title(diff.new), wording.subtitle(diff.new)
        self._lists = [diff.new] if diff.old is None else [diff.old, diff.new]
        self._customers = [dict.fromkeys(price.key.customer for price in each.prices) for each in self._lists]
        self.headline = " ".join(filter(None, (self._what_changed(), self._what_it_costs())))

    def _what_changed(self) -> str:
        diff = self.diff
        if diff.old is None:
            return (
                f"This is the first edition in the store: {count(len(diff.new.prices), 'price')}, "
                f"with nothing to compare them with."
            )
        against = f"the list of {diff.old.header.valid_from or 'an unknown date'}"
        if not diff.changes:
            return f"No price differs from {against}."
        changed = [
            (change.old, change.new) for change in diff.changes if change.old is not None and change.new is not None
        ]
        tally = {
            "rose": sum(new > old for old, new in changed),
            "fell": sum(new < old for old, new in changed),
            "came in": sum(change.old is None for change in diff.changes),
            "went": sum(change.new is None for change in diff.changes),
        }
        parts = [f"{count(number, 'price')} {verb}" for verb, number in tally.items() if number]
        return f"Against {against}, {', '.join(parts[:-1])}{' and ' if parts[1:] else ''}{parts[-1]}."

    def _what_it_costs(self) -> str:
        moves = sorted(each for bill in self.diff.bills if (each := percent(bill.old, bill.new)) is not None)
        if not moves or not self.diff.differs:
            return ""
        if not any(moves):
            return "Typical yearly bills stay the same."
        if moves[0] < 0 < moves[-1]:
            return f"Typical yearly bills move by {share(moves[0])} to {share(moves[-1])}."
        extremes = dict.fromkeys(share(each, signed=False) for each in sorted((abs(moves[0]), abs(moves[-1]))))
        return f"Typical yearly bills {'rise' if moves[-1] > 0 else 'fall'} by {' to '.join(extremes)}."

    @property
    def bill_rows(self) -> list[list[str]]:
        """Customer, details, old, new, difference and per cent."""
        rows = []
        for bill in self.diff.bills:
            old = crowns(bill.old) if bill.old is not None else ""
            difference = crowns(bill.new - bill.old, signed=True) if bill.old is not None else ""
            rows.append(
                [bill.name, bill.details, old, crowns(bill.new), difference, share(percent(bill.old, bill.new))]
            )
        return rows

    @property
    def bill_note(self) -> str:
        note = "The first year under each list, with VAT."
        if any(price.key.component == "spot_markup" for each in self._lists for price in each.prices):
            market = crowns(MARKET_PRICE[self.diff.new.header.commodity or "electricity"])
            note += f" A spot list is billed at an assumed market price of {market} a MWh."
        return note

    @property
    def facts(self) -> list[str]:
        """Changed dates and VAT, and the rates, bands and periods that only one of the lists has."""
        facts = [
            f"{wording.FIELDS.get(name, name.capitalize())}: {_field(old)} → {_field(new)}"
            for name, (old, new) in self.diff.header_changes.items()
        ]
        noun = "Bands" if self.diff.new.header.commodity == "gas" else "Rates"
        for what, found in ((noun, self._customers), ("Price periods", list(map(_periods, self._lists)))):
            for verb, here, there in (("added", found[-1], found[0]), ("removed", found[0], found[-1])):
                if names := [name for name in here if name not in there]:
                    facts.append(f"{what} {verb}: {', '.join(names)}")
        return facts + [f"Held, so not to be relied on: {each.list_id}" for each in self._lists if each.errors]

    @property
    def sections(self) -> list[Section]:
        changed = [change for change in self.diff.changes if change.kind == "changed"]
        own = [change for change in changed if change.key.component in SUPPLIER_COMPONENTS]
        regulated = [change for change in changed if change.key.component not in SUPPLIER_COMPONENTS]
        note = (
            "Prices that changed their unit, parts or period: fees by the "
            "month, the operator's fee whole, the first period."
        )
        sections = [
            Section("Supplier's prices", self._fold(own)),
            Section("Regulated prices", self._fold(regulated)),
            Section("Like for like", self._fold(self.diff.equivalents), note),
            Section("Added prices", self._fold([change for change in self.diff.changes if change.old is None])),
            Section("Removed prices", self._fold([change for change in self.diff.changes if change.new is None])),
        ]
        return [section for section in sections if section.rows]

    def _fold(self, changes: list[Change]) -> list[list[str]]:
        groups: dict[tuple[str, str, Decimal | None, Decimal | None], list[str]] = defaultdict(list)
        for change in sorted(changes, key=lambda change: item_order(change.key)):
            groups[item_name(change.key), change.key.unit, change.old, change.new].append(change.key.customer)
        everyone = "all bands" if self.diff.new.header.commodity == "gas" else "all rates"
        return [
            [
                name,
                everyone
                if len(names) > 1 and set(names) == set(self._customers[0 if new is None else -1])
                else ", ".join(names),
                unit,
                figure(old),
                figure(new),
                "" if old is None or new is None else figure(new - old, signed=True),
                share(percent(old, new)),
            ]
            for (name, unit, old, new), names in groups.items()
        ]

    def to_dict(self) -> dict[str, Any]:
        return {"summary": self.headline.replace(wording.NO_BREAK, " "), **self.diff.to_dict()}

    def to_markdown(self) -> str:
        blocks = [f"# {markdown(self.title)}", markdown(self.subtitle), f"**{markdown(self.headline)}**"]
        if self.diff.bills:
            table = markdown_table(["Customer", "Consumption", *COLUMNS[3:]], self.bill_rows, 2)
            blocks += ["## Yearly bills", table, self.bill_note]
        for section in self.sections:
            blocks += [f"## {section.title}", section.note, markdown_table(COLUMNS, section.rows, 3)]
        if facts := self.facts:
            blocks += ["## Other changes", "\n".join(f"- {markdown(fact)}" for fact in facts)]
        blocks.append(f"Prices are without VAT. Lists: {' and '.join(f'`{each.list_id}`' for each in self._lists)}.")
        return "\n\n".join(filter(None, blocks)) + "\n"


def _periods(price_list: PriceList) -> dict[str, None]:
    return dict.fromkeys(
        map(str, sorted({price.key.term for price in price_list.prices} - {ALWAYS}, key=lambda t: t.order))
    )


def _field(value: object) -> str:
    return f"{plain(value * 100)} %" if isinstance(value, Decimal) else str(value or "not given")
