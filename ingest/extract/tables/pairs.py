"""Which of a value's figures is the net price, and which the gross."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from cenik_schemas.domain import UNITS
from ingest.extract.meaning.components import Meaning
from ingest.extract.tables.strips import Table
from ingest.extract.tokens.figures import Figure


class Sides(NamedTuple):
    net: Decimal | None
    gross: Decimal | None
    assumed: bool = False  # a lone figure, taken for net because nothing says that it is gross


@dataclass(frozen=True)
class Style:
    """How a table prints its pairs. The ratio of the figures decides which is net, once for the table."""

    net_second: bool
    paired: bool  # most of its prices have two figures
    bracketed: bool  # most second figures stand in brackets

    def sides(self, figures: tuple[Figure, ...], meaning: Meaning, unpaired: bool) -> Sides | None:
        """None for a lone figure among pairs that may be either. `unpaired` says that its strip has no pairs."""
        if len(figures) == 2:
            one, other = figures
            net_second = other.basis == "net" if one.basis and other.basis else self.net_second
            return Sides(other.amount, one.amount) if net_second else Sides(one.amount, other.amount)
        amount, bracketed, basis = figures[0]
        explained = basis is not None or (unpaired and meaning.basis is not None)
        if self.paired and amount and not explained:
            if self.bracketed:
                basis = "net" if bracketed == self.net_second else "gross"
            elif meaning.basis is None:
                return None
        basis = basis or meaning.basis
        return Sides(None, amount) if basis == "gross" else Sides(amount, None, basis is None)


def style_of(table: Table) -> Style:
    strips = [strip for strip in table.strips if strip.is_understood]
    pairs = [value.figures for strip in strips for value in strip.values if len(value.figures) == 2]
    falling = sum(abs(one.amount).compare(abs(other.amount)) for one, other in pairs)
    prices = [value for each in strips if each.meaning and each.meaning.component in UNITS for value in each.priced]
    return Style(
        net_second=falling > 0,
        paired=2 * sum(len(value.figures) == 2 for value in prices) > len(prices),
        bracketed=2 * sum(other.bracketed for _, other in pairs) > len(pairs),
    )
