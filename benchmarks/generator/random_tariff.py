"""Draw a valid tariff."""

from datetime import date
from decimal import Decimal
from random import Random

from benchmarks.generator import electricity, gas
from benchmarks.generator.regulated import INVENTED, REAL_AREAS
from benchmarks.generator.tariff import ALWAYS, DAY, MONTH, Offer, Tariff, Term
from cenik_schemas.records import Header

_SUPPLIERS = (
    "Jasanka Energie, a.s.",
    "Modrý Mlýn Energy s.r.o.",
    "Větrník Trade, a.s.",
    "Žhavý Uhlík s.r.o.",
    "Lomikámen Power s.r.o.",
    "Křišťálová energetika, a.s.",
)
_PRODUCTS = ("Pohoda", "Klid 24", "Šetřílek", "Stabil Plus", "Přímá Volba", "Rozumná Cesta")
_SPOT_PRODUCTS = ("Spot Aktiv", "Burza Spot", "Pružný Spot")
_YEARS = {"0.19": (2008, 2009), "0.20": (2010, 2011, 2012), "0.21": (2013, 2015, 2021, 2022, 2025, *[2026] * 7)}


def random_tariff(rng: Random) -> Tariff:
    """Electricity or gas, fixed or spot, in one price period or two."""
    spot = rng.random() < 0.2
    header = _header(rng, "gas" if rng.random() < 0.4 else "electricity", spot)
    terms = _terms(rng, header)
    if len(terms) > 1:
        header = header._replace(valid_to=None)
    totals = not spot and len(terms) == 1 and rng.random() < 0.6
    offers = _offers(rng, header, terms, spot)
    if header.commodity == "gas":
        return gas.gas_tariff(header, _limits(rng, header), offers, totals)
    return electricity.electricity_tariff(header, _rates(rng, header), offers, totals)


def _header(rng: Random, commodity: str, spot: bool) -> Header:
    vat = rng.choices(tuple(_YEARS), (1, 1, 6))[0]
    year, is_gas = rng.choice(_YEARS[vat]), commodity == "gas"
    return Header(
        supplier=rng.choice(_SUPPLIERS),
        product=rng.choice(_SPOT_PRODUCTS if spot else _PRODUCTS),
        commodity=commodity,
        segment=rng.choice(("household", "business", "both") if is_gas else ("household", "business")),
        distributor=rng.choice(REAL_AREAS.get((commodity, year), (INVENTED,))),
        valid_from=date(year, rng.randint(1, 11), rng.choice((1, 1, 1, 9, 15, 23))),
        valid_to=date(year, 12, 31) if rng.random() < 0.2 else None,
        regulated_from=date(year, 1, 1) if rng.random() < 0.5 else None,
        vat_rate=Decimal(vat),
    )


def _terms(rng: Random, header: Header) -> list[Term]:
    if rng.random() < 0.82 or header.valid_from is None:
        return [ALWAYS]
    if rng.random() < 0.5:
        return [Term(1, 12), Term(13, rng.choice((24, 36)))]
    year = header.valid_from.year
    return [Term(date_from=header.valid_from, date_to=date(year, 12, 31)), Term(date_from=date(year + 1, 1, 1))]


def _offers(rng: Random, header: Header, terms: list[Term], spot: bool) -> list[Offer]:
    low, high = (150, 600) if spot else (800, 2400) if header.commodity == "gas" else (1400, 4800)
    if header.commodity == "electricity" and rng.random() < 0.1:
        return [Offer(rng.randint(low, high), Decimal(rng.randint(200, 650)) / 100, DAY, spot, term) for term in terms]
    return [Offer(rng.randint(low, high), Decimal(rng.randint(39, 180)), MONTH, spot, term) for term in terms]


def _rates(rng: Random, header: Header) -> list[str]:
    rates = electricity.RATES[header.segment or ""]
    return sorted(rng.sample(rates, len(rates) if rng.random() < 0.35 else rng.randint(2, len(rates))))


def _limits(rng: Random, header: Header) -> tuple[str, ...]:
    old = header.valid_from is not None and header.valid_from.year <= 2015
    return rng.choice((gas.SIX_BANDS, gas.SEVEN_BANDS, gas.TWELVE_BANDS if old else gas.SEVEN_BANDS))
