"""Finding and opening the files that a user names."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from cenik_schemas.messages import Message
from ingest.errors import CenikError, RefusedError
from ingest.read.encoding import decode

T = TypeVar("T")


class OtherKindError(CenikError):
    """A file is not of the kind that was asked for. In a folder it is passed over."""


def read_each(paths: Iterable[Path], read: Callable[[Path], Iterable[T]]) -> Iterator[T]:
    """Read files, and those files of folders that are of the reader's kind."""
    for path in paths:
        if not path.is_dir():
            yield from read(path)
            continue
        for member in sorted(path.rglob("*")):
            if member.is_file() and not member.name.startswith((".", "~$")):
                try:
                    yield from read(member)
                except OtherKindError:
                    continue


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", str(error))
        raise CenikError(Message("{path}: cannot be read: {cause}", path=str(path), cause=cause)) from error


def text_of(path: Path, data: bytes) -> str:
    try:
        return decode(data)
    except RefusedError as error:
        raise OtherKindError(about(path, error.message)) from error


def about(path: Path, problem: str) -> Message:
    return Message("{path}: {problem}", path=str(path), problem=problem)


def at_row(path: Path, row: int, problem: str) -> Message:
    return Message("{path}, row {row}: {problem}", path=str(path), row=row, problem=problem)
