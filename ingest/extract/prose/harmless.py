"""Amounts that are no price of a list and change no regular bill. Each function knows one kind."""

import re

from cenik_schemas.domain import MWH
from ingest.extract.prose.amounts import Form
from ingest.extract.prose.cues import CHANGES, CONDITIONS, MONEY_MATTERS, SUPPLY, TARIFF, cues_along, cues_in
from ingest.extract.prose.mentions import Mention
from ingest.extract.prose.paragraphs import Section
from ingest.text import fold

NEAR_LENGTH = 45  # characters from "zdarma" to what is free, and from a share to what it is of
REGULAR_BILL = TARIFF | CHANGES | {"recurring", "bill", "everyone", "adding", "part_time", "minimum"}
_THE_PRICE = re.compile(r"\bcen[auy] (?:se|je|bude|cini|na|z|od)\b|\b(?:bude|plati|je) cena\b")
_SUPPLIED = re.compile(r"[mk]wh|watthodin|spotreb[au]\b|mesic\w* (?:\w+ ){0,3}(?:dodavk|odber|elektr|plyn)")
_STRETCH = re.compile(r"mesic|odber|odebir|nic\b")
_STILL_TO_COME = re.compile(r"\b(?:vysledn|konecn|fakturovan|uctovan)\w+|\b(?:neni|nejsou|pouze|jen)\b")


def changes_no_bill(mention: Mention) -> bool:
    kinds = is_one_off, is_share, is_free_service, is_contained, is_comparison
    return any(kind(mention) for kind in kinds)


def is_one_off(mention: Mention) -> bool:
    """A sum with no period and no quantity: "Upomínka stojí 100 Kč". Where no occasion is named, its sentence must
    have nothing to do with the regular bill.
    """
    if not mention.is_sum:
        return False
    if "once" in mention.cues:
        return not _is_by_unit(mention)
    if _recurs(mention) or mention.is_difference or mention.cues & {"fee", "markup", "market"}:
        return False
    if "occasion" in mention.cues | cues_in(mention.above):
        return not ("energy" in mention.cues and mention.cues & (CHANGES | {"adding"}))
    if mention.paragraph.section is Section.FEES:
        return not mention.cues & (SUPPLY | {"everyone"})
    if mention.model and not mention.cues & (CHANGES | TARIFF):
        return is_one_off(mention.model)
    if mention.form is Form.BARE:
        return not mention.topic & (MONEY_MATTERS | TARIFF)
    return not (mention.topic & REGULAR_BILL or _THE_PRICE.search(mention.line))


def _is_by_unit(mention: Mention) -> bool:
    """ "Jednorázová sleva 100 Kč/MWh" is paid once, but on the whole consumption."""
    by_month = re.search(r"mesic", f"{fold(mention.text)} {mention.after[:NEAR_LENGTH]}") and mention.own_unit
    return bool(by_month) or (mention.unit is not None and mention.unit.name == MWH)


def _recurs(mention: Mention) -> bool:
    return mention.own_unit is not None or "recurring" in mention.cues | cues_in(fold(mention.text))


def is_share(mention: Mention) -> bool:
    """A part of something that is no price, as in a fuel mix, or a price's make-up: "distribuce tvoří 40 % ceny"."""
    if mention.form not in (Form.PERCENT, Form.MULTIPLE):
        return False
    if mention.is_difference or mention.cues & (CHANGES | {"adding", "markup", "gift"}):
        return _is_change_of_no_price(mention)
    kinds = _is_share_of_a_source, _is_part_of_a_price, _is_share_on_an_occasion, _is_no_matter_of_money
    return any(kind(mention) for kind in kinds)


def _is_change_of_no_price(mention: Mention) -> bool:
    """As in "Emise jsme omezili o 30 %"."""
    of_price = MONEY_MATTERS - {"increase"} | TARIFF | {"part_time"}
    return not mention.topic & of_price and not re.search(r"[+-] ?$", mention.before)


def _is_share_of_a_source(mention: Mention) -> bool:
    """As in "100 % z obnovitelných zdrojů"."""
    follows = frozenset().union(*cues_along(mention.after[:NEAR_LENGTH])[:1])
    return "source" in follows and (mention.values == [100] or not cues_in(mention.line) & MONEY_MATTERS)


def _is_part_of_a_price(mention: Mention) -> bool:
    return "consisting" in mention.cues and not mention.cues & {"market", "fee", "charging", "part_time"}


def _is_share_on_an_occasion(mention: Mention) -> bool:
    """As in "Při zrušení objednávky účtujeme 50 % ceny úkonu"."""
    return "occasion" in mention.cues and not mention.topic & (TARIFF | {"recurring"})


def _is_no_matter_of_money(mention: Mention) -> bool:
    """As in "uhlí 41 %, zemní plyn 8 %". The word for the commodity needs a source or a saving beside it."""
    in_list = "source" in mention.cues or (mention.model and is_share(mention.model))
    cues = mention.cues if in_list else mention.topic
    of_commodity = "energy" in cues and "source" not in mention.topic | cues_in(mention.above)
    return not (cues & (MONEY_MATTERS | {"part_time"}) or of_commodity)


def is_free_service(mention: Mention) -> bool:
    """As in "poradíme zdarma". What is free must not be the energy, the fee or the markup."""
    return mention.form is Form.NOTHING and not waived(mention)


def waived(mention: Mention) -> frozenset[str]:
    """The cues of the supplier's prices that a word such as "zdarma" or "neplatíte" sets to nothing."""
    words = f"{mention.line[-2 * NEAR_LENGTH :]} {mention.after[:NEAR_LENGTH]}"
    near = cues_in(words)
    if mention.text.startswith("nul") and "market" in mention.topic:
        return frozenset({"energy"})
    if near & {"fee", "markup", "bill", "occasion", "advance", "penalty", "source", "service"}:
        return near & {"fee", "markup"}
    for_a_time = near & {"part_time", "threshold"} and _STRETCH.search(words)
    return frozenset({"energy"} if any(("energy" in near, for_a_time, _SUPPLIED.search(words))) else ())


def is_contained(mention: Mention) -> bool:
    """As in "Ceny v tabulce již zahrnují slevu 5 %"."""
    if mention.topic & {"market", "part_time"} or "adding" in mention.cues or _STILL_TO_COME.search(mention.wording):
        return False
    clause = f"{re.split('[,;] ', mention.line)[-1]} {mention.after}"
    if "contained" in cues_in(clause):
        return True
    return mention.model is not None and "charging" not in mention.cues and is_contained(mention.model)


def is_comparison(mention: Mention) -> bool:
    """As in "ušetříte až 3 000 Kč ročně" or "o 8 % levnější než loni": the tables already print the outcome."""
    if mention.topic & (CONDITIONS | {"printed", "market", "surcharge", "adding", "everyone", "restriction"}):
        return False
    promises = {"saving", "roughly"} <= mention.topic and "discount" not in mention.topic
    return promises or {"comparing", "elsewhere"} <= mention.topic
