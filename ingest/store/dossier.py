"""All that is known under one list id: each version as printed, and what people decided about it."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from ingest.errors import CenikError
from ingest.model import PriceList
from ingest.store import codec
from ingest.store.files import read_json

State = Literal["published", "held", "rejected", "withdrawn", "replaced", "superseded"]


@dataclass(frozen=True)
class Decision:
    """Who decided what, when and why."""

    action: str  # "accept", "reject" or "withdraw"
    by: str
    at: str
    reason: str
    changes: list[dict[str, Any]] = field(default_factory=list)  # each has `what`, and `printed` and `decided`

    def __str__(self) -> str:
        changes = "".join(
            f" {each['what']}: {each['printed'] or 'not printed'} → {each['decided']}." for each in self.changes
        )
        return f"{self.action.capitalize()} by {self.by} at {self.at}: {self.reason.rstrip('.')}.{changes}"


@dataclass(frozen=True)
class Origin:
    """A document that held the list."""

    sha256: str
    kind: str
    name: str
    position: int  # among the document's lists


@dataclass(eq=False)
class Version:
    state: State
    printed: PriceList
    origins: list[Origin]
    accepted: PriceList | None = None  # the list after a person's corrections
    decisions: list[Decision] = field(default_factory=list)
    replaces: int | None = None  # the number of the published version that it took over from
    moved_to: str | None = None  # its id after a person filled in its header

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

    def to_bytes(self) -> bytes:
        versions = [
            {
                **vars(version),
                "printed": codec.encode(version.printed),
                "accepted": version.accepted and codec.encode(version.accepted),
                "origins": list(map(asdict, version.origins)),
                "decisions": list(map(asdict, version.decisions)),
            }
            for version in self.versions
        ]
        body = json.dumps(versions, default=str)
        return f'{{"list_id": "{self.list_id}", "sha256": "{_checksum(body)}", "versions": {body}}}\n'.encode()


def _checksum(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()


def read_dossier(path: Path) -> Dossier:
    stored = read_json(path)
    try:
        if _checksum(json.dumps(stored["versions"])) != stored["sha256"]:
            raise ValueError("its checksum does not match")
        return Dossier(stored["list_id"], list(map(_version, stored["versions"])))
    except (ValueError, KeyError, TypeError) as error:
        raise CenikError(f"{path}: damaged ({error}); restore it from a backup") from error


def _version(stored: dict[str, Any]) -> Version:
    decoded = {
        "printed": codec.decode(stored["printed"]),
        "accepted": stored["accepted"] and codec.decode(stored["accepted"]),
        "origins": [Origin(**each) for each in stored["origins"]],
        "decisions": [Decision(**each) for each in stored["decisions"]],
    }
    return Version(**{**stored, **decoded})
