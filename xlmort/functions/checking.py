"""XLMORT_CHECK: a user's own value against the function's."""

from decimal import Decimal
from functools import partial
from typing import Any

from ..notation import plain
from .calling import complete, evaluate, read_inputs, result_of, takes_single_cells
from .cells import Cell, CellError, Result, block, for_each, is_blank, is_range, number, place
from .definitions import Function
from .explaining import named_function, shown
from .slips import slips

EXACT = 1e-9
"""Values this close, relatively, differ only by the order of their arithmetic."""


def check(mine: Any, name: Any, *cells: Any) -> Result:
    """Text that begins "agrees" or "differs". An input for which the function has no value gives its error."""
    function = named_function(name)
    cells = tuple(complete(function, cells))
    once = partial(_check_once, function)
    return for_each(once, [mine, *cells]) if takes_single_cells(function) else once(mine, *cells)


def rounding(cell: Any) -> tuple[float, int]:
    """Half a unit in the last place of a value as it was given, and its significant digits. Text keeps its zeros."""
    value = number(cell, "your value")
    typed = Decimal(f"{value:.15g}")
    places = max(0, -int(typed.as_tuple().exponent))
    if isinstance(cell, str) and (text := cell.strip().replace(",", ".")).count(".") == 1 and "e" not in text.lower():
        places = max(places, len(text.split(".")[1]))
    if value == 0 and places == 0:
        return 1e-12, 0  # a bare zero is no rounding of 0.4
    return 0.5 * 10.0**-places * (1 + EXACT) + EXACT * abs(value), typed.adjusted() + 1 + places


def _agrees(mine: Any, theirs: Cell) -> bool:
    if isinstance(theirs, float):
        return abs(number(mine, "your value") - theirs) <= rounding(mine)[0]
    return plain("" if is_blank(mine) else str(mine)) == plain(str(theirs))


def _check_once(function: Function, mine: Any, *cells: Any) -> Cell:
    if function.returns == "cells":
        inputs, theirs = None, evaluate(function, cells)
    else:
        inputs = read_inputs(function, cells)
        theirs = result_of(function, inputs)
    if isinstance(theirs, CellError):
        return theirs
    area = block(mine, "your value")
    if isinstance(theirs, list):
        return _check_table(function, mine, theirs)
    if is_range(mine) and len(area.cells) > 1:
        return CellError("#VALUE!", "your value must be a single cell")
    mine = area.cells[0]
    if is_blank(mine) or isinstance(mine, CellError):
        number(mine, "your value")
    warnings = "".join(f" Warning: {text}" for text in function.warnings(inputs.values)) if inputs else ""
    if _agrees(mine, theirs):
        return f"agrees with {function.name} = {shown(theirs)}.{warnings}"
    if not isinstance(theirs, float) or inputs is None:
        return f"differs from {function.name} = {shown(theirs)}.{warnings}"

    value, (tolerance, digits) = number(mine, "your value"), rounding(mine)
    share = f" ({(value - theirs) / abs(theirs):+.1%})" if theirs else ""
    verdict = f"differs by {value - theirs:+.3g}{share} from {function.name} = {shown(theirs)}."
    if digits < 2:
        tolerance = min(tolerance, 5e-3 * abs(value))  # almost any slip would round to a one-digit value
    found = list(dict.fromkeys(slip for slip, it in slips(function, inputs, theirs) if abs(it - value) <= tolerance))
    if found:
        certainty = "Your value is what comes of" if digits > 2 else "To so few digits, your value could come of"
        verdict += f" {certainty}: {'; or '.join(found[:3])}."
    return verdict + warnings


def _check_table(function: Function, mine: Any, theirs: list[list[Cell]]) -> str:
    area = block(mine, "your table")
    if area.rows == len(theirs) - 1:
        theirs = theirs[1:]  # the user's table has no headings
    if (area.rows, area.columns) != (len(theirs), len(theirs[0])):
        return f"differs: {function.name} gives {shown(theirs)}; yours has {area.rows} and {area.columns}."
    for row, cells in enumerate(theirs):
        for column, cell in enumerate(cells):
            if not _agrees(area.at(row, column), cell):
                return f"differs at {place(row, column, area.rows, area.columns)}, where xlmort has {shown(cell)}."
    return f"agrees with {function.name} in every cell."
