"""All that is known under one list id: each version as printed, and what people decided about it."""

from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

from ingest.errors import CenikError
from ingest.model import PriceList, digest
from ingest.store import codec, format_1
from ingest.store.files import read_sealed, seal

State = Literal["published", "held", "rejected", "withdrawn", "replaced", "superseded"]


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@dataclass(frozen=True)
class Decision:
    """Who decided what, when and why."""

    action: str  # "accept", "correct", "enter", "teach", "reject", "withdraw", "import" or "revert"
    by: str
    at: str
    reason: str
    changes: list[dict[str, Any]] = field(default_factory=list)  # each has `what`, and `printed` and `decided`

    def __str__(self) -> str:
        changes = "".join(
            f" {each['what']}: {each['printed'] or 'not printed'} → {each['decided']}."
            + (f" Billing loses this: {each['loses']}." if "loses" in each else "")
            for each in self.changes
        )
        return f"{self.action.capitalize()} by {self.by} at {self.at}: {self.reason.rstrip('.')}.{changes}"


@dataclass(frozen=True)
class Origin:
    """A document that held the list."""

    sha256: str
    kind: str
    name: str
    position: int = 0  # among the document's lists
    given: dict[str, Any] = field(default_factory=dict, compare=False)  # the header fields that it was read with

    def is_place(self, other: "Origin") -> bool:
        """Whether both mean the same list of the same document."""
        return (self.sha256, self.position) == (other.sha256, other.position)

    def to_dict(self) -> dict[str, Any]:
        return {"sha256": self.sha256, "kind": self.kind, "name": self.name, "position": self.position}


@dataclass(eq=False)
class Version:
    state: State
    printed: PriceList
    origins: list[Origin]
    accepted: PriceList | None = None  # the list after a person's corrections
    decisions: list[Decision] = field(default_factory=list)
    replaces: int | None = None  # the number of the published version that it took over from
    moved_to: str | None = None  # its id after a person filled in its header
    received: str | None = None  # when it arrived

    @property
    def current(self) -> PriceList:
        return self.accepted or self.printed


@dataclass(eq=False)
class Dossier:
    list_id: str
    versions: list[Version] = field(default_factory=list)  # numbered from 1

    def latest(self, *states: State) -> Version | None:
        return next((version for version in reversed(self.versions) if version.state in states), None)

    @property
    def shown(self) -> Version:
        """The version that the bare id stands for."""
        return self.latest("published") or self.latest("held") or self.versions[-1]

    def number(self, version: Version) -> int:
        return self.versions.index(version) + 1

    @property
    def stamp(self) -> str:
        """Changes with every new version and every decision."""
        return digest(f"{n} {each.state} {len(each.decisions)}" for n, each in enumerate(self.versions))[:16]

    def to_bytes(self) -> bytes:
        versions = [
            codec.encode(replace(version, decisions=[])) | {"decisions": list(map(asdict, version.decisions))}
            for version in self.versions
        ]
        return seal(versions, "versions", list_id=self.list_id)


def read_dossier(path: Path) -> Dossier:
    versions = read_sealed(path, "versions")
    try:
        return Dossier(path.stem, [_version(each, path.stem) for each in versions])
    except (ValueError, KeyError, TypeError, ArithmeticError) as error:
        raise CenikError(f"{path}: damaged ({error!r}); restore it from a backup") from error


def _version(stored: dict[str, Any], list_id: str) -> Version:
    decisions = [Decision(**each) for each in stored["decisions"]]
    changes = {"printed": [], "accepted": [change for decision in decisions for change in decision.changes]}
    lists = {
        name: replace(_price_list(stored[name], changes[name]), stored_id=list_id)
        for name in changes
        if stored.get(name)
    }
    origins = [codec.decode(Origin, each) for each in stored["origins"]]
    decoded: dict[str, Any] = {**lists, "origins": origins, "decisions": decisions}
    return Version(**stored | decoded)


def _price_list(stored: dict[str, Any], changes: list[dict[str, Any]]) -> PriceList:
    return codec.decode(PriceList, stored) if "sheet" in stored else format_1.price_list(stored, changes)
