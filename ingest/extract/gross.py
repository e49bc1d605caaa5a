"""A list that prints only prices with VAT fails most rules, however well it was read."""

from dataclasses import replace

from ingest.book.diagnosing import tax_is_gross, without_vat
from ingest.model import PriceList


def as_if_net(price_list: PriceList) -> PriceList:
    """The list that its figures imply, by which its reading can be judged. Any other list is left as it is."""
    sheet = price_list.sheet
    if offers := [each for each in price_list.findings if each.code == "missing_price" and each.fills]:
        derived = tuple(price for each in offers for price in each.fills)
        findings = tuple(each for each in price_list.findings if each not in offers)
        return replace(price_list, sheet=sheet._replace(prices=sheet.prices + derived), findings=findings)
    if tax_is_gross(price_list):
        prices = tuple(price._replace(net=without_vat(price, sheet.header.vat_rate)) for price in sheet.prices)
        return replace(price_list, sheet=sheet._replace(prices=prices, totals=()))
    return price_list
