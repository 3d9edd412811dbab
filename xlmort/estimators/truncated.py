"""The mean and variance of a decay cut off at x = Z × time, as shares of that time. `x` is not checked here."""

import numpy as np

from .validation import FloatArray


def mean_ratio(x: FloatArray | float) -> FloatArray:
    """1/x − 1/(eˣ − 1)."""
    # The two terms cancel near zero, where their series takes over. Past 50 the second is lost in rounding.
    small, large = np.minimum(x, 0.2), np.maximum(x, 0.2)
    series = 1 / 2 - small / 12 + small**3 / 720 - small**5 / 30240 + small**7 / 1209600 - small**9 / 47900160
    return np.where(x < 0.2, series, 1 / large - 1 / np.expm1(np.minimum(large, 700)))[()]


def fall_of_ratio(x: FloatArray | float) -> FloatArray:
    """How fast that ratio falls with x. It is also its variance among single fish."""
    small, large = np.minimum(x, 0.1), np.maximum(x, 0.1)
    series = 1 / 12 - small**2 / 240 + small**4 / 6048 - small**6 / 172800
    return np.where(x < 0.1, series, large**-2 - np.exp(-large) / np.expm1(-large) ** 2)[()]
