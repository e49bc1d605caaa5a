"""Ingesting the files of a drop folder that are new, or worth another try."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

from ingest.errors import RefusedError
from ingest.extract.tokens.vocabulary import fingerprint
from ingest.pipeline.bookkeeping import inputs_digest
from ingest.pipeline.documents import Source
from ingest.pipeline.publishing import Publisher, place_hash
from ingest.pipeline.results import FileResult
from ingest.store import refusals
from ingest.version import VERSION
from ingest.watch.memory import Attempt, Memory
from ingest.watch.scanning import UNREADABLE, scan
from ingest.watch.settings import Settings
from ingest.watch.summary import Summary

TRIES = 3  # for a file that is refused for a passing cause, with the same limits

OnFile = Callable[[FileResult], None]


class Arrivals:
    def __init__(self, settings: Settings, publisher: Publisher, memory: Memory, retry: bool) -> None:
        self._settings, self._publisher, self._memory, self._retry = settings, publisher, memory, retry
        self._folder, options = publisher.ledger.folder, settings.options
        book = inputs_digest(self._folder) if options.book else None
        self._common_means = f"{VERSION} {fingerprint(publisher.means.wordings)} {options.reader} {book}"

    def ingest(self, summary: Summary, on_file: OnFile) -> None:
        work = dict(self._due(self._look(summary)))
        if not work:
            return
        interrupted = set(self._memory.begun)
        self._memory.begun = sorted(interrupted | set(work))
        self._memory.save(self._folder)
        for result, (content, source) in zip(self._publisher.ingest(work.values()), work.items(), strict=True):
            if source.sha256 and result.sha256 is None:  # it changed or went after the scan
                summary.deferred.append(result.path)
                continue
            if content in interrupted:
                _claim_publications(result, content)
            summary.add(result, TRIES - self._remember(content, source, result).tries)
            on_file(result)

    def _look(self, summary: Summary) -> dict[str, str]:
        """The contents in the folder, each with the first name that it has."""
        place = str(self._settings.folder.resolve())
        known = self._memory.files.get(place, {})
        found = scan(self._settings, known)
        files = {name: known[name] for name in found.deferred if name in known} | found.files
        self._memory.files[place], summary.deferred = files, found.deferred
        present = {file[3] for file in files.values()}
        for name, (*_, content) in known.items():
            if content not in present:
                self._let_go(name, content, replaced=name in files)
        return {file[3]: name for name, file in reversed(found.files.items())}

    def _let_go(self, name: str, content: str, replaced: bool) -> None:
        """A refused file waits no longer once another has taken its name. One that is only gone is kept, and waits."""
        unreadable = content.startswith(UNREADABLE)
        refusal = refusals.load(self._folder, place_hash(str(self._settings.folder / name)) if unreadable else content)
        if refusal and refusal.decision is None and (replaced or unreadable):
            refusals.forget(self._folder, refusal.sha256)
            self._memory.contents.pop(content, None)

    def _due(self, names: dict[str, str]) -> Iterator[tuple[str, Source]]:
        for content, name in sorted(names.items(), key=lambda item: item[1]):
            last = self._memory.attempt(content)
            if last.outcome == "done":
                continue
            sha256 = None if content.startswith(UNREADABLE) else content
            source = Source(str(self._settings.folder / name), self._settings.header_for(name), sha256)
            if self._retry or (self._has_a_chance(last, source) and not self._is_settled(source)):
                yield content, source

    def _has_a_chance(self, last: Attempt, source: Source) -> bool:
        passing = last.outcome == "passing"
        return last.means != self._means(source, passing) or (passing and last.tries < TRIES)

    def _is_settled(self, source: Source) -> bool:
        """Whether a person has rejected the file, or typed its prices in."""
        refusal = refusals.load(self._folder, source.sha256) if source.sha256 else None
        return refusal is not None and refusal.decision is not None

    def _remember(self, content: str, source: Source, result: FileResult) -> Attempt:
        last, means = self._memory.attempt(content), self._means(source, result.passing)
        outcome = "passing" if result.passing else "done" if result.ok else "refused" if result.refused else "held"
        attempt = Attempt(outcome, means, min(last.tries + 1, TRIES) if last.means == means else 1)
        self._memory.contents[content] = list(attempt)
        return attempt

    def _means(self, source: Source, passing: bool) -> str:
        return f"{self._common_means} {source.header}" + (f" {self._resources}" if passing else "")

    @cached_property
    def _resources(self) -> str:
        """What a passing cause depends on."""
        from ingest.read.ocr.engine import tesseract

        try:
            program = tesseract(os.environ.get("PATH"))
        except RefusedError:
            program = None
        return f"{self._settings.options.timeout} {self._settings.options.memory_mb} {program}"


def _claim_publications(result: FileResult, content: str) -> None:
    """What a killed run published, it never got to report."""
    for at, each in enumerate(result.outcomes):
        if each.state == "published" and (each.first_source == content or result.members):
            result.outcomes[at] = replace(each, action="published")
