"""The straight line that the catch curves, Powell–Wetherall and Z on effort all fit."""

import math
from typing import NamedTuple

import numpy as np

from .validation import FloatArray, ImpossibleValue

FEWEST_POINTS = 3


class Line(NamedTuple):
    intercept: float
    slope: float
    intercept_se: float
    slope_se: float
    covariance: float
    r2: float
    n: int

    @property
    def df(self) -> int:
        return self.n - 2

    def at(self, x: FloatArray) -> FloatArray:
        return self.intercept + self.slope * x


def fit_line(x: FloatArray, y: FloatArray, weights: FloatArray | None = None) -> Line:
    """Least squares of `y` on `x`. A point of weight zero does not count."""
    w = np.ones(x.size) if weights is None else weights
    n = int(np.count_nonzero(w))
    if n < FEWEST_POINTS:
        raise ImpossibleValue(f"a line with an error needs {FEWEST_POINTS} usable points; the fit range has {n}")
    total = float(w.sum())
    mean_x, mean_y = float(w @ x) / total, float(w @ y) / total
    dx, dy = x - mean_x, y - mean_y
    weighted_dx = w * dx
    sxx, sxy, syy = float(weighted_dx @ dx), float(weighted_dx @ dy), float((w * dy) @ dy)
    if sxx <= 1e-24 * total * mean_x**2:
        raise ImpossibleValue("every point has the same x value, so no line can be fitted")
    # Rounding must not give level data a slope, and with it a mortality.
    slope = sxy / sxx if syy > 1e-28 * total * mean_y**2 else 0.0
    residuals = dy - slope * dx
    rss = float((w * residuals) @ residuals)
    variance = rss / (n - 2)
    return Line(
        intercept=mean_y - slope * mean_x,
        slope=slope,
        intercept_se=math.sqrt(variance * (1 / total + mean_x**2 / sxx)),
        slope_se=math.sqrt(variance / sxx),
        covariance=-mean_x * variance / sxx,
        r2=1 - rss / syy if slope else 0.0,
        n=n,
    )
