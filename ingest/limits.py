"""How large a document may be. Each limit is far above any real price list."""

from ingest.errors import RefusedError

FILE_BYTES = 50_000_000
TEXT_BYTES = 5_000_000
UNPACKED_BYTES = 50_000_000
PAGES = 200
SCANNED_PAGES = 20
CELLS = 200_000
COLUMNS = 500
SECONDS = 120.0
MEMORY_MB = 2000


def enforce(found: int, limit: int, what: str) -> None:
    """Refuse a document that has more than `limit` of something."""
    if found > limit:
        raise RefusedError(f"too large: more than {limit:,} {what}")
