"""Calc hands a skipped argument, as in RECOMMENDED_M(,30,0.5), to a macro as the number 0. This tells them apart."""

from typing import Any

from ...estimators.validation import InputError
from ...functions.calling import complete, read_inputs
from ...functions.catalogue import CATALOGUE
from ...functions.cells import CellError, Refused
from ...functions.definitions import Function

_NAME_AT = {"XLMORT_EXPLAIN": 1, "XLMORT_CHECK": 2}


def restore(request: list[Any]) -> list[Any]:
    """A request, [name, argument, ...], with its skipped arguments blank.

    A zero counts as skipped in an optional argument that has others after it, where zero makes no sense. Where it could
    be either, the argument becomes an error that says what to type.
    """
    at = _NAME_AT.get(request[0], 0)
    if 0 not in request[at + 1 : -1] or (function := CATALOGUE.get(str(request[at]).strip().upper())) is None:
        return request
    cells = request[at + 1 :]
    zeros = [
        (i, argument.name)
        for i, (argument, cell) in enumerate(zip(function.arguments, cells[:-1], strict=False))
        if cell == 0 and not argument.required and argument.name != "start"
    ]
    for i, _ in zeros:
        cells[i] = None
    for i, name in zeros:
        if name == "changes":
            cells[i] = _either(name)
        elif name == "first" and "last" not in dict(zeros).values():
            cells[i] = _first_age(function, cells)
    return request[: at + 1] + cells


def _either(name: str) -> CellError:
    return CellError(
        "#VALUE!", f'Calc cannot tell 0 from a skipped {name}; type "0" or "" in its place, with the quotes'
    )


def _first_age(function: Function, cells: list[Any]) -> float | CellError | None:
    """Zero is meant where age 0 has the largest catch, and cannot be meant where there is no age 0."""
    try:
        values = read_inputs(function, complete(function, cells)).values
    except (InputError, Refused):
        return None
    catch = dict(zip(values.get("ages", ()), values.get("catch") or values.get("cpue", ()), strict=False))
    if not catch.get(0):
        return None
    return 0.0 if catch[0] == max(catch.values()) else _either("first")
