"""Messages, figures and names in English or Czech. English needs no catalogue, and loads none."""

from functools import cache
from pathlib import Path

from cenik_schemas.messages import Message
from ingest.errors import CenikError
from ingest.language.speech import Language
from ingest.language.translations import Domain

__all__ = ["ENGLISH", "LANGUAGES", "Domain", "Language", "language"]

LANGUAGES = ("en", "cs")
MESSAGES = Domain("messages", Path(__file__).with_name("locales"))


@cache
def language(code: str | None = None, *domains: Domain) -> Language:
    """English if no code is given. The catalogues of `domains` are asked before the product's own."""
    if code not in (None, *LANGUAGES):
        raise CenikError(Message('the language must be one of {known}, not "{code}"', known=LANGUAGES, code=code))
    return Language(code or "en", (*domains, MESSAGES))


ENGLISH = language()
