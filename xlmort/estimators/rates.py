"""Arithmetic on mortality rates: F, E, survival and units of time."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .results import Z95, Fit, Steps
from .validation import FloatArray, finite, non_negative, one_of, positive, require, single

PER_YEAR = {"year": 1.0, "quarter": 4.0, "month": 12.0, "fortnight": 365.25 / 14, "week": 365.25 / 7, "day": 365.25}


def fishing_mortality(z: ArrayLike, m: ArrayLike) -> FloatArray:
    """F = Z − M."""
    z, m = positive(z, "Z"), non_negative(m, "M")
    require(m <= z, "M cannot exceed Z, or F would be negative", m)
    return z - m


def fishing_from_effort(q: ArrayLike, effort: ArrayLike) -> FloatArray:
    """F = q·f."""
    return non_negative(q, "the catchability") * non_negative(effort, "the effort")


def exploitation_rate(z: ArrayLike, m: ArrayLike) -> FloatArray:
    """E = F/Z, the share of deaths that fishing causes."""
    return fishing_mortality(z, m) / positive(z, "Z")


def survival(z: ArrayLike, time: ArrayLike = 1.0) -> FloatArray:
    """S = e^(−Zt)."""
    return np.exp(-non_negative(z, "Z") * non_negative(time, "the time"))


def annual_mortality(z: ArrayLike) -> FloatArray:
    """A = 1 − S, the share that dies in a year."""
    return -np.expm1(-non_negative(z, "Z"))


def survivors(n0: ArrayLike, z: ArrayLike, time: ArrayLike) -> FloatArray:
    """Nt = N0·e^(−Zt)."""
    return non_negative(n0, "N0") * survival(z, time)


def z_from_survival(s: ArrayLike, time: ArrayLike = 1.0) -> FloatArray:
    """Z = −ln(S)/t."""
    s = positive(s, "the survival")
    require(s <= 1, "the survival must be a fraction, at most 1", s)
    return np.log(1 / s) / positive(time, "the time")


def convert_rate(rate: ArrayLike, per: str, to: str = "year") -> FloatArray:
    """An instantaneous rate in another unit of time. A year has 365.25 days.

    >>> print(round(convert_rate(0.2, "month"), 9))
    2.4
    """
    return non_negative(rate, "the rate") * one_of(per, PER_YEAR, "the unit") / one_of(to, PER_YEAR, "the unit")


def exploitation(z: float, z_lower: float, z_upper: float, m: float, m_lower: float, m_upper: float) -> Fit:
    """E and F with 95% limits, and the probability that E exceeds 0.5, from independent estimates of Z and M.

    ln(M/Z) is taken as normal, which gives E's limits and the probability. F's limits combine the distances from Z and
    M to their own limits (the method of variance estimates recovery). Neither limit goes below zero.
    """
    z, m, m_lower = (single(positive(x, name), name) for x, name in ((z, "Z"), (m, "M"), (m_lower, "M's lower limit")))
    z_lower, z_upper, m_upper = (single(finite(x, "each limit"), "each limit") for x in (z_lower, z_upper, m_upper))
    require(z_lower <= z <= z_upper, "Z must lie between its limits")
    require(m_lower <= m <= m_upper, "M must lie between its limits")
    z_sd, m_sd = max(z_upper - z, z - z_lower) / (Z95 * z), math.log(m_upper / m_lower) / (2 * Z95)
    sd = max(math.hypot(z_sd, m_sd), 1e-12)
    results = {
        "e": 1 - m / z,
        "lower": max(0.0, 1 - m / z * math.exp(min(Z95 * sd, 700))),
        "upper": max(0.0, 1 - m / z * math.exp(-Z95 * sd)),
        "probability": math.erfc(math.log(2 * m / z) / sd / math.sqrt(2)) / 2,
        "f": z - m,
        "f_lower": max(0.0, z - m - math.hypot(z - z_lower, m_upper - m)),
        "f_upper": max(0.0, z - m + math.hypot(z_upper - z, m - m_lower)),
    }
    withheld: dict[str, str] = {}
    if m > z:
        withheld = dict.fromkeys("ef", f"M ({m:.3g}) exceeds Z ({z:.3g}): fishing is light, or one of them is wrong")
        results = {name: value for name, value in results.items() if name not in withheld}
    steps: Steps = {"rate": ["Z", "M", "M/Z"], "value": [z, m, m / z], "SD of its logarithm": [z_sd, m_sd, sd]}
    return Fit("e", results, lambda: steps, withheld=withheld)
