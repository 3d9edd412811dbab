"""Maximum likelihood for counts that decay through classes of age, or of age read from length.

Classes begin at times `start` and last `width`, within a window from 0 to `window`.
"""

import math
from typing import NamedTuple

import numpy as np

from .results import Z95, t95
from .truncated import fall_of_ratio, mean_ratio
from .validation import FloatArray, ImpossibleValue


class PoissonCurve(NamedTuple):
    z: float
    se: float
    df: int
    dispersion: float
    fitted: FloatArray

    @property
    def reach(self) -> float:
        """Half of the 95% interval. The Poisson part of the variance is known, so only the excess takes Student's t."""
        excess = t95(self.df) ** 2 * (self.dispersion - 1) if self.df else 0
        return self.se * math.sqrt((Z95**2 + excess) / self.dispersion)


def _information(width: FloatArray, catch: FloatArray, window: float, z: float) -> float:
    return float(catch.sum() * window**2 * fall_of_ratio(z * window) - (width**2 * fall_of_ratio(z * width)) @ catch)


def likeliest_z(start: FloatArray, width: FloatArray, catch: FloatArray, window: float) -> float:
    """The Z that makes the mean age within the window equal to that of the fish; 0 if the catch does not fall.

    Each class is spread over its width by the same decay.
    """
    n = float(catch.sum())
    if (start + width / 2) @ catch / n >= window / 2 * (1 - 1e-9):
        return 0.0
    # The likelihood equation falls with Z and is convex, so Newton's steps from Z = 0 rise straight to its root.
    z = 0.0
    for _ in range(200):
        score = n * window * mean_ratio(z * window) - (start + width * mean_ratio(z * width)) @ catch
        change = float(score) / _information(width, catch, window, z)
        z += change
        if abs(change) < 1e-12 * (z + 1 / window):
            return z
    raise ImpossibleValue("the Poisson fit does not settle on these data")


def log_likelihood(start: FloatArray, width: FloatArray, catch: FloatArray, window: float, z: float) -> float:
    if not z:
        return float(catch @ np.log(width / window))
    return float(catch @ (np.log(np.expm1(-z * width) / math.expm1(-z * window)) - z * start))


def expected_catch(start: FloatArray, width: FloatArray, catch: FloatArray, window: float, z: float) -> FloatArray:
    return float(catch.sum()) * np.exp(-z * start) * np.expm1(-z * width) / math.expm1(-z * window)


def scatter(catch: FloatArray, fitted: FloatArray) -> tuple[float, int]:
    """Pearson's dispersion, at least 1, and its degrees of freedom, over the classes where a fish is expected."""
    judged = fitted >= 1
    df = int(judged.sum()) - 2
    pearson = float(((catch[judged] - fitted[judged]) ** 2 / fitted[judged]).sum())
    return (max(1.0, pearson / df), df) if df > 0 else (1.0, 0)


def fit_poisson(start: FloatArray, width: FloatArray, catch: FloatArray, window: float) -> PoissonCurve:
    """Fit N·e^(−Zt). The standard error is widened by the dispersion, and is never narrowed by it."""
    if np.count_nonzero(catch) < 2:
        raise ImpossibleValue("the fit range must hold fish in at least two classes")
    z = likeliest_z(start, width, catch, window)
    if not z:
        raise ImpossibleValue("the catch does not fall over the fit range, so Z would be zero or negative")
    fitted = expected_catch(start, width, catch, window, z)
    dispersion, df = scatter(catch, fitted)
    return PoissonCurve(z, math.sqrt(dispersion / _information(width, catch, window, z)), df, dispersion, fitted)
