"""Lists against the book of regulated prices, and what they teach it."""

import csv
import io
import re
from collections import Counter
from datetime import date
from decimal import Decimal as D

import duckdb
import pytest

import ingest
from cenik_schemas import domain
from cenik_schemas.records import Price
from cenik_schemas.rules.amounts import out_of_range
from cenik_schemas.rules.ladder import Ladder
from ingest.book import law, shipped
from tests.lists import ROOT, changed, nets, printed, warnings
from tests.regulated import full_list, regulated_rows, with_row

ONE_JOB = ingest.Options(jobs=1)
YEARS = [(commodity, year) for commodity in domain.COMMODITIES for year in shipped.years(commodity)]


@pytest.fixture
def take(put, out):
    """Ingests a text, and gives its only list."""

    def call(text, **options):
        (only,) = ingest.ingest(put(f"{hash(text)}.txt", text), out, options=ingest.Options(jobs=1, **options)).lists
        return only

    return call


def backing(out, year, component="system_services"):
    rows = ingest.regulated(out).query("component == @component and rate == 'D02d'")
    return {(row.backing, row.net) for row in rows.itertuples() if row.date_from.year == year}


@pytest.mark.parametrize(("commodity", "year"), YEARS)
def test_the_shipped_figures_are_plausible_and_on_the_ladder(commodity, year):
    ladders = {}
    for figure in shipped.figures(commodity, year):
        assert out_of_range(figure.key, figure.net, law.amount("tax", commodity, figure.first)) is None
        if figure.key.component == "breaker":
            group = figure.key.rate, figure.distributor, figure.first
            ladders.setdefault(group, []).append(Price(figure.key, figure.net))
    assert [group for group, prices in ladders.items() if Ladder(group[0], prices).broken] == []


def test_the_shipped_figures_are_those_of_the_reference(corpus, cenik, out):
    def rows(text):
        """By the month, since the book joins the periods of a price that stays the same."""
        for row in csv.DictReader(io.StringIO(text)):
            first, last = (date.fromisoformat(row.pop(name)) for name in ("date_from", "date_to"))
            for month in range(first.month, last.month + 1):
                yield first.year, month, *(row | {"net": D(row["net"])}).values()

    reference = (corpus.parent / "reference" / "regulated_prices.csv").read_text(encoding="utf-8")
    assert Counter(rows(cenik("regulated", "show", "--out", out)[1])) == Counter(rows(reference))


def test_a_list_with_the_books_prices_is_published_and_confirmed(take):
    published = take(full_list(figure=lambda net: printed(net, gross=False)))
    unconfirmed = {price.key.component for price in published.prices if not price.confirmed}
    assert (published.errors, unconfirmed) == ([], {"energy", "supplier_fee", "poze_cap"})  # POZE is 0 in 2026


def gross_only(net):
    return printed(net).partition("(")[2].rstrip(")") or "-"


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (full_list(area="PRE"), "these are the CEZ prices for 2026, but the list names PRE"),
        (full_list(with_row("Systémové", "170.92", "170.92")), "that is a price of 2025"),
        (full_list(figure=gross_only), "all the figures include VAT"),
        (full_list(with_row("Distribuce VT", "2087.58", "2252.45")), "the regulated price is 2078.58"),
    ],
)
def test_one_cause_is_one_finding_and_its_suggestion_gives_the_right_tariff(text, says, take, put, out):
    held = take(text)
    assert [(each.code, says in each.message) for each in held.errors] == [("regulated_mismatch", True)]
    assert ingest.accept(held.list_id, out, reason="as suggested", suggestions=True).published
    (right,) = ingest.check(put("right.txt", full_list()), options=ONE_JOB).lists
    assert nets(ingest.load(right.list_id, out)) == nets(right)


def test_swapped_rate_codes_are_one_finding(take, out):
    rates, low = ("D25d", "D26d"), "Silová elektřina NT (Kč/MWh)"
    text = full_list(regulated_rows(rates=rates), rates=rates[::-1])
    held = take(changed(text, f"{low}\t-", f"{low}\t{printed(2300)}"))
    assert [each.message for each in held.errors] == ["the codes D25d and D26d are swapped"]
    ingest.accept(held.list_id, out, reason="as suggested", suggestions=True)
    prices = nets(ingest.load(held.list_id, out))
    assert (prices["D25d distribution VT"], prices["D25d energy NT"]) == (D("2252.45"), 2300)


@pytest.mark.parametrize(("old", "new", "fix"), [("2078,58 (", "2078,85 (", "net"), ("(2515,08", "(2515,80", "gross")])
def test_the_book_tells_which_side_of_a_vat_mismatch_is_wrong(old, new, fix, take):
    (error,) = take(changed(full_list(), old, new)).errors
    right = {"net": D("2078.58"), "gross": D("2515.08")}
    assert (error.code, error.suggestion) == ("vat_mismatch", {fix: right[fix]})


def test_without_the_book_a_list_is_judged_by_itself(take):
    assert take(full_list(area="PRE"), book=False).errors == []


def test_a_supply_only_list_is_completed_and_one_that_lacks_some_is_held(take):
    completed = take(full_list([], "Buk"))
    assert (nets(completed), "completed" in warnings(completed)) == (nets(take(full_list())), True)
    assert {price.origin for price in completed.prices} == {"printed", "book", "law"}
    held = take(full_list(with_row("Systémové"), "Habr"))
    assert {(each.code, each.suggestion["net"]) for each in held.errors} == {("missing_price", D("164.24"))}


def test_a_supply_only_list_for_all_areas_is_one_list_for_each(put, out):
    lists = ingest.ingest(put("a.txt", full_list([], area=None)), out, options=ingest.Options(distributor="all")).lists
    prices = {each.header.distributor: nets(each)["D02d distribution VT"] for each in lists if not each.errors}
    assert (len(lists), prices["CEZ"]) == (len(set(prices.values())), D("2078.58"))
    assert {"CEZ", "EGD", "PRE"} <= set(prices)


def test_published_lists_teach_a_year_that_the_book_lacks(take, out):
    first = take(full_list(year=2040))
    take(changed(full_list(year=2040), "Klid", "Mír"))
    assert backing(out, 2040) == {("one", D("164.24"))}
    assert [each.code for each in take(full_list([], "Jilm", year=2040)).errors] == ["missing_price"]
    take(full_list(supplier="Buk", year=2040))
    assert backing(out, 2040) == {("two", D("164.24"))}
    assert take(full_list([], "Olše", year=2040)).errors == []
    other = take(full_list(with_row("Systémové", "150", "150"), "Habr", year=2040))
    assert [each.code for each in other.errors] == ["regulated_mismatch"]
    ingest.withdraw(first.list_id, out, reason="a draft")
    ingest.withdraw(first.list_id.replace("klid", "mir"), out, reason="a draft")
    assert backing(out, 2040) == {("one", D("164.24"))}  # the completed list is no witness


def test_one_source_only_warns(take):
    take(full_list(year=2040))
    other = take(full_list(with_row("Systémové", "150", "150"), "Buk", year=2040))
    assert (other.errors, "regulated_differs" in warnings(other)) == ([], True)


def test_a_corrected_or_waived_figure_is_no_witness(take, out):
    take(full_list(year=2040))
    misprinted = changed(full_list(supplier="Buk", year=2040), "164,24 (198,73)", "164,24 (189,73)")
    ingest.accept(take(misprinted).list_id, out, reason="the net price is right", waive=["vat_mismatch"])
    assert backing(out, 2040) == {("one", D("164.24"))}
    assert backing(out, 2040, "poze") == {("two", 0)}


def test_a_list_that_the_book_comes_to_contradict_is_named_and_stays(take, night, cenik, put, out):
    early = take(full_list(with_row("Systémové", "150", "150"), year=2040))
    for supplier in ("Buk", "Habr"):
        put(f"in/{supplier}.txt", full_list(supplier=supplier, year=2040))
    assert f"{early.list_id} stays published, but the book now contradicts" in night()[1]
    assert night() == (0, "")
    assert (ingest.verify(out).contradicted, cenik("status", "--out", out)[0]) == ([early.list_id], 1)
    assert nets(ingest.load(early.list_id, out))["D02d system_services"] == 150
    ingest.withdraw(early.list_id, out, reason="a draft")
    assert ingest.verify(out).ok


def test_the_published_book_has_one_row_for_a_price_and_day_with_the_law_applied(take, out):
    take(full_list())
    key = "commodity, distributor, rate, component, period, phases, band_from, band_to"
    table = f"'{out / 'regulated.parquet'}'"
    earlier = f"lag(date_to) OVER (PARTITION BY {key} ORDER BY date_from)"
    assert duckdb.sql(f"SELECT * FROM {table} QUALIFY date_from <= {earlier}").fetchall() == []
    poze = f"SELECT DISTINCT date_from, net FROM {table} WHERE component = 'poze' AND year(date_from) = 2022 ORDER BY 1"
    assert duckdb.sql(poze).fetchall() == [(date(2022, 1, 1), D("11.84")), (date(2022, 10, 1), 0)]


def test_the_documented_join_counts_each_charge_once(take, out, monkeypatch):
    published = take(full_list())
    query = re.search(r"```sql\n(.*?)```", (ROOT / "docs" / "book.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    monkeypatch.chdir(out.rename(out.with_name("output")).parent)
    rows = [row for row in duckdb.connect().execute(query).fetchall() if row[0] == published.list_id]
    assert sorted(row[-1] for row in rows) == sorted(price.net for price in published.prices)
