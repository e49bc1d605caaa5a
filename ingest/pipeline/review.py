"""Decisions about stored lists: accepting, rejecting and withdrawing."""

import getpass
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from cenik_schemas.domain import PLACES
from ingest.billing.diff import Diff
from ingest.errors import CenikError
from ingest.model import Finding, PriceList
from ingest.pipeline.corrections import Corrections
from ingest.store.dossier import Decision, Dossier, State, Version
from ingest.store.ledger import Ledger, find, reissued, same_bill
from ingest.text import squeeze, tidy
from ingest.validate import validate


@dataclass(frozen=True)
class Acceptance:
    """`price_list` is the list after the corrections; with errors left, it stays held and nothing is stored."""

    price_list: PriceList
    decision: Decision
    replaced: Diff | None = None  # against the version that was published before

    @property
    def published(self) -> bool:
        return not self.price_list.errors


def decide(action: str, reason: str, by: str | None) -> Decision:
    if not reason.strip():
        raise CenikError("a decision needs a reason: give one with --reason")
    try:
        name = by or getpass.getuser()
    except (OSError, KeyError) as error:
        raise CenikError("say who decides with --by") from error
    return Decision(action, squeeze(tidy(name)), datetime.now(UTC).isoformat(timespec="seconds"), squeeze(tidy(reason)))


def _target(ledger: Ledger, list_id: str, revision: int | None, *states: State) -> tuple[Dossier, Version]:
    """The version to decide on: the one asked for, or the only one in the first of the states that has any."""
    dossier = ledger.dossier(find(ledger.folder, list_id).list_id)
    for state in states:
        numbers = [n for n, each in enumerate(dossier.versions, 1) if each.state == state and revision in (None, n)]
        if len(numbers) > 1:
            raise CenikError(f"{dossier.list_id} has several {state} versions; choose one of {numbers} with --revision")
        if numbers:
            return dossier, dossier.versions[numbers[0] - 1]
    versions = ", ".join(f"version {n} is {each.state}" for n, each in enumerate(dossier.versions, 1))
    raise CenikError(f"{dossier.list_id} has no such {states[0]} version: {versions}")


def close(ledger: Ledger, list_id: str, revision: int | None, decision: Decision) -> str:
    """Reject a held list or withdraw a published one. Returns its full id."""
    rejecting = decision.action == "reject"
    dossier, version = _target(ledger, list_id, revision, "held" if rejecting else "published")
    version.state = "rejected" if rejecting else "withdrawn"
    version.decisions.append(decision)
    ledger.save(dossier)
    return dossier.list_id


def accept(
    ledger: Ledger,
    list_id: str,
    revision: int | None,
    decision: Decision,
    suggestions: bool,
    prices: Mapping[str, object],
    header: Mapping[str, Any],
    waive: Iterable[str],
) -> Acceptance:
    dossier, version = _target(ledger, list_id, revision, "held", "withdrawn", "rejected")
    corrections = Corrections(version.current)
    corrections.fill_header(header)
    if suggestions:
        corrections.take_suggestions()
    for selector, value in prices.items():
        corrections.set_price(selector, str(value))
    corrected = validate([corrections.result()])[0]
    home = ledger.dossier(corrected.list_id)
    published = home.latest("published")
    notes = ledger.regulated_findings(corrected)
    # Accepting replaces a published list only if the person was told so; a filled-in header may lead to another.
    warned = home is dossier and any(finding.code == "reissued" for finding in version.current.errors)
    if published and not warned and not same_bill(published.current, corrected):
        notes.append(
            replace(note := reissued(published.current, corrected), message=f"{note.message} with --waive reissued")
        )
    corrected = _waive(
        corrected.noting(notes), {*waive} - ({"reissued"} if warned else set()), version.current, corrections
    )
    decision = replace(decision, changes=corrections.changes)
    if corrected.errors:
        return Acceptance(corrected, decision)
    accepted = version if home is dossier else replace(version, decisions=list(version.decisions))
    if published:
        published.state, accepted.replaces = "replaced", home.number(published)
    accepted.state, accepted.accepted = "published", corrected
    accepted.decisions.append(decision)
    if home is not dossier:
        home.versions.append(accepted)
        ledger.save(home)
        version.state, version.moved_to = "superseded", home.list_id
    ledger.save(dossier)
    return Acceptance(corrected, decision, Diff(published.current, corrected) if published else None)


def _waive(price_list: PriceList, names: set[str], held: PriceList, corrections: Corrections) -> PriceList:
    """A name is a code, for all its errors, or the number that an error has in the held list."""
    waived: list[Finding] = []
    for name in sorted(names):
        numbered = held.errors[int(name) - 1 : int(name)] if name.isdecimal() else []
        found = [
            error
            for error in price_list.errors
            if error.code == name
            or any(each.code == error.code and each.message.startswith(error.message) for each in numbered)
        ]
        if not found:
            raise CenikError(f"nothing to waive: after the corrections the list has no error {name}")
        waived += [error for error in found if error not in waived]
    for error in waived:
        if obstacle := _obstacle(error, price_list):
            raise CenikError(f"{error.code} cannot be waived: {obstacle} ({error.message})")
        corrections.record(error.code, error.message, "waived")
    return replace(price_list, findings=tuple(finding for finding in price_list.findings if finding not in waived))


def _obstacle(error: Finding, price_list: PriceList) -> str | None:
    """Why the tariff table could not hold the list even if a person vouches for it."""
    same = [price for price in price_list.prices if price.key == error.price]
    if error.code == "missing_header":
        return "fill the field in"
    if not price_list.prices:
        return "there is nothing to publish"
    if len(same) > 1:
        return "choose one of the prices with --set"
    if any(
        amount is not None and amount != round(amount, PLACES) for price in same for amount in (price.net, price.gross)
    ):
        return "give the price to five decimals with --set"
    return None
