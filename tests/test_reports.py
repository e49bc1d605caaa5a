"""Diffs, pages and exports."""

import csv
import json
import re

import openpyxl
import pytest

import ingest
from ingest.billing.diff import Diff
from ingest.report.changes import Story
from tests.lists import GAS, POWER, POWER_ID, POWER_NET, SAMPLES, changed, read
from tests.test_checks import without
from tests.test_store import MISPRINTED

HOSTILE = "=1+1 <script>alert(1)</script> [a](//b) *c* \x1b[31m"


def sections(old, new):
    return {section.title: section.rows for section in Story(Diff(read(old), read(new))).sections}


def test_equal_changes_are_folded_and_the_two_sides_kept_apart():
    found = sections(POWER, changed(POWER_NET, "100,00\t100,00", "110,00\t110,00", "2200,00", "2090,00"))
    assert found == {
        "Supplier's prices": [
            ["Supplier's fee", "all rates", "CZK/month", "100.00", "110.00", "+10.00", "+10.0\u00a0%"]
        ],
        "Regulated prices": [
            ["Distribution VT", "D25d", "CZK/MWh", "2\u00a0200.00", "2\u00a0090.00", "−110.00", "−5.0\u00a0%"]
        ],
    }


def test_a_new_unit_and_a_split_fee_are_compared_like_for_like():
    parts = (
        "Zúčtování odchylek (Kč/měsíc)\t1,50\t1,50\nAdministrace POZE "
        "(Kč/měsíc)\t0,50\t0,50\nPoplatek ERÚ (Kč/měsíc)\t2,50\t2,50\n"
    )
    new = changed(
        without(POWER_NET, "operátora") + parts, "měsíční plat (Kč/měsíc)\t100,00\t100,00", "plat (Kč/den)\t3,60\t3,60"
    )
    found = [(row[0], row[3], row[4]) for row in sections(POWER, new)["Like for like"]]
    assert found == [("Supplier's fee", "100.00", "109.50"), ("Market operator", "4.00", "4.50")]


def test_bands_dates_and_vat_are_reported():
    old = changed(without(GAS, "63 - 630"), "2024", "2012")
    facts = Story(Diff(read(old), read(GAS))).facts
    assert facts == ["Valid from: 2012-01-01 → 2024-01-01", "VAT: 20 % → 21 %", "Bands added: 63-630 MWh"]


def test_publishing_reports_against_the_predecessor(out):
    second, first = ingest.ingest([SAMPLES / "electricity_next.pdf", SAMPLES / "electricity.pdf"], out).lists
    reports = [json.loads((out / "reports" / f"{each.list_id}.json").read_text()) for each in (first, second)]
    assert "first edition" in reports[0]["summary"]
    assert (reports[1]["old"], len(reports[1]["changes"])) == (first.list_id, 28)
    assert "28 prices rose" in (out / "reports" / "index.html").read_text(encoding="utf-8")
    assert not re.search(
        r"https?:|<link|<script", (out / "reports" / f"{second.list_id}.html").read_text(encoding="utf-8")
    )


def test_a_held_pdf_gets_a_page_with_the_cell_its_suggestion_and_a_picture(out):
    result = ingest.ingest(SAMPLES / "misprint.pdf", out)
    page = (out / result.files[0].outcomes[0].report).read_text(encoding="utf-8")
    assert (page.count('figure faulty"'), "262.57" in page, "data:image/png;base64," in page) == (1, True, True)
    assert "vat_mismatch" in (out / "reports" / "index.html").read_text(encoding="utf-8")


def test_diff_exits_with_1_when_lists_differ(put, out, cenik):
    ingest.ingest(put("a.txt", POWER), out)
    assert cenik("diff", POWER_ID, put("b.txt", POWER_NET), "--out", out)[0] == 0
    status, printed = cenik("diff", POWER_ID, put("c.txt", changed(POWER_NET, "3000", "3300")), "--out", out, "--json")
    expected = {"rate": "D02d", "component": "energy", "change": "changed", "old": "3000.00", "new": "3300.00"}
    assert (status, [expected.items() <= change.items() for change in printed["changes"]]) == (1, [True])
    assert "holds 2 lists" in cenik("diff", POWER_ID, put("d.txt", POWER + "\n" + GAS), "--out", out)[1]


@pytest.fixture
def hostile(put, out, cenik):
    files = [
        put(name, changed(text, "Klid ", ""))
        for name, text in (("a", POWER), ("b", changed(MISPRINTED, "2024", "2025")))
    ]
    return cenik("ingest", *files, "--product", HOSTILE, "--out", out)[1]


def test_a_documents_text_stays_text_in_reports_and_the_terminal(hostile, out):
    assert "<script>alert(1)</script> [a](//b) *c* [31m" in hostile
    pages = [path.read_text(encoding="utf-8") for path in out.glob("reports/*.html")]
    assert len(pages) == 3
    assert all("<script" not in page and "&lt;script&gt;" in page for page in pages)
    assert r"&lt;/script&gt; \[a\](//b) \*c\*" in next(out.glob("reports/*.md")).read_text(encoding="utf-8")


def test_exports_open_in_czech_excel_and_hold_no_formula(hostile, out, tmp_path):
    ingest.export(tmp_path / "t.csv", out=out)
    assert (tmp_path / "t.csv").read_bytes().startswith(b"\xef\xbb\xbflist_id;")
    with (tmp_path / "t.csv").open(encoding="utf-8-sig", newline="") as file:
        row = next(csv.DictReader(file, delimiter=";"))
    assert (row["product"][:5], row["net"], row["supplier"]) == ("'=1+1", "3000,00", "Lípa Energie, s.r.o.")
    ingest.export(tmp_path / "t.xlsx", out=out)
    cells = {
        name.value: cell for name, cell in zip(*openpyxl.load_workbook(tmp_path / "t.xlsx").active[1:2], strict=True)
    }
    assert (cells["product"].data_type, cells["product"].value[:4], cells["net"].value) == ("s", "=1+1", 3000)
