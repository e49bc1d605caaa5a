"""Checking and ingesting documents."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ingest.api.common import DEFAULTS, OUT, AnyPath, Paths
from ingest.pipeline.checking import Source, check_files
from ingest.pipeline.inputs import expand
from ingest.pipeline.options import Options
from ingest.pipeline.publishing import publishing
from ingest.pipeline.results import FileResult, Result
from ingest.pipeline.workers import Pool
from ingest.store.files import Folder

if TYPE_CHECKING:
    pass


def check(paths: Paths, *, options: Options = DEFAULTS) -> Result:
    """Read and validate files or folders. Nothing is written."""
    return Result(list(process(files_in(paths), None, options)))


def ingest(paths: Paths, out: AnyPath = OUT, *, options: Options = DEFAULTS) -> Result:
    """Read and validate files or folders, publish the lists that pass, and keep the others as held."""
    return Result(list(process(files_in(paths, out), out, options)))


def files_in(paths: Paths, out: AnyPath | None = None) -> list[str]:
    return expand([paths] if isinstance(paths, str | os.PathLike) else paths, Path(out) if out else None)


def process(files: list[str], out: AnyPath | None, options: Options) -> Iterator[FileResult]:
    """The results one by one, so that a large batch need not be kept. With no `out`, the files are only checked."""
    sources = (Source(path, options.header) for path in files)
    if out is None:
        with Pool(options.jobs, options.timeout, options.memory_mb) as pool:
            yield from (result for result, _ in check_files(sources, options, pool))
    else:
        with publishing(Folder(Path(out)), options) as publisher:
            yield from publisher.ingest(sources)
