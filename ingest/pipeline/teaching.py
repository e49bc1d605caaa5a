"""A store's own wordings: what people have said that a row or a sentence means."""

import json
from collections.abc import Iterable
from pathlib import Path

from cenik_schemas.messages import Message
from ingest.errors import CenikError
from ingest.extract.tokens.vocabulary import MEANINGS, TARGETS, read_toml
from ingest.model import PriceList
from ingest.pipeline.options import Options
from ingest.store.dossier import Decision, Origin
from ingest.store.files import Folder
from ingest.store.ledger import Ledger
from ingest.text import squeeze, tidy, words_of

TABLES = {"unknown_row": "labels", "unread_term": "sentences", "conditional_term": "sentences"}


def wording_files(folder: Folder | None, options: Options) -> tuple[Path, ...]:
    taught = folder.wordings if folder and folder.wordings.exists() else None
    return tuple(filter(None, (taught, options.wordings)))


def remember(folder: Folder, table: str, text: str, meaning: str | None) -> None:
    """With no meaning, the text is forgotten. The folder must be locked."""
    if meaning is not None and meaning not in TARGETS:
        raise CenikError(Message("the meaning must be one of {meanings}", meanings=tuple(sorted(TARGETS))))
    if table not in MEANINGS or not words_of(text):
        raise CenikError(Message("only a row's label or a sentence can be given a meaning"))
    tables = read_toml(folder.wordings) if folder.wordings.exists() else {}
    tables.setdefault(table, {})[squeeze(tidy(text))] = meaning
    lines = []
    for name, entries in tables.items():
        lines += [f"[{name}]", *(f"{_toml(key)} = {_toml(value)}" for key, value in entries.items() if value), ""]
    folder.write(folder.wordings, "\n".join(lines).encode())


def quoting(ledger: Ledger, text: str) -> list[Origin]:
    """Where the held lists came from that have an error about a text."""
    entries = (each for each in ledger.catalog.entries("held") if TABLES.keys() & set(each.errors))
    versions = (ledger.dossier(entry.list_id).versions[entry.version - 1] for entry in entries)
    return [each.origins[0] for each in versions if any(_holds(error.quote, text) for error in each.current.errors)]


def record(ledger: Ledger, read_again: Iterable[PriceList], waiting: list[Origin], decision: Decision) -> None:
    """A new meaning may publish a list, so the list says who gave it."""
    for dossier in map(ledger.dossier, dict.fromkeys(each.list_id for each in read_again)):
        current = (version for version in dossier.versions if version.state in ("published", "held"))
        if affected := [version for version in current if any(each in waiting for each in version.origins)]:
            for version in affected:
                version.decisions.append(decision)
            ledger.save(dossier)


def _holds(quote: str | None, text: str) -> bool:
    return " ".join(words_of(text)) in " ".join(words_of(quote or ""))


def _toml(value: object) -> str:
    """JSON's strings and arrays are TOML's too."""
    return json.dumps(value, ensure_ascii=False)
