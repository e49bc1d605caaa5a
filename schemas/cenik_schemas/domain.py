"""Facts of the Czech electricity and gas market that every stage relies on."""

from datetime import date
from decimal import ROUND_HALF_UP, Decimal

MWH = "CZK/MWh"
MONTH = "CZK/month"
DAY = "CZK/day"
AMPERE = "CZK/A/month"
M3 = "CZK/m3/year"
WATTS = "CZK/10W/month"
YEAR = "CZK/year"  # of printed totals only
RATIO = "ratio"

# The units of each component, the usual one first. The order of the components is that of a bill.
UNITS: dict[str, tuple[str, ...]] = {
    "energy": (MWH,),
    "spot_markup": (MWH,),
    "spot_factor": (RATIO,),
    "supplier_fee": (MONTH, DAY, M3),
    "surcharge": (MWH, MONTH),
    "distribution": (MWH,),
    "breaker": (MONTH, AMPERE),
    "capacity": (MONTH, M3),
    "system_services": (MWH,),
    "poze": (AMPERE,),
    "poze_cap": (MWH,),
    "market_operator": (MONTH, MWH),
    "imbalance_settlement": (MONTH,),
    "poze_administration": (MONTH,),
    "regulator_fee": (MONTH,),
    "non_network_infrastructure": (MONTH,),
    "tax": (MWH,),
    "unmetered": (WATTS,),
}
SUPPLIER_COMPONENTS = ("energy", "spot_markup", "spot_factor", "supplier_fee", "surcharge")
SIGNED_COMPONENTS = ("spot_markup", "surcharge")  # the prices that may be negative
OPERATOR_PARTS = ("imbalance_settlement", "poze_administration", "regulator_fee")
OPERATOR_COMPONENTS = ("market_operator", "non_network_infrastructure", *OPERATOR_PARTS)
# Set by law or by the regulator at one amount for every electricity rate.
NATIONAL_COMPONENTS = ("system_services", "tax", "poze", "poze_cap", *OPERATOR_COMPONENTS)
GAS_COMPONENTS = (*SUPPLIER_COMPONENTS, "distribution", "capacity", "market_operator", "tax")

COMMODITIES = ("electricity", "gas")
ALL_AREAS = "all"  # as a distributor: a list of the supplier's prices alone, which holds in every area
SEGMENTS = ("household", "business", "both")

UNMETERED_RATES = ("C60d", "C61d")
STEEP_RATES = ("C46d", "D57d")  # their breaker prices rise faster than the amperes
BREAKER_LIMITS = (10, 16, 20, 25, 32, 40, 50, 63, 80, 100, 125, 160)
SHORT_LADDER_END = 63
SINGLE_PHASE_END = 25

GAS_LIMITS = tuple(map(Decimal, ("1.89", "7.56", "9.45", *range(15, 60, 5), 63, 630)))
LARGE_GAS = Decimal(63)  # MWh a year, above which capacity is priced by the cubic metre
TAX = {"electricity": Decimal("28.30"), "gas": Decimal("30.60")}

PLACES = 5  # decimal places of stored money
VAT_RATES = (Decimal("0.19"), Decimal("0.20"), Decimal("0.21"))


def statutory_vat(day: date | None) -> Decimal:
    """The VAT rate on energy on a day; today's when the day is unknown."""
    if day is None or day.year >= 2013:
        return VAT_RATES[2]
    return VAT_RATES[1] if day.year >= 2010 else VAT_RATES[0]


def side(component: str) -> str:
    """Who sets a price: the `supplier`, the regulator (`regulated`) or the law (`tax`)."""
    return "supplier" if component in SUPPLIER_COMPONENTS else "tax" if component == "tax" else "regulated"


def has_long_ladder(rate: str) -> bool:
    """Whether a rate's breaker bands go on above 3x63 A."""
    return rate.startswith("C") or rate == "D57d"


def step(amount: Decimal) -> Decimal:
    """The value of a figure's last printed digit: 0.01 for 28.30."""
    return Decimal(1).scaleb(int(amount.as_tuple().exponent))


def round_like(amount: Decimal, printed: Decimal) -> Decimal:
    """Round half up to the precision of a printed figure."""
    return amount.quantize(step(printed), ROUND_HALF_UP)


def vat_agrees(net: Decimal, gross: Decimal, vat: Decimal) -> bool:
    """Whether either figure follows from the other, at the printed precision."""
    return round_like(net * (1 + vat), gross) == gross or round_like(gross / (1 + vat), net) == net


def plain(amount: Decimal) -> str:
    """A figure without an exponent or trailing zeros."""
    return format(amount.normalize(), "f")


def money(amount: Decimal) -> str:
    """A figure with two decimal places, or as many more as it needs."""
    whole, _, fraction = plain(amount).partition(".")
    return f"{whole}.{fraction:0<2}"
