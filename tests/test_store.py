"""Publishing, and what billing finds in the output folder."""

import errno
import hashlib
import os
import re
from datetime import date
from decimal import Decimal

import duckdb
import pandas as pd
import pyarrow.parquet as pq
import pytest

import ingest
from benchmarks.kills import contents
from tests.lists import GAS, POWER, POWER_ID, POWER_NET, ROOT, SAMPLES, changed, warnings

MISPRINTED = changed(POWER, "181,50", "191,50")


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != ".lock")
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


def actions(result):
    return [outcome.action for file in result.files for outcome in file.outcomes]


def edition(month, price):
    return changed(POWER_NET, "1. 1. 2024", f"1. {month}. 2024", "3000,00", f"{price},00")


def test_pandas_and_duckdb_read_exact_decimals(put, out):
    ingest.ingest([put("a", POWER), put("b", changed(GAS, "115,00", "115,12345"))], out)
    frame = pd.read_parquet(out / "tariffs")
    assert frame[frame.unit == "CZK/m3/year"].net.tolist() == [Decimal("115.12345")]
    query = "select sum(net), typeof(any_value(net)) from read_parquet(?) where component = 'tax'"
    assert duckdb.execute(query, [f"{out}/tariffs/*.parquet"]).fetchone() == (Decimal("56.6"), "DECIMAL(18,5)")
    assert pq.read_schema(out / "tariffs" / f"{POWER_ID}.parquet").metadata[b"cenik_format_version"] == b"2"
    assert len(ingest.tariffs(out=out)) == len(frame)


def test_a_held_list_is_kept_and_stays_out_of_the_tariffs(put, out):
    assert actions(ingest.ingest(put("a", MISPRINTED), out)) == ["held"]
    assert list((out / "tariffs").iterdir()) == []
    assert ingest.load(POWER_ID, out).errors[0].code == "vat_mismatch"
    assert (
        out / "sources" / f"{hashlib.sha256(MISPRINTED.encode()).hexdigest()}.txt"
    ).read_bytes() == MISPRINTED.encode()


def test_a_rerun_changes_nothing(put, out):
    files = [put("a", MISPRINTED), put("b", GAS)]
    ingest.ingest(files, out)
    before = snapshot(out)
    assert actions(ingest.ingest(files, out)) == ["held", "unchanged"]
    assert snapshot(out) == before


def test_the_same_list_in_another_form_is_unchanged_and_other_prices_are_held(put, out):
    files = [put("a", POWER), put("b", POWER_NET.replace("\t", ";")), put("c", edition(1, 3050))]
    result = ingest.ingest(files, out)
    assert actions(result) == ["published", "unchanged", "held"]
    assert [error.code for error in result.lists[2].errors] == ["reissued"]
    assert ingest.tariffs(POWER_ID, out).net[0] == 3000


def test_a_corrected_document_takes_over_from_the_held_one(put, out):
    ingest.ingest([put("a", MISPRINTED), put("b", POWER)], out)
    assert ingest.lists(out).status.tolist() == ["superseded", "published"]


def test_reading_again_with_an_option_leaves_nothing_waiting(put, out):
    undated = put("a", changed(POWER, ", platný od 1. 1. 2024", ""))
    ingest.ingest(undated, out)
    ingest.ingest(undated, out, options=ingest.Options(valid_from=date(2024, 1, 1)))
    assert sorted(ingest.lists(out).status) == ["published", "superseded"]


def test_editions_in_any_order_end_in_the_same_store(put, tmp_path):
    files = [put(str(month), edition(month, 3000 + month)) for month in (1, 4, 7)]
    ingest.ingest(files, tmp_path / "batch")
    for at in (2, 0, 1):
        ingest.ingest(files[at], tmp_path / "mixed")
    assert contents(tmp_path / "batch") == contents(tmp_path / "mixed")
    index = pd.read_parquet(tmp_path / "batch" / "price_lists.parquet")
    assert index.successor_from.tolist() == [date(2024, 4, 1), date(2024, 7, 1), None]
    in_force = [ingest.in_force(POWER_ID, day, tmp_path / "batch") for day in (date(2023, 1, 1), date(2024, 6, 30))]
    assert in_force == [None, POWER_ID.replace("01-01", "04-01")]


def test_other_regulated_prices_for_the_same_date_are_warned_of(put, out):
    dated = changed(POWER_NET, "2024", "2040") + "Regulované ceny platí od 1. 1. 2040.\n"
    files = [
        put("a", dated),
        put("b", changed(dated, "Klid", "Mír")),
        put("c", changed(dated, "Klid", "Ruch", "2000,00", "2010,00")),
    ]
    assert ["regulated_differs" in warnings(each) for each in ingest.ingest(files, out).lists] == [False, False, True]


def test_a_documents_names_cannot_leave_the_store(put, out):
    result = ingest.ingest(put("a", changed(POWER, "Lípa Energie, s.r.o.", "../../Zlá\\cesta " + "x" * 300)), out)
    assert [path.stem for path in (out / "tariffs").iterdir()] == [result.lists[0].list_id]
    with pytest.raises(ingest.CenikError, match="no list"):
        ingest.load("../store", out)


def test_a_full_disk_at_any_write_is_made_good_by_the_next_run(put, tmp_path, monkeypatch):
    files, real = [put("a", POWER)], os.fsync
    ingest.ingest(files, tmp_path / "clean")
    clean = contents(tmp_path / "clean")
    for failing in range(0, 20, 2):
        calls = iter(range(99))

        def fsync(descriptor, calls=calls, failing=failing):
            if next(calls) >= failing:
                raise OSError(errno.ENOSPC, "No space left on device")
            real(descriptor)

        out = tmp_path / str(failing)
        with monkeypatch.context() as patch, pytest.raises((ingest.CenikError, OSError), match="No space"):
            patch.setattr(os, "fsync", fsync)
            ingest.ingest(files, out)
        assert contents(out).items() <= clean.items()
        ingest.ingest(files, out)
        assert contents(out) == clean


@pytest.mark.parametrize("victim", ["tariffs/*", "price_lists.parquet", "catalog.json"])
def test_verify_finds_damage_that_rebuild_mends(victim, put, out):
    ingest.ingest(put("a", POWER), out)
    sound, path = contents(out), next(out.glob(victim))
    path.write_bytes(path.read_bytes()[:99])
    assert [problem.split(": ")[0] for problem in ingest.verify(out).problems] == [str(path)]
    assert ingest.verify(out, rebuild=True).ok
    assert contents(out) == sound


@pytest.mark.parametrize("victim", ["sources/*", "lists/*"])
def test_verify_finds_a_changed_source_or_dossier(victim, put, out):
    ingest.ingest(put("a", POWER), out)
    path = next(out.glob(victim))
    path.write_bytes(path.read_bytes().replace(b"3000", b"3001"))
    assert str(path) in ingest.verify(out).problems[0]


def test_a_newer_store_is_refused_untouched(put, out, cenik):
    put("out/store.json", '{"format": 3}')
    status, printed = cenik("ingest", put("a", POWER), "--out", out)
    assert (status, "format version 3" in printed, [p.name for p in out.iterdir()]) == (2, True, ["store.json"])


def test_the_documented_query_gives_the_bill(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    list_id = ingest.ingest(SAMPLES / "electricity.pdf").lists[0].list_id
    query = re.search(r"```sql\n(.*?)```", (ROOT / "docs" / "tariffs.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    year = ingest.bill(list_id, ingest.Usage("D25d", "3x25", Decimal(2), Decimal(3)))
    assert duckdb.connect().execute(query).fetchall() == [(list_id, year.net, year.gross)]
