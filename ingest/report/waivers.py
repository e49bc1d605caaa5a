"""What it costs to let an error stand, and when that cannot be done."""

from cenik_schemas.domain import PLACES
from cenik_schemas.messages import Message
from ingest.model import Finding, PriceList


def loss(error: Finding) -> Message:
    """What billing loses if an error is let stand."""
    if error.code in ("unknown_row", "unread_term"):
        return Message('"{text}" is printed, but will not be billed', text=error.quote or error.message)
    if error.code == "missing_price" and error.price:
        return Message("the tariff has no {price}, so a bill that needs it fails or leaves it out", price=error.price)
    if error.code in ("missing_price", "band_gap"):
        return Message(
            "the customers that this concerns cannot be billed from the tariff: {problem}", problem=error.message
        )
    if error.code == "row_numbering":
        return Message("if a row has been lost, its price will not be billed")
    if error.code == "reissued":
        return Message("the prices that are published now give way to these")
    if error.price:
        return Message("{price} is billed as read, though a check speaks against it", price=error.price)
    return Message("the prices are billed as read, though a check speaks against them")


def obstacle(error: Finding, price_list: PriceList) -> Message | None:
    """Why no right tariff could come of letting an error stand, even if a person vouches for the list."""
    same = [price for price in price_list.prices if price.key == error.price]
    amounts = [amount for price in same for amount in (price.net, price.gross) if amount is not None]
    if error.code == "missing_header":
        return Message("fill the field in")
    if not price_list.prices:
        return Message("there is nothing to publish")
    if error.code == "conflict" and price_list.sheet.tables:
        return Message("choose one of the tables with --table")
    if "vat" in error.suggestion:
        return Message("prices with VAT would be billed as net ones; take the suggestion")
    if error.code == "missing_price" and error.fills[1:] and not error.checked:
        return Message("the prices that are printed only with VAT would not be billed; take the suggestion")
    if len(same) > 1:
        return Message("choose one of the prices with --set")
    if any(amount != round(amount, PLACES) for amount in amounts):
        return Message("give the price to five decimals with --set")
    return None
