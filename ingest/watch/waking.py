"""When a running watcher should look at its folder again."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import watchfiles

from ingest.watch.settings import Settings

POLL_MS = 2000


@contextmanager
def changes(settings: Settings) -> Iterator[threading.Event]:
    """An event that is set whenever something in the drop folder changes, also while a pass is running."""
    changed, stop = threading.Event(), threading.Event()
    thread = threading.Thread(target=_listen, args=(settings, changed, stop), daemon=True)
    thread.start()
    try:
        yield changed
    finally:
        stop.set()
        thread.join(POLL_MS / 1000)


def _listen(settings: Settings, changed: threading.Event, stop: threading.Event) -> None:
    out = settings.out.resolve()
    listening = False
    while not stop.is_set():
        try:
            for found in watchfiles.watch(
                settings.folder.resolve(),
                watch_filter=lambda _, path: not f"{path}{os.sep}".startswith(f"{out}{os.sep}"),
                stop_event=stop,
                rust_timeout=1000,
                yield_on_timeout=True,
                force_polling=settings.poll or None,
                poll_delay_ms=POLL_MS,
                ignore_permission_denied=True,
            ):
                if found or not listening:  # a file may have come before the listening began
                    changed.set()
                listening = True
        except (OSError, RuntimeError):  # a share that is away; the periodic rescan reports it
            listening = False
            time.sleep(POLL_MS / 1000)
