"""Nights that go wrong, and how the operator learns of it."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from datetime import date, timedelta

import pytest

import ingest
from benchmarks.processes import CENIK, kill_family
from ingest import cli
from ingest.store.files import Folder
from ingest.watch import arrivals, attention, run, status
from tests.lists import GAS, GAS_ID, POWER, POWER_ID, SAMPLES, changed
from tests.test_store import MISPRINTED, snapshot
from tests.test_watch import events, wait_for

pytestmark = pytest.mark.usefixtures("inbox")
NO_TIME = ("--timeout", "0.0001")


@pytest.fixture
def mail(put, tmp_path):
    """A notify command, and a function that gives what it has got since it was last asked."""
    box = put("mail", "")
    script = put("mail.py", f"import sys; open({str(box)!r}, 'ab').write(sys.stdin.buffer.read())")

    def read():
        text = box.read_text(encoding="utf-8")
        box.write_text("")
        return text

    return f'"{sys.executable}" "{script}"', read


@pytest.fixture
def today(monkeypatch):
    def move_to(day):
        class Moved(date):
            today = staticmethod(lambda: day)

        for module in (run, status):
            monkeypatch.setattr(module, "date", Moved)

    return move_to


@pytest.fixture
def health(cenik, out):
    return lambda *more: cenik("status", "--out", out, "--json", *more)


def latest(out):
    return (out / "runs" / "latest.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("fault", ["no such folder", "not valid TOML", "damaged", "ZeroDivisionError"])
def test_a_failure_is_notified_of_and_becomes_the_latest_run(fault, night, mail, put, inbox, out, health, monkeypatch):
    put("in/a.txt", GAS)
    words = put("words.toml", "")
    options = ("--notify", mail[0], "--wordings", words)
    assert (night(*options)[0], "1 published" in mail[1]()) == (0, True)
    {
        "no such folder": lambda: shutil.rmtree(inbox),
        "not valid TOML": lambda: words.write_text("[labels"),
        "damaged": lambda: (out / "watch.json").write_text("{"),
        "ZeroDivisionError": lambda: monkeypatch.setattr(arrivals, "scan", lambda *_: 1 / 0),
    }[fault]()
    assert cli.run(list(map(str, ("watch", inbox, "--once", "--out", out, *options)))) == 2
    assert mail[1]() == latest(out)
    assert latest(out).startswith("# Price lists: the run failed") and fault in latest(out)
    level, found = health()
    assert (level, fault in found["last_run"]["failed"]) == (2, True)


def test_a_faulty_settings_file_still_says_whom_to_tell(cenik, mail, put, out):
    config = put("cenik.toml", f"out = 'out'\nfolder = \"in\nlang = 'cs'\nnotify = '{mail[0]}'")
    assert cenik("watch", "--once", "--config", config)[0] == 2
    assert mail[1]() == latest(out)
    assert "běh selhal" in latest(out) and "cenik.toml" in latest(out)


def test_a_store_that_is_too_new_is_notified_of_and_not_touched(night, mail, put, out):
    put("out/store.json", '{"format": 99}')
    before = snapshot(out)
    assert night("--notify", mail[0])[0] == 2
    assert ("format version 99" in mail[1](), snapshot(out)) == (True, before)


@pytest.mark.parametrize("library", ["pandera", "pyarrow", "filelock", "pypdfium2", "typer"])
def test_a_broken_installation_exits_with_2(library, mail, put, inbox, out):
    shutil.copy(SAMPLES / "gas.pdf", inbox)
    broken = put(f"broken/{library}.py", "raise ImportError('torn')").parent
    paths = os.pathsep.join(filter(None, (str(broken), os.environ.get("PYTHONPATH"))))
    command = [CENIK, "watch", inbox, "--once", "--settle", "0", "--out", out, "--notify", mail[0]]
    assert subprocess.run(command, env=os.environ | {"PYTHONPATH": paths}, capture_output=True).returncode == 2
    assert ("torn" in mail[1]()) == (library != "typer")  # without it, the options cannot be read


def test_a_running_watcher_tells_of_a_lasting_failure_once(mail, inbox, out):
    command = [CENIK, "watch", inbox, "--rescan", "0.1", "--out", out, "--notify", mail[0]]
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    try:
        wait_for((out / "runs" / "watch.log").exists)
        inbox.rmdir()
        wait_for(lambda: (out / "runs" / "watch.log").read_text().count("failed") > 3)
        inbox.mkdir()
        wait_for(lambda: "failed" not in latest(out))
    finally:
        kill_family(process)
    assert mail[1]().count("the run failed") == 1


def test_a_killed_run_shows_in_the_status_and_in_the_next_summary(night, health, put, out, monkeypatch):
    put("in/a.txt", GAS)
    with monkeypatch.context() as patch:
        patch.setattr(run, "_record", lambda *_: sys.exit(9))
        night()
    assert (health()[0], "did not finish" in health()[1]["problems"][0]) == (2, True)
    assert "did not finish" in night()[1]
    assert (health()[0], night()) == (0, (0, ""))


def test_a_file_that_ran_out_of_time_is_tried_a_few_times_and_again_with_other_limits(night, put, out):
    put("in/a.pdf", (SAMPLES / "gas.pdf").read_bytes())
    assert [events(night, *NO_TIME) for _ in range(5)] == [["refused"]] * 3 + [[]] * 2
    assert "tried no more" in sorted((out / "runs").glob("2*.md"))[-1].read_text(encoding="utf-8")
    summary = night("--json")[1]["summary"]
    assert (summary["published"], summary["waiting"]["refused"]) == (1, 0)


def test_a_scan_is_tried_again_once_tesseract_is_there(night, put, ocr, monkeypatch):
    from PIL import Image

    Image.new("L", (1200, 1600), "white").save(put("in/a.png", b""))
    with monkeypatch.context() as patch:
        patch.setenv("PATH", "")
        assert "Tesseract" in night()[1]
        assert [events(night) for _ in range(3)] == [["refused"], ["refused"], []]
    assert "Tesseract" not in night("--json")[1]["files"][0]["refused"]
    assert events(night) == []


def test_a_refused_file_waits_until_it_is_replaced_or_rejected(night, put, cenik, out, monkeypatch):
    for name in "abc":
        put(f"in/{name}.txt", f"letter {name}")
    night()
    put("in/a.txt", GAS)
    put("in/b.txt", "").unlink()
    cenik("reject", "c.txt", "--reason", "a letter", "--out", out)
    monkeypatch.setattr(arrivals, "VERSION", "99")
    assert events(night) == ["published"]
    assert [each.name for each in ingest.status(out).waiting] == ["b.txt"]


@pytest.mark.skipif(os.name != "posix", reason="links need privileges")
def test_linked_folders_are_followed_once_and_a_dead_link_is_reported(night, put, inbox, out, tmp_path):
    put("in/real/a.txt", GAS)
    share = put("share/b.txt", POWER).parent
    put("beside.txt", MISPRINTED)
    links = {"alias": "real", "share": share, "twice": share, "up": "..", "store": out / "sources", "real/loop": inbox}
    for name, target in (links | {"dead": tmp_path / "away", "self": "self"}).items():
        (inbox / name).symlink_to(target)
    (share / "back").symlink_to(inbox)
    ingest.ingest(put("c.txt", "letter"), out)
    found = {os.path.relpath(file["path"], inbox): file["refused"] for file in night("--json")[1]["files"]}
    assert (list(found), found["dead"]) == (["dead", "real/a.txt", "self", "share/b.txt"], "a link that leads nowhere")
    put("away/d.txt", changed(GAS, "Teplo", "Jiný"))
    (inbox / "self").unlink()
    summary = night("--json")[1]["summary"]
    assert (summary["published"], summary["waiting"]["refused"]) == (1, 1)


def test_every_command_finds_the_store_in_the_settings(cenik, put, out, tmp_path, monkeypatch):
    config = put("etc/cenik.toml", 'folder = "../in"\nout = "../out"\nsettle = 0\nsupplier = "Jiný"')
    monkeypatch.chdir(tmp_path)
    assert cenik("ingest", put("a.txt", GAS), "--config", config)[0] == 0
    monkeypatch.setenv("CENIK_CONFIG", str(config))
    assert GAS_ID in cenik("list")[1]
    assert GAS_ID not in cenik("list", "--out", "other")[1]
    monkeypatch.delenv("CENIK_CONFIG")
    monkeypatch.setattr("ingest.cli.settings.SYSTEM_FILE", config)
    commands = ["show", GAS_ID], ["diff", GAS_ID, GAS_ID], ["verify"], ["status"], ["watch", "--once"]
    assert [cenik(*each)[0] for each in commands] == [0] * 5
    assert cenik("regulated", "imports", "--config", put("bad.toml", "ot = 1"))[0] == 2
    assert not (tmp_path / "output").exists()


def test_status_tells_what_waits_and_since_when(night, health, put, cenik, out):
    assert health()[0] == 2  # there is no store
    put("in/a.txt", GAS)
    night()
    assert (health()[0], health()[1]["last_run"]["published"]) == (0, 1)
    put("in/b.txt", MISPRINTED)
    put("in/c.txt", "letter")
    night()
    before = snapshot(out)
    level, found = health()
    assert (level, snapshot(out)) == (1, before)
    waiting = {(each["state"], each["name"], each["days"]) for each in found["waiting"]}
    assert waiting == {("held", POWER_ID, 0), ("refused", "c.txt", 0)}
    assert cenik("status", "--out", out)[1].startswith("ATTENTION: 1 published, 2 waiting\n")


def test_status_fails_when_runs_stay_away(night, health, put, out):
    ingest.ingest(put("a.txt", GAS), out)
    assert (health()[0], health("--max-age", "26")[0]) == (0, 2)
    night()
    path = out / "runs" / "latest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"started": "2025-01-01T03:30:00+00:00"}))
    assert (health()[0], health("--max-age", "1000000")[0]) == (2, 0)


def test_status_fails_while_a_summary_is_unsent(night, health, put):
    put("in/a.txt", GAS)
    night("--notify", "exit 1")
    assert health()[0] == 2
    night("--notify", "exit 0")
    assert health()[0] == 0


@pytest.mark.parametrize("opened", [1, 200])
@pytest.mark.parametrize("harm", [os.remove, lambda path: path.write_bytes(path.read_bytes()[:-9])])
@pytest.mark.parametrize("where", ["tariffs/*gas*", "lists/*gas*", "sources/*", "catalog.json", "regulated.parquet"])
def test_status_finds_damage(where, harm, opened, health, put, out, monkeypatch):
    ingest.ingest([put("a.txt", GAS), put("b.txt", POWER)], out, options=ingest.Options(jobs=1))
    monkeypatch.setattr(status, "LISTS_OPENED", opened)
    assert health()[0] == 0
    harm(next(out.glob(where)))
    assert health()[0] == 2


def test_status_does_not_wait_for_a_writer(health, put, out):
    ingest.ingest(put("a.txt", GAS), out)
    with Folder(out).locked():
        Folder(out).mark_pending(GAS_ID)
        assert (health()[0], health()[1]["busy"]) == (0, True)
    assert health()[0] == 2


def test_what_has_waited_a_week_is_recalled_each_week(night, mail, put, today):
    put("in/a.txt", MISPRINTED)
    night()
    told = {}
    for days in (6, 7, 8, 13, 15):
        today(date.today() + timedelta(days=days))
        assert night("--notify", mail[0])[0] == 0
        told[days] = f"has waited for a person for {days} days" in mail[1]()
    assert told == {6: False, 7: True, 8: False, 13: False, 15: True}


def test_a_book_that_runs_out_is_warned_of_until_it_is_extended(night, health, put, today):
    put("in/a.txt", changed(POWER, "1. 1. 2024", "1. 1. 2040"))
    today(date(2040, 11, 30))
    night()
    assert (health()[0], health()[1]["book"][0]["last_day"]) == (0, "2040-12-31")
    for day in (date(2040, 12, 1), date(2041, 1, 1)):
        today(day)
        assert ("end on 2040-12-31" in night()[1], night()[1], health()[0]) == (True, "", 1)
    put("in/b.txt", changed(POWER, "1. 1. 2024", "1. 1. 2041"))
    assert (night("--json")[1]["summary"]["book"], health()[0]) == ([], 0)


def test_an_area_with_old_lists_only_raises_no_alarm():
    old = attention.Reach("gas", "PPD", date(2026, 12, 31), in_use=False)
    assert list(attention.running_out([old], date(2026, 12, 24), 30)) == []


def test_the_summary_names_attachments_that_gave_no_list(night, inbox, out):
    with zipfile.ZipFile(inbox / "a.zip", "w") as archive:
        archive.writestr("list.txt", GAS)
        archive.writestr("letter.txt", "Dobrý den")
    assert night()[0] == 0
    assert "a.zip/letter.txt: " in latest(out)


def test_the_summary_speaks_czech(night, put, out):
    put("in/a.txt", MISPRINTED)
    put("in/b.txt", GAS)
    put("in/c.txt", "letter")
    night("--lang", "cs")
    put("in/d.txt", changed(GAS, "1. 1. 2024", "1. 7. 2024", "1 500,00", "1 600,00"))
    summary = night("--lang", "cs", "--json")[1]["summary"]
    text = "".join(path.read_text(encoding="utf-8") for path in (out / "runs").glob("2*.md"))
    assert "## Pozdržené" in text and "from 2024-07-01" in summary["events"][0]["detail"]
    words = set(text.replace(",", " ").split())
    assert not words & {"the", "for", "from", "of", "is", "not", "area", "with", "edition", "2024-07-01", "CZK"}
