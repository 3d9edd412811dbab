"""Cell values as COM hands them over."""

import datetime
from typing import Any

from ...functions.cells import CellError
from .vba import ERROR_NUMBERS

_CODES = {number: code for code, number in ERROR_NUMBERS.items()}
_COM_ERRORS = range(-2146828288, -2146828288 + 0x10000)  # 0x800A0000, plus Excel's number for the error


def from_excel(value: Any) -> Any:
    """Excel's numbers arrive as floats, and its error values as large negative integers."""
    if isinstance(value, tuple | list):
        rows = value if value and isinstance(value[0], tuple | list) else [value]
        return [[from_excel(cell) if type(cell) is int else cell for cell in row] for row in rows]
    if type(value) is int and value in _COM_ERRORS:
        return CellError(_CODES.get(value - _COM_ERRORS.start, "#VALUE!"))
    return value


def as_shown(cell: Any) -> Any:
    """A date without the time zone that COM makes up for it."""
    return datetime.datetime(*cell.timetuple()[:6]) if isinstance(cell, datetime.datetime) else cell
