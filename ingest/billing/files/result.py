"""The result file of a batch: Parquet or CSV."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from cenik_schemas.messages import Message
from ingest.billing.columns import SCHEMA
from ingest.billing.files.sources import about
from ingest.errors import CenikError

_FORMULA = r"^( *[=+\-@\t\r])"


class _CsvWriter:
    """Commas, decimal points and ISO dates. A point that starts like a formula gets an apostrophe."""

    def __init__(self, file: Any, schema: pa.Schema) -> None:
        import pyarrow.csv as arrow_csv

        self._writer = arrow_csv.CSVWriter(file, schema)

    def write_table(self, table: pa.Table) -> None:
        guarded = pc.replace_substring_regex(table["point"], _FORMULA, r"'\1")
        self._writer.write_table(table.set_column(SCHEMA.get_field_index("point"), "point", guarded))

    def close(self) -> None:
        self._writer.close()


def check_name(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".parquet"):
        raise CenikError(about(path, Message("the result's name must end in .parquet or .csv")))


@contextmanager
def open_result(path: Path) -> Iterator[Any]:
    """A writer of tables. The file appears whole at the end, or not at all."""
    import pyarrow.parquet as pq

    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with partial.open("wb") as file:
            writer = (_CsvWriter if path.suffix.lower() == ".csv" else pq.ParquetWriter)(file, SCHEMA)
            try:
                yield writer
            finally:
                writer.close()
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        cause = error.strerror or str(error)
        raise CenikError(about(path, Message("cannot be written: {cause}", cause=cause))) from error
    finally:
        if partial.is_file():
            partial.unlink()
