"""The rows and columns of each group of a table of catch, the dates of its samples, and its own life history."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...estimators.validation import FloatArray
from ...notation import Unreadable
from .. import grouping
from ..dates import Day, read_day, read_month
from ..decisions import LIFE_HISTORY, Column, Reading
from ..errors import SurveyError
from ..opening.sheets import as_text
from ..survey import Frequency, Group, Samples
from ..tables import Rows, Table
from .life_histories import in_standard_units

ANY_YEAR = 2001
"""Stands for the year of samples that give only their month."""


class Piece(NamedTuple):
    name: str
    rows: Rows
    columns: list[int]
    """Positions among the columns of samples."""

    def of(self, amounts: NDArray[Any]) -> NDArray[Any]:
        """Its part of something given by rows and columns, or by either alone."""
        part = amounts[self.rows] if amounts.shape[0] > 1 else amounts
        part = part[:, self.columns] if amounts.shape[1] > 1 else part
        return np.broadcast_to(part, (self.rows.size, len(self.columns)))


def pieces(table: Table, reading: Reading, columns: list[Column]) -> list[Piece]:
    rows_of, samples = grouping.group_rows(table, reading.by, reading.dates), _samples(reading, columns)
    grouping.check_count(len(rows_of) * len(samples))
    return [
        Piece(", ".join([name] * bool(reading.by or not sample) + [sample] * bool(sample)), rows, chosen)
        for name, rows in rows_of.items()
        for sample, chosen in samples.items()
    ]


def _samples(reading: Reading, columns: list[Column]) -> dict[str, list[int]]:
    """The columns of each group of a wide table: one each, or those of one year."""
    texts = [each.heading if reading.by_column else "" for each in columns]
    if reading.by_column == "year":
        try:
            texts = [grouping.date_part(text, "year", reading.dates) for text in texts]
        except Unreadable as error:
            raise SurveyError(str(error)) from None
    elif reading.by_column and len(set(texts)) < len(texts):
        texts = [f"{each.heading} (column {each.column + 1})" for each in columns]
    samples: dict[str, list[int]] = {}
    for i, text in enumerate(texts):
        samples.setdefault(text, []).append(i)
    return samples or {"": [0]}


def begin_groups(
    table: Table, reading: Reading, columns: list[Column], parts: list[Piece]
) -> Iterator[tuple[Group, Piece]]:
    """A group for each piece, with its faults and its life history."""
    life_history = in_standard_units(table, reading)
    for piece in parts:
        others = [each.column for i, each in enumerate(columns) if i not in piece.columns] if table.faults else []
        known = {
            LIFE_HISTORY[role]: own[~np.isnan(own)] for role, it in life_history.items() for own in [it[piece.rows]]
        }
        stock = {name: float(own[0]) for name, own in known.items() if own.size}
        yield Group(piece.name, stock=stock, problem=table.problem(piece.rows, others)), piece


def sample_times(table: Table, reading: Reading, columns: list[Column]) -> FloatArray | None:
    """In years, by rows and columns or by either alone; NaN where there is no month. None if nothing has a date."""
    dated = reading.having("date", "month")
    if not (dated or any(each.date for each in columns)):
        return None
    days = np.zeros((table.rows.size, 3), np.int32)
    for column in reading.having("year", "month", "day", "date"):
        cells = table[column.column]
        read = read_month if column.role == "month" else _read_day_of_month if column.role == "day" else read_day
        own = np.array([read(cell, reading.dates) for cell in cells.distinct], np.int32)[cells.codes]
        days = np.where(days > 0, days, own)
    kinds, position = np.unique(days @ np.array([10_000, 100, 1]), return_inverse=True)
    times = np.full((kinds.size, len(columns) or 1), np.nan)
    for i, kind in enumerate(kinds.tolist()):
        year, month, day = kind // 10_000, kind // 100 % 100, kind % 100
        for j, date in enumerate([each.date for each in columns] or [None]):
            if date:
                times[i, j] = date._replace(year=date.year + (year or ANY_YEAR) * (date.year < 100)).in_years
            elif month:
                times[i, j] = Day(year or ANY_YEAR, month, day).in_years
    return times[position]


def _read_day_of_month(cell: object, _: str | None) -> Day:
    text = as_text(cell)
    return Day(0, 0, int(text)) if text.isdecimal() and int(text) <= 31 else Day()


def dated_samples(
    times: FloatArray, places: Rows, size: int, catch: FloatArray, measured: FloatArray
) -> Samples | None:
    """The catch in each of `size` places at each time, scaled to the fish measured then. The others are of one size."""
    known = ~np.isnan(times) & (catch > 0)
    distinct, position = np.unique(times[known], return_inverse=True)
    if distinct.size < 2:
        return None
    counts = np.bincount(places[known] * distinct.size + position, catch[known], size * distinct.size).reshape(size, -1)
    return Samples(distinct, counts * np.bincount(position, measured[known]) / counts.sum(axis=0))


def frequency(grid: FloatArray, counts: FloatArray, plus_group: bool) -> tuple[Frequency | None, slice]:
    """The classes from the first with fish to the last, and where those lie in the grid."""
    caught = counts.nonzero()[0]
    if not caught.size:
        return None, slice(0)
    kept = slice(caught[0], caught[-1] + 1)
    return Frequency(grid[kept], counts[kept], plus_group and bool(counts[-1])), kept
