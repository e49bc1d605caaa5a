"""Batches of invoices, the offers for a customer, and the examples of docs/invoices.md, all in one small store."""

import csv
import re
import shutil
from datetime import date, timedelta
from decimal import Decimal as D

import duckdb
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ingest
from cenik_schemas.messages import Message
from ingest.api.billing import InvoiceOptions, Usage, compare, invoice, invoice_points
from ingest.errors import CenikError
from tests.lists import ROOT
from tests.offers import FIXED, LISTS, SPOT, STEPS, energy, moments, power, rates, series

MANUAL = (ROOT / "docs" / "invoices.md").read_text(encoding="utf-8")
HEAD = "point;list_id;from;to;rate;breaker;vt;nt\n"
FLAT = f"{FIXED};1. 3. 2026;31. 3. 2026;D02d;3x25;0,5;"
MARCH = Usage("D02d", "3x25", start="2026-03-01", end="2026-03-31")
OTHERS = [
    power("Jistota", *energy(2000), supplier="Habr Energie, s.r.o."),
    power("Jistota", *energy(2900), supplier="Habr Energie, s.r.o.", valid="od 1. 2. 2026"),
    power("Jistota", *energy(1900), supplier="Habr Energie, s.r.o.", valid="od 1. 6. 2026"),
    power("Leden", *energy(1800), valid="od 1. 1. 2026 do 31. 1. 2026"),
    power("Praha", *energy(1800), area="PREdistribuce, a.s."),
]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("offers")
    for at, text in enumerate([*LISTS.values(), *OTHERS]):
        (folder / f"{at}.txt").write_text(text, encoding="utf-8")
    assert ingest.ingest(sorted(folder.glob("*.txt")), folder / "output", options=ingest.Options(jobs=1)).ok
    return folder / "output"


def written(path):
    return pq.read_table(path).to_pylist()


def as_rows(found):
    return [(e.key.component, e.start, e.end, e.price, e.amount, e.origin) for e in found.lines]


def rows_of(point, lines):
    names = ("component", "from", "to", "price", "amount", "origin")
    return [tuple(line[name] for name in names) for line in lines if line["point"] == point]


@st.composite
def points(draw):
    start = draw(st.dates(date(2026, 1, 1), date(2026, 12, 31)))
    rate, mwh = (
        draw(st.sampled_from(["D02d", "D25d"])),
        st.decimals(0, 10 ** draw(st.sampled_from([0, 2, 9])), places=4),
    )
    return draw(st.sampled_from(list(LISTS))), Usage(
        rate,
        draw(st.sampled_from(["1x25", "1x32", "3x25", "3x80"])),
        draw(mwh),
        draw(mwh) if rate == "D25d" else None,
        spot_price=draw(st.decimals(-(10**9), 10**9, places=3) | st.decimals(-900, 900, places=2)),
        start=start,
        contract_start=start - timedelta(draw(st.integers(0, 360))),
        end=draw(st.dates(start, date(2026, 12, 31))),
    )


@settings(max_examples=12)
@given(st.lists(points(), min_size=4, max_size=8))
def test_a_batch_equals_the_single_invoices(store, drawn):
    drawn = [*drawn, (drawn[0][0], Usage(**vars(drawn[0][1]) | {"vt": D("0.005")}))]  # it shares the first one's plan
    names = {"start": "from", "end": "to"}
    rows = [
        {"point": str(at), "list_id": list_id, **{names.get(n, n): v and str(v) for n, v in vars(usage).items()}}
        for at, (list_id, usage) in enumerate(drawn)
    ]
    with (table := store.parent / "points.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    batch = invoice_points(table, store.parent / "lines.parquet", store)
    singles, lines = [invoice(*each, store) for each in drawn], written(batch.result)
    assert [rows_of(str(at), lines) for at in range(len(drawn))] == list(map(as_rows, singles))
    assert (batch.net, batch.vat) == (sum(each.net for each in singles), sum(each.vat for each in singles))


def test_a_batch_takes_the_lower_poze_of_each_point(corpus, out, put, tmp_path):
    (published,) = ingest.ingest(corpus.parent / "market" / "spot_list_2025.txt", out).lists
    usage = Usage("D02d", "1x25", spot_price=0, start="2025-10-01", end="2025-10-31")
    batch = invoice_points(
        put("p.csv", "point,vt\na,1\nb,9\n"), tmp_path / "r.parquet", out, list_id=published.list_id, usage=usage
    )
    poze = [(each["component"], each["amount"]) for each in written(batch.result) if "poze" in each["component"]]
    assert poze == [("poze_cap", 495), ("poze", D("2117.50"))]


def test_spot_points_with_their_readings_in_one_long_table(store, put, tmp_path):
    day, quarters = date(2026, 3, 29), moments(date(2026, 3, 29), 15)
    readings = {"a": [at % 7 / 8 for at in range(92)], "b": [at / 100 for at in range(92)], "gap": [1] * 91}
    rows = [
        f"{point},{s.isoformat()},{v}\n" for point in readings for s, v in zip(quarters, readings[point], strict=False)
    ]
    market = put("market.csv", series("eur_mwh", quarters, range(-20, 72)))
    files = {"market": market, "fx": put("rates.txt", rates(d2026_03_27="24,315"))}
    options = InvoiceOptions(
        put("long.csv", "point,start,kwh\n" + "".join(sorted(rows, key=lambda row: row[-4:]))), **files
    )
    usage = Usage("D02d", "3x25", start=day, end=day)
    table = put("points.csv", "point\na\ngap\nb\nunknown\n")
    batch = invoice_points(table, tmp_path / "r.parquet", store, list_id=SPOT, usage=usage, options=options)
    for point in "ab":
        own = InvoiceOptions(put("own.csv", series("kwh", quarters, readings[point])), **files)
        assert rows_of(point, written(batch.result)) == as_rows(invoice(SPOT, usage, store, options=own))
    exact = sum(D(at) / 100 / 1000 * ((at - 20) * D("24.315") + 300) for at in range(92))
    assert rows_of("b", written(batch.result))[0][4] == round(exact, 2)
    assert [(row, message.partition(".csv: ")[2]) for row, _, message in batch.errors] == [
        (3, "a gap: no value for 2026-03-29 23:45+02:00"),
        (5, "there are no readings of this point"),
    ]


def test_a_bad_row_is_reported_and_stops_no_other(store, put, cenik, tmp_path):
    bad = {
        f"b;{FLAT.replace('0,5', 'půl')}": "--vt must be a number",
        f"c;{FLAT.replace('31. 3.', '31. 4.')}": "--to must be a day",
        f"d;{FLAT.replace(FIXED, 'nothing')}": "no list 'nothing'",
        f"e;{FLAT.replace('31. 3. 2026', '2. 1. 2027')}": "no price is known for 2027-01-01",
        f'"f;{FLAT}': "quotation mark",
        f"g;{FIXED}": "2 cells",
        f";{FLAT}": "no name",
        f"8,59182E+17;{FLAT}": "rounded",
        f"h;{FLAT.replace('0,5', '1.250')}": "thousands or decimals",
        f"Žofie;{FLAT}": "row 3 bills some of these days",
    }
    text = "\r\n".join(["Březen", HEAD.strip(), f"Žofie;{FLAT}", ";;;;;;;", *bad, f"=1+1;{FLAT}", ""])
    arguments = (
        "invoice",
        "--points",
        put("p.csv", text.encode("cp1250")),
        "--result",
        tmp_path / "r.csv",
        "--out",
        store,
    )
    status, printed = cenik(*arguments, "--json")
    assert (status, printed["invoices"], printed["net"]) == (1, 2, "6008.86")
    assert [error["row"] for error in printed["errors"]] == list(range(5, 5 + len(bad)))
    assert all(cause in error["message"] for cause, error in zip(bad.values(), printed["errors"], strict=True))
    lines = list(csv.DictReader((tmp_path / "r.csv").read_text(encoding="utf-8").splitlines()))
    assert {line["point"] for line in lines} == {"Žofie", "'=1+1"}
    assert sum(D(line["amount"]) for line in lines) == D("6008.86")
    assert "p.csv, row 5 (b): --vt must be" in cenik(*arguments)[1]


def test_a_table_may_be_a_workbook_or_parquet_with_typed_cells(store, tmp_path):
    cells = {"Point": 17, "List ID": FIXED, "from": date(2026, 3, 1), "to": date(2026, 3, 31), "vt": 0.5, "name": "Eva"}
    workbook = openpyxl.Workbook()
    workbook.active.append(list(cells))
    workbook.active.append(list(cells.values()))
    workbook.save(tmp_path / "p.xlsx")
    pq.write_table(pa.Table.from_pylist([cells | {"nt": None, "m3": float("nan")}]), tmp_path / "p.parquet")
    for name in ("p.xlsx", "p.parquet"):
        steps = []
        batch = invoice_points(
            tmp_path / name,
            tmp_path / "r.parquet",
            store,
            usage=MARCH,
            progress=lambda *step, to=steps: to.append(step),
        )
        assert (batch.errors, batch.net, written(batch.result)[0]["point"]) == ((), D("3004.43"), "17")
        assert (batch.notes[0].message, steps) == ("These columns are not used: name.", [(1, 1)])


@pytest.mark.parametrize(
    ("content", "result", "message"),
    [
        ("id;vt\n1;2\n", "r.csv", "no header has the column point"),
        (HEAD, "r.csv", "has no rows"),
        ("point;vt;VT\na;1;2\n", "r.csv", "two columns are named vt"),
        (b"PAR1 cut", "r.csv", "damaged"),
        (b"PK\x03\x04 cut", "r.csv", "damaged"),
        (f"{HEAD}a;{FLAT}", "r.xlsx", "must end in"),
        (f"{HEAD}a;{FLAT}", "p.csv", "would overwrite"),
        (f"{HEAD}a;{FLAT}", "nowhere/r.csv", "cannot be written"),
    ],
)
def test_a_wrong_call_writes_nothing(store, put, tmp_path, content, result, message):
    with pytest.raises(CenikError, match=message):
        invoice_points(put("p.csv", content), tmp_path / result, store)
    assert [path.name for path in tmp_path.iterdir()] == ["p.csv"]


def test_offers_are_ranked_and_every_other_list_of_the_area_has_its_reason(store, monkeypatch):
    from ingest.store import tariffs

    opened, read_tariff = [], tariffs.read_tariff
    monkeypatch.setattr(tariffs, "read_tariff", lambda path: opened.append(path) or read_tariff(path))
    found = compare("ČEZ Distribuce", Usage("d02d", "3x25", 2), "1. 3. 2026", store)
    assert [(each.product, each.supplier_net, each.age_days) for each in found.offers] == [
        ("Jistota", 7000, 28),
        ("Klid", 7200, 59),
        ("Schody", 7800, 59),
    ]
    assert found.offers[1].gross == ingest.bill(FIXED, Usage("D02d", "3x25", 2, start="2026-03-01"), store).gross
    assert [reason for _, reason in found.skipped] == [
        "a newer edition has replaced it",
        "it begins only on 2026-06-01",
        "it is a spot list, which needs a market price (--spot-price)",
        "it ended on 2026-01-31",
    ]
    assert all(isinstance(reason, Message) for _, reason in found.skipped)
    assert len(opened) == 5  # the three offers, the spot list and the bill; the catalog told of the rest


def test_an_old_list_is_offered_with_the_days_regulated_prices(corpus, out):
    ingest.ingest(corpus / "pdfs" / "innogy_EE_CEN_STA15_221014_DOM_CEZ.pdf", out)
    (offer,) = compare("CEZ", Usage("D02d", "3x25", 2), date(2026, 3, 1), out).offers
    assert (offer.regulated_net, offer.old) == (D("7768.68"), True)


def test_a_spot_offer_is_marked_as_an_estimate(store, cenik, tmp_path):
    arguments = ["compare", "--distributor", "cez", "--on", "2026-03-01", "--rate", "D02d", "--breaker", "3x25"]
    arguments += ["--vt", "2", "--spot-price", "2000", "--out", store, "--html", tmp_path / "offers.html"]
    status, printed = cenik(*arguments, "--json")
    assert (status, [offer["estimate"] for offer in printed["offers"]]) == (0, [True, False, False, False])
    assert "Burza (estimate)" in cenik(*arguments)[1]
    page = (tmp_path / "offers.html").read_text(encoding="utf-8")
    assert (page.count('class="offer estimate"'), page.count('class="shares"')) == (1, 4)
    assert "it ended on 2026-01-31" in page


@pytest.mark.parametrize(
    ("area", "usage", "day", "message"),
    [
        ("CEZ", Usage("D02d", "3x25", 2), "2031-01-01", "no price is known for 2031-01-01"),
        ("CZE", Usage("D02d", "3x25", 2), "2026-03-01", "no distributor 'CZE'"),
        ("CEZ", Usage("D25d", "3x25", 2), "2026-03-01", "--nt"),
        ("CEZ", Usage(), "2026-03-01", "give a year's consumption"),
        ("GASNET", Usage(mwh=100), "2026-03-01", "--m3"),
    ],
)
def test_a_fault_of_the_customer_is_an_error_and_no_reason_to_skip(store, area, usage, day, message):
    with pytest.raises(CenikError, match=message) as raised:
        compare(area, usage, day, store)
    assert isinstance(raised.value.message, Message)


def example(language):
    return re.search(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)[1]


@pytest.mark.parametrize(("product", "amperes"), [("klid", 25), (STEPS, 80)])
def test_the_manuals_query_gives_the_lines_of_an_invoice(store, monkeypatch, product, amperes):
    monkeypatch.chdir(store.parent)
    query = example("sql").replace("_klid_", f"_{product}_").replace("25 AS amperes", f"{amperes} AS amperes")
    usage = Usage(
        "D25d", f"3x{amperes}", "0.412", "0.637", start="2026-03-01", contract_start="2025-06-01", end="2026-03-31"
    )
    lines = [(line.key.component, line.key.period, line.amount) for line in invoice(product, usage).lines]
    assert duckdb.sql(query).fetchall() == sorted(lines)


def test_the_manuals_python_runs(store, monkeypatch, put, tmp_path, capsys):
    shutil.copytree(store, tmp_path / "output")
    put("points.csv", re.search(r"```\n(point;.*?)```", MANUAL, re.DOTALL)[1])
    monkeypatch.chdir(tmp_path)
    exec(example("python"), {})
    assert capsys.readouterr().out == "2040.86 True habrenergie_jistota_electricity_household_cez_2026-02-01\n"
