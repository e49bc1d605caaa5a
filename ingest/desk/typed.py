"""The few prices that a person types for a list that could not be read. The book gives the others."""

from collections.abc import Iterator
from dataclasses import dataclass

from cenik_schemas import domain
from cenik_schemas.domain import DAY, M3, MONTH, MWH, RATIO
from cenik_schemas.records import Key, Price
from ingest.desk.draft import Draft, field_of

NEEDED = ("segment", "distributor", "valid_from")  # to tell which rates or bands there are
PROBE = {"all supplier_fee": "0"}  # a list with this one price has a row for each of them
EVERYONE = "all"


@dataclass(frozen=True)
class Entry:
    """A cell to type into."""

    key: Key
    name: str
    default: str  # the cell that stands in for it while it is empty


@dataclass(frozen=True)
class Typed:
    columns: list[Key]
    rows: list[tuple[Key, list[Entry | None]]]  # a rate or band, and for each column its cell, if it has that price

    @staticmethod
    def name(customer: str, column: Key) -> str:
        return f"typed|{customer}|{column.item}|{column.unit == M3:d}"

    def entries(self, draft: Draft) -> Iterator[Entry]:
        omitted = draft.form.getlist("omit")
        return (entry for who, row in self.rows if who.customer not in omitted for entry in row if entry)

    def fill(self, draft: Draft) -> None:
        for entry in self.entries(draft):
            source = entry.name if draft.form.get(entry.name, "").strip() else entry.default
            if text := draft.form.get(source, "").strip():
                draft.set_price(field_of(entry.key), text, source)


def typed_table(probed: tuple[Price, ...], draft: Draft) -> Typed:
    """`probed` are the prices of the list with `PROBE`."""
    fees = [price for price in probed if price.key.component == "supplier_fee"]
    columns = _columns(draft, any(price.key.rate for price in fees))
    rows = [(fee.key.owner, [_entry(fee, column) for column in columns]) for fee in fees]
    used = [at for at in range(len(columns)) if any(row[at] for _, row in rows)]
    return Typed([columns[at] for at in used], [(who, [row[at] for at in used]) for who, row in rows])


def _columns(draft: Draft, by_rate: bool) -> list[Key]:
    energy = [Key(None, "energy", period, unit=MWH) for period in (("VT", "NT") if by_rate else (None,))]
    spot = [Key(None, "spot_markup", unit=MWH), Key(None, "spot_factor", unit=RATIO)]
    fees = [Key(None, "supplier_fee", unit=unit) for unit in (DAY if draft.form.get("fee") == DAY else MONTH, M3)]
    return [*(spot if draft.form.get("pricing") == "spot" else energy), *fees, Key(None, "surcharge", unit=MWH)]


def _entry(fee: Price, column: Key) -> Entry | None:
    is_large_band = (fee.key.band_from or 0) >= domain.LARGE_GAS
    if column.period == "NT" and not fee.two_tariffs:
        return None
    if column.unit == M3 and not is_large_band:
        return None
    key = fee.key._replace(component=column.component, period=column.period, unit=column.unit)
    # Lists price the fee of large gas customers apart, or have none.
    apart = is_large_band and column.component == "supplier_fee"
    return Entry(key, Typed.name(key.customer, column), "" if apart else Typed.name(EVERYONE, column))
