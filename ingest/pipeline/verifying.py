"""Checking a store against its schemas, hashes and sources."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from ingest.errors import CenikError
from ingest.model import PriceList
from ingest.report.wording import page_name
from ingest.store import tariffs
from ingest.store.catalog import Catalog
from ingest.store.dossier import Dossier, Version, read_dossier
from ingest.store.files import Folder
from ingest.validate import validate

BATCH = 50
REBUILD = "; `cenik verify --rebuild` mends this"


@dataclass(frozen=True)
class Verification:
    lists: int
    problems: list[str]  # each names its file

    @property
    def ok(self) -> bool:
        return not self.problems


def verify(folder: Folder) -> Verification:
    problems = [f"{marker}: a run did not finish{REBUILD}" for marker in sorted(folder.pending.glob("*"))]
    expected = Catalog([])
    sources: set[Path] = set()
    paths = iter(sorted(folder.dossiers.glob("*.json")))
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
    for source in sorted(sources):
        if not source.is_file() or hashlib.sha256(source.read_bytes()).hexdigest() != source.stem:
            problems.append(f"{source}: missing or changed; ingest the document again, or restore it from a backup")
    published = {folder.tariff(entry.list_id) for entry in expected.entries("published")}
    problems += [f"{path}: belongs to no published list" for path in sorted(set(folder.tariffs.glob("*")) - published)]
    if expected.by_id:
        problems += _index_problems(folder, expected)
    return Verification(len(expected.by_id), problems)


def _derived_problems(folder: Folder, dossier: Dossier) -> Iterator[str]:
    for number, version in enumerate(dossier.versions, 1):
        path = folder.tariff(dossier.list_id)
        if version.state == "published" and not tariffs.holds(path, tariffs.tariff_table([version.current])):
            yield f"{path}: missing, or not the list that was published{REBUILD}"
        page = page_name(dossier.list_id, version.state, number)
        if page and not (folder.reports / page).is_file():
            yield f"{folder.reports / page}: missing{REBUILD}"


def _broken_rules(folder: Folder, versions: list[Version]) -> Iterator[str]:
    for version, checked in zip(versions, validate([PriceList(each.current.sheet) for each in versions]), strict=True):
        waived = {c["what"] for decision in version.decisions for c in decision.changes if c["decided"] == "waived"}
        for error in checked.errors:
            if error.code not in waived:
                yield f"{folder.tariff(checked.list_id)}: {error.code}: {error.message}"


def _index_problems(folder: Folder, expected: Catalog) -> Iterator[str]:
    try:
        stored = [entry._replace(compared_with=None) for entry in Catalog.load(folder).entries()]
    except CenikError:
        stored = []
    if stored != expected.entries():
        yield f"{folder.catalog}: missing or out of date{REBUILD}"
    if not tariffs.holds(folder.price_lists, tariffs.index_table(expected)):
        yield f"{folder.price_lists}: missing or out of date{REBUILD}"
