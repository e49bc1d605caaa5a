"""The amounts that change no regular bill. Each function knows one kind, and what none of them knows holds its list."""

import re
from decimal import Decimal

from cenik_schemas.domain import MWH, VAT_RATES
from ingest.extract.prose.amounts import Form
from ingest.extract.prose.cues import cues_along, cues_in
from ingest.extract.prose.header import vat_rates_in
from ingest.extract.prose.mentions import Mention
from ingest.extract.prose.paragraphs import Section

SUMS = (Form.CROWNS, Form.MONEY, Form.BARE)
SUPPLY = frozenset({"fee", "markup", "energy"})
TARIFF = SUPPLY | {"market", "regulated"}
CHANGES = frozenset({"discount", "increase", "surcharge"})
CONDITIONS = frozenset({"part_time", "minimum", "threshold"})
MONEY_MATTERS = TARIFF - {"energy"} | CHANGES | {"price", "bill", "charging", "gift", "saving", "adding"}
ASIDES = frozenset({"penalty", "advance", "company"})
# Decree 298/2022, without and with VAT: electricity and gas by the MWh, and the monthly fee.
LEGAL_CAPS = frozenset(map(Decimal, ("5000", "6050", "2500", "3025", "130", "157.30")))
KWH_IN_M3 = (Decimal("9.5"), Decimal("11.5"))
EXAMPLE_LENGTH = 700  # characters that a worked example may run on after the word that opens it
NEAR_LENGTH = 45  # characters from "zdarma" to what is free
_QUANTITY = re.compile(r"(?<!za )(?<!/)\b\d[\d ,]* ?(?:[mk]wh|m3)\b")
_WITH_VAT = re.compile(r"(?<!bez )\bdph|pridane hodnoty")
_ROW_FORMULA = re.compile(r"\b(?:r\.|rad\w+|sloup\w+) ?\d|pocet fazi|^\W*\d")
_OUR_CHARGE = re.compile(r"\b(?:uctujeme|fakturujeme|vybirame|uctuje se|se uctuje)")


def sets_no_price(mention: Mention) -> bool:
    """Whether an amount is harmless even where its words name a price."""
    kinds = is_vat, is_conversion, is_aside, is_legal_cap, is_example
    return any(kind(mention) for kind in kinds)


def changes_no_bill(mention: Mention) -> bool:
    """Whether an amount that is no price of the list is harmless."""
    kinds = is_one_off, is_share, is_free_service, is_contained, is_comparison
    return any(kind(mention) for kind in kinds)


def is_vat(mention: Mention) -> bool:
    """As in "včetně 21 % DPH", "ř. 23 × 1,21", and the key to a table's type, "1,00 bez DPH / 1,21 s DPH"."""
    if mention.form is Form.PERCENT:
        start = max(mention.amount.start - 120, 0)
        words = mention.folded[start : mention.amount.end + 40]
        return mention.amount.start - start in (offset for _, offset in vat_rates_in(words))
    if mention.form not in (Form.FACTOR, Form.BARE) or mention.values[-1] - 1 not in VAT_RATES:
        return False
    is_todays = mention.values[-1] - 1 == VAT_RATES[-1]
    if "market" in mention.topic:
        return is_todays and bool(_WITH_VAT.search(mention.wording))
    return bool(_WITH_VAT.search(mention.wording) or _ROW_FORMULA.search(mention.wording))


def is_conversion(mention: Mention) -> bool:
    """As in "objem v m3 násobíme koeficientem 10,55"."""
    if mention.form not in (Form.FACTOR, Form.BARE) or not mention.values:
        return False
    if KWH_IN_M3[0] < mention.values[0] < KWH_IN_M3[1]:
        return "conversion" in mention.topic
    of_gas = re.search(r"objem|spaln|tlak|teplot", mention.wording)
    return bool(of_gas) and not mention.cues & (MONEY_MATTERS | TARIFF)


def is_aside(mention: Mention) -> bool:
    """A penalty, an advance or a share capital, however it is measured: "pokuta 200 Kč za každý zbývající měsíc"."""
    if mention.is_elliptic and mention.earlier and not mention.cues & (SUPPLY | CHANGES | {"adding"}):
        return is_aside(mention.earlier) and (
            mention.form is not Form.CROWNS or mention.unit == mention.earlier.unit or not mention.own_unit
        )
    if "penalty" in mention.cues and not mention.cues & {"everyone", "excepting", "threshold"}:
        return not re.search(r"\bbez (?:\w+ )?(?:pokut|sankc)", mention.wording)
    subject = mention.subject(ASIDES | TARIFF - {"energy"} | CHANGES | {"charging", "adding", "gift"})
    by_quantity = mention.own_unit is not None and mention.own_unit.name == MWH
    return bool(subject & {"advance", "company"}) and not (by_quantity or mention.cues & {"surcharge", "adding"})


def is_legal_cap(mention: Mention) -> bool:
    """As in "cena je zastropována nařízením vlády na 5 000 Kč/MWh". The law is applied when billing."""
    if not mention.values or not LEGAL_CAPS.issuperset(mention.values):
        return False
    start = mention.offset + mention.amount.start
    notice = f"{mention.above} {mention.paragraph.folded[max(start - EXAMPLE_LENGTH, 0) : start + 200]}"
    speaks_of_cap = "maximum" in mention.topic or "strop" in notice or "298/2022" in notice
    return speaks_of_cap and "legal" in cues_in(notice) and not mention.cues & {"surcharge", "adding"}


def is_example(mention: Mention) -> bool:
    """As in "Příklad: při spotřebě 2 MWh zaplatíte 14 200 Kč ročně"."""
    if mention.form not in SUMS or mention.cues & (CHANGES | CONDITIONS | {"everyone"}):
        return False
    if _OUR_CHARGE.search(mention.before):
        return False
    if "example" in mention.topic | cues_in(mention.above) or _goes_on_with_example(mention):
        return True
    if "adding" in mention.cues or mention.subject(SUPPLY | {"market"}) & {"fee", "markup"}:
        return False
    supposed = "supposing" in mention.topic or re.search(r"\bpri (?:\w+ ){0,2}cene\b[^\d]{0,30}\d", mention.wording)
    return bool(supposed) or _is_a_years_bill(mention)


def _goes_on_with_example(mention: Mention) -> bool:
    """A later sentence of an example works with quantities or gives a result; it adds no charge."""
    earlier = mention.paragraph.folded[max(mention.offset - EXAMPLE_LENGTH, 0) : mention.offset]
    by_unit = mention.own_unit is not None and not re.search(
        r"[=x]\s|celk|zaplati|dohromady|vyjde|tedy", mention.wording
    )
    return "example" in cues_in(earlier) and not (by_unit or "adding" in mention.cues)


def _is_a_years_bill(mention: Mention) -> bool:
    """As in "Domácnost se spotřebou 2,5 MWh zaplatí 18 000 Kč"."""
    by_quantity = mention.own_unit is not None and mention.own_unit.name == MWH
    pays = re.search(r"zaplati|vyjde|naklad|celk|vychazi", mention.wording)
    bounded = re.search(r"\b(?:do|od|nad|pod|pres|nez) \d|poplat", mention.wording)
    return bool(pays and _QUANTITY.search(mention.wording)) and not (by_quantity or bounded)


def recurs(mention: Mention) -> bool:
    return mention.own_unit is not None or "recurring" in mention.cues | cues_in(mention.text.lower())


def is_one_off(mention: Mention) -> bool:
    """A sum with no period and no quantity: "Upomínka stojí 100 Kč". Without a named occasion, its sentence must have
    nothing to do with the regular bill.
    """
    if mention.form not in SUMS or mention.own_unit is not None:
        return False
    if "once" in mention.cues:
        return mention.unit is None or mention.unit.name != MWH
    if recurs(mention) or mention.cues & {"fee", "markup", "market"}:
        return False
    if "occasion" in mention.cues | cues_in(mention.above):
        return not ("energy" in mention.cues and mention.cues & (CHANGES | {"adding"}))
    if mention.paragraph.section is Section.FEES:
        return not mention.cues & (SUPPLY | {"everyone"})
    if mention.is_elliptic and mention.earlier and not mention.cues & (CHANGES | TARIFF):
        return is_one_off(mention.earlier)
    if mention.form is Form.BARE:
        return not mention.topic & (MONEY_MATTERS | TARIFF)
    regular = TARIFF | CHANGES | {"recurring", "bill", "everyone", "adding", "part_time", "minimum"}
    return not mention.topic & regular


def is_share(mention: Mention) -> bool:
    """A part of something that is no price, as in a fuel mix, or a price's make-up: "distribuce tvoří 40 % ceny"."""
    if mention.form not in (Form.PERCENT, Form.MULTIPLE):
        return False
    if mention.cues & (CHANGES | {"adding", "markup", "gift"}) or re.search(r"(?:\bo|[+x]) ?$", mention.before):
        return not mention.topic & (MONEY_MATTERS - CHANGES | TARIFF | {"discount", "surcharge", "part_time"})
    follows = cues_along(mention.after[:NEAR_LENGTH])[:2]
    if mention.values == [100] and any("source" in cues for cues in follows[:1]):
        return True
    if any("source" in cues for cues in follows) and not any(cues & MONEY_MATTERS for cues in follows):
        return not cues_in(mention.before) & MONEY_MATTERS
    if "consisting" in mention.cues and not mention.cues & {"market", "fee", "charging", "part_time"}:
        return True
    if "occasion" in mention.cues and not mention.topic & (TARIFF | {"recurring"}):
        return True
    listed = "source" in mention.cues or (mention.is_elliptic and mention.earlier and is_share(mention.earlier))
    return not (mention.cues if listed else mention.topic) & (MONEY_MATTERS | {"part_time"})


def is_free_service(mention: Mention) -> bool:
    """As in "poradíme zdarma". What is free must not be the energy, the fee or the markup."""
    return mention.form is Form.NOTHING and not waived(mention)


def waived(mention: Mention) -> frozenset[str]:
    """The supplier's prices that a word such as "zdarma" or "neplatíte" sets to nothing."""
    words = f"{mention.before[-2 * NEAR_LENGTH :]} {mention.after[:NEAR_LENGTH]}"
    near = cues_in(words)
    if "nul" in mention.text and "market" in mention.topic:
        return frozenset({"energy"})
    if near & {"fee", "markup"}:
        return near & {"fee", "markup"}
    if near & {"bill", "occasion", "advance", "penalty", "source"} or re.search(
        r"\bdan|link|sluzb|poze|inform|porad", words
    ):
        return frozenset()
    of_supply = "energy" in near or re.search(
        r"[mk]wh|watthodin|spotreb[au]\b|mesic\w* (?:\w+ )?(?:dodav|odber|elektr|plyn)", words
    )
    in_part = near & {"part_time", "threshold"} and re.search(r"mesic|odber|odebir|nic\b", words)
    return frozenset({"energy"} if of_supply or in_part else ())


def is_contained(mention: Mention) -> bool:
    """As in "Ceny v tabulce již zahrnují slevu 5 %"."""
    if mention.topic & {"market", "part_time"} or "adding" in mention.cues:
        return False
    if re.search(r"\b(?:vysledn|konecn|fakturovan|uctovan)\w+|\bneni\b|\bnejsou\b", mention.wording):
        return False
    return "contained" in mention.cues or bool(
        mention.is_elliptic and mention.earlier and is_contained(mention.earlier)
    )


def is_comparison(mention: Mention) -> bool:
    """As in "ušetříte až 3 000 Kč ročně" or "o 8 % levnější než loni": the tables already print the outcome."""
    if mention.topic & (CONDITIONS | {"printed", "market", "surcharge", "adding", "everyone", "restriction"}):
        return False
    elsewhere = re.search(
        r"lon[is]|mezirocn|minul|predchoz|puvodn|driv|konkur|dominant|standard|zakladni\w* (?:cenik|produkt)|neurcit"
        r"|\b(?:snizil|zvysil|zlevnil|klesl|vzrostl|stoupl)|rok\w* 20\d\d",
        mention.wording,
    )
    return {"saving", "roughly"} <= mention.topic or bool("comparing" in mention.topic and elsewhere)


def is_for_some(mention: Mention) -> bool:
    """A term that only some customers have: "Držitelům průkazu ZTP snižujeme cenu o 20 Kč/MWh"."""
    if "other_goods" in mention.subject(SUPPLY | {"other_goods"}) and not cues_in(mention.after) & SUPPLY:
        return True
    cues = mention.cues | cues_in(mention.above)
    if "trait" in cues:
        return not _is_widened(mention)
    if "restriction" in cues:
        return not (mention.cues & {"anyone", "market", "part_time", "threshold"} or _is_widened(mention))
    if mention.cues & {"everyone", "part_time"}:
        return False
    if mention.is_elliptic and mention.earlier and not mention.cues & {"adding", "excepting"}:
        return "jinak" not in mention.before and is_for_some(mention.earlier)
    return _is_optional_service(mention)


def _is_widened(mention: Mention) -> bool:
    """As in "všem kromě držitelů ZTP" or "včetně seniorů"."""
    order = [cues for text in (mention.before, mention.after) for cues in cues_along(text)]
    picks = next((at for at, cues in enumerate(order) if cues & {"trait", "restriction"}), 0)
    if any("excepting" in cues for cues in order[max(picks - 2, 0) : picks + 3]):
        return True
    everyone = [at for at, cues in enumerate(order) if "everyone" in cues]
    return any(at != picks - 1 for at in everyone) or bool(re.search(r"\b(?:jinak|nikoli)\b", mention.before))


def _is_optional_service(mention: Mention) -> bool:
    """A monthly or yearly price in an appended list of services."""
    by_quantity = mention.unit is not None and mention.unit.name == MWH
    listed = mention.paragraph.section is Section.FEES and mention.form in SUMS
    return listed and not (by_quantity or mention.cues & (CHANGES | {"energy", "markup"}) or "stal" in mention.before)
