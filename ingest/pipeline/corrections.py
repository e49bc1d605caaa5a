"""A person's corrections to a held list, with a record of each beside what was printed."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

from cenik_schemas import domain
from cenik_schemas.domain import AMPERE, M3, MONTH, MWH, money, vat_agrees
from cenik_schemas.records import ALWAYS, Key, Price
from ingest.errors import CenikError
from ingest.model import Finding, PriceList, to_json


class Corrections:
    def __init__(self, held: PriceList) -> None:
        self._held = held
        self._header = held.header
        self._prices = list(held.prices)
        self._answered: set[Key | str | None] = set()
        self.changes: list[dict[str, Any]] = []

    def fill_header(self, fields: Mapping[str, Any]) -> None:
        for name, value in fields.items():
            self.record(name, to_json(getattr(self._header, name)), to_json(value))
            self._header = self._header._replace(**{name: value})
            self._answered.add(name)
        # A VAT rate that the list did not state follows its date.
        if (
            "valid_from" in fields
            and not any(price.gross for price in self._prices)
            and not self._held.header.valid_from
        ):
            self._header = self._header._replace(vat_rate=domain.statutory_vat(self._header.valid_from))

    def take_suggestions(self) -> None:
        suggested: dict[Key, dict[str, Decimal]] = {}
        for finding in self._held.errors:
            if finding.price and finding.suggestion:
                suggested.setdefault(finding.price, finding.suggestion)
        for key, amounts in suggested.items():
            self._set(key, amounts.get("net"), amounts.get("gross"))

    def set_price(self, selector: str, value: str) -> None:
        """`selector` names a price as findings do, or has "all" for its rate; `value` is "NET[/GROSS] [UNIT]"
        or "none".
        """
        amounts, _, unit = value.strip().partition(" CZK/")
        keys = self._select(selector, unit and f"CZK/{unit}")
        for key in keys:
            if amounts.lower() == "none":
                self._set(key, None, None)
            else:
                net, _, gross = amounts.partition("/")
                self._set(key, _amount(net, selector), _amount(gross, selector) if gross else None)

    def _select(self, selector: str, unit: str) -> list[Key]:
        wanted = _words(selector)
        known = [price.key for price in self._prices] + [f.price for f in self._held.findings if f.price]
        for candidates in (known, self._possible()):
            named = {
                _words(str(key)): key
                for key in reversed(list(candidates))
                if wanted in (_words(str(key)), _words(f"all {key.item} {key.term}")) and unit in ("", key.unit)
            }
            if named:
                return list(reversed(named.values()))
        example = self._prices[-1].key if self._prices else "D02d energy VT"
        raise CenikError(
            f'"{selector}" names no price that this list can have; name one as findings do, such as "{example}"'
        )

    def _possible(self) -> Iterator[Key]:
        terms = {price.key.term for price in self._prices} | {ALWAYS}
        for rate, low, high in dict.fromkeys((k.rate, *((None, None) if k.rate else k[4:6])) for k, *_ in self._prices):
            for component in domain.UNITS if rate else domain.GAS_COMPONENTS:
                units = domain.UNITS[component]
                if not rate and component in ("market_operator", "capacity"):
                    units = (MWH,) if component != "capacity" else (M3 if low and low >= domain.LARGE_GAS else MONTH,)
                periods = ("VT", "NT") if rate and component in ("energy", "distribution") else (None,)
                for term in terms if component in domain.SUPPLIER_COMPONENTS else (ALWAYS,):
                    if component != "breaker":
                        yield from (Key(rate, component, p, None, low, high, *term, u) for p in periods for u in units)
            for phases, limits in ((3, domain.BREAKER_LIMITS), (1, (domain.SINGLE_PHASE_END,))) if rate else ():
                for below, limit in zip((0, *limits), limits, strict=False):
                    yield Key(rate, "breaker", None, phases, Decimal(below), Decimal(limit), unit=MONTH)
                    yield Key(rate, "breaker", None, phases, Decimal(limit), None, unit=AMPERE)

    def _set(self, key: Key, net: Decimal | None, gross: Decimal | None) -> None:
        """Replace every price of a key by one; with neither amount, by none."""
        printed = [price for price in self._prices if price.key == key]
        at = self._prices.index(printed[0]) if printed else len(self._prices)
        dual = any(price.two_tariffs for price in self._prices if price.key.rate == key.rate)
        price = next((each for each in printed if each.net == net), printed[0] if printed else None)
        price = price or Price(key, net or Decimal(0), None, "added by a person", "decision", two_tariffs=dual)
        decided = [] if net is None and gross is None else [price._replace(net=price.net if net is None else net)]
        for each in decided:
            # A printed gross price stays only if it agrees with the new net one.
            agrees = each.gross is not None and vat_agrees(each.net + each.folded, each.gross, self._header.vat_rate)
            decided = [each._replace(gross=gross if gross is not None or not agrees else each.gross)]
        self._prices = [each for each in self._prices if each.key != key]
        self._prices[at:at] = decided
        self._answered.add(key)
        self.record(str(key), _amounts(printed), _amounts(decided) or "removed")

    def record(self, what: str, printed: str | None, decided: str) -> None:
        self.changes.append({"what": what, "printed": printed, "decided": decided})

    def result(self) -> PriceList:
        """The corrected list, with those findings of its reading that no correction has answered."""
        open_findings: list[Finding] = [
            finding
            for finding in self._held.findings
            if not finding.checked and not {finding.price, finding.about} & self._answered
        ]
        sheet = self._held.sheet._replace(header=self._header, prices=tuple(self._prices))
        return PriceList(sheet, tuple(open_findings), self._held.source_sha256)


def _words(text: str) -> str:
    return " ".join(re.sub(r"\bmwh\b", "", text.lower().replace("×", "x").replace(",", ".")).split())


def _amount(text: str, selector: str) -> Decimal:
    try:
        amount = Decimal(text.replace(",", ".").replace(" ", ""))
    except InvalidOperation:
        amount = Decimal("NaN")
    if not amount.is_finite() or not 0 <= amount < 10**9 or amount != round(amount, domain.PLACES):
        raise CenikError(f'"{text}" is no price for "{selector}"; write NET or NET/GROSS, with up to five decimals')
    return amount if domain.step(amount) < 1 else round(amount, 2)


def _amounts(prices: list[Price]) -> str | None:
    texts = [money(price.net) + ("" if price.gross is None else f" ({money(price.gross)})") for price in prices]
    return " and ".join(texts) or None
