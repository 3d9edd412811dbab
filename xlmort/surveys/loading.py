"""One pass over the rows under a header, holding each column as codes so that a distinct cell is judged once."""

from collections import Counter, deque
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..estimators.validation import BoolArray
from . import values
from .headers import Header, Heading
from .sheets import Batch, Row, at
from .survey import Options, SurveyError, listing
from .vocabulary import is_pooled, is_statistic, is_summary

Codes = NDArray[np.int32]
_SUBTOTALS_WITHIN = 100_000
"""Past this many rows a file is a list of fish, and only its first column is searched for the word Total."""
_MAY_BE_SUMMARY = ("tot", "sum", "som", "mean", "aver", "moyen", "medi", "promedio", "sd", "std", "σ")
_TAIL = 30
"""How many of the last rows may be statistics of those above."""


class Summary(NamedTuple):
    """A row that sums or describes the others."""

    label: str
    cells: dict[int, Any]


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
    labels = [
        each.column
        for each in header.headings
        if each is header.headings[0] or each.role in ("year", "date", "month", "sample", "species", "area", "sex")
    ]
    width = len(sheet.head[header.row]) if header.row >= 0 else max(map(len, sheet.head))
    marked: dict[int, tuple[str, Row]] = {}
    uses: dict[int, Counter[str]] = {column: Counter() for column in labels}
    tail: deque[tuple[int, Row]] = deque(maxlen=_TAIL)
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
        for column in labels if done < _SUBTOTALS_WITHIN else labels[:1]:
            cells = batch.column(column)
            texts = cells if sheet.delimiter else list(map(str, cells))
            if classes:
                uses[column].update(texts)
            if summaries := _summaries(texts, classes):
                marked |= {done + i: (cell, batch.row(i)) for i, cell in enumerate(cells) if cell in summaries}
        tail.extend((done + i, batch.row(i)) for i in range(max(batch.size - _TAIL, 0), batch.size))
        done += batch.size
        options.progress(f"read {done:,} rows")
    names = {text for counts in uses.values() if _has_no_parts(counts) for text in counts if is_pooled(text)}
    marked = {i: row for i, row in marked.items() if row[0] not in names and len(marked) < done}
    if tail and not header.across:  # where a row "N" is the catch
        marked |= _statistics(tail, sheet.head[header.row + 1 :][: tail[0][0]])
    totals = {i: Summary(label, {j: at(row, j) for j in indexes}) for i, (label, row) in marked.items()}
    columns = {
        each.column: Column(each, list(indexes[each.column]), np.concatenate(parts[each.column])) for each in wanted
    }
    return columns, totals, unread


def _summaries(cells: list[str], classes: bool) -> set[str]:
    if classes:
        return {cell for cell in set(cells) if is_summary(cell) or is_pooled(cell)}
    joined = "\n".join(cells).lower()
    if any(word[0] in joined and word in joined for word in _MAY_BE_SUMMARY):  # one letter is the faster search
        return set(filter(is_summary, set(cells)))
    return set()


def _has_no_parts(labels: Counter[str]) -> bool:
    """Where every class is labelled "All" or "Both", that is a name and not a total."""
    names = [text for text, n in labels.items() if n > 1 or len(text.split()) < 3]  # which leaves out footnotes
    return all(values.is_empty(text) or is_pooled(text) or is_summary(text) for text in names)


def _statistics(tail: Sequence[tuple[int, Row]], head: list[Row]) -> dict[int, tuple[str, Row]]:
    """The closing rows of n, mean, maximum and so on. A label that other rows share is data: a sex or a station."""
    uses = Counter(cell for row in (*head, *(row for _, row in tail)) for cell in set(row))
    found = {}
    for i, row in reversed(tail):
        texts = [cell for cell in row if isinstance(cell, str) and cell.strip()[:1].isalpha()]
        if texts and uses[texts[0]] == 1 and is_statistic(texts[0]):
            found[i] = texts[0], row
        elif any(map(values.is_label, row)):
            break
    return found


def _refuse_overflow(batch: Batch, width: int, first_line: int) -> None:
    """An unquoted decimal comma or thousands separator splits a number in two."""
    for line, row in enumerate(map(batch.row, range(batch.size)), first_line):
        if any(map(values.is_numeric, row[width:])) and any(map(values.is_numeric, row[:width])):
            raise SurveyError(
                f"row {line} has more cells ({listing(list(row))}) than there are headings; "
                "if a number has a comma in it, put it in quotes or save the file with semicolons"
            )
