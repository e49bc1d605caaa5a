"""Telling the operator: of a run in which something happened, and of a run that failed.

Nothing here loads a library for reading or storing, since a broken installation is one of the failures to tell of.
"""

import os
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from cenik_schemas.messages import Message
from ingest.errors import CenikError, explain
from ingest.language import Language, language
from ingest.pipeline.speaking import language_of
from ingest.report.wording import markdown
from ingest.store.files import Folder
from ingest.watch.journal import Journal, now
from ingest.watch.settings import Contact
from ingest.watch.summary import Summary

NOTIFY_SECONDS = 120


class NotifyError(CenikError):
    """The user's command did not take a summary."""


def send(command: str, page: Path) -> None:
    """The command is the user's own; a document's text reaches it only on standard input."""
    page = page.resolve()
    environment = os.environ | {"CENIK_SUMMARY": str(page), "CENIK_SUMMARY_JSON": str(page.with_suffix(".json"))}
    try:
        subprocess.run(
            command, shell=True, input=page.read_bytes(), stdout=2, env=environment, timeout=NOTIFY_SECONDS, check=True
        )
    except subprocess.SubprocessError as error:
        raise NotifyError(f"the notify command failed, and the next run will try it again: {error}") from error


def tell_failure(error: Exception, contact: Contact, again: bool = False) -> None:
    """Make a failure the latest run, and notify of it, unless it is the same one `again`."""
    store, lang = _store(contact.out), language(contact.lang)
    with suppress(CenikError, OSError, ValueError):
        lang = language_of(store) if store and not contact.lang else lang
    with tempfile.TemporaryDirectory() as elsewhere:
        for place in filter(None, (store.runs if store else None, Path(elsewhere))):
            try:
                page = _record_failure(Journal(place), error, lang, keep=not again)
            except OSError:  # the disk may be full
                continue
            if contact.notify and not again:
                send(contact.notify, page)
            return


def _store(out: Path | None) -> Folder | None:
    """One of a newer format is left untouched."""
    with suppress(CenikError, OSError):
        return Folder(out) if out else None
    return None


def _record_failure(journal: Journal, error: Exception, lang: Language, keep: bool) -> Path:
    started, cause = now(), explain(error)
    blocks = [
        f"# {lang.gettext('Price lists: the run failed')}",
        lang.gettext("Run of {time}.", time=lang.moment(started)),
        markdown(lang.sentence(Message("cause: {cause}", cause=cause))),
        lang.gettext("Published tariffs stay whole. The next run that succeeds takes up what this one left."),
    ]
    facts = Summary(started).to_dict() | {"waiting": _last_waiting(journal), "failed": cause}
    name = journal.record(facts, "\n\n".join(blocks) + "\n", keep)
    journal.log(f"failed: {cause}")
    return journal.page(name)


def _last_waiting(journal: Journal) -> object:
    with suppress(CenikError, KeyError, TypeError):
        return (journal.latest() or {})["waiting"]
    return {"held": 0, "refused": 0}
