"""Terms that only some customers have. They are quoted and not billed."""

import re

from cenik_schemas.domain import MWH
from ingest.extract.prose.cues import CHANGES, SUPPLY, cues_along, cues_in
from ingest.extract.prose.mentions import Mention
from ingest.extract.prose.paragraphs import Section
from ingest.extract.tokens.customers import RATE

EXCEPTION_REACH = 2  # known phrases between a group of customers and the word that excepts it
OBJECT_REACH = 2  # known phrases after an amount that say what it is on: "slevu na službu"
_THE_REST = re.compile(r"\b(?:jinak|nikoli)\b")


def is_for_some(mention: Mention) -> bool:
    """As in "Držitelům průkazu ZTP snižujeme cenu o 20 Kč/MWh". A term for a rate, a time or a consumption is none:
    the tariff would have to bill it.
    """
    if _is_on_other_goods(mention):
        return True
    cues = mention.cues | _heading(mention)
    if RATE.search(mention.line) or _THE_REST.search(mention.line):
        return False
    if "trait" in cues:
        return not _is_widened(mention)
    if "restriction" in cues:
        return not (mention.cues & {"anyone", "market", "part_time", "threshold"} or _is_widened(mention))
    if mention.cues & {"everyone", "part_time", "adding", "excepting"}:
        return False
    return is_for_some(mention.model) if mention.model else _is_optional_service(mention)


def _is_on_other_goods(mention: Mention) -> bool:
    """As in "100% sleva na službu Servis"."""
    named_next = any("other_goods" in cues for cues in cues_along(mention.after)[:OBJECT_REACH])
    named = named_next or "other_goods" in mention.subject(SUPPLY | {"other_goods"})
    return named and not cues_in(mention.after) & SUPPLY


def _heading(mention: Mention) -> frozenset[str]:
    """The cues of the words above, if they announce a term as "Sleva pro seniory" does, or run on into this line."""
    cues = cues_in(mention.above)
    announces = cues & (CHANGES | {"gift", "service"}) or mention.sentence[:1].islower()
    return cues if announces else frozenset()


def _is_widened(mention: Mention) -> bool:
    """As in "všem kromě držitelů ZTP" or "včetně seniorů", and not in "všem seniorům"."""
    order = (*cues_along(mention.line), *cues_along(mention.after))
    group = next((at for at, cues in enumerate(order) if cues & {"trait", "restriction"}), 0)
    around = order[max(group - EXCEPTION_REACH, 0) : group + EXCEPTION_REACH + 1]
    everyone = [at for at, cues in enumerate(order) if "everyone" in cues and at != group - 1]
    return bool(everyone) or any("excepting" in cues for cues in around)


def _is_optional_service(mention: Mention) -> bool:
    """A monthly or yearly price in an appended list of services."""
    if mention.paragraph.section is not Section.FEES or not mention.is_sum:
        return False
    by_quantity = mention.unit is not None and mention.unit.name == MWH
    return not (by_quantity or mention.cues & (CHANGES | {"energy", "markup"}) or "stal" in mention.line)
