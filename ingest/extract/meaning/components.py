"""What a row or column of prices is for, and which customers have such a price."""

from dataclasses import dataclass

from cenik_schemas import domain
from cenik_schemas.domain import M3, MWH
from cenik_schemas.records import Term
from ingest.extract.tokens.breakers import Breaker
from ingest.extract.tokens.customers import Customer
from ingest.extract.tokens.dates import Stage
from ingest.extract.tokens.units import Unit
from ingest.extract.tokens.wordings import Wordings

TOTALS = ("total", "supply", "regulated")
SIDES = frozenset({"supply", "distribution"})
SECTIONS = SIDES | {"total"}  # the concepts that open a section of a list
BASES = frozenset({"net", "gross"})
TARIFFS = frozenset({"high_tariff", "low_tariff"})
BY_TARIFF = ("energy", "distribution", "spot_markup")  # the components that may have a high and a low tariff
# Components that a word names outright. Of two in one label, the earlier is meant.
NAMED = (
    "poze_administration", "imbalance_settlement", "non_network_infrastructure", "regulator_fee", "system_services",
    "poze", "spot_markup", "market_operator", "tax", "unmetered",
)  # fmt: skip


@dataclass(frozen=True)
class Meaning:
    component: str  # a component, one of TOTALS, or "ignore"
    period: str | None = None
    breakers: tuple[Breaker, ...] = ()
    units: tuple[Unit, ...] = ()
    basis: str | None = None
    term: Term | Stage | None = None
    deducted: bool = False  # its words make it negative: "Sleva"

    def breakers_for(self, rate: str) -> tuple[Breaker, ...]:
        """One label may name both limits: "nad 3x63 A, u D57d nad 3x160 A"."""
        open_ended = [each for each in self.breakers if each.phases == 3 and each.high is None]
        if len(open_ended) < 2:
            return self.breakers
        return ((max if domain.has_long_ladder(rate) else min)(open_ended),)

    def unit_for(self, customer: Customer) -> Unit:
        """One column may have two units: by the month, and by the cubic metre in the last band."""
        if len(self.units) == 1:
            return self.units[0]
        suited = [unit for unit in self.units if (unit.name == M3) == customer.is_large]
        return (suited or self.units)[0]

    def expected(self, customer: Customer, wordings: Wordings) -> bool | None:
        """Whether a customer has this price; None if it may or may not."""
        if customer.rate is None:
            return self._expected_in_band(customer)
        if (customer.rate in domain.UNMETERED_RATES) != (self.component == "unmetered"):
            return False
        if self.period == "NT":
            return wordings.rates.get(customer.rate, True)
        return not self.breakers or _has_breaker(customer.rate, self.breakers_for(customer.rate)[0])

    def _expected_in_band(self, band: Customer) -> bool | None:
        by_volume = {unit.name == M3 for unit in self.units}
        if not band.is_large:
            return by_volume != {True}
        if self.component == "capacity":
            return True in by_volume or None
        return [unit.name for unit in self.units[:1]] == [MWH] or None

    def __str__(self) -> str:
        sizes = [f"{b.phases}x{b.high}" if b.high else f"{b.phases}x{b.low}+" for b in self.breakers]
        term = self.term if isinstance(self.term, Term | None) else f"period {self.term.nth or 'after'}"
        units = [f"[{unit.name}]" for unit in self.units]
        return " ".join(str(part) for part in (self.component, self.period, *sizes, *units, self.basis, term) if part)


def _has_breaker(rate: str, breaker: Breaker) -> bool:
    """A short ladder ends with "nad 3x63 A"; a long one goes on in bands instead."""
    if breaker.phases != 3 or breaker.low < domain.SHORT_LADDER_END:
        return True
    return domain.has_long_ladder(rate) != (breaker == Breaker(3, domain.SHORT_LADDER_END, None))
