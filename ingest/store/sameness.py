"""Whether a list that arrives is one that the store already has."""

from cenik_schemas.domain import money
from cenik_schemas.messages import Message
from cenik_schemas.records import Key, Price
from ingest.model import Finding, PriceList, digest
from ingest.store.dossier import Dossier, Version

# Errors that come from what the store holds, and not from the document.
CIRCUMSTANTIAL = {"reissued", "regulated_mismatch"}


def _differing(one: PriceList, other: PriceList) -> list[Key]:
    old, new = ({(price.key, price.table): price for price in each.prices} for each in (one, other))
    return [key for key, table in old | new if not _same_price(old.get((key, table)), new.get((key, table)))]


def _same_price(one: Price | None, other: Price | None) -> bool:
    """What the law adds is due whether or not a list has it, and the book's figures are not the document's."""
    if one and other:
        return one.net == other.net or one.origin == other.origin == "book"
    return all(price is None or price.origin == "law" for price in (one, other))


def same_bill(one: PriceList, other: PriceList) -> bool:
    terms = [(each.header.vat_rate, each.header.valid_to) for each in (one, other)]
    return terms[0] == terms[1] and not _differing(one, other)


def reissued(published: PriceList, new: PriceList) -> Finding:
    if count := len(_differing(published, new)):
        message = Message(
            "this id is published already, with {count} different prices; accepting replaces it", count=count
        )
    else:
        message = Message("this id is published already, with another VAT rate or end date; accepting replaces it")
    return Finding("reissued", message, checked=True)


def _reading(price_list: PriceList) -> str:
    """A hash of what a document says and of what is wrong with it, however it is laid out."""
    own = (finding for finding in price_list.errors if finding.code != "reissued")
    errors = (f"{finding.code} {finding.price} {finding.quote} {len(finding.fills)}" for finding in own)
    gross = (f"{price.key} {money(price.gross)}" for price in price_list.prices if price.gross is not None)
    return digest([*errors, *gross])


def _brings_no_news(version: Version, price_list: PriceList) -> bool:
    """Whether a document that was decided on has no fault now, of a kind that it did not have then."""
    codes = [{finding.code for finding in each.errors} for each in (price_list, version.printed)]
    return version.state not in ("held", "superseded") and codes[0] <= codes[1] | CIRCUMSTANTIAL


def known_version(dossier: Dossier, price_list: PriceList) -> Version | None:
    """The version that already stands for this reading, with whatever was decided about it."""
    published = dossier.latest("published")
    if published and not price_list.errors and same_bill(published.current, price_list):
        return published
    for version in reversed(dossier.versions):
        # Prices that were replaced and come back in a new document are news; in the same document they are not.
        lasting = version.state not in ("replaced", "superseded") or version.moved_to
        same_document = any(origin.sha256 == price_list.source_sha256 for origin in version.origins)
        freed = version.state in ("held", "superseded") and not (published or price_list.errors or version.moved_to)
        alike = _reading(version.printed) == _reading(price_list)
        if same_document:
            alike = alike or _brings_no_news(version, price_list)
        if alike and (lasting or same_document) and not freed and same_bill(version.printed, price_list):
            return version
    return None
