"""A sheet of cells, whatever file it came from."""

import datetime
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from operator import itemgetter
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name

from .packed import Packed

Row = Sequence[Any]
"""Text, numbers, booleans and dates. An empty cell is "", and an error cell is its code."""
NO_VALUE = "#NO STORED VALUE"
"""Stands for a formula whose result the file does not hold."""
HEAD = 400


class Range(NamedTuple):
    """Rows and columns counted from 0. `bottom` and `right` are the first outside it; None is no limit."""

    top: int = 0
    left: int = 0
    bottom: int | None = None
    right: int | None = None

    def __str__(self) -> str:
        corner = f"{xl_col_to_name(self.right - 1) if self.right else ''}{self.bottom or ''}"
        return f"{xl_col_to_name(self.left)}{self.top + 1}{':' * bool(corner)}{corner}"

    @classmethod
    def read(cls, text: str) -> "Range | None":
        """From A7:M40; or A7:M, A7 or A:M, which run to the end."""
        found = re.fullmatch(
            r"([A-Z]{1,3})([1-9]\d*)?(?::([A-Z]{1,3})?([1-9]\d*)?)?", re.sub(r"[$\s]", "", text.upper())
        )
        if not found or not (found[2] or found[3]):
            return None
        top, left = xl_cell_to_rowcol(f"{found[1]}{found[2] or 1}")
        bottom, right = found[4] and int(found[4]), found[3] and xl_cell_to_rowcol(f"{found[3]}1")[1] + 1
        in_order = (not bottom or bottom > top) and (not right or right > left)
        return cls(top, left, bottom or None, right or None) if in_order else None


class Part(NamedTuple):
    """A table, or as much of it as one sheet holds."""

    sheet: str
    range: Range
    heading_rows: int
    headings: tuple[str, ...]
    """One for each column of the range."""


class Batch:
    """Some rows in succession."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows, self.size = rows, len(rows)

    def row(self, i: int) -> Row:
        return self.rows[i]

    def column(self, j: int) -> list[Any] | Packed:
        try:
            return list(map(itemgetter(j), self.rows))
        except IndexError:
            return [at(row, j) for row in self.rows]

    def longer_than(self, width: int) -> list[int]:
        """The rows that hold anything after so many cells."""
        return [i for i, row in enumerate(self.rows) if any(row[width:])] if max(map(len, self.rows)) > width else []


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
    range: Range = Range()  # noqa: RUF009
    """What `head` shows."""

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, in which to look for headings. Cells to the left of the range are empty."""
        top, left, bottom, right = self.range
        rows = (batch.row(i) for batch in self.batches(top) for i in range(batch.size))
        return [[*[""] * left, *row[left:right]] for row in islice(rows, min(HEAD, (bottom or top + HEAD) - top))]

    def within(self, area: Range) -> "Sheet":
        return replace(self, range=area)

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
