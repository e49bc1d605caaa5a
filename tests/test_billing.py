"""Bills, with every figure worked out by hand from the lists in tests/lists.py."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D

import numpy as np
import pytest

from cenik_schemas.domain import MONTH, RATIO
from cenik_schemas.records import Header, Price, Sheet, Term
from ingest import CenikError, Usage
from ingest.billing.bill import compute_bill
from ingest.billing.diff import Diff
from ingest.book.book import Book
from ingest.model import PriceList
from tests.lists import GAS, POWER, POWER_HEAD, POWER_NET, changed, power_rows, read, tabbed
from tests.offers import price
from tests.test_checks import without

FLAT = Usage("D02d", "3x25", D(2))


def amounts(text, usage):
    return {line.to_dict()["description"]: line.amount for line in compute_bill(read(text), usage).lines}


def two_periods(first, second):
    head, *rows = power_rows(gross=False)
    dearer = changed(tabbed(rows[:3]), "3000", "3600")
    return f"{POWER_HEAD}{tabbed([head])}{first}\n{tabbed(rows[:3])}{second}\n{dearer}{tabbed(rows[3:])}"


def test_a_flat():
    year = compute_bill(read(POWER), FLAT)
    # 6000 energy + 1200 fee + 4000 distribution + 1800 breaker + 400 system + 990 POZE + 48 operator + 56.60 tax
    assert (year.net, year.vat, year.gross) == (D("14494.60"), D("3043.87"), D("17538.47"))


@pytest.mark.parametrize(("breaker", "yearly"), [("1x25", 720), ("3x26", 2304), ("3x80", 5760), ("1x32", 768)])
def test_a_breaker_is_billed_by_its_band_or_by_the_ampere(breaker, yearly):
    found = amounts(POWER, Usage("D02d", breaker, D(2)))
    assert [amount for name, amount in found.items() if name.startswith("breaker")] == [yearly]


def test_the_lower_poze_is_billed():
    assert amounts(POWER, FLAT)["poze_cap"] == 990
    assert amounts(POWER, Usage("D25d", "3x25", D(10), D(10)))["poze"] == 9000


def test_a_daily_fee_counts_365_times():
    daily = changed(POWER_NET, "měsíční plat (Kč/měsíc)\t100,00\t100,00", "plat (Kč/den)\t3,00\t3,00")
    assert amounts(daily, FLAT)["supplier_fee"] == 1095


def test_a_spot_list_needs_the_market_price():
    spot = without(POWER, "Silová") + "Přirážka ke spotové ceně (Kč/MWh)\t300,00 (363,00)\t300,00 (363,00)\n"
    assert amounts(spot, Usage("D02d", "3x25", D(2), spot_price=D(-100)))["energy VT"] == 400
    with pytest.raises(CenikError, match="--spot-price"):
        amounts(spot, FLAT)


def test_a_year_across_price_periods():
    by_month = two_periods("Cena pro prvních 12 měsíců", "Cena pro druhých 12 měsíců")
    found = amounts(by_month, Usage("D02d", "3x25", D(2), start=date(2024, 10, 1), contract_start=date(2024, 1, 1)))
    assert (found["energy VT months 1-12"], found["energy VT months 13-24"]) == (1500, 5400)
    by_date = two_periods("Cena pro rok 2024", "Cena pro rok 2025")
    found = amounts(by_date, Usage("D02d", "3x25", D(2), start=date(2024, 7, 1)))
    assert [amount for name, amount in found.items() if name.startswith("energy")] == [3000, 3600]
    with pytest.raises(CenikError, match="do not cover"):
        amounts(by_date, Usage("D02d", "3x25", D(2), start=date(2025, 2, 1)))


def test_only_businesses_pay_the_gas_tax():
    assert "tax" not in amounts(GAS, Usage(mwh=D(15), segment="household"))
    assert amounts(GAS, Usage(mwh=D(15), segment="business")) == {
        "energy": 19500,
        "supplier_fee": 840,
        "distribution": 4500,
        "capacity": 1800,
        "tax": 459,
    }


def test_large_gas_capacity_is_billed_by_volume_and_households_have_no_upper_limit():
    assert amounts(GAS, Usage(mwh=D(700), m3=D(66000), segment="household"))["capacity"] == 66000


@pytest.mark.parametrize(
    ("text", "usage", "message"),
    [
        (POWER, Usage(), "--rate: D02d, D25d"),
        (POWER, Usage("D02d", "2x25", D(2)), "--breaker"),
        (POWER, Usage("D25d", "3x25", D(2)), "--nt"),
        (POWER, Usage("D02d", "3x25", D(2), D(1)), "no low tariff"),
        (POWER, Usage("D02d", "3x25", D(-2)), "--vt must be"),
        (POWER, Usage("D02d", "3x25", D("NaN")), "--vt must be"),
        (POWER, Usage(mwh=D(2)), "--mwh does not apply"),
        (POWER, Usage("D02d", "3x25", D(2), start=date(2020, 1, 1)), "before the list begins"),
        (GAS, Usage(mwh=D(2)), "--segment"),
        (GAS, Usage(mwh=D(70), segment="business"), "--m3"),
        (GAS, Usage(mwh=D(700), m3=D(1), segment="business"), "last band"),
    ],
)
def test_a_missing_or_impossible_argument_says_what_is_needed(text, usage, message):
    with pytest.raises(CenikError, match=message):
        amounts(text, usage)


@pytest.mark.parametrize("vt", [2, 2.0, "2", " 2,0 ", D(2), np.float32(2), np.int64(2)])
def test_a_number_may_be_of_any_kind(vt):
    assert compute_bill(read(POWER), Usage("D02d", "3x25", vt)).net == D("14494.60")


def test_a_float_counts_as_its_digits_and_a_day_may_be_text():
    year = compute_bill(read(POWER), Usage("D02d", "3x25", 0.1, start="1. 3. 2024"))
    assert (year.lines[0].quantity, year.start) == (D("0.1"), date(2024, 3, 1))


@pytest.mark.parametrize("field", ["rate", "breaker", "vt", "nt", "spot_price", "segment", "start", "contract_start"])
@pytest.mark.parametrize("value", ["two", float("inf"), True, [2], 10**30, "1e999"])
def test_any_other_value_is_an_expected_error(field, value):
    with pytest.raises(CenikError):
        compute_bill(read(POWER), replace(FLAT, **{field: value}))


def repriced(text, *added, dropped=(), **header):
    tariff = read(text)
    kept = (each for each in tariff.prices if each.key.component not in dropped)
    return PriceList(Sheet(tariff.header._replace(**header), (*kept, *added)))


@pytest.mark.parametrize("printed", [(), (price("poze_cap", 600),)])
def test_pozes_statutory_cap_applies_whatever_was_stored(printed):
    year = compute_bill(repriced(POWER, *printed, dropped=["poze_cap"]), FLAT)
    assert year.net == D("14494.60")


def test_a_factor_a_negative_markup_and_surcharges():
    terms = price("spot_markup", -40, "VT"), price("spot_factor", "1.05", unit=RATIO)
    extras = price("surcharge", 15), price("surcharge", -20, unit=MONTH, term=Term(1, 6))
    year = compute_bill(repriced(POWER, *terms, *extras, dropped=["energy"]), replace(FLAT, spot_price=2000))
    assert [line.amount for line in year.lines[:4]] == [4120, 1200, 30, -120]


def test_a_diff_compares_spot_terms_that_one_list_leaves_unsaid():
    old = repriced(POWER, price("spot_markup", -50), dropped=["energy"])
    new = repriced(POWER, price("spot_markup", -25, "VT"), price("spot_factor", "1.1", unit=RATIO), dropped=["energy"])
    diff = Diff(old, new)
    moves = {each.key.item: each.to_dict()["percent"] for each in diff.equivalents}
    assert moves == {"spot_markup VT": "50.0", "spot_factor": "10.0"}
    assert diff.bills[0].new - diff.bills[0].old == D("831.88")  # 2.5 MWh × (250 + 25), with VAT


def at_the_books_prices(day, energy):
    figures = Book.shipped().on("electricity", "CEZ", day, law=False).values()
    regulated = [Price(each.key, each.net) for each in figures if each.key.rate == "D02d"]
    own = price("energy", energy, "VT"), price("supplier_fee", 100, unit=MONTH)
    return PriceList(Sheet(Header("Lípa", None, "electricity", "household", "CEZ", day), (*own, *regulated)))


@pytest.mark.parametrize(
    ("day", "energy", "expected"),
    [
        (date(2026, 3, 1), 9000, []),
        (date(2021, 1, 1), 9000, []),
        (date(2025, 3, 1), 3000, ["From 2025-09-01 the book has other"]),
        (date(2022, 1, 1), 9000, ["The law sets POZE to 0.00 from 2022-10-01"]),
        (date(2023, 1, 1), 5000, []),
        (date(2023, 1, 1), 5001, ["The law caps the supplier's prices from 2023-01-01 to 2023-12-31"]),
    ],
)
def test_a_note_says_where_the_book_or_the_law_differs_and_the_figures_stay(day, energy, expected):
    tariff = at_the_books_prices(day, energy)
    year = compute_bill(tariff, FLAT, Book.shipped())
    assert len(year.notes) == len(expected)
    assert all(map(str.startswith, year.notes, expected))
    assert (year.lines, year.lines[0].amount) == (compute_bill(tariff, FLAT).lines, 2 * energy)
