"""Which of a document's names and dates are the list's own."""

from datetime import date

import pytest

from tests.lists import POWER, changed, nets, read

TITLE = "Ceník elektřiny Klid pro domácnosti"
SUPPLIER = "Dodavatel: Lípa Energie, s.r.o.\n"


def test_products_that_differ_in_their_term_have_different_ids():
    terms = {"na 1 rok": 12, "na 2 roky v akci": 24, "na 3 roky": 36}
    titles = (f"Ceník elektřiny pro domácnosti\nElektřina - {term}\nSmlouva na dobu určitou" for term in terms)
    lists = [read(changed(POWER, TITLE, title)) for title in titles]
    assert [each.header.product for each in lists] == [f"Elektřina - {term}" for term in terms]
    assert [each.header.term_months for each in lists] == list(terms.values())
    assert len({each.list_id for each in lists}) == 3


@pytest.mark.parametrize("supplier", [None, "Lípa Energie, s.r.o."])
def test_a_forwarder_is_not_the_supplier(supplier):
    note = "Od: Účtárna <uctarna@truhlarstvi-javor.example.cz>\nKomu: sklad@truhlarstvi-javor.example.cz\n\n"
    given = {"supplier": supplier} if supplier else {}
    assert read(note + changed(POWER, SUPPLIER, ""), **given).header.supplier == supplier


def test_an_appendixs_date_is_not_the_lists():
    appendix = "\nCeník doplňkových služeb platný od 1. 7. 2022\nUpomínka\t100 Kč\nOpis faktury\t50 Kč\n"
    found = read(POWER + appendix)
    assert (found.errors, found.header.valid_from, nets(found)) == ([], date(2024, 1, 1), nets(read(POWER)))


@pytest.mark.parametrize(
    "wording",
    [
        "Regulované ceny platí od 1. 1. 2024",
        "Účinnost distribučních cen: od 1. 1. 2024",
        "Ceny za distribuci odpovídají cenovému rozhodnutí ERÚ účinnému od 1. 1. 2024.",
        "Regulovaná část ceny je platná od 1. ledna 2024.",
    ],
)
def test_the_date_of_the_regulated_prices(wording):
    found = read(changed(POWER, "platný od 1. 1. 2024\n", f"platný od 1. 3. 2024\n{wording}\n"))
    assert (found.errors, found.header.valid_from, found.header.regulated_from) == (
        [],
        date(2024, 3, 1),
        date(2024, 1, 1),
    )


def test_a_footnotes_monthly_fee_is_not_poze():
    note = "* Cena za činnost operátora trhu zahrnuje i 2,10 Kč měsíčně za administraci podpory obnovitelných zdrojů.\n"
    found = read(POWER + note)
    assert (found.errors, nets(found)) == ([], nets(read(POWER)))
