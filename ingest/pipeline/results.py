"""What checking or ingesting files gives."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ingest.model import PriceList

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Outcome:
    """What the store did with a list."""

    action: str  # "published", "unchanged" or "held"
    state: str  # of the stored version; an unchanged list may be one that a person rejected
    report: str | None  # its page, relative to the output folder
    first_source: str  # the hash of the document that brought this version
    note: str | None = None


@dataclass
class FileResult:
    path: str
    refused: str | None = None  # why the file gave no list at all
    lists: list[PriceList] = field(default_factory=list)
    outcomes: list[Outcome] = field(default_factory=list)  # one for each list, after ingesting
    tables: list[dict[str, Any]] = field(default_factory=list)  # how each table was understood
    sha256: str | None = None
    members: list[dict[str, Any]] | None = None  # of an archive or e-mail: each one's `path`, and why it was `refused`
    passing: bool = False  # it was refused for a cause that may pass, such as a lack of time

    @property
    def ok(self) -> bool:
        """Whether nothing in the file was refused or waits for a person."""
        held = [o.action == "held" for o in self.outcomes] if self.outcomes else [bool(e.errors) for e in self.lists]
        return self.refused is None and not any(held)

    def to_dict(self, explain: bool = False) -> dict[str, Any]:
        lists = [each.to_dict() for each in self.lists]
        for each, outcome in zip(lists, self.outcomes, strict=False):
            each |= {"action": outcome.action, "state": outcome.state, "report": outcome.report, "note": outcome.note}
        found: dict[str, Any] = {"path": self.path, "refused": self.refused, "lists": lists}
        if self.members is not None:
            found["members"] = self.members
        return found | ({"tables": self.tables} if explain else {})


@dataclass(frozen=True)
class Result:
    files: list[FileResult]

    @property
    def ok(self) -> bool:
        return all(file.ok for file in self.files)

    @property
    def lists(self) -> list[PriceList]:
        return [each for file in self.files for each in file.lists]

    def prices(self) -> "pd.DataFrame":
        """The rows of the tariff table for the lists that passed. Money is Decimal."""
        from ingest.store.tariffs import tariff_table

        frame: pd.DataFrame = tariff_table(each for each in self.lists if not each.errors).to_pandas()
        return frame

    def findings(self) -> "pd.DataFrame":
        import pandas as pd

        rows = [
            {"path": file.path, "list_id": each.list_id, **finding.to_dict()}
            for file in self.files
            for each in file.lists
            for finding in each.findings
        ]
        return pd.DataFrame(
            rows, columns=["path", "list_id", "severity", "code", "message", "location", "price", "suggestion"]
        )

    def to_dict(self) -> dict[str, Any]:
        return {"files": [file.to_dict() for file in self.files]}
