"""Z from the mean of a truncated exponential: Srinath & Alagaraja's mean length, and Xiao's mean age."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..findings import Finding
from .endings import EVIDENCE
from .frequencies import mean_and_error, not_counts
from .results import Fit, Steps, Warnings, interval
from .truncated import fall_of_ratio, mean_ratio
from .validation import (
    FloatArray,
    ImpossibleValue,
    between,
    finite,
    non_negative,
    one_of,
    positive,
    require,
    same_length,
    single,
)

LONGEST_TABLE = 100_000
CUT = 0.01
"""A limit within this share of a class width of its bound does not cut the class."""
_BLOCK = 16_384  # elements solved at a time, so that the working stays in the processor's cache


def za_ratio(za: ArrayLike) -> FloatArray:
    """The ratio (mean − l0)/(lM − l0) that a given Z·a leads to: 1/x − 1/(eˣ − 1).

    Srinath & Alagaraja, from equation 3; this is their Table 2.

    >>> print(round(za_ratio(1.0), 4))
    0.418
    """
    return mean_ratio(non_negative(za, "Za"))


def za_ratio_fall(za: ArrayLike) -> FloatArray:
    """How fast the ratio falls with Z·a. It is also the variance of the ratio among single fish."""
    return fall_of_ratio(non_negative(za, "Za"))


def solve_za(ratio: ArrayLike) -> FloatArray:
    """The Z·a that gives an observed ratio (mean − l0)/(lM − l0), to about 13 digits.

    >>> print(round(solve_za(0.418), 3))
    1.0
    """
    ratios = between(ratio, 1e-300, 0.5, "the ratio", "must lie between 0 and 0.5, the ratio of no mortality")
    flat = np.ravel(ratios)
    za = np.empty(flat.size)
    for start in range(0, flat.size, _BLOCK):
        za[start : start + _BLOCK] = _solve_block(flat[start : start + _BLOCK])
    return za.reshape(np.shape(ratios))[()]


def _solve_block(ratio: FloatArray) -> FloatArray:
    """With y = 1 − 2·ratio, Za/2 is the inverse Langevin function of y."""
    r = np.clip(ratio, 0.02, 0.47)
    y = 1 - 2 * r
    y2 = y * y
    x = y * (3 - y2 * (1.2 + y2 * (0.2 - 0.4 * y2))) / (r * (1 + y))  # within 0.3%, so three Newton steps are enough
    for _ in range(3):
        a, b = 1 / x, 1 / (np.exp(x) - 1)
        x += (a - b - r) / (a * a - b * (b + 1))

    steep = np.flatnonzero(ratio < 0.02)  # 1/(eˣ − 1) is below rounding
    x[steep] = 1 / ratio[steep]
    level = np.flatnonzero(ratio > 0.47)  # the two terms cancel, and the inverse series is exact to rounding
    y = 1 - 2 * ratio[level]
    x[level] = 2 * y * np.polyval([43733439 / 21896875, 126117 / 67375, 1539 / 875, 297 / 175, 9 / 5, 3], y * y)
    return x


def za_table(start: float = 0.01, stop: float = 10.0, step: float = 0.01) -> Steps:
    """Za and its ratio from `start` to `stop`. The defaults give the paper's Table 2."""
    start, stop = single(non_negative(start, "start"), "start"), single(finite(stop, "stop"), "stop")
    step = single(positive(step, "step"), "step")
    require(stop >= start, "stop cannot be less than start")
    require((stop - start) / step < LONGEST_TABLE, f"the table is limited to {LONGEST_TABLE:,} rows")
    za = start + step * np.arange(math.floor((stop - start) / step + 1e-9) + 1)
    za = np.array([float(f"{x:.14g}") for x in za])
    return {"Za": za, "ratio": za_ratio(za)}


def _scale(length: FloatArray, growth: str) -> FloatArray:
    """Length on the scale that rises in a straight line with age."""
    on_logs = one_of(growth, {"linear": False, "exponential": True}, "growth")
    return np.log(positive(length, "with exponential growth, each length")) if on_logs else length


def total_mortality(l0: ArrayLike, lm: ArrayLike, mean: ArrayLike, a: ArrayLike, growth: str = "linear") -> FloatArray:
    """Z, per unit of `a`, from the mean length of fish between lengths `l0` and `lm`, which lie a time `a` apart.

    Srinath & Alagaraja, cases 1 and 2. With exponential growth, `mean` is the geometric mean.

    >>> print(round(total_mortality(34.5, 85, 41.9, 7 / 12), 1))
    11.6
    """
    l0, lm, mean = non_negative(l0, "l0"), positive(lm, "lM"), positive(mean, "the mean length")
    a = positive(a, "the time a")
    require(lm > l0, "lM must be above l0", lm)
    require(mean > l0, "the mean length must be above l0", mean)
    low, high, middle = _scale(l0, growth), _scale(lm, growth), _scale(mean, growth)
    return solve_za((middle - low) / (high - low)) / a


def from_table(
    lengths: ArrayLike,
    catch: ArrayLike,
    l0: float,
    lm: float,
    a: float,
    growth: str = "linear",
    plus_group: bool = False,
) -> Fit:
    """Srinath & Alagaraja's Z from the classes that lie between `l0` and `lm`.

    A limit that cuts a class with fish moves in to that class's bound, and `a` shrinks with it, by the same growth.
    The standard error is the delta method's, from that of the mean length.
    """
    lengths, catch = positive(lengths, "each length"), non_negative(catch, "each catch")
    same_length(lengths=lengths, catch=catch)
    l0, lm, a = single(finite(l0, "l0"), "l0"), single(finite(lm, "lM"), "lM"), single(positive(a, "the time a"), "a")
    if plus_group and lm >= lengths.max():
        raise ImpossibleValue("lM must lie below the plus group, whose fish have no known length")
    width = float(min(np.diff(np.unique(lengths.round(9))), default=0))
    typed, caught = (l0, lm), lengths[catch > 0]
    l0 = max([l0, *caught[np.abs(caught - l0) < width * (0.5 - CUT)] + width / 2])
    lm = min([lm, *caught[np.abs(caught - lm) < width * (0.5 - CUT)] - width / 2])
    used = (lengths >= l0) & (lengths <= lm)
    if not catch[used].any():
        raise ImpossibleValue(f"no whole class with fish lies between l0 = {typed[0]:g} and lM = {typed[1]:g}")
    low, high = _scale(np.array([l0, lm]), growth)
    a *= (high - low) / np.ptp(_scale(np.array(typed), growth))
    n, scaled_mean, mean_se = mean_and_error(_scale(lengths, growth)[used], catch[used])
    mean = scaled_mean if growth == "linear" else math.exp(scaled_mean)
    z = float(total_mortality(l0, lm, mean, a, growth))
    se = mean_se / (high - low) / float(za_ratio_fall(z * a)) / a
    results = {"z": z, **interval(z, se), "n": n, "mean": mean, "ratio": (scaled_mean - low) / (high - low)}
    status = np.where(used, "used", np.where(lengths < l0, "below l0", "above lM"))
    steps: Steps = {"length": lengths, "catch": catch, "status": status}

    warnings: Warnings = not_counts(catch)
    if (l0, lm) != typed:
        text = f"l0 or lM cuts a class. The whole classes from {l0:g} to {lm:g} were used, with a = {a:.4g}."
        warnings += (Finding("cut class", text),)
    filled = min(1, (_scale(caught.max() + width / 2, growth) - low) / (high - low))
    if n * (math.exp(-z * a * filled) - math.exp(-z * a)) / -math.expm1(-z * a) > EVIDENCE:
        text = f"The table stops at length {caught.max():g} while it still has fish, so Z runs high. End lM there."
        warnings += (Finding("cut short", text),)
    return Fit("z", results | {"za": z * a, "l0": l0, "lm": lm, "a": a}, lambda: steps, warnings)


def mean_age_z(mean: ArrayLike, first: ArrayLike, last: ArrayLike | None = None) -> FloatArray:
    """Z (1/year) from the mean age of fish from exact age `first` upward, or between `first` and `last`.

    Xiao (2001), equation A5. Without `last` it is Beverton & Holt's 1/(mean − first).
    """
    mean, first = positive(mean, "the mean age"), non_negative(first, "the first age")
    require(mean > first, "the mean age must be above the first age", mean)
    if last is None:
        return 1 / (mean - first)
    last = positive(last, "the last age")
    require(mean < (first + last) / 2, "the mean age must be below the middle of the first and last ages", mean)
    return solve_za((mean - first) / (last - first)) / (last - first)
