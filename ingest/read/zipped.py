"""Entries of ZIP files, never unpacked beyond the size that they declare."""

import copy
import io
import zipfile
import zlib

from cenik_schemas.messages import Message
from ingest.errors import RefusedError

_ENCRYPTED = 0x1  # a flag of an entry
_LZMA_HEADER = 9  # bytes: a version, a length, the coder's settings and the size of its dictionary


def open_zip(data: bytes) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(io.BytesIO(data))
    except Exception as error:  # zipfile fails in many ways on a damaged directory
        raise RefusedError(Message("the file is damaged or cut short")) from error


def is_encrypted(entry: zipfile.ZipInfo) -> bool:
    return bool(entry.flag_bits & _ENCRYPTED)


def read_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if is_encrypted(entry):
        raise RefusedError(Message("the file is encrypted; unpack it with its password first"))
    try:
        if entry.compress_type in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
            return _read_bounded(archive, entry)
        with archive.open(entry) as stream:
            return stream.read(entry.file_size + 1)
    except NotImplementedError as error:
        raise RefusedError(Message("the file is packed by an unusual method; unpack it first")) from error
    except Exception as error:  # of zipfile, or of one of its decompressors
        raise RefusedError(Message("the file is damaged or cut short")) from error


def _read_bounded(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """With these two methods zipfile unpacks a whole block, which may be gigabytes, before it looks at the size."""
    import bz2
    import lzma

    raw = copy.copy(entry)
    raw.compress_type, raw.file_size = zipfile.ZIP_STORED, entry.compress_size
    del raw.CRC
    packed = archive.read(raw)
    if entry.compress_type == zipfile.ZIP_BZIP2:
        data = bz2.BZ2Decompressor().decompress(packed, entry.file_size)
    else:
        coder = {"id": lzma.FILTER_LZMA1, "lc": packed[4] % 9, "lp": packed[4] // 9 % 5, "pb": packed[4] // 45}
        unpacker = lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=[coder | {"dict_size": max(entry.file_size, 4096)}])
        data = unpacker.decompress(packed[_LZMA_HEADER:], entry.file_size)
    if zlib.crc32(data) != entry.CRC:
        raise zipfile.BadZipFile(entry.filename)
    return data
