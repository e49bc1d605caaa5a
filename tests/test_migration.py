"""tests/store_v1 was written by the release of format version 1."""

import json
import shutil
from decimal import Decimal

import pandas as pd
import pytest

import ingest
from benchmarks.kills import contents
from ingest.store.files import Folder
from tests.lists import GAS_ID, POWER_ID, ROOT, SAMPLES
from tests.test_store import snapshot

OLD = ROOT / "tests" / "store_v1"
ONE_JOB = ingest.Options(jobs=1)


class Killed(BaseException):
    pass


@pytest.fixture(autouse=True)
def store(out):
    shutil.copytree(OLD, out)


def views(cenik, out):
    """Every version of every list, with its prices, findings and decisions."""
    versions = ((GAS_ID, 1), (GAS_ID, 2), (POWER_ID, 1))
    return [cenik("show", list_id, "--revision", number, "--out", out, "--json")[1] for list_id, number in versions]


def test_it_is_read_as_it_is(cenik, out):
    before = snapshot(out)
    assert sorted(ingest.lists(out).status) == ["held", "published", "replaced"]
    assert ingest.bill("teplo", ingest.Usage(mwh=10, segment="household"), out).net == Decimal("18740.00")
    assert (ingest.verify(out).problems, len(views(cenik, out)), ingest.status(out).level) == ([], 3, 1)
    assert set(ingest.tariffs(out=out).side) == {"supplier", "regulated"}
    assert {path: data for path, data in snapshot(out).items() if ".lock" not in str(path)} == before


def test_the_first_write_migrates_it_with_every_list_decision_and_id(cenik, out):
    before, table = views(cenik, out), pd.read_parquet(out / "tariffs")
    assert before[1]["decisions"]
    ingest.ingest(SAMPLES / "electricity.pdf", out)
    assert json.loads((out / "store.json").read_text()) == {"format": 2}
    assert (views(cenik, out), ingest.verify(out).problems) == (before, [])
    kept = pd.read_parquet(out / "tariffs").query("list_id == @GAS_ID").reset_index(drop=True)
    pd.testing.assert_frame_equal(kept[table.columns], table, check_dtype=False)
    assert (out / "regulated.parquet").exists()


def test_its_held_list_can_be_accepted(out):
    assert ingest.accept(POWER_ID, out, reason="misprint", suggestions=True).published
    assert ingest.verify(out).ok


def test_its_documents_are_not_published_again_even_under_a_better_name(out, monkeypatch):
    monkeypatch.setattr(ingest.PriceList, "natural_id", property(lambda self: f"better_{self.header.commodity}"))
    result = ingest.ingest(OLD / "sources", out, options=ONE_JOB)
    current = ingest.lists(out).query("status in ('published', 'held')")
    assert sorted(zip(current.status, current.list_id, strict=True)) == [
        ("held", "better_electricity"),  # in place of the earlier reading
        ("published", GAS_ID),
    ]
    assert "published" not in {outcome.action for file in result.files for outcome in file.outcomes}


def test_a_kill_at_any_write_of_the_migration_is_harmless(cenik, out, tmp_path, monkeypatch):
    before, put_in_place, writes = views(cenik, out), Folder.put_in_place, []

    def migrate(folder, dying_at=None):
        def counted(self, staged):
            writes.append(staged)
            if len(writes) == dying_at:
                raise Killed
            put_in_place(self, staged)

        writes.clear()
        with monkeypatch.context() as patch:
            patch.setattr(Folder, "put_in_place", counted)
            ingest.ingest([], folder, options=ONE_JOB)

    migrate(out)
    for at in range(1, len(writes) + 1):
        copy = shutil.copytree(OLD, tmp_path / str(at))
        with pytest.raises(Killed):
            migrate(copy, at)
        assert (views(cenik, copy), len(pd.read_parquet(copy / "tariffs"))) == (before, len(before[1]["prices"]))
        migrate(copy)
        assert (contents(copy), ingest.verify(copy).problems) == (contents(out), [])


def test_a_damaged_one_is_not_migrated(cenik, out):
    (out / "lists" / f"{GAS_ID}.json").write_text("{")
    status, shown = cenik("ingest", SAMPLES / "gas_dump.txt", "--out", out)
    assert (status, "not migrated" in shown, json.loads((out / "store.json").read_text())) == (2, True, {"format": 1})
