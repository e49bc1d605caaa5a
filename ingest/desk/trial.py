"""What would come of a person's corrections, finding by finding."""

from dataclasses import dataclass, replace
from typing import Any

from cenik_schemas.messages import Message, plural
from cenik_schemas.records import Key, Price
from ingest.billing.typical import TypicalBill, typical_bills
from ingest.desk.draft import Draft
from ingest.desk.subjects import Subject
from ingest.desk.typed import NEEDED, PROBE, Typed, typed_table
from ingest.errors import CenikError, StaleError
from ingest.model import Finding, PriceList
from ingest.pipeline.review import Acceptance
from ingest.report.waivers import loss, obstacle

UNSIGNED = {"reason": "a trial", "by": "nobody", "dry_run": True}


@dataclass(frozen=True)
class Card:
    """An error, as it stands after the corrections."""

    id: str
    finding: Finding
    state: str  # "open", "settled" or "waived"
    loss: str | None = None  # what billing loses if it is let stand; None where it cannot be

    @property
    def suggests(self) -> bool:
        return bool(self.finding.suggestion or self.finding.fills)


@dataclass(frozen=True)
class Trial:
    subject: Subject
    draft: Draft
    wishes: dict[str, Any]  # the arguments of the function that decides
    outcome: Acceptance | None = None
    failure: str | None = None  # why the corrections could not be tried
    typed: Typed | None = None

    @property
    def price_list(self) -> PriceList:
        return self.outcome.price_list if self.outcome else self.subject.start

    @property
    def ready(self) -> bool:
        return bool(self.outcome and self.outcome.published) and not self.draft.problems

    @property
    def commodity(self) -> str:
        return str(self.wishes.get("commodity") or self.price_list.header.commodity or "electricity")

    @property
    def verdict(self) -> str:
        """What stands between the person and publishing."""
        if problem := self.failure or next(iter(self.draft.problems.values()), None):
            return problem
        if self.outcome is None:
            return Message("Type the supplier's prices.") if self.typed else Message("Fill in the list's details.")
        if untyped := len(self.untyped):
            return plural("{count} price is left to type.", "{count} prices are left to type.", untyped)
        if errors := len(self.price_list.errors):
            return plural("{count} error is left to settle.", "{count} errors are left to settle.", errors)
        if self.outcome.replaced and self.subject.state != "published":
            return Message("No error remains. Accepting replaces the list that is published now.")
        return Message("No error remains. The list can be published.")

    def prices_at(self, key: Key | None) -> list[Price]:
        return [price for price in self.price_list.prices if price.key == key]

    @property
    def bills(self) -> list[TypicalBill]:
        """Against the list as stored, where that can be billed."""
        start, now = self.subject.start, self.price_list
        if not now.prices:
            return []
        return (typical_bills(start, now) if start.prices else []) or typical_bills(None, now)

    @property
    def untyped(self) -> set[Key]:
        """The empty cells of the typed table that need a price. They are marked there, and get no card."""
        cells = {entry.key for entry in self.typed.entries(self.draft)} if self.typed else set()
        return {key for each in self.price_list.errors if each.code == "missing_price" for key in each.keys} & cells

    @property
    def cards(self) -> list[Card]:
        """The stored errors keep their order, so that nothing moves under the pointer. New ones follow."""
        now, untyped = self.price_list, self.untyped
        errors = (each for each in now.errors if not (each.keys and each.keys <= untyped))
        live = [Card(each.id, each, "open", None if obstacle(each, now) else loss(each)) for each in errors]
        live += [Card(each.id, each, "waived", loss(each)) for each in now.waivers]
        cards = []
        for stored in self.subject.start.errors:
            if same := next((card for card in live if _is_same(stored, card.finding)), None):
                live.remove(same)
                cards.append(replace(same, finding=stored) if same.id == stored.id else same)
            elif stored.code != "reissued":  # the page tells of it with the prices that would be replaced
                cards.append(Card(stored.id, stored, "settled"))
        cards += live
        shown = {card.id for card in cards}
        gone = [
            Card(name, Finding(code, ""), "settled") for name, code in self.draft.taken.items() if name not in shown
        ]
        return cards + gone


def _is_same(stored: Finding, live: Finding) -> bool:
    """A stored message may go on with what a second reader saw."""
    if stored.code != live.code:
        return False
    if stored.price or live.price:
        return stored.price == live.price
    return stored.id == live.id or stored.message.startswith(live.message)


def try_draft(subject: Subject, draft: Draft) -> Trial:
    """Nothing is stored. Raises StaleError if the subject has changed since the page was opened."""
    wishes: dict[str, Any] = {"seen": draft.form.get("seen", subject.stamp), "header": draft.header}
    typed = None
    try:
        if subject.typed:
            wishes["commodity"] = draft.form.get("commodity") or subject.start.header.commodity or "electricity"
            typed = _typed_prices(subject, draft, wishes)
            if typed is None or not draft.prices:
                return Trial(subject, draft, wishes, typed=typed)
        elif table := draft.form.get("table", type=int):
            wishes["table"] = table
        wishes |= {"prices": draft.prices, "suggestions": list(draft.taken)}
        outcome = subject.decide(**wishes, **UNSIGNED)
        # A later correction may have mended an error that was to be let stand.
        errors = [each for each in outcome.price_list.errors if not obstacle(each, outcome.price_list)]
        if waived := [each.id for each in errors if each.id in draft.form.getlist("waive")]:
            wishes["waive"] = waived
            outcome = subject.decide(**wishes, **UNSIGNED)
    except StaleError:
        raise
    except CenikError as error:
        return Trial(subject, draft, wishes, failure=error.message, typed=typed)
    return Trial(subject, draft, wishes, outcome, typed=typed)


def _typed_prices(subject: Subject, draft: Draft, wishes: dict[str, Any]) -> Typed | None:
    """Add them to the draft. There are none until the header tells whose rates or bands the list has."""
    header = subject.start.header._replace(**draft.header)
    if not all(getattr(header, name) for name in NEEDED):
        return None
    typed = typed_table(subject.decide(**wishes, prices=PROBE, **UNSIGNED).price_list.prices, draft)
    typed.fill(draft)
    return typed
