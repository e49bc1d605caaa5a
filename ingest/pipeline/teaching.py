"""A store's own wordings: what people have said that a row or a sentence means."""

import json
from pathlib import Path

from cenik_schemas.messages import Message
from ingest.errors import CenikError
from ingest.extract.tokens.vocabulary import MEANINGS, TARGETS, read_toml
from ingest.pipeline.options import Options
from ingest.store.files import Folder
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


def same_words(text: str, quote: str | None) -> bool:
    """Whether a finding's quote holds a text that was taught."""
    return " ".join(words_of(text)) in " ".join(words_of(quote or ""))


def _toml(value: object) -> str:
    """JSON's strings and arrays are TOML's too."""
    return json.dumps(value, ensure_ascii=False)
