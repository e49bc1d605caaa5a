"""Files that gave no list. Each waits for a person, as a held list does, and its document is kept."""

from dataclasses import dataclass, replace
from typing import Any

from ingest.errors import CenikError
from ingest.model import digest
from ingest.store import codec
from ingest.store.dossier import Decision, now
from ingest.store.files import Folder, read_json, read_sealed, seal

SHORTEST_HASH = 8  # characters that name a refused file


@dataclass(frozen=True)
class Refusal:
    sha256: str  # of its content; of its path, if that could not be read
    name: str
    message: str
    kind: str | None = None  # of the kept document; None if there is none
    since: str = ""
    decision: Decision | None = None  # that it needs nothing, or that its prices were typed in

    @property
    def stamp(self) -> str:
        """Changes with every decision."""
        return digest([f"{self.since} {self.decision}"])[:16]

    def to_dict(self) -> dict[str, Any]:
        return {"sha256": self.sha256, "name": self.name, "reason": self.message, "since": self.since}


def load(folder: Folder, sha256: str) -> Refusal | None:
    path = folder.refusal(sha256)
    if not path.exists():
        return None
    stored = read_sealed(path)
    decision = stored.get("decision") and Decision(**stored["decision"])
    return codec.decode(Refusal, stored | {"decision": decision})


def everything(folder: Folder) -> list[Refusal]:
    found = (load(folder, path.stem) for path in folder.refusals.glob("*.json"))
    return sorted(filter(None, found), key=lambda refusal: (refusal.name, refusal.sha256))


def waiting(folder: Folder) -> list[Refusal]:
    return [refusal for refusal in everything(folder) if refusal.decision is None]


def write_index(folder: Folder, refused: list[Refusal]) -> None:
    folder.write_json(folder.waiting, {each.sha256: {"name": each.name, "since": each.since} for each in refused})


def waiting_since(folder: Folder) -> list[tuple[str, str]]:
    """The name and age of each file that waits, as of the last write. A quiet night need not open them all."""
    try:
        return [(each["name"], each["since"]) for each in read_json(folder.waiting).values()]
    except (CenikError, FileNotFoundError, AttributeError, KeyError, TypeError):
        return [(each.name, each.since) for each in waiting(folder)]


def find(folder: Folder, name: str) -> Refusal | None:
    """By its file's name, or the start of its hash."""
    hashed = len(name) >= SHORTEST_HASH
    found = [each for each in everything(folder) if each.name == name or (hashed and each.sha256.startswith(name))]
    found = [each for each in found if each.decision is None] or found
    if len(found) > 1:
        raise CenikError(f"{name!r} fits several refused files; name one of {', '.join(r.sha256[:12] for r in found)}")
    return found[0] if found else None


def save(folder: Folder, refusal: Refusal) -> None:
    """A file that is refused again keeps its name, its age and what was decided about it."""
    if known := load(folder, refusal.sha256):
        refusal = replace(known, message=refusal.message, decision=refusal.decision or known.decision)
    if refusal != known:
        stored = codec.encode(replace(refusal, since=refusal.since or now(), decision=None))
        stored |= {"decision": vars(refusal.decision)} if refusal.decision else {}
        folder.mark_pending()
        folder.write(folder.refusal(refusal.sha256), seal(stored))


def forget(folder: Folder, sha256: str) -> None:
    """The file has been read after all."""
    if folder.refusal(sha256).exists():
        folder.mark_pending()
        folder.remove(folder.refusal(sha256))
