"""The lengths and ages of a table's rows, in the reading's unit."""

import math

import numpy as np

from ..estimators.validation import FloatArray
from ..notation import Label, Unreadable
from . import values
from .decisions import Column, Reading
from .opening.sheets import as_text
from .tables import Rows, Table
from .units import CM_PER_UNIT, typed_length_unit


def scales(table: Table, reading: Reading, column: Column) -> FloatArray:
    """What turns each row's length into the reading's unit. A unit in the cell counts first, then the row's code."""

    def scale(unit: str | None) -> float:
        return CM_PER_UNIT[unit] / CM_PER_UNIT[reading.unit] if unit and reading.unit else np.nan

    cells = table[column.column]
    found = np.full(cells.codes.size, scale(column.unit) if column.unit and reading.unit else 1.0)
    units = {code.text.lower(): code.unit for code in reading.codes}
    for each in reading.having("unit"):
        codes = table.as_written(each.column)
        coded = np.array([scale(units.get(as_text(cell).lower())) for cell in codes.distinct])[codes.codes]
        if not column.unit and len(set(units.values())) > 1:
            unknown = np.isnan(coded) & ~cells.where(values.is_missing)
            table.fault(unknown, each.column, lambda cell: f'"{as_text(cell)}" is not a known unit of length')
        found = np.where(np.isnan(coded), found, coded)
    typed = np.array([scale(typed_length_unit(cell)) for cell in cells.distinct])
    return found if np.isnan(typed).all() else np.where(np.isnan(typed[cells.codes]), found, typed[cells.codes])


def _parsed(table: Table, key: Column) -> list[Label | None]:
    column = key.column

    def read(cell: object) -> Label:
        label = values.label(cell, table.decimal)
        if key.role != "age" and as_text(cell).isalpha():  # only ages are written in Roman numerals
            raise Unreadable(f'"{as_text(cell)}" is not a length')
        values.at_least("zero", label.high if label.low == -math.inf else label.low, cell, column)
        return label

    return table.parse(column, read)


def row_labels(table: Table, reading: Reading, keys: list[Column]) -> tuple[list[Label | None], Rows]:
    """The distinct labels of a column of classes, or of a pair of bounds, and each row's position among them."""
    lows, codes = _parsed(table, keys[0]), table[keys[0].column].codes.astype(np.intp)
    scale = scales(table, reading, keys[0]) if keys[0].role != "age" else np.ones(1)
    if len(keys) == 1 and (scale == 1).all():
        present = np.bincount(codes) > 0
        return [lows[i] for i in np.flatnonzero(present)], (np.cumsum(present) - 1)[codes]
    highs, ends = lows, codes
    if len(keys) == 2:
        is_open = ("+", "∞", "inf")
        highs = table.parse(
            keys[1].column, lambda it: None if str(it).strip() in is_open else values.label(it, table.decimal)
        )
        ends = table[keys[1].column].codes.astype(np.intp)
    factors, by_factor = np.unique(scale, return_inverse=True)
    shape = len(lows), len(highs), factors.size
    kinds, codes = np.unique(np.ravel_multi_index((codes, ends, by_factor + 0 * codes), shape), return_inverse=True)
    labels = [
        (low := lows[i])
        and Label(*(round(x * factors[k], 9) for x in (low.low, (highs[j] or Label(0, math.inf)).high)))
        for i, j, k in zip(*np.unravel_index(kinds, shape), strict=True)
    ]
    return labels, codes


def fish_lengths(table: Table, reading: Reading) -> FloatArray:
    """A column for each column of lengths. NaN is no length; what is not the length of one fish is a fault."""
    found = [np.full(table.rows.size, np.nan)] * (not reading.having("length"))
    for column in reading.having("length"):
        labels, codes = row_labels(table, reading, [column])
        usable = np.array([label.low if label and label.low == label.high > 0 else np.nan for label in labels])
        unusable = np.array([label is not None for label in labels]) & np.isnan(usable)

        def cause(cell: object, at: int = column.column) -> str:
            return f'"{as_text(cell)}" is not the length of a fish; {values.if_missing(cell, at)}'

        table.fault(unusable[codes], column.column, cause)
        found.append(usable[codes])
    return np.column_stack(found)
