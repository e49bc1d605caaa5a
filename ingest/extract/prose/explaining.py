"""Amounts that explain a list or stand aside from it, even where their words name one of its prices."""

import re
from decimal import Decimal

from cenik_schemas.domain import VAT_RATES
from ingest.extract.prose.amounts import Form
from ingest.extract.prose.cues import CHANGES, CONDITIONS, MONEY_MATTERS, SUPPLY, TARIFF, cues_in
from ingest.extract.prose.header import vat_rates_in
from ingest.extract.prose.mentions import Mention
from ingest.extract.tokens.units import YEAR

# Decree 298/2022, without and with VAT: electricity and gas by the MWh, and the monthly fee.
LEGAL_CAPS = frozenset(map(Decimal, ("5000", "6050", "2500", "3025", "130", "157.30")))
KWH_IN_M3 = (Decimal("9.5"), Decimal("11.5"))
VAT_REACH = 120  # characters between a rate and the words for VAT
PASSAGE = 700  # characters that an example or a notice may run on after the word that opens it
SUBJECTS = TARIFF - {"energy"} | {"advance", "company", "surcharge", "charging", "adding", "gift", "saving"}
_WITH_VAT = re.compile(r"(?<!bez )\bdph|pridane hodnoty")
_ROW_FORMULA = re.compile(r"\b(?:r\.|rad\w+|sloup\w+) ?\d|pocet fazi|^\W*\d")
_STATE_OF_GAS = re.compile(r"objem|spaln|tlak|teplot")
_NO_PENALTY = re.compile(r"\bbez (?:\w+ )?(?:pokut|sankc)")
_NO_MORE_THAN = re.compile(r"\bne(?:za)?plati\w* .*vice? nez $")
_EXEMPTION = re.compile(r"osvoboz")
_OUR_CHARGE = re.compile(r"\b(?:uctujeme|fakturujeme|vybirame|uctuje se|se uctuje)")
_SUPPOSED_PRICE = re.compile(r"\bpri (?:\w+ ){0,2}cene\b[^\d]{0,30}\d")
_RESULT = re.compile(r"[=x]\s|celk|zaplati|dohromady|vyjde|vychazi|naklad|tedy")
_QUANTITY = re.compile(r"(?<!za )(?<!/)\b\d[\d ,]* ?(?:[mk]wh|m3)\b")
_LIMIT_OR_FEE = re.compile(r"\b(?:do|od|nad|pod|pres|nez) \d|poplat")


def sets_no_price(mention: Mention) -> bool:
    kinds = is_vat, is_conversion, is_exemption, is_penalty, is_advance_or_capital, is_legal_cap, is_example
    return any(kind(mention) for kind in kinds)


def is_vat(mention: Mention) -> bool:
    """As in "včetně 21 % DPH" and "ř. 23 × 1,21"."""
    if mention.form is Form.PERCENT:
        start = max(mention.amount.start - VAT_REACH, 0)
        words = mention.folded[start : mention.amount.end + VAT_REACH]
        return mention.amount.start - start in (offset for _, offset in vat_rates_in(words))
    if mention.form not in (Form.FACTOR, Form.BARE) or mention.values[-1] - 1 not in VAT_RATES:
        return False
    if "market" in mention.topic:
        return mention.values[-1] - 1 == VAT_RATES[-1] and bool(_WITH_VAT.search(mention.wording))
    return bool(_WITH_VAT.search(mention.wording) or _ROW_FORMULA.search(mention.wording))


def is_conversion(mention: Mention) -> bool:
    """As in "objem v m3 násobíme koeficientem 10,55"."""
    if mention.form not in (Form.FACTOR, Form.BARE):
        return False
    if KWH_IN_M3[0] < mention.values[0] < KWH_IN_M3[1]:
        return "conversion" in mention.topic
    return bool(_STATE_OF_GAS.search(mention.wording)) and not mention.cues & (MONEY_MATTERS | TARIFF)


def is_exemption(mention: Mention) -> bool:
    """As in "Domácnosti jsou od daně osvobozeny (0 Kč/MWh)", which does not free the other customers."""
    return mention.values == [0] and bool(_EXEMPTION.search(mention.wording)) and "fee" not in mention.topic


def is_penalty(mention: Mention) -> bool:
    """However it is measured: "pokuta 200 Kč za každý zbývající měsíc"."""
    if mention.cues & {"everyone", "excepting", "surcharge"} or _NO_PENALTY.search(mention.wording):
        return False
    leading = cues_in(mention.line)
    if "penalty" in leading:
        return True
    if leading & (SUPPLY | CHANGES | {"adding"}):
        return False
    goes_on_with_one = _shares_measure(mention) and is_penalty(mention.model or mention)
    return "penalty" in mention.cues or goes_on_with_one


def _shares_measure(mention: Mention) -> bool:
    """As the second amount of "pokuta 0,1 % denně, nejméně 50 Kč" does, and that of "a 85 Kč/MWh" does not."""
    return mention.model is not None and mention.own_unit in (None, mention.model.own_unit)


def is_advance_or_capital(mention: Mention) -> bool:
    """As in "Nejnižší záloha je 200 Kč měsíčně" and "základní kapitál 2 000 000 Kč"."""
    if mention.is_per_mwh or mention.cues & {"surcharge", "adding"} or "slev" in mention.line:
        return False
    subject = mention.subject(SUBJECTS)
    if "advance" in subject:
        return not ("price" in cues_in(mention.line) and mention.cues & CHANGES)
    if subject:
        return "company" in subject and "recurring" not in mention.cues and mention.own_unit is None
    return _shares_measure(mention) and is_advance_or_capital(mention.model or mention)


def is_legal_cap(mention: Mention) -> bool:
    """As in "cena je zastropována nařízením vlády na 5 000 Kč/MWh". The law is applied when billing."""
    if not mention.values or not LEGAL_CAPS.issuperset(mention.values):
        return False
    start = mention.offset + mention.amount.start
    notice = f"{mention.above} {mention.paragraph.folded[max(start - PASSAGE, 0) : start]} {mention.wording}"
    if _NO_MORE_THAN.search(mention.line):
        return "legal" in cues_in(notice)
    speaks_of_cap = "maximum" in mention.topic or re.search(r"strop|298/2022", notice)
    return bool(speaks_of_cap) and "legal" in cues_in(notice) and not mention.cues & {"surcharge", "adding"}


def is_example(mention: Mention) -> bool:
    """As in "Příklad: při spotřebě 2 MWh zaplatíte 14 200 Kč ročně"."""
    if not mention.is_sum or mention.cues & (CHANGES | CONDITIONS | {"everyone"}) or _OUR_CHARGE.search(mention.line):
        return False
    if "example" in mention.topic | cues_in(mention.above):
        return True
    if "adding" in mention.cues:
        return False
    return any(kind(mention) for kind in (_goes_on_with_example, _is_supposed, _is_a_years_bill))


def _goes_on_with_example(mention: Mention) -> bool:
    """A later sentence of an example gives a result, and no price of its own."""
    earlier = mention.paragraph.folded[max(mention.offset - PASSAGE, 0) : mention.offset]
    is_result = mention.own_unit is None or mention.own_unit.name == YEAR or _RESULT.search(mention.wording)
    return bool(is_result) and "example" in cues_in(earlier)


def _is_supposed(mention: Mention) -> bool:
    """As in "Při ceně na trhu 2 000 Kč/MWh zaplatíte 2 300 Kč/MWh"."""
    if mention.subject(SUPPLY | {"market"}) & {"fee", "markup"} or re.search(r"poplat|plat[ba]", mention.line):
        return False
    return "supposing" in mention.topic or bool(_SUPPOSED_PRICE.search(mention.wording))


def _is_a_years_bill(mention: Mention) -> bool:
    """As in "Domácnost se spotřebou 2,5 MWh zaplatí 18 000 Kč"."""
    if mention.is_per_mwh or mention.cues & {"fee", "markup"} or _LIMIT_OR_FEE.search(mention.wording):
        return False
    return bool(_RESULT.search(mention.wording) and _QUANTITY.search(mention.wording))
