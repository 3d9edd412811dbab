"""`call`, the door that every host uses: cell values in, what the cell gets out."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..estimators.results import Fit, Steps
from ..estimators.validation import InputError
from ..findings import Finding
from .catalogue import CATALOGUE
from .cells import (
    Cell,
    CellError,
    Refused,
    Result,
    as_cell,
    as_cell_error,
    block,
    for_each,
    is_blank,
    is_range,
    number,
    single,
)
from .columns import read_columns, read_dates
from .definitions import COLUMNS, Function
from .spilling import spill


class Inputs(NamedTuple):
    """A call's arguments by name, read from their cells."""

    values: dict[str, Any]
    plus_group: bool = False
    notes: tuple[Finding, ...] = ()


def call(name: str, *cells: Any) -> Result:
    """Evaluate a worksheet function, such as `call("PAULY_M", 30, 0.5, 27)`.

    An argument is a number, text, a boolean, None (blank or left out), a `CellError`, a list of rows, or a flat list as
    a column. The result is a number, text, a list of rows or a `CellError`. Bad input never raises.
    """
    try:
        return evaluate(find(name, "#NAME?"), cells)
    except (InputError, Refused) as error:
        return as_cell_error(error)


def find(name: Any, code: str = "#VALUE!") -> Function:
    """The catalogue entry for a name in any letter case."""
    key = str(name).strip().lstrip("=").upper()
    if key not in CATALOGUE:
        from difflib import get_close_matches

        hint = "".join(f" Did you mean {match}?" for match in get_close_matches(key, CATALOGUE, 1))
        raise Refused(code, f'xlmort has no function "{name}".{hint}')
    return CATALOGUE[key]


def complete(function: Function, cells: Sequence[Any]) -> list[Any]:
    """One cell for each argument, those left out being blank."""
    count = len(function.arguments)
    if not function.repeats_last and any(cell is not None for cell in cells[count:]):
        raise Refused("#VALUE!", f"too many arguments for {function.signature}")
    return [*(cells if function.repeats_last else cells[:count]), *[None] * (count - len(cells))]


def takes_single_cells(function: Function) -> bool:
    """Whether ranges in place of its arguments give one result for each of their cells."""
    return function.returns in ("formula", "fit") and not any(arg.kind in COLUMNS for arg in function.arguments)


def evaluate(function: Function, cells: Sequence[Any]) -> Result:
    cells = complete(function, cells)
    if function.returns == "cells":
        return function.estimator(*cells)
    if function.returns == "formula" and any(map(is_range, cells)):
        with np.errstate(all="ignore"):
            return spill(function, cells)
    once = partial(_evaluate_once, function)
    return for_each(once, cells) if takes_single_cells(function) else once(*cells)


def _evaluate_once(function: Function, *cells: Any) -> Result:
    return result_of(function, read_inputs(function, cells))


def read_inputs(function: Function, cells: Sequence[Any]) -> Inputs:
    pairs = list(zip(function.arguments, cells, strict=True))
    values: dict[str, Any] = {}
    inputs = Inputs(values)
    if table := [(argument, cell) for argument, cell in pairs if argument.kind in COLUMNS]:
        columns = read_columns(*zip(*table, strict=True))
        values |= {argument.name: column for (argument, _), column in zip(table, columns.values, strict=True)}
        inputs = Inputs(values, columns.plus_group, tuple(columns.notes))
    for argument, cell in pairs:
        if argument.kind == "row":
            filled = [each for each in block(cell, argument.name).cells if not is_blank(each)] or [None]
            values[argument.name] = [number(each, argument.name) for each in filled]
        elif argument.kind == "dates":
            values[argument.name] = read_dates(cell, argument)
        elif argument.kind not in COLUMNS:
            values[argument.name] = single(cell, argument)
    return inputs


def estimate(function: Function, inputs: Inputs) -> Any:
    """What the estimator itself returns."""
    arguments = [inputs.values[argument.name] for argument in function.arguments if argument.kind != "item"]
    try:
        with np.errstate(all="ignore"):
            outcome = function.estimator(*arguments, **({"plus_group": True} if inputs.plus_group else {}))
    except (ArithmeticError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise Refused("#NUM!", f"the arithmetic fails on numbers of this size ({error})") from None
    if isinstance(outcome, Fit) and inputs.notes:
        return replace(outcome, warnings=lambda: inputs.notes + outcome.warnings)
    return outcome


def result_of(function: Function, inputs: Inputs) -> Result:
    outcome = estimate(function, inputs)
    if function.returns == "fit":
        return _item(outcome, inputs.values["item"], function.warnings(inputs.values), inputs.notes)
    return as_rows(outcome) if function.returns == "table" else as_cell(outcome)


def _item(fit: Fit, item: str | None, cautions: list[str], notes: Sequence[str]) -> Result:
    warnings = [*cautions, *fit.warnings] if item in ("all", "warnings") else []
    if item == "steps":
        with np.errstate(all="ignore"):
            rows = as_rows(fit.steps)
        return rows + [[*[""] * (len(rows[0]) - 1), str(note)] for note in notes]
    if item == "all":
        results: list[list[Cell]] = [[name, as_cell(value)] for name, value in fit.results.items()]
        results += [[name, text] for name, text in fit.words.items()]
        if fit.headline in fit.withheld:
            results.insert(0, [fit.headline, CellError("#NUM!", fit.withheld[fit.headline])])
            warnings.insert(0, fit.withheld[fit.headline])
        return results + [["reason", fit.basis]] * bool(fit.basis) + [["warning", str(text)] for text in warnings]
    if item == "warnings":
        return " ".join(warnings)
    if item == "reason" and fit.basis:
        return fit.basis
    if item and item in fit.words:
        return fit.words[item]
    if item and item in fit.tables:
        return as_rows(fit.tables[item])
    if item is None or item in fit.results or item in fit.withheld:
        return as_cell(fit[item or fit.headline])
    raise Refused("#VALUE!", f'item must be one of {", ".join(items(fit))}; it is "{item}"')


def items(fit: Fit) -> list[str]:
    return [*fit.results, *fit.words, *fit.tables, *["reason"] * bool(fit.basis), "warnings", "all", "steps"]


def as_rows(table: Steps) -> list[list[Cell]]:
    """Columns by heading as rows of cells. Where a row has no value, the cell is empty."""

    def cell(value: Any) -> Cell:
        return "" if not isinstance(value, str) and math.isnan(value) else as_cell(value)

    return [list(table), *([cell(value) for value in row] for row in zip(*table.values(), strict=True))]
