"""Solving an equation in one unknown, element by element."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .validation import FloatArray, require


def solve(
    equation: Callable[..., FloatArray], low: ArrayLike, high: ArrayLike, *args: ArrayLike, failure: str
) -> FloatArray:
    """The x between `low` and `high` at which `equation(x, *args)` is zero. `failure` says why there is none."""
    from scipy.optimize.elementwise import find_root

    found = find_root(equation, (low, high), args=args)
    require(found.success, failure)
    return np.asarray(found.x)[()]
