"""The settings of a drop folder and its store, from options and one TOML file."""

import tomllib
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from ingest.errors import CenikError
from ingest.extract.tokens.vocabulary import read_toml
from ingest.language import LANGUAGES
from ingest.pipeline.options import HEADER_FIELDS, Options

EXPIRY_DAYS = 30
_PATHS = ("folder", "out", "wordings")
_TYPES: dict[str, tuple[type, ...]] = {
    **dict.fromkeys((*_PATHS, "notify", "reader", "lang", *HEADER_FIELDS[:4]), (str,)),
    **dict.fromkeys(HEADER_FIELDS[4:], (date,)),
    **dict.fromkeys(("settle", "rescan", "timeout", "max_age"), (int, float)),
    **dict.fromkeys(("expiry_days", "jobs", "memory_mb"), (int,)),
    **dict.fromkeys(("poll", "book"), (bool,)),
    "subfolders": (dict,),
}


class Contact(NamedTuple):
    """Where a failure is to be told."""

    out: Path | None = None
    notify: str | None = None
    lang: str | None = None


@dataclass(frozen=True)
class Settings:
    folder: Path
    out: Path = Path("output")
    options: Options = field(default_factory=Options)
    settle: float = 2.0  # seconds for which a file must stand still
    rescan: float = 300.0
    poll: bool = False
    notify: str | None = None
    expiry_days: int = EXPIRY_DAYS
    subfolders: dict[str, dict[str, Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not (0 <= self.settle < 10**5 and 0 < self.rescan < 10**6 and 0 <= self.expiry_days < 10**4):
            raise CenikError("settle and expiry_days cannot be negative or huge, and rescan must be positive")

    def header_for(self, relative: str) -> dict[str, Any]:
        """The header fields for a file: the general ones, then those of each subfolder on the way to it."""
        options = self.options
        for parent in reversed(PurePath(relative).parents if self.subfolders else ()):
            options = replace(options, **self.subfolders.get(parent.as_posix(), {}))
        return options.header


def load_settings(config: Path | None, given: dict[str, Any]) -> Settings:
    """What is `given` and not None wins over the file. Paths in the file are relative to it."""
    values = read_settings(config) if config else {}
    values.pop("max_age", None)  # for `cenik status`
    values |= {name: value for name, value in given.items() if value is not None}
    if "folder" not in values:
        raise CenikError("name the drop folder, or give a --config file that sets `folder`")
    options = Options(**{name: values.pop(name) for name in list(values) if name in Options.__dataclass_fields__})
    return Settings(**values, options=options)


def read_settings(config: Path) -> dict[str, Any]:
    values = _checked(read_toml(config), tuple(_TYPES), str(config))
    subfolders = {}
    for name, table in values.get("subfolders", {}).items():
        subfolders[PurePath(name).as_posix()] = _checked(table, HEADER_FIELDS, f"{config}: [subfolders.{name}]")
        Options(**table)
    return _with_paths(values, config) | {"subfolders": subfolders}


def _with_paths(values: dict[str, Any], config: Path) -> dict[str, Any]:
    return values | {name: config.parent / Path(values[name]).expanduser() for name in _PATHS if name in values}


def _checked(table: object, names: tuple[str, ...], where: str) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise CenikError(f"{where}: must be a table")
    for name, value in table.items():
        if name not in names:
            raise CenikError(f"{where}: `{name}` is not one of {', '.join(names)}")
        if type(value) not in _TYPES[name]:
            raise CenikError(f"{where}: `{name}` must be of type {_TYPES[name][-1].__name__}")
    return table


def contact_in(config: Path | None, given: dict[str, Any]) -> Contact:
    """As far as it can be made out, also from a file that is faulty elsewhere."""
    values: dict[str, Any] = {"out": Settings.out}
    if config:
        try:
            values |= read_settings(config)
        except CenikError:
            values = _with_paths(_sound_lines(config), config)
    values |= {name: value for name, value in given.items() if value is not None}
    return Contact(values.get("out"), values.get("notify"), values["lang"] if values.get("lang") in LANGUAGES else None)


def _sound_lines(config: Path) -> dict[str, str]:
    """The texts that single lines set."""
    values: dict[str, Any] = {}
    with suppress(OSError):
        for line in config.read_text(encoding="utf-8-sig", errors="replace").splitlines():
            with suppress(ValueError):
                values = tomllib.loads(line) | values
    return {name: value for name, value in values.items() if isinstance(value, str)}
