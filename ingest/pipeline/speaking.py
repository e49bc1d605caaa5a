"""The language of a store's reports. The store remembers it, so that a decision leaves them as the last run did."""

from contextlib import suppress

from ingest.errors import CenikError
from ingest.language import Language, language
from ingest.store import codec
from ingest.store.files import Folder, read_json


def language_of(folder: Folder) -> Language:
    return language(folder.language.read_text(encoding="utf-8").strip() if folder.language.exists() else None)


def change_language(folder: Folder, code: str | None) -> None:
    """Every report is then due again. With no code nothing changes. The folder must be locked."""
    if code and code != language_of(folder).code:
        folder.mark_pending(*(path.stem for path in folder.dossiers.glob("*.json")))
        folder.write(folder.language, f"{code}\n".encode())


def headline_of(folder: Folder, list_id: str) -> str:
    """What a published list's report says has changed, as a message that any language can show."""
    with suppress(CenikError, FileNotFoundError):  # reports may have been tidied away
        report = read_json(folder.reports / f"{list_id}.json")
        return codec.message(report.get("message") or report["summary"])
    return ""
