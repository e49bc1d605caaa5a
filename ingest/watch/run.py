"""One pass over a drop folder."""

import os
import subprocess
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime

from ingest.errors import CenikError
from ingest.extract.tokens.vocabulary import fingerprint
from ingest.pipeline.documents import Source
from ingest.pipeline.publishing import Publisher, publishing
from ingest.pipeline.results import FileResult
from ingest.report.wording import printable
from ingest.store.files import Folder, read_json
from ingest.version import VERSION
from ingest.watch.memory import Memory
from ingest.watch.scanning import UNREADABLE, require_folder, scan
from ingest.watch.settings import Settings
from ingest.watch.summary import Summary, expiring

NOTIFY_SECONDS = 120
LOG_BYTES = 5_000_000

OnFile = Callable[[FileResult], None]


def run_once(settings: Settings, on_file: OnFile, retry: bool = False) -> Summary:
    """Ingest what is new. With `retry`, also what was held or refused before."""
    folder = Folder(settings.out)
    try:
        require_folder(settings)
        return _run(settings, folder, on_file, retry)
    except (CenikError, OSError) as error:
        if folder.exists:
            with suppress(OSError):  # the disk may be full
                _log(folder, f"failed: {error}")
        raise


def _run(settings: Settings, folder: Folder, on_file: OnFile, retry: bool) -> Summary:
    summary = Summary(datetime.now(UTC).isoformat(timespec="milliseconds"))
    with publishing(folder, settings.options) as publisher:
        memory = Memory.load(folder)
        place = str(settings.folder.resolve())
        found = scan(settings, memory.files.get(place, {}))
        memory.files[place], summary.deferred = found.files, found.deferred
        _ingest_new(settings, publisher, memory, place, retry, summary, on_file)
        publisher.settle()
        catalog = publisher.ledger.catalog
        present = {file[3] for file in found.files.values()}
        refused = sum(memory.contents.get(content, [""])[0] == "refused" for content in present)
        summary.waiting = {"held": len(catalog.entries("held")), "refused": refused}
        summary.expiring = expiring(catalog, date.today(), settings.expiry_days, memory.warned)
        memory.warned, memory.begun = [each["warning"] for each in summary.expiring], []
        name = _record(folder, summary)
        if name and settings.notify:
            memory.unsent.append(name)
        memory.save(folder)
    if settings.notify and memory.unsent:
        _notify(folder, settings.notify, memory.unsent)
    return summary


def _ingest_new(
    settings: Settings, publisher: Publisher, memory: Memory, place: str, retry: bool, summary: Summary, on_file: OnFile
) -> None:
    means = f"{VERSION} {fingerprint(settings.options.wordings)} {settings.options.reader}"
    first_names = {file[3]: name for name, file in reversed(memory.files[place].items())}
    work = []
    for content, name in sorted(first_names.items(), key=lambda item: item[1]):
        outcome, tried_with = memory.contents.get(content, ["", ""])
        if outcome != "done":
            header = settings.header_for(name)
            if retry or tried_with != f"{means} {header}":
                work.append(
                    (
                        content,
                        Source(
                            str(settings.folder / name), header, None if content.startswith(UNREADABLE) else content
                        ),
                    )
                )
    if not work:
        return
    interrupted = set(memory.begun)
    memory.begun = sorted(interrupted | {content for content, _ in work})
    memory.save(publisher.ledger.folder)
    for result, (content, source) in zip(publisher.ingest(source for _, source in work), work, strict=True):
        if source.sha256 and result.sha256 is None:  # it changed or went after the scan
            summary.deferred.append(result.path)
            continue
        for at, each in enumerate(result.outcomes):
            # What a killed run published, it never got to report.
            if content in interrupted and (each.state, each.first_source) == ("published", content):
                result.outcomes[at] = replace(each, action="published")
        memory.contents[content] = [
            "done" if result.ok else "refused" if result.refused else "held",
            f"{means} {source.header}",
        ]
        summary.add(result)
        on_file(result)


def _record(folder: Folder, summary: Summary) -> str | None:
    """Write the summary and the log. Returns the name under which an eventful run's summary is kept."""
    for event in summary.events:
        report = folder.reports / f"{event.get('list_id')}.json"
        if event["action"] == "published" and report.exists():
            event["change"] = read_json(report)["summary"]
    name = summary.started[:23].replace(":", "").replace(".", "") + "Z" if summary.eventful else None
    for stem in filter(None, (name, "latest")):
        folder.write(folder.runs / f"{stem}.md", summary.to_markdown().encode())
        folder.write_json(folder.runs / f"{stem}.json", summary.to_dict(), indent=1)
    lines = [
        f"{event['action']} {event['path']}: {event.get('list_id') or event['detail']}" for event in summary.events
    ]
    _log(
        folder,
        *lines,
        *(each["warning"] for each in summary.expiring if each["new"]),
        f"{summary.tally}. {summary.outstanding}",
    )
    return name


def _log(folder: Folder, *lines: str) -> None:
    path = folder.runs / "watch.log"
    folder.runs.mkdir(exist_ok=True)
    if path.exists() and path.stat().st_size > LOG_BYTES:
        path.replace(path.with_suffix(".log.1"))
    now = datetime.now(UTC).isoformat(timespec="seconds")
    with path.open("a", encoding="utf-8") as file:
        file.writelines(f"{now} {printable(line)}\n" for line in lines)


def _notify(folder: Folder, command: str, names: list[str]) -> None:
    """Give each unsent summary to the user's command. The store is not locked meanwhile: the command may use it."""
    for name in names:
        path = (folder.runs / f"{name}.md").resolve()
        environment = os.environ | {"CENIK_SUMMARY": str(path), "CENIK_SUMMARY_JSON": str(path.with_suffix(".json"))}
        try:
            if path.exists():
                # The command is the user's own; a document's text reaches it only on standard input.
                subprocess.run(
                    command,
                    shell=True,
                    input=path.read_bytes(),
                    stdout=2,
                    env=environment,
                    timeout=NOTIFY_SECONDS,
                    check=True,
                )
        except subprocess.SubprocessError as error:
            raise CenikError(f"the notify command failed, and the next run will try it again: {error}") from error
        with folder.locked():
            memory = Memory.load(folder)
            memory.unsent = [each for each in memory.unsent if each != name]
            memory.save(folder)
