"""A person's corrections to a list, with a record of each beside what was printed."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from typing import Any

from cenik_schemas import domain
from cenik_schemas.domain import money, vat_agrees
from cenik_schemas.messages import Message
from cenik_schemas.records import ALWAYS, Key, Price, Sheet, Total
from cenik_schemas.rules.audit import Audit
from ingest.book.diagnosing import without_vat
from ingest.errors import CenikError
from ingest.model import COMPLETED, Finding, PriceList, to_json
from ingest.pipeline import naming
from ingest.pipeline.options import HEADER_FIELDS

BOOK_FIELDS = {"distributor", "valid_from", "regulated_from", "segment"}  # which prices the book adds depends on these


class Corrections:
    def __init__(self, start: PriceList, dual: Mapping[str, bool]) -> None:
        """`dual` tells which rates have a low tariff."""
        self._start, self._dual = start, dual
        self._sheet = start.sheet
        self._findings = [finding for finding in start.findings if not finding.checked]
        self._named = [finding.price for finding in start.findings if finding.price]
        self._customers: list[Key] = []  # that may be given prices, though they have none yet
        self._answered: set[Key | str | None] = set()
        self.changes: list[dict[str, Any]] = []

    def record(self, what: str, printed: str | None, decided: str, **more: str) -> None:
        self.changes.append({"what": what, "printed": printed, "decided": decided, **more})

    def start_afresh(self, commodity: str, customers: Iterable[Key]) -> None:
        """Drop all that was read but the header, so that a person can type the prices."""
        self.record("prices", f"{len(self._sheet.prices)} read" if self._sheet.prices else None, "typed by a person")
        self._sheet = Sheet(self._sheet.header._replace(commodity=commodity), ())
        self._findings, self._named, self._customers = [], [], list(customers)

    def choose_table(self, number: int) -> None:
        tables = self._sheet.tables
        if not 0 < number <= len(tables):
            raise CenikError(Message("the list has no table {number} to choose", number=number))
        self.record("table", " and ".join(tables), tables[number - 1])
        self._sheet = self._sheet.choosing(number)

    def fill_header(self, fields: Mapping[str, Any]) -> None:
        header = self._sheet.header
        # A VAT rate that the list did not state follows its date.
        if "valid_from" in fields and not header.valid_from and not any(price.gross for price in self._sheet.prices):
            header = header._replace(vat_rate=domain.statutory_vat(fields["valid_from"]))
        changed = {name for name, value in fields.items() if getattr(header, name) != value}
        for name, value in fields.items():
            self.record(name, to_json(getattr(header, name)), to_json(value))
            self._answered.add(name)
        self._sheet = self._sheet._replace(header=header._replace(**fields))
        if changed & BOOK_FIELDS and any(
            finding.code == "completed" and finding.checked for finding in self._start.findings
        ):
            self._sheet = self._sheet._replace(prices=tuple(p for p in self._sheet.prices if p.origin not in COMPLETED))

    def take(self, findings: Iterable[Finding]) -> None:
        """Take the suggestions of some findings. Of two for one price, the first counts."""
        taken: set[Key] = set()
        steps: dict[str, Callable[[Any], None]] = {"vat": self._take_off_vat, "swap": self._swap_rates}
        for finding in findings:
            suggestion = finding.suggestion
            self.fill_header({name: value for name, value in suggestion.items() if name in HEADER_FIELDS})
            for name in steps.keys() & suggestion.keys():
                steps[name](suggestion[name])
            for price in (price for price in finding.fills if price.key not in taken):
                self._fill(price, finding.code == "regulated_mismatch")
            if finding.price and finding.price not in taken and suggestion and not finding.fills:
                self._set(finding.price, suggestion.get("net"), suggestion.get("gross"))
            if finding.fills:
                self._findings = [each for each in self._findings if each.fills != finding.fills]
            taken |= finding.keys if suggestion or finding.fills else set()

    def _take_off_vat(self, _: object) -> None:
        vat = self._sheet.header.vat_rate
        prices = tuple(self._net_of(price) if price.origin == "printed" else price for price in self._sheet.prices)
        totals = tuple(total._replace(net=None, gross=total.net) for total in self._sheet.totals)
        self._sheet = self._sheet._replace(prices=prices, totals=totals)
        self.record("all prices", "with VAT", f"divided by {1 + vat}")

    def _net_of(self, price: Price) -> Price:
        vat = self._sheet.header.vat_rate
        folded = without_vat(Price(price.key, price.folded), vat) if price.folded else price.folded
        return price._replace(
            net=without_vat(price, vat) - folded, gross=price.net + price.folded, folded=folded, origin="person"
        )

    def _swap_rates(self, rates: str) -> None:
        one, other = rates.split()
        codes = {one: other, other: one}
        prices = tuple(
            price._replace(key=price.key._replace(rate=rate), two_tariffs=self._dual.get(rate, True), origin="person")
            if (rate := codes.get(price.key.rate or ""))
            else price
            for price in self._sheet.prices
        )
        totals = (
            t._replace(key=t.key._replace(rate=codes.get(t.key.rate or "", t.key.rate))) for t in self._sheet.totals
        )
        self._sheet = self._sheet._replace(prices=prices, totals=tuple(totals))
        self.record("rates", f"{one}, {other}", f"{other}, {one}")

    def set_price(self, selector: str, value: str) -> None:
        """`selector` names a price as findings do. `value` is "NET[/GROSS] [UNIT]", or "none"."""
        amounts, _, unit = value.strip().partition(" CZK/")
        net, _, gross = amounts.partition("/")
        disputed = {key for each in self._start.errors if each.code == "regulated_mismatch" for key in each.keys}
        for key in self._select(selector, unit and f"CZK/{unit}"):
            if amounts.lower() == "none":
                self._set(key, None, None)
            else:
                self._set(
                    key,
                    naming.amount(net, selector),
                    naming.amount(gross, selector) if gross else None,
                    key in disputed,
                )

    def _select(self, selector: str, unit: str) -> list[Key]:
        keys = [price.key for price in self._sheet.prices]
        customers = dict.fromkeys([*(key.owner for key in keys), *self._customers])
        possible = naming.possible_keys(customers, {key.term for key in keys} | {ALWAYS}, self._dual)
        known = chain(keys, self._named)
        found = naming.select(selector, unit, chain(known, possible) if self._customers else known)
        if found := found or naming.select(selector, unit, possible):
            return found
        template = Message(
            '"{name}" names no price that this list can have; name one as findings do, such as "{example}"',
            name=selector,
            example=str(keys[-1]) if keys else "D02d energy VT",
        )
        raise CenikError(template)

    def _set(self, key: Key, net: Decimal | None, gross: Decimal | None, in_totals: bool = False) -> None:
        """With neither amount, the price is removed. A printed gross price stays only if it still agrees."""
        printed = [price for price in self._sheet.prices if price.key == key]
        if net is None and gross is None:
            self._replace(key, printed, None)
            return
        dual = self._dual.get(key.rate or "", False)
        added = Price(key, net or Decimal(0), None, "added by a person", "decision", two_tariffs=dual)
        price = next((each for each in printed if each.net == net), printed[0] if printed else added)
        price = price._replace(net=price.net if net is None else net, origin="person", table=0)
        agrees = price.gross is not None and vat_agrees(
            price.net + price.folded, price.gross, self._sheet.header.vat_rate
        )
        self._fill(price if gross is None and agrees else price._replace(gross=gross), in_totals)

    def _fill(self, price: Price, in_totals: bool) -> None:
        """`in_totals`: the supplier added up the wrong figure, so the totals that agree with it move along."""
        key = price.key
        fee = key.component in ("market_operator", "non_network_infrastructure") and key.rate and price.origin == "book"
        old = [
            each
            for each in self._sheet.prices
            if each.key == key
            or (fee and each.key.rate == key.rate and each.key.component in domain.OPERATOR_COMPONENTS)
        ]
        if old and in_totals:
            self._shift_totals(old[0], price.net - sum(each.net for each in old))
        self._replace(key, old, price._replace(origin="person") if old or price.origin == "printed" else price)

    def _shift_totals(self, old: Price, difference: Decimal) -> None:
        moving = [each.total for each in Audit(self._sheet).sums if each.agrees and old in each.parts]
        totals = (self._shifted(total, difference) if total in moving else total for total in self._sheet.totals)
        self._sheet = self._sheet._replace(totals=tuple(totals))

    def _shifted(self, total: Total, difference: Decimal) -> Total:
        difference *= 12 if total.key.unit == domain.YEAR else 1
        if total.net is not None:
            return total._replace(net=total.net + difference, gross=None)
        gross = total.gross or Decimal(0)
        return total._replace(gross=domain.round_like(gross + difference * (1 + self._sheet.header.vat_rate), gross))

    def _replace(self, key: Key, old: list[Price], new: Price | None) -> None:
        prices = [each for each in self._sheet.prices if each not in old] if old else list(self._sheet.prices)
        at = self._sheet.prices.index(old[0]) if old else len(prices)
        prices[at:at] = [new] if new else []
        self._sheet = self._sheet._replace(prices=tuple(prices))
        self._answered.add(key)
        self.record(str(key), _amounts(old), _amounts([new] if new else []) or "removed")

    def result(self) -> PriceList:
        """The corrected list, with those findings of its reading that no correction has answered."""
        unanswered = (each for each in self._findings if not {each.price, each.about} & self._answered)
        return replace(self._start, sheet=self._sheet, findings=tuple(unanswered), stored_id=None)


def _amounts(prices: list[Price]) -> str | None:
    texts = [money(price.net) + ("" if price.gross is None else f" ({money(price.gross)})") for price in prices]
    return " and ".join(texts) or None
