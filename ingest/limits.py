"""How large a document may be. Each limit is far above any real price list."""

from cenik_schemas.messages import Message
from ingest.errors import RefusedError

FILE_BYTES = 50_000_000
TEXT_BYTES = 5_000_000
UNPACKED_BYTES = 50_000_000  # of one workbook or word-processor file
ARCHIVE_BYTES = 100_000_000  # of all the members of an archive or e-mail, at every depth
MEMBERS = 500  # files in an archive or e-mail, at every depth
NESTING = 5  # archives and e-mails within one another, the outermost included
ENTRIES = 5_000  # in the directory of one ZIP file or among the parts of one e-mail, folders included
PAGES = 200
SCANNED_PAGES = 20
CELLS = 200_000
COLUMNS = 500
ELEMENT_DEPTH = 200  # elements of a web page within one another
XML_TAGS = 2_000_000  # in the parts of one workbook or word-processor file
SECONDS = 120.0
MEMORY_MB = 2000


def enforce(found: int, limit: int, what: str) -> None:
    """Refuse a document that has more than `limit` of something. `what` is a Message, such as that for "pages"."""
    if found > limit:
        raise RefusedError(Message("too large: more than {limit} {what}", limit=f"{limit:,}", what=what))
