"""The readings of one list, merged into its prices and totals."""

from collections import Counter, defaultdict
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise

from cenik_schemas.domain import OPERATOR_COMPONENTS, OPERATOR_PARTS, SUPPLIER_COMPONENTS, money
from cenik_schemas.records import ALWAYS, Key, Price, Term, Total
from ingest.extract.meaning.labels import TOTALS
from ingest.extract.meaning.readings import Reading, keys_for
from ingest.extract.prose.prices import Stated
from ingest.extract.tokens.customers import Customer
from ingest.extract.tokens.dates import Stage
from ingest.extract.tokens.figures import in_vat_ratio
from ingest.extract.tokens.wordings import Wordings
from ingest.model import Finding


class Assembly:
    """The steps from readings to prices, in the order in which they are to be called."""

    def __init__(self, readings: list[Reading], customers: list[Customer], wordings: Wordings) -> None:
        self.findings: list[Finding] = []
        self._readings, self._customers, self._wordings = readings, customers, wordings
        self._folded: Decimal = Decimal(0)

    def add_prose(self, stated: list[Stated], spot: bool) -> None:
        """Prose gives the prices that no table does, and must agree with a price that the tables give to all."""
        tabled: dict[tuple[str, str], set[Decimal]] = defaultdict(set)
        for reading in self._readings:
            if reading.net is not None:
                tabled[reading.key.component, reading.key.unit].add(reading.net)
        components = {component for component, _ in tabled}
        for each in stated:
            component, unit = each.meaning.component, each.meaning.units[0]
            readings = self._read_stated(each)
            printed = tabled.get((component, unit.name), set())
            if (
                not readings
                or (component == "energy" and (printed or spot))
                or (component == "spot_markup" and "energy" in components and not spot)
            ):
                continue
            if printed:
                net = readings[0].net
                if len(printed) == 1 and net is not None and not readings[0].assumed and net not in printed:
                    self._readings += readings
            elif component == "capacity" or not components & (
                {*OPERATOR_COMPONENTS} if component in OPERATOR_COMPONENTS else {component}
            ):
                self._readings += readings
                if component == "market_operator" and readings[0].key.rate is None:
                    self._fold_operator(each, readings[0])

    def _read_stated(self, stated: Stated) -> list[Reading]:
        meaning, value = stated.meaning, stated.value
        unit = meaning.units[0]
        amounts = [unit.convert(figure.amount) for figure in value.figures]
        bases = [figure.basis for figure in value.figures]
        net: Decimal | None
        gross: Decimal | None
        if len(amounts) == 2:
            net, gross = (
                sorted(amounts) if not any(bases) else amounts[:: -1 if bases[0] == "gross" or bases[1] == "net" else 1]
            )
        else:
            net, gross = (None, amounts[0]) if bases == ["gross"] else (amounts[0], None)
        if meaning.component == "unmetered":
            customers = [Customer("C60d")]
        else:
            customers = [each for each in self._customers if meaning.expected(each, self._wordings) is not False]
            if stated.customers and meaning.component in (*SUPPLIER_COMPONENTS, "capacity"):
                customers = [each for each in customers if any(_within(each, named) for named in stated.customers)]
        spot = value.line.spot(value.cell)
        return [
            Reading(key, meaning.term, net, gross, stated.label, value.line.place, spot, assumed=bases == [None])
            for customer in customers
            for key in keys_for(meaning, customer, unit, self._wordings)
        ]

    def _fold_operator(self, stated: Stated, reading: Reading) -> None:
        if stated.included and reading.net is not None:
            self._folded = reading.net
        elif stated.included is None and not any(each.key.component in TOTALS for each in self._readings):
            message = "the list does not say whether the distribution price includes the market operator's fee"
            self.findings.append(Finding("ambiguous", message, reading.location))

    def refine_bands(self) -> None:
        """Repeat a price that is printed for several gas bands together in each of them."""
        bands = [each for each in self._customers if each.rate is None]
        finer = {band: [each for each in bands if each != band and _within(each, band)] for band in bands}
        refined = []
        for reading in self._readings:
            inner = finer.get(Customer(reading.key.rate, reading.key.band_from, reading.key.band_to), [])
            parts = sorted((each for each in inner if not finer[each]), key=lambda each: each.band_from or 0)
            whole = (
                parts
                and parts[0].band_from == reading.key.band_from
                and reading.key.band_to in (None, parts[-1].band_to)
            )
            if whole and all(one.band_to == other.band_from for one, other in pairwise(parts)):
                refined += [
                    replace(reading, key=reading.key._replace(band_from=p.band_from, band_to=p.band_to)) for p in parts
                ]
            else:
                refined.append(reading)
        self._readings = refined

    def settle_terms(self) -> list[Term]:
        """Key the supplier's prices and the totals by their period, if there are several. Returns the periods."""
        printed = list(
            dict.fromkeys(r.term for r in self._readings if r.term and r.key.component in SUPPLIER_COMPONENTS)
        )
        terms = _resolve(printed)
        if len(set(terms.values())) == 1 and (next(iter(terms.values())).month_from or 1) == 1:
            return []
        for reading in self._readings:
            if reading.term in terms and reading.key.component in (*SUPPLIER_COMPONENTS, "total", "supply"):
                reading.key = reading.key.during(terms[reading.term])
        return sorted(set(terms.values()), key=lambda term: term.order)

    def merge(self, gross_only: bool, vat: Decimal) -> tuple[list[Price], list[Total]]:
        by_key: dict[Key, list[Reading]] = defaultdict(list)
        for reading in self._readings:
            by_key[reading.key].append(reading)
        # A table whose figures are the gross twins of another's is gross throughout, whatever its caption says.
        sides: Counter[tuple[object, bool]] = Counter()
        for group in by_key.values():
            _pair_by_ratio(group, sides)
        merged = [reading for group in by_key.values() for reading in _merge(group)]
        gross_only = gross_only and all(reading.gross is None for reading in merged)
        has_parts = {r.key.rate for r in merged if r.key.component in OPERATOR_PARTS}
        prices, totals = [], []
        for r in merged:
            key, net, gross = r.key, r.net, r.gross
            if r.assumed and net and gross is None and (gross_only or sides[r.table, True] > sides[r.table, False]):
                net, gross = None, net
            if key.component == "market_operator" and key.rate in has_parts:
                key = key._replace(component="operator")
            if key.component in (*TOTALS, "operator"):
                totals.append(Total(key, net, gross, r.label, r.location, r.spot, r.parts))
            elif net is not None:
                folded = self._folded if key.component == "distribution" else Decimal(0)
                dual = self._wordings.rates.get(key.rate or "", False)
                prices.append(
                    Price(
                        key, net - folded if folded else net, gross, r.label, r.location, r.spot, r.mark, folded, dual
                    )
                )
            elif gross is not None:
                message = f"{key}: only the price with VAT is printed, {money(gross)}"
                derived = (gross / (1 + vat)).quantize(Decimal("0.01"))
                self.findings.append(Finding("missing_price", message, r.location, key, {"net": derived}, r.spot))
        return prices, totals


def _within(inner: Customer, outer: Customer) -> bool:
    if inner.band_from is None or outer.band_from is None:
        return inner == outer
    below = outer.band_to is None or (inner.band_to is not None and inner.band_to <= outer.band_to)
    return outer.band_from <= inner.band_from and below


def _resolve(printed: list[Term | Stage]) -> dict[Term | Stage, Term]:
    """Count "the second 12 months" from the periods before it, and end an open period where the next begins."""
    terms: dict[Term | Stage, Term] = {}
    lengths = {each.nth: each.months for each in printed if isinstance(each, Stage)}
    end = 0
    for each in printed:
        if isinstance(each, Stage):
            before = sum(lengths.get(nth) or each.months or 12 for nth in range(1, each.nth)) if each.nth else end
            terms[each] = Term(before + 1, before + each.months if each.months else None)
        else:
            terms[each] = each
        end = terms[each].month_to or end
    for each, term in terms.items():
        following = min(
            (other for other in terms.values() if other.order > term.order), key=lambda t: t.order, default=ALWAYS
        )
        if term.date_from and not term.date_to and following.date_from:
            terms[each] = term._replace(date_to=following.date_from - timedelta(days=1))
        elif term.month_from and not term.month_to and following.month_from:
            terms[each] = term._replace(month_to=following.month_from - 1)
    return terms


def _pair_by_ratio(group: list[Reading], sides: Counter[tuple[object, bool]]) -> None:
    """A lone figure that is another one of its key with VAT added is a gross price."""
    lone = [(reading.net, reading) for reading in group if reading.net and reading.gross is None][:20]
    for amount, reading in lone:
        twin = next((other for net, other in lone if net < amount and in_vat_ratio(net, amount)), None)
        if reading.assumed and twin:
            reading.net, reading.gross, twin.assumed = None, amount, False
            sides[reading.table, True] += 1
            sides[twin.table, False] += 1


def _merge(group: list[Reading]) -> list[Reading]:
    """Join a key's net and gross readings, and drop repeats. Different prices stay, for the checks to report."""
    merged: list[Reading] = []
    for reading in sorted(group, key=lambda reading: reading.net is None):
        fitting = [
            other
            for other in merged[:20]
            if reading.net in (None, other.net)
            and (None in (reading.gross, other.gross) or reading.gross == other.gross)
        ]
        twins = [
            o for o in fitting if o.net is not None and reading.gross is not None and in_vat_ratio(o.net, reading.gross)
        ]
        if fitting:
            host = (twins or fitting)[0]
            host.gross = reading.gross if host.gross is None else host.gross
        else:
            merged.append(reading)
    return merged
