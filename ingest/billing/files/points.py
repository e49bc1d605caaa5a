"""The table of a batch: a row for each supply point, and a column for each option of an invoice."""

import re
from collections.abc import Iterator
from dataclasses import fields, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow.compute as pc

from cenik_schemas.messages import Message
from ingest.billing.files.table import distinct, read_table
from ingest.billing.options import CHOICES, InvoiceOptions, read_choice
from ingest.billing.usage import NUMBERS, Exact, quoted, read_field
from ingest.errors import CenikError
from ingest.text import fold

_FIELDS = {{"start": "from", "end": "to"}.get(each.name, each.name): each.name for each in fields(Exact)}
_OPTIONS = (*(each.name for each in fields(InvoiceOptions)), "no_law")
COLUMNS = ("point", "list_id", *_FIELDS, *_OPTIONS)

_TRUTH = dict.fromkeys(("1", "true", "yes", "ano", "pravda"), True)
_TRUTH |= dict.fromkeys(("0", "false", "no", "ne", "nepravda"), False)
_ROUNDED_CODE = re.compile(r"\d[.,]\d+e\+\d\d", re.IGNORECASE)  # 8,59182E+17 was an EAN of 18 digits
_MAYBE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}")
_SURELY_DECIMAL = r"^\s*-?0{mark}|{mark}(\d\d?|\d{{4,}})\s*$"
_WANTED = Message("not a table of supply points: no header has the column point")


class Point(NamedTuple):
    row: int
    name: str
    list_id: str | None
    usage: Exact
    options: InvoiceOptions
    problem: str | None  # why the row cannot be read


class Points:
    """An empty cell, or a column that is left out, takes the value that was given for the whole batch."""

    def __init__(self, path: Path, list_id: str | None, usage: Exact, options: InvoiceOptions) -> None:
        self._table = read_table(path, lambda names: "point" in names, _WANTED)
        self._columns = {name: self._table.column(name) for name in COLUMNS if name in self._table.names}
        self._list_id, self._usage, self._options = list_id, usage, options
        self._options_with = lru_cache(maxsize=1024)(self._make_options)
        self._decimal_marks = self._find_decimal_marks()
        named = zip(self._table.heads, self._table.names, strict=True)
        self.unused = tuple(head for head, name in named if name and name not in COLUMNS)

    def __len__(self) -> int:
        return len(self._table)

    def _find_decimal_marks(self) -> set[str]:
        """The marks that a text file is seen to use for decimals, as in 0,5."""
        if self._table.delimiter is None:
            return set()
        columns = [self._columns[name] for name in NUMBERS if name in self._columns]
        patterns = {mark: _SURELY_DECIMAL.format(mark=re.escape(mark)) for mark in ".,"}
        seen = {m for m in patterns for each in columns if pc.any(pc.match_substring_regex(each, patterns[m])).as_py()}
        return seen or ({"."} if self._table.delimiter == "," else set())

    def read(self, start: int, count: int) -> Iterator[Point]:
        """Some of the rows, without the empty ones."""
        count = min(count, len(self) - start)
        cells = {name: self._read_column(name, start, count) for name in self._columns}
        for at, values in enumerate(zip(*cells.values(), strict=True), start):
            given = {name: value for name, value in zip(cells, values, strict=True) if value is not None}
            if given or at in self._table.faults:
                yield self._make_point(at, given)

    def _read_column(self, name: str, start: int, count: int) -> list[Any]:
        texts, codes = distinct(self._columns[name].slice(start, count))
        values: list[Any] = []
        for text in texts:
            try:
                values.append(self._read_cell(name, text) if text else None)
            except CenikError as error:
                values.append(error.with_traceback(None))
        return [values[code] for code in codes.to_pylist()]

    def _read_cell(self, name: str, text: str) -> object:
        if "\n" in text:
            raise CenikError(Message("the cell {column} runs over several lines", column=name))
        if name in NUMBERS:
            self._refuse_ambiguous(name, text)
        if name in _FIELDS:
            return read_field(_FIELDS[name], text)
        if name in CHOICES:
            return read_choice(name, text)
        if name in ("law", "no_law"):
            return _read_truth(name, text)
        if name in _OPTIONS:
            beside = self._table.path.parent / text
            return beside if _exists(beside) else Path(text)
        if name == "point" and _ROUNDED_CODE.fullmatch(text):
            rounded = Message("a spreadsheet has rounded the point {value}; format its column as text", value=text)
            raise CenikError(rounded)
        return text

    def _refuse_ambiguous(self, name: str, text: str) -> None:
        figure = _MAYBE_THOUSANDS.fullmatch(text)
        if figure and self._decimal_marks - {figure[1]} and figure[1] not in self._decimal_marks:
            doubt = Message(
                "{value} in {column} may be thousands or decimals; write it as the table's other figures are",
                value=quoted(text),
                column=name,
            )
            raise CenikError(doubt)

    def _make_point(self, at: int, given: dict[str, Any]) -> Point:
        row, name = self._table.first_row + at, given.get("point", "")
        errors = [value.message for value in given.values() if isinstance(value, CenikError)]
        if at in self._table.faults or errors or not name:
            problem = self._table.faults.get(at) or next(iter(errors), Message("the point has no name"))
            return Point(row, name if isinstance(name, str) else "", None, self._usage, self._options, problem)
        usage = Exact(**vars(self._usage) | {_FIELDS[column]: given[column] for column in given.keys() & _FIELDS})
        options = self._options_with(tuple([(option, given[option]) for option in _OPTIONS if option in given]))
        return Point(row, name, given.get("list_id", self._list_id), usage, options, None)

    def _make_options(self, given: tuple[tuple[str, Any], ...]) -> InvoiceOptions:
        changes = dict(given)
        if "no_law" in changes:
            changes["law"] = not changes.pop("no_law")
        return replace(self._options, **changes)


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return False


def _read_truth(name: str, text: str) -> bool:
    if fold(text) not in _TRUTH:
        raise CenikError(Message("{column} must be true or false, not {value}", column=name, value=quoted(text)))
    return _TRUTH[fold(text)]
