"""The rows of a grid that are in use: their cells parsed, and their faults placed."""

import re
from collections.abc import Callable, Container, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..estimators.validation import BoolArray, FloatArray
from ..notation import Unreadable, plain
from . import values
from .opening.grids import Cells, Grid
from .opening.sheets import as_text

Rows = NDArray[np.intp]


class Table:
    def __init__(self, grid: Grid, decimal: str | None = None) -> None:
        self.grid, self.decimal = grid, decimal
        self.rows = np.arange(grid.size)
        """The place in the grid of each row."""
        self.missing: list[tuple[int | None, str]] = []
        self.faults: list[tuple[BoolArray, int, Callable[[Any], str]]] = []
        """Rows that cannot be read, in which column, and the cause for a cell."""
        self._columns: dict[int, Cells] = {}

    def __getitem__(self, column: int) -> Cells:
        if column not in self._columns:
            cells = self.as_written(column)
            if codes := [text for at, text in self.missing if at in (None, column)]:
                marked = ["NA" if any(is_same(cell, code) for code in codes) else cell for cell in cells.distinct]
                cells = cells._replace(distinct=marked)
            self._columns[column] = cells
        return self._columns[column]

    def as_written(self, column: int) -> Cells:
        """A column with its codes for missing values left in it."""
        return self._in_use(self.grid.exact(column))

    def _in_use(self, cells: Cells) -> Cells:
        return cells if self.rows.size == self.grid.size else cells.take(self.rows)

    def glance(self, column: int) -> Cells:
        """A column without the cost of a second pass, and so perhaps with stand-ins for its serial numbers."""
        cells = self.grid.columns[column]
        return self[column] if cells.hashes is None else self._in_use(cells)

    def mark_missing(self, codes: Iterable[tuple[int | None, str]]) -> None:
        self.missing += codes
        self._columns = {}

    def carry_down(self, column: int) -> None:
        """Give each empty cell the label above it."""
        filled = ~self[column].where(values.is_empty)
        self._columns[column] = self[column].take(np.maximum.accumulate(np.where(filled, np.arange(filled.size), 0)))

    def lines(self, where: BoolArray, most: int = 200) -> str:
        rows = self.rows[where]
        more = f" and {rows.size - most:,} more" if rows.size > most else ""
        return f"row{'s' * (rows.size > 1)} {', '.join(map(self.grid.line, rows[:most].tolist()))}{more}"

    def line(self, row: int) -> str:
        return self.grid.line(int(self.rows[row]))

    def place(self, row: int, column: int) -> str:
        return self.grid.place(int(self.rows[row]), column)

    def keep(self, where: BoolArray) -> None:
        if not where.all():
            self.rows = self.rows[where]
            self._columns = {column: cells.take(where) for column, cells in self._columns.items()}
            self.faults = [(bad[where], column, cause) for bad, column, cause in self.faults]

    def fault(self, where: BoolArray, column: int, cause: Callable[[Any], str]) -> None:
        if where.any():
            self.faults.append((where, column, cause))

    @property
    def faulty(self) -> BoolArray:
        return np.any([np.zeros(self.rows.size, dtype=bool), *(where for where, _, _ in self.faults)], axis=0)

    def problem(self, rows: Rows, apart_from: Container[int] = ()) -> str:
        """The faults among some rows, in words."""
        found = [(rows[where[rows]], at, cause) for where, at, cause in self.faults if at not in apart_from]
        total = sum(bad.size for bad, _, _ in found)
        first = [
            f"{self.place(row, at)}: {cause(self.grid.exact(at).cell(self.rows[row]))}"
            for bad, at, cause in found
            for row in bad[:3]
        ]
        return "; ".join(first[:5]) + (f"; and {total - len(first[:5]):,} more cells" if total > len(first[:5]) else "")

    def parse(self, column: int, read: Callable[[Any], Any]) -> list[Any]:
        """Each distinct cell as `read` gives it. Missing and unreadable ones are None; the latter are faults."""
        cells, parsed, causes = self[column], [], {}
        for cell in cells.distinct:
            try:
                parsed.append(None if values.is_missing(cell) else read(cell))
            except Unreadable as error:
                parsed.append(None)
                causes[cell] = str(error)
        if causes:
            self.fault(cells.where(causes.__contains__), column, causes.__getitem__)
        return parsed

    def numbers(self, column: int, lowest: str = "zero") -> FloatArray:
        """A column of numbers, NaN where there is none. `lowest` is "zero", "above zero" or "any"."""

        def read(cell: Any) -> float:
            found = values.number(cell.rstrip("% ") if isinstance(cell, str) else cell, self.decimal)
            return values.at_least(lowest, found, cell, column)

        return np.array(self.parse(column, read), dtype=np.float64)[self[column].codes]

    def shares(self, column: int, whole: float) -> FloatArray:
        """The same for a column in which 1/4 and 25% may stand. A bare number is a part of `whole`."""

        def read(cell: Any) -> float:
            found = values.share(cell, self.decimal) / (1 if re.search("[%/]", as_text(cell)) else whole)
            return values.at_least("zero", found, cell, column)

        return np.array(self.parse(column, read), dtype=np.float64)[self[column].codes]

    def peek(self, column: int) -> FloatArray:
        """The numbers of a column, or the lower ends of its classes; NaN for anything else, with no fault."""
        cells = self[column]
        return np.array([self._peek(cell) for cell in cells.distinct], dtype=np.float64)[cells.codes]

    def has_fractions(self, column: int) -> bool:
        return bool(np.nan_to_num(self.peek(column) % 1).any())

    def peek_at(self, row: int, column: int) -> float:
        """The same for one row of the grid, whether it is in use or not."""
        return self._peek(self.grid.exact(column).cell(row))

    def _peek(self, cell: Any) -> float:
        try:
            low = values.label(cell, self.decimal or "point").low
        except Unreadable:
            return np.nan
        return low if low > -np.inf else np.nan


def is_same(cell: Any, text: str) -> bool:
    """Whether a cell is what the user typed: in any letter case, and 1.0 for 1."""
    shown = plain(as_text(cell))
    with suppress(ValueError):
        return shown == plain(text) or float(shown.replace(",", ".")) == float(text.replace(",", "."))
    return False
