"""Putting lists into the store."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from cenik_schemas.messages import Message
from ingest.model import PriceList
from ingest.pipeline import bookkeeping
from ingest.pipeline.checking import Means, check_documents
from ingest.pipeline.documents import Document, Source, by_file
from ingest.pipeline.options import Options
from ingest.pipeline.results import FileResult, Outcome
from ingest.pipeline.speaking import change_language
from ingest.pipeline.workers import Pool
from ingest.read.kinds import kind_of
from ingest.report.wording import page_name, printable
from ingest.store import refusals
from ingest.store.catalog import Catalog
from ingest.store.dossier import Origin, Version
from ingest.store.files import Folder
from ingest.store.ledger import Ledger

# The kinds of member that are sent to be read, unlike a logo or a covering note. A refused one waits for a person.
DOCUMENT_KINDS = ("pdf", "xlsx", "xls", "ods", "docx", "odt", "doc", "rtf", "xlsb", "7z", "rar", "zip")


class Publisher:
    """The store, locked for one run."""

    def __init__(self, ledger: Ledger, options: Options, pool: Pool) -> None:
        self.ledger, self._options, self._pool = ledger, options, pool

    @property
    def means(self) -> Means:
        return Means(self._options, self._pool, self.ledger.book if self._options.book else None, self.ledger.folder)

    def ingest(self, sources: Iterable[Source]) -> Iterator[FileResult]:
        return by_file(self._keep_all(sources))

    def _keep_all(self, sources: Iterable[Source]) -> Iterator[tuple[Document, FileResult]]:
        noticed = False  # whether the file at hand has left a list or a refusal so far
        for document, result in check_documents(sources, self.means, self.settle):
            if result.lists:
                self._keep_lists(document, result)
            elif document.container is None or self._is_document(document):
                self._keep_refusal(document, result.refused or "")
            elif document.loaded:
                self._keep_source(document)
            noticed = noticed or bool(result.lists) or self._is_document(document)
            if document.container and document.last:
                self._keep_container(document.container, noticed)
            noticed = noticed and not document.last
            yield document, result

    @staticmethod
    def _is_document(member: Document) -> bool:
        return member.refusal is not None or kind_of(member.data) in DOCUMENT_KINDS

    def _keep_source(self, document: Document) -> tuple[str, str]:
        sha256, kind = document.sha256 or "", kind_of(document.data)
        self.ledger.folder.write(self.ledger.folder.source(sha256, kind), document.data)
        return sha256, kind

    def _keep_container(self, container: Document, noticed: bool) -> None:
        if noticed:
            self._forget_refusals(container, self._keep_source(container)[0])
        else:
            self._keep_refusal(container, Message("nothing in it is a price list"))

    def _keep_refusal(self, document: Document, reason: str) -> None:
        """A path that names nothing is a slip of the caller's, and waits for nobody."""
        if document.loaded:
            sha256, kind = self._keep_source(document)
            refusals.save(self.ledger.folder, refusals.Refusal(sha256, printable(document.name), reason, kind))
        elif os.path.lexists(document.source.path) and not document.source.sha256:
            refusals.save(self.ledger.folder, refusals.Refusal(_place_hash(document), printable(document.name), reason))

    def _forget_refusals(self, document: Document, sha256: str) -> None:
        for name in (sha256, _place_hash(document)):
            refusals.forget(self.ledger.folder, name)

    def _keep_lists(self, document: Document, result: FileResult) -> None:
        sha256, kind = self._keep_source(document)
        for position, read in enumerate(result.lists):
            origin = Origin(sha256, kind, printable(document.name), position, document.source.header)
            action, dossier, version = self.ledger.add(read, origin)
            # A list that the store has judged, renamed or had corrected is shown as it is stored.
            if action != "unchanged" or version.accepted or read.errors or read.list_id != dossier.list_id:
                result.lists[position] = version.current
            page = page_name(dossier.list_id, version.state, dossier.number(version))
            note = _unused_names(read, version) if action == "unchanged" else None
            result.outcomes.append(
                Outcome(action, version.state, page and f"reports/{page}", version.origins[0].sha256, note)
            )
        self._forget_refusals(document, sha256)

    def settle(self, everything: bool = False) -> None:
        """Bring the tariffs, the book, the indexes and the reports in line with the dossiers and the imports."""
        folder = self.ledger.folder
        in_use = bool(self.ledger.catalog.by_id) or folder.imports.exists()
        if everything or folder.is_pending or (in_use and bookkeeping.is_stale(folder)):
            from ingest.pipeline.settling import settle

            settle(self.ledger, self._pool, everything)


def place_hash(path: str, member: str | None = None) -> str:
    """What names the refusal of a file whose content could not be had."""
    return hashlib.sha256(os.fsencode(f"{Path(path).absolute()}/{member}")).hexdigest()


def _place_hash(document: Document) -> str:
    return place_hash(document.source.path, document.member)


def _unused_names(read: PriceList, version: Version) -> Message | None:
    """Tell whoever ingests a published document again under other names how to change them."""
    stored = version.current
    if version.state != "published" or version.accepted or read.natural_id == stored.natural_id:
        return None
    return Message("this document is published already; `cenik correct {id}` changes its names", id=stored.list_id)


@contextmanager
def publishing(folder: Folder, options: Options, rebuild: bool = False) -> Iterator[Publisher]:
    """Lock the store, migrate it, and finish what an earlier run left undone; finish this run's work at the end."""
    with folder.locked(), Pool(options.jobs, options.timeout, options.memory_mb) as pool:
        if folder.outdated:
            from ingest.store.migration import migrate

            migrate(folder)
        rebuild = rebuild or (not folder.catalog.exists() and folder.dossiers.exists())
        ledger = Ledger(folder, Catalog([]) if rebuild else Catalog.load(folder))
        if rebuild:
            folder.mark_pending(*(path.stem for path in folder.dossiers.glob("*.json")))
        change_language(folder, options.lang)
        publisher = Publisher(ledger, options, pool)
        publisher.settle(everything=rebuild)
        yield publisher
        publisher.settle()
