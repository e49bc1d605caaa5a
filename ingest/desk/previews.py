"""Documents are drawn in a worker process with limits, so that none can hang or crash the desk."""

import threading
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from cenik_schemas.messages import Message
from ingest.errors import PassingError
from ingest.pipeline.workers import Pool

SECONDS = 20.0  # for one page, or for the text of one document
REST_SECONDS = 600  # for which a document that went over a limit is not tried again


class Previews:
    def __init__(self, memory_mb: int, seconds: float = SECONDS) -> None:
        self._stack, self._seconds = ExitStack(), seconds
        self._pool = self._stack.enter_context(Pool(1, seconds, memory_mb))
        self._turn = threading.Lock()
        self._failed: dict[Path, tuple[float, str]] = {}  # until when, and why

    def draw(self, task: str, source: Path, *arguments: object) -> Any:
        """Run a function of `drawing` on a file's content. A document that hangs costs its time once, not per page."""
        if not self._turn.acquire(timeout=2 * self._seconds):
            raise PassingError(Message("other documents are being drawn; try again in a moment"))
        try:
            until, why = self._failed.get(source, (0.0, ""))
            if time.monotonic() < until:
                raise PassingError(why)
            return self._run(task, source, arguments)
        finally:
            self._turn.release()

    def _run(self, task: str, source: Path, arguments: tuple[object, ...]) -> Any:
        try:
            return self._pool.submit(f"ingest.desk.drawing:{task}", source.read_bytes(), *arguments).result()
        except PassingError as error:
            self._failed[source] = time.monotonic() + REST_SECONDS, error.message
            raise

    def close(self) -> None:
        self._stack.close()
