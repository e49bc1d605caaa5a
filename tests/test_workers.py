"""A task that hangs, crashes or eats memory costs only itself."""

import pytest

from ingest.errors import PassingError, RefusedError
from ingest.pipeline.workers import Pool
from tests.lists import SAMPLES


@pytest.mark.parametrize(
    ("task", "seconds", "reason"),
    [
        (("time:sleep", 60), 1, "more than 1 seconds"),
        (("os:abort",), 60, "crashed"),
        (("builtins:exec", "import time; ballast = b'x' * 400_000_000; time.sleep(60)", {}), 60, "more than 200 MB"),
        (("builtins:int", "x"), 60, "the reader failed: ValueError"),
    ],
)
def test_the_next_task_runs(task, seconds, reason):
    with Pool(1, seconds, memory_mb=200) as pool:
        doomed, following = pool.submit(*task), pool.submit("builtins:print", "noise")
        with pytest.raises(RefusedError, match=reason):
            doomed.result()
        assert following.result() is None


def test_a_passing_cause_stays_one():
    with Pool(1, 60, memory_mb=200) as pool, pytest.raises(PassingError, match="tesseract-ocr-ces"):
        pool.submit("ingest.read.ocr.engine:tesseract", "").result()


def test_a_library_that_cannot_be_imported_fails_the_run(cenik, put, monkeypatch):
    monkeypatch.syspath_prepend(put("broken/pypdfium2.py", "import a_lost_library").parent)
    status, printed = cenik("check", SAMPLES / "electricity.pdf")
    assert (status, "a_lost_library" in printed) == (2, True)


def test_an_answer_after_the_limit_does_not_count_though_nobody_has_looked_yet(monkeypatch):
    monkeypatch.setattr("ingest.pipeline.workers.WATCH_SECONDS", 600)
    with Pool(1, 0.01, memory_mb=200) as pool, pytest.raises(PassingError, match=r"more than 0\.01 seconds"):
        pool.submit("time:sleep", 0.02).result()
