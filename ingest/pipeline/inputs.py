"""Finding the files in a folder, and reading their bytes."""

import os
import stat
from collections.abc import Iterable, Iterator
from pathlib import Path

from cenik_schemas.messages import Message
from ingest import limits
from ingest.errors import PassingError, RefusedError

_PASSING_SUFFIXES = (
    "~",
    ".part",
    ".partial",
    ".filepart",
    ".crdownload",
    ".download",
    ".opdownload",
    ".tmp",
    ".lock",
    ".lck",
    ".swp",
)
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")


def walk(folder: str, skip: Path | None = None) -> Iterator[os.DirEntry[str]]:
    """The files in a folder and its subfolders, by name, without hidden files, lock files and partial downloads."""
    with os.scandir(folder) as found:
        entries = sorted(found, key=lambda entry: entry.name)
    for entry in entries:
        name = entry.name.lower()
        if name.startswith((".", "~$")) or name.endswith(_PASSING_SUFFIXES) or name in _SYSTEM_FILES:
            continue
        if not entry.is_dir(follow_symlinks=False):
            if entry.is_file():
                yield entry
        elif not os.access(entry.path, os.R_OK | os.X_OK):
            yield entry  # to be refused by name, and not passed over in silence
        elif skip is None or Path(entry.path).resolve() != skip.resolve():
            yield from walk(entry.path, skip)


def expand(paths: Iterable[str | os.PathLike[str]], skip: Path | None = None) -> list[str]:
    """Each path, or the files in it if it is a folder. `skip` is the output folder, which may lie inside."""
    files = []
    for path in (os.fspath(each) for each in paths):
        readable = os.path.isdir(path) and os.access(path, os.R_OK | os.X_OK)  # noqa: PTH112
        files += ([entry.path for entry in walk(path, skip)] if readable else None) or [path]
    return files


def load(path: str) -> bytes:
    try:
        status = Path(path).stat()
        if not stat.S_ISREG(status.st_mode):
            is_folder = stat.S_ISDIR(status.st_mode)
            raise RefusedError(
                Message("a folder with no files that can be read") if is_folder else Message("not an ordinary file")
            )
        limits.enforce(status.st_size, limits.FILE_BYTES, Message("bytes"))
        return Path(path).read_bytes()
    except FileNotFoundError as error:
        raise RefusedError(Message("no such file")) from error
    except OSError as error:
        raise PassingError(Message("cannot be read: {cause}", cause=error.strerror)) from error
