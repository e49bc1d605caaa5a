"""The book: look-ups by commodity, distributor and day. Each year is worked out when it is first asked for."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Protocol

from cenik_schemas.domain import MWH, UNMETERED_RATES
from cenik_schemas.records import Key
from ingest.book import law, shipped
from ingest.book.figures import ONE_DAY, Figure, is_nationwide, slot, year_of
from ingest.book.testimony import Testimony
from ingest.book.weighing import Claim, Voice, weigh

TAX = Key(None, "tax", unit=MWH)
POZE_CAP = Key(None, "poze_cap", unit=MWH)


class Witnesses(Protocol):
    """The published lists of a store."""

    def years(self, commodity: str) -> Collection[int]: ...

    def testimonies(self, commodity: str, year: int) -> Mapping[Testimony, Collection[str]]:
        """Each different testimony, with the ids of the suppliers that give it."""


class Book:
    def __init__(self, imported: Sequence[Figure] = (), witnesses: Witnesses | None = None) -> None:
        """`imported` are in the order in which they were imported."""
        self._imported, self._witnesses = imported, witnesses
        self._years: dict[tuple[str, int], _Year] = {}
        self.revision = 0  # goes up whenever its figures may have changed

    @staticmethod
    @cache
    def shipped() -> "Book":
        return Book()

    def forget(self, commodity: str, year: int) -> None:
        """The witnesses of a year have changed."""
        self._years.pop((commodity, year), None)
        self.revision += 1

    def _year(self, commodity: str, year: int) -> "_Year":
        if (commodity, year) not in self._years:
            imported = [each for each in self._imported if (each.commodity, each.first.year) == (commodity, year)]
            testimonies = self._witnesses.testimonies(commodity, year) if self._witnesses else {}
            self._years[commodity, year] = _Year(commodity, year, imported, testimonies)
        return self._years[commodity, year]

    def importing(self, figures: Sequence[Figure]) -> "Book":
        """The book as one more import would leave it."""
        return Book([*self._imported, *figures], self._witnesses)

    def years(self, commodity: str) -> list[int]:
        imported = {figure.first.year for figure in self._imported if figure.commodity == commodity}
        taught = self._witnesses.years(commodity) if self._witnesses else ()
        return sorted({*shipped.years(commodity), *imported, *taught})

    def distributors(self, commodity: str, year: int) -> list[str]:
        return self._year(commodity, year).distributors

    def areas(self, commodity: str, day: date) -> list[str]:
        """The distributors that have prices on a day."""
        year = self._year(commodity, day.year)
        return [name for name in year.distributors if any(f.first <= day <= f.last for f in year.figures(name))]

    def last_day(self, commodity: str, distributor: str) -> date | None:
        """The last on which a distributor has prices."""
        years = (self.decided(commodity, distributor, year) for year in reversed(self.years(commodity)))
        return next((max(each.last for each in figures) for figures in years if figures), None)

    def decided(self, commodity: str, distributor: str | None, year: int) -> list[Figure]:
        """A distributor's figures, or with None the nationwide ones, as the regulator set them."""
        return self._year(commodity, year).figures(distributor)

    def page(self, commodity: str, distributor: str | None, day: date) -> dict[Key, Figure]:
        """The nationwide figures of a day and those of a distributor, as the regulator set them, by slot."""
        return dict(self._year(commodity, day.year).page(distributor, day))

    def rows(self, commodity: str, distributor: str, first: date, last: date, law: bool = True) -> list[Figure]:
        """The full set of each rate or band, tax included, cut to some days. With `law`, as it is to be billed."""
        years = (self._year(commodity, year) for year in range(first.year, last.year + 1))
        parts = (figure.within(first, last) for year in years for figure in year.rows(distributor, law))
        return [part for part in parts if part]

    def on(self, commodity: str, distributor: str, day: date, law: bool = True) -> dict[Key, Figure]:
        rows = self._year(commodity, day.year).rows(distributor, law)
        return {figure.key: figure for figure in rows if figure.first <= day <= figure.last}


class _Year:
    def __init__(
        self, commodity: str, year: int, imported: list[Figure], testimonies: Mapping[Testimony, Collection[str]]
    ) -> None:
        self._commodity, self._days, self._testimonies = commodity, year_of(year), testimonies
        self._official = [Claim(figure, Voice.SHIPPED) for figure in shipped.figures(commodity, year)]
        self._official += [Claim(figure, Voice.IMPORT) for figure in imported]
        names = {claim.figure.distributor for claim in self._official} | {each.distributor for each in testimonies}
        self.distributors = sorted(filter(None, names))
        self._figures: dict[str | None, list[Figure]] = {}
        self._rows: dict[tuple[str, bool], list[Figure]] = {}
        self._pages: dict[tuple[str | None, date], dict[Key, Figure]] = {}

    def page(self, distributor: str | None, day: date) -> dict[Key, Figure]:
        if (distributor, day) not in self._pages:
            figures = (each for name in {None, distributor} for each in self.figures(name))
            self._pages[distributor, day] = {slot(each.key): each for each in figures if each.first <= day <= each.last}
        return self._pages[distributor, day]

    def figures(self, distributor: str | None) -> list[Figure]:
        if distributor not in self._figures:
            claims = [claim for claim in self._official if claim.figure.distributor == distributor]
            self._figures[distributor] = weigh([*claims, *self._taught(distributor, claims)])
        return self._figures[distributor]

    def _taught(self, distributor: str | None, official: list[Claim]) -> Iterator[Claim]:
        """The lists that print one figure from one day make one claim."""
        sources: dict[tuple[Key, str, date, bool], set[str]] = defaultdict(set)  # as text, 1.5 and 1.50 stay apart
        bare = {(figure.key, figure.net) for figure, _ in official if figure.key.component == "distribution"}
        own = (each for each in self._testimonies if distributor in (None, each.distributor))
        # Those that give the operator's fee apart come first: they tell how to take the others.
        for testimony in sorted(own, key=lambda each: (each.feeless, each.first)):
            suppliers = self._testimonies[testimony]
            fee = self._included_fee(testimony, bare) if distributor and testimony.feeless else 0
            for key, net in testimony.prices:
                if is_nationwide(key) != (distributor is None):
                    continue
                if key.component == "distribution":
                    net -= fee
                    bare.add((key, net))
                sources[key, str(net), testimony.first, testimony.dated].update(suppliers)
        for (key, amount, first, dated), names in sources.items():
            days, voice = (first, self._days[1]), Voice.DATED_LIST if dated else Voice.LIST
            by = tuple(sorted(names))
            yield Claim(Figure(self._commodity, distributor, *days, key, Decimal(amount), "one", sources=by), voice)

    def _included_fee(self, testimony: Testimony, bare: set[tuple[Key, Decimal]]) -> Decimal:
        """A gas list that names no operator's fee includes it in distribution, unless it prints the bare prices."""
        fees = [each.net for each in self.figures(None) if each.last >= testimony.first]
        return fees[0] if fees and bare.isdisjoint(testimony.prices) else Decimal(0)

    def rows(self, distributor: str, by_law: bool) -> list[Figure]:
        if (distributor, by_law) not in self._rows:
            nationwide = list(self._nationwide(by_law))
            customers: dict[str, list[Figure]] = defaultdict(list)
            for figure in self.figures(distributor):
                customers[figure.key.customer].append(figure)
            self._rows[distributor, by_law] = [row for own in customers.values() for row in _full_set(own, nationwide)]
        return self._rows[distributor, by_law]

    def _nationwide(self, by_law: bool) -> Iterator[Figure]:
        """The tax and POZE's cap are always due. POZE's suspension is the law that a caller may leave out."""
        figures = self.figures(None)
        for figure in figures:
            suspended = by_law and figure.key.component == "poze" and figure.net
            yield from _overruled(figure, self._by_law("poze", figure.key)) if suspended else [figure]
        caps = [figure for figure in figures if figure.key == POZE_CAP]
        for statutory in self._by_law("poze_cap", POZE_CAP):
            yield from (part for part in _overruled(statutory, caps) if part.origin == "law")
        yield from self._by_law("tax", TAX)

    def _by_law(self, name: str, key: Key) -> list[Figure]:
        rules = law.rules(self._commodity, name)
        whole = (Figure(self._commodity, None, r.first, r.last, key, r.amount, origin="law") for r in rules)
        return [part for figure in whole if (part := figure.within(*self._days))]


def _overruled(figure: Figure, others: list[Figure]) -> list[Figure]:
    """A figure's days, with other figures in its place on theirs."""
    parts: list[Figure | None] = []
    start = figure.first
    for other in sorted(others, key=lambda other: other.first):
        parts += [figure.within(start, other.first - ONE_DAY), other.within(figure.first, figure.last)]
        start = other.last + ONE_DAY
    return [part for part in (*parts, figure.within(start, figure.last)) if part]


def _full_set(own: list[Figure], nationwide: list[Figure]) -> Iterator[Figure]:
    """The figures of one rate or band, and the nationwide ones repeated for it on the days that it has any."""
    yield from own
    sample = own[0]
    rate = sample.key.rate
    if rate in UNMETERED_RATES:
        return
    band = (None, None) if rate else (sample.key.band_from, sample.key.band_to)
    first, last = min(each.first for each in own), max(each.last for each in own)
    for figure in nationwide:
        if part := figure.within(first, last):
            key = Key(rate, figure.key.component, None, None, *band, unit=figure.key.unit)
            yield Figure(part.commodity, sample.distributor, part.first, part.last, key, *part[5:])
