"""Cell values: what they are, and how one cell is read as an argument."""

import math
import numbers
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from ..estimators.validation import InputError, MissingInput, WrongKind
from ..notation import ERROR_CODES, Unreadable, plain, read_number
from .definitions import Argument, Choice, Value, literal

MOST_CELLS = 5_000_000
LONG_BLANK_TAIL = 1000
"""This many blank rows at the end of a range show it to be a whole-column reference."""
_SPELLINGS = {"yes": "true", "no": "false", "1": "true", "0": "false", "mollusk": "mollusc"}


@dataclass(frozen=True, slots=True)
class CellError:
    """An error value such as #NUM!, with the reason for it."""

    code: str
    reason: str = ""

    def __str__(self) -> str:
        return f"{self.code} {self.reason}".strip()

    def at(self, place: str) -> "CellError":
        return CellError(self.code, f"{place}: {self.reason}") if place else self


Cell = float | str | bool | CellError
Result = Cell | list[list[Cell]]


class Refused(Exception):
    """Ends a call with an error value."""

    def __init__(self, code: str, reason: str) -> None:
        self.error = CellError(code, reason)


def as_cell_error(error: InputError | Refused) -> CellError:
    if isinstance(error, Refused):
        return error.error
    code = "#VALUE!" if isinstance(error, WrongKind) else "#N/A" if isinstance(error, MissingInput) else "#NUM!"
    return CellError(code, str(error))


class Block(NamedTuple):
    """A range, or one cell, row after row."""

    cells: Sequence[Any]
    rows: int
    columns: int

    def at(self, row: int, column: int) -> Any:
        """The cell at a place, a single row or column being repeated as far as needed."""
        return self.cells[row % self.rows * self.columns + column % self.columns]


def is_range(value: Any) -> bool:
    return isinstance(value, (list, tuple)) or getattr(value, "ndim", 0) > 0


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def block(value: Any, name: str) -> Block:
    """Any argument as a block. A flat list is a column."""
    if not is_range(value):
        return Block([value], 1, 1)
    rows = value.tolist() if hasattr(value, "tolist") else value
    if not rows or not is_range(rows[0]):
        return Block(rows or [None], len(rows) or 1, 1)
    if len(rows[0]) == 1:
        with suppress(TypeError, ValueError):  # one column, in a third of the time that the checks below take
            return Block([cell for (cell,) in rows], len(rows), 1)
    if not set(map(type, rows)) <= {list, tuple} and not all(map(is_range, rows)):
        raise Refused("#VALUE!", f"{name} mixes rows with single values")
    if len(set(map(len, rows))) > 1 or not len(rows[0]):
        raise Refused("#VALUE!", f"the rows of {name} are not equally long")
    return Block(list(chain.from_iterable(rows)), len(rows), len(rows[0]))


def filled_rows(area: Block) -> int:
    """The number of rows up to the last that holds something."""
    cells, end = area.cells, len(area.cells)
    while end > 4096 and cells[end - 4096 : end].count(None) == 4096:
        end -= 4096
    while end and is_blank(cells[end - 1]):
        end -= 1
    return -(-end // area.columns)


def align(blocks: Sequence[Block]) -> tuple[list[Block], int, int]:
    """The blocks of a formula without the empty end of whole columns, and the rows and columns of its result."""
    rows, columns = max(area.rows for area in blocks), max(area.columns for area in blocks)
    if any(area.rows not in (1, rows) or area.columns not in (1, columns) for area in blocks):
        sizes = " and ".join(dict.fromkeys(f"{a.rows}×{a.columns}" for a in blocks if len(a.cells) > 1))
        raise Refused("#VALUE!", f"the ranges differ in size: {sizes}")
    if rows > LONG_BLANK_TAIL:
        used = max(1, *(filled_rows(area) for area in blocks if area.rows > 1))
        if rows - used >= LONG_BLANK_TAIL:
            blocks = [Block(a.cells[: used * a.columns], min(a.rows, used), a.columns) for a in blocks]
            rows = used
    if rows * columns > MOST_CELLS:
        raise Refused("#VALUE!", f"the result would have more than {MOST_CELLS:,} cells")
    return list(blocks), rows, columns


def place(row: int, column: int, rows: int, columns: int) -> str:
    """Where a cell lies within its range, for a message."""
    return ", ".join([f"row {row + 1}"] * (rows > 1) + [f"column {column + 1}"] * (columns > 1))


def for_each(evaluate: Callable[..., Result], values: Sequence[Any]) -> Result:
    """Evaluate something that takes single cells once for each cell of the ranges among `values`."""
    if not any(map(is_range, values)):
        return evaluate(*values)
    blocks, rows, columns = align([block(value, "a range") for value in values])
    if rows == columns == 1:
        return evaluate(*(area.cells[0] for area in blocks))

    def one(row: int, column: int) -> Cell:
        try:
            result = evaluate(*(area.at(row, column) for area in blocks))
        except (InputError, Refused) as error:
            result = as_cell_error(error)
        if isinstance(result, list):
            result = CellError("#VALUE!", "a table of results needs single cells as input")
        return result.at(place(row, column, rows, columns)) if isinstance(result, CellError) else result

    return [[one(row, column) for column in range(columns)] for row in range(rows)]


def pass_on_error(cell: Any, name: str) -> None:
    if isinstance(cell, CellError):
        raise Refused(cell.code, cell.reason or f"{name} is the error {cell.code}")
    if isinstance(cell, str) and cell.strip() in ERROR_CODES:
        raise Refused(cell.strip(), f"{name} is the error {cell.strip()}")


def number(cell: Any, name: str) -> float:
    """A cell that has to be a number."""
    if type(cell) is float and math.isfinite(cell):
        return cell
    pass_on_error(cell, name)
    if is_blank(cell):
        raise Refused("#N/A", f"{name} is blank")
    if isinstance(cell, str):
        try:
            return read_number(cell)
        except Unreadable as error:
            raise Refused("#VALUE!", f"{name} must be a number, and {error}") from None
    if isinstance(cell, bool) or not (isinstance(cell, numbers.Real) or type(cell).__name__ == "Decimal"):
        raise Refused("#VALUE!", f"{name} must be a number; it is {str(cell).upper()}")
    if not abs(cell) < 1.7e308:
        raise Refused("#NUM!", f"{name} is not a finite number")
    return float(cell)


def _word(value: Any) -> str:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    return plain(f"{value:g}" if is_number else str(value)).replace("_", "-").replace(" ", "-")


def _choice(cell: Any, argument: Argument) -> Choice:
    word = _word(cell)
    for spelling in (word, word.removesuffix("s"), _SPELLINGS.get(word)):
        for option in argument.choices:
            if _word(option) == spelling:
                return option
    options = ", ".join(map(literal, argument.choices))
    raise Refused("#VALUE!", f'{argument.name} must be one of {options}; it is "{cell}"')


def single(cell: Any, argument: Argument) -> Value:
    """One cell as the value of a number, a choice, a name or an item."""
    if is_range(cell):
        area = block(cell, argument.name)
        if len(area.cells) > 1 or is_range(area.cells[0]):
            raise Refused("#VALUE!", f"{argument.name} must be a single cell")
        cell = area.cells[0]
    if is_blank(cell):
        if argument.required:
            raise Refused("#N/A", f"{argument.name} is blank")
        return argument.default
    if argument.kind == "number":
        return number(cell, argument.name)
    pass_on_error(cell, argument.name)
    if argument.kind == "text":
        return str(cell)
    return _choice(cell, argument) if argument.kind == "choice" else plain(str(cell)).replace(" ", "_")


def as_cell(value: Any) -> Cell:
    """An estimator's number or text as a cell's."""
    if isinstance(value, str):
        return str(value)
    return float(value) + 0.0 if math.isfinite(value) else CellError("#NUM!", "the result is too large to hold")
