"""Putting lists into the store."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ingest.pipeline.checking import Source, check_files
from ingest.pipeline.options import Options
from ingest.pipeline.results import FileResult, Outcome
from ingest.pipeline.workers import Pool
from ingest.read.kinds import kind_of
from ingest.report.wording import page_name, printable
from ingest.store.catalog import Catalog
from ingest.store.dossier import Origin
from ingest.store.files import Folder
from ingest.store.ledger import Ledger


class Publisher:
    """The store, locked for one run."""

    def __init__(self, ledger: Ledger, options: Options, pool: Pool) -> None:
        self.ledger, self._options, self._pool = ledger, options, pool

    def ingest(self, sources: Iterable[Source]) -> Iterator[FileResult]:
        for result, data in check_files(sources, self._options, self._pool, self.settle):
            for position, read in enumerate(result.lists):
                origin = Origin(read.source_sha256, kind_of(data), printable(Path(result.path).name), position)
                action, dossier, version = self.ledger.add(read, origin, data)
                # A list that the store has judged or a person has corrected is shown as it is stored.
                if action != "unchanged" or version.accepted:
                    result.lists[position] = version.current
                page = page_name(dossier.list_id, version.state, dossier.number(version))
                result.outcomes.append(
                    Outcome(action, version.state, page and f"reports/{page}", version.origins[0].sha256)
                )
            yield result

    def settle(self, everything: bool = False) -> None:
        """Bring the tariffs, the indexes and the reports in line with the dossiers."""
        if everything or self.ledger.pending():
            from ingest.pipeline.settling import settle

            settle(self.ledger, self._pool)


@contextmanager
def publishing(folder: Folder, options: Options, rebuild: bool = False) -> Iterator[Publisher]:
    """Lock the store and finish what an earlier run left undone; finish this run's work at the end."""
    with folder.locked(), Pool(options.jobs, options.timeout, options.memory_mb) as pool:
        rebuild = rebuild or (not folder.catalog.exists() and folder.dossiers.exists())
        ledger = Ledger(folder, Catalog([]) if rebuild else Catalog.load(folder))
        if rebuild:
            ledger.mark_pending(*(path.stem for path in folder.dossiers.glob("*.json")))
        publisher = Publisher(ledger, options, pool)
        publisher.settle(everything=rebuild)
        yield publisher
        publisher.settle()
