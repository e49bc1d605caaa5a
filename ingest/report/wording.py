"""How reports name things and write figures."""

import re
from decimal import Decimal

from cenik_schemas.domain import AMPERE, money, plain
from cenik_schemas.records import Key
from ingest.model import PriceList

COMPONENTS = {
    "energy": "Energy",
    "spot_markup": "Markup on the spot price",
    "spot_factor": "Factor on the spot price",
    "supplier_fee": "Supplier's fee",
    "surcharge": "Surcharge or discount",
    "distribution": "Distribution",
    "breaker": "Breaker",
    "capacity": "Capacity",
    "system_services": "System services",
    "poze": "POZE by breaker",
    "poze_cap": "POZE cap",
    "market_operator": "Market operator",
    "imbalance_settlement": "Imbalance settlement",
    "poze_administration": "POZE administration",
    "regulator_fee": "Regulator's fee",
    "non_network_infrastructure": "Non-network infrastructure",
    "tax": "Tax",
    "unmetered": "Unmetered supply",
}
FIELDS = {
    "valid_from": "Valid from",
    "valid_to": "Valid to",
    "regulated_from": "Regulated prices from",
    "vat_rate": "VAT",
}
NO_BREAK = "\u00a0"


def item_name(key: Key) -> str:
    name = f"{COMPONENTS[key.component]} {key.period or ''}".strip()
    limit = key.band_from if key.unit == AMPERE else key.band_to
    if key.phases and limit is not None:
        name += f" {'over' if key.unit == AMPERE else 'up to'} {key.phases}×{plain(limit)} A"
    return f"{name}, {key.term}" if str(key.term) else name


def item_order(key: Key) -> tuple[object, ...]:
    position = list(COMPONENTS).index(key.component)
    return (
        position,
        key.term.order,
        key.period == "NT",
        -(key.phases or 0),
        key.band_from if key.phases else 0,
        key.unit,
    )


def page_name(list_id: str, state: str, number: int) -> str | None:
    """The file name of a stored version's page, if it has one."""
    return {"published": f"{list_id}.html", "held": f"{list_id}.held-{number}.html"}.get(state)


def title(price_list: PriceList) -> str:
    header = price_list.header
    return " – ".join(filter(None, (header.supplier or "Unnamed supplier", header.product)))


def subtitle(price_list: PriceList) -> str:
    header = price_list.header
    customers = {"household": "households", "business": "businesses"}.get(
        header.segment or "", "households and businesses"
    )
    dates = f"from {header.valid_from or 'an unknown date'}" + (f" to {header.valid_to}" if header.valid_to else "")
    return f"{(header.commodity or '').capitalize()} for {customers}, {header.distributor or 'unknown'} area, {dates}"


def figure(amount: Decimal | None, signed: bool = False) -> str:
    """An exact amount, with its thousands set apart."""
    if amount is None:
        return ""
    whole, _, fraction = money(abs(amount)).partition(".")
    return f"{_sign(amount, signed)}{int(whole):,}.{fraction}".replace(",", NO_BREAK)


def crowns(amount: Decimal, signed: bool = False) -> str:
    return f"{_sign(amount, signed)}{abs(amount):,.0f} CZK".replace(",", " ").replace(" ", NO_BREAK)


def share(percent: Decimal | None, signed: bool = True) -> str:
    return "" if percent is None else f"{_sign(percent, signed)}{abs(percent)}{NO_BREAK}%"


def _sign(amount: Decimal, signed: bool) -> str:
    return "−" if amount < 0 else "+" if signed and amount else ""


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def markdown(text: object) -> str:
    """Text that Markdown shows as it is: no markup, link or table cell can begin inside it."""
    plain_text = printable(str(text)).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"[\\`*_\[\]|~#!@$]|:(?=//)|(?<=www)\.", r"\\\g<0>", plain_text)


def printable(text: str) -> str:
    """Text without the control characters that would steer a terminal or start a new line."""
    return text if text.isprintable() else "".join(c if c.isprintable() or c == NO_BREAK else "\ufffd" for c in text)


def markdown_table(head: list[str], rows: list[list[str]], figures_from: int) -> str:
    ruler = ["---:" if at >= figures_from else "---" for at in range(len(head))]
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ruler, *([markdown(c) for c in row] for row in rows)))
