"""The drop folder."""

import json
import shutil
import subprocess
import sys
import threading
import time

import pytest

from benchmarks.kills import contents, sample_inbox, trials
from benchmarks.processes import CENIK, kill_family
from tests.lists import GAS, GAS_ID, POWER, POWER_ID, ROOT, SAMPLES, changed
from tests.test_checks import without
from tests.test_store import MISPRINTED, snapshot


def events(night, *more):
    return [event["action"] for event in night("--json", *more)[1]["summary"]["events"]]


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_a_night_reports_once_and_touches_no_file(night, put, inbox, out):
    for name, text in {"a.txt": GAS, "sub/b.txt": MISPRINTED, "c.txt": "letter"}.items():
        put(f"in/{name}", text)
    for ignored in (".hidden", "~$lock.xlsx", "d.pdf.crdownload", "e.part", ".git/f"):
        put(f"in/{ignored}", POWER)
    before = snapshot(inbox)
    status, printed = night("--json")
    assert (status, [event["action"] for event in printed["summary"]["events"]]) == (
        1,
        ["published", "refused", "held"],
    )
    assert f"(../reports/{GAS_ID}.html)" in (out / "runs" / "latest.md").read_text(encoding="utf-8")
    assert night() == (0, "")
    assert json.loads((out / "runs" / "latest.json").read_text())["waiting"] == {"held": 1, "refused": 1}
    assert "refused" in (out / "runs" / "watch.log").read_text(encoding="utf-8")
    assert snapshot(inbox) == before


def test_files_are_known_by_their_content(night, put):
    first = put("in/a.txt", GAS)
    night()
    shutil.copy(first, first.with_name("copy.txt"))
    first.rename(first.with_name("renamed.txt"))
    assert events(night) == []
    put("in/copy.txt", POWER)
    assert events(night) == ["published"]


def test_a_file_that_was_half_there_is_read_once_it_is_whole(night, put):
    whole = (SAMPLES / "gas.pdf").read_bytes()
    for part, expected in ((b"", "refused"), (whole[:5000], "refused"), (whole, "published")):
        put("in/a.pdf", part)
        assert events(night) == [expected]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells who has a file open for writing")
def test_a_file_that_is_open_for_writing_is_left_for_later(night, inbox):
    with (inbox / "a.txt").open("w", encoding="utf-8") as file:
        file.write(without(GAS, "63 - 630"))
        file.flush()
        assert night("--json")[1]["summary"]["deferred"] == ["a.txt"]
    assert events(night) == ["published"]


def test_a_file_that_changes_while_settling_is_left_for_later(night, put):
    put("in/a.txt", GAS[:200])
    writer = threading.Timer(0.5, put, ["in/a.txt", GAS])
    writer.start()
    summary = night("--json", "--settle", "2")[1]["summary"]
    writer.join()
    assert (summary["deferred"], summary["events"]) == (["a.txt"], [])


def test_held_files_are_tried_again_on_request_and_with_new_wordings_or_a_new_version(night, put, monkeypatch):
    put("in/a.txt", POWER + "Zelená energie (Kč/MWh)\t50,00\t50,00\n")
    assert [events(night), events(night), events(night, "--retry")] == [["held"], [], ["held"]]
    monkeypatch.setattr("ingest.watch.arrivals.VERSION", "99")
    assert events(night) == ["held"]
    summary = night("--json", "--wordings", put("own.toml", '[labels]\n"Zelená energie" = "ignore"'))[1]["summary"]
    assert (summary["published"], summary["waiting"]["held"]) == (1, 0)


def test_the_notify_command_runs_when_something_happened_and_again_if_it_failed(night, put, tmp_path):
    put("in/a.txt", GAS)
    mail = tmp_path / "mail"
    script = put("mail.py", f"import sys; open({str(mail)!r}, 'ab').write(sys.stdin.buffer.read())")
    assert night("--notify", "exit 3")[0] == 2
    for _ in range(2):
        assert night("--notify", f'"{sys.executable}" "{script}"') == (0, "")
    assert mail.read_text(encoding="utf-8").count("# Price lists: 1 published") == 1


def test_an_expired_list_is_warned_of_once_and_until_it_has_a_successor(night, put):
    put("in/a.txt", changed(POWER, "1. 1. 2024", "1. 1. 2024 do 30. 6. 2024"))
    assert f"{POWER_ID} expired on 2024-06-30" in night()[1]
    assert night() == (0, "")
    put("in/b.txt", changed(POWER, "1. 1. 2024", "1. 7. 2024"))
    assert night("--json")[1]["summary"]["expiring"] == []


def test_settings_come_from_one_file(put, cenik, out):
    put("in/lipa/2024/a.txt", without(POWER, "Dodavatel"))
    config = put("cenik.toml", 'folder = "in"\nout = "out"\nsettle = 0\n[subfolders.lipa]\nsupplier = "Lípa Energie"')
    assert cenik("watch", "--once", "--config", config)[0] == 0
    assert (out / "tariffs" / f"{POWER_ID}.parquet").exists()
    status, printed = cenik("watch", "--once", "--config", put("bad.toml", 'folder = "in"\nsetle = 1'))
    assert (status, "bad.toml: `setle`" in printed) == (2, True)


@pytest.mark.parametrize("more", [[], ["--poll"]])
def test_a_running_watcher_takes_what_arrives(more, put, inbox, out):
    process = subprocess.Popen(
        [CENIK, "watch", inbox, "--settle", "0.1", "--out", out, *more], stdout=subprocess.DEVNULL
    )
    try:
        wait_for((out / "runs" / "latest.md").exists)
        put("in/new/a.txt", GAS)
        wait_for((out / "reports" / f"{GAS_ID}.html").exists)
        assert process.poll() is None
    finally:
        kill_family(process)


def test_two_runs_at_once_do_the_work_once(put, inbox, out, tmp_path):
    put("in/a.txt", GAS)
    put("in/b.txt", POWER)
    command = [CENIK, "watch", inbox, "--once", "--settle", "0", "--json", "--out"]
    runs = [subprocess.Popen([*command, to], stdout=subprocess.PIPE) for to in (out, out, tmp_path / "clean")]
    published = [json.loads(run.communicate()[0])["summary"]["published"] for run in runs]
    assert sorted(published[:2]) == [0, 2]
    assert contents(out) == contents(tmp_path / "clean")


def test_what_a_killed_run_published_is_reported_by_the_next(night, put, monkeypatch):
    put("in/a.txt", GAS)
    with monkeypatch.context() as patch:
        patch.setattr("ingest.watch.run._record", lambda *_: sys.exit(9))
        assert night()[0] == 9
    assert events(night) == ["published"]


def test_kills_over_the_samples(inbox, tmp_path):
    assert [each.faults for each in trials(sample_inbox(inbox), tmp_path, kills=4, seed=1)] == [[]] * 4


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_the_systemd_units_are_valid(put):
    units = [
        put(path.name, path.read_text().replace("/opt/cenik/bin/cenik", CENIK))
        for path in ROOT.glob("deploy/*-nightly.*")
    ]
    verified = subprocess.run(["systemd-analyze", "verify", *units], capture_output=True, text=True)
    assert (len(units), verified.returncode, "cenik" in verified.stderr) == (2, 0, False)


def test_the_cron_line_and_the_example_settings_work(put, cenik, inbox, out):
    *schedule, _, _, command = (ROOT / "deploy" / "cenik.cron").read_text().splitlines()[-1].split(maxsplit=7)
    arguments = command.replace("/etc/cenik.toml", str(ROOT / "deploy" / "cenik.toml")).split()
    assert schedule == ["30", "3", "*", "*", "*"]
    assert cenik(*arguments, inbox, "--out", out) == (0, "")
