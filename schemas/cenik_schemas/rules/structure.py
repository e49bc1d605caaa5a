"""Rules about what a list must contain."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise

from cenik_schemas import domain
from cenik_schemas.domain import AMPERE, M3, MONTH, MWH, plain
from cenik_schemas.messages import Message
from cenik_schemas.records import ALWAYS, Key, Mark, Price, Term
from cenik_schemas.rules.audit import Audit, Fault, Faults, fault_at

SPOT_COMPONENTS = {"spot_markup", "spot_factor"}
Band = tuple[Decimal, Decimal | None]


def missing_header(audit: Audit) -> Faults:
    for name in ("commodity", "distributor", "valid_from"):
        if getattr(audit.sheet.header, name) is None:
            option = f"--{name.replace('_', '-')}"
            yield Fault(
                Message("the document gives no {field}; it can be filled in with {option}", field=name, option=option),
                about=name,
            )


def no_supplier(audit: Audit) -> Faults:
    if audit.sheet.header.supplier is None:
        yield Fault(Message("the document names no supplier; it can be filled in with --supplier"), about="supplier")


def missing_price(audit: Audit) -> Faults:
    if not audit.prices:
        yield Fault(Message("the list has no prices"))
    units = {price.key.component: price.key.unit for price in reversed(audit.prices)}
    terms = _terms(audit.prices)
    if not any(price.key.component != "unmetered" for price in audit.prices) and audit.prices:
        yield Fault(Message("the list has prices for no metered rate"))
    for prices in audit.customers.values():
        first = prices[0]
        present = {(price.key.component, price.key.period, price.key.term) for price in prices}
        for key in _needed(first, units, any(p.key.period for p in prices if p.key.component == "spot_markup")):
            own = key.component in domain.SUPPLIER_COMPONENTS and (key.component, key.period, ALWAYS) not in present
            for term in (own and terms) or [ALWAYS]:
                if (key.component, key.period, term) not in present:
                    yield _no_price(key.during(term))
        if first.key.rate and first.key.rate not in domain.UNMETERED_RATES:
            yield from _missing_breakers(first.key.rate, prices)


def _no_price(key: Key) -> Fault:
    return Fault(Message("{price}: no price", price=key), None, key)


def _needed(sample: Price, units: dict[str, str], markup_by_tariff: bool) -> Iterator[Key]:
    """The prices of a bill. One that a list may leave out is needed once it prints it for others."""
    key = sample.key
    commodity = "spot_markup" if units.keys() & SPOT_COMPONENTS and "energy" not in units else "energy"
    if key.rate in domain.UNMETERED_RATES:
        components = ["unmetered"]
    elif key.rate:
        whole = [name for name in domain.OPERATOR_COMPONENTS[:2] if name in units]
        operator = whole or (
            list(domain.OPERATOR_PARTS) if units.keys() & domain.OPERATOR_PARTS else ["market_operator"]
        )
        components = [commodity, "supplier_fee", "distribution", "system_services", "tax", "poze", *operator]
        components += ["poze_cap"] * ("poze_cap" in units)
    else:
        large = (key.band_from or 0) >= domain.LARGE_GAS
        components = [commodity, "distribution", "capacity", *["supplier_fee"] * (not large)]
        components += [name for name in ("market_operator", "tax") if name in units]
    components += ["spot_factor"] * ("spot_factor" in units and commodity in components)
    for component in components:
        by_tariff = key.rate and component in ("energy", "distribution", *["spot_markup"] * markup_by_tariff)
        unit = units.get(component) or domain.UNITS[component][0]
        band = (None, None) if key.rate else (key.band_from, key.band_to)
        if not key.rate and component in ("capacity", "market_operator"):
            unit = MWH if component != "capacity" else M3 if (key.band_from or 0) >= domain.LARGE_GAS else MONTH
        for period in ("VT", "NT")[: 1 + sample.two_tariffs] if by_tariff else (None,):
            yield Key(key.rate, component, period, None, *band, unit=unit)


def _missing_breakers(rate: str, prices: list[Price]) -> Faults:
    keys = [price.key for price in prices if price.key.component == "breaker"]
    if not keys:
        yield Fault(Message("{rate}: no breaker prices", rate=rate))
        return
    for phases in (3, 1):
        own = [key for key in keys if key.phases == phases]
        top = max((key.band_to for key in own if key.band_to), default=None)
        if top is None:
            limit = Decimal(domain.SINGLE_PHASE_END if phases == 1 else domain.BREAKER_LIMITS[0])
            key = Key(rate, "breaker", None, phases, Decimal(0), limit, unit=MONTH)
            yield _no_price(key)
        elif not any(key.unit == AMPERE for key in own):
            key = Key(rate, "breaker", None, phases, top, None, unit=AMPERE)
            yield _no_price(key)


def misplaced_price(audit: Audit) -> Faults:
    """Prices that cannot stand together, or where they stand."""
    components = {price.key.component for price in audit.prices}
    if "energy" in components and components & SPOT_COMPONENTS:
        yield Fault(Message("the list has both a fixed price for the commodity and a markup on the spot price"))
    if "non_network_infrastructure" in components and components & {"market_operator", *domain.OPERATOR_PARTS}:
        yield Fault(Message("the list has both the market operator's fee and the fee that replaced it"))
    for prices in audit.customers.values():
        fees = [price for price in prices if price.key.component == "supplier_fee" and price.key.unit != M3]
        if len({price.key.unit for price in fees}) > 1:
            yield fault_at(fees[-1], Message("the fee is given both by the month and by the day"))
        markups = [price for price in prices if price.key.component == "spot_markup"]
        if len({price.key.period is None for price in markups}) > 1:
            yield fault_at(markups[-1], Message("the markup is given both by tariff and for all consumption"))
        timed = {price.key[:6] for price in prices if price.key.term != ALWAYS}
        for price in prices:
            key = price.key
            large = key.rate is None and (key.band_from or 0) >= domain.LARGE_GAS
            if key.period == "NT" and not price.two_tariffs:
                yield fault_at(price, Message("a price for the low tariff, which this rate does not have"))
            elif (key.rate in domain.UNMETERED_RATES) != (key.component == "unmetered"):
                yield fault_at(price, Message("this rate does not have such a price"))
            elif (key.unit == M3 and not large) or (key.component == "capacity" and large and key.unit != M3):
                yield fault_at(
                    price,
                    Message("priced in {unit}, though prices per m³ apply above 63 MWh and only there", unit=key.unit),
                )
            elif key.term == ALWAYS and key[:6] in timed:
                yield fault_at(price, Message("a price with no period, beside others that have one"))


def band_gap(audit: Audit) -> Faults:
    gas = {(p.key.band_from, p.key.band_to) for p in audit.prices if not p.key.rate and p.key.band_from is not None}
    if gas:
        yield from map(Fault, _gaps(gas, Message("gas bands"), "MWh", domain.GAS_LIMITS))
        end, reach = max(high or Decimal("Infinity") for _, high in gas), max(audit.sheet.reach or 0, domain.LARGE_GAS)
        if end < reach:
            yield Fault(
                Message(
                    "gas bands end at {end} MWh, but the list must reach {reach} MWh",
                    end=plain(end),
                    reach=plain(Decimal(reach)),
                )
            )
    for name, prices in audit.customers.items():
        for phases, limits in ((3, domain.BREAKER_LIMITS), (1, (domain.SINGLE_PHASE_END,))):
            bands = {(p.key.band_from or Decimal(0), p.key.band_to) for p in prices if p.key.phases == phases}
            what = Message("{rate}: {phases}-phase breakers", rate=name, phases=phases)
            yield from map(Fault, _gaps(bands, what, "A", limits))
            skipped = [limit for limit in limits for low, high in bands if high and low < limit < high]
            if skipped:
                yield Fault(
                    Message(
                        "{rate}: no breaker band ends at {phases}x{limit} A", rate=name, phases=phases, limit=skipped[0]
                    )
                )
    yield from map(Fault, _term_gaps(_terms(audit.prices), audit))


def _gaps(bands: Iterable[Band], what: str, unit: str, usual: Sequence[Decimal | int]) -> Iterator[str]:
    end: Decimal | None = Decimal(0)
    for low, high in sorted(bands, key=lambda band: (band[0], band[1] is None, band[1])):
        if end is None or low < end:
            yield Message("{bands} overlap above {low} {unit}", bands=what, low=plain(low), unit=unit)
        elif low > end:
            yield Message(
                "{bands} leave a gap from {low} to {high} {unit}",
                bands=what,
                low=plain(end),
                high=plain(low),
                unit=unit,
            )
        elif high is not None and high not in usual:
            yield Message(
                "{bands} have a limit of {high} {unit}, where the regulator sets none",
                bands=what,
                high=plain(high),
                unit=unit,
            )
        end = high


def _terms(prices: Iterable[Price]) -> list[Term]:
    return sorted({price.key.term for price in prices} - {ALWAYS}, key=lambda term: (term.order, str(term)))


def _term_gaps(terms: list[Term], audit: Audit) -> Iterator[str]:
    start = audit.sheet.header.valid_from
    if terms and ((terms[0].month_from or 1) > 1 or (start and (terms[0].date_from or start) > start)):
        yield Message("no price period comes before {term}", term=terms[0])
    for one, other in pairwise(terms):
        by_month = one.month_to and other.month_from == one.month_to + 1
        if not by_month and not (one.date_to and other.date_from == one.date_to + timedelta(days=1)):
            yield Message("the price periods {one} and {other} overlap or leave a gap", one=one, other=other)


def row_numbering(audit: Audit) -> Faults:
    for digits in (True, False):
        marks = [mark for mark in audit.sheet.marks if mark.text.isdigit() == digits]
        if sum(mark.role == "priced" for mark in marks) < 3:
            continue
        yield from _out_of_sequence([mark for mark in marks if mark.role != "named"])
        printed = {mark.text for mark in marks if mark.role != "named"}
        absent = {mark.text: mark for mark in marks if mark.text not in printed}
        for text, mark in absent.items():
            yield Fault(Message("a formula names row or column {mark}, which is not there", mark=text), mark.location)


def _out_of_sequence(marks: list[Mark]) -> Faults:
    """Lines without prices, such as headings, may carry the numbers between two priced rows."""
    last: Mark | None = None
    seen, between = {0}, set()
    for mark in marks:
        if mark.role == "unpriced":
            between.add(mark.ordinal)
            continue
        start = last.ordinal if last else 0
        starts = [start, *(seen if mark.opens else ())]
        if not any(each < mark.ordinal and between >= set(range(each + 1, mark.ordinal)) for each in starts):
            if last:
                message = Message("row or column {mark} follows {last}", mark=mark.text, last=last.text)
            else:
                message = Message("row or column {mark} comes first", mark=mark.text)
            yield Fault(message, mark.location)
        last, between = mark, set()
        seen.add(mark.ordinal)


def formula_omits(audit: Audit) -> Faults:
    if audit.sheet.formula:
        for component in sorted(
            {price.key.component for price in audit.prices if price.origin == "printed"} - set(audit.sheet.formula)
        ):
            yield Fault(
                Message(
                    "the printed formula for a year's bill leaves out {component}, which is billed all the same",
                    component=Key(None, component),
                )
            )
