"""What the watcher remembers between runs."""

from dataclasses import dataclass, field
from typing import Any

from ingest.errors import CenikError
from ingest.store.files import Folder, read_json


@dataclass
class Memory:
    # By drop folder and path: the size and times that a file had, and the hash of its content then.
    files: dict[str, dict[str, list[Any]]] = field(default_factory=dict)
    # By hash: "done", "held" or "refused", and the version, wordings and options that it was tried with.
    contents: dict[str, list[str]] = field(default_factory=dict)
    begun: list[str] = field(default_factory=list)  # hashes that a run took up and did not get to report
    warned: list[str] = field(default_factory=list)  # expiries that have been reported
    unsent: list[str] = field(default_factory=list)  # summaries that the notify command has yet to take

    @classmethod
    def load(cls, folder: Folder) -> "Memory":
        path = folder.root / "watch.json"
        try:
            return cls(**read_json(path)) if path.exists() else cls()
        except (CenikError, TypeError) as error:
            raise CenikError(f"{path}: damaged; delete it, and every file will be read again") from error

    def save(self, folder: Folder) -> None:
        folder.write_json(folder.root / "watch.json", vars(self))
