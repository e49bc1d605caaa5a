"""Which files of a drop folder are whole, and what content each has."""

import hashlib
import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from cenik_schemas.messages import Message
from ingest.errors import CenikError, RefusedError
from ingest.pipeline.inputs import load, walk
from ingest.watch.settings import Settings

UNREADABLE = "unreadable:"  # starts the stand-in for the hash of a file that cannot be read


class Scan(NamedTuple):
    files: dict[str, list[Any]]  # by relative path: size, two times and hash
    deferred: list[str]  # still being written


def _signature(path: str | Path) -> list[int]:
    """A dead link has its own."""
    try:
        status = os.stat(path)  # noqa: PTH116
    except OSError:
        status = os.lstat(path)
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def scan(settings: Settings, known: dict[str, list[Any]]) -> Scan:
    """Only a file whose size or times have changed is read, and only once it has stood still."""
    root = str(settings.folder)
    files: dict[str, list[Any]] = {}
    changed: dict[str, list[int]] = {}
    prefix = len(os.path.join(root, ""))  # noqa: PTH118
    for entry in walk(root, settings.out):
        with suppress(FileNotFoundError):
            name, signature = entry.path[prefix:], _signature(entry.path)
            if name in known and known[name][:3] == signature and not known[name][3].startswith(UNREADABLE):
                files[name] = known[name]
            else:
                changed[name] = signature
    if not changed:
        return Scan(files, [])
    youngest = max(max(signature[1:]) for signature in changed.values()) / 1e9
    time.sleep(min(max(youngest + settings.settle - time.time(), 0), settings.settle))
    busy = _open_for_writing()
    deferred = []
    for name, signature in changed.items():
        path = settings.folder / name
        with suppress(FileNotFoundError):
            content = _hash(path, name)
            if _signature(path) != signature or os.path.realpath(path) in busy:
                deferred.append(name)
            else:
                files[name] = [*signature, content]
    return Scan(dict(sorted(files.items())), deferred)


def _hash(path: Path, name: str) -> str:
    try:
        return hashlib.sha256(load(str(path))).hexdigest()
    except RefusedError:
        return UNREADABLE + name


def _open_for_writing() -> set[str]:
    """The files that a local process is writing, however slowly. Only Linux tells how a file was opened."""
    if sys.platform != "linux":
        return set()
    import psutil

    processes = psutil.process_iter(["open_files"])
    return {file.path for process in processes for file in process.info["open_files"] or () if file.mode != "r"}


def require_folder(settings: Settings) -> None:
    if not settings.folder.is_dir():
        raise CenikError(Message("{path}: no such folder", path=str(settings.folder)))
    if settings.folder.resolve().is_relative_to(settings.out.resolve()):
        raise CenikError(f"{settings.folder}: the drop folder cannot lie in the output folder")
