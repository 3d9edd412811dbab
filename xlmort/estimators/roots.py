"""Solving an equation in one unknown, element by element."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .validation import FloatArray, require

_HALVINGS = 72  # 52 for the digits of a float, and 20 for a root a million times smaller than its bracket


def solve(
    equation: Callable[..., FloatArray], low: ArrayLike, high: ArrayLike, *args: ArrayLike, failure: str
) -> FloatArray:
    """The x between `low` and `high` at which `equation(x, *args)` is zero. `failure` says why there is none.

    Bisection takes a millisecond here, where importing scipy's root finders takes a fifth of a second.
    """
    x, width = np.asarray(low, dtype=np.float64), np.subtract(high, low)
    side = np.sign(equation(x, *args))
    require(side * equation(x + width, *args) <= 0, failure)
    for _ in range(_HALVINGS):
        width = width / 2
        x = x + width * (side * equation(x + width, *args) > 0)
    return x
