"""What a run did, for people and for programs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote

from cenik_schemas.messages import Message, plural
from ingest.language import ENGLISH, Language
from ingest.model import PriceList
from ingest.pipeline.results import FileResult, Outcome
from ingest.report.wording import markdown, subtitle, title
from ingest.watch.attention import Notice

ACTIONS = {
    "published": Message("Published"),
    "unchanged": Message("Unchanged"),
    "held": Message("Held"),
    "refused": Message("Refused"),
}
NOTICES = {
    "interrupted": Message("The run before"),
    "contradicted": Message("Contradicted by the book"),
    "reminders": Message("Waiting for a week or more"),
    "book": Message("Regulated prices running out"),
    "expiring": Message("Ending with no successor"),
}


@dataclass
class Summary:
    """Its texts are messages: JSON has them in English, and Markdown in any language."""

    started: str
    events: list[dict[str, Any]] = field(default_factory=list)  # one for each list, and for each refused file
    deferred: list[str] = field(default_factory=list)
    skipped: list[dict[str, Any]] = field(default_factory=list)  # members of archives and e-mails that gave no list
    notices: dict[str, list[dict[str, Any]]] = field(default_factory=lambda: {kind: [] for kind in NOTICES})
    waiting: dict[str, int] = field(default_factory=dict)  # held lists and refused files, old and new

    def add(self, result: FileResult, tries_left: int = 0) -> None:
        if result.refused:
            detail = _with_tries(result.refused, tries_left) if result.passing else result.refused
            self.events.append({"action": "refused", "path": result.path, "detail": detail})
            return
        self.events += [_event(result.path, *pair) for pair in zip(result.lists, result.outcomes, strict=True)]
        members = (each for each in result.members or () if each["refused"])
        self.skipped += [{"path": f"{result.path}/{each['path']}", "detail": each["refused"]} for each in members]

    def notice(self, kind: str, notices: Iterable[Notice], reported: Iterable[str]) -> list[str]:
        """Each is `new` unless an earlier run has reported its occasion. Returns the occasions."""
        found, known = list(notices), set(reported)
        self.notices[kind] = [each.to_dict() | {"new": each.key not in known} for each in found]
        return [each.key for each in found]

    @property
    def warnings(self) -> list[str]:
        return [each["warning"] for found in self.notices.values() for each in found if each["new"]]

    @property
    def counts(self) -> dict[str, int]:
        return {action: sum(event["action"] == action for event in self.events) for action in ACTIONS}

    @property
    def eventful(self) -> bool:
        return bool(self.events or self.warnings)

    @property
    def ok(self) -> bool:
        return not (self.counts["held"] or self.counts["refused"])

    @property
    def outstanding(self) -> Message:
        return Message(
            "Waiting for a person: {lists}, {files}.",
            lists=plural("{count} held list", "{count} held lists", self.waiting["held"]),
            files=plural("{count} refused file", "{count} refused files", self.waiting["refused"]),
        )

    @property
    def tally(self) -> Message:
        return Message("{published} published, {unchanged} unchanged, {held} held, {refused} refused", **self.counts)

    def to_dict(self) -> dict[str, Any]:
        facts = {name: value for name, value in vars(self).items() if name != "notices"}
        return {**self.counts, **facts, **self.notices, "failed": None}

    def to_markdown(self, lang: Language = ENGLISH) -> str:
        """Links are relative to the folder of the summaries."""
        run = lang.gettext("Run of {time}.", time=lang.moment(self.started))
        blocks = [
            f"# {lang.gettext('Price lists: {tally}', tally=self.tally)}",
            f"{run} {lang.show(self.outstanding)} [{lang.gettext('All lists')}](../reports/index.html)",
        ]
        for heading, lines in self._sections(lang):
            blocks += [f"## {lang.show(heading)}", "\n".join(f"- {line}" for line in lines)] if lines else []
        return "\n\n".join(blocks) + "\n"

    def _sections(self, lang: Language) -> Iterator[tuple[Message, list[str]]]:
        for action, heading in ACTIONS.items():
            yield heading, [_line(event, lang) for event in self.events if event["action"] == action]
        yield Message("Attachments that gave no list"), [_line(each, lang) for each in self.skipped]
        for kind, heading in NOTICES.items():
            yield heading, [markdown(lang.show(each["warning"])) for each in self.notices[kind]]
        yield Message("Still being written"), list(map(markdown, self.deferred))


def _with_tries(reason: str, tries_left: int) -> Message:
    if tries_left:
        return Message("{reason}. The next run tries again", reason=reason)
    return Message("{reason}. It is tried no more until the limits change, or with --retry", reason=reason)


def _event(path: str, price_list: PriceList, outcome: Outcome) -> dict[str, Any]:
    detail = subtitle(price_list)
    if outcome.action == "held":
        errors = plural("{count} error", "{count} errors", len(price_list.errors))
        detail = Message("{list}. {errors}, the first: {first}", list=detail, errors=errors, first=_first(price_list))
    event = {"action": outcome.action, "path": path, "list_id": price_list.list_id, "report": outcome.report}
    return event | {"title": title(price_list), "detail": detail}


def _first(price_list: PriceList) -> str:
    return next((error.message for error in price_list.errors), "")


def _line(event: dict[str, Any], lang: Language) -> str:
    name = markdown(lang.show(event.get("title") or event["path"]))
    link = f"[{name}](../{quote(event['report'])})" if event.get("report") else name
    change = f". {markdown(lang.show(event['change']))}" if event.get("change") else ""
    source = f" ({markdown(event['path'])})" if "title" in event else ""
    return f"{link}{source}: {markdown(lang.show(event['detail']))}{change}"
