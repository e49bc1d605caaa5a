"""Layouts, prose, periods and headers, each on the smallest list that shows it."""

from datetime import date
from decimal import Decimal

import pytest

from benchmarks.generator.samples import SAMPLES as EXPECTED
from ingest.errors import RefusedError
from ingest.extract.meaning.labels import classify
from tests.lists import (
    GAS,
    POWER,
    POWER_HEAD,
    POWER_ID,
    POWER_NET,
    ROOT,
    SAMPLES,
    WORDINGS,
    changed,
    codes,
    nets,
    power_rows,
    read,
    read_all,
    tabbed,
    warnings,
)
from tests.test_checks import without

NETS = nets(read(POWER))


@pytest.mark.parametrize("name", sorted(set(EXPECTED) - {"misprint.pdf"}))
def test_each_sample_gives_the_prices_it_was_made_from(name):
    found, expected = read((SAMPLES / name).read_bytes()), EXPECTED[name]()
    assert found.status == "ok"
    assert {price.key: (price.net, price.gross) for price in found.prices} == expected.prices
    assert found.header[2:] == expected.header[2:]


def test_prices_keep_their_label_and_place():
    price = next(price for price in read(POWER).prices if str(price.key) == "D25d energy NT")
    assert price[1:5] == (Decimal(2400), Decimal(2904), "Silová elektřina NT (Kč/MWh)", "line 6, cell 3, D25d")


def test_rates_as_rows_give_the_same_list():
    turned = read(POWER_HEAD + tabbed(zip(*power_rows(), strict=True)))
    assert (turned.list_id, nets(turned)) == (POWER_ID, NETS)


def test_a_lost_dash_is_put_back_where_the_rate_has_no_price():
    rows = [list(row) for row in zip(*power_rows(), strict=True)]
    rows[1].remove("-")
    found = read(POWER_HEAD + tabbed(rows))
    assert (nets(found), warnings(found)) == (NETS, {"realigned"})


def test_a_lost_price_is_not_made_up():
    rows = [list(row) for row in zip(*power_rows(), strict=True)]
    del rows[1][1]
    assert read(POWER_HEAD + tabbed(rows)).status == "held"


def test_prices_in_prose_are_repeated_for_every_rate():
    text = without(without(POWER, "Silová"), "POZE podle spotřeby") + (
        "K ceně denního trhu přičítáme přirážku 302,50 Kč s DPH (250 Kč bez DPH) za 1 MWh.\n"
        "Platba na podporu obnovitelných zdrojů nepřesáhne 495 Kč za každou odebranou MWh.\n"
        "V sazbě C60d se platí 40,00 Kč měsíčně za každých 10 W.\n"
        "Věrní zákazníci mají slevu ze stálého platu 20 Kč měsíčně.\n"
    )
    found = read(text)
    assert found.status == "ok"
    assert {
        name: nets(found)[name] for name in ("D25d spot_markup", "D02d poze_cap", "C60d unmetered", "D02d supplier_fee")
    } == {
        "D25d spot_markup": 250,
        "D02d poze_cap": 495,
        "C60d unmetered": 40,
        "D02d supplier_fee": 100,
    }


def test_prose_that_contradicts_the_table_holds_the_list():
    assert codes(read(POWER + "Účtujeme stálý měsíční plat ve výši 120 Kč bez DPH za měsíc.\n")) == {"conflict"}


@pytest.mark.parametrize(
    ("sentence", "distribution", "errors"),
    [
        ("Cena distribuce obsahuje poplatek operátora trhu 2,04 Kč/MWh.", "597.96", set()),
        ("K ceně se připočítává poplatek operátora trhu 2,04 Kč/MWh.", "600", set()),
        ("Poplatek operátora trhu je 2,04 Kč/MWh.", "600", {"ambiguous"}),
    ],
)
def test_the_gas_operators_fee_is_taken_out_only_where_it_is_included(sentence, distribution, errors):
    found = read(f"{GAS}\n{sentence}\n")
    assert (nets(found)["0-1.89 MWh distribution"], codes(found)) == (Decimal(distribution), errors)
    assert nets(found)["0-1.89 MWh market_operator"] == Decimal("2.04")


def test_an_optional_price_in_a_table_of_its_own_is_not_passed_over():
    found = read(GAS + "\nOstatní\nPoložka\tKč/MWh\nČinnost operátora trhu\t2,40 / 2,90\n")
    assert nets(found)["63-630 MWh market_operator"] == Decimal("2.40")


@pytest.mark.parametrize(
    ("first", "second", "terms"),
    [
        ("Cena pro prvních 12 měsíců", "Cena pro druhých 12 měsíců", ["months 1-12", "months 13-24"]),
        ("1.–6. měsíc", "od 7. měsíce", ["months 1-6", "from month 7"]),
        ("Cena pro rok 2024", "Cena pro rok 2025", ["from 2024-01-01 to 2024-12-31", "from 2025-01-01 to 2025-12-31"]),
        ("Cena od 1. 1. 2024", "Cena od 1. července 2024", ["from 2024-01-01 to 2024-06-30", "from 2024-07-01"]),
    ],
)
def test_price_periods(first, second, terms):
    head, *rows = power_rows(gross=False)
    dearer = changed(tabbed(rows[:3]), "3000", "3300")
    found = read(f"{POWER_HEAD}{tabbed([head])}{first}\n{tabbed(rows[:3])}{second}\n{dearer}{tabbed(rows[3:])}")
    assert found.status == "ok"
    assert [nets(found)[f"D02d energy VT {term}"] for term in terms] == [3000, 3300]
    assert "D02d distribution VT" in nets(found)


def test_an_error_holds_only_its_own_list_of_a_file():
    other = changed(POWER, "ČEZ Distribuce", "E.ON Distribuce", "3630,00", "3639,00")
    found = [(each.header.distributor, each.status) for each in read_all(POWER + "\n" + other + "\n" + GAS)]
    assert found == [("CEZ", "ok"), ("EGD", "held"), ("GASNET", "ok")]


@pytest.mark.parametrize(
    ("words", "dates"),
    [
        ("účinný od 1.3.2024 do 30.9.2024", [(2024, 3, 1), (2024, 9, 30), None]),
        ("Platnost od 1. července 2024", [(2024, 7, 1), None, None]),
        ("platí od 1. června do 31. prosince 2024", [(2024, 6, 1), (2024, 12, 31), None]),
        ("platný od 2024-03-01. Regulované ceny platí od 1. 1. 2024.", [(2024, 3, 1), None, (2024, 1, 1)]),
        ("platný od 1. III. 2024 a nahrazuje ceník platný od 1. 1. 2023", [(2024, 3, 1), None, None]),
        ("platný od 1. 3. 2024. Sazba DPH platná od 1. 1. 2013 je 21 %.", [(2024, 3, 1), None, None]),
        ("platný od 2024/03/01", [(2024, 3, 1), None, None]),
        ("platný od 31. 2. 2024", [None, None, None]),
    ],
)
def test_dates_as_people_write_them(words, dates):
    header = read(changed(POWER, "platný od 1. 1. 2024", words)).header
    assert [header.valid_from, header.valid_to, header.regulated_from] == [day and date(*day) for day in dates]


@pytest.mark.parametrize(
    "words", ["platný od 3/1/2024 do 12/31/2024", "platný od 1. 3. 2024. Ceník platí do 31. 6. 2024."]
)
def test_an_end_that_does_not_exist_holds_the_list(words):
    text = changed(POWER, "platný od 1. 1. 2024", words)
    assert [(error.code, error.about) for error in read(text).errors] == [("ambiguous", "valid_to")]


@pytest.mark.parametrize(("year", "rate"), [("2009", "0.19"), ("2011", "0.20"), ("2013", "0.21")])
def test_unstated_vat_is_the_statutory_rate(year, rate):
    assert read(changed(POWER_NET, "1. 1. 2024", f"1. 1. {year}")).header.vat_rate == Decimal(rate)


def test_a_preposition_may_be_part_of_a_suppliers_name():
    assert read(changed(POWER, "Lípa Energie,", "Proud od řeky")).header.supplier == "Proud od řeky s.r.o."


def test_a_rates_title_may_give_its_hours_of_low_tariff():
    rows = power_rows()[1:]
    titles = {1: "Sazba D02d – střední spotřeba", 2: "Sazba D25d – akumulace 8 hodin, ohřev vody"}
    tables = (f"{title}\n" + tabbed([row[0], row[at]] for row in rows) for at, title in titles.items())
    found = read(POWER_HEAD + "\n".join(tables))
    assert (found.status, nets(found)) == ("ok", nets(read(POWER)))


def test_a_web_address_names_the_same_supplier():
    assert (
        read(changed(POWER, "Dodavatel: Lípa Energie, s.r.o.", "www.eru.cz, info@lipaenergie.cz")).list_id == POWER_ID
    )


def test_options_fill_in_and_never_override():
    given = {"supplier": "Jiný", "valid_from": date(2020, 1, 1), "distributor": "e.on distribuce"}
    assert read(POWER, **given).list_id == POWER_ID
    assert read(tabbed(power_rows()), **given).list_id == "jiny_electricity_household_egd_2020-01-01"


def test_lists_with_no_supplier_are_told_apart_by_their_prices():
    unnamed = without(POWER_NET, "Dodavatel")
    assert read(unnamed).list_id != read(changed(unnamed, "3000", "3001")).list_id


@pytest.mark.parametrize(
    ("labels", "meaning"),
    [
        (("Pltaby za dodávku", "Vysoký tarif"), "energy VT [CZK/MWh]"),
        (("Distirbuce", "NT"), "distribution NT [CZK/MWh]"),
        (("Sytémové služby",), "system_services [CZK/MWh]"),
        (("Celkem NT bez POZE",), "total NT [CZK/MWh]"),
        (("OTE včetně poplatku ERÚ",), "market_operator [CZK/month]"),
        (("nad 3× 63 A", "Kč/měsíc"), "breaker 3x63+ [CZK/month]"),
        (("Distribuce MT",), "distribution [CZK/MWh]"),
        (("Distribuce VT bes DPH",), "distribution VT [CZK/MWh]"),
        (("Vysoký tarif",), "None"),
        (("Silová elektřina VT EUR/MWh",), "None"),
        (("Stálý plat Kč/rok",), "None"),
    ],
)
def test_wordings_forgive_slips_but_not_in_tariffs_vat_or_units(labels, meaning):
    assert str(classify(labels, "electricity", WORDINGS)) == meaning


def test_a_list_of_service_fees_is_refused():
    with pytest.raises(RefusedError, match="not an energy price list"):
        read("Ceník služeb k dodávce elektřiny\nUpomínka\t100,00 Kč\nOdečet\t250,00 Kč\nVýjezd\t500,00 Kč\n")


def test_no_code_names_a_supplier():
    source = " ".join(path.read_text(encoding="utf-8").lower() for path in (ROOT / "ingest").rglob("*.py"))
    assert not [name for name in ("innogy", "armex", "amper market", "jasanka", "centropol") if name in source]


def test_a_label_in_the_row_above_its_prices_is_not_guessed_at():
    label = "Jistič do 3x10 A a do 1x25 A (Kč/měsíc)"
    assert read(changed(POWER_NET, label, "Jistič do 3x10 A\n")).status == "held"
