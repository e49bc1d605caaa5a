"""Checking and ingesting documents."""

import os
from collections.abc import Iterator
from pathlib import Path

from ingest.api.common import DEFAULTS, OUT, AnyPath, Paths
from ingest.book.book import Book
from ingest.pipeline.checking import Means, check_documents
from ingest.pipeline.documents import Source, by_file
from ingest.pipeline.inputs import expand
from ingest.pipeline.options import Options
from ingest.pipeline.publishing import publishing
from ingest.pipeline.results import FileResult, Result
from ingest.pipeline.workers import Pool
from ingest.store.book import open_book
from ingest.store.files import Folder


def check(paths: Paths, out: AnyPath | None = None, *, options: Options = DEFAULTS) -> Result:
    """Read and validate files or folders, with the book and the wordings of a store if one is named. Writes nothing."""
    return Result(list(process(files_in(paths, out), out, options, publish=False)))


def ingest(paths: Paths, out: AnyPath = OUT, *, options: Options = DEFAULTS) -> Result:
    """Read and validate files or folders, publish the lists that pass, and keep the others as held."""
    return Result(list(process(files_in(paths, out), out, options)))


def files_in(paths: Paths, out: AnyPath | None = None) -> list[str]:
    return expand([paths] if isinstance(paths, str | os.PathLike) else paths, Path(out) if out else None)


def process(files: list[str], out: AnyPath | None, options: Options, publish: bool = True) -> Iterator[FileResult]:
    """The results one by one, so that a large batch need not be kept."""
    sources = (Source(path, options.header) for path in files)
    folder = None if out is None else Folder(Path(out))
    if folder and publish:
        with publishing(folder, options) as publisher:
            yield from publisher.ingest(sources)
        return
    store = folder if folder and folder.exists else None
    book = open_book(store) if store else Book.shipped()
    with Pool(options.jobs, options.timeout, options.memory_mb) as pool:
        yield from by_file(check_documents(sources, Means(options, pool, book if options.book else None, store)))
