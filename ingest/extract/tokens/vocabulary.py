"""The files that hold wordings: the built-in one and a user's own."""

import hashlib
import re
import tomllib
from pathlib import Path
from typing import Any

from cenik_schemas.domain import UNITS
from ingest.errors import CenikError
from ingest.text import fold, words_of

BUILT_IN = Path(__file__).with_name("wordings.toml")
TARGETS = {"ignore", *UNITS, *(f"{name} {period}" for name in ("energy", "distribution") for period in ("VT", "NT"))}


def fingerprint(own: Path | None) -> str:
    """Changes when the user's wordings do, and not with their comments."""
    return hashlib.sha256(repr(own and load_tables(own)).encode()).hexdigest()[:16]


def load_tables(own: Path | None = None) -> dict[str, dict[str, Any]]:
    """The built-in tables, extended by those of a user's file."""
    tables = read_toml(BUILT_IN)
    for name, table in (read_toml(own) if own else {}).items():
        if name not in tables or not isinstance(table, dict):
            raise CenikError(f"{own}: [{name}] is not one of the tables {', '.join(tables)}")
        for key, value in table.items():
            if problem := _problem(name, key, value, tables[name]):
                raise CenikError(f'{own}: [{name}] "{key}" {problem}')
            tables[name][key] = value if name == "labels" else [*tables[name].get(key, []), *value]
    return tables


def _problem(name: str, key: str, value: object, known: dict[str, Any]) -> str | None:
    if name == "labels":
        return None if isinstance(value, str) and value in TARGETS else f"must be one of {', '.join(sorted(TARGETS))}"
    if name != "distributors" and key not in known:
        return f"is not one of {', '.join(known)}"
    if not isinstance(value, list) or not value or not all(isinstance(each, str) and words_of(each) for each in value):
        return "must be a list of texts"
    if name == "rates" and not all(re.fullmatch(r"[CD]\d\dd", rate) for rate in value):
        return "must hold codes such as D25d"
    if name == "words" and not all(re.fullmatch(r"([a-z0-9]+\*?( |$))+", fold(each)) for each in value):
        return "must hold words and spaces only, with * for any ending"
    return None


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise CenikError(f"{path}: {error.strerror}") from error
    except ValueError as error:
        raise CenikError(f"{path}: not valid TOML in UTF-8: {error}") from error
