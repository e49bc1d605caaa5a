"""The files that hold wordings: the built-in one and a user's own."""

import hashlib
import re
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cenik_schemas.domain import UNITS
from ingest.errors import CenikError
from ingest.text import fold, words_of

BUILT_IN = Path(__file__).with_name("wordings.toml")
BY_TARIFF = ("energy", "distribution", "spot_markup")
TARGETS = {"ignore", *UNITS, *(f"{name} {period}" for name in BY_TARIFF for period in ("VT", "NT"))}
MEANINGS = ("labels", "sentences")  # the tables that give a printed text one of the targets

Files = Path | Sequence[Path] | None


def fingerprint(own: Files) -> str:
    """Changes when the user's wordings do, and not with their comments."""
    return hashlib.sha256(repr(load_tables(own) if own else None).encode()).hexdigest()[:16]


def load_tables(own: Files = None) -> dict[str, dict[str, Any]]:
    """The built-in tables, extended by those of a user's files. A later file's meaning for a text wins."""
    tables: dict[str, dict[str, Any]] = {name: {} for name in MEANINGS} | read_toml(BUILT_IN)
    for path in [own] if isinstance(own, Path) else own or ():
        _extend(tables, path)
    return tables


def _extend(tables: dict[str, dict[str, Any]], path: Path) -> None:
    for name, table in read_toml(path).items():
        if name not in tables or not isinstance(table, dict):
            raise CenikError(f"{path}: [{name}] is not one of the tables {', '.join(tables)}")
        for key, value in table.items():
            problem = _meaning_problem(key, value) if name in MEANINGS else _problem(name, key, value, tables[name])
            if problem:
                raise CenikError(f'{path}: [{name}] "{key}" {problem}')
            tables[name][key] = value if name in MEANINGS else [*tables[name].get(key, []), *value]


def _meaning_problem(text: str, target: object) -> str | None:
    if not words_of(text):
        return "must hold a word"
    return None if isinstance(target, str) and target in TARGETS else f"must be one of {', '.join(sorted(TARGETS))}"


def _problem(name: str, key: str, value: object, known: dict[str, Any]) -> str | None:
    if name != "distributors" and key not in known:
        return f"is not one of {', '.join(known)}"
    texts = value if isinstance(value, list) else []
    if not texts or not all(isinstance(each, str) and words_of(each) for each in texts):
        return "must be a list of texts"
    if name == "rates" and not all(re.fullmatch(r"[CD]\d\dd", rate) for rate in texts):
        return "must hold codes such as D25d"
    if name == "words" and not all(re.fullmatch(r"([a-z0-9]+\*?( |$))+", fold(each)) for each in texts):
        return "must hold words and spaces only, with * for any ending"
    return None


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise CenikError(f"{path}: {error.strerror}") from error
    except ValueError as error:
        raise CenikError(f"{path}: not valid TOML in UTF-8: {error}") from error
