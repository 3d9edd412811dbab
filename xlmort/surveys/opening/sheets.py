"""A sheet of cells, whatever file it came from."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from operator import itemgetter
from typing import Any

from xlsxwriter.utility import xl_col_to_name

Row = Sequence[Any]
"""Text, numbers, booleans and dates. An empty cell is "", and an error cell is its code."""
NO_VALUE = "#NO STORED VALUE"
"""Stands for a formula whose result the file does not hold."""
HEAD = 400


class Batch:
    """Some rows in succession."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows, self.size, self.widest = rows, len(rows), max(map(len, rows))

    def row(self, i: int) -> Row:
        return self.rows[i]

    def column(self, j: int) -> list[Any]:
        try:
            return list(map(itemgetter(j), self.rows))
        except IndexError:
            return [at(row, j) for row in self.rows]


def in_batches(rows: Iterator[Row], start: int = 0) -> Iterator[Batch]:
    rows = islice(rows, start, None)
    return map(Batch, iter(lambda: list(islice(rows, 1000)), []))


@dataclass(frozen=True)
class Sheet:
    name: str
    batches: Callable[[int], Iterator[Batch]]
    """Reads afresh from a given row on, so that a large file need not be held."""
    delimiter: str = ""
    hidden: bool = False

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, from which the layout is worked out."""
        return list(islice((batch.row(i) for batch in self.batches(0) for i in range(batch.size)), HEAD))

    def place(self, row: int, column: int, heading: str = "") -> str:
        """A cell in words, from indexes that start at 0."""
        letter, named = xl_col_to_name(column), f' ("{heading}")' if heading else ""
        cell = "" if self.delimiter else f'sheet "{self.name}", cell {letter}{row + 1}, in '
        return f"{cell}row {row + 1}, column {letter}{named}"


def at(row: Row, column: int) -> Any:
    return row[column] if column < len(row) else ""


def as_text(cell: Any) -> str:
    """A cell as the user would see it, without spare spaces."""
    if isinstance(cell, float):
        return f"{cell:.12g}"
    if isinstance(cell, datetime.date):
        return str(cell).removesuffix(" 00:00:00")
    return " ".join(str(cell).replace("\u200b", "").replace("\ufeff", "").replace("\x1a", "").split())
