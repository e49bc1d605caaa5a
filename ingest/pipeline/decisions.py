"""Who decides."""

import getpass

from cenik_schemas.messages import Message
from ingest.errors import CenikError
from ingest.store.dossier import Decision, now
from ingest.text import squeeze, tidy


def decide(action: str, reason: str, by: str | None) -> Decision:
    if not reason.strip():
        raise CenikError(Message("a decision needs a reason: give one with --reason"))
    try:
        name = by or getpass.getuser()
    except (OSError, KeyError) as error:
        raise CenikError(Message("say who decides with --by")) from error
    return Decision(action, squeeze(tidy(name)), now(), squeeze(tidy(reason)))
