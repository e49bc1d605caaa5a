"""Decisions about stored lists: accepting, correcting, typing in, rejecting and withdrawing."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from cenik_schemas.messages import Message
from ingest.billing.diff import Diff
from ingest.book.book import Book
from ingest.errors import CenikError, StaleError
from ingest.model import PriceList
from ingest.pipeline.amending import Amendments, amend, waive
from ingest.report.waivers import loss
from ingest.store.dossier import Decision, Dossier, State, Version, now
from ingest.store.ledger import Ledger, find
from ingest.store.sameness import reissued, same_bill

# A published list keeps its id when its names are corrected. With one of these it becomes another list.
IDENTITY_FIELDS = ("commodity", "segment", "distributor", "valid_from", "regulated_from")


@dataclass(frozen=True)
class Acceptance:
    """`price_list` is the list after the corrections; with errors left, it stays held and nothing is stored."""

    price_list: PriceList
    decision: Decision
    replaced: Diff | None = None  # against the version that was published before

    @property
    def published(self) -> bool:
        return not self.price_list.errors

    @property
    def losses(self) -> list[str]:
        """What billing loses by the errors that are let stand."""
        return [loss(each) for each in self.price_list.waivers]


class Target(NamedTuple):
    """The version to decide on. One that is made for a refused file has no dossier yet."""

    dossier: Dossier | None
    version: Version


def stale(name: str) -> StaleError:
    return StaleError(Message("{name} has changed since you saw it; look at it again", name=name))


def target(ledger: Ledger, list_id: str, revision: int | None, seen: str | None, *states: State) -> Target:
    """The version asked for, or the only one in the first of the states that has any."""
    dossier = ledger.dossier(find(ledger.folder, list_id).list_id)
    if seen not in (None, dossier.stamp):
        raise stale(dossier.list_id)
    for state in states:
        numbers = [n for n, each in enumerate(dossier.versions, 1) if each.state == state and revision in (None, n)]
        numbers = [number for number in numbers if not dossier.versions[number - 1].moved_to]
        if len(numbers) > 1:
            raise CenikError(f"{dossier.list_id} has several {state} versions; choose one of {numbers} with --revision")
        if numbers:
            return Target(dossier, dossier.versions[numbers[0] - 1])
    versions = ", ".join(f"version {n} is {each.state}" for n, each in enumerate(dossier.versions, 1))
    raise CenikError(f"{dossier.list_id} has no such {states[0]} version: {versions}")


def close(ledger: Ledger, list_id: str, revision: int | None, decision: Decision, seen: str | None = None) -> str:
    """Reject a held list or withdraw a published one. Returns its full id."""
    rejecting = decision.action == "reject"
    dossier, version = target(ledger, list_id, revision, seen, "held" if rejecting else "published")
    assert dossier
    version.state = "rejected" if rejecting else "withdrawn"
    version.decisions.append(decision)
    ledger.save(dossier)
    return dossier.list_id


def weigh(
    ledger: Ledger, chosen: Target, wishes: Amendments, decision: Decision, book: Book | None, dual: Mapping[str, bool]
) -> Acceptance:
    """What would come of a decision. The store is only read."""
    start = chosen.version.current
    amended, corrections = amend(start, wishes, book, dual)
    amended = replace(amended, stored_id=_home(ledger, chosen, amended))
    published = ledger.dossier(amended.list_id).latest("published")
    # Accepting replaces a published list only if the person was told so; a filled-in header may lead to another.
    warned = amended.list_id == start.list_id and any(finding.code == "reissued" for finding in start.errors)
    if published and published is not chosen.version and not warned and not same_bill(published.current, amended):
        note = reissued(published.current, amended)
        amended = amended.noting(
            [replace(note, message=Message("{problem} with --waive reissued", problem=note.message))]
        )
    amended = waive(amended, set(wishes.waive) - ({"reissued"} if warned else set()), start, corrections)
    replaced = Diff(published.current, amended) if published and not amended.errors else None
    return Acceptance(amended, replace(decision, changes=corrections.changes), replaced)


def _home(ledger: Ledger, chosen: Target, amended: PriceList) -> str:
    start, home = chosen.version.current, ledger.home_of(amended)
    if chosen.dossier is None:
        return home
    same_list = all(getattr(start.header, name) == getattr(amended.header, name) for name in IDENTITY_FIELDS)
    was_published = chosen.dossier.latest("published", "withdrawn") is not None
    taken = ledger.catalog.published(home) is not None  # the better names are those of another published list
    keeps_id = start.natural_id == amended.natural_id or (same_list and was_published and not taken)
    return chosen.dossier.list_id if keeps_id else home


def publish(ledger: Ledger, chosen: Target, done: Acceptance) -> None:
    """Store a decision that left no error. Whatever it replaces is kept."""
    dossier, version = chosen
    home = ledger.dossier(done.price_list.list_id)
    correcting = version.state == "published"
    if correcting and not done.decision.changes:
        raise CenikError(Message("{id} is published already, and nothing was corrected", id=home.list_id))
    accepted = version
    if correcting or home is not dossier:
        accepted = replace(
            version,
            decisions=list(version.decisions),
            origins=list(version.origins),
            received=version.received or now(),
        )
        home.versions.append(accepted)
    published = next((each for each in home.versions if each.state == "published" and each is not accepted), None)
    if published:
        published.state = "replaced"
    accepted.replaces = home.number(published) if published else None
    accepted.printed = replace(accepted.printed, stored_id=home.list_id)
    accepted.state, accepted.accepted = "published", done.price_list
    accepted.decisions.append(done.decision)
    ledger.save(home)
    if dossier and home is not dossier:
        version.state, version.moved_to = "withdrawn" if correcting else "superseded", home.list_id
        ledger.save(dossier)
