"""Length classes for single fish."""

import math

import numpy as np

from ..estimators.frequencies import suitable_width
from ..estimators.validation import FloatArray

FEWEST_AGED = 30
"""With fewer aged fish than this, and lengths to fall back on, the ages are not used."""


def measuring_grid(lengths: FloatArray) -> tuple[float, float]:
    """The step in which fish were measured, and where it starts; or (0, 0) if they are too few to show it."""
    distinct = np.unique(np.rint(np.unique(lengths) * 1000).astype(np.int64))
    if distinct.size < 4 or lengths.size < max(20, 2 * distinct.size):
        return 0.0, 0.0
    step = int(np.gcd.reduce(np.diff(distinct)))
    return (step / 1000, int(distinct[0] % step) / 1000) if step >= 10 else (0.0, 0.0)


def suitable_classes(lengths: FloatArray) -> float:
    """A round width that gives at most 40 classes, and does not cut across the steps of the measuring board."""
    width, (step, _) = suitable_width(lengths), measuring_grid(lengths)
    if step and round(width / step, 6) % 1:
        return round(step * (math.floor(np.ptp(lengths) / 40 / step) + 1), 6)
    return width


def placing(lengths: FloatArray, width: float, point: str | None) -> tuple[float, float]:
    """A class boundary, and what to add to each length before it is put in its class.

    `point` is where in its measuring unit a length lies. Left out, it is the lower end; but lengths such as 12.5 and
    17.5, which miss the multiples of their step, are midpoints.
    """
    step, offset = measuring_grid(lengths)
    precision = float(np.diff(np.unique(lengths)).min(initial=width).round(9))
    if point == "mid" or (point is None and offset):
        return (offset - step / 2 if offset else -precision / 2), 0.0
    return offset, -precision / 2 if point == "upper" else 0.0
