"""From format version 1 to 2, on the first write. Each step can be repeated, so a kill anywhere is harmless."""

from datetime import UTC, datetime
from pathlib import Path

from cenik_schemas import FORMAT_VERSION
from ingest.errors import CenikError
from ingest.store.dossier import Dossier, read_dossier
from ingest.store.files import Folder


def migrate(folder: Folder) -> None:
    """Rewrite the dossiers and tariffs, and leave every list pending, so that the indexes and reports follow.

    The folder must be locked. The stamp changes first, which keeps the old release away from a store half migrated.
    """
    from ingest.store import tariffs

    paths = sorted(folder.dossiers.glob("*.json"))
    if folder.format < FORMAT_VERSION:
        _require_whole(paths)
        folder.stamp(migrating=True)
    folder.mark_pending(*(path.stem for path in paths))
    staged = {}
    for path in paths:
        dossier = read_dossier(path)
        _date_versions(folder, dossier, path)
        folder.write(path, dossier.to_bytes())
        if published := dossier.latest("published"):
            data = tariffs.to_bytes(tariffs.tariff_table([published.current]))
            staged[folder.tariff(dossier.list_id)] = folder.stage(dossier.list_id, data)
    # Billing reads the tariffs as one table, so they all change within a moment.
    folder.put_in_place(staged)
    folder.stamp(migrating=False)


def _require_whole(paths: list[Path]) -> None:
    for path in paths:
        try:
            read_dossier(path)
        except CenikError as error:
            raise CenikError(f"{error}. The store was not migrated, and nothing was changed") from error


def _date_versions(folder: Folder, dossier: Dossier, path: Path) -> None:
    """Version 1 kept no time of arrival. The time at which the document was stored stands in."""
    for version in dossier.versions:
        source = folder.source(version.origins[0].sha256, version.origins[0].kind)
        stored = datetime.fromtimestamp((source if source.exists() else path).stat().st_mtime, UTC)
        version.received = version.received or stored.isoformat(timespec="seconds")
