"""One pass over the rows under some headings, holding each column as codes so that a distinct cell is judged once."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...estimators.validation import BoolArray
from ...notation import plain
from .packed import Packed
from .sheets import Part, Sheet

MANY = 5000
"""Past this many distinct cells, in over half of its rows, a column is likely one of serial numbers."""
SERIAL = "#0"
"""Stands for each cell of such a column that is not a word, until its cells are asked for."""
SHEET = "Sheet"
"""The heading of the column that is added to a table over several sheets."""
_WORDS = re.compile(r"([^\W\d]{2,}([ :].*)?)?")


class Cells(NamedTuple):
    distinct: list[Any]
    codes: NDArray[np.int32]
    """For each row, the position of its cell."""
    hashes: NDArray[np.uint64] | None = None
    """For a column of serial numbers, one for each row."""

    def where(self, test: Callable[[Any], Any]) -> BoolArray:
        passing = np.array([bool(test(cell)) for cell in self.distinct], dtype=bool)
        return passing[self.codes] if passing.any() else np.zeros(self.codes.size, dtype=bool)

    def cell(self, row: int) -> Any:
        return self.distinct[self.codes[row]]

    @property
    def identities(self) -> NDArray[Any]:
        """Numbers that are equal where the cells are."""
        return self.codes if self.hashes is None else self.hashes

    @property
    def present(self) -> list[Any]:
        """The distinct cells that some row has."""
        return [self.distinct[i] for i in np.flatnonzero(np.bincount(self.codes, minlength=1)).tolist()]

    def take(self, rows: NDArray[np.intp] | BoolArray) -> "Cells":
        return Cells(self.distinct, self.codes[rows], None if self.hashes is None else self.hashes[rows])


class _Encoder:
    """Gives each distinct cell of a column the next code."""

    def __init__(self, exact: bool) -> None:
        self.exact, self.rows = exact, 0
        self.index: dict[Any, int] = defaultdict(count().__next__)
        self.codes: list[NDArray[np.int32]] = [np.empty(0, np.int32)]
        self.hashes: list[NDArray[np.uint64]] = []

    def add(self, cells: list[Any] | Packed) -> None:
        if self.hashes:
            self._add_serial_numbers(cells if isinstance(cells, Packed) else Packed.of(map(str, cells)))
            return
        self.codes.append(self._encoded(cells))
        self.rows += len(cells)
        if not self.exact and len(self.index) > max(MANY, self.rows / 2):
            so_far = Packed.of(map(str, self.index))[np.concatenate(self.codes).astype(np.intp)]
            self.index, self.codes = defaultdict(count().__next__), []
            self._add_serial_numbers(so_far)

    def _encoded(self, cells: list[Any] | Packed) -> NDArray[np.int32]:
        if isinstance(cells, list):
            return np.fromiter(map(self.index.__getitem__, cells), np.int32, len(cells))
        earlier, codes = cells.earlier(), np.empty(len(cells), np.int32)
        firsts = np.flatnonzero(earlier == np.arange(earlier.size))
        codes[firsts] = self._encoded(cells[firsts].texts())
        return codes[earlier]

    def _add_serial_numbers(self, cells: Packed) -> None:
        codes, rows = np.full(len(cells), self.index[SERIAL], np.int32), cells.may_be_words()
        codes[rows] = self._encoded([text if _WORDS.fullmatch(text) else SERIAL for text in cells[rows].texts()])
        self.codes.append(codes)
        self.hashes.append(cells.hashes())

    def cells(self) -> Cells:
        return Cells(list(self.index), np.concatenate(self.codes), np.concatenate(self.hashes) if self.hashes else None)


class _Loaded(NamedTuple):
    columns: dict[int, Cells]
    size: int
    too_long: list[tuple[int, Sequence[Any]]]
    """The first rows that run past the last heading, by their number in the file."""


def _load(sheet: Sheet, part: Part, columns: Sequence[int], exact: bool, progress: Callable[[str], None]) -> _Loaded:
    encoders, done = {j: _Encoder(exact) for j in columns}, 0
    too_long: list[tuple[int, Sequence[Any]]] = []
    start, width = part.range.top + part.heading_rows, part.range.left + len(part.headings)
    for batch in sheet.batches(start):
        size = batch.size if part.range.bottom is None else min(batch.size, part.range.bottom - start - done)
        for j, encoder in encoders.items():
            cells = batch.column(j)
            if isinstance(cells, list) and not sheet.delimiter and bool in map(type, cells):
                cells = [str(cell).upper() if type(cell) is bool else cell for cell in cells]  # or TRUE would be 1
            encoder.add(cells if size == batch.size else cells[:size])
        if len(too_long) < 1000:
            too_long += [(start + done + i + 1, batch.row(i)) for i in batch.longer_than(width)[:1000] if i < size]
        done += size
        progress(f"read {done:,} rows")
        if size < batch.size:
            break
    return _Loaded({j: encoder.cells() for j, encoder in encoders.items()}, done, too_long)


def _stacked(pieces: Sequence[Cells]) -> Cells:
    if len(pieces) == 1:
        return pieces[0]
    index: dict[Any, int] = defaultdict(count().__next__)
    codes = [np.array([index[cell] for cell in each.distinct], np.int32)[each.codes] for each in pieces]
    return Cells(list(index), np.concatenate(codes))


class Grid:
    """The cells under the headings of some parts, one part below another. Like headings are one column."""

    def __init__(self, sheets: Mapping[str, Sheet], parts: Sequence[Part], progress: Callable[[str], None]) -> None:
        self.sheets, self.parts, self._progress = [sheets[part.sheet] for part in parts], parts, progress
        self.headings: dict[int, str] = {}
        self._sources: list[dict[int, int]] = []
        """For each part, its own column for each of the grid's."""
        known: dict[tuple[str, int], int] = {}
        for part in parts:
            seen: Counter[str] = Counter()
            self._sources.append({})
            for own, heading in enumerate(part.headings, part.range.left):
                seen[plain(heading)] += 1
                column = known.setdefault((plain(heading), seen[plain(heading)]), parts[0].range.left + len(known))
                self.headings.setdefault(column, heading)
                self._sources[-1][column] = own
        loaded = [
            _load(sheet, part, list(own.values()), len(parts) > 1, progress)
            for sheet, part, own in zip(self.sheets, parts, self._sources, strict=True)
        ]
        self.too_long = [row for each in loaded for row in each.too_long]
        self._starts = np.cumsum([0, *(each.size for each in loaded)])
        self.size = int(self._starts[-1])
        self.columns = {
            column: _stacked(
                [
                    each.columns[own[column]] if column in own else Cells([""], np.zeros(each.size, np.int32))
                    for each, own in zip(loaded, self._sources, strict=True)
                ]
            )
            for column in self.headings
        }
        self.several_sheets = len({part.sheet for part in parts}) > 1
        if self.several_sheets:
            column = max(self.headings) + 1
            names = [Cells([p.sheet], np.zeros(each.size, np.int32)) for p, each in zip(parts, loaded, strict=True)]
            self.headings[column], self.columns[column] = SHEET, _stacked(names)

    def exact(self, column: int) -> Cells:
        """A column with each of its cells, even if that takes a second pass."""
        if self.columns[column].hashes is not None:
            self.columns[column] = _load(self.sheets[0], self.parts[0], [column], True, self._progress).columns[column]
        return self.columns[column]

    def _find(self, row: int) -> tuple[int, int]:
        """A row's part, and its place on that part's sheet."""
        i = int(self._starts.searchsorted(row, "right")) - 1
        return i, self.parts[i].range.top + self.parts[i].heading_rows + row - int(self._starts[i])

    def line(self, row: int) -> str:
        """The row's number in the file."""
        i, own = self._find(row)
        return f'{own + 1} of "{self.parts[i].sheet}"' if self.several_sheets else str(own + 1)

    def place(self, row: int, column: int) -> str:
        i, own = self._find(row)
        return self.sheets[i].place(own, self._sources[i].get(column, column), self.headings[column])
