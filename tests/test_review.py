"""Accepting, rejecting and withdrawing."""

from datetime import date

import pytest

import ingest
from tests.lists import POWER, POWER_ID, changed, codes, nets
from tests.test_checks import without
from tests.test_store import MISPRINTED, actions, edition, snapshot


@pytest.fixture
def hold(put, out):
    def ingest_text(text):
        path = put("held.txt", text)
        result = ingest.ingest(path, out)
        assert actions(result) == ["held"]
        return path, result.lists[0].list_id

    return ingest_text


def test_suggestions_are_recorded_beside_the_printed_values_and_outlast_a_rerun(hold, out, cenik):
    path, _ = hold(MISPRINTED)
    assert cenik("accept", POWER_ID, "--suggestions", "--by", "billing", "--reason", "typo", "--out", out)[0] == 0
    (decision,) = cenik("show", POWER_ID, "--out", out, "--json")[1]["decisions"]
    assert (decision["by"], decision["reason"], bool(decision["at"])) == ("billing", "typo", True)
    assert decision["changes"] == [
        {"what": "D02d breaker 3x25", "printed": "150.00 (191.50)", "decided": "150.00 (181.50)"}
    ]
    before = snapshot(out)
    again = ingest.ingest(path, out)
    assert (actions(again), again.ok, again.lists[0].status, snapshot(out)) == (["unchanged"], True, "ok", before)


def test_nothing_changes_while_an_error_remains(hold, out):
    hold(MISPRINTED)
    before = snapshot(out)
    done = ingest.accept(POWER_ID, out, reason="guess", prices={"D02d breaker 3x25": "170"})
    assert (done.published, codes(done.price_list), snapshot(out)) == (False, {"breaker_ladder"}, before)


def test_prices_can_be_added_for_all_rates(hold, out):
    hold(without(POWER, "Systémové"))
    ingest.accept(POWER_ID, out, reason="from the regulator", prices={"all system_services": "212,82"})
    published = nets(ingest.load(POWER_ID, out))
    assert str(published["D02d system_services"]) == str(published["D25d system_services"]) == "212.82"


def test_a_filled_in_header_gives_the_list_its_id(hold, out):
    path, undated = hold(changed(POWER, ", platný od 1. 1. 2024", ""))
    with pytest.raises(ingest.CenikError, match="cannot be waived"):
        ingest.accept(undated, out, reason="no", waive=["missing_header"])
    ingest.accept(undated, out, reason="from the mail", header={"valid_from": date(2024, 1, 1)})
    again = ingest.ingest(path, out)
    assert (actions(again), again.lists[0].list_id, ingest.verify(out).ok) == (["unchanged"], POWER_ID, True)


def test_a_filled_in_header_does_not_replace_a_list_unasked(hold, put, out):
    ingest.ingest(put("first", POWER), out)
    _, undated = hold(changed(edition(1, 3050), ", platný od 1. 1. 2024", ""))
    done = ingest.accept(undated, out, reason="date", header={"valid_from": date(2024, 1, 1)})
    assert codes(done.price_list) == {"reissued"}


@pytest.mark.parametrize("name", ["unknown_row", "1"])
def test_a_named_finding_can_be_waived(name, hold, out):
    hold(POWER + "Zelená energie (Kč/MWh)\t50,00\t50,00\n")
    assert not ingest.accept(POWER_ID, out, reason="optional extra").published
    done = ingest.accept(POWER_ID, out, reason="optional extra", waive=[name])
    assert (done.published, done.decision.changes[0]["decided"], ingest.verify(out).ok) == (True, "waived", True)


def test_two_prices_for_one_key_need_a_choice(hold, out):
    hold(POWER + "Stálý plat (Kč/měsíc)\t100,00 (121,00)\t110,00 (133,10)\n")
    with pytest.raises(ingest.CenikError, match="choose one"):
        ingest.accept(POWER_ID, out, reason="either", waive=["conflict"])
    assert ingest.accept(POWER_ID, out, reason="the later", prices={"D25d supplier_fee": 110}).published


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--set", "D99d tax=1"], "names no price"),
        (["--set", "D02d tax=lots"], "is no price"),
        (["--set", "D02d tax"], "needs an amount"),
        (["--waive", "band_gap"], "nothing to waive"),
    ],
)
def test_a_wrong_correction_is_explained(options, message, hold, out, cenik):
    hold(MISPRINTED)
    status, printed = cenik("accept", POWER_ID, "--reason", "x", "--out", out, *options)
    assert (status, message in printed) == (2, True)


def test_a_reissue_replaces_shows_the_diff_and_keeps_the_old_version(hold, put, out, cenik):
    first = put("first", POWER)
    ingest.ingest(first, out)
    hold(edition(1, 3050))
    status, printed = cenik("accept", POWER_ID, "--reason", "corrected by the supplier", "--out", out, "--json")
    assert (status, [(c["old"], c["new"]) for c in printed["diff"]["changes"]]) == (0, [("3000.00", "3050.00")])
    assert (out / "archive" / f"{POWER_ID}.1.parquet").exists()
    assert actions(ingest.ingest(first, out)) == ["unchanged"]
    assert ingest.tariffs(POWER_ID, out).net[0] == 3050


def test_a_rejected_list_stays_rejected(hold, out):
    path, _ = hold(MISPRINTED)
    ingest.reject(POWER_ID, out, reason="asked for a new one")
    assert actions(ingest.ingest(path, out)) == ["unchanged"]
    assert ingest.lists(out).status.tolist() == ["rejected"]


def test_a_withdrawn_list_leaves_billing_and_can_come_back(put, out):
    path = put("a", POWER)
    ingest.ingest([path, put("b", edition(7, 3100))], out)
    ingest.withdraw(POWER_ID, out, reason="never offered")
    ingest.ingest(path, out)
    assert POWER_ID not in set(ingest.tariffs(out=out).list_id)
    assert "first edition" in next(out.glob("reports/*07-01.md")).read_text(encoding="utf-8")
    assert ingest.accept(POWER_ID, out, reason="offered after all").published
    assert POWER_ID in set(ingest.tariffs(out=out).list_id)
