"""Checking a store against its schemas, hashes and sources."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from ingest.errors import CenikError
from ingest.model import PriceList
from ingest.pipeline.bookkeeping import contradictions, is_stale
from ingest.report.wording import page_name
from ingest.store import imports, refusals, tariffs
from ingest.store.book import PublishedLists, open_book
from ingest.store.catalog import Catalog, Entry
from ingest.store.dossier import Dossier, Version, read_dossier
from ingest.store.files import Folder
from ingest.store.regulated import book_table
from ingest.validate import validate

BATCH = 50
REBUILD = "; `cenik verify --rebuild` mends this"


@dataclass(frozen=True)
class Verification:
    lists: int
    problems: list[str]  # each names its file
    contradicted: list[str] = field(default_factory=list)  # the published lists that the book has come to contradict

    @property
    def ok(self) -> bool:
        return not self.problems

    @property
    def damage(self) -> list[str]:
        """The problems that are not contradictions, which come last."""
        return self.problems[: len(self.problems) - len(self.contradicted)]


def verify(folder: Folder, most: int | None = None) -> Verification:
    """With `most`, only so many lists are opened: those with a file missing, then those changed last."""
    problems = [f"{marker}: a run did not finish{REBUILD}" for marker in sorted(folder.pending.glob("*"))]
    expected = Catalog([]) if most is None else _taken_on_trust(folder, most)
    sources: set[Path] = set()
    paths = iter(sorted(path for path in folder.dossiers.glob("*.json") if path.stem not in expected.by_id))
    while batch := list(islice(paths, BATCH)):
        dossiers = []
        for path in batch:
            try:
                dossiers.append(read_dossier(path))
            except CenikError as error:
                problems.append(str(error))
        for dossier in dossiers:
            expected.update(dossier)
            sources |= {folder.source(o.sha256, o.kind) for version in dossier.versions for o in version.origins}
            problems += _derived_problems(folder, dossier)
        problems += _broken_rules(folder, [version for each in dossiers if (version := each.latest("published"))])
    try:
        sources |= {folder.source(each.origin.sha256, each.origin.kind) for each in imports.everything(folder)}
        sources |= {folder.source(each.sha256, each.kind) for each in refusals.everything(folder) if each.kind}
        damaged = len(expected.by_id) < len(list(folder.dossiers.glob("*.json")))
        disputed = {} if damaged else _check_book(folder, expected, problems)
    except CenikError as error:
        problems.append(str(error))
        disputed = {}
    for source in sorted(sources):
        if not source.is_file() or hashlib.sha256(source.read_bytes()).hexdigest() != source.stem:
            problems.append(f"{source}: missing or changed; ingest the document again, or restore it from a backup")
    published = {folder.tariff(entry.list_id) for entry in expected.entries("published")}
    problems += [f"{path}: belongs to no published list" for path in sorted(set(folder.tariffs.glob("*")) - published)]
    if expected.by_id:
        problems += _index_problems(folder, expected)
    problems += [f"{folder.tariff(list_id)}: {why}; see `cenik correct`" for list_id, why in disputed.items()]
    return Verification(len(expected.by_id), problems, list(disputed))


def _taken_on_trust(folder: Folder, but: int) -> Catalog:
    try:
        stored = Catalog.load(folder)
    except CenikError:
        return Catalog([])
    sources = {path.stem: path for path in folder.sources.glob("*")}

    def changed(list_id: str) -> float:
        paths = [folder.dossier(list_id), *([folder.tariff(list_id)] if stored.published(list_id) else [])]
        try:
            paths += [sources[sha256] for entry in stored.by_id[list_id] for sha256 in entry.documents]
            return max(path.stat().st_ctime for path in paths)
        except (KeyError, OSError):
            return math.inf

    trusted = sorted(stored.by_id, key=changed)[:-but]
    return Catalog([entry._replace(compared_with=None) for list_id in trusted for entry in stored.by_id[list_id]])


def _check_book(folder: Folder, catalog: Catalog, problems: list[str]) -> dict[str, str]:
    """Returns the lists that the book contradicts. Its table is not due before a new release's first write."""
    witnesses = PublishedLists(folder, catalog)
    book = open_book(folder, witnesses)
    due = folder.book_state.exists() and not (folder.regulated.exists() and is_stale(folder))
    if due and not tariffs.holds(folder.regulated, book_table(book)):
        problems.append(f"{folder.regulated}: missing or out of date{REBUILD}")
    return dict(contradictions(catalog.entries("published"), witnesses, book))


def _derived_problems(folder: Folder, dossier: Dossier) -> Iterator[str]:
    for number, version in enumerate(dossier.versions, 1):
        path = folder.tariff(dossier.list_id)
        if version.state == "published" and not tariffs.holds(
            path, tariffs.tariff_table([version.current]), folder.outdated
        ):
            yield f"{path}: missing, or not the list that was published{REBUILD}"
        page = page_name(dossier.list_id, version.state, number)
        if page and not (folder.reports / page).is_file():
            yield f"{folder.reports / page}: missing{REBUILD}"


def _broken_rules(folder: Folder, versions: list[Version]) -> Iterator[str]:
    for version, checked in zip(versions, validate([PriceList(each.current.sheet) for each in versions]), strict=True):
        waived = {finding.code for finding in version.current.waivers}
        for error in checked.errors:
            if error.code not in waived:
                yield f"{folder.tariff(version.current.list_id)}: {error.code}: {error.message}"


def _index_problems(folder: Folder, expected: Catalog) -> Iterator[str]:
    try:
        stored = [entry._replace(compared_with=None) for entry in Catalog.load(folder).entries()]
    except CenikError:
        stored = []
    # An index of version 1 has only the fields that come first.
    width = Entry._fields.index("supplier_id") if folder.outdated else None
    if [entry[:width] for entry in stored] != [entry[:width] for entry in expected.entries()]:
        yield f"{folder.catalog}: missing or out of date{REBUILD}"
    if not tariffs.holds(folder.price_lists, tariffs.index_table(expected), folder.outdated):
        yield f"{folder.price_lists}: missing or out of date{REBUILD}"
