"""Rules about the amounts of prices."""

from collections import Counter, defaultdict
from decimal import Decimal
from functools import reduce

from cenik_schemas import domain
from cenik_schemas.domain import AMPERE, DAY, M3, MONTH, MWH, RATIO, WATTS, round_like, vat_agrees
from cenik_schemas.messages import Message
from cenik_schemas.records import Key, Price
from cenik_schemas.rules.audit import Audit, Fault, Faults, fault_at

# Wide enough for every list since 2009 and for the prices of 2022; narrow enough to catch a slipped unit.
RANGES: dict[tuple[str, str], tuple[Decimal | int, int]] = {
    ("energy", MWH): (200, 50_000),
    ("spot_markup", MWH): (5, 5_000),
    ("spot_factor", RATIO): (Decimal("0.5"), 2),
    ("surcharge", MWH): (Decimal("0.5"), 5_000),
    ("surcharge", MONTH): (Decimal("0.5"), 3_000),
    ("supplier_fee", MONTH): (0, 3_000),
    ("supplier_fee", DAY): (0, 60),
    ("supplier_fee", M3): (1, 1_000),
    ("distribution", MWH): (10, 12_000),
    ("breaker", MONTH): (1, 150_000),
    ("breaker", AMPERE): (Decimal("0.05"), 1_000),
    ("capacity", MONTH): (10, 3_000),
    ("capacity", M3): (10, 1_000),
    ("system_services", MWH): (20, 1_000),
    ("poze", AMPERE): (1, 300),
    ("poze_cap", MWH): (20, 590),
    ("market_operator", MWH): (Decimal("0.3"), 30),
    ("unmetered", WATTS): (1, 500),
    **{(name, MONTH): (Decimal("0.05"), 100) for name in domain.OPERATOR_COMPONENTS},
}
TOTAL_ROUNDING = Decimal("0.015")  # crowns by which a sum of rounded prices may miss its total
MAY_BE_ZERO = ("spot_markup", "surcharge", "supplier_fee", "poze", "poze_cap", "tax", *domain.OPERATOR_COMPONENTS)


def vat_mismatch(audit: Audit) -> Faults:
    for price in audit.prices:
        if price.gross is not None and not vat_agrees(price.net + price.folded, price.gross, audit.vat):
            yield _blame(price, price.gross, audit)
    for total in audit.sheet.totals:
        if total.net is not None and total.gross is not None and not vat_agrees(total.net, total.gross, audit.vat):
            # A gross total may be the sum of rounded gross prices.
            parts = next((each.parts for each in audit.sums if each.total is total and each.agrees), ())
            if not parts or total.gross != sum(
                round_like(p.gross or p.net * (1 + audit.vat), total.gross) for p in parts
            ):
                yield fault_at(total, _mismatch(total.net, total.gross, audit.vat))


def _mismatch(net: Decimal, gross: Decimal, vat: Decimal) -> str:
    expected = round_like(net * (1 + vat), gross)
    return Message(
        "{net} with {vat} % VAT is {expected}, but {gross} is printed",
        net=net,
        vat=domain.plain(vat * 100),
        expected=expected,
        gross=gross,
    )


def _blame(price: Price, gross: Decimal, audit: Audit) -> Fault:
    """Let the book and the other checks decide which of the two figures is misprinted."""
    problem = _mismatch(price.net + price.folded, gross, audit.vat)
    derived = round_like(gross / (1 + audit.vat), price.net + price.folded) - price.folded
    right = _by_book(price, derived, audit)
    right = _by_checks(price, derived, audit) if right is None else right
    if right is None:
        return fault_at(price, problem)
    right_gross = round_like((right + price.folded) * (1 + audit.vat), gross)
    if right == price.net:
        return fault_at(price, Message("{problem}; the gross price is wrong", problem=problem), gross=right_gross)
    if right == derived:
        return fault_at(price, Message("{problem}; the net price is wrong", problem=problem), net=right)
    return fault_at(price, Message("{problem}; both are wrong", problem=problem), net=right, gross=right_gross)


def _by_book(price: Price, derived: Decimal, audit: Audit) -> Decimal | None:
    """The right net price. A single source may choose between the printed figures, but not overrule both."""
    booked = audit.reference.figures.get(price.key)
    if price.key in audit.reference.agreed:
        return price.net
    if booked is not None and round_like(booked, derived) == derived:
        return derived
    return booked if price.key in audit.reference.firm else None


def _by_checks(price: Price, derived: Decimal, audit: Audit) -> Decimal | None:
    """The right net price by the ladder, the totals or the other rates; None where they allow either figure."""
    ladder = audit.ladders.get(price.key.customer)
    fits = ladder and ladder.allows(price.key, derived) and derived == derived.to_integral_value()
    if ladder and price.key in ladder.broken:
        return derived if fits else ladder.broken[price.key][1]
    peers = {other.net for other in audit.prices if other.key[1:] == price.key[1:] and other is not price}
    peers = peers if price.key.component in domain.NATIONAL_COMPONENTS else set()
    if price.key in audit.confirmed or peers == {price.net}:
        return None if fits else price.net
    misses = [
        abs(each.expected - price.net + derived - each.total.net)
        for each in audit.sums
        if price in each.parts and each.total.net is not None
    ]
    mends_totals = misses and max(misses) < TOTAL_ROUNDING
    return derived if mends_totals or peers == {derived} else None


def breaker_ladder(audit: Audit) -> Faults:
    for price in audit.prices:
        ladder = audit.ladders.get(price.key.customer) if price.key.component == "breaker" else None
        if ladder and price.key in ladder.broken:
            problem, right = ladder.broken[price.key]
            if right is None:
                yield fault_at(price, problem)
            elif price.gross is None:
                yield fault_at(price, problem, net=right)
            else:
                derived = round_like(price.gross / (1 + audit.vat), price.net)
                if derived == derived.to_integral_value() and ladder.allows(price.key, derived):
                    yield fault_at(price, problem, net=derived)
                else:
                    yield fault_at(price, problem, net=right, gross=round_like(right * (1 + audit.vat), price.gross))


def total_mismatch(audit: Audit) -> Faults:
    for total, parts, expected, agrees in audit.sums:
        if not agrees:
            printed = total.net if total.net is not None else total.gross or Decimal(0)
            terms = _added_up(parts)
            if total.key.unit == domain.YEAR:
                terms = Message("12 × ({terms})", terms=terms)
            if total.net is None:
                terms = Message("{terms} with VAT", terms=terms)
            right = round_like(expected, printed)
            problem = Message(
                "{printed} is printed, but {terms} gives {right}", printed=printed, terms=terms, right=right
            )
            yield fault_at(total, problem)


def _added_up(parts: tuple[Price, ...]) -> Message:
    terms = [Message("{item} {net}", item=part.key.bare, net=part.net) for part in parts]
    return reduce(lambda a, b: Message("{one} + {other}", one=a, other=b), terms) if terms else Message("no prices")


def printed_twice(audit: Audit) -> Faults:
    if tables := audit.whole.tables:
        differing = [price for price in audit.whole.prices if price.table]
        captions = (Message('{number}: "{caption}"', number=n, caption=text) for n, text in enumerate(tables, 1))
        message = Message(
            "the list prints its prices more than once, and {count} of them differ; choose the table to bill: {tables}",
            count=len({price.key for price in differing}),
            tables=tuple(captions),
        )
        yield next((Fault(message, each.location, spot=each.spot) for each in differing), Fault(message))


def _pair(price: Price) -> Message | Decimal:
    return price.net if price.gross is None else Message("{net} ({gross})", net=price.net, gross=price.gross)


def conflict(audit: Audit) -> Faults:
    first: dict[Key, Price] = {}
    for price in audit.prices:
        other = first.setdefault(price.key, price)
        if other is not price:
            problem = Message(
                "{here} here, but {there} at {location}", here=_pair(price), there=_pair(other), location=other.location
            )
            yield fault_at(price, problem)
    national: dict[str, list[Price]] = defaultdict(list)
    for price in first.values():
        if price.key.rate and price.key.component in domain.NATIONAL_COMPONENTS:
            national[price.key.component].append(price)
    for prices in national.values():
        usual, count = Counter(price.net for price in prices).most_common(1)[0]
        for price in prices:
            # With a gross price that disagrees, the VAT rule has the better message.
            if price.net != usual and (price.gross is None or vat_agrees(price.net, price.gross, audit.vat)):
                problem = Message(
                    "{net} here, but {usual} for other rates; all rates pay the same", net=price.net, usual=usual
                )
                yield fault_at(
                    price, problem, **({"net": usual} if 2 * count > len(prices) and price.gross is None else {})
                )


def implausible(audit: Audit) -> Faults:
    for price in audit.prices:
        if problem := _too_precise(price) or out_of_range(price.key, price.net, audit.tax):
            yield fault_at(price, problem)
    first, last = audit.sheet.header.valid_from, audit.sheet.header.valid_to
    if first and last and last < first:
        yield Fault(Message("the list ends on {last}, before it begins on {first}", first=first, last=last))


def _too_precise(price: Price) -> Message | None:
    exponents = (int(each.normalize().as_tuple().exponent) for each in (price.net, price.gross or price.net))
    if min(exponents) >= -domain.PLACES:
        return None
    return Message(
        "{net} has more than {places} decimal places, and is never rounded", net=price.net, places=domain.PLACES
    )


def out_of_range(key: Key, net: Decimal, tax: Decimal | None = None) -> Message | None:
    if net == 0 and key.component in MAY_BE_ZERO:
        return None
    if key.component == "tax" and tax:
        # In Kč/kWh with three decimals, 28.30 is printed as 28.
        rounded = domain.step(net) > Decimal("0.1") and abs(net - tax) <= domain.step(net) / 2
        return (
            None
            if net == tax or rounded
            else Message("{net} is not the tax set by law, {tax} {unit}", net=net, tax=tax, unit=MWH)
        )
    size = abs(net) if key.component in domain.SIGNED_COMPONENTS else net
    low, high = map(Decimal, RANGES.get((key.component, key.unit), (0, size.copy_abs())))
    if low <= size <= high:
        return None
    return Message("{net} is outside the range of {low} to {high} {unit}", net=net, low=low, high=high, unit=key.unit)


def _unconfirmed(audit: Audit) -> list[Price]:
    """A gross price that disagrees is reported by the VAT rule."""
    return [price for price in audit.prices if price.gross is None and not audit.is_backed(price)]


def _describe(prices: list[Price]) -> Message:
    components = tuple(dict.fromkeys(Key(None, price.key.component) for price in prices))
    return Message(
        "no gross price, total or rule confirms {count} of the prices ({components})",
        count=len(prices),
        components=components,
    )


def unverified(audit: Audit) -> Faults:
    if prices := _unconfirmed(audit):
        yield Fault(_describe(prices), prices[0].location)


def unconfirmed_scan(audit: Audit) -> Faults:
    if audit.sheet.scanned and (prices := _unconfirmed(audit)):
        message = Message("read from an image, and {problem}", problem=_describe(prices))
        yield Fault(message, prices[0].location, spot=prices[0].spot)
