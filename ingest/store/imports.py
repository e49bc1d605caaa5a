"""The regulated prices that users have imported. One file holds each import, and stays when it is taken back."""

from dataclasses import asdict, dataclass
from typing import Any

from ingest.book.figures import Figure
from ingest.store import codec
from ingest.store.dossier import Decision, Origin
from ingest.store.files import Folder, read_sealed, seal


@dataclass(frozen=True)
class Import:
    number: int  # from 1; a later import wins over an earlier one
    origin: Origin
    figures: tuple[Figure, ...]
    decisions: tuple[Decision, ...]  # to import it, and perhaps to take it back

    @property
    def in_force(self) -> bool:
        return self.decisions[-1].action == "import"

    def to_dict(self) -> dict[str, Any]:
        return {
            "import": self.number,
            "in_force": self.in_force,
            "name": self.origin.name,
            "sha256": self.origin.sha256,
            "prices": len(self.figures),
            "decisions": list(map(asdict, self.decisions)),
        }


def everything(folder: Folder) -> list[Import]:
    stored = map(read_sealed, folder.imports.glob("*.json"))
    return sorted(map(_decode, stored), key=lambda each: each.number)


def _decode(stored: dict[str, Any]) -> Import:
    figures = tuple(codec.decode(Figure, each) for each in stored["figures"])
    decisions = tuple(Decision(**each) for each in stored["decisions"])
    return Import(stored["number"], codec.decode(Origin, stored["origin"]), figures, decisions)


def save(folder: Folder, done: Import) -> None:
    stored = codec.encode(done) | {"decisions": list(map(asdict, done.decisions))}
    folder.write(folder.imports / f"{done.number}.json", seal(stored))
