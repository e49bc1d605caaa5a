"""Printing. Text from documents and file names is shown as it is, without control characters or markup."""

import json
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from ingest.errors import explain
from ingest.language import ENGLISH
from ingest.model import Finding, PriceList
from ingest.pipeline.results import FileResult
from ingest.report.advice import suggested
from ingest.report.wording import count, printable, subtitle, title

if TYPE_CHECKING:
    from ingest.report.changes import Story

T = TypeVar("T")
FINDINGS_SHOWN = 8


def say(*lines: str) -> None:
    print("\n".join(map(printable, lines)), flush=True)


def say_json(value: object) -> None:
    print(json.dumps(value))


def report_failure(error: Exception) -> str:
    message = explain(error)
    print(f"cenik: {printable(message)}", file=sys.stderr, flush=True)
    return message


def say_table(head: Sequence[str], rows: Sequence[Sequence[str]], figures_from: int) -> None:
    """Nothing is wrapped or cut short: a clipped price or id would mislead."""
    widths = [max(map(len, column)) for column in zip(head, *rows, strict=True)]
    for row in (head, ["-" * width for width in widths], *rows):
        cells = (
            cell.rjust(w) if at >= figures_from else cell.ljust(w)
            for at, (cell, w) in enumerate(zip(row, widths, strict=True))
        )
        say("  ".join(cells).rstrip())


def with_progress(items: Iterable[T], total: int) -> Iterator[T]:
    if total < 2 or not sys.stderr.isatty():
        yield from items
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(
        *columns, console=Console(stderr=True, soft_wrap=True), transient=True, redirect_stdout=sys.stdout.isatty()
    ) as bar:
        yield from bar.track(items, total, description="Reading")


def say_findings(findings: Sequence[Finding], most: int | None = None) -> None:
    for number, finding in enumerate(findings[:most], 1):
        place = f" at {finding.location}" if finding.location else ""
        say(f"    {number}. {finding.severity} {finding.code}{place}", f"       {finding.message}")
        if suggestion := suggested(finding, ENGLISH):
            say(f"       suggested: {suggestion}")
    if most and findings[most:]:
        say(f"    ... and {len(findings) - most} more; --json has them all")


def say_list(word: str, price_list: PriceList) -> None:
    say(
        f"  {word}: {price_list.list_id}",
        f"    {title(price_list).removesuffix('.')}. {subtitle(price_list)}. {count(len(price_list.prices), 'price')}.",
    )


def say_story(story: "Story") -> None:
    from ingest.report.changes import COLUMNS

    say(story.title, story.subtitle, "", story.headline)
    if story.bill_rows:
        say("", story.bill_note)
        say_table(["Customer", "Consumption", *COLUMNS[3:]], story.bill_rows, 2)
    for section in story.sections:
        say("", f"{section.title}, without VAT")
        say_table(COLUMNS, section.rows, 3)
    if story.facts:
        say("", *story.facts)


class Results:
    """Prints file results as they come. JSON is held back until the end, so that a failure leaves no half of it."""

    def __init__(self, as_json: bool, explain: bool = False) -> None:
        self._json = tempfile.SpooledTemporaryFile(20_000_000, "w+") if as_json else None  # noqa: SIM115
        self._explain = explain
        self.tally: Counter[str] = Counter()
        self.ok = True

    def add(self, result: FileResult) -> None:
        words = [outcome.action for outcome in result.outcomes] or [each.status for each in result.lists]
        if self._json:
            self._json.write((", " if self.tally else "") + json.dumps(result.to_dict(self._explain)))
        else:
            self._say(result, words)
        self.tally.update(words or ["refused"])
        self.ok = self.ok and result.ok

    def _say(self, result: FileResult, words: list[str]) -> None:
        say(f"{result.path}: refused: {result.refused}" if result.refused else result.path)
        for table in result.tables if self._explain else ():
            heads = (
                f"{table['axis']} are {'; '.join(table['heads'])}" if table["axis"] else "prices for all rates or bands"
            )
            say(f"  table at {table['location']}: {heads}")
            for strip in table["strips"]:
                say(f"    {strip['mark'] or '':>2} {' > '.join(strip['labels'])}")
                say(f"         = {strip['meaning'] or 'NOT UNDERSTOOD'}, {count(strip['values'], 'value')}")
        states = [outcome.state for outcome in result.outcomes] or words
        for each, word, state in zip(result.lists, words, states, strict=True):
            say_list(f"{word} ({state})" if word == "unchanged" and state != "published" else word, each)
            if word != "unchanged":
                say_findings(each.findings, FINDINGS_SHOWN)
        for note in filter(None, (outcome.note for outcome in result.outcomes)):
            say(f"  note: {note}")
        for member in result.members or () if result.lists else ():
            if member["refused"]:
                say(f"  member {member['path']}: refused: {member['refused']}")

    def finish(self, **more: Any) -> None:
        if self._json:
            self._json.seek(0)
            sys.stdout.write('{"files": [')
            shutil.copyfileobj(self._json, sys.stdout)
            print("]" + "".join(f', "{name}": {json.dumps(value)}' for name, value in more.items()) + "}", flush=True)
            self._json.close()
        elif self.tally:
            say("", ", ".join(f"{number} {word}" for word, number in self.tally.items()) + ".")
