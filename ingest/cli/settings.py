"""The settings file gives every command its defaults, so that all of them find the store of the nightly run."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated

import typer

SYSTEM_FILE = Path("/etc/cenik.toml")
CONFIG_HELP = f"Settings in TOML; by default {SYSTEM_FILE}, if it is there. Options win."
# Header fields are left out: in the file they describe the drop folder, and no other document.
SHARED = ("out", "wordings", "reader", "jobs", "timeout", "memory_mb", "book", "lang", "expiry_days", "max_age")


def settings_file(named: Path | None) -> Path | None:
    return named or (SYSTEM_FILE if SYSTEM_FILE.exists() else None)


def _take_defaults(context: typer.Context, named: Path | None) -> None:
    if path := settings_file(named):
        from ingest.watch.settings import read_settings

        context.default_map = {name: value for name, value in read_settings(path).items() if name in SHARED}


Config = Annotated[
    Path | None,
    typer.Option(envvar="CENIK_CONFIG", metavar="FILE", help=CONFIG_HELP, is_eager=True, callback=_take_defaults),
]


def with_settings(command: Callable[..., None]) -> Callable[..., None]:
    """The same command, with `--config`."""

    @wraps(command)
    def configured(config: None, **arguments: object) -> None:
        command(**arguments)

    plain = signature(command)
    config = Parameter("config", Parameter.KEYWORD_ONLY, default=None, annotation=Config)
    vars(configured)["__signature__"] = plain.replace(parameters=[*plain.parameters.values(), config])
    return configured
