"""A formula over ranges: computed as arrays, with an error only where the input is bad."""

import gc
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..estimators.validation import FloatArray, ImpossibleValue, InputError
from ..notation import plain
from .cells import Block, Cell, CellError, Refused, align, as_cell, as_cell_error, block, is_blank, place, single
from .definitions import Argument, Function

Positions = NDArray[np.intp]


class Input(NamedTuple):
    """One argument for every cell of the result. A choice is its position in the list; a number left out is NaN."""

    argument: Argument
    values: FloatArray
    errors: dict[int, CellError]

    @property
    def variants(self) -> FloatArray | None:
        """Codes that differ between cells that need separate calls of the estimator."""
        if self.values.size == 1 or (self.argument.kind == "number" and self.argument.default is not None):
            return None
        if self.argument.kind == "choice":
            return np.nan_to_num(self.values)
        return None if self.argument.required else np.isnan(self.values).astype(np.float64)

    def take(self, cells: Positions | slice) -> Any:
        values = self.values if self.values.size == 1 else self.values[cells]
        if math.isnan(values[0]):
            return None
        return self.argument.choices[int(values[0])] if self.argument.kind == "choice" else values


def _read(area: Block, argument: Argument, rows: int, columns: int) -> Input:
    cells, errors = area.cells, {}
    ready = {float, int} if argument.kind == "number" else set()
    if not set(map(type, cells)) <= ready:
        cells = list(cells)
        known: dict[tuple[type, str], float | CellError] = {}
        for i in [i for i, cell in enumerate(cells) if type(cell) not in ready]:
            key = type(cells[i]), str(cells[i])
            if key not in known:
                known[key] = _read_cell(cells[i], argument)
            if isinstance(value := known[key], CellError):
                errors[i], value = value, math.nan
            cells[i] = value
    values = np.fromiter(cells, np.float64, len(cells))
    for i in np.flatnonzero(~np.isfinite(values)).tolist():
        if type(area.cells[i]) is float:
            errors[i] = CellError("#NUM!", f"{argument.name} is not a finite number")
    if values.size == rows * columns or (values.size == 1 and not errors):
        return Input(argument, values, errors)
    source = np.broadcast_to(np.arange(values.size).reshape(area.rows, area.columns), (rows, columns)).ravel()
    spread = {i: errors[source[i]] for i in np.flatnonzero(np.isin(source, list(errors))).tolist()}
    return Input(argument, values[source], spread)


def _read_cell(cell: Any, argument: Argument) -> float | CellError:
    try:
        value = single(cell, argument)
    except Refused as refusal:
        return refusal.error
    if value is None:
        return math.nan
    return float(argument.choices.index(value) if argument.kind == "choice" else value)


def _compute(function: Function, inputs: list[Input], cells: Positions, errors: dict[int, CellError]) -> Any:
    """The estimator's results and the cells that they are for. Cells that it refuses are set aside, rule by rule."""
    while cells.size:
        try:
            return function.estimator(*(each.take(cells) for each in inputs)), cells
        except InputError as error:
            if not isinstance(error, ImpossibleValue) or error.where is None:
                errors.update(dict.fromkeys(cells.tolist(), as_cell_error(error)))
                break
            bad = np.broadcast_to(error.where, cells.shape)
            culprits = cells[bad].tolist()
            values = [None] * len(culprits) if error.values is None else np.broadcast_to(error.values, bad.shape)[bad]
            errors.update({i: CellError("#NUM!", error.reason(x)) for i, x in zip(culprits, list(values), strict=True)})
            cells = cells[~bad]
    return np.empty(0), cells[:0]


def _has_heading(function: Function, blocks: Sequence[Block]) -> bool:
    """Whether the columns begin with headings: words atop two or more of them, or one that names its argument."""
    tops = [(arg, area.cells[0]) for arg, area in zip(function.arguments, blocks, strict=True) if area.rows > 1]
    numeric = [(arg, top) for arg, top in tops if arg.kind == "number" and not is_blank(top)]
    if not all(isinstance(top, str) and top.strip()[0].isalpha() for _, top in numeric):
        return False
    named = [arg for arg, top in numeric if arg.name.lower() in plain(top).replace("(", " ").split()]
    return bool(named) or len({top for _, top in numeric}) > 1


def _as_lists(results: NDArray[Any]) -> list[list[Cell]]:
    """A list for each row would set off the garbage collector again and again, and double the time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        return results.tolist()
    finally:
        if collecting:
            gc.enable()


def spill(function: Function, values: Sequence[Any]) -> list[list[Cell]]:
    """The function for each cell of the ranges among `values`, as rows."""
    blocks, rows, columns = align([block(v, arg.name) for v, arg in zip(values, function.arguments, strict=True)])
    inputs = [_read(area, arg, rows, columns) for area, arg in zip(blocks, function.arguments, strict=True)]
    errors: dict[int, CellError] = {}
    for each in reversed(inputs):  # so that the first bad argument is the one reported
        errors |= each.errors
    good = np.delete(np.arange(rows * columns), list(errors))
    groups = [good]
    for codes in (codes for each in inputs if (codes := each.variants) is not None):
        groups = [group[codes[group] == code] for group in groups for code in np.unique(codes[group])]

    results: NDArray[Any] = np.zeros(rows * columns)
    for group in groups:
        computed, cells = _compute(function, inputs, group, errors)
        if computed.dtype.kind == "U":
            results = results.astype(object)
        results[cells] = computed
    table = _as_lists(results.reshape(rows, columns))
    if results.dtype != object:
        for i in np.flatnonzero(~np.isfinite(results)).tolist():
            table[i // columns][i % columns] = as_cell(results[i])
    for i, error in errors.items():
        row, column = divmod(i, columns)
        table[row][column] = error.at(place(row, column, rows, columns))
    if columns == 1 and 0 in errors and _has_heading(function, blocks):
        table[0][0] = function.name
    return table
