"""A file within an archive or e-mail, and how much of such files may be taken out."""

from dataclasses import dataclass, field, replace

from cenik_schemas.messages import Message
from ingest import limits
from ingest.errors import RefusedError


@dataclass(frozen=True)
class Member:
    """`path` names it for people ("ceniky.zip/a.pdf"). `refused` says why its content could not be had."""

    path: str
    data: bytes
    refused: str | None = None
    depth: int = field(default=0, compare=False)  # the containers that `path` leads through

    def within(self, container: str) -> "Member":
        return replace(self, path=f"{container}/{self.path}", depth=self.depth + 1)


class LimitError(RefusedError):
    """A limit was passed, which refuses the outermost file, whereas damage refuses only the member that has it."""


class Allowance:
    """Counts what one file has given so far, at every depth."""

    def __init__(self) -> None:
        self._members = 0
        self._bytes = 0

    def spend(self, size: int) -> None:
        """Count a member, before it is unpacked."""
        self._members += 1
        self._bytes += size
        enforce(self._members, limits.MEMBERS, Message("files in an archive or e-mail"))
        enforce(size, limits.FILE_BYTES, Message("bytes unpacked from one file"))
        enforce(self._bytes, limits.ARCHIVE_BYTES, Message("bytes unpacked"))


def enforce(found: int, limit: int, what: Message) -> None:
    try:
        limits.enforce(found, limit, what)
    except RefusedError as error:
        raise LimitError(error.message) from None


def enforce_depth(depth: int) -> None:
    enforce(depth, limits.NESTING, Message("archives or e-mails within one another"))
