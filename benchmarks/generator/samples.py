"""The files of samples/, by name, each with its true values."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from decimal import Decimal

from benchmarks.generator.electricity import RATES, electricity_tariff
from benchmarks.generator.gas import SEVEN_BANDS, gas_tariff
from benchmarks.generator.regulated import INVENTED
from benchmarks.generator.render import Generated, render
from benchmarks.generator.style import Style
from benchmarks.generator.tariff import Offer, Tariff
from cenik_schemas.records import Header

_NEW_YEAR = date(2026, 1, 1)
_JASANKA = "Jasanka Energie, a.s."
_MILL = "Modrý Mlýn Energy s.r.o."
_BROCHURE = Style(gross="stacked", rules="shaded")
_DUMP = Style(format="tabs")


def _header(supplier: str, product: str, commodity: str, segment: str, distributor: str) -> Header:
    return Header(supplier, product, commodity, segment, distributor, valid_from=_NEW_YEAR, regulated_from=_NEW_YEAR)


def _pohoda(valid_from: date, offer: Offer) -> Tariff:
    header = _header(_JASANKA, "Pohoda", "electricity", "household", "CEZ")._replace(valid_from=valid_from)
    return electricity_tariff(header, RATES["household"], [offer], totals=True)


def _electricity() -> Generated:
    return render("electricity", _pohoda(_NEW_YEAR, Offer(2690, Decimal(119))), _BROCHURE)


def _electricity_next() -> Generated:
    return render("electricity_next", _pohoda(date(2026, 7, 1), Offer(2870, Decimal(129))), _BROCHURE)


def _gas() -> Generated:
    header = _header(_JASANKA, "Teplý Domov", "gas", "both", "GASNET")
    tariff = gas_tariff(header, SEVEN_BANDS, [Offer(1290, Decimal(79))], totals=True)
    return render("gas", tariff, replace(_BROCHURE, customers="rows", wrapped=True, align="center", colour="#1e6b52"))


def _business_dump() -> Generated:
    header = _header(_MILL, "Dílna", "electricity", "business", "EGD")
    tariff = electricity_tariff(header, RATES["business"], [Offer(2840, Decimal(149))], totals=True)
    return render("business_dump", tariff, _DUMP)


def _gas_dump() -> Generated:
    header = _header(_MILL, "Kotelna", "gas", "business", INVENTED)
    tariff = gas_tariff(header, SEVEN_BANDS, [Offer(1340, Decimal(99))], totals=True)
    return render("gas_dump", tariff, replace(_DUMP, customers="rows"))


def _misprint() -> Generated:
    """The gross price of D02d with a 3x25 A breaker has two digits swapped."""
    header = _header("Větrník Trade, a.s.", "Stabil Plus", "electricity", "household", "PRE")
    tariff = electricity_tariff(header, RATES["household"], [Offer(2755, Decimal(109))], totals=True)
    style = replace(_BROCHURE, rules="ruled", colour="#8a2f2b")
    return render("misprint", tariff, style, misprints={"217,00\n(262,57)": "217,00\n(265,27)"})


SAMPLES: dict[str, Callable[[], Generated]] = {
    "electricity.pdf": _electricity,
    "electricity_next.pdf": _electricity_next,
    "gas.pdf": _gas,
    "business_dump.txt": _business_dump,
    "gas_dump.txt": _gas_dump,
    "misprint.pdf": _misprint,
}
