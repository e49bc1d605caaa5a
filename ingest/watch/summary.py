"""What a run did, for people and for programs."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any
from urllib.parse import quote

from ingest.pipeline.results import FileResult
from ingest.report.wording import count, markdown, subtitle, title
from ingest.store.catalog import Catalog

ACTIONS = ("published", "unchanged", "held", "refused")


@dataclass
class Summary:
    started: str
    events: list[dict[str, Any]] = field(default_factory=list)  # one for each list, and for each refused file
    deferred: list[str] = field(default_factory=list)
    expiring: list[dict[str, Any]] = field(default_factory=list)
    waiting: dict[str, int] = field(default_factory=dict)  # held lists and refused files, old and new

    def add(self, result: FileResult) -> None:
        if result.refused:
            self.events.append({"action": "refused", "path": result.path, "detail": result.refused})
        for each, outcome in zip(result.lists, result.outcomes, strict=True):
            errors = each.errors if outcome.action == "held" else []
            why = f". {count(len(errors), 'error')}, the first: {errors[0].message}" if errors else ""
            event = {"action": outcome.action, "path": result.path, "list_id": each.list_id, "report": outcome.report}
            self.events.append(event | {"title": title(each), "detail": subtitle(each) + why})

    @property
    def counts(self) -> dict[str, int]:
        return {action: sum(event["action"] == action for event in self.events) for action in ACTIONS}

    @property
    def eventful(self) -> bool:
        return bool(self.events) or any(each["new"] for each in self.expiring)

    @property
    def ok(self) -> bool:
        return not (self.counts["held"] or self.counts["refused"])

    @property
    def outstanding(self) -> str:
        return (
            f"Waiting for a person: {count(self.waiting['held'], 'held list')}, "
            f"{count(self.waiting['refused'], 'refused file')}."
        )

    @property
    def tally(self) -> str:
        return ", ".join(f"{number} {action}" for action, number in self.counts.items())

    def to_dict(self) -> dict[str, Any]:
        return {**self.counts, **vars(self)}

    def to_markdown(self) -> str:
        """Links are relative to the folder of the summaries."""
        blocks = [
            f"# Price lists: {self.tally}",
            f"Run of {self.started}. {self.outstanding} [All lists](../reports/index.html)",
        ]
        for action in ACTIONS:
            if lines := [_line(event) for event in self.events if event["action"] == action]:
                blocks += [f"## {action.capitalize()}", "\n".join(lines)]
        if self.expiring:
            blocks += [
                "## Ending with no successor",
                "\n".join(f"- {markdown(each['warning'])}" for each in self.expiring),
            ]
        if self.deferred:
            blocks += ["## Still being written", "\n".join(f"- {markdown(name)}" for name in self.deferred)]
        return "\n\n".join(blocks) + "\n"


def _line(event: dict[str, Any]) -> str:
    name = markdown(event.get("title") or event["path"])
    link = f"[{name}](../{quote(event['report'])})" if event.get("report") else name
    change = f". {markdown(event['change'])}" if event.get("change") else ""
    source = f" ({markdown(event['path'])})" if "title" in event else ""
    return f"- {link}{source}: {markdown(event['detail'])}{change}"


def expiring(catalog: Catalog, today: date, days: int, warned: list[str]) -> list[dict[str, Any]]:
    """The published lists that have ended, or soon will, with no later edition.

    Each is `new` once before its end and once after.
    """
    horizon = (today + timedelta(days=days)).isoformat()
    found = []
    for *_, last in catalog.families().values():
        if last.valid_to and last.valid_to <= horizon:
            verb = "expired" if last.valid_to < today.isoformat() else "expires"
            warning = f"{last.list_id} {verb} on {last.valid_to}, and has no successor"
            found.append(
                {"list_id": last.list_id, "valid_to": last.valid_to, "warning": warning, "new": warning not in warned}
            )
    return found
