"""The documents in a file: the file itself, or the members of an archive or e-mail."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath
from typing import Any, NamedTuple

from cenik_schemas.messages import Message
from ingest.errors import RefusedError
from ingest.pipeline.inputs import load
from ingest.pipeline.results import FileResult
from ingest.pipeline.workers import Pool
from ingest.read.kinds import CONTAINERS, kind_of

REASONS_GIVEN = 3  # of the members of a container that holds no list


class Source(NamedTuple):
    path: str
    header: dict[str, Any]  # fields for what the document leaves out
    sha256: str | None = None  # the content that it must still have
    name: str | None = None  # what to call it in the store, if not by its file's name


@dataclass
class Document:
    source: Source
    data: bytes = b""
    refusal: RefusedError | None = None  # why it cannot be read at all
    loaded: bool = True
    member: str | None = None  # its path within the container
    container: "Document | None" = None
    last: bool = True  # of its file's documents

    @cached_property
    def sha256(self) -> str | None:
        return hashlib.sha256(self.data).hexdigest() if self.loaded else None

    @property
    def name(self) -> str:
        return "/".join(filter(None, (self.source.name or PurePath(self.source.path).name, self.member)))


def documents_of(source: Source, pool: Pool) -> Iterator[Document]:
    try:
        whole = Document(source, load(source.path))
        if source.sha256 and source.sha256 != whole.sha256:
            raise RefusedError(Message("it changed while it was being read"))
    except RefusedError as error:
        yield Document(source, refusal=error, loaded=False)
        return
    members = []
    try:
        if kind_of(whole.data) in CONTAINERS:
            members = pool.submit("ingest.read.containers:unpack", whole.data).result()
    except RefusedError as error:
        whole.refusal = error
    for at, member in enumerate(members, 1):
        refusal = RefusedError(member.refused) if member.refused else None
        yield Document(source, member.data, refusal, bool(member.data), member.path, whole, at == len(members))
    if not members:
        yield whole


def by_file(results: Iterable[tuple[Document, FileResult]]) -> Iterator[FileResult]:
    """One result for each file: a container's has the lists of all its members."""
    parts: list[tuple[str, FileResult]] = []
    for document, result in results:
        if document.container is None:
            yield result
            continue
        parts.append((document.member or "", result))
        if document.last:
            yield _gathered(parts, document.container)
            parts = []


def _gathered(parts: list[tuple[str, FileResult]], container: Document) -> FileResult:
    whole = FileResult(container.source.path, sha256=container.sha256, members=[])
    for _, part in parts:
        whole.lists += part.lists
        whole.outcomes += part.outcomes
        whole.tables += part.tables
        whole.passing = whole.passing or part.passing
    whole.members = [{"path": member, "refused": part.refused} for member, part in parts]
    if not whole.lists:
        reasons = (Message("{member}: {reason}", member=member, reason=part.refused) for member, part in parts)
        whole.refused = Message("nothing in it is a price list ({reasons})", reasons=tuple(reasons)[:REASONS_GIVEN])
    return whole
