"""The Poisson catch curve: maximum likelihood for counts in classes of age, or of age read from length."""

import math
from typing import NamedTuple

import numpy as np

from .srinath_alagaraja import za_ratio, za_ratio_fall
from .validation import FloatArray, ImpossibleValue


class PoissonCurve(NamedTuple):
    z: float
    se: float
    df: int
    dispersion: float
    fitted: FloatArray


def fit_poisson(start: FloatArray, width: FloatArray, catch: FloatArray, window: float) -> PoissonCurve:
    """Fit N·e^(−Zt) to classes that begin at times `start` and last `width`, within a window from 0 to `window`.

    The estimate makes the mean age within the window equal to that of the fish, each class being spread over its
    width by the same decay. The standard error is widened by Pearson's dispersion, taken over the classes that are
    expected to hold at least one fish, and is never narrowed by it.
    """
    n = float(catch.sum())
    if np.count_nonzero(catch) < 2:
        raise ImpossibleValue("the fit range must hold fish in at least two classes")
    if (start + width / 2) @ catch / n >= window / 2 * (1 - 1e-9):
        raise ImpossibleValue("the catch does not fall over the fit range, so Z would be zero or negative")

    # The likelihood equation falls with Z and is convex, so Newton's steps from Z = 0 rise straight to its root.
    z = 0.0
    for _ in range(200):
        score = n * window * za_ratio(z * window) - (start + width * za_ratio(z * width)) @ catch
        information = n * window**2 * za_ratio_fall(z * window) - (width**2 * za_ratio_fall(z * width)) @ catch
        change = float(score / information)
        z += change
        if abs(change) < 1e-12 * (z + 1 / window):
            break
    else:
        raise ImpossibleValue("the Poisson fit does not settle on these data")

    fitted = n * np.exp(-z * start) * np.expm1(-z * width) / math.expm1(-z * window)
    judged = fitted >= 1
    df = int(judged.sum()) - 2
    pearson = float(((catch[judged] - fitted[judged]) ** 2 / fitted[judged]).sum())
    dispersion = max(1.0, pearson / df) if df > 0 else 1.0
    return PoissonCurve(z, math.sqrt(dispersion / information), max(df, 0), dispersion, fitted)
