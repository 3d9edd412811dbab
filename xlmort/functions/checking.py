"""XLMORT_CHECK: a user's own value against the function's."""

import math
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from ..notation import plain, readings
from .calling import Inputs, complete, evaluate, read_inputs, result_of, takes_single_cells
from .cells import Cell, CellError, Result, block, for_each, is_blank, is_range, number, place
from .definitions import Function
from .explaining import named_function, shown
from .hands import WIDEST, outcomes
from .slips import sign_slip, slips
from .workings import working

EXACT = 1e-9
"""Values this close, relatively, differ only by the order of their arithmetic."""
NOISE = 1e-12
"""A result this small may be zero."""
FURTHEST = 0.2
"""Past this share, rounding is not offered even as the reason for a difference."""


def check(mine: Any, name: Any, *cells: Any) -> Result:
    """Text that begins "agrees" or "differs". An input for which the function has no value gives its error."""
    function = named_function(name)
    cells = tuple(complete(function, cells))
    once = partial(_check_once, function)
    return for_each(once, [mine, *cells]) if takes_single_cells(function) else once(mine, *cells)


class Typed(NamedTuple):
    """A user's value, with half a unit in its last place and its significant digits."""

    value: float
    tolerance: float
    digits: int


def typed(cell: Any, theirs: float) -> Typed:
    """Text keeps its zeros. Where it reads two ways, as 1.120 does, the reading nearer to the result is meant."""
    places = 0
    if isinstance(cell, str) and (found := readings(cell)):
        mark = min(found, key=lambda mark: abs(found[mark] - theirs))
        value, decimals = found[mark], cell.strip().partition("." if mark == "point" else ",")[2]
        places = len(decimals) if decimals.isdigit() else 0
    else:
        value = number(cell, "your value")
    shortest = Decimal(f"{value:.15g}")
    places = max(places, -int(shortest.as_tuple().exponent))
    if value == 0 and places == 0:
        return Typed(value, NOISE, 0)  # a bare zero is no rounding of 0.4
    return Typed(value, 0.5 * 10.0**-places * (1 + EXACT) + EXACT * abs(value), shortest.adjusted() + 1 + places)


def _within(share: float, value: float, theirs: float) -> bool:
    return abs(value - theirs) <= share * (1 + EXACT) * abs(theirs) + NOISE * (value == 0)


def _agrees(mine: Any, theirs: Cell) -> bool:
    """To the digits given."""
    if isinstance(theirs, float):
        value, tolerance, _ = typed(mine, theirs)
        return abs(value - theirs) <= tolerance and _within(WIDEST, value, theirs)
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
    return _weigh(function, inputs, typed(mine, theirs), theirs) + warnings


def _weigh(function: Function, inputs: Inputs, mine: Typed, theirs: float) -> str:
    """The verdict on a value that is not right to its digits: hand rounding, a slip, or neither."""
    value, tolerance, digits = mine
    result, share = f"{function.name} = {shown(theirs)}", f" ({(value - theirs) / abs(theirs):+.1%})" if theirs else ""
    differs = f"differs by {value - theirs:+.3g}{share} from {result}."
    unsigned = math.copysign(value, theirs)
    by_hand = outcomes(working(function, inputs) if _within(FURTHEST, unsigned, theirs) else None, theirs)
    reproduced, spanned = by_hand.reproduce(unsigned, tolerance), by_hand.span(unsigned, tolerance)
    close = _within(WIDEST, unsigned, theirs)

    found = [] if reproduced and close and unsigned == value else _slips_that_give(mine, function, inputs, theirs)
    # A slip that gives the value beats rounding that only might, given four digits, or three at the edge of its span.
    telling = digits > (3 if by_hand.span(unsigned, 0) else 2)
    if unsigned != value:
        if close and (reproduced or spanned) and (slip := sign_slip(function, inputs.values)):
            found.insert(0, slip)
    elif reproduced or (spanned and not (found and telling)):
        if close:
            return f"agrees with {result}, allowing for hand rounding{share}."
        if _within(FURTHEST, value, theirs):
            return f"{differs} Rounding alone could move it so far: keep more digits."
    if not found:
        return differs
    certainty = "Your value is what comes of" if digits > 2 else "To so few digits, your value could come of"
    return f"{differs} {certainty}: {'; or '.join(found[:3])}."


def _slips_that_give(mine: Typed, function: Function, inputs: Inputs, theirs: float) -> list[str]:
    value, tolerance, digits = mine
    if digits < 2:
        tolerance = min(tolerance, 5e-3 * abs(value))  # almost any slip would round to a one-digit value
    return list(dict.fromkeys(slip for slip, it in slips(function, inputs, theirs) if abs(it - value) <= tolerance))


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
