"""A list with a person's amendments applied and checked again. Nothing here changes the store."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import pairwise
from typing import Any

from cenik_schemas import domain
from cenik_schemas.messages import Message
from cenik_schemas.records import Key
from ingest.book.book import Book
from ingest.book.testimony import first_day
from ingest.errors import CenikError
from ingest.model import Finding, PriceList
from ingest.pipeline.corrections import Corrections
from ingest.report.waivers import loss, obstacle
from ingest.validate import validate

USUAL_GAS_LIMITS = tuple(map(Decimal, ("0", "1.89", "7.56", "15", "25", "45", "63", "630")))


@dataclass(frozen=True)
class Amendments:
    header: Mapping[str, Any] = field(default_factory=dict)
    table: int | None = None
    suggestions: bool | Collection[str] = False  # all of them, or those of the findings with these ids
    prices: Mapping[str, object] = field(default_factory=dict)
    waive: Collection[str] = ()  # codes, numbers or ids of errors
    typed: str | None = None  # the commodity of a list whose prices are all typed in, in place of any that were read
    rates: Collection[str] = ()  # those that "all" stands for in a typed list


def amend(
    start: PriceList, wishes: Amendments, book: Book | None, dual: Mapping[str, bool]
) -> tuple[PriceList, Corrections]:
    corrections = Corrections(start, dual)
    corrections.fill_header(wishes.header)
    if wishes.typed:
        corrections.start_afresh(wishes.typed, _customers(corrections.result(), wishes, book, dual))
    if wishes.table is not None:
        corrections.choose_table(wishes.table)
    wanted = set() if isinstance(wishes.suggestions, bool) else set(wishes.suggestions)
    if not wishes.typed:
        # Suggestions rest on the area and the dates, so after a change of those they are worked out again.
        rests = wishes.header.keys() - {"supplier", "product"} or wishes.table or not start.errors
        shown = _checked(corrections, book) if rests and wishes.suggestions else start
        corrections.take(each for each in shown.errors if wishes.suggestions is True or each.id in wanted)
        wanted -= {each.id for each in shown.errors}
    for selector, value in wishes.prices.items():
        corrections.set_price(selector, str(value))
    amended = _checked(corrections, book)
    complete = wishes.suggestions is True
    # A correction may bring a new suggestion: one that was asked for by its id, or prices that are now seen to lack.
    while further := [
        e for e in amended.errors if e.id in wanted or (complete and e.code == "missing_price" and e.fills)
    ]:
        corrections.take(further)
        wanted, complete = wanted - {each.id for each in further}, False
        amended = _checked(corrections, book)
    return amended, corrections


def _checked(corrections: Corrections, book: Book | None) -> PriceList:
    corrected = corrections.result()
    if corrected.header.distributor == domain.ALL_AREAS:
        raise CenikError(
            Message("a decision is for one area; for all of them, ingest the document with --distributor all")
        )
    return validate([corrected], book)[0]


def _customers(price_list: PriceList, wishes: Amendments, book: Book | None, dual: Mapping[str, bool]) -> list[Key]:
    """The rates that a person names, else the rates or bands that the book has for the list, else the usual ones."""
    header, day, commodity = price_list.header, first_day(price_list.header), wishes.typed or ""
    if commodity not in domain.COMMODITIES:
        raise CenikError(Message("say with --commodity whether the list is for electricity or gas"))
    if unknown := sorted(set(wishes.rates) - set(dual if commodity == "electricity" else ())):
        raise CenikError(Message("{rates} is no known rate of this commodity", rates=tuple(unknown)))
    booked = book.on(commodity, header.distributor, day) if book and day and header.distributor else {}
    customers = [Key(rate, "") for rate in wishes.rates] or list(dict.fromkeys(key.owner for key in booked))
    if commodity == "gas":
        return customers or [Key(None, "", band_from=low, band_to=high) for low, high in pairwise(USUAL_GAS_LIMITS)]
    letters = {"household": "D", "business": "C"}.get(header.segment or "", "CD")
    customers = customers or [Key(rate, "") for rate in sorted(dual)]
    return [each for each in customers if wishes.rates or (each.rate or " ")[0] in letters]


def waive(price_list: PriceList, names: Collection[str], start: PriceList, corrections: Corrections) -> PriceList:
    """A name is a code, for all its errors, an error's id, or the number that it has in the list as stored.

    What was waived before stays waived.
    """
    kept = [error for error in price_list.errors if any(_is_again(each, error) for each in start.waivers)]
    waived: list[Finding] = []
    for name in sorted(names):
        numbered = start.errors[int(name) - 1 : int(name)] if name.isdecimal() else []
        found = [e for e in price_list.errors if name in (e.code, e.id) or any(_is_again(each, e) for each in numbered)]
        if not found:
            raise CenikError(Message("nothing to waive: after the corrections the list has no error {name}", name=name))
        waived += [error for error in found if error not in waived]
    for error in waived:
        if why := obstacle(error, price_list):
            message = Message(
                "{code} cannot be waived: {why} ({problem})", code=error.code, why=why, problem=error.message
            )
            raise CenikError(message)
        corrections.record(error.code, error.message, "waived", loses=loss(error))
    of_reading = [each for each in start.waivers if not each.checked and not any(_is_again(each, e) for e in kept)]
    return _letting_stand(price_list, [*of_reading, *(each for each in kept if each not in waived), *waived])


def _is_again(stored: Finding, error: Finding) -> bool:
    """The stored message may go on with what a second reader saw."""
    return stored.code == error.code and stored.message.startswith(error.message)


def _letting_stand(price_list: PriceList, waivers: list[Finding]) -> PriceList:
    vouched = {key for finding in waivers for key in finding.keys}
    prices = tuple(price._replace(confirmed=True) if price.key in vouched else price for price in price_list.prices)
    findings = tuple(finding for finding in price_list.findings if finding not in waivers)
    return replace(
        price_list, sheet=price_list.sheet._replace(prices=prices), findings=findings, waivers=tuple(waivers)
    )
