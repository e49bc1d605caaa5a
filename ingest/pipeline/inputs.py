"""Finding the files in a folder, and reading their bytes."""

import os
import stat
from collections import deque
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
    """The files in a folder and its subfolders, by name, without hidden files, lock files and partial downloads.

    Linked folders come last, so that a file keeps its real path. No folder is entered twice, nor one that holds
    `folder` itself, nor any within `skip`.
    """
    root, skipped = Path(folder).resolve(), skip and skip.resolve()
    entered, linked = {root, *root.parents}, deque[str]()

    def enter(path: str) -> Iterator[os.DirEntry[str]]:
        real = Path(path).resolve()
        if real not in entered and not (skipped and real.is_relative_to(skipped) and not root.is_relative_to(skipped)):
            entered.add(real)
            yield from files(path)

    def files(path: str) -> Iterator[os.DirEntry[str]]:
        for entry in _entries(path):
            if _is_file(entry):
                yield entry
            elif entry.is_dir(follow_symlinks=False):
                yield from enter(entry.path)
            elif entry.is_dir():
                linked.append(entry.path)

    yield from files(folder)
    while linked:
        yield from enter(linked.popleft())


def _entries(folder: str) -> Iterator[os.DirEntry[str]]:
    with os.scandir(folder) as found:
        entries = sorted(found, key=lambda entry: entry.name)
    for entry in entries:
        name = entry.name.lower()
        if not (name.startswith((".", "~$")) or name.endswith(_PASSING_SUFFIXES) or name in _SYSTEM_FILES):
            yield entry


def _is_file(entry: os.DirEntry[str]) -> bool:
    """A dead link and a closed folder count as files, to be refused by name and not passed over in silence."""
    if entry.is_symlink() and not os.path.exists(entry.path):  # noqa: PTH110
        return True
    return entry.is_file() or (entry.is_dir() and not os.access(entry.path, os.R_OK | os.X_OK))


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
        if os.path.lexists(path):
            raise PassingError(Message("a link that leads nowhere")) from error
        raise RefusedError(Message("no such file")) from error
    except OSError as error:
        raise PassingError(Message("cannot be read: {cause}", cause=error.strerror)) from error
