"""Importing regulated prices."""

from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ingest
from tests.lists import changed, nets
from tests.regulated import full_list, workbook
from tests.test_store import snapshot

SHOW = ("regulated", "show", "--year", "2026", "--distributor", "CEZ", "--commodity", "electricity")


@pytest.fixture
def table(cenik, out):
    """Next decade's prices, in the form that `show` writes."""
    return changed(cenik(*SHOW, "--out", out)[1], "2026-", "2031-")


def distribution(out, year=2031):
    rows = ingest.regulated(out).query("component == 'distribution' and rate == 'D02d'")
    return {row.distributor: row.net for row in rows.itertuples() if row.date_from.year == year}


def test_a_workbook_is_imported_for_the_year_it_states_and_taken_back(cenik, put, out):
    path = put("prices.xlsx", workbook())
    status, shown = cenik("regulated", "import", path, "--out", out)
    assert (status, "adds 12: electricity, CEZ, 2031-01-01 to 2031-12-31" in shown) == (0, True)
    assert distribution(out) == {"CEZ": D("2078.58"), "Jasanská Distribuce": 1900}
    assert [each.read_bytes() for each in (out / "sources").iterdir()] == [path.read_bytes()]
    assert "Nothing was changed" in cenik("regulated", "import", path, "--out", out)[1]
    shown = cenik("regulated", "import", put("new.xlsx", workbook(distribution="2100")), "--out", out)[1]
    assert "changes D02d distribution VT from 2078.58 to 2100.00" in shown
    assert (distribution(out)["CEZ"], ingest.verify(out).ok) == (2100, True)
    assert (ingest.revert_import(None, out), distribution(out)["CEZ"]) == (2, D("2078.58"))
    assert cenik("regulated", "revert", "1", "--out", out)[0] == 0
    assert (distribution(out), ingest.verify(out).ok) == ({}, True)
    assert cenik("regulated", "revert", "--out", out)[0] == 2


def test_the_regulators_own_workbook_gives_what_ships(corpus, out):
    done = ingest.import_regulated(corpus.parent / "reference" / "eru_low_voltage_2026.xlsx", out)
    assert (done.effect.changed, done.effect.unchanged > 900) == ([], True)
    assert set(ingest.regulated(out).query("rate == 'C01d'").distributor) == {"CEZ", "EGD", "PRE", "UCED", "SV"}


def test_a_workbook_in_the_drop_folder_gets_one_line_until_it_is_imported(night, put, out):
    path = put("in/prices.xlsx", workbook())
    status, shown = night("--json")
    assert (status, shown["files"][0]["lists"]) == (1, [])
    assert "`cenik regulated import" in shown["files"][0]["refused"]
    ingest.import_regulated(path, out)
    assert (ingest.status(out).waiting, night()) == ([], (0, ""))


def test_a_held_list_is_tried_again_after_an_import(table, night, put, out):
    put("in/a.txt", full_list([], year=2031))
    assert night()[0] == 1
    ingest.import_regulated(put("2031.csv", table), out)
    summary = night("--json")[1]["summary"]
    assert (summary["published"], summary["waiting"]["held"]) == (1, 0)


def test_all_that_show_writes_is_read_back(cenik, put, out):
    done = ingest.import_regulated(put("all.csv", cenik("regulated", "show", "--out", out)[1]), out, dry_run=True)
    assert (done.effect.added, done.effect.changed, out.exists()) == ([], [], False)


def test_a_table_as_czech_excel_saves_it_completes_a_list(table, put, out):
    czech = changed(table, ",", ";", ".", ",", "2031-01-01", "1.1.2031", "2031-12-31", "31. 12. 2031", "\n", "\r\n")
    ingest.import_regulated(put("2031.csv", czech.encode("cp1250")), out)
    (completed,) = ingest.check(put("a.txt", full_list([], year=2031)), out).lists
    assert (completed.errors, nets(completed)["D25d distribution NT"]) == ([], D("116.50"))
    assert ingest.check(put("a.txt", full_list([], year=2031))).lists[0].errors


def test_an_import_names_the_published_lists_that_it_contradicts(table, put, out):
    (published,) = ingest.ingest(put("a.txt", full_list(year=2031)), out).lists
    done = ingest.import_regulated(put("2031.csv", changed(table, "2078.58", "2100.00")), out)
    assert list(done.contradicted) == ingest.verify(out).contradicted == [published.list_id]
    ingest.revert_import(done.number, out)
    assert ingest.verify(out).ok


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("2078.58", "2078580", "D02d distribution VT"),
        ("2078.58", "dva", "net is 'dva'"),
        (",256.00,", ",265.00,", "D02d breaker"),
        ("2031-12-31,D02d", "2031-13-31,D02d", "not a date"),
        ("D02d,distribution", "D02d,energy", "no such regulated price"),
        ("date_from", "from", "it lacks date_from"),
    ],
)
def test_a_faulty_table_names_its_line_and_changes_nothing(old, new, says, table, cenik, put, out):
    ingest.ingest(put("a.txt", full_list()), out)
    before = snapshot(out)
    status, shown = cenik("regulated", "import", put("bad.csv", changed(table, old, new)), "--out", out)
    assert (status, "bad.csv: line " in shown, says in shown, snapshot(out)) == (2, True, True, before)


@pytest.mark.parametrize("share", [0, 0.3, 0.99])
def test_a_cut_workbook_changes_nothing(share, cenik, put, out):
    whole = workbook()
    status, shown = cenik("regulated", "import", put("cut.xlsx", whole[: int(len(whole) * share)]), "--out", out)
    assert (status, "Nothing was imported" in shown, out.exists()) == (2, True, False)


@settings(max_examples=40)
@given(data=st.data())
def test_a_table_cut_anywhere_never_gives_another_price_or_half_a_rate(data, table, put, out):
    def prices(text):
        added = ingest.import_regulated(put("a.csv", text), out, dry_run=True).effect.added
        return {figure.key: figure.net for figure in added}

    whole = prices(table)
    try:
        part = prices(table[: data.draw(st.integers(0, len(table) - 2))])
    except ingest.CenikError:
        return
    rates = {key.rate for key in part} - {None}
    assert {key for key in whole if key.rate in rates} <= part.keys()
    assert part.items() <= whole.items()
