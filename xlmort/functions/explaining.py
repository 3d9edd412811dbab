"""XLMORT_EXPLAIN and XLMORT_FUNCTIONS."""

from collections import defaultdict
from functools import partial
from typing import Any

from ..estimators.results import Fit
from ..estimators.validation import InputError
from .calling import Inputs, complete, estimate, find, read_inputs, result_of, takes_single_cells
from .catalogue import SUBJECTS
from .cells import Cell, CellError, Refused, Result, as_cell_error, block, for_each, is_blank, pass_on_error
from .definitions import Function, with_values

# The space keeps words apart in a cell that does not wrap.
LINE_BREAK = " \n"


def named_function(cell: Any) -> Function:
    """The function that a cell names."""
    area = block(cell, "the function's name")
    pass_on_error(area.cells[0], "the function's name")
    if len(area.cells) > 1:
        raise Refused("#VALUE!", "the function's name must be a single cell")
    if is_blank(area.cells[0]):
        raise Refused("#N/A", "the function's name is blank")
    return find(area.cells[0])


def explain(name: Any, *cells: Any) -> Result:
    """Text for a call, or for each of its cells if it spills. With no arguments, the function's help."""
    function = named_function(name)
    if function.returns == "cells" or all(cell is None for cell in cells):
        return LINE_BREAK.join(describe(function))
    try:
        cells = tuple(complete(function, cells))
        once = partial(_explain_once, function)
        return for_each(once, cells) if takes_single_cells(function) else once(*cells)
    except Refused as refusal:
        return _failure(function, refusal.error)


def describe(function: Function) -> list[str]:
    return [
        f"{function.signature}: {function.summary}",
        *(f"{argument.name}: {argument.full_help}" for argument in function.arguments),
        *[f"Method: {function.method}"] * bool(function.method),
        f"Source: {function.source}.",
    ]


def _failure(function: Function, error: CellError) -> str:
    return (
        f"{function.name} gives {error.code} because {error.reason.rstrip('.')}.{LINE_BREAK}Use: {function.signature}"
    )


def _explain_once(function: Function, *cells: Any) -> str:
    try:
        inputs = read_inputs(function, cells)
        result = result_of(function, inputs)
    except (InputError, Refused) as error:
        return _failure(function, as_cell_error(error))
    if isinstance(result, CellError):
        return _failure(function, result)
    lines = [f"{function.name} = {shown(result)}.", function.summary, *_working(function, inputs)]
    warnings = function.warnings(inputs.values)
    if function.returns == "fit":
        fit = estimate(function, inputs)
        lines += _fit_lines(fit)
        warnings += fit.warnings
    else:
        warnings += inputs.notes
    return LINE_BREAK.join([*lines, f"Source: {function.source}.", *(f"Warning: {text}" for text in warnings)])


def shown(result: Result) -> str:
    if isinstance(result, list):
        return f"a table of {len(result)} rows and {len(result[0])} columns"
    return f"{result:.6g}" if isinstance(result, float) else str(result)


def _working(function: Function, inputs: Inputs) -> list[str]:
    lines = [f"Method: {function.method}"] if function.method else []
    if equation := function.equation(inputs.values):
        return [*lines, f"Equation: {equation.text}", f"With your numbers: {with_values(equation.text, inputs.values)}"]
    given = [f"{name} = {shown(it)}" for name, it in inputs.values.items() if isinstance(it, float | int | str)]
    return lines + [f"With {', '.join(given)}."] * bool(given)


def _fit_lines(fit: Fit) -> list[str]:
    results = ", ".join(f"{name} = {value:.6g}" for name, value in fit.results.items())
    steps = fit.steps
    by_status = defaultdict(list)
    if "status" in steps and next(iter(steps)) in ("age", "length"):
        for value, status in zip(next(iter(steps.values())), steps["status"], strict=True):
            by_status[status].append(f"{value:g}")
    listed = {status: its if len(its) < 9 else [*its[:3], "…", its[-1]] for status, its in by_status.items()}
    points = [f"{status[0].upper()}{status[1:]}: {', '.join(its)}." for status, its in listed.items()]
    return [f"Results: {results}.", *points, *[fit.basis] * bool(fit.basis)]


def list_functions() -> Result:
    rows: list[list[Cell]] = [["function", "use", "what it gives", "subject", "source"]]
    for subject, functions in SUBJECTS.items():
        rows += [[each.name, each.signature, each.summary, subject, each.source] for each in functions]
    return rows
