"""A price list and what is found wrong with it, as the stages hand it on."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from cenik_schemas.domain import money, plain, side
from cenik_schemas.records import Header, Key, Price, Sheet, Spot, Total
from ingest.text import fold, words_of

WARNINGS = (
    "no_supplier", "realigned", "unverified", "formula_omits", "regulated_differs", "completed", "solved",
    "conditional_term", "ocr",
)  # fmt: skip
LEGAL_FORM = r"(?:a\. ?s\b\.?|(?:spol\. ?)?s[. ] ?r\. ?o\b\.?|k\. ?s\.|v\. ?o\. ?s\.|z\. ?s\.|SE\b)"
COMPLETED = ("book", "law")  # the origins of prices that the document does not print
FIRST_HEADER_FIELDS = Header._fields[: Header._fields.index("term_months")]
# Words that a company's name may or may not end in: "ČEZ Prodej, a.s." is cez.cz.
_TRADE_WORDS = re.compile(r"(?<=\w{3})(?:energie|energy|prodej|ceskarepublika|cz)+$")
NAME_LENGTH = 48  # of a supplier or product within an id, which is also a file name


@dataclass(frozen=True)
class Finding:
    """An error, which holds its list back, or a warning, which does not."""

    code: str
    message: str  # a `Message`, which is stored with its values and can be shown in another language
    location: str | None = None
    price: Key | None = None
    # `net` and `gross` for its price, header fields, `swap` (two rates), `vat` (take it off), `prices` (`fills`).
    suggestion: dict[str, Any] = field(default_factory=dict)
    spot: Spot | None = None
    about: str | None = None  # the header field in doubt
    checked: bool = False  # found by a check, which can be run again, and not while reading
    quote: str | None = None  # the printed label or sentence, whole, whose meaning a user's wordings can give
    fills: tuple[Price, ...] = ()  # the prices that its suggestion sets, where one cause affects many
    covers: tuple[Key, ...] = ()  # the prices of the findings that it stands for

    @property
    def severity(self) -> str:
        return "warning" if self.code in WARNINGS else "error"

    @property
    def id(self) -> str:
        """Names it among the findings of its list, also after other corrections."""
        about = self.price or sorted(map(str, self.keys)) or self.quote or self.message
        return digest([f"{self.code} {about} {self.suggestion}"])[:10]

    @property
    def keys(self) -> set[Key]:
        """The prices that it is about."""
        return {*self.covers, *(price.key for price in self.fills)} | ({self.price} if self.price else set())

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "severity": self.severity,
            "code": self.code,
            "message": self.message,
            "location": self.location,
            "price": key_to_dict(self.price) if self.price else None,
            "suggestion": {name: _suggested(value) for name, value in self.suggestion.items()} or None,
            "suggested_prices": [{**key_to_dict(each.key), "net": money(each.net)} for each in self.fills] or None,
        }


@dataclass(frozen=True)
class PriceList:
    """One supplier's prices for one product, area and date."""

    sheet: Sheet
    findings: tuple[Finding, ...] = ()
    source_sha256: str = ""
    waivers: tuple[Finding, ...] = ()  # the errors that a person let stand
    stored_id: str | None = None  # the id that it has in a store, which no better reading of its names changes

    @property
    def header(self) -> Header:
        return self.sheet.header

    @property
    def prices(self) -> tuple[Price, ...]:
        return self.sheet.prices

    @property
    def figures(self) -> list[Price | Total]:
        return [*self.sheet.prices, *self.sheet.totals]

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]

    @property
    def status(self) -> str:
        return "held" if self.errors else "ok"

    @property
    def list_id(self) -> str:
        return self.stored_id or self.natural_id

    @cached_property
    def natural_id(self) -> str:
        """The id that its header gives."""
        header = self.header
        parts = [family(header), str(header.valid_from or "undated")]
        if header.regulated_from:
            parts.append(f"r{header.regulated_from}")
        if not header.supplier:
            parts.append(digest_prices(each for each in self.prices if each.origin not in COMPLETED)[:8])
        return "_".join(parts)

    def noting(self, findings: Iterable[Finding]) -> "PriceList":
        """The same list with more findings, errors first."""
        merged = sorted((*self.findings, *findings), key=lambda finding: finding.severity)
        return replace(self, findings=tuple(merged))

    def columns(self) -> dict[str, Any]:
        """The list columns of the tariff table."""
        return {
            "list_id": self.list_id,
            **dict(zip(FIRST_HEADER_FIELDS, self.header, strict=False)),
            "source_sha256": self.source_sha256,
            "supplier_id": supplier_id(self.header.supplier),
            "term_months": self.header.term_months,
            "waived": ",".join(sorted({finding.code for finding in self.waivers})) or None,
        }

    def to_dict(self) -> dict[str, Any]:
        return {
            **{name: to_json(value) for name, value in self.columns().items()},
            "status": self.status,
            "findings": [finding.to_dict() for finding in self.findings],
            "prices": [price_to_dict(price) for price in self.prices],
        }


def _suggested(value: object) -> Any:
    return money(value) if isinstance(value, Decimal) else to_json(value)


def _company(supplier: str | None) -> str:
    """Without spaces, "Alfa Energy a.s." is the supplier that alfaenergy.cz names."""
    return _slug(re.sub(rf",? {LEGAL_FORM}$", "", supplier or "", flags=re.IGNORECASE), "")


def supplier_id(supplier: str | None) -> str | None:
    """One spelling for one company."""
    return _TRADE_WORDS.sub("", _company(supplier)) or None


def family(header: Header) -> str:
    """What the editions of one list have in common: the start of their ids."""
    product = re.sub(r"^(?:elektrina|plyn) ", "", fold(header.product or ""))
    names = _company(header.supplier) or "unnamed", _slug(product, "-")
    area = _slug(header.distributor or "", "-") or "nowhere"
    return "_".join(filter(None, (*names, header.commodity, header.segment, area)))


def _slug(name: str, joint: str) -> str:
    slug = joint.join(words_of(name.replace("+", " plus ")))
    if len(slug) > NAME_LENGTH or (name and not slug):
        return slug[: NAME_LENGTH - 8] + digest([fold(name)])[:8]
    return slug


def digest(lines: Iterable[str]) -> str:
    """A hash of some lines, whatever their order."""
    return hashlib.sha256("\n".join(sorted(lines)).encode()).hexdigest()


def digest_prices(prices: Iterable[Price]) -> str:
    """A hash of what would be billed."""
    return digest(f"{price.key} {price.key.unit} {plain(price.net)}" for price in prices)


def published_gross(price: Price) -> Decimal | None:
    """A printed gross price that includes the operator's fee is not the gross of `net`."""
    return None if price.folded else price.gross


def to_json(value: object) -> Any:
    if isinstance(value, Decimal):
        return format(value, "f")
    return value.isoformat() if isinstance(value, date) else value


def key_to_dict(key: Key) -> dict[str, Any]:
    return dict(zip(Key._fields, map(to_json, key), strict=True))


def price_to_dict(price: Price) -> dict[str, Any]:
    gross = published_gross(price)
    amounts = {"net": money(price.net), "gross": None if gross is None else money(gross)}
    source = {"label": price.label, "location": price.location}
    standing = {"side": side(price.key.component), "origin": price.origin, "confirmed": price.confirmed}
    return {**key_to_dict(price.key), **amounts, **source, **standing}
