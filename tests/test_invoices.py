"""Invoices for real days. The regulated figures in the comments are those of the shipped book."""

from datetime import date, timedelta
from decimal import Decimal as D
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ingest
from cenik_schemas.domain import DAY, M3, MONTH, RATIO
from cenik_schemas.records import Term
from ingest.billing.invoice import Invoicer, Order
from ingest.billing.profile import Profile
from ingest.billing.usage import Usage, make_exact
from ingest.book.book import Book
from ingest.errors import CenikError
from tests.offers import contract, price

PLAIN = contract(price("energy", 3000, "VT"))
DEAR = contract(price("energy", 9000, "VT"), price("supplier_fee", 200, unit=MONTH))
SMALL, LARGE = (D("7.56"), D(15)), (D(63), D(630))
GAS = contract(
    *(price("energy", 4000, rate=None, band=band) for band in (SMALL, LARGE)),
    commodity="gas",
    distributor="GASNET",
    segment="both",
)


def invoice(tariff, start, end, book=None, profile=None, law=True, **usage):
    usage = usage if tariff.commodity == "gas" else {"rate": "D02d", "breaker": "3x25", "vt": 1} | usage
    exact = make_exact(Usage(start=start, end=end, **usage))
    return Invoicer(book or Book.shipped()).invoice(Order(tariff, exact, profile, None, law))


def lines(found, *components):
    return [(str(e.start), str(e.end), e.amount, e.origin) for e in found.lines if e.key.component in components]


def amounts(found, *components):
    return [line[2] for line in lines(found, *components)]


class Lacking(Book):
    """The shipped book without one component."""

    def __init__(self, component):
        super().__init__()
        self.component = component

    def rows(self, *arguments, **named):
        return [each for each in super().rows(*arguments, **named) if each.key.component != self.component]


def test_a_month():
    found = invoice(PLAIN, "2026-03-01", "2026-03-31", vt="0.5")
    # 1500 energy + 100 fee + 1039.29 distribution + 256 breaker + 82.12 system + 12.87 infrastructure + 14.15 tax
    assert (found.net, found.vat, found.gross, found.notes) == (D("3004.43"), D("630.93"), D("3635.36"), ())
    assert {line.key.component: line.origin for line in found.lines if line.origin != "book"} == {
        "energy": "printed",
        "supplier_fee": "printed",
        "tax": "law",
    }


@pytest.mark.parametrize(
    ("start", "end", "fee"),
    [("2026-02-15", "2026-02-28", "50"), ("2024-02-29", "2024-02-29", "3.45"), ("2026-01-31", "2026-03-01", "106.45")],
)
def test_a_monthly_price_counts_the_days_of_each_calendar_month(start, end, fee):
    assert amounts(invoice(PLAIN, start, end), "supplier_fee") == [D(fee)]


def test_regulated_prices_are_those_of_the_day_and_one_source_gets_a_note():
    found = invoice(PLAIN, "2025-12-22", "2026-01-30")
    assert lines(found, "distribution") == [
        ("2025-12-22", "2025-12-31", D("524.91"), "book"),  # a quarter of the days at 2099.63
        ("2026-01-01", "2026-01-30", D("1558.94"), "book"),  # the rest at 2078.58
    ]
    assert [note.values["year"] for note in found.notes if "one source" in note] == [2025]


def test_a_profile_divides_the_consumption():
    winter = Profile(Path("tdd.csv"), lambda day: [9 if date.fromordinal(day).year == 2025 else 1])
    assert amounts(invoice(PLAIN, "2025-12-31", "2026-01-01", profile=winter), "distribution") == [
        D("1889.67"),
        D("207.86"),
    ]


def test_the_lower_poze_is_taken_once_for_each_stretch_of_one_price():
    # All of 2025 has one price, though the operator's fee changes in September: 75 A × 84.70 × 2 months is 12 705.
    august = Profile(Path("tdd.csv"), lambda day: [int(date.fromordinal(day).month == 8)])
    found = invoice(PLAIN, "2025-08-01", "2025-09-30", vt=20, profile=august)
    assert lines(found, "poze", "poze_cap") == [("2025-08-01", "2025-09-30", 9900, "book")]
    assert amounts(invoice(PLAIN, "2025-08-01", "2025-09-30", vt=30), "poze", "poze_cap") == [12705]


def test_the_law_suspends_poze_and_caps_energy_and_the_fee_each_by_itself():
    found = invoice(DEAR, "2022-12-01", "2023-01-31", vt=2)
    assert [line[2:] for line in lines(found, "energy")] == [(9000, "printed"), (5000, "law")]
    assert [line[2:] for line in lines(found, "supplier_fee")] == [(200, "printed"), (130, "law")]
    assert sum(amounts(found, "poze", "poze_cap")) == 0
    lawless = invoice(DEAR, "2022-12-01", "2023-01-31", vt=2, law=False)
    assert amounts(lawless, "energy", "supplier_fee", "poze_cap") == [18000, 400, 495]


def test_a_daily_fee_is_capped_month_by_month():
    daily = contract(price("energy", 3000, "VT"), price("supplier_fee", "4.50", unit=DAY))
    assert amounts(invoice(daily, "2023-01-01", "2023-02-28"), "supplier_fee") == [130, 126]


def test_the_cap_on_a_spot_list_is_not_guessed():
    spot = contract(price("spot_markup", 300), price("supplier_fee", 200, unit=MONTH))
    found = invoice(spot, "2023-01-01", "2023-01-31", spot_price=6000)
    assert amounts(found, "energy", "supplier_fee") == [6300, 200]
    assert sum("not established" in note for note in found.notes) == 1


def test_a_factor_markups_by_tariff_and_surcharges():
    terms = [("spot_markup", -50, "VT"), ("spot_markup", 80, "NT"), ("spot_factor", "1.1", None, RATIO)]
    terms += [("surcharge", 12), ("surcharge", "-10.005", None, MONTH)]
    spot = contract(*(price(*each, rate="D25d") for each in terms))
    found = invoice(spot, "2026-03-01", "2026-03-31", rate="D25d", nt=2, spot_price=2000)
    assert amounts(found, "energy", "surcharge") == [2150, 4560, 36, D("-10.01")]


def test_contract_months_count_from_the_contracts_start():
    steps = contract(price("energy", 3000, "VT", term=Term(1, 12)), price("energy", 6000, "VT", term=Term(13, 24)))
    found = invoice(steps, "2026-04-01", "2026-04-30", contract_start="2025-04-11")
    assert lines(found, "energy") == [
        ("2026-04-01", "2026-04-10", 1000, "printed"),
        ("2026-04-11", "2026-04-30", 4000, "printed"),
    ]
    with pytest.raises(CenikError, match=r"no price is known for 2026-04-11: .*months 13-24"):
        invoice(steps, "2026-04-01", "2026-04-30", contract_start="2024-04-11")
    with pytest.raises(CenikError, match="--contract-start"):
        invoice(steps, "2026-04-01", "2026-04-30")


def test_a_list_ends_on_its_last_day_unless_a_fixed_term_runs_on():
    ending = contract(price("energy", 3000, "VT"), valid_to=date(2026, 1, 31), term_months=3)
    assert amounts(invoice(ending, "2026-04-01", "2026-04-14", contract_start="2026-01-15"), "energy") == [3000]
    for start, day in (("2026-01-15", "2026-04-15"), (None, "2026-04-01")):
        with pytest.raises(CenikError, match=f"no price is known for {day}"):
            invoice(ending, "2026-04-01", "2026-04-30", contract_start=start)
    open_ended = contract(price("energy", 3000, "VT"), term_months=3)
    assert (
        "after the fixed term" in invoice(open_ended, "2026-04-01", "2026-04-30", contract_start="2026-01-15").notes[0]
    )


def test_gas_goes_by_the_yearly_band_and_only_businesses_pay_the_tax():
    home = invoice(GAS, "2026-01-01", "2026-01-31", mwh=2, yearly_mwh=15, segment="household")
    assert amounts(home, "energy", "distribution", "capacity", "tax") == [8000, D("738.22"), D("188.65")]
    works = invoice(GAS, "2026-01-01", "2026-01-31", mwh=20, yearly_mwh=120, m3=11500, segment="business")
    assert amounts(works, "capacity", "tax") == [D("1679.67"), 612]  # 201.56 × 11 500 ÷ 115 ÷ 12
    assert [line.key.unit for line in works.lines if line.key.component == "capacity"] == [M3]
    assert amounts(invoice(GAS, "2023-01-01", "2023-12-31", mwh=10, segment="household"), "energy") == [25000]


def test_a_book_without_the_gas_operators_fee_says_so():
    found = invoice(GAS, "2026-01-01", "2026-12-31", Lacking("market_operator"), mwh=10, segment="household")
    assert any("no market operator's fee" in note for note in found.notes)


@pytest.mark.parametrize(
    "lost", ["distribution", "breaker", "system_services", "poze", "non_network_infrastructure", "tax"]
)
def test_a_partial_set_is_never_billed(lost):
    with pytest.raises(CenikError, match=r"no price is known for 2026-03-01: .*cenik regulated import"):
        invoice(PLAIN, "2026-03-01", "2026-03-31", Lacking(lost))


@pytest.mark.parametrize(
    ("tariff", "start", "end", "usage", "message"),
    [
        (PLAIN, "2026-12-01", "2027-01-31", {}, r"2027-01-01: .*D02d in the CEZ area.*regulated import"),
        (PLAIN, "2020-12-31", "2021-01-31", {}, "2020-12-31: the list begins on 2021-01-01"),
        (PLAIN, "2026-03-02", "2026-03-01", {}, "before --from"),
        (PLAIN, "2026-03-02", None, {}, "--to"),
        (PLAIN, "2026-03-01", "31. 2. 2026", {}, "--to must be a day"),
        (PLAIN, "2026-03-01", "2026-03-31", {"yearly_mwh": 2}, "does not apply"),
        (contract(price("spot_markup", 1)), "2026-03-01", "2026-03-31", {}, "--market"),
        (GAS, "2026-03-01", "2026-03-31", {"mwh": 1, "segment": "household"}, "--yearly-mwh"),
        (GAS, "2026-03-01", "2026-03-31", {"mwh": 1, "yearly_mwh": 99, "segment": "household"}, "--m3"),
        (GAS, "2023-12-01", "2026-03-31", {"mwh": 1, "yearly_mwh": 9, "segment": "household"}, "for 2024-01-01"),
    ],
)
def test_an_error_names_the_day_or_the_option(tariff, start, end, usage, message):
    with pytest.raises(CenikError, match=message):
        invoice(tariff, start, end, **usage)


@settings(max_examples=40)
@given(st.dates(date(2021, 1, 1), date(2025, 12, 31)), st.integers(0, 180), st.integers(1, 180))
def test_two_invoices_add_up_to_the_one_for_their_days_together(start, before, after):
    def part(offset, days):
        first = start + timedelta(offset)
        return invoice(DEAR, first, first + timedelta(days - 1), vt=D(days) / 100)

    whole, one, other = part(0, before + 1 + after), part(0, before + 1), part(before + 1, after)
    assert abs(whole.net - one.net - other.net) <= D("0.005") * sum(len(each.lines) for each in (whole, one, other))


@pytest.mark.parametrize(
    ("document", "options", "net"),
    [
        (
            "field/suppliers/cez_2026_two_years_rebuilt.pdf",
            "--from 2026-02-10 --to 2026-03-31 --rate D25d --vt 0.4 --nt 0.6",
            "4235.07",
        ),
        (
            "corpus/pdfs/innogy_EE_CEN_STA15_221014_DOM_CEZ.pdf",
            "--from 2022-12-16 --to 2023-01-31 --rate D02d --vt 0.47",
            "5130.48",
        ),
        (
            "market/spot_list_2025.txt",
            "--from 2025-10-21 --to 2025-10-23 --rate D02d --market market --fx market "
            "--profile market/meter_cez_2025-10-21_23.csv",
            "2680.63",
        ),
    ],
)
def test_the_worked_invoices(corpus, out, cenik, monkeypatch, document, options, net):
    (published,) = ingest.ingest(corpus.parent / document, out).lists
    monkeypatch.chdir(corpus.parent)
    status, printed = cenik("invoice", published.list_id, "--breaker", "3x25", *options.split(), "--out", out, "--json")
    assert status == 0
    assert abs(D(printed["net"]) - D(net)) <= D("0.02")
    assert all({"from", "to", "quantity", "price", "origin"} <= line.keys() for line in printed["lines"])
