"""The commands `invoice` and `bill` on whole stores: what the book knows there, older stores, and real market files."""

import json
import re
import shutil
from datetime import date
from decimal import ROUND_HALF_UP
from decimal import Decimal as D

import pytest

import ingest
from tests.lists import GAS_ID, POWER, ROOT, changed, printed
from tests.offers import FIXED, LISTS, moments, rates, series

FLAT = ("--rate", "D02d", "--breaker", "3x25")
NEW_YEAR = (*FLAT, "--vt", "0.62", "--from", "2026-12-01", "--to", "2027-01-31")
NEXT_YEAR = changed(POWER, "1. 1. 2024", "1. 1. 2027", "Činnost operátora trhu", "Provoz nesíťové infrastruktury")
AS_SPOT = (
    *(printed(3000), printed(300), printed(3100), printed(300)),
    *(f"Silová elektřina NT (Kč/MWh)\t-\t{printed(2400)}\n", ""),
)


@pytest.fixture
def invoice(cenik, out):
    """The lines of one component as first day, amount and backing, and the notes; or the error."""

    def call(list_id, component, *options):
        status, shown = cenik("invoice", list_id, *options, "--out", out, "--json")
        if status:
            return shown["error"]
        lines = [line for line in shown["lines"] if line["component"] == component]
        return [(line["from"], line["amount"], line["backing"]) for line in lines], " ".join(shown["notes"])

    return call


def publish(put, out, *texts):
    result = ingest.ingest([put(f"{hash(text)}.txt", text) for text in texts], out, options=ingest.Options(jobs=1))
    assert result.ok
    return [each.list_id for each in result.lists]


def is_unpriced(error):
    return re.match(r"no price is known for 2027-01-01: .* CEZ area; .*`cenik regulated import FILE`", str(error))


def test_an_imported_year_is_billed_until_the_import_is_taken_back(cenik, invoice, put, out):
    publish(put, out, LISTS[FIXED])
    assert is_unpriced(invoice(FIXED, "distribution", *NEW_YEAR))
    table = cenik("regulated", "show", "--year", "2026", "--distributor", "CEZ", "--commodity", "electricity")[1]
    done = ingest.import_regulated(put("2027.csv", changed(table, "2026-", "2027-", "2078.58", "2100.00")), out)
    expected = [("2026-12-01", "644.36", "regulator"), ("2027-01-01", "651.00", "regulator")]
    assert invoice(FIXED, "distribution", *NEW_YEAR) == (expected, "")
    ingest.revert_import(done.number, out)
    assert is_unpriced(invoice(FIXED, "distribution", *NEW_YEAR))


def test_other_suppliers_lists_teach_a_year_until_they_are_withdrawn(invoice, put, out):
    _, first = publish(put, out, LISTS[FIXED], changed(NEXT_YEAR, "Lípa", "Buk"))
    lines, notes = invoice(FIXED, "distribution", *NEW_YEAR)
    assert lines[1] == ("2027-01-01", "620.00", "one")
    assert "2027 in the CEZ area have only one source" in notes
    (second,) = publish(put, out, changed(NEXT_YEAR, "Lípa", "Habr"))
    lines, notes = invoice(FIXED, "distribution", *NEW_YEAR)
    assert (lines[1], notes) == (("2027-01-01", "620.00", "two"), "")
    for list_id in (first, second):
        ingest.withdraw(list_id, out, reason="a draft")
    assert is_unpriced(invoice(FIXED, "distribution", *NEW_YEAR))


def test_a_version_1_store_is_billed_as_it_is_with_pozes_cap(cenik, invoice, out):
    """Version 1 published the list of tests/tariffs_v1, which prints no cap, and billed 9000.00 for its POZE."""
    shutil.copytree(ROOT / "tests" / "store_v1", out)
    (uncapped,) = (ROOT / "tests" / "tariffs_v1").iterdir()
    shutil.copy(uncapped, out / "tariffs")
    before = {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}
    year = cenik("bill", uncapped.stem, *FLAT, "--vt", "2", "--out", out, "--json")[1]
    assert D(year["net"]) == D("22504.60") - 9000 + 2 * 495
    assert ingest.bill(GAS_ID, ingest.Usage(mwh=10, segment="household"), out).net == 10 * (1310 + 300) + 12 * 220
    february = ("--from", "2024-02-01", "--to", "2024-02-29")
    assert invoice(uncapped.stem, "poze_cap", *FLAT, "--vt", "0.2", *february)[0] == [("2024-02-01", "99.00", "one")]
    assert [each.list_id for each in ingest.compare("GasNet", ingest.Usage(mwh=10), "2024-03-01", out).offers] == [
        GAS_ID
    ]
    assert {path: path.read_bytes() for path in out.rglob("*") if path.is_file()} == before


def test_the_cap_of_2023_is_invoiced_and_noted_in_a_bill(corpus, out):
    (published,) = ingest.ingest(corpus / "pdfs" / "innogy_EE_CEN_STA15_221014_DOM_CEZ.pdf", out).lists
    year = {"rate": "D02d", "breaker": "3x25", "vt": 2.5, "start": "2023-01-01"}
    quoted = ingest.bill(published.list_id, ingest.Usage(**year), out)
    due = ingest.invoice(published.list_id, ingest.Usage(**year, end="2023-12-31"), out)
    assert (due.lines[0].price, due.lines[0].origin) == (5000, "law")
    assert quoted.lines[0].price > 5000
    assert any("The law caps the supplier's prices from 2023-01-01" in note for note in quoted.notes)


def in_reply(name):
    return lambda text: re.findall(f"<{name}>([^<]+)", text)


def in_chart(title):
    def prices(text):
        lines = json.loads(text, parse_float=str)["data"]["dataLine"]
        return [point["y"] for line in lines if line["title"].startswith(title) for point in line["point"]]

    return prices


@pytest.mark.parametrize(
    ("name", "prices_in", "day", "options", "euro"),
    [
        ("ote_soap_hourly_czk_2024-03-31_23h.xml", in_reply("Price"), "2024-03-31", ["--market-currency=CZK"], "1"),
        ("ote_chart_2024-10-27_25h.json", in_chart("Price"), "2024-10-27", [], "25.250"),
        ("ote_soap_15min_2025-10-26_100q.xml", in_reply("Price"), "2025-10-26", [], "24.340"),
        ("ote_chart_2025-10-26_100q.json", in_chart("15min price"), "2025-10-26", [], "24.340"),
        (
            "ote_soap_15min_2025-10-26_100q.xml",
            in_reply("HourlyPrice"),
            "2025-10-26",
            ["--market-interval=hour"],
            "24.340",
        ),
    ],
)
def test_the_real_files_of_both_clock_changes(corpus, invoice, put, out, name, prices_in, day, options, euro):
    """Each quarter takes another amount, so a price in the wrong interval changes the sum."""
    market = corpus.parent / "market"
    (spot,) = publish(put, out, changed(POWER, "Silová elektřina VT", "Přirážka ke spotové ceně", *AS_SPOT))
    quarters, prices = moments(date.fromisoformat(day), 15), prices_in((market / name).read_text(encoding="utf-8"))
    kwh = [at * at for at in range(len(quarters))]
    files = ["--profile", put("p.csv", series("kwh", quarters, kwh)), "--market", market / name, "--fx", market]
    files += ["--fx", put("fx.txt", rates(d2024_10_25="25,250"))]
    due = sum(used * (D(prices[at * len(prices) // len(kwh)]) * D(euro) + 300) for at, used in enumerate(kwh)) / 1000
    lines, _ = invoice(spot, "energy", *FLAT, "--from", day, "--to", day, *files, *options)
    assert lines == [(day, str(due.quantize(D("0.01"), ROUND_HALF_UP)), None)]


@pytest.mark.parametrize(("index", "column"), [("price", "Price"), ("ote", "IndexOte")])
def test_the_real_gas_prices_by_either_index(corpus, cenik, invoice, put, out, index, column):
    market = corpus.parent / "market"
    published = ingest.ingest(corpus / "dumps" / "armex_gas_spot_2022_markdown.txt", out).lists[0]
    table = cenik("regulated", "show", "--commodity", "gas", "--year", "2026")[1]
    ingest.import_regulated(put("gas.csv", changed(table, "2026-", "2025-")), out)  # the book lacks that year
    (markup,) = (p.net for p in published.prices if (p.key.component, p.key.band_to) == ("spot_markup", 25))
    euros = in_reply(column)((market / "ote_soap_gas_2025-10-21_23.xml").read_text(encoding="utf-8"))
    due = sum(D(price) * D(euro) + markup for price, euro in zip(euros, ["24.315", "24.315", "24.305"], strict=True))
    days = ("--from", "2025-10-21", "--to", "2025-10-23", "--mwh", "3", "--yearly-mwh", "20")
    lines, _ = invoice(published.list_id, "energy", *days, "--market", market, "--fx", market, "--gas-index", index)
    assert lines == [("2025-10-21", str(round(due, 2)), None)]
