"""A task that hangs, crashes or eats memory costs only itself."""

import pytest

from ingest.errors import RefusedError
from ingest.pipeline.workers import Pool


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
