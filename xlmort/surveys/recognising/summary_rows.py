"""Rows whose label says that they sum or describe the others: totals, means, and closing statistics."""

from collections import Counter, deque
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from .. import values
from ..opening.sheets import Batch, Row, at
from .headers import Header
from .vocabulary import LABEL_ROLES, is_pooled, is_statistic, is_summary

_SUBTOTALS_WITHIN = 100_000
"""Past this many rows a file is a list of fish, and only its first column is searched for the word Total."""
_MAY_BE_SUMMARY = ("tot", "sum", "som", "mean", "aver", "moyen", "medi", "promedio", "sd", "std", "σ")
_TAIL = 30
"""How many of the last rows may be statistics of those above."""


class Summary(NamedTuple):
    """A row that sums or describes the others."""

    label: str
    cells: dict[int, Any]


class SummaryRows:
    """Looks at each batch as it is read. Only in a table of `classes` do "All" and "Both" mark totals."""

    def __init__(self, header: Header, classes: bool) -> None:
        self.header, self.classes = header, classes
        self.labels = [
            each.column for each in header.headings if each is header.headings[0] or each.role in LABEL_ROLES
        ]
        self.uses: dict[int, Counter[str]] = {column: Counter() for column in self.labels}
        self.marked: dict[int, tuple[str, Row]] = {}
        self.tail: deque[tuple[int, Row]] = deque(maxlen=_TAIL)
        self.seen = 0

    def see(self, batch: Batch) -> None:
        for column in self.labels if self.seen < _SUBTOTALS_WITHIN else self.labels[:1]:
            cells = batch.column(column)
            texts = cells if self.header.sheet.delimiter else list(map(str, cells))
            if self.classes:
                self.uses[column].update(texts)
            if summaries := _summaries(texts, self.classes):
                self.marked |= {
                    self.seen + i: (cell, batch.row(i)) for i, cell in enumerate(cells) if cell in summaries
                }
        self.tail.extend((self.seen + i, batch.row(i)) for i in range(max(batch.size - _TAIL, 0), batch.size))
        self.seen += batch.size

    def found(self, columns: Collection[int]) -> dict[int, Summary]:
        """Each such row, by its place below the header, with its cells in `columns`."""
        header, marked = self.header, {}
        if len(self.marked) < self.seen:  # a word on every row is a name
            names = {text for uses in self.uses.values() if _has_no_parts(uses) for text in uses if is_pooled(text)}
            marked = {i: (label, row) for i, (label, row) in self.marked.items() if label not in names}
        if self.tail and not header.across:  # where a row "N" is the catch
            marked |= _statistics(self.tail, header.sheet.head[header.row + 1 :][: self.tail[0][0]])
        return {i: Summary(label, {j: at(row, j) for j in columns}) for i, (label, row) in marked.items()}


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
