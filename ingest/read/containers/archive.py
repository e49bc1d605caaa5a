"""The files in a ZIP archive."""

import re
import struct
import zipfile
import zlib

from cenik_schemas.messages import Message
from ingest import limits
from ingest.errors import RefusedError
from ingest.read.containers.members import Allowance, Member, enforce
from ingest.read.encoding import decode_name
from ingest.read.kinds import count_entries
from ingest.read.zipped import is_encrypted, open_zip, read_entry

_UTF8_NAME = 0x800  # a flag of an entry
_UNICODE_PATH = 0x7075  # the extra field in which Info-ZIP and WinRAR repeat a name in UTF-8
# Folders, and what file managers and Office leave beside a user's files.
_NO_DOCUMENT = re.compile(r"(?i)/$|(?:^|/)(?:__MACOSX/|\._|~\$|\.~lock\.|(?:\.DS_Store|thumbs\.db|desktop\.ini)$)")


def archive_members(data: bytes, allowance: Allowance) -> list[Member]:
    enforce(count_entries(data), limits.ENTRIES, Message("entries in an archive"))
    with open_zip(data) as archive:
        entries = [entry for entry in archive.infolist() if not _NO_DOCUMENT.search(_name(entry))]
        if entries and all(map(is_encrypted, entries)):
            raise RefusedError(Message("the archive is encrypted; unpack it with its password first"))
        for entry in entries:
            allowance.spend(entry.file_size)
        return [_member(archive, entry) for entry in entries]


def _member(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Member:
    try:
        return Member(_name(entry), read_entry(archive, entry))
    except RefusedError as error:
        return Member(_name(entry), b"", error.message)


def _name(entry: zipfile.ZipInfo) -> str:
    if entry.flag_bits & _UTF8_NAME:
        return entry.filename.replace("\\", "/")
    raw = entry.orig_filename.encode("cp437")
    return decode_name(_unicode_path(entry.extra, raw) or raw).replace("\\", "/")


def _unicode_path(extra: bytes, name: bytes) -> bytes | None:
    """The field holds a version, the checksum of the name that it was made for, and the name in UTF-8."""
    at = 0
    while at + 4 <= len(extra):
        tag, size = struct.unpack_from("<HH", extra, at)
        field, at = extra[at + 4 : at + 4 + size], at + 4 + size
        if tag == _UNICODE_PATH and field[1:5] == struct.pack("<I", zlib.crc32(name)):
            return field[5:]
    return None
