"""Containers within containers, flattened to a list of files with harmless names."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from cenik_schemas.messages import Message
from ingest.errors import RefusedError
from ingest.read.containers.members import Allowance, LimitError, Member, enforce_depth
from ingest.read.kinds import CONTAINERS, kind_of
from ingest.text import shorten, tidy

NAME_LENGTH = 150  # characters in each step of a path


def unpack(data: bytes) -> list[Member]:
    """The files in an archive or e-mail, in order, with those of nested ones in their place.

    Raises RefusedError if the file itself is damaged, encrypted, empty or past a limit. A nested one that is damaged
    or encrypted is a refused member.
    """
    return _named_apart(_leaves(data, Allowance(), 1))


def _leaves(data: bytes, allowance: Allowance, depth: int) -> list[Member]:
    enforce_depth(depth)
    leaves = []
    for member in _members(data, allowance, depth):
        if kind_of(member.data) not in CONTAINERS:
            leaves.append(member)
            continue
        try:
            inner = _leaves(member.data, allowance, depth + member.depth + 1)
        except LimitError:
            raise
        except RefusedError as error:
            leaves.append(replace(member, refused=error.message))
        else:
            leaves += [leaf.within(member.path) for leaf in inner]
    if not leaves:
        raise RefusedError(Message("the archive or e-mail is empty"))
    return leaves


def _members(data: bytes, allowance: Allowance, depth: int) -> list[Member]:
    kind = kind_of(data)
    if kind == "eml":
        from ingest.read.containers.mail import mail_members

        return mail_members(data, allowance, depth)
    if kind == "msg":
        from ingest.read.containers.outlook import outlook_members

        return outlook_members(data, allowance, depth)
    from ingest.read.containers.archive import archive_members

    return archive_members(data, allowance)


def _named_apart(members: list[Member]) -> list[Member]:
    named: dict[str, Member] = {}
    for member in members:
        path = next(each for each in _variants(_harmless(member.path)) if each not in named)
        named[path] = replace(member, path=path)
    return list(named.values())


def _harmless(path: str) -> str:
    """A relative path on one line that never leads upwards."""
    steps = (shorten(tidy(step), NAME_LENGTH) for step in re.split(r"[/\\]", path))
    return "/".join(step for step in steps if not re.fullmatch(r"\.*|[A-Za-z]:", step)) or "_"


def _variants(path: str) -> Iterator[str]:
    """The path and its numbered forms: a.pdf, a (2).pdf, a (3).pdf and so on."""
    yield path
    suffix = re.search(r"(?:\.\w{1,5})?$", path)
    at = suffix.start() if suffix else len(path)
    for number in count(2):
        yield f"{path[:at]} ({number}){path[at:]}"
