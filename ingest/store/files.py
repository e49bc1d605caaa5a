"""Where things lie in the output folder, and how they get there whole."""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from cenik_schemas import FORMAT_VERSION
from ingest.errors import CenikError

INDEX_MARKER = "_index"  # no list has this id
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
        self.regulated = root / "regulated.parquet"
        self.book_state = root / "book.json"
        self.imports = root / "imports"
        self.refusals = root / "refused"
        self.wordings = root / "wordings.toml"
        self.language = root / "language.txt"
        self.waiting = root / "waiting.json"
        self.pending = root / ".pending"
        self._scratch = root / ".scratch"
        self._stamp = root / "store.json"
        self._unsynced: dict[Path, bool] = {}  # folders whose sync is put off, and whether each needs one
        self._read_stamp()

    def _read_stamp(self) -> None:
        stamp = read_json(self._stamp) if self.exists else {"format": FORMAT_VERSION}
        version = stamp.get("format") if isinstance(stamp, dict) else None
        if version not in range(1, FORMAT_VERSION + 1):
            raise CenikError(
                f"{self._stamp}: the store has format version {version}, and this release reads up to "
                f"{FORMAT_VERSION}; upgrade cenik-ingest. Nothing was changed"
            )
        self.format: int = stamp["format"]
        self.outdated = self.format < FORMAT_VERSION or "migrating" in stamp  # the next write migrates it

    def stamp(self, migrating: bool = False) -> None:
        self.write_json(self._stamp, {"format": FORMAT_VERSION} | ({"migrating": True} if migrating else {}))
        self._read_stamp()

    @property
    def exists(self) -> bool:
        return self._stamp.is_file()

    @property
    def is_pending(self) -> bool:
        return self.pending.is_dir() and any(self.pending.iterdir())

    def mark_pending(self, *list_ids: str) -> None:
        """Note that what derives from some dossiers, or with none named the index page, is about to be out of date."""
        for name in list_ids or [INDEX_MARKER]:
            (self.pending / name).touch()
        sync(self.pending)

    def refusal(self, sha256: str) -> Path:
        return self.refusals / f"{checked_id(sha256)}.json"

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
            self._read_stamp()  # whoever held the lock may have migrated the store
            if not self.exists:
                self.stamp()
            yield

    @contextmanager
    def if_idle(self) -> Iterator[bool]:
        """Keep writers out for a while, unless one is at work. Gives whether none was."""
        from filelock import FileLock, Timeout

        lock = FileLock(self.root / ".lock")
        with suppress(Timeout):
            lock.acquire(blocking=False)
        try:
            yield lock.is_locked
        finally:
            lock.release()

    def write(self, path: Path, data: bytes) -> None:
        """Replace a file in one step, durably. A file that already has this content is left alone."""
        if path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data:
            return
        path.parent.mkdir(exist_ok=True)
        try:
            self.put_in_place({path: self._stage("next", data)})
        except OSError as error:
            raise _unwritten(path, error) from error

    def stage(self, name: str, data: bytes) -> Path:
        """Write a file durably where no reader looks: readers take every file in tariffs/ for a tariff."""
        try:
            return self._stage(f"staged-{name}", data)
        except OSError as error:
            raise _unwritten(self._scratch, error) from error

    def _stage(self, name: str, data: bytes) -> Path:
        scratch = self._scratch / name
        try:
            with scratch.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        except OSError:
            scratch.unlink(missing_ok=True)
            raise
        return scratch

    def put_in_place(self, staged: dict[Path, Path]) -> None:
        for path, scratch in staged.items():
            scratch.replace(path)
        for parent in {path.parent for path in staged}:
            if parent in self._unsynced:
                self._unsynced[parent] = True
            else:
                sync(parent)

    @contextmanager
    def syncing_once(self, *folders: Path) -> Iterator[None]:
        """Make the entries of some folders durable at the end, for files whose order does not matter."""
        self._unsynced = dict.fromkeys(folders, False)
        try:
            yield
        finally:
            written, self._unsynced = self._unsynced, {}
        for folder in filter(written.get, written):
            sync(folder)

    def write_json(self, path: Path, value: object, indent: int | None = None) -> None:
        self.write(path, (json.dumps(value, indent=indent) + "\n").encode())

    def remove(self, path: Path) -> None:
        if path.exists():
            path.unlink()
            sync(path.parent)


def _unwritten(path: Path, error: OSError) -> CenikError:
    return CenikError(f"{path}: cannot be written: {error.strerror}. The next run will finish the work")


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


def seal(content: object, name: str = "content", **labels: object) -> bytes:
    """JSON with a checksum, for what cannot be made again."""
    body = json.dumps(content)
    head = json.dumps({"format": FORMAT_VERSION, **labels, "sha256": hashlib.sha256(body.encode()).hexdigest()})
    return f'{head[:-1]}, "{name}": {body}}}\n'.encode()


def read_sealed(path: Path, name: str = "content") -> Any:
    stored = read_json(path)
    content = stored.get(name) if isinstance(stored, dict) else None
    if content is None or hashlib.sha256(json.dumps(content).encode()).hexdigest() != stored.get("sha256"):
        raise CenikError(f"{path}: damaged (its checksum does not match); restore it from a backup")
    return content
