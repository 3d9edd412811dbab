"""The data rows of a table: totals and footnotes set aside, cells parsed, and faults placed."""

import re
from collections.abc import Callable, Container, Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..estimators.validation import BoolArray, FloatArray
from ..notation import Unreadable
from . import values
from .opening.loading import Column, load
from .opening.sheets import as_text
from .recognising.headers import Header, Heading
from .recognising.summary_rows import Summary
from .recognising.vocabulary import LENGTH_ROLES, is_pooled, is_summary, role
from .survey import Options, Survey, SurveyError


class Table:
    """The data rows of some columns. Totals, footnotes and repeated headings are set aside, and noted."""

    def __init__(
        self,
        header: Header,
        wanted: Iterable[Heading],
        keys: list[Heading],
        options: Options,
        survey: Survey,
        classes: bool = False,
    ):
        self.header, self.survey = header, survey
        self.faults: list[tuple[BoolArray, Heading, Callable[[Any], str]]] = []
        """Rows that cannot be read, in which column, and the cause for a cell."""
        self.columns, marked, self._unread = load(
            header, list({h.column: h for h in [*keys, *wanted]}.values()), options, classes
        )
        self.rows = np.arange(next(iter(self.columns.values())).codes.size)
        self.totals = marked
        """Rows that sum or describe the others, by their place below the header."""
        self._set_aside(keys)
        cells = [cell for row in header.sheet.head[header.row + 1 :] for cell in row]
        self.decimal = options.decimal or values.decimal_mark(
            {*cells, *(c for each in self.columns.values() for c in each.cells)}
        )

    def __getitem__(self, heading: Heading) -> Column:
        return self.columns[heading.column]

    def line(self, row: int) -> int:
        """The row's number in the file."""
        return int(self.rows[row]) + self.header.row + 2

    def lines(self, where: BoolArray, most: int = 200) -> str:
        rows = np.flatnonzero(where)
        more = f" and {rows.size - most:,} more" if rows.size > most else ""
        return f"row{'s' * (rows.size > 1)} {', '.join(str(self.line(row)) for row in rows[:most])}{more}"

    def place(self, row: int, heading: Heading) -> str:
        return self.header.sheet.place(self.line(row) - 1, heading.column, heading.text)

    def keep(self, where: BoolArray) -> None:
        if not where.all():
            self.rows = self.rows[where]
            self.columns = {i: each._replace(codes=each.codes[where]) for i, each in self.columns.items()}
            self.faults = []

    def fault(self, where: BoolArray, heading: Heading, cause: Callable[[Any], str]) -> None:
        if where.any():
            self.faults.append((where, heading, cause))

    def problem(self, rows: NDArray[np.intp], apart_from: Container[Heading] = ()) -> str:
        """The faults among some rows, in words."""
        found = [
            (rows[where[rows]], heading, cause) for where, heading, cause in self.faults if heading not in apart_from
        ]
        total = sum(bad.size for bad, _, _ in found)
        first = [f"{self.place(row, at)}: {cause(self[at].cell(row))}" for bad, at, cause in found for row in bad[:3]][
            :5
        ]
        return "; ".join(first) + (f"; and {total - len(first):,} more cells" if total > len(first) else "")

    def parse(self, heading: Heading, read: Callable[[Any], Any]) -> list[Any]:
        """Each distinct cell as `read` gives it. Missing and unreadable ones are None; the latter are faults."""
        column, parsed, causes = self[heading], [], {}
        for cell in column.cells:
            try:
                parsed.append(None if values.is_missing(cell) else read(cell))
            except Unreadable as error:
                parsed.append(None)
                causes[cell] = str(error)
        if causes:
            self.fault(column.where(causes.__contains__), heading, causes.__getitem__)
        return parsed

    def numbers(self, heading: Heading, lowest: str = "zero", decimal: str | None = None) -> FloatArray:
        """A column of numbers, NaN where there is none. `lowest` is "zero", "above zero" or "any"."""
        mark = (
            self.decimal
            or decimal
            or ("point" if self.header.sheet.delimiter == "," and heading.role != "count" else None)
        )

        def read(cell: Any) -> float:
            found = values.number(
                cell.rstrip("% ") if heading.role == "percent" and isinstance(cell, str) else cell, mark
            )
            if (found < 0 and lowest != "any") or (found == 0 and lowest == "above zero"):
                raise Unreadable(f'"{as_text(cell)}" is {"negative" if found else "zero"}, which it cannot be')
            return found

        return np.array(self.parse(heading, read), dtype=np.float64)[self[heading].codes]

    def _set_aside(self, keys: list[Heading]) -> None:
        for key in keys:
            holds_classes = key.role in (*LENGTH_ROLES, "age") and not self.header.across
            for row in np.flatnonzero(self[key].where(partial(_describes, holds_classes))).tolist():
                cells = {i: each.cell(row) for i, each in self.columns.items()}
                self.totals.setdefault(row, Summary(self[key].cell(row), cells))
        totals = np.zeros(self.rows.size, dtype=bool)
        totals[list(self.totals)] = True
        filled = np.sum([~each.where(values.is_empty) for each in self.columns.values()], axis=0, dtype=np.int16)
        valued = np.any([each.where(values.may_be_value) for each in self.columns.values()], axis=0)
        prose = np.sum([each.where(_is_prose) for each in self.columns.values()], axis=0, dtype=np.int16)
        past_the_end = np.arange(valued.size) > (
            np.flatnonzero(valued & ~totals)[-1] if (valued & ~totals).any() else 0
        )
        repeated = np.all([self[key].where(partial(_repeats, key)) for key in keys], axis=0)
        for row in np.flatnonzero(repeated).tolist():
            if any(as_text(each.cell(row)) != each.heading.text for each in self.columns.values()):
                raise SurveyError(f"a second table starts at row {self.line(row)}; put it on a sheet of its own")
        text = ~valued & (filled > 0) & ((prose > 0) | past_the_end) & ~totals & ~repeated
        blank = filled == 0
        blank[list(self._unread)] = False  # it has something in another column
        for where, what in (
            (totals, "a total, a mean or the like"),
            (repeated, "repeated headings"),
            (text, "text, not data"),
        ):
            if where.any():
                remarks = self.survey.warnings if where.sum() > 3 else self.survey.notes
                remarks.append(f"Skipped {self.lines(where)}: {what}.")
        self.keep(~(totals | repeated | text | blank))
        if not self.rows.size:
            raise SurveyError(f"there is no data under the headings in row {self.header.row + 1}")


def _describes(holds_classes: bool, cell: Any) -> bool:
    """Whether a word in the place of a length or an age labels a row of totals, means or sample weights."""
    if not (isinstance(cell, str) and cell[:1].isalpha()):
        return False
    return is_summary(cell) or (holds_classes and (is_pooled(cell) or role(cell) == "weight"))


def _repeats(heading: Heading, cell: Any) -> bool:
    return as_text(cell) == heading.text != ""


def _is_prose(cell: Any) -> bool:
    return (
        isinstance(cell, str) and bool(re.search(r"^\s*[*†#(]|\w:|\w \w.* \w", cell)) and not values.may_be_value(cell)
    )
