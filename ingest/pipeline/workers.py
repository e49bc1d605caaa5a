"""Worker processes, so that a document which hangs or crashes a library costs only that document.

They are plain subprocesses and not multiprocessing's, which would re-run a calling script on Windows and macOS.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, LifoQueue
from typing import Any, Self

from cenik_schemas.messages import Message
from ingest.errors import PassingError

WATCH_SECONDS = 0.25
_START = "import sys; sys.path[:] = sys.argv[2:]; from ingest.pipeline.serve import serve; serve(sys.argv[1])"
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"), "1")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _too_slow(seconds: float) -> Message:
    return Message("reading it took more than {seconds} seconds", seconds=f"{seconds:g}")


class _Worker:
    def __init__(self, preload: str = "") -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-c", _START, preload, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
        )
        self.since: float | None = None  # when its current task began
        self.verdict = Message("the reader crashed on this document")

    def call(self, function: str, arguments: tuple[object, ...], seconds: float) -> tuple[bool, Any]:
        """A late answer does not count, so that the outcome does not hang on when the task was last looked at."""
        assert self.process.stdin and self.process.stdout
        self.since = began = time.monotonic()
        try:
            pickle.dump((function, arguments, seconds), self.process.stdin)
            self.process.stdin.flush()
            answer: tuple[bool, Any] = pickle.load(self.process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.close()
            return False, PassingError(self.verdict)
        self.since = None
        return answer if time.monotonic() - began <= seconds else (False, PassingError(_too_slow(seconds)))

    def police(self, seconds: float, memory_mb: int) -> None:
        """Kill a task that is over a limit, along with the OCR program that it may be running."""
        since = self.since
        if since is None or time.monotonic() - since < min(2 * WATCH_SECONDS, seconds):
            return
        import psutil

        with suppress(psutil.Error):
            family = [process := psutil.Process(self.process.pid), *process.children()]
            if time.monotonic() - since > seconds:
                self.verdict = _too_slow(seconds)
            elif sum(each.memory_info().rss for each in family) > memory_mb * 2**20:
                self.verdict = Message("reading it needed more than {megabytes} MB of memory", megabytes=memory_mb)
            else:
                return
            for each in family:
                each.kill()

    def close(self) -> None:
        self.since = None
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                pipe and pipe.close()


_early: list[_Worker] = []


def start_early() -> None:
    """Start the next pool's first worker now, so that it loads the readers while this process loads the rest."""
    _early.append(_Worker(preload="ingest.pipeline.tasks"))


class Pool:
    """Runs functions in up to `jobs` processes, which start when they are first needed."""

    def __init__(self, jobs: int | None, seconds: float, memory_mb: int) -> None:
        self.jobs = jobs or cores()
        self._limits = seconds, memory_mb
        self._threads = ThreadPoolExecutor(self.jobs)
        self._idle: LifoQueue[_Worker] = LifoQueue()
        self._all: list[_Worker] = []
        while _early:
            self._all.append(_early.pop())
            self._idle.put(self._all[-1])
        self._closed = threading.Event()
        threading.Thread(target=self._police, daemon=True).start()

    def submit(self, function: str, *arguments: object) -> Future[Any]:
        """`function` is "module:name". The future raises RefusedError if the task refuses, fails or is killed.

        That is a PassingError where another try may succeed. A library that cannot be imported gives a CenikError.
        """
        return self._threads.submit(self._run, function, arguments)

    def _run(self, function: str, arguments: tuple[object, ...]) -> Any:
        try:
            worker = self._idle.get_nowait()
        except Empty:
            worker = _Worker()
            self._all.append(worker)
        succeeded, value = worker.call(function, arguments, self._limits[0])
        if worker.process.returncode is None:
            self._idle.put(worker)
        if not succeeded:
            raise value
        return value

    def _police(self) -> None:
        while not self._closed.wait(WATCH_SECONDS):
            for worker in list(self._all):
                worker.police(*self._limits)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._all:
            worker.process.kill()
        self._threads.shutdown()
        self._closed.set()
        for worker in self._all:
            worker.close()
