"""How figures, dates and letters are written."""

import unicodedata
from datetime import date
from decimal import Decimal

from benchmarks.generator.style import Style
from benchmarks.generator.tariff import AMPERE, DAY, M3, MONTH, MWH

_THOUSANDS = {"space": " ", "nbsp": "\N{NO-BREAK SPACE}", "narrow": "\N{NARROW NO-BREAK SPACE}", "none": ""}
_MONTHS = "ledna února března dubna května června července srpna září října listopadu prosince"
_DATES = {
    "spaced": "{0.day}. {0.month}. {0.year}",
    "tight": "{0.day}.{0.month}.{0.year}",
    "padded": "{0:%d.%m.%Y}",
    "words": "{0.day}. {1} {0.year}",
    "iso": "{0:%Y-%m-%d}",
}
_UNITS = {
    MONTH: ("Kč/měsíc", "Kč/měs.", "Kč za měsíc"),
    DAY: ("Kč/den",),
    AMPERE: ("Kč/A/měsíc", "Kč/A/měs."),
    M3: ("Kč/m³/rok", "Kč/m3/rok", "Kč/m³"),
}


def figure(amount: Decimal, style: Style) -> str:
    """A figure with all its places."""
    marks = {ord(","): _THOUSANDS[style.thousands], ord("."): "," if style.decimal == "comma" else "."}
    return format(amount, ",f").translate(marks)


def in_printed_unit(amount: Decimal, unit: str, style: Style) -> Decimal:
    """A price for each kWh, where the list counts in those."""
    return amount.scaleb(-3) if style.kwh and unit == MWH else amount


def energy_unit(style: Style) -> str:
    return "kWh" if style.kwh else "MWh"


def consumption(mwh: Decimal, style: Style) -> str:
    """A band limit, without its unit."""
    return figure((mwh.scaleb(3) if style.kwh else mwh).normalize(), style)


def price_unit(unit: str, style: Style) -> str:
    return f"Kč/{energy_unit(style)}" if unit == MWH else style.pick(_UNITS[unit])


def day(when: date, style: Style) -> str:
    return _DATES[style.dates].format(when, _MONTHS.split()[when.month - 1])


def spelled(text: str, style: Style) -> str:
    """Text in the style's letter case, and without accents if it has lost them."""
    if style.accents == "missing" and not text.isascii():
        text = "".join(char for char in unicodedata.normalize("NFD", text) if not unicodedata.combining(char))
    if style.case == "kept":
        return text
    return text.upper() if style.case == "upper" else text.lower()
