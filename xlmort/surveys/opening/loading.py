"""One pass over the rows under a header, holding each column as codes so that a distinct cell is judged once."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...estimators.validation import BoolArray
from .. import values
from ..recognising.headers import Header, Heading
from ..recognising.summary_rows import Summary, SummaryRows
from ..survey import Options, SurveyError, listing
from .sheets import Batch

Codes = NDArray[np.int32]


class Column(NamedTuple):
    heading: Heading
    cells: list[Any]
    """Each distinct cell, once."""
    codes: Codes
    """For each row, the position of its cell."""

    def where(self, test: Callable[[Any], Any]) -> BoolArray:
        return np.array([bool(test(cell)) for cell in self.cells], dtype=bool)[self.codes]

    def cell(self, row: int) -> Any:
        return self.cells[self.codes[row]]


class _Index(dict[Any, int]):
    """Gives each distinct cell the next code, and remembers which codes are of empty cells."""

    def __init__(self) -> None:
        self.empty: list[int] = []

    def __missing__(self, cell: Any) -> int:
        self.empty += [len(self)] * values.is_empty(cell)
        return self.setdefault(cell, len(self))


def load(
    header: Header, wanted: list[Heading], options: Options, classes: bool
) -> tuple[dict[int, Column], dict[int, Summary], set[int]]:
    """The wanted columns; the rows that a label marks as totals; and rows with data only in other columns."""
    sheet = header.sheet
    indexes = {each.column: _Index() for each in wanted}
    parts: dict[int, list[Codes]] = {each.column: [np.empty(0, np.int32)] for each in wanted}
    width = len(sheet.head[header.row]) if header.row >= 0 else max(map(len, sheet.head))
    summaries = SummaryRows(header, classes)
    unread, done = set(), 0
    for batch in sheet.batches(header.row + 1):
        if sheet.delimiter and batch.widest > width:
            _refuse_overflow(batch, width, done + header.row + 2)
        for column, index in indexes.items():
            cells = batch.column(column)
            if not sheet.delimiter and bool in map(type, cells):
                # As text, so that TRUE cannot pass for 1.
                cells = [str(cell).upper() if type(cell) is bool else cell for cell in cells]
            parts[column].append(np.fromiter(map(index.__getitem__, cells), np.int32, len(cells)))
        empty = indexes[wanted[0].column].empty
        for i in np.flatnonzero(np.isin(parts[wanted[0].column][-1], empty)).tolist() if empty else ():
            row = batch.row(i)
            if sum(not values.is_empty(cell) for cell in row) > 1 or any(map(values.may_be_value, row)):
                unread.add(done + i)
        summaries.see(batch)
        done += batch.size
        options.progress(f"read {done:,} rows")
    columns = {
        each.column: Column(each, list(indexes[each.column]), np.concatenate(parts[each.column])) for each in wanted
    }
    return columns, summaries.found(indexes), unread


def _refuse_overflow(batch: Batch, width: int, first_line: int) -> None:
    """An unquoted decimal comma or thousands separator splits a number in two."""
    for line, row in enumerate(map(batch.row, range(batch.size)), first_line):
        if any(map(values.is_numeric, row[width:])) and any(map(values.is_numeric, row[:width])):
            raise SurveyError(
                f"row {line} has more cells ({listing(list(row))}) than there are headings; "
                "if a number has a comma in it, put it in quotes or save the file with semicolons"
            )
