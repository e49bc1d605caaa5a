"""Which component a label names. The first rule whose cue holds decides, and may decide that it names none."""

from collections.abc import Callable

from cenik_schemas.domain import DAY, M3, MONTH, MWH, OPERATOR_COMPONENTS
from ingest.extract.meaning.components import NAMED, SIDES, Meaning
from ingest.extract.meaning.paths import SPEAKING, Path
from ingest.extract.tokens.breakers import breakers_in
from ingest.extract.tokens.dates import term_in
from ingest.extract.tokens.units import YEAR, Unit

_BY_CONSUMPTION = frozenset({"consumption", "maximum", "cap", "commodity"})


def component_of(path: Path) -> Meaning | None:
    return next((meaning(path) for holds, meaning in _RULES if holds(path)), None)


def _nothing(path: Path) -> None:
    return None


def _is_exception(path: Path) -> bool:
    """As in "Sleva ze stálého platu" or "Zastropovaná cena". POZE's own cap is a price."""
    if "exception" in path.own and "spot_markup" not in path.own:
        return True
    return "cap" in path.own and not path.mentions("poze")


def _sizes_breaker(path: Path) -> bool:
    """As in "nad 3x10 A do 3x16 A"."""
    return bool(breakers_in(path.label)) and not path.is_gas and "poze" not in path.own


def _breaker(path: Path) -> Meaning | None:
    return None if path.mentions("total") else Meaning("breaker", breakers=breakers_in(path.label))


def _is_factor(path: Path) -> bool:
    """As in "Koeficient spotové ceny". One that converts m³ to kWh is neither the market's nor the supplier's."""
    if "factor" not in path.own or path.stated:
        return False
    return path.mentions("spot") or (path.side == "supply" and "unknown" not in path.own)


def _factor(path: Path) -> Meaning:
    return Meaning("spot_factor", path.tariff)


def _is_unknown(path: Path) -> bool:
    """As in "Pojištění": no heading makes a price of words that mean nothing."""
    return "factor" in path.own or (path.own == {"unknown"} and not term_in(path.label))


def _name(path: Path) -> str:
    return next((name for name in NAMED if name in path.speaker), "")


def _is_named(path: Path) -> bool:
    """As in "Systémové služby", or under such a heading; "Distribuce a daň" heads more than the tax."""
    if path.speaker != path.own and path.speaker & SIDES:
        return False
    sums_up = "total" in path.own and bool(path.own & SPEAKING - set(NAMED))
    return bool(_name(path)) and not sums_up


def _named(path: Path) -> Meaning | None:
    name, units = _name(path), {unit.name for unit in path.stated}
    if name == "poze":
        return Meaning(_kind_of_poze(path, units))
    if name == "spot_markup" and units & {MONTH, DAY}:
        return Meaning("supplier_fee")
    if name == "imbalance_settlement" and path.is_gas:
        return Meaning("market_operator")
    if "total" in path.own and name not in OPERATOR_COMPONENTS:
        return None
    return Meaning(name, path.tariff if name == "spot_markup" else None)


def _kind_of_poze(path: Path, units: set[str]) -> str:
    if units == {MONTH} and "market_operator" in path.own:
        return "poze_administration"
    by_amount = units == {MWH} if units else bool(path.own & _BY_CONSUMPTION)
    return "poze_cap" if by_amount else "poze"


def _is_total(path: Path) -> bool:
    """As in "Celkem VT", or under "Celková cena"."""
    return path.mentions("total")


def _total(path: Path) -> Meaning:
    kind = _kind_of_total(path)
    if path.is_yearly:
        return Meaning(kind, units=(Unit(YEAR),))
    if not path.is_fixed:
        return Meaning(kind, path.tariff, units=(Unit(MWH),))
    by_volume = "capacity" in path.own and "fee" not in path.own
    return Meaning(kind, units=(Unit(M3 if by_volume else MONTH),))


def _kind_of_total(path: Path) -> str:
    """ "Distribuce celkem" adds up one side; "součet cen za odebraný a distribuovaný plyn" adds up both."""
    sides = next(each & SIDES for each in path.said if "total" in each) or path.own & SIDES
    if len(sides) != 1 or "commodity" in path.own:
        return "total"
    return "supply" if "supply" in sides else "regulated"


def _is_fixed(path: Path) -> bool:
    """As in "Stálý plat"."""
    return path.is_fixed


def _fixed(path: Path) -> Meaning | None:
    if not path.is_gas:
        regulated = path.side == "distribution" or "breaker" in path.own
        return None if regulated else Meaning("supplier_fee")
    if path.side:
        return Meaning("capacity" if path.side == "distribution" else "supplier_fee")
    return Meaning("capacity" if "capacity" in path.own or path.unit == M3 else "supplier_fee")


def _has_no_side(path: Path) -> bool:
    """As in a bare "Vysoký tarif", which both the supplier and the distributor charge."""
    return not path.side and not path.mentions("commodity")


def _is_kind_of_energy(path: Path) -> bool:
    """As in "Zelená energie", which is not the price of energy."""
    return path.own == {"commodity", "unknown"} and not path.is_gas and not path.tariff


def _by_consumption(path: Path) -> Meaning:
    """ "Cena: SPOT +" is a markup."""
    if path.side == "distribution":
        return Meaning("distribution", path.tariff)
    on_spot = "spot" in path.own and "+" in path.label
    return Meaning("spot_markup" if on_spot else "energy", path.tariff)


_RULES: tuple[tuple[Callable[[Path], bool], Callable[[Path], Meaning | None]], ...] = (
    (_is_exception, _nothing),
    (_sizes_breaker, _breaker),
    (_is_factor, _factor),
    (_is_unknown, _nothing),
    (_is_named, _named),
    (_is_total, _total),
    (_is_fixed, _fixed),
    (_has_no_side, _nothing),
    (_is_kind_of_energy, _nothing),
    (lambda path: True, _by_consumption),
)
