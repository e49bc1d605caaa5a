"""The Czech names of sections, lines, rates and bands."""

from collections.abc import Sequence

from benchmarks.generator.notation import consumption, day, energy_unit
from benchmarks.generator.style import FLAT, Style
from benchmarks.generator.tariff import M3, MONTH, MWH, SUPPLY, Breaker, Customer, Line, Term

_SECTIONS = {
    "supply": ("Obchodní část ceny", "Cena za dodávku", "Obchod", "Platby dodavateli"),
    "distribution": ("Distribuční část ceny", "Služby distribuce", "Regulované platby", "Ceny distribuční soustavy"),
    "other": ("Ostatní regulované platby a daň", "Související služby a daň", "Další poplatky"),
    "total": ("Celkové ceny", "Celkem", "Výsledná cena"),
}
# Labels that need no section. "{0}" stands for VT or NT, "{1}" for "ve vysokém tarifu" or "v nízkém tarifu".
_ELECTRICITY = {
    "energy": ("Silová elektřina {0}", "Cena za dodávku {0}", "Cena silové elektřiny {1}", "Dodávka elektřiny {1}"),
    "distribution": ("Distribuce {0}", "Cena za distribuci {0}", "Cena za distribuované množství {1}"),
    "total": ("Celkem {0} bez POZE", "Celková cena {1}", "Cena celkem {0}"),
    "tax": ("Daň z elektřiny", "Sazba daně z elektřiny"),
}
_GAS = {
    "energy": ("Cena za odebraný plyn", "Cena za komoditu", "Cena za odebraný zemní plyn", "Dodávka plynu"),
    "distribution": ("Cena za distribuci", "Cena za distribuovaný plyn", "Distribuce plynu"),
    "capacity": ("Stálý měsíční plat za kapacitu", "Stálý měsíční plat za přistavenou kapacitu"),
    "tax": ("Daň ze zemního plynu", "Daň z plynu"),
}
_GAS_BY_UNIT = {
    ("capacity", M3): ("Roční cena za kapacitu", "Pevná roční cena za kapacitu"),
    ("total", MWH): ("Celkem za odebraný plyn", "Celková jednotková cena", "Součet cen za odběr"),
    ("total", MONTH): ("Celkem stálé platby", "Součet stálých platů"),
    ("total", M3): ("Celkem za kapacitu", "Celková roční cena za kapacitu"),
}
_COMMON = {
    "spot_markup": ("Přirážka ke spotové ceně", "Přirážka k ceně denního trhu", "Poplatek za nákup na spotovém trhu"),
    "supplier_fee": ("Stálý plat za dodávku", "Stálá platba dodavateli", "Stálý plat za odběrné místo"),
    "system_services": ("Systémové služby", "Cena za systémové služby", "Cena systémových služeb"),
    "poze": ("POZE podle jističe", "Podpora výkupu elektřiny podle jističe", "Podpora OZE podle jističe"),
    "poze_cap": ("POZE podle spotřeby", "Podpora výkupu elektřiny podle spotřeby", "Podpora OZE, max. výše"),
    "market_operator": ("Služby operátora trhu", "Činnost operátora trhu", "Cena za činnosti OTE"),
    "imbalance_settlement": ("Zúčtování odchylek", "Cena za zúčtování odchylek"),
    "poze_administration": ("Administrace podpory POZE", "Činnosti související s výplatou podpory"),
    "regulator_fee": ("Poplatek na činnost ERÚ", "Poplatek Energetickému regulačnímu úřadu"),
    "non_network_infrastructure": ("Provoz nesíťové infrastruktury", "Nesíťová infrastruktura"),
}
# Labels that mean supply or distribution according to their section.
_SHORT_TARIFF = ("{2} tarif", "Spotřeba {1}", "Cena za 1 MWh {1}")
_SHORT_GAS = ("Cena za odebraný plyn", "Pevná cena za odebraný plyn")
_SHORT_FEE = ("Stálý měsíční plat", "Stálá platba", "Pevná cena za měsíc")
_TARIFFS = {"VT": ("VT", "ve vysokém tarifu", "Vysoký"), "NT": ("NT", "v nízkém tarifu", "Nízký")}
_CUSTOMERS = {"electricity": ("Distribuční sazba", "Sazba"), "gas": ("Roční odběr", "Roční spotřeba")}


def section_of(line: Line) -> str:
    """Supply, distribution, other or total."""
    if line.component in SUPPLY:
        return "supply"
    if line.component in ("distribution", "breaker", "capacity"):
        return "distribution"
    return "total" if line.parts else "other"


def section_title(line: Line, style: Style) -> str:
    """The heading above a line, which names its price period."""
    return f"{style.pick(_SECTIONS[section_of(line)])} {_term(line.term, style)}".strip()


def _term(term: Term, style: Style) -> str:
    if term.month_from:
        forms = ("pro {}. až {}. měsíc dodávky", "od {}. do {}. měsíce smlouvy", "({}.–{}. měsíc)")
        return style.pick(forms).format(term.month_from, term.month_to)
    limits = (("od", term.date_from), ("do", term.date_to))
    return " ".join(f"{word} {day(when, style)}" for word, when in limits if when)


def line_label(line: Line, gas: bool, style: Style) -> str:
    """A line's name, without its unit."""
    if line.breaker:
        return _breaker(line.breaker, style)
    synonyms = (_short_synonyms(line, gas) if style.short_labels else ()) or _synonyms(line, gas)
    return style.pick(synonyms).format(*_TARIFFS.get(line.period or "", ()))


def _synonyms(line: Line, gas: bool) -> Sequence[str]:
    if gas and (line.component, line.unit) in _GAS_BY_UNIT:
        return _GAS_BY_UNIT[line.component, line.unit]
    return (_GAS if gas else _ELECTRICITY).get(line.component) or _COMMON[line.component]


def _short_synonyms(line: Line, gas: bool) -> Sequence[str]:
    if line.component in ("energy", "distribution"):
        return _SHORT_GAS if gas else _SHORT_TARIFF
    return _SHORT_FEE if line.component in ("supplier_fee", "capacity") and line.unit == MONTH else ()


def _breaker(breaker: Breaker, style: Style) -> str:
    size = style.pick(("{}x{} A", "{}×{} A", "{} x {} A", "{}× {} A", "{}x{}A")).format
    phases, low, high = breaker
    if high is None:
        text = f"nad {size(phases, low)} {style.pick(('za každý 1 A', 'za každou 1A'))}"
    elif low:
        text = f"nad {size(phases, low)} do {size(phases, high)}"
    else:
        text = f"do {size(3, high)} {style.pick(('a', 'nebo'))} do {size(1, 25)}"
    ending = style.pick(("", " včetně")) if high else ""
    return style.pick(("Jistič ", "jistič ", "Plat za jistič ", "")) + text + ending


def customers_title(gas: bool, style: Style) -> str:
    """The heading of the rates or bands."""
    title = style.pick(_CUSTOMERS["gas" if gas else "electricity"])
    return f"{title} ({energy_unit(style)}/rok)" if gas else title


def customers_label(group: Sequence[Customer], style: Style) -> str:
    """The codes of some rates, or the limits of a band."""
    if group[0].rate is None:
        return _band(group[0], style)
    code = style.pick(("{}{}", "{} {}")).format
    return ", ".join(code(who.rate[0], who.rate[1:]) for who in group if who.rate)


def _band(band: Customer, style: Style) -> str:
    low, high = (consumption(limit, style) if limit else "" for limit in (band.low, band.high))
    if low and high:
        text = style.pick(("nad {} do {}", "{} – {}", "{}-{}")).format(low, high)
    else:
        text = f"do {high}" if high else f"nad {low}"
    # With no columns to part them, "do 15" and the price "368,71" would read as one figure.
    with_unit = style.format in FLAT or style.pick(("without unit", "with unit")) == "with unit"
    return f"{text} {energy_unit(style)}" if with_unit else text
