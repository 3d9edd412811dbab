"""From the fish that were measured to the catch that they stand for."""

from typing import NamedTuple

import numpy as np

from ...estimators.validation import FloatArray
from .. import standards
from ..decisions import Column, Reading
from ..opening.sources import Source
from ..survey import Survey
from ..tables import Table


class Raising(NamedTuple):
    """What turns the numbers in the file into the catch, and into the fish measured. Each fits rows by columns."""

    to_catch: FloatArray
    to_measured: FloatArray


def raising_of(table: Table, reading: Reading, source: Source, survey: Survey) -> Raising | None:
    in_grams = any(each.unit == "g" for each in reading.having(*_ROLES))
    numbers = {each.role: _numbers(table, each, in_grams) for each in reading.having(*_ROLES)}
    if reading.raising_rows:
        columns = [
            each.column for each in reading.having("count", "length") if each.role == "count" or reading.form == "fish"
        ]
        found = np.array([[table.peek_at(row, column) for column in columns] for row in reading.raising_rows])
        factor = _ratio(found[0], found[1] if len(found) > 1 else np.ones(1))
        for i in np.flatnonzero(np.isnan(factor)).tolist():
            survey.warn("not raised", f'"{reading.heading(columns[i])}" has no raising factor, and counts as measured.')
        return Raising(np.nan_to_num(factor, nan=1)[None, :], np.ones((1, 1)))
    ones = np.ones(table.rows.size)
    is_datras = reading.standard == standards.DATRAS.name and reading.form == "rows" and reading.kind == "lengths"
    if not (numbers or is_datras):
        return None
    above = numbers.get("raising factor", numbers.get("catch weight", ones))
    factor, measured = _ratio(above, numbers.get("sampled fraction", numbers.get("sample weight", ones))), ones
    if is_datras:
        hourly, hours = standards.per_hour(table, Table(source.grid(reading.hauls)) if reading.hauls else None)
        batches = standards.batches(table)
        measured = np.fmin(batches.share_measured, np.where(hourly, hours, np.inf))
        if numbers and (short := batches.listed * np.nan_to_num(factor, nan=1) < 0.9 * batches.total).any():
            text = f"The raised numbers fall short of their haul's TotalNo in {table.lines(short, 12)}."
            survey.warn("not raised", f"{text} A subsampling factor, or some lengths, may be missing there.")
        factor = np.where(hourly, hours, factor) if numbers else measured
        if hourly.any():
            survey.note("raised", "Numbers given for an hour's towing (data type C) were turned back into each haul's.")
    if (fewer := factor < 0.99 * measured).any():
        survey.warn(
            "lowered", f"Raising gives fewer fish than were measured in {table.lines(fewer, 12)}. {_hint(reading)}"
        )
    if (unknown := np.isnan(factor)).any():
        survey.warn(
            "not raised", f"There is nothing to raise by in {table.lines(unknown, 12)}; they are used as they stand."
        )
    return Raising(np.nan_to_num(factor, nan=1)[:, None], measured[:, None])


_ROLES = ("raising factor", "sampled fraction", "catch weight", "sample weight")


def _numbers(table: Table, column: Column, in_grams: bool) -> FloatArray:
    if column.role in ("raising factor", "sampled fraction"):
        return table.shares(column.column, 100 if column.unit == "percent" else 1)
    return table.numbers(column.column) * (1000 if column.unit == "kg" and in_grams else 1)


def _hint(reading: Reading) -> str:
    for each in reading.having("raising factor", "sampled fraction"):
        other = "sampled fraction" if each.role == "raising factor" else "raising factor"
        return f'If "{each.heading}" is a {other}, give it that role.'
    return "The catch's weight should be the first of the two, and in the unit of the sample's."


def _ratio(above: FloatArray, below: FloatArray) -> FloatArray:
    """NaN where either is missing or zero."""
    return np.divide(above, below, out=np.full(above.size, np.nan), where=(above > 0) & (below > 0))
