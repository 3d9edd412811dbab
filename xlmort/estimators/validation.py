"""Checks on input, and the errors that they raise."""

from collections.abc import Mapping
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]
Key = TypeVar("Key")
Value = TypeVar("Value")


class InputError(ValueError):
    """Input from which no estimate follows."""


class WrongKind(InputError):
    """The wrong kind or shape of input."""


class MissingInput(InputError):
    """An input that the method needs was not given."""


class ImpossibleValue(InputError):
    """A value that cannot be, or data for which the method has no solution.

    With array input, `where` marks every element that breaks `rule`, so that a caller can go on with the others.
    """

    def __init__(self, rule: str, where: BoolArray | None = None, values: FloatArray | None = None) -> None:
        self.rule, self.where, self.values = rule, where, values
        message = rule
        if where is not None:
            position = int(np.argmax(where))
            message = self.reason(None if values is None else np.broadcast_to(values, where.shape).flat[position])
            if where.size > 1:
                message += f" (element {position + 1} of {where.size})"
        super().__init__(message)

    def reason(self, value: float | None) -> str:
        """The rule, with the value that broke it."""
        return self.rule if value is None else f"{self.rule}; it is {value:.6g}"


def require(ok: Any, rule: str, values: FloatArray | None = None) -> None:
    """Raise `ImpossibleValue` for the elements where `ok` is false."""
    ok = np.asarray(ok)
    if not ok.all():
        raise ImpossibleValue(rule, ~ok, values)


def _floats(x: ArrayLike, name: str) -> FloatArray:
    if x is None:
        raise MissingInput(f"{name} is needed")
    try:
        return np.asarray(x, dtype=np.float64)
    except (TypeError, ValueError):
        raise WrongKind(f"{name} must be a number, or an array of numbers") from None


def between(x: ArrayLike, low: float, high: float, name: str, rule: str = "") -> FloatArray:
    """`x` as floats, each strictly between `low` and `high`."""
    if isinstance(x, float) and low < x < high:  # one good cell, the commonest call from a spreadsheet
        return cast(FloatArray, np.float64(x))
    values = _floats(x, name)
    if values.size and not (values.min() > low and values.max() < high):
        rule = rule or f"must lie between {low:g} and {high:g}"
        raise ImpossibleValue(f"{name} {rule}", ~((values > low) & (values < high)), values)
    return values[()]


def finite(x: ArrayLike, name: str) -> FloatArray:
    """`x` as floats, none of them infinite or NaN."""
    return between(x, -np.inf, np.inf, name, "must be a finite number")


def positive(x: ArrayLike, name: str) -> FloatArray:
    """`x` as finite floats above zero."""
    return between(x, 0, np.inf, name, "must be above 0")


def non_negative(x: ArrayLike, name: str) -> FloatArray:
    """`x` as finite floats, zero or more."""
    values = finite(x, name)
    require(values >= 0, f"{name} cannot be negative", values)
    return values


def single(x: FloatArray, name: str) -> float:
    """A checked value that has to be one number."""
    if np.size(x) != 1:
        raise WrongKind(f"{name} must be a single number")
    return float(x.flat[0])


def one_of(choice: Key, table: Mapping[Key, Value], name: str) -> Value:
    """The entry of `table` for a named variant."""
    if choice not in table:
        raise WrongKind(f"{name} must be one of {', '.join(map(repr, table))}; it is {choice!r}")
    return table[choice]


def same_length(**columns: FloatArray) -> None:
    """Columns of one table must be one-dimensional, equally long and not empty."""
    sizes = {np.size(column) for column in columns.values()}
    if len(sizes) > 1 or any(np.ndim(column) != 1 for column in columns.values()):
        found = ", ".join(f"{name} has {np.size(column)}" for name, column in columns.items())
        raise WrongKind(f"{' and '.join(columns)} must be columns of equal length; {found}")
    if sizes == {0}:
        raise MissingInput(f"{' and '.join(columns)} hold no data")
