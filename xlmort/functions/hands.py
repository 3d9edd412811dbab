"""How far rounding by hand can move a result. Knows nothing of any one method.

A working is a calculation that passes each value which a person would write down through a `Hand`. It is run once for
every mix of habits, and once more for every value written down, to find what its last decimal is worth.
"""

import math
from collections.abc import Callable, Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np

Habit = Callable[[Any], Any]
WIDEST = 0.05
"""No value agrees that is further than this share from the result, however it was rounded."""
HALF_UNIT = 0.0005
"""The most that is lost in writing down a logarithm to three decimals, or as a share, any value to four digits."""


def decimals(places: int) -> Habit:
    """Halves go up, as at school. A value below 0.01 would be lost, so nobody writes it in this way."""

    def written(x: Any) -> Any:
        rounded = np.sign(x) * np.floor(np.abs(x) * 10**places + 0.5 + 1e-9) / 10**places
        return np.where(np.abs(x) < 0.01, x, rounded)

    return written


def digits(count: int) -> Habit:
    return lambda x: float(f"{x:.{count}g}")


class Kind(NamedTuple):
    """A kind of value, and the habits of writing it down. One hand treats all values of a kind alike."""

    name: str
    usual: tuple[Habit, ...]
    rough: tuple[Habit, ...] = ()
    """These move a result so far that they excuse only the very value that they give."""
    is_logarithm: bool = False


class Hand:
    """Writes each kind of value down by its habit, or in full if it has none, and keeps what it wrote."""

    def __init__(self, habits: Mapping[Kind, Habit | None], nudged: tuple[int, int] = (-1, 0)) -> None:
        self.habits, self.nudged = habits, nudged
        self.written: list[tuple[Kind, Any]] = []

    def __call__(self, kind: Kind, value: Any) -> Any:
        if habit := self.habits.get(kind):
            value = habit(value)
        if len(self.written) == self.nudged[0]:
            value, i = np.array(value, dtype=np.float64), self.nudged[1]
            value.flat[i] -= HALF_UNIT * (1 if kind.is_logarithm else min(1, abs(value.flat[i])))
        self.written.append((kind, value))
        return value


Working = Callable[[Hand], float]


class Outcomes(NamedTuple):
    """What hand workings give: each value found, and the span of those that keep the usual number of decimals."""

    values: list[float]
    low: float
    high: float

    def reproduce(self, value: float, tolerance: float) -> bool:
        return any(abs(value - each) <= tolerance for each in self.values)

    def span(self, value: float, tolerance: float) -> bool:
        return self.low - tolerance <= value <= self.high + tolerance


def _attempt(working: Working, hand: Hand) -> float:
    try:
        with np.errstate(all="ignore"):
            return float(working(hand))
    except (ArithmeticError, ValueError):
        return math.nan  # the rounding has left no solution


def outcomes(working: Working | None, right: float) -> Outcomes:
    """What becomes of the result `right` when its working is rounded."""
    careful = Hand({})
    if working is None or not math.isfinite(exact := _attempt(working, careful)):
        return Outcomes([right], right, right)

    kinds = list(dict.fromkeys(kind for kind, _ in careful.written))
    values, usual = [], []
    for habits in product(*([None, *kind.usual, *kind.rough] for kind in kinds)):
        chosen = dict(zip(kinds, habits, strict=True))
        if math.isfinite(value := right - exact + _attempt(working, Hand(chosen))):
            values.append(value)
            if not any(habit in kind.rough for kind, habit in chosen.items()):
                usual.append(value)

    # The same algebra can be set out in many ways, each with other roundings of about the same size.
    places = [
        (i, j)
        for i, (kind, value) in enumerate(careful.written)
        for j, each in enumerate(np.ravel(value))
        if kind.is_logarithm or abs(each - round(each, 3)) > 1e-9
    ]
    effects = np.nan_to_num([abs(_attempt(working, Hand({}, place)) - exact) for place in places])
    reach = min(float(effects.sum()), math.sqrt(3 * effects @ effects))  # the worst case, or three standard deviations
    return Outcomes(values, min(right - reach, *usual), max(right + reach, *usual))
