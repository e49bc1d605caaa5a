"""Invoicing a table of supply points. Each row is checked and given its plan; the arithmetic goes by columns."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import pyarrow as pa

from cenik_schemas.messages import Message
from ingest.billing.columns import Job, price_jobs
from ingest.billing.contract import Contract
from ingest.billing.days import Day, Period
from ingest.billing.files.points import Point, Points
from ingest.billing.files.result import check_name, open_result
from ingest.billing.files.sources import about
from ingest.billing.invoice import Invoicer, Order
from ingest.billing.lines import to_crowns
from ingest.billing.options import OPEN_FILES, InvoiceOptions, open_market, open_profiles, paths_of, remembering
from ingest.billing.profile import Profile
from ingest.billing.summary import BadRow, Batch, BatchNote
from ingest.billing.usage import Exact
from ingest.book.book import Book
from ingest.errors import CenikError

ROWS_AT_ONCE = (100, 5000)  # the fewest and the most; between them, a twentieth of the table
OPEN_LISTS = 1000
_NO_READINGS = Message("The profile has no rows for the point, so its consumption is divided by days.")

Progress = Callable[[int, int], None]  # takes the rows that are done, and all rows


class Run:
    """One batch."""

    def __init__(self, book: Book, open_contract: Callable[[str], Contract]) -> None:
        self._invoicer = Invoicer(book)
        self._contract = remembering(open_contract, OPEN_LISTS)
        self._profiles = remembering(open_profiles, OPEN_FILES)
        self._market = remembering(open_market, OPEN_FILES)
        self._market_for = lru_cache(OPEN_FILES)(lambda options: self._market(replace(options, profile=None, law=True)))
        self._billed: dict[tuple[str, str], list[tuple[Day, Day, int]]] = defaultdict(list)
        self._errors: list[BadRow] = []
        self._notes: dict[str, list[int]] = defaultdict(list)
        self._invoices = self._lines = self._net = self._vat = 0

    def invoice_all(
        self, table: Path, result: Path, defaults: tuple[str | None, Exact, InvoiceOptions], progress: Progress | None
    ) -> Batch:
        list_id, _, options = defaults
        check_name(result)
        _refuse_overwriting(result, [table, *paths_of(options.profile or ()), *paths_of(options.market)])
        points = Points(table, *defaults)
        self._open_shared(list_id, options)
        step = min(max(len(points) // 20, ROWS_AT_ONCE[0]), ROWS_AT_ONCE[1])
        with open_result(result) as writer:
            for start in range(0, len(points), step):
                if jobs := list(self._prepare_each(points.read(start, step))):
                    writer.write_table(self._price(jobs))
                if progress:
                    progress(min(start + step, len(points)), len(points))
            if not self._invoices and not self._errors:
                raise CenikError(about(table, Message("the table has no rows")))
        notes = [BatchNote(*each) for each in self._notes.items()]
        if points.unused:
            notes.insert(0, BatchNote(Message("These columns are not used: {names}.", names=points.unused), []))
        net, vat = to_crowns(self._net), to_crowns(self._vat)
        return Batch(result, self._invoices, self._lines, net, vat, tuple(self._errors), tuple(notes))

    def _price(self, jobs: list[Job]) -> pa.Table:
        table, net, vat = price_jobs(jobs)
        self._invoices += len(jobs)
        self._lines += table.num_rows
        self._net += net
        self._vat += vat
        return table

    def _open_shared(self, list_id: str | None, options: InvoiceOptions) -> None:
        """A fault in what the whole batch was given is a wrong call, and no row's."""
        if list_id:
            self._contract(list_id)
        if options.profile:
            self._profiles(options.profile)
        self._market_for(options)

    def _prepare_each(self, points: Iterable[Point]) -> Iterator[Job]:
        for point in points:
            try:
                yield self._prepare(point)
            except CenikError as error:
                self._errors.append(BadRow(point.row, point.name, error.message))

    def _prepare(self, point: Point) -> Job:
        if point.problem or not point.list_id:
            raise CenikError(point.problem or Message("give the contract's list in the column list_id"))
        contract, options, profile = self._contract(point.list_id), point.options, self._profile(point)
        market = self._market_for(options)
        plan, measures, notes = self._invoicer.prepare(Order(contract, point.usage, profile, market, options.law))
        self._claim_days(point, contract.list_id, plan.period)
        for note in [*notes, _NO_READINGS] if options.profile and not profile else notes:
            self._notes[note].append(point.row)
        return Job(point.name, point.row, plan, measures)

    def _profile(self, point: Point) -> Profile | None:
        if not point.options.profile:
            return None
        profiles, usage = self._profiles(point.options.profile), point.usage
        profile = profiles.of(point.name)
        if profile is None and (usage.vt, usage.mwh, usage.watts) == (None, None, None):
            raise CenikError(about(profiles.path, Message("there are no readings of this point")))
        return profile

    def _claim_days(self, point: Point, list_id: str, period: Period) -> None:
        """A row that was pasted twice would bill its point twice."""
        billed = self._billed[point.name, list_id]
        for first, last, row in billed:
            if first <= period.last and period.first <= last:
                raise CenikError(Message("an overlap: row {row} bills some of these days of this point", row=row))
        billed.append((period.first, period.last, point.row))


def _refuse_overwriting(result: Path, inputs: list[Path]) -> None:
    if result.exists() and any(each.exists() and result.samefile(each) for each in inputs):
        raise CenikError(about(result, Message("the result would overwrite one of the batch's own files")))
