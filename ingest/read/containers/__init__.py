"""Archives and e-mails to the files within them, wholly in memory."""

from ingest.read.containers.members import Member
from ingest.read.containers.unpacking import unpack

__all__ = ["Member", "unpack"]
