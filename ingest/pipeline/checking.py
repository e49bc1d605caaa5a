"""Files to validated lists. Workers read, several at a time; this process validates what they have finished."""

import hashlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, NamedTuple

from ingest.errors import RefusedError
from ingest.extract.tokens.vocabulary import load_tables
from ingest.pipeline.inputs import load
from ingest.pipeline.options import Options
from ingest.pipeline.readings import Reading, prefer
from ingest.pipeline.results import FileResult
from ingest.pipeline.workers import Pool
from ingest.read.kinds import kind_of
from ingest.validate import prepare, validate

AHEAD = 16  # documents for each worker that may be read before their turn
AHEAD_BYTES = 100_000_000
BATCH = 24


class Source(NamedTuple):
    path: str
    header: dict[str, Any]  # fields for what the document leaves out
    sha256: str | None = None  # the content that it must still have


@dataclass
class _Job:
    source: Source
    data: bytes = b""
    first: Future[Reading] | None = None
    reading: Reading = field(default_factory=lambda: Reading(""))
    again: list[tuple[str, Future[Reading]]] = field(default_factory=list)


def check_files(
    sources: Iterable[Source], options: Options, pool: Pool, meanwhile: Callable[[], None] | None = None
) -> Iterator[tuple[FileResult, bytes]]:
    """The result and the content of each file, in order. `meanwhile` fills the wait for the last second readings."""
    if options.wordings:
        load_tables(options.wordings)  # a faulty file stops the run before it begins
    waiting = iter(sources)
    reading: deque[_Job] = deque()
    checked: deque[_Job] = deque()
    while True:
        while (
            len(reading) + len(checked) < AHEAD * pool.jobs
            and sum(len(j.data) for j in (*reading, *checked)) < AHEAD_BYTES
        ):
            if (source := next(waiting, None)) is None:
                break
            reading.append(_start(source, options, pool))
        ready = bool(checked) and all(future.done() for _, future in checked[0].again)
        if checked and not reading and not ready and meanwhile:
            meanwhile()
            meanwhile = None
        if ready or (checked and not reading):
            yield _finish(checked.popleft())
        elif reading:
            checked += _check_ready(reading, options, pool)
        else:
            return


def _submit(job: _Job, reader: str, options: Options, pool: Pool) -> Future[Reading]:
    return pool.submit("ingest.pipeline.tasks:read", job.data, reader, options.wordings, job.source.header)


def _start(source: Source, options: Options, pool: Pool) -> _Job:
    job = _Job(source)
    try:
        job.data = load(source.path)
        if source.sha256 and source.sha256 != hashlib.sha256(job.data).hexdigest():
            raise RefusedError("it changed while it was being read")
        job.first = _submit(job, "pdfium" if options.reader == "auto" else options.reader, options, pool)
    except RefusedError as error:
        job.reading.refused = str(error)
    return job


def _result(future: Future[Reading], reader: str) -> Reading:
    try:
        return future.result()
    except RefusedError as error:
        return Reading(reader, refused=str(error))


def _validate_all(readings: list[Reading]) -> None:
    lists = iter(validate([each for reading in readings for each in reading.lists]))
    for reading in readings:
        reading.lists = list(islice(lists, len(reading.lists)))


def _check_ready(reading: deque[_Job], options: Options, pool: Pool) -> list[_Job]:
    """Wait for the next few documents, validate them together with all that are ready, and read the held ones again."""
    if reading[0].first:
        prepare()  # while the workers are busy
    jobs: list[_Job] = []
    while (
        reading and len(jobs) < BATCH and (len(jobs) < 2 * pool.jobs or not reading[0].first or reading[0].first.done())
    ):
        job = reading.popleft()
        if job.first:
            job.reading = _result(job.first, options.reader)
        jobs.append(job)
    _validate_all([job.reading for job in jobs])
    for job in jobs:
        if options.reader == "auto" and not job.reading.settled:
            others = ("ocr-again",) if job.reading.scanned else ("pdfplumber", "camelot") * (kind_of(job.data) == "pdf")
            job.again = [(reader, _submit(job, reader, options, pool)) for reader in others]
    return jobs


def _finish(job: _Job) -> tuple[FileResult, bytes]:
    reading = job.reading
    others = [_result(future, reader) for reader, future in job.again]
    _validate_all(others)
    for other in others:
        reading = prefer(reading, other)
    sha256 = hashlib.sha256(job.data).hexdigest() if job.first else None
    lists = [replace(each, source_sha256=sha256 or "") for each in reading.lists]
    return FileResult(job.source.path, reading.refused, lists, [], reading.tables, sha256), job.data
