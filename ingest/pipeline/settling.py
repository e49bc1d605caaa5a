"""Everything that derives from the dossiers: tariffs, indexes and reports.

Each step writes the same bytes however often it is run, and the markers go last, so a kill anywhere is harmless.
"""

from contextlib import suppress

from ingest.billing.diff import Diff
from ingest.errors import CenikError
from ingest.language import Language
from ingest.pipeline.bookkeeping import settle_book
from ingest.pipeline.speaking import headline_of, language_of
from ingest.pipeline.workers import Pool
from ingest.report import pages
from ingest.report.changes import Story
from ingest.report.wording import page_name
from ingest.store import codec, refusals, tariffs
from ingest.store.dossier import Dossier, Version
from ingest.store.files import Folder, is_id
from ingest.store.ledger import Ledger

PICTURES = 12  # on the page of one held list
LATEST_CHANGES = 10


def settle(ledger: Ledger, pool: Pool, everything: bool = False) -> None:
    folder, catalog = ledger.folder, ledger.catalog
    lang = language_of(folder)
    markers = sorted(folder.pending.iterdir())
    pending = [marker.name for marker in markers if is_id(marker.name)]
    with folder.syncing_once(folder.tariffs, folder.reports):
        for dossier in map(ledger.dossier, pending):
            if dossier.versions:  # none, if a run was killed before its first was saved
                ledger.index(dossier)
                _write_tariffs(folder, dossier)
                _write_own_pages(folder, dossier, pool, lang)
        settle_book(ledger, pending, everything)
        _write_comparisons(ledger, set(pending), lang)
    folder.write(folder.price_lists, tariffs.to_bytes(tariffs.index_table(catalog)))
    compared = pages.newest([entry for entry in catalog.entries("published") if entry.compared_with])[:LATEST_CHANGES]
    changes = [(entry, headline_of(folder, entry.list_id)) for entry in compared]
    refused = refusals.waiting(folder)
    folder.write(folder.reports / "index.html", pages.index_page(catalog, refused, changes, lang))
    refusals.write_index(folder, refused)
    folder.write_json(folder.catalog, catalog.to_stored())
    for marker in markers:
        marker.unlink()


def _write_tariffs(folder: Folder, dossier: Dossier) -> None:
    for number, version in enumerate(dossier.versions, 1):
        if version.state in ("published", "replaced", "withdrawn"):
            archived = folder.archive / f"{dossier.list_id}.{number}.parquet"
            path = folder.tariff(dossier.list_id) if version.state == "published" else archived
            folder.write(path, tariffs.to_bytes(tariffs.tariff_table([version.current])))
    if not dossier.latest("published"):
        folder.remove(folder.tariff(dossier.list_id))


def _write_own_pages(folder: Folder, dossier: Dossier, pool: Pool, lang: Language) -> None:
    """The pages of held versions, and the reports on versions that replaced others.

    Summaries and mails link to pages, so one whose list has been decided on stays, and says what became of it.
    """
    published, withdrawn = dossier.latest("published"), dossier.latest("withdrawn")
    for number, version in enumerate(dossier.versions, 1):
        path = folder.reports / str(page_name(dossier.list_id, "held", number))
        if version.state == "held":
            story = Story(Diff(published.current, version.current), lang) if published else None
            folder.write(path, pages.held_page(dossier, version, _pictures(folder, version, pool), story, lang))
        elif version.printed.errors:
            folder.write(path, pages.closed_page(dossier, version, lang))
        if version.replaces:
            diff = Diff(dossier.versions[version.replaces - 1].current, version.current)
            _write_report(folder, f"{dossier.list_id}.reissue-{number}", Story(diff, lang), version)
    if withdrawn and not published:
        folder.write(folder.reports / f"{dossier.list_id}.html", pages.closed_page(dossier, withdrawn, lang))


def _pictures(folder: Folder, version: Version, pool: Pool) -> dict[int, bytes]:
    origin = version.origins[0]
    spots = [(number, error.spot) for number, error in enumerate(version.current.errors, 1) if error.spot]
    if origin.kind == "pdf" and spots:
        with suppress(CenikError, FileNotFoundError):  # the page serves without them
            data = folder.source(origin.sha256, origin.kind).read_bytes()
            pictures: dict[int, bytes] = pool.submit(
                "ingest.pipeline.tasks:pictures", data, dict(spots[:PICTURES])
            ).result()
            return pictures
    return {}


def _write_comparisons(ledger: Ledger, pending: set[str], lang: Language) -> None:
    """Report on each edition that has changed, or whose predecessor has changed or is now another."""
    for editions in ledger.catalog.families().values():
        before: str | None = None
        for entry in editions:
            if entry.list_id in pending or before in pending or entry.compared_with != before:
                version = ledger.dossier(entry.list_id).shown
                old = ledger.dossier(before).shown.current if before else None
                _write_report(ledger.folder, entry.list_id, Story(Diff(old, version.current), lang), version)
                ledger.catalog.by_id[entry.list_id][entry.version - 1] = entry._replace(compared_with=before)
            before = entry.list_id


def _write_report(folder: Folder, name: str, story: Story, version: Version) -> None:
    folder.write(folder.reports / f"{name}.html", pages.diff_page(story, version))
    folder.write(folder.reports / f"{name}.md", story.to_markdown().encode())
    folder.write_json(folder.reports / f"{name}.json", story.to_dict() | {"message": codec.encode(story.summary)})
