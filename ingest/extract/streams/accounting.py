"""A naming of the figures counts only if it explains all of them, and no word contradicts it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from cenik_schemas.domain import MWH, SUPPLIER_COMPONENTS
from cenik_schemas.messages import Message
from ingest.extract.meaning.labels import SIDES, TOTALS
from ingest.extract.streams.claims import Claim, UndecidedError
from ingest.extract.streams.endings import check_ending
from ingest.extract.streams.numbers import Number, figures_in
from ingest.extract.streams.rows import Row, has_unit
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.strays import check_strays
from ingest.extract.streams.sums import ROUNDING
from ingest.extract.streams.twins import Amount, is_gross_of, lone
from ingest.extract.tokens.customers import Customer
from ingest.extract.tokens.units import FOREIGN, YEAR
from ingest.text import fold, shorten

SHOWN = 4  # figures that a finding quotes
BY_SECTION = ("energy", "distribution", "supplier_fee", "capacity")
NEVER_ADDED = ("breaker", "poze", "unmetered", "ignore")
_NAMES_ENERGY = re.compile(r"silov|komodit|dodav|odebran|tarif|\b[vn]t\b")


def account_for(claims: Sequence[Claim], rows: Sequence[Row], scene: Scene) -> list[Claim]:
    """The claims, with the gross figures that stood apart from their totals."""
    _check_rows(claims, rows, scene)
    _check_discounts(claims, scene)
    _check_units(claims, scene)
    _check_spot(claims, scene)
    check_strays(claims, scene)
    claims, rest = _join_gross(claims, _rest(claims, scene), scene)
    _check_twins(claims, scene)
    check_ending(claims, scene)
    sums = _partial_sums(claims, scene)
    printed = {each.amount.value for each in claims}
    known = {*sums, *printed, *scene.stated.values()}
    if unexplained := [each for each in rest if not _is_among(each, known, scene)]:
        message = Message(
            "{count} figures are no price or total that could be named, such as {figures}",
            count=len(unexplained),
            figures=tuple(each.net for each in unexplained[:SHOWN]),
        )
        raise UndecidedError(message, "unknown_row", unexplained[0].at)
    return claims


def _rest(claims: Sequence[Claim], scene: Scene) -> list[Amount]:
    taken = {number for each in claims for number in each.amount.numbers}
    rest: list[Amount] = []
    for amount in scene.amounts:
        free = [each for each in amount.numbers if each not in taken]
        rest += [amount] if len(free) == len(amount.numbers) else map(lone, free)
    return rest


def _join_gross(claims: Sequence[Claim], rest: list[Amount], scene: Scene) -> tuple[list[Claim], list[Amount]]:
    """Give each total that has no gross figure the first lone one that suits it."""
    left, joined = list(rest), []
    for claim in claims:
        amount = claim.amount
        wanted = claim.is_total and amount.gross is None and claim.meaning.basis != "gross"
        twin = next((each for each in left if _is_lone_gross(each, amount.net, scene)), None) if wanted else None
        if twin:
            left.remove(twin)
            amount = Amount(amount.net, twin.net, (*amount.numbers, *twin.numbers))
        joined.append(Claim(claim.customer, claim.meaning, amount, claim.label))
    return joined, left


def _is_lone_gross(amount: Amount, net: Decimal, scene: Scene) -> bool:
    return amount.gross is None and is_gross_of(amount.net, net, scene.vat)


def _is_among(amount: Amount, known: set[Decimal], scene: Scene) -> bool:
    if amount.value in known:
        return True
    if amount.gross is not None:
        return any(abs(amount.value - each) <= ROUNDING for each in known if each % 1)
    return any(is_gross_of(amount.value, each, scene.vat) for each in known)


def _partial_sums(claims: Sequence[Claim], scene: Scene) -> set[Decimal]:
    """What a list may print as a subtotal: some prices of one rate or band with one unit, added up."""
    groups: dict[object, dict[str, set[Decimal]]] = defaultdict(lambda: defaultdict(set))
    for each in claims:
        if not each.is_total and each.component not in NEVER_ADDED:
            for tariff in [each.meaning.period] if each.meaning.period else ["VT", "NT"]:
                groups[each.customer, each.unit.name, tariff][each.component].add(each.value)
    sums: set[Decimal] = set()
    for prices in {frozenset((name, frozenset(v)) for name, v in each.items()) for each in groups.values()}:
        totals = {Decimal(0)}
        for _, values in prices:
            totals |= {total + value for total in totals for value in values}
        sums |= totals
    return sums - {Decimal(0)}


def _check_rows(claims: Sequence[Claim], rows: Sequence[Row], scene: Scene) -> None:
    """A full row that still has its label must be what the label says. Any label may head a total."""
    by_value: dict[Decimal, list[Claim]] = defaultdict(list)
    for claim in claims:
        for figure in {claim.amount.net, claim.amount.gross or claim.amount.net}:
            by_value[figure].append(claim)
    for row in (each for each in rows if each.alone and each.is_full):
        there = [claim for number in figures_in(row.run) for claim in by_value[number.amount or Decimal(0)]]
        if row.meaning is None and has_unit(row) and all(each.component in SUPPLIER_COMPONENTS for each in there):
            raise _unknown(row.label, row.run[0].start)
        sided = bool(scene.wordings.concepts(row.label) & SIDES)
        for said in (each for each in row.claims if not each.is_total):
            if not any(_agree(said, each, sided) for each in by_value[said.amount.net]):
                message = Message('the row "{label}" is not what the sums make of it', label=shorten(row.label))
                raise UndecidedError(message, "ambiguous", said.amount.at)


def _agree(said: Claim, found: Claim, sided: bool) -> bool:
    """The heading that tells "Vysoký tarif" of supply from that of distribution may have been torn from it."""
    open_ended = said.component in BY_SECTION and found.component in (*BY_SECTION, *TOTALS) and not sided
    tariffs = {said.meaning.period, found.meaning.period} - {None}
    same_price = open_ended or said.component == found.component
    return said.customer == found.customer and len(tariffs) < 2 and same_price


def _check_discounts(claims: Sequence[Claim], scene: Scene) -> None:
    """The label of a discount or a surcharge holds the list, wherever its figures have gone."""
    labelled = {each.label for each in claims}
    for phrase, following in zip(scene.phrases, [*scene.phrases[1:], None], strict=True):
        priced = phrase.unit or (following and following.is_bare_unit)
        is_spare_label = phrase.is_short and phrase.text not in labelled
        if priced and is_spare_label and "exception" in scene.concepts_of(phrase):
            raise _unknown(phrase.text, phrase.start)


def _unknown(label: str, at: int) -> UndecidedError:
    message = Message('"{label}" has prices, but is not understood', label=shorten(label))
    return UndecidedError(message, "unknown_row", at, label)


def _check_units(claims: Sequence[Claim], scene: Scene) -> None:
    """Without labels, the units that head the table must be just those of the prices."""
    unlabelled = [each for each in claims if not each.label]
    if not unlabelled:
        return
    used = {each.unit for each in claims if each.unit.name == MWH}
    printed = {each for each in scene.units if each.name == MWH}
    if used != printed or {each.name for each in scene.units} & {YEAR, FOREIGN}:
        raise UndecidedError(Message("the size of the prices does not suit the printed units"), "implausible")
    if any(each.component == "supplier_fee" for each in unlabelled) and not _speaks_of_fee(scene):
        raise UndecidedError(Message("no words name a fixed charge of the supplier's"))


def _check_spot(claims: Sequence[Claim], scene: Scene) -> None:
    """In a list that speaks of the market, only its own label tells the price of energy from a markup."""
    labels = {each.label for each in claims if each.component == "energy"}
    if "spot" in scene.concepts and not all(_NAMES_ENERGY.search(fold(each)) for each in labels):
        raise UndecidedError(Message("nothing says whether the supplier's price is fixed or added to a spot price"))


def _speaks_of_fee(scene: Scene) -> bool:
    return "fee" in scene.concepts or bool(re.search(r"fixni|cena\s+za\s+mesic", scene.text.folded))


def _check_twins(claims: Sequence[Claim], scene: Scene) -> None:
    """Where most prices of a side come with and without VAT, a lone figure may be either."""
    prices = [each for each in claims if not each.is_total and each.value and each.component != "ignore"]
    for side in (True, False):
        group = [each for each in prices if (each.component in SUPPLIER_COMPONENTS) == side]
        lone_ones = [each for each in group if each.amount.gross is None and not _is_told(each)]
        if lone_ones and (2 * len(lone_ones) <= len(group) or _are_of_both_kinds(lone_ones, scene)):
            message = Message("{price} has lost its price with or without VAT", price=lone_ones[0].amount.net)
            raise UndecidedError(message, "vat_mismatch", lone_ones[0].amount.at)
    unsaid = [each for each in prices if each.amount.gross is None and not each.label]
    own = [each for each in unsaid if scene.commodity == "gas" or each.component in SUPPLIER_COMPONENTS]
    if own and not any(map(_is_tied, claims)) and not _says_net(scene):
        raise UndecidedError(Message("nothing says whether the prices are with or without VAT"))


def _are_of_both_kinds(lone_ones: Sequence[Claim], scene: Scene) -> bool:
    """The two lines of one cell have gone to different rates or bands: one has the net price, another its twin."""
    owners: dict[Number | None, set[Customer]] = defaultdict(set)
    for each in lone_ones:
        owners[each.amount.numbers[0]].add(each.customer)
    pairs = [(one, other) for one, other in scene.twin_of.items() if one in owners and other in owners]
    torn = [(one, other) for one, other in pairs if owners[one].isdisjoint(owners[other])]
    return any(one.bracketed != other.bracketed for one, other in torn) or 2 * len(torn) > len(owners)


def _is_tied(claim: Claim) -> bool:
    """A total of electricity takes in the book's prices or the tax, which are known without VAT."""
    basis_is_known = claim.customer.rate or claim.amount.gross or claim.meaning.basis
    return claim.is_total and bool(basis_is_known)


def _is_told(claim: Claim) -> bool:
    return bool(claim.meaning.basis) or claim.component == "tax"


def _says_net(scene: Scene) -> bool:
    return "net" in scene.concepts and "gross" not in scene.concepts
