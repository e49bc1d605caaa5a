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
        problems: dict[int, str] = {}
        cells = {name: self._read_column(name, start, count, problems) for name in self._columns}

        def filled(name: str, default: object) -> list[Any]:
            return [default if cell is None else cell for cell in cells[name]] if name in cells else [default] * count

        usages = map(Exact, *(filled(column, getattr(self._usage, name)) for column, name in _FIELDS.items()))
        options = map(self._options_with, *(filled(name, None) for name in _OPTIONS))
        rows = zip(filled("point", ""), filled("list_id", self._list_id), usages, options, strict=True)
        for at, (name, list_id, usage, chosen) in enumerate(rows, start):
            problem = self._table.faults.get(at) or problems.get(at)
            if not name and any(column[at - start] is not None for column in cells.values()):
                problem = problem or Message("the point has no name")
            if name or problem:
                yield Point(self._table.first_row + at, name, list_id, usage, chosen, problem)

    def _read_column(self, name: str, start: int, count: int, problems: dict[int, str]) -> list[Any]:
        """None for an empty cell, and for a bad one, whose row gets a problem."""
        texts, codes = distinct(self._columns[name].slice(start, count))
        values: list[Any] = [None] * len(texts)
        errors = {}
        for code, text in enumerate(texts):
            try:
                values[code] = self._read_cell(name, text) if text else None
            except CenikError as error:
                errors[code] = error.message
        for at, code in enumerate(codes.to_pylist() if errors else (), start):
            if code in errors:
                problems.setdefault(at, errors[code])
        return [values[code] for code in codes.to_numpy().tolist()]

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

    def _make_options(self, *cells: Any) -> InvoiceOptions:
        changes = {name: cell for name, cell in zip(_OPTIONS, cells, strict=True) if cell is not None}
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
