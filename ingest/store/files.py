"""Where things lie in the output folder, and how they get there whole."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cenik_schemas import FORMAT_VERSION
from ingest.errors import CenikError

_ID = re.compile(r"[a-z0-9][a-z0-9_-]{0,240}")


class Folder:
    """An output folder. Making one touches nothing, and refuses a store of a newer format."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.tariffs = root / "tariffs"
        self.price_lists = root / "price_lists.parquet"
        self.dossiers = root / "lists"
        self.sources = root / "sources"
        self.archive = root / "archive"
        self.reports = root / "reports"
        self.runs = root / "runs"
        self.catalog = root / "catalog.json"
        self.pending = root / ".pending"
        self._scratch = root / ".scratch"
        self._stamp = root / "store.json"
        stamp = read_json(self._stamp) if self.exists else {"format": FORMAT_VERSION}
        version = stamp.get("format") if isinstance(stamp, dict) else None
        if version != FORMAT_VERSION:
            raise CenikError(
                f"{self._stamp}: the store has format version {version}, and this release reads {FORMAT_VERSION}; "
                "upgrade cenik-ingest. Nothing was changed"
            )

    @property
    def exists(self) -> bool:
        return self._stamp.is_file()

    def tariff(self, list_id: str) -> Path:
        return self.tariffs / f"{checked_id(list_id)}.parquet"

    def dossier(self, list_id: str) -> Path:
        return self.dossiers / f"{checked_id(list_id)}.json"

    def source(self, sha256: str, kind: str) -> Path:
        return self.sources / f"{sha256}.{kind}"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Wait for any other writer, then clear away what a killed one left half written."""
        from filelock import FileLock

        self.root.mkdir(parents=True, exist_ok=True)
        with FileLock(self.root / ".lock"):
            for folder in (self._scratch, self.pending, self.tariffs):
                folder.mkdir(exist_ok=True)
            for leftover in self._scratch.iterdir():
                leftover.unlink()
            if not self.exists:
                self.write_json(self._stamp, {"format": FORMAT_VERSION})
            yield

    def write(self, path: Path, data: bytes) -> None:
        """Replace a file in one step, durably. A file that already has this content is left alone."""
        if path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data:
            return
        path.parent.mkdir(exist_ok=True)
        # Not beside the target: readers take every file in tariffs/ for a tariff.
        scratch = self._scratch / "next"
        try:
            with scratch.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            scratch.replace(path)
        except OSError as error:
            scratch.unlink(missing_ok=True)
            raise CenikError(
                f"{path}: cannot be written: {error.strerror}. The next run will finish the work"
            ) from error
        sync(path.parent)

    def write_json(self, path: Path, value: object, indent: int | None = None) -> None:
        self.write(path, (json.dumps(value, indent=indent) + "\n").encode())

    def remove(self, path: Path) -> None:
        if path.exists():
            path.unlink()
            sync(path.parent)


def is_id(text: str) -> bool:
    return bool(_ID.fullmatch(text))


def checked_id(list_id: str) -> str:
    if not is_id(list_id):
        raise CenikError(f"{list_id!r} is not the id of a list; `cenik list` shows the ids")
    return list_id


def sync(folder: Path) -> None:
    """Make a folder's entries durable. Windows cannot open a folder, and journals them by itself."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except ValueError as error:
        raise CenikError(f"{path}: damaged ({error}); see `cenik verify`") from error
