"""Invented suppliers' lists that print the real regulated prices, and a workbook laid out like the regulator's."""

import io
from datetime import date
from decimal import Decimal

import openpyxl

from ingest.book.book import Book
from tests.lists import printed, tabbed

AREAS = {"CEZ": "ČEZ Distribuce, a.s.", "EGD": "EG.D, s.r.o.", "PRE": "PREdistribuce, a.s."}
RATES = ("D02d", "D25d")
SUPPLY = [
    ("Silová elektřina VT (Kč/MWh)", "3000", "3100"),
    ("Silová elektřina NT (Kč/MWh)", None, "2400"),
    ("Stálý měsíční plat (Kč/měsíc)", "100", "100"),
]
NAMES = {
    "system_services": "Systémové služby (Kč/MWh)",
    "poze": "POZE podle jističe (Kč/A/měsíc)",
    "poze_cap": "POZE podle spotřeby (Kč/MWh)",
    "non_network_infrastructure": "Provoz nesíťové infrastruktury (Kč/měsíc)",
    "tax": "Daň z elektřiny (Kč/MWh)",
}


def label(key):
    if key.component == "distribution":
        return f"Distribuce {key.period} (Kč/MWh)"
    if key.component != "breaker":
        return NAMES[key.component]
    if key.band_to is None:
        return f"Jistič nad {key.phases}x{key.band_from} A za každý 1 A (Kč/A/měsíc)"
    if key.band_from:
        return f"Jistič nad 3x{key.band_from} A do 3x{key.band_to} A (Kč/měsíc)"
    return "Jistič do 3x10 A a do 1x25 A (Kč/měsíc)"


def regulated_rows(area="CEZ", year=2026, rates=RATES):
    page = Book.shipped().on("electricity", area, date(year, 1, 1))
    columns = [{label(key): figure.net for key, figure in page.items() if key.rate == rate} for rate in rates]
    labels = dict.fromkeys(name for column in sorted(columns, key=len, reverse=True) for name in column)
    return [(name, *(column.get(name) for column in columns)) for name in labels]


def full_list(rows=None, supplier="Lípa", area="CEZ", year=2026, rates=RATES, figure=printed):
    rows = SUPPLY + (regulated_rows() if rows is None else rows)
    head = f"Ceník elektřiny Klid pro domácnosti\nDodavatel: {supplier} Energie, s.r.o.\n"
    head += f"Distribuční území {AREAS[area]}, platný od 1. 1. {year}\n" if area else f"Platný od 1. 1. {year}\n"
    return head + tabbed([["Sazba", *rates], *([name, *map(figure, nets)] for name, *nets in rows)])


def with_row(start, *nets):
    """The regulated rows, with other prices in one. With none, the row is left out."""
    rows = [(row[0], *nets) if row[0].startswith(start) else row for row in regulated_rows()]
    assert rows != regulated_rows()
    return [row for row in rows if row[1:]]


def workbook(year=2031, distribution="2078.58"):
    rows = [
        [f"Regulovaná složka ceny elektřiny na hladině nízkého napětí pro rok {year}"],
        ["Systémové služby (Kč/MWh)", 170.5],
        ["Provoz nesíťové infrastruktury (Kč/měsíc)", 13.1],
        ["Podpora elektřiny (Kč/A/měsíc)", 20],
        ["Sazba D 02d"],
        [None, "ČEZ Distribuce", "Jasanská Distribuce"],
        ["jistič do 3x10 A a do 1x25 A", 100, 50],
        *(
            [f"jistič nad 3x{low} A do 3x{high} A", 10 * high, 5 * high]
            for low, high in [(10, 16), (16, 20), (20, 25), (25, 32), (32, 40), (40, 50), (50, 63)]
        ),
        ["jistič nad 3x63 A za každý 1 A", 10, 5],
        ["jistič nad 1x25 A za každý 1 A", 3.33, 1.67],
        ["Kč/MWh", Decimal(distribution), 1900],
    ]
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(data)
    return data.getvalue()
