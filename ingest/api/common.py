"""What the public functions share."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from cenik_schemas.messages import Message
from ingest.errors import CenikError
from ingest.pipeline.options import Options
from ingest.pipeline.teaching import wording_files
from ingest.store.files import Folder, is_id
from ingest.store.ledger import find

if TYPE_CHECKING:
    from ingest.extract.tokens.wordings import Wordings

AnyPath = str | os.PathLike[str]
Paths = AnyPath | Iterable[AnyPath]
OUT = "output"
DEFAULTS = Options()


def stored(out: AnyPath) -> Folder:
    folder = Folder(Path(out))
    if not folder.exists:
        raise CenikError(
            Message("{path} holds no store; ingest a list first, or name the store with --out", path=str(out))
        )
    return folder


def published_path(folder: Folder, list_id: str) -> Path:
    if is_id(list_id) and folder.tariff(list_id).exists():
        return folder.tariff(list_id)
    dossier = find(folder, list_id)
    if not dossier.latest("published"):
        raise CenikError(f"{dossier.list_id} is not published: it is {dossier.shown.state}")
    return folder.tariff(dossier.list_id)


def wordings_of(folder: Folder, options: Options) -> "Wordings":
    """The built-in wordings, what the store was taught, and the user's own file."""
    from ingest.extract.tokens.vocabulary import load_tables
    from ingest.extract.tokens.wordings import Wordings

    return Wordings(load_tables(wording_files(folder, options)))
