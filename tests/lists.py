"""Small invented lists, and reading them in this process."""

from decimal import Decimal
from pathlib import Path

from ingest.extract.tokens.vocabulary import load_tables
from ingest.extract.tokens.wordings import Wordings
from ingest.extract.ways import extract
from ingest.read.formats import read_document
from ingest.validate import validate

ROOT = Path(__file__).resolve().parents[1]
SAMPLES = ROOT / "samples"
WORDINGS = Wordings(load_tables())

POWER_ID = "lipaenergie_klid_electricity_household_cez_2024-01-01"
POWER_HEAD = """Ceník elektřiny Klid pro domácnosti
Dodavatel: Lípa Energie, s.r.o.
Distribuční území ČEZ Distribuce, a.s., platný od 1. 1. 2024
"""
_POWER_ROWS = [
    ("Silová elektřina VT (Kč/MWh)", "3000", "3100"),
    ("Silová elektřina NT (Kč/MWh)", None, "2400"),
    ("Stálý měsíční plat (Kč/měsíc)", "100", "100"),
    ("Distribuce VT (Kč/MWh)", "2000", "2200"),
    ("Distribuce NT (Kč/MWh)", None, "200"),
    ("Jistič do 3x10 A a do 1x25 A (Kč/měsíc)", "60", "90"),
    *(
        (f"Jistič nad 3x{low} A do 3x{high} A (Kč/měsíc)", str(6 * high), str(9 * high))
        for low, high in [(10, 16), (16, 20), (20, 25), (25, 32), (32, 40), (40, 50), (50, 63)]
    ),
    ("Jistič nad 3x63 A za každý 1 A (Kč/A/měsíc)", "6", "9"),
    ("Jistič nad 1x25 A za každý 1 A (Kč/A/měsíc)", "2", "3"),
    ("Systémové služby (Kč/MWh)", "200", "200"),
    ("POZE podle jističe (Kč/A/měsíc)", "10", "10"),
    ("POZE podle spotřeby (Kč/MWh)", "495", "495"),
    ("Činnost operátora trhu (Kč/měsíc)", "4", "4"),
    ("Daň z elektřiny (Kč/MWh)", "28.30", "28.30"),
]


def printed(net, gross=True):
    if net is None:
        return "-"
    text = f"{Decimal(net):.2f} ({Decimal(net) * Decimal('1.21'):.2f})" if gross else f"{Decimal(net):.2f}"
    return text.replace(".", ",")


def power_rows(gross=True):
    rows = [[label, printed(one, gross), printed(two, gross)] for label, one, two in _POWER_ROWS]
    return [["Sazba", "D02d", "D25d"], *rows]


def tabbed(rows):
    return "".join("\t".join(row) + "\n" for row in rows)


POWER = POWER_HEAD + tabbed(power_rows())
POWER_NET = POWER_HEAD + tabbed(power_rows(gross=False))

GAS_ID = "lipaenergie_teplo_gas_both_gasnet_2024-01-01"
GAS = """Ceník plynu Teplo pro domácnosti a podnikatele
Dodavatel: Lípa Energie, s.r.o.
Distribuční území GasNet, s.r.o., platný od 1. 1. 2024
Roční odběr MWh\tCena za dodávku Kč/MWh\tStálý plat Kč/měsíc\tDistribuce Kč/MWh\tKapacita Kč/měsíc\tKapacita Kč/m3
do 1,89\t1 500,00\t50,00\t600,00\t90,00\t-
1,89 - 7,56\t1 400,00\t60,00\t330,00\t130,00\t-
7,56 - 15\t1 300,00\t70,00\t300,00\t150,00\t-
15 - 25\t1 300,00\t80,00\t270,00\t180,00\t-
25 - 45\t1 300,00\t80,00\t230,00\t260,00\t-
45 - 63\t1 300,00\t80,00\t190,00\t420,00\t-
63 - 630\t1 250,00\t-\t140,00\t-\t115,00
"""


def changed(text, *pairs):
    """A text with some replacements, each of which must apply."""
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new)
    return text


def read_all(content, reader="pdfium", **given):
    data = content.encode() if isinstance(content, str) else content
    return validate(extract(read_document(data, reader), WORDINGS, given).lists)


def read(content, reader="pdfium", **given):
    (only,) = read_all(content, reader, **given)
    return only


def nets(price_list):
    return {str(price.key): price.net for price in price_list.prices}


def codes(price_list):
    return {finding.code for finding in price_list.errors}


def warnings(price_list):
    return {finding.code for finding in price_list.findings} - codes(price_list)
