"""How reports name things and write figures."""

import re

from cenik_schemas.domain import UNITS
from cenik_schemas.messages import Message, plural
from cenik_schemas.records import Key
from ingest.language import ENGLISH, names
from ingest.language.speech import NO_BREAK
from ingest.model import PriceList

# For the terminal, which speaks English.
figure, item_name = ENGLISH.figure, ENGLISH.item
COMMODITIES = {"electricity": Message("Electricity"), "gas": Message("Gas")}
CUSTOMERS = {"household": Message("for households"), "business": Message("for businesses")}


def item_order(key: Key) -> tuple[object, ...]:
    position = list(UNITS).index(key.component)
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


def name(supplier: str | None, product: str | None) -> Message:
    company = supplier or Message("Unnamed supplier")
    if product:
        return Message("{supplier} – {product}", supplier=company, product=product)
    return Message("{supplier}", supplier=company)


def title(price_list: PriceList) -> Message:
    return name(price_list.header.supplier, price_list.header.product)


def subtitle(price_list: PriceList) -> Message:
    header = price_list.header
    first = header.valid_from or Message("an unknown date")
    dates = Message("from {first} to {last}", first=first, last=header.valid_to)
    return Message(
        "{commodity} {customers}, {area} area, {dates}",
        commodity=COMMODITIES.get(header.commodity or "", Message("Energy")),
        customers=CUSTOMERS.get(header.segment or "", Message("for households and businesses")),
        area=names.AREAS.get(header.distributor or "", header.distributor or Message("unknown")),
        dates=dates if header.valid_to else Message("from {first}", first=first),
    )


def prices(number: int) -> Message:
    return plural("{count} price", "{count} prices", number)


def enumeration(parts: list[str]) -> str:
    """`a, b and c`."""
    return Message("{first} and {last}", first=tuple(parts[:-1]), last=parts[-1]) if parts[1:] else parts[0]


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
