"""The folder runs/: summaries, the log and the mark of a run under way. A run that fails can still write here."""

import json
import os
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from ingest.report.wording import printable
from ingest.store.files import read_json, sync

LOG_BYTES = 5_000_000
LATEST = "latest"


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


class Journal:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._mark = folder / ".running"

    def page(self, name: str) -> Path:
        return self.folder / f"{name}.md"

    def record(self, facts: dict[str, Any], text: str, keep: bool) -> str:
        """Write a run as the latest. Returns its name: with `keep`, one of its own, under which it stays."""
        name: str = facts["started"][:23].replace(":", "").replace(".", "") + "Z" if keep else LATEST
        for each in dict.fromkeys((name, LATEST)):
            self._write(self.page(each), text)
            self._write(self.page(each).with_suffix(".json"), json.dumps(facts, indent=1) + "\n")
        return name

    def latest(self) -> dict[str, Any] | None:
        path = self.page(LATEST).with_suffix(".json")
        return read_json(path) if path.exists() else None

    def begin(self, started: str) -> None:
        self._write(self._mark, started)

    def end(self) -> None:
        self._mark.unlink(missing_ok=True)

    @property
    def unfinished(self) -> str | None:
        """When the run began that has not come to its end."""
        with suppress(FileNotFoundError):
            return self._mark.read_text(encoding="utf-8")
        return None

    def log(self, *lines: str) -> None:
        path = self.folder / "watch.log"
        if path.exists() and path.stat().st_size > LOG_BYTES:
            path.replace(path.with_suffix(".log.1"))
        time = datetime.now(UTC).isoformat(timespec="seconds")
        with path.open("a", encoding="utf-8") as file:
            file.writelines(f"{time} {printable(line)}\n" for line in lines)

    def _write(self, path: Path, text: str) -> None:
        """In one step, and without the store's lock, which a failed run may never have got."""
        self.folder.mkdir(parents=True, exist_ok=True)
        scratch = self.folder / f".{os.getpid()}.part"
        try:
            with scratch.open("wb") as file:
                file.write(text.encode(errors="replace"))
                file.flush()
                os.fsync(file.fileno())
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
        sync(self.folder)
