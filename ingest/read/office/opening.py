"""The reader for each kind of office file, imported when it is first needed."""

import warnings
from importlib import import_module

from cenik_schemas.messages import Message
from ingest.errors import RefusedError
from ingest.read.document import Document


def read_office(data: bytes, kind: str) -> Document:
    read = getattr(import_module(f"ingest.read.office.{kind}"), f"read_{kind}")
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that hold no values
            document: Document = read(data)
    except (RefusedError, MemoryError, ImportError):
        raise
    except Exception as error:  # a damaged file fails in zlib, the XML parser, the library, or on a missing attribute
        raise RefusedError(Message("the file is damaged or cut short")) from error
    return document
