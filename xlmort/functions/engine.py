"""Evaluating spreadsheet formulas in Python, with formualizer."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import formualizer

from ..notation import ERROR_CODES
from .calling import call
from .cells import CellError

_KINDS = dict(zip(ERROR_CODES, ("Null", "Div", "Value", "Ref", "Name", "Num", "Na", "Spill", "Calc"), strict=True))
_CODES = {kind: code for code, kind in _KINDS.items()}


def from_engine(value: Any) -> Any:
    if isinstance(value, list):
        return [from_engine(each) for each in value]
    return CellError(_CODES.get(value["kind"], "#VALUE!")) if isinstance(value, dict) else value


def _add_in(name: str, *cells: Any) -> Any:
    result = call(name, *map(from_engine, cells))
    return {"type": "Error", "kind": _KINDS[result.code]} if isinstance(result, CellError) else result


def new_workbook(functions: Iterable[str]) -> formualizer.Workbook:
    """An empty workbook in which the named catalogue functions can be called."""
    workbook = formualizer.Workbook()
    for name in functions:
        workbook.register_function(name, partial(_add_in, name))
    return workbook


def calculate(formulas: Sequence[str]) -> list[Any]:
    """The values of formulas that refer to no cell."""
    workbook = new_workbook(["SOLVE_ZA"])
    workbook.add_sheet("Sheet")
    for row, formula in enumerate(formulas, 1):
        workbook.set_formula("Sheet", row, 1, f"={formula}")
    workbook.evaluate_all()
    return [from_engine(workbook.get_value("Sheet", row, 1)) for row in range(1, len(formulas) + 1)]
