"""Prices that a list leaves to the book or the law."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal

from cenik_schemas import domain
from cenik_schemas.messages import Message
from cenik_schemas.records import Key, Price
from ingest.book import law
from ingest.book.book import POZE_CAP, Book
from ingest.book.figures import Figure, exact, is_nationwide
from ingest.book.testimony import first_day, regulated
from ingest.model import COMPLETED, Finding, PriceList

LABELS = {"book": "from the book of regulated prices", "law": "set by law"}


def is_supply_only(price_list: PriceList) -> bool:
    sides = {domain.side(price.key.component) for price in price_list.prices}
    return "supplier" in sides and "regulated" not in sides


def for_each_area(price_list: PriceList, book: Book | None) -> list[PriceList]:
    """A list for all areas as one list for each. An area that has fewer of its rates than another is left out."""
    header, day = price_list.header, first_day(price_list.header)
    if header.distributor != domain.ALL_AREAS:
        return [price_list]
    if not is_supply_only(price_list) or not (book and day and header.commodity):
        return [_in_area(price_list, None)]
    rates = {price.key.rate for price in price_list.prices}
    areas = book.areas(header.commodity, day)
    known = {area: len(rates & {key.rate for key in book.on(header.commodity, area, day)}) for area in areas}
    suited = [area for area, count in known.items() if count == max(known.values())]
    return [_in_area(price_list, area) for area in suited] or [_in_area(price_list, None)]


def _in_area(price_list: PriceList, area: str | None) -> PriceList:
    return _with(price_list, header=price_list.header._replace(distributor=area))


def _with(price_list: PriceList, **fields: object) -> PriceList:
    return replace(price_list, sheet=price_list.sheet._replace(**fields))  # type: ignore[arg-type]


def complete(price_list: PriceList, book: Book) -> PriceList:
    """A list with no regulated price gets them all, if the book is firm on each."""
    if not is_supply_only(price_list):
        return price_list
    price_list = _in_the_books_bands(price_list, book)
    figures = lacking(price_list, book)
    customers = {key.customer for key in figures}
    covered = customers == {price.key.customer for price in price_list.prices}
    if not covered or not all(figure.firm for figure in figures.values()):
        return price_list
    return _with(price_list, prices=(*price_list.prices, *as_prices(figures, price_list)))


def _booked(price_list: PriceList, book: Book) -> dict[Key, Figure]:
    header, day = price_list.header, first_day(price_list.header)
    return book.on(header.commodity, header.distributor, day) if day and header.commodity and header.distributor else {}


def _in_the_books_bands(price_list: PriceList, book: Book) -> PriceList:
    """A supplier's gas price for "nad 7,56 MWh" is repeated in each of the distributor's bands within it."""
    bands = sorted({(k.band_from, k.band_to) for k in _booked(price_list, book) if not k.rate}, key=lambda b: b[0] or 0)
    sheet = price_list.sheet
    prices = tuple(price._replace(key=key) for price in sheet.prices for key in _divided(price.key, bands))
    totals = tuple(total._replace(key=key) for total in sheet.totals for key in _divided(total.key, bands))
    return _with(price_list, prices=prices, totals=totals)


def _divided(key: Key, bands: list[tuple[Decimal | None, Decimal | None]]) -> list[Key]:
    """The key in each of the bands that make up its own."""
    starts, ends = [low for low, _ in bands], [high for _, high in bands]
    if key.rate or key.band_from not in starts or key.band_to not in (None, *ends):
        return [key]
    inner = bands[starts.index(key.band_from) : ends.index(key.band_to) + 1 if key.band_to else None]
    limits = [*inner[:-1], (inner[-1][0], key.band_to)] if inner else [(key.band_from, key.band_to)]
    return [key._replace(band_from=low, band_to=high) for low, high in limits]


def lacking(price_list: PriceList, book: Book) -> dict[Key, Figure]:
    """The book's figures for a list's rates or bands that the list has no price for, under the list's keys."""
    by_customer: dict[object, list[Figure]] = defaultdict(list)
    for key, figure in _booked(price_list, book).items():
        by_customer[key.rate or key.band_from].append(figure)
    present = {_charge(price.key) for price in price_list.prices}
    exempt = price_list.header.commodity == "gas" and price_list.header.segment == "household"
    found = {}
    for sample in {price.key.customer: price.key for price in price_list.prices}.values():
        for figure in by_customer[sample.rate or sample.band_from]:
            key = figure.key if sample.rate else figure.key._replace(band_to=sample.band_to)
            same_band = sample.rate or sample.band_to in (None, figure.key.band_to)
            if same_band and _charge(key) not in present and not (exempt and key.component == "tax"):
                found[key] = figure
    return found


def _charge(key: Key) -> Key:
    """The operator's fee is one charge, under any of its names and in parts."""
    return key._replace(component="market_operator") if key.component in domain.OPERATOR_COMPONENTS else key


def as_prices(figures: dict[Key, Figure], price_list: PriceList) -> tuple[Price, ...]:
    dual = {price.key.rate for price in price_list.prices if price.two_tariffs}
    return tuple(
        Price(
            key,
            exact(each.net),
            None,
            LABELS[each.origin],
            each.origin,
            two_tariffs=key.rate in dual,
            origin=each.origin,
        )
        for key, each in figures.items()
    )


def with_statutory_cap(price_list: PriceList) -> PriceList:
    """POZE by the breaker is never billed without its cap, printed or not."""
    prices, day = price_list.prices, price_list.header.valid_from or date.max
    # A list from before the cap is billed under it too, as long as it prices POZE by the ampere.
    cap = law.amount("poze_cap", "electricity", day) or law.rules("electricity", "poze_cap")[0].amount
    if any(price.key.component == "poze_cap" for price in prices):
        return price_list
    statutory = Figure("electricity", None, day, day, POZE_CAP, cap, origin="law")
    charged = [price for price in regulated(prices) if price.key.component == "poze"]
    caps = {POZE_CAP._replace(rate=price.key.rate): statutory for price in charged}
    if not any(price.net for price in charged):
        return price_list
    return _with(price_list, prices=(*prices, *as_prices(caps, price_list)))


def completion_note(price_list: PriceList) -> list[Finding]:
    added = [price for price in price_list.prices if price.origin in COMPLETED]
    if not added or any(finding.code == "completed" for finding in price_list.findings):
        return []
    components = tuple(dict.fromkeys(Key(None, price.key.component) for price in added))
    message = Message(
        "{count} of the prices are not printed, and were added from the book or the law ({components})",
        count=len(added),
        components=components,
    )
    return [Finding("completed", message, checked=True)]


def suggest_missing(price_list: PriceList, findings: list[Finding], book: Book) -> list[Finding]:
    """Give the findings of absent prices the book's figures. With no regulated price at all, they are one finding."""
    if not any(finding.code in ("missing_price", "band_gap") for finding in findings):
        return findings
    figures = lacking(price_list, book)
    if is_supply_only(price_list):
        own = [each for each in findings if not _is_about_regulated(each)]
        return [*own, _not_completed(price_list, figures)]
    by_charge = {_charge(key): key for key in figures}
    unnamed = {key: figures[key] for key in figures if not is_nationwide(key) and all(f.price != key for f in findings)}
    suggested = []
    for finding in findings:
        key = by_charge.get(_charge(finding.price)) if finding.code == "missing_price" and finding.price else None
        if key:
            fills = as_prices({key: figures[key]}, price_list)
            message = _with_backing(Message("{price}: no price", price=key), [figures[key]])
            finding = replace(finding, message=message, price=key, suggestion={"net": fills[0].net}, fills=fills)
        elif bands := _take_breakers(unnamed, _rate_without_breakers(finding)):
            message = _with_backing(finding.message, list(bands.values()))
            finding = replace(
                finding, message=message, suggestion={"prices": "book"}, fills=as_prices(bands, price_list)
            )
        suggested.append(finding)
    return suggested


def _take_breakers(figures: dict[Key, Figure], rate: str | None) -> dict[Key, Figure]:
    return {key: figures.pop(key) for key in list(figures) if key[:2] == (rate, "breaker")}


def _rate_without_breakers(finding: Finding) -> str | None:
    """The rate of a finding about breaker bands that are absent, which names no one price."""
    if finding.code not in ("missing_price", "band_gap") or not isinstance(finding.message, Message):
        return None
    values = getattr(finding.message.values.get("bands"), "values", finding.message.values)
    rate: str | None = values.get("rate")
    return rate


def _is_about_regulated(finding: Finding) -> bool:
    if finding.code == "missing_price" and finding.price:
        return domain.side(finding.price.component) != "supplier"
    return finding.code == "missing_price" and bool(_rate_without_breakers(finding))


def _with_backing(message: str, figures: list[Figure]) -> str:
    if all(figure.firm for figure in figures):
        return message
    return Message("{problem}; the suggestion has only one source, so check it", problem=message)


def _not_completed(price_list: PriceList, figures: dict[Key, Figure]) -> Finding:
    header, day = price_list.header, first_day(price_list.header)
    unknown = sorted({price.key.customer for price in price_list.prices} - {key.customer for key in figures})
    if not (day and header.distributor):
        message = Message(
            "the list prints no regulated prices; the book can give them once its area and date are known"
        )
    elif unknown:
        message = Message(
            "the list prints no regulated prices, and the book has none for {customers} in {area} on {day}; "
            "import the regulator's with `cenik regulated import`",
            customers=tuple(unknown),
            area=header.distributor,
            day=day,
        )
    else:
        message = Message("the list prints no regulated prices, and the book has only one source for some; check them")
        return Finding(
            "missing_price", message, None, None, {"prices": "book"}, checked=True, fills=as_prices(figures, price_list)
        )
    return Finding("missing_price", message, checked=True)
