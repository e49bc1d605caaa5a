"""Files to validated lists. Workers read, several at a time; this process validates what they have finished."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ingest.book.book import Book
from ingest.errors import PassingError, RefusedError
from ingest.extract.tokens.vocabulary import load_tables
from ingest.model import Finding, PriceList
from ingest.pipeline.documents import Document, Source, documents_of
from ingest.pipeline.options import Options
from ingest.pipeline.readings import Reading, prefer
from ingest.pipeline.results import FileResult
from ingest.pipeline.teaching import wording_files
from ingest.pipeline.workers import Pool
from ingest.read.kinds import kind_of
from ingest.store.files import Folder
from ingest.validate import Case, consult, judge, prepare, validate

AHEAD = 16  # documents for each worker that may be read before their turn
AHEAD_BYTES = 100_000_000
BATCH = 24
GATHERING = 1.5  # seconds of waiting for a full batch, as each validation has a fixed cost
LAST = 3  # documents for each worker, so few that they are not worth dividing into two batches


class Means(NamedTuple):
    """What documents are read with."""

    options: Options
    pool: Pool
    book: Book | None
    store: Folder | None = None  # whose book and wordings count

    @property
    def wordings(self) -> tuple[Path, ...]:
        return wording_files(self.store, self.options)


@dataclass
class _Job:
    document: Document
    first: Future[Reading] | None = None
    reading: Reading = field(default_factory=lambda: Reading(""))
    passing: bool = False
    read: list[PriceList] = field(default_factory=list)  # the first reading's lists, before they were validated
    cases: list[Case] = field(default_factory=list)
    revision: int = 0  # of the book that they were put to
    again: list[tuple[str, Future[Reading]]] = field(default_factory=list)


def check_documents(
    sources: Iterable[Source], means: Means, meanwhile: Callable[[], None] | None = None
) -> Iterator[tuple[Document, FileResult]]:
    """The result of each document, in order, against the book as it is when its turn comes.

    `meanwhile` fills the waits for the last readings, which come in ever smaller batches.
    """
    if means.wordings:
        load_tables(means.wordings)  # a faulty file stops the run before it begins
    waiting = (document for source in sources for document in documents_of(source, means.pool))
    reading: deque[_Job] = deque()
    checked: deque[_Job] = deque()
    given = False  # whether a result has been given since `meanwhile` was called
    while True:
        while _has_room([*reading, *checked], means.pool) and (document := next(waiting, None)):
            reading.append(_start(document, means))
        ready = bool(checked) and all(future.done() for _, future in checked[0].again)
        if meanwhile and given and not ready and _awaits_the_last(reading, checked, means.pool):
            meanwhile()
            given = False
        if ready or (checked and not reading):
            given = True
            yield _finish(checked.popleft(), means.book)
        elif reading:
            checked += _check_ready(reading, means)
        else:
            return


def _awaits_the_last(reading: deque[_Job], checked: deque[_Job], pool: Pool) -> bool:
    """Whether a core would be idle at the end, if this process did nothing until the few documents left are read."""
    if not reading:
        return bool(checked)
    return pool.jobs > 1 and _has_room([*reading, *checked], pool) and not _is_read(reading[-1])


def _has_room(jobs: list[_Job], pool: Pool) -> bool:
    return len(jobs) < AHEAD * pool.jobs and sum(len(job.document.data) for job in jobs) < AHEAD_BYTES


def _submit(document: Document, reader: str, means: Means) -> Future[Reading]:
    book = means.book and (means.store.root if means.store else "shipped")
    return means.pool.submit(
        "ingest.pipeline.tasks:read", document.data, reader, means.wordings, document.source.header, book
    )


def _start(document: Document, means: Means) -> _Job:
    if document.refusal:
        return _Job(
            document,
            reading=Reading("", refused=document.refusal.message),
            passing=isinstance(document.refusal, PassingError),
        )
    reader = means.options.reader
    return _Job(document, _submit(document, "pdfium" if reader == "auto" else reader, means))


def _result(future: Future[Reading], reader: str) -> Reading:
    try:
        return future.result()
    except RefusedError as error:
        return Reading(reader, refused=error.message)


def _check_ready(reading: deque[_Job], means: Means) -> list[_Job]:
    """Wait for the next few documents, validate them together with all that are ready, and read the held ones again."""
    if reading[0].first:
        prepare()  # while the workers are busy
    halved = means.pool.jobs > 1 and len(reading) > LAST * means.pool.jobs
    batch = list(reading)[: min(len(reading) // 2 if halved else BATCH, BATCH)]
    wait([job.first for job in batch if job.first], GATHERING)
    jobs: list[_Job] = []
    while reading and len(jobs) < BATCH and (not jobs or _is_read(reading[0])):
        job = reading.popleft()
        if job.first:
            job.reading = _result(job.first, means.options.reader)
            job.passing = job.reading.passing or isinstance(job.first.exception(), PassingError)
        job.read, job.revision = job.reading.lists, means.book.revision if means.book else 0
        job.cases = [case for each in job.read for case in consult(each, means.book)]
        jobs.append(job)
    lists = iter(judge([case for job in jobs for case in job.cases], means.book))
    for job in jobs:
        job.reading = replace(job.reading, lists=list(islice(lists, len(job.cases))))
        if means.options.reader == "auto":
            job.again = [(reader, _submit(job.document, reader, means)) for reader in _other_readers(job)]
    return jobs


def _is_read(job: _Job) -> bool:
    return job.first is None or job.first.done()


def _other_readers(job: _Job) -> tuple[str, ...]:
    reading = job.reading
    if not reading.doubtful and not any(
        _may_be_misread(error, each) for each in reading.lists for error in each.errors
    ):
        return ()
    return ("pdfplumber", "camelot") if kind_of(job.document.data) == "pdf" and not reading.scanned else ()


def _may_be_misread(error: Finding, price_list: PriceList) -> bool:
    """No other reader can help a list that was read well and says something that a person must decide on."""
    if error.code == "regulated_mismatch":
        return error.price is not None
    return error.code != "unread_term" and not (error.code == "conflict" and price_list.sheet.tables)


def _finish(job: _Job, book: Book | None) -> tuple[Document, FileResult]:
    reading, document = job.reading, job.document
    if book and book.revision != job.revision:  # the lists before it have taught the book something
        cases = [case for each in job.read for case in consult(each, book)]
        reading = reading if cases == job.cases else replace(reading, lists=judge(cases, book))
    for reader, future in job.again:
        other = _result(future, reader)
        reading = prefer(reading, replace(other, lists=validate(other.lists, book)))
    lists = [_placed(replace(each, source_sha256=document.sha256 or ""), document.member) for each in reading.lists]
    result = FileResult(document.source.path, reading.refused, lists, [], reading.tables, document.sha256)
    result.passing = job.passing
    return document, result


def _placed(price_list: PriceList, member: str | None) -> PriceList:
    """The findings of an archive's member name it."""
    if member is None:
        return price_list
    places = (replace(each, location=": ".join(filter(None, (member, each.location)))) for each in price_list.findings)
    return replace(price_list, findings=tuple(places))
