"""What people call the things that the tariff table and the findings name by codes."""

from typing import NamedTuple

from cenik_schemas import domain
from cenik_schemas.messages import Message

COMPONENTS = {
    "energy": Message("Energy"),
    "spot_markup": Message("Markup on the spot price"),
    "spot_factor": Message("Factor on the spot price"),
    "supplier_fee": Message("Supplier's fee"),
    "surcharge": Message("Surcharge or discount"),
    "distribution": Message("Distribution"),
    "breaker": Message("Breaker"),
    "capacity": Message("Capacity"),
    "system_services": Message("System services"),
    "poze": Message("POZE by breaker"),
    "poze_cap": Message("POZE cap"),
    "market_operator": Message("Market operator"),
    "imbalance_settlement": Message("Imbalance settlement"),
    "poze_administration": Message("POZE administration"),
    "regulator_fee": Message("Regulator's fee"),
    "non_network_infrastructure": Message("Non-network infrastructure"),
    "tax": Message("Tax"),
    "unmetered": Message("Unmetered supply"),
}
TOTALS = {
    "total": Message("Total"),
    "supply": Message("Total of supply"),
    "regulated": Message("Total of regulated prices"),
    "operator": Message("Total of the operator's fees"),
}
FIELDS = {
    "supplier": Message("Supplier"),
    "product": Message("Product"),
    "commodity": Message("Commodity"),
    "segment": Message("Segment"),
    "distributor": Message("Distributor"),
    "valid_from": Message("Valid from"),
    "valid_to": Message("Valid to"),
    "regulated_from": Message("Regulated prices from"),
    "vat_rate": Message("VAT"),
    "term_months": Message("Fixed term in months"),
}
UNITS = {
    domain.MWH: Message("CZK/MWh"),
    domain.MONTH: Message("CZK/month"),
    domain.DAY: Message("CZK/day"),
    domain.AMPERE: Message("CZK/A/month"),
    domain.M3: Message("CZK/m3/year"),
    domain.WATTS: Message("CZK/10W/month"),
    domain.YEAR: Message("CZK/year"),
    domain.RATIO: Message("ratio"),
}
AREAS = {
    "CEZ": Message("CEZ"),
    "EGD": Message("EGD"),
    "PRE": Message("PRE"),
    "GASNET": Message("GASNET"),
    "PPD": Message("PPD"),
    domain.ALL_AREAS: Message("all areas"),
}
# Commodities, segments, the states of a list, and the origins of a price.
WORDS = {
    "electricity": Message("electricity"),
    "gas": Message("gas"),
    "household": Message("households"),
    "business": Message("businesses"),
    "both": Message("households and businesses"),
    "published": Message("published"),
    "unchanged": Message("unchanged"),
    "held": Message("held"),
    "refused": Message("refused"),
    "rejected": Message("rejected"),
    "withdrawn": Message("withdrawn"),
    "replaced": Message("replaced"),
    "superseded": Message("superseded"),
    "error": Message("error"),
    "warning": Message("warning"),
    "printed": Message("printed"),
    "book": Message("from the book"),
    "law": Message("by law"),
    "person": Message("set by a person"),
}


class Topic(NamedTuple):
    title: Message
    gist: Message  # stands in for a finding whose own sentence cannot be translated


TOPICS = {
    "vat_mismatch": Topic(Message("VAT does not agree"), Message("the prices with and without VAT do not agree")),
    "row_numbering": Topic(
        Message("Rows are misnumbered"), Message("the numbers of rows or columns skip, so a price may be lost")
    ),
    "total_mismatch": Topic(Message("A total does not agree"), Message("a printed total is not the sum of its parts")),
    "breaker_ladder": Topic(
        Message("A breaker price does not fit"), Message("the price does not fit those of the other breakers")
    ),
    "band_gap": Topic(Message("Bands do not join"), Message("bands or periods overlap or leave a gap")),
    "missing_price": Topic(Message("A price is missing"), Message("a price that a bill needs is missing")),
    "unknown_row": Topic(Message("Unknown row"), Message("a row or column with prices was not understood")),
    "conflict": Topic(Message("Two prices for one item"), Message("the list gives different prices for one item")),
    "ambiguous": Topic(Message("Unclear reading"), Message("the document can be read in more than one way")),
    "implausible": Topic(Message("Unlikely value"), Message("the value is far outside its usual range")),
    "missing_header": Topic(
        Message("Area or date is missing"), Message("the document gives no commodity, distributor or first day")
    ),
    "reissued": Topic(Message("Issued again"), Message("this list is published already, with other prices")),
    "regulated_mismatch": Topic(
        Message("A regulated price is wrong"), Message("a regulated price differs from the one in force")
    ),
    "unread_term": Topic(
        Message("A term is not in the prices"), Message("an amount in the text may change a regular bill")
    ),
    "no_supplier": Topic(Message("No supplier"), Message("the document names no supplier")),
    "realigned": Topic(Message("Cells were put back"), Message("lost or shifted cells were put back in their places")),
    "unverified": Topic(Message("Unconfirmed prices"), Message("no gross price, total or rule confirms some prices")),
    "formula_omits": Topic(
        Message("The formula is incomplete"), Message("the printed formula leaves out a price that is billed")
    ),
    "regulated_differs": Topic(
        Message("Regulated prices differ"), Message("another source gives other regulated prices")
    ),
    "completed": Topic(Message("Prices were added"), Message("some prices were added from the book or the law")),
    "solved": Topic(Message("The table was rebuilt"), Message("the text had lost its table, which its sums restored")),
    "conditional_term": Topic(
        Message("A term for some customers"), Message("a term for some customers only is not billed")
    ),
    "ocr": Topic(Message("Read from an image"), Message("the document was read from an image")),
}
