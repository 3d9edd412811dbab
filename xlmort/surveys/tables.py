"""The rows under a header, read once and held as codes, so that each distinct cell is judged only once."""

import re
from collections.abc import Callable, Container, Iterable
from functools import partial
from itertools import islice
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..estimators.validation import BoolArray, FloatArray
from ..notation import Unreadable
from . import values
from .headers import Header, Heading
from .sheets import Row, as_text, at
from .survey import Options, Survey, SurveyError, listing
from .vocabulary import is_summary

Codes = NDArray[np.int32]
_CHUNK = 1000
_SUBTOTALS_WITHIN = 100_000
"""Past this many rows a file is a list of fish, and only its first column is searched for the word Total."""
_MAY_BE_SUMMARY = ("tot", "sum", "som", "all", "mean", "aver", "moyen", "medi", "sd", "std", "σ")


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


class Table:
    """The data rows of some columns. Totals, footnotes and repeated headings are set aside, and noted."""

    def __init__(
        self, header: Header, wanted: Iterable[Heading], keys: list[Heading], options: Options, survey: Survey
    ):
        self.header, self.survey = header, survey
        self.faults: list[tuple[BoolArray, Heading, Callable[[Any], str]]] = []
        """Rows that cannot be read, in which column, and the cause for a cell."""
        self.columns, marked, self._unread = _load(
            header, list({h.column: h for h in [*keys, *wanted]}.values()), options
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
            summary = self[key].where(lambda cell: isinstance(cell, str) and cell[:1].isalpha() and is_summary(cell))
            for row in np.flatnonzero(summary).tolist():
                self.totals.setdefault(row, {i: each.cell(row) for i, each in self.columns.items()})
        totals = np.zeros(self.rows.size, dtype=bool)
        totals[list(self.totals)] = True
        filled = np.sum([~each.where(values.is_empty) for each in self.columns.values()], axis=0, dtype=np.int16)
        valued = np.any([each.where(_may_be_value) for each in self.columns.values()], axis=0)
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
        for where, what in ((totals, "a total or mean"), (repeated, "repeated headings"), (text, "text, not data")):
            if where.any():
                self.survey.notes.append(f"Skipped {self.lines(where)}: {what}.")
        self.keep(~(totals | repeated | text | blank))
        if not self.rows.size:
            raise SurveyError(f"there is no data under the headings in row {self.header.row + 1}")


def _repeats(heading: Heading, cell: Any) -> bool:
    return as_text(cell) == heading.text != ""


def _may_be_value(cell: Any) -> bool:
    """A value, or a mistyped one."""
    if not isinstance(cell, str):
        return True
    return (
        values.is_label(cell)
        or values.is_fault(cell)
        or values.is_not_available(cell)
        or bool(re.fullmatch(r"\s*\S{0,5}\d\S{0,5}\s*", cell))
    )


def _is_prose(cell: Any) -> bool:
    return isinstance(cell, str) and bool(re.search(r"^\s*[*†#(]|\w:|\w \w.* \w", cell)) and not _may_be_value(cell)


class _Index(dict[Any, int]):
    """Gives each distinct cell the next code, and remembers which codes are of empty cells."""

    def __init__(self) -> None:
        self.empty: list[int] = []

    def __missing__(self, cell: Any) -> int:
        self.empty += [len(self)] * values.is_empty(cell)
        return self.setdefault(cell, len(self))


def _cells(chunk: list[Row], column: int) -> list[Any]:
    try:
        return list(map(itemgetter(column), chunk))
    except IndexError:
        return [at(row, column) for row in chunk]


def _load(
    header: Header, wanted: list[Heading], options: Options
) -> tuple[dict[int, Column], dict[int, dict[int, Any]], set[int]]:
    """The wanted columns; the rows that a label marks as totals; and rows with data only in other columns."""
    sheet = header.sheet
    indexes = {each.column: _Index() for each in wanted}
    parts: dict[int, list[Codes]] = {each.column: [np.empty(0, np.int32)] for each in wanted}
    labels = [
        each.column
        for each in header.headings
        if each is header.headings[0] or each.role in ("year", "date", "month", "sample", "species", "area", "sex")
    ]
    width = len(sheet.head[header.row]) if header.row >= 0 else max(map(len, sheet.head))
    totals: dict[int, dict[int, Any]] = {}
    unread, done = set(), 0
    rows = islice(sheet.rows(), header.row + 1, None)
    while chunk := list(islice(rows, _CHUNK)):
        if sheet.delimiter and max(map(len, chunk)) > width:
            _refuse_overflow(chunk, width, done + header.row + 2)
        for column, index in indexes.items():
            cells = _cells(chunk, column)
            if not sheet.delimiter and bool in map(type, cells):
                cells = [
                    str(cell).upper() if type(cell) is bool else cell for cell in cells
                ]  # TRUE must not pass for 1
            parts[column].append(np.fromiter(map(index.__getitem__, cells), np.int32, len(cells)))
        empty = indexes[wanted[0].column].empty
        for i in np.flatnonzero(np.isin(parts[wanted[0].column][-1], empty)).tolist() if empty else ():
            if sum(not values.is_empty(cell) for cell in chunk[i]) > 1 or any(map(_may_be_value, chunk[i])):
                unread.add(done + i)
        for column in labels if done < _SUBTOTALS_WITHIN else labels[:1]:
            cells = _cells(chunk, column)
            joined = "\n".join(cells if sheet.delimiter else map(str, cells)).lower()
            if any(word[0] in joined and word in joined for word in _MAY_BE_SUMMARY):  # one letter is the faster search
                summaries = {cell for cell in set(cells) if isinstance(cell, str) and is_summary(cell)}
                totals |= {
                    done + i: {j: at(chunk[i], j) for j in indexes} for i, cell in enumerate(cells) if cell in summaries
                }
        done += len(chunk)
        options.progress(f"read {done:,} rows")
    if len(totals) == done:
        totals = {}  # "All" on every row is a label, not a total
    columns = {
        each.column: Column(each, list(indexes[each.column]), np.concatenate(parts[each.column])) for each in wanted
    }
    return columns, totals, unread


def _refuse_overflow(chunk: list[Row], width: int, first_line: int) -> None:
    """An unquoted decimal comma or thousands separator splits a number in two."""
    for line, row in enumerate(chunk, first_line):
        if any(map(values.is_numeric, row[width:])) and any(map(values.is_numeric, row[:width])):
            raise SurveyError(
                f"row {line} has more cells ({listing(list(row))}) than there are headings; "
                "if a number has a comma in it, put it in quotes or save the file with semicolons"
            )
