"""Why a list's regulated prices differ from the book's: one finding for each cause, with its fix."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from cenik_schemas import domain
from cenik_schemas.messages import Message
from cenik_schemas.records import Key, Price
from ingest.book import law
from ingest.book.book import Book
from ingest.book.comparing import Comparison, Difference, Page, compare, page_of
from ingest.book.figures import agree, exact, is_nationwide
from ingest.book.testimony import first_day, regulated
from ingest.model import Finding, PriceList

YEARS_AROUND = 3  # in which a list's figures are looked for
FEWEST_MATCHES = 4  # prices that must agree before figures count as those of another area, year or rate
GROSS_SHARE = 0.9  # of the compared prices that must be the book's with VAT, for the whole list to be gross
NAMED_ONE_BY_ONE = 8  # more differences than this make one finding
CENT = Decimal("0.01")


def diagnose(price_list: PriceList, comparison: Comparison, pages: list[Page], book: Book) -> list[Finding]:
    """Errors where the book is firm, and otherwise a warning."""
    differences = comparison.differences
    if gross := all_gross(price_list, comparison):
        return [gross]
    if not differences:
        return []
    causes = _from_elsewhere(price_list, differences, book) or _swapped_rates(price_list, differences, pages)
    explained = {difference for _, covered in causes for difference in covered}
    rest = [difference for difference in differences if difference not in explained]
    causes += _remaining(price_list, [each for each in rest if each.figure.firm], book)
    if weak := [each for each in rest if not each.figure.firm]:
        causes.append((_summary(price_list, weak), weak))
    return [finding if any(each.figure.firm for each in covered) else _softened(finding) for finding, covered in causes]


Cause = tuple[Finding, list[Difference]]


def _error(message: Message, at: Price, **more: Any) -> Finding:
    return Finding("regulated_mismatch", message, at.location, spot=at.spot, checked=True, **more)


def _softened(finding: Finding) -> Finding:
    message = Message("{problem}; the book has only one source for this", problem=finding.message)
    return Finding("regulated_differs", message, finding.location, spot=finding.spot, checked=True)


def without_vat(price: Price, vat: Decimal) -> Decimal:
    """The net price, if the printed one includes VAT."""
    printed = price.net + price.folded
    return (printed / (1 + vat)).quantize(min(domain.step(printed), CENT), "ROUND_HALF_UP")


def all_gross(price_list: PriceList, comparison: Comparison) -> Finding | None:
    """The book shows it, or where the book is silent the tax does, along with breaker bands in whole crowns."""
    header, prices = price_list.header, price_list.prices
    if any(price.gross for price in prices):
        return None
    factor = 1 + header.vat_rate
    gross = [
        each for each in comparison.differences if abs(each.figure.net * factor - each.net) <= domain.step(each.net)
    ]
    compared = len(comparison.differences) + sum(bool(price.net) for price in comparison.agreed)
    by_book = len(gross) >= max(FEWEST_MATCHES, GROSS_SHARE * compared)
    if not by_book and not (tax_is_gross(price_list) and _bands_are_gross(price_list)):
        return None
    message = Message("all the figures include VAT, and the list gives no prices without it")
    return _error(message, prices[0], suggestion={"vat": "included"})


def tax_is_gross(price_list: PriceList) -> bool:
    header = price_list.header
    tax = law.amount("tax", header.commodity or "", header.valid_from or date.max)
    taxes = [price.net for price in price_list.prices if price.key.component == "tax"]
    return bool(tax and taxes) and all(agree(net, (tax or 0) * (1 + header.vat_rate)) for net in taxes)


def _bands_are_gross(price_list: PriceList) -> bool:
    bands = [price for price in price_list.prices if price.key.component == "breaker" and price.key.band_to]
    nets = [without_vat(price, price_list.header.vat_rate) for price in bands]
    return bool(nets) and all(net == net.to_integral_value() for net in nets)


def _other_pages(price_list: PriceList, book: Book) -> Iterator[tuple[str, date, Page]]:
    """The book's areas and days around the list's own, the nearest first."""
    header = price_list.header
    commodity, day = header.commodity or "", first_day(header) or date.max
    years = [year for year in book.years(commodity) if abs(year - day.year) <= YEARS_AROUND]
    for year in sorted(years, key=lambda year: abs(year - day.year)):
        for area in sorted(book.distributors(commodity, year), key=lambda area: area != header.distributor):
            figures = book.decided(commodity, area, year) + book.decided(commodity, None, year)
            days = {figure.first for figure in figures}
            for each in [day] * (year == day.year) + sorted(days):
                yield area, each, page_of(book, commodity, area, each)


def _from_elsewhere(price_list: PriceList, differences: list[Difference], book: Book) -> list[Cause]:
    """All the distributor's prices are those of another area or another year."""
    header, day = price_list.header, first_day(price_list.header) or date.max
    own = [price for price in regulated(price_list.prices) if not is_nationwide(price.key)]
    local = [each for each in differences if not is_nationwide(each.key)]
    for area, since, page in _other_pages(price_list, book) if local else ():
        there = compare(price_list, [page], own)
        if there.differences or len(there.agreed) < max(FEWEST_MATCHES, len(own) / 2):
            continue
        values = {"area": area, "year": since.year, "named": header.distributor, "own_year": day.year}
        at, suggestion = local[0].prices[0], {} if area == header.distributor else {"distributor": area}
        if since.year == day.year and suggestion:
            message = Message("these are the {area} prices for {year}, but the list names {named}", **values)
            return [(_error(message, at, suggestion=suggestion, about="distributor"), local)]
        message = Message("these are the {area} prices for {year}, but the list is for {named} in {own_year}", **values)
        if since > day:  # issued in autumn, with the next year's prices
            finding = _error(message, at, suggestion=suggestion | {"regulated_from": since})
        elif suggestion:  # both the area and the year: no single fix is likely
            finding = _error(message, at)
        else:
            finding = _error(message, at, **_from_book(price_list, differences))
        return [(finding, differences)]
    return []


def _swapped_rates(price_list: PriceList, differences: list[Difference], pages: list[Page]) -> list[Cause]:
    """Every price under one rate's code is that of another rate."""
    by_rate: dict[str, list[Difference]] = defaultdict(list)
    for each in differences:
        if each.key.rate and not is_nationwide(each.key):
            by_rate[each.key.rate].append(each)
    rates = sorted({key.rate for key in pages[0] if key.rate})
    fitting = {
        rate: [other for other in rates if _has_prices_of(price_list, rate, other, pages)]
        for rate, found in by_rate.items()
        if len(found) >= FEWEST_MATCHES
    }
    causes: list[Cause] = []
    for rate, others in fitting.items():
        partners = [other for other in others if rate in fitting.get(other, ())]
        at = by_rate[rate][0].prices[0]
        if not partners and others:
            message = Message("the prices under {rate} are those of {others}", rate=rate, others=tuple(others))
            causes.append((_error(message, at), by_rate[rate]))
        elif partners and rate < partners[0]:
            message = Message("the codes {rate} and {other} are swapped", rate=rate, other=partners[0])
            finding = _error(message, at, suggestion={"swap": f"{rate} {partners[0]}"})
            causes.append((finding, by_rate[rate] + by_rate[partners[0]]))
    return causes


def _has_prices_of(price_list: PriceList, rate: str, other: str, pages: list[Page]) -> bool:
    own = (price for price in price_list.prices if price.key.rate == rate and not is_nationwide(price.key))
    there = compare(price_list, pages, [price._replace(key=price.key._replace(rate=other)) for price in own])
    return not there.differences and len(there.agreed) >= FEWEST_MATCHES


def _remaining(price_list: PriceList, differences: list[Difference], book: Book) -> list[Cause]:
    """A nationwide charge that is wrong in the same way for every rate is one cause."""
    groups: dict[tuple[Key, Decimal], list[Difference]] = defaultdict(list)
    for each in differences:
        groups[each.key.bare if is_nationwide(each.key) else each.key, each.net].append(each)
    if len(groups) > NAMED_ONE_BY_ONE:
        return [(_summary(price_list, differences), differences)]
    return [(_one_price(price_list, name, group, book), group) for (name, _), group in groups.items()]


def _one_price(price_list: PriceList, name: Key, group: list[Difference], book: Book) -> Finding:
    key, net, prices, figure = group[0]
    message = Message(
        "{price}: {net} is printed, but the regulated price is {right}", price=name, net=net, right=figure.net
    )
    commodity, area = figure.commodity, figure.distributor
    for year in (figure.first.year - 1, figure.first.year + 1, figure.first.year):
        others = book.decided(commodity, area, year) if year in book.years(commodity) else []
        if any(other.key == figure.key and agree(other.net, net) for other in others):
            message = Message("{problem}; that is a price of {year}", problem=message, year=year)
            break
    fix = _from_book(price_list, group)
    right = fix["fills"][0]
    amounts = {"net": right.net} | ({} if right.gross is None else {"gross": right.gross})
    return _error(
        message, prices[0], price=prices[0].key if len(prices) == 1 else key, suggestion=amounts, fills=fix["fills"]
    )


def _summary(price_list: PriceList, differences: list[Difference]) -> Finding:
    key, net, prices, figure = differences[0]
    message = Message(
        "{count} of the regulated prices differ from the book's, such as {price}: {net} here and {right} there",
        count=len(differences),
        price=key,
        net=net,
        right=figure.net,
    )
    return replace(_error(message, prices[0]), **_from_book(price_list, differences))


def _from_book(price_list: PriceList, differences: list[Difference]) -> dict[str, Any]:
    """The fix that puts the book's figures in place of the printed ones."""
    fills = []
    for key, _, (printed, *_), figure in differences:
        gross = printed.gross and domain.round_like(
            (figure.net + printed.folded) * (1 + price_list.header.vat_rate), printed.gross
        )
        fills.append(printed._replace(key=key, net=exact(figure.net), gross=gross or None, origin="book"))
    return {"suggestion": {"prices": "book"}, "fills": tuple(fills)}
