"""Rules about the amounts of prices."""

from collections import Counter, defaultdict
from decimal import Decimal

from cenik_schemas import domain
from cenik_schemas.domain import AMPERE, DAY, M3, MONTH, MWH, WATTS, money, round_like, vat_agrees
from cenik_schemas.records import Key, Price
from cenik_schemas.rules.audit import Audit, Fault, Faults, fault_at

# Wide enough for every list since 2009 and for the prices of 2022; narrow enough to catch a slipped unit.
RANGES: dict[tuple[str, str], tuple[Decimal | int, int]] = {
    ("energy", MWH): (200, 50_000),
    ("spot_markup", MWH): (5, 5_000),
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
MAY_BE_ZERO = ("spot_markup", "supplier_fee", "poze", "poze_cap", "tax", *domain.OPERATOR_COMPONENTS)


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
    return f"{money(net)} with {domain.plain(vat * 100)} % VAT is {money(expected)}, but {money(gross)} is printed"


def _blame(price: Price, gross: Decimal, audit: Audit) -> Fault:
    """Let the other checks decide which of the two figures is misprinted."""
    net, vat = price.net + price.folded, audit.vat
    problem = _mismatch(net, gross, vat)
    derived = round_like(gross / (1 + vat), net) - price.folded
    ladder = audit.ladders.get(price.key.customer)
    fits = ladder and ladder.allows(price.key, derived) and derived == derived.to_integral_value()
    peers = {other.net for other in audit.prices if other.key[1:] == price.key[1:] and other is not price}
    peers = peers if price.key.component in domain.NATIONAL_COMPONENTS else set()
    if ladder and price.key in ladder.broken:
        right = derived if fits else ladder.broken[price.key][1]
    elif price.key in audit.confirmed or peers == {price.net}:
        if fits:
            return fault_at(price, f"{problem}; the ladder allows either figure")
        return fault_at(price, f"{problem}; the gross price is wrong", gross=round_like(net * (1 + vat), gross))
    else:
        off = [each for each in audit.sums if price in each.parts and each.total.net is not None]
        mends = off and all(
            abs(each.expected - price.net + derived - (each.total.net or 0)) < Decimal("0.015") for each in off
        )
        right = derived if mends or peers == {derived} else None
    if right is None:
        return fault_at(price, problem)
    if right == derived:
        return fault_at(price, f"{problem}; the net price is wrong", net=right)
    return fault_at(price, f"{problem}; both are wrong", net=right, gross=round_like(right * (1 + vat), gross))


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
            terms = " + ".join(f"{part.key.item} {money(part.net)}" for part in parts) or "no prices"
            vat = "" if total.net is not None else " with VAT"
            yield fault_at(
                total, f"{money(printed)} is printed, but {terms}{vat} gives {money(round_like(expected, printed))}"
            )


def conflict(audit: Audit) -> Faults:
    first: dict[Key, Price] = {}
    for price in audit.prices:
        other = first.setdefault(price.key, price)
        if other is not price:
            both = [f"{money(p.net)}{f' ({money(p.gross)})' if p.gross is not None else ''}" for p in (price, other)]
            yield fault_at(price, f"{both[0]} here, but {both[1]} at {other.location}")
    national: dict[str, list[Price]] = defaultdict(list)
    for price in first.values():
        if price.key.rate and price.key.component in domain.NATIONAL_COMPONENTS:
            national[price.key.component].append(price)
    for prices in national.values():
        usual, count = Counter(price.net for price in prices).most_common(1)[0]
        for price in prices:
            # With a gross price that disagrees, the VAT rule has the better message.
            if price.net != usual and (price.gross is None or vat_agrees(price.net, price.gross, audit.vat)):
                problem = f"{money(price.net)} here, but {money(usual)} for other rates; all rates pay the same"
                yield fault_at(
                    price, problem, **({"net": usual} if 2 * count > len(prices) and price.gross is None else {})
                )


def implausible(audit: Audit) -> Faults:
    header = audit.sheet.header
    tax = domain.TAX.get(header.commodity or "")
    for price in audit.prices:
        key, net = price.key, price.net
        if any(int(each.normalize().as_tuple().exponent) < -domain.PLACES for each in (net, price.gross or net)):
            yield fault_at(price, f"{money(net)} has more than {domain.PLACES} decimal places, and is never rounded")
        elif net == 0 and key.component in MAY_BE_ZERO:
            continue
        elif key.component == "tax":
            if tax and net != tax and (domain.step(net) <= Decimal("0.1") or abs(net - tax) > domain.step(net) / 2):
                yield fault_at(price, f"{money(net)} is not the tax set by law, {tax} {MWH}")
        elif (limits := RANGES.get((key.component, key.unit))) and not limits[0] <= net <= limits[1]:
            yield fault_at(price, f"{money(net)} is outside the range of {limits[0]} to {limits[1]} {key.unit}")
    if header.valid_from and header.valid_to and header.valid_to < header.valid_from:
        yield Fault(f"the list ends on {header.valid_to}, before it begins on {header.valid_from}")


def _unconfirmed(audit: Audit) -> list[Price]:
    by_law = ("tax", domain.TAX.get(audit.sheet.header.commodity or ""))
    return [
        price
        for price in audit.prices
        if price.gross is None and price.key not in audit.confirmed and (price.key.component, price.net) != by_law
    ]


def _describe(prices: list[Price]) -> str:
    components = ", ".join(dict.fromkeys(price.key.component for price in prices))
    return f"no gross price, total or rule confirms {len(prices)} of the prices ({components})"


def unverified(audit: Audit) -> Faults:
    if prices := _unconfirmed(audit):
        yield Fault(_describe(prices), prices[0].location)


def unconfirmed_scan(audit: Audit) -> Faults:
    if audit.sheet.scanned and (prices := _unconfirmed(audit)):
        yield Fault(f"read from an image, and {_describe(prices)}", prices[0].location, spot=prices[0].spot)
