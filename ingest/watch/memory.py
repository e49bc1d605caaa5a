"""What the watcher remembers between runs."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ingest.errors import CenikError
from ingest.store.files import Folder, read_json


class Attempt(NamedTuple):
    """What came of a content the last time."""

    outcome: str = ""  # "done", "held", "refused", or "passing" for a refusal whose cause may pass
    means: str = ""  # the version, wordings, book and options that it was tried with
    tries: int = 1  # in a row with these means


@dataclass
class Memory:
    # By drop folder and path: the size and times that a file had, and the hash of its content then.
    files: dict[str, dict[str, list[Any]]] = field(default_factory=dict)
    contents: dict[str, list[Any]] = field(default_factory=dict)  # by hash, each an `Attempt`
    begun: list[str] = field(default_factory=list)  # hashes that a run took up and did not get to report
    warned: list[str] = field(default_factory=list)  # the occasions of notices that have been reported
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

    def attempt(self, content: str) -> Attempt:
        return Attempt(*self.contents.get(content, ()))
