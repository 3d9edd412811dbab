"""Tables with one stock in each row."""

import math
from collections import Counter
from typing import Any

import numpy as np

from ...estimators.validation import FloatArray
from .. import grouping, values
from ..decisions import LIFE_HISTORY, Column, Reading
from ..lengths import scales
from ..opening.sheets import as_text
from ..survey import Group, Survey
from ..tables import Table
from ..units import in_standard_unit, split_unit, unit_of


def extract_life_histories(table: Table, reading: Reading, survey: Survey) -> None:
    grouping.check_count(table.rows.size)
    columns = {LIFE_HISTORY[role]: found for role, found in in_standard_units(table, reading).items()}
    labels = [column for split in reading.by for column in split.columns] or [
        each.column for each in (*reading.having("species", "genus")[:3], *reading.having("sex", "area")[:2])
    ]
    seen: Counter[str] = Counter()
    for row in range(table.rows.size):
        cells = (table[each].cell(row) for each in labels)
        name = ", ".join(as_text(cell) for cell in cells if not values.is_missing(cell)) or f"row {table.line(row)}"
        seen[name] += 1
        name += f" (row {table.line(row)})" * (seen[name] > 1)
        problem = table.problem(np.array([row]))
        stock: dict[str, Any] = {key: float(found[row]) for key, found in columns.items() if not math.isnan(found[row])}
        for each in reading.having("family"):
            if not values.is_missing(family := table[each.column].cell(row)):
                stock["family"] = as_text(family)
        survey.groups.append(Group(name, stock={} if problem else stock, problem=problem))


def in_standard_units(table: Table, reading: Reading) -> dict[str, FloatArray]:
    """Each part of a life history, by its role: in years, grams, °C and fractions, and L∞ in the reading's unit."""
    return {each.role: _converted(table, reading, each) for each in reading.having(*LIFE_HISTORY)}


def _converted(table: Table, reading: Reading, column: Column) -> FloatArray:
    lowest = "any" if column.role in ("temperature", "t0") else "above zero"

    def read(cell: Any) -> FloatArray:
        number, typed = split_unit(cell) if isinstance(cell, str) else (cell, "")
        found = values.at_least(lowest, values.number(number, table.decimal), cell, column.column)
        return in_standard_unit(column.role, unit_of(column.role, typed) if typed else column.unit, np.array(found))

    found = np.array(table.parse(column.column, read), dtype=np.float64)[table[column.column].codes]
    return found * scales(table, reading, column) if column.role == "Linf" else found
