"""A diff as people read it: a headline, typical bills, and equal changes folded into one line."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from cenik_schemas.domain import SUPPLIER_COMPONENTS
from cenik_schemas.messages import Message, plural
from cenik_schemas.records import ALWAYS, Term
from ingest.billing.diff import Change, Diff, percent
from ingest.billing.typical import MARKET_PRICE, TypicalBill
from ingest.language import ENGLISH, Language
from ingest.language.speech import NO_BREAK
from ingest.model import PriceList
from ingest.report import wording
from ingest.report.wording import item_order, markdown, markdown_table

COLUMNS = [
    Message("Price"), Message("For"), Message("Unit"), Message("Old"), Message("New"), Message("Difference"), "%"
]  # fmt: skip
RATES = Message("Rates added"), Message("Rates removed")
BANDS = Message("Bands added"), Message("Bands removed")
PERIODS = Message("Price periods added"), Message("Price periods removed")


@dataclass
class Section:
    title: str
    rows: list[list[str]]  # in COLUMNS
    note: str = ""


class Story:
    """The text of a diff report, the same for the page, the mail and the terminal."""

    def __init__(self, diff: Diff, lang: Language = ENGLISH) -> None:
        self.diff, self.lang = diff, lang
        self.title, self.subtitle = lang.show(wording.title(diff.new)), lang.show(wording.subtitle(diff.new))
        self.columns = list(map(lang.show, COLUMNS))
        self._lists = [diff.new] if diff.old is None else [diff.old, diff.new]
        self._customers = [dict.fromkeys(price.key.customer for price in each.prices) for each in self._lists]
        self._is_gas = diff.new.header.commodity == "gas"
        changed, costs = self._what_changed(), self._what_it_costs()
        self.summary = Message("{changed} {costs}", changed=changed, costs=costs) if costs else changed
        self.headline = lang.show(self.summary).replace(" %", f"{NO_BREAK}%")

    def _what_changed(self) -> Message:
        diff = self.diff
        if diff.old is None:
            return Message(
                "This is the first edition in the store: {prices}, with nothing to compare them with.",
                prices=wording.prices(len(diff.new.prices)),
            )
        day = diff.old.header.valid_from or Message("an unknown date")
        if not diff.changes:
            return Message("No price differs from the list of {day}.", day=day)
        moves = [each.new - each.old for each in diff.changes if each.old is not None and each.new is not None]
        tally = (
            plural("{count} price rose", "{count} prices rose", sum(move > 0 for move in moves)),
            plural("{count} price fell", "{count} prices fell", sum(move < 0 for move in moves)),
            plural("{count} price came in", "{count} prices came in", sum(each.old is None for each in diff.changes)),
            plural("{count} price went", "{count} prices went", sum(each.new is None for each in diff.changes)),
        )
        parts = wording.enumeration([each for each in tally if each.values["count"]])
        return Message("Against the list of {day}, {changes}.", day=day, changes=parts)

    def _what_it_costs(self) -> Message | None:
        moves = sorted(each for bill in self.diff.bills if (each := percent(bill.old, bill.new)) is not None)
        if not moves or not self.diff.differs:
            return None
        if not any(moves):
            return Message("Typical yearly bills stay the same.")
        if moves[0] < 0 < moves[-1]:
            span = Message("{least} to {most}", least=_share(moves[0]), most=_share(moves[-1]))
            return Message("Typical yearly bills move by {share}.", share=span)
        least, most = (_share(each, signed=False) for each in sorted((abs(moves[0]), abs(moves[-1]))))
        share = least if least == most else Message("{least} to {most}", least=least, most=most)
        if moves[-1] > 0:
            return Message("Typical yearly bills rise by {share}.", share=share)
        return Message("Typical yearly bills fall by {share}.", share=share)

    @property
    def bill_rows(self) -> list[list[str]]:
        return [bill_row(bill, self.lang) for bill in self.diff.bills]

    @property
    def bill_note(self) -> str:
        return bill_note(self._lists, self.lang)

    @property
    def facts(self) -> list[str]:
        """Changed dates and VAT, and the rates, bands and periods that only one of the lists has."""
        lang = self.lang
        facts = [
            f"{lang.field(name)}: {self._field(name, old)} → {self._field(name, new)}"
            for name, (old, new) in self.diff.header_changes.items()
        ]
        customers = [list(map(lang.place, each)) for each in self._customers]
        periods = [list(map(lang.show, _periods(each))) for each in self._lists]
        for (added, removed), found in ((BANDS if self._is_gas else RATES, customers), (PERIODS, periods)):
            for what, here, there in ((added, found[-1], found[0]), (removed, found[0], found[-1])):
                if names := [name for name in here if name not in there]:
                    facts.append(f"{lang.show(what)}: {', '.join(names)}")
        held = (each.list_id for each in self._lists if each.errors)
        return facts + [lang.gettext("Held, so not to be relied on: {id}", id=list_id) for list_id in held]

    def _field(self, name: str, value: Any) -> str:
        return self.lang.header_value(name, value) or self.lang.gettext("not given")

    @property
    def sections(self) -> list[Section]:
        _, changes = self.lang.gettext, self.diff.changes
        changed = [change for change in changes if change.kind == "changed"]
        own = [change for change in changed if change.key.component in SUPPLIER_COMPONENTS]
        regulated = [change for change in changed if change.key.component not in SUPPLIER_COMPONENTS]
        note = _(
            "Prices that changed their unit, parts or period: fees by the "
            "month, the operator's fee whole, the first period."
        )
        sections = [
            Section(_("Supplier's prices"), self._fold(own)),
            Section(_("Regulated prices"), self._fold(regulated)),
            Section(_("Like for like"), self._fold(self.diff.equivalents), note),
            Section(_("Added prices"), self._fold([change for change in changes if change.old is None])),
            Section(_("Removed prices"), self._fold([change for change in changes if change.new is None])),
        ]
        return [section for section in sections if section.rows]

    def _fold(self, changes: list[Change]) -> list[list[str]]:
        lang = self.lang
        groups: dict[tuple[str, str, Decimal | None, Decimal | None], list[str]] = defaultdict(list)
        for change in sorted(changes, key=lambda change: item_order(change.key)):
            groups[lang.item(change.key), change.key.unit, change.old, change.new].append(change.key.customer)
        return [
            [
                name,
                self._whose(names, self._customers[0 if new is None else -1]),
                lang.unit(unit),
                lang.figure(old),
                lang.figure(new),
                "" if old is None or new is None else lang.figure(new - old, signed=True),
                lang.share(percent(old, new)),
            ]
            for (name, unit, old, new), names in groups.items()
        ]

    def _whose(self, customers: list[str], everyone: Iterable[str]) -> str:
        if customers[1:] and set(customers) == set(everyone):
            return self.lang.show(Message("all bands") if self._is_gas else Message("all rates"))
        return ", ".join(map(self.lang.place, customers))

    def to_dict(self) -> dict[str, Any]:
        return {"summary": str(self.summary), **self.diff.to_dict()}

    def to_markdown(self) -> str:
        _ = self.lang.gettext
        blocks = [f"# {markdown(self.title)}", markdown(self.subtitle), f"**{markdown(self.headline)}**"]
        if self.diff.bills:
            table = markdown_table([_("Customer"), _("Consumption"), *self.columns[3:]], self.bill_rows, 2)
            blocks += ["## " + _("Yearly bills"), table, self.bill_note]
        for section in self.sections:
            blocks += [f"## {section.title}", section.note, markdown_table(self.columns, section.rows, 3)]
        if facts := self.facts:
            blocks += ["## " + _("Other changes"), "\n".join(f"- {markdown(fact)}" for fact in facts)]
        ids = wording.enumeration([f"`{each.list_id}`" for each in self._lists])
        blocks.append(_("Prices are without VAT. Lists: {ids}.", ids=ids))
        return "\n\n".join(filter(None, blocks)) + "\n"


def bill_row(bill: TypicalBill, lang: Language) -> list[str]:
    """Customer, details, old, new, difference and per cent."""
    old = "" if bill.old is None else lang.crowns(bill.old)
    difference = "" if bill.old is None else lang.crowns(bill.new - bill.old, signed=True)
    amounts = old, lang.crowns(bill.new), difference, lang.share(percent(bill.old, bill.new))
    return [lang.show(bill.name), lang.show(bill.details), *amounts]


def bill_note(lists: list[PriceList], lang: Language) -> str:
    notes = [lang.gettext("The first year under each list, with VAT.")]
    if any(price.key.component == "spot_markup" for each in lists for price in each.prices):
        market = lang.crowns(MARKET_PRICE[lists[-1].header.commodity or "electricity"])
        notes.append(lang.gettext("A spot list is billed at an assumed market price of {price} a MWh.", price=market))
    return " ".join(notes)


def _share(share: Decimal, signed: bool = True) -> str:
    return ENGLISH.share(share, signed).replace(NO_BREAK, " ")


def _periods(price_list: PriceList) -> list[Term]:
    return sorted({price.key.term for price in price_list.prices} - {ALWAYS}, key=lambda term: term.order)
