"""What a way of reading leaves of a line, for its sentences to be read."""

from dataclasses import dataclass

from ingest.read.document import Line


@dataclass(frozen=True, slots=True)
class TextLine:
    line: Line  # with only the cells that no reading has claimed; it may have none
    index: int  # its place in the document
    in_table: bool = False  # a table's header or one of its rows
    beside_prices: bool = False  # a priced row, whose prices have been taken out
