"""Z from the mean length of the catch: Beverton–Holt, Ehrhardt–Ault, Ssentongo–Larkin and Powell–Wetherall."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..findings import Finding
from .catch_curves import NOT_INDEPENDENT
from .endings import Timeline, if_closed, if_complete
from .fit_ranges import before_ragged_tail, first_length, length_range, starts_too_early
from .frequencies import Classes, bin_lengths, cumulated, mean_and_error, not_counts, stray_length, tabulate
from .length_curves import IMPOSSIBLY_ABOVE_LINF, AgedClasses, above_linf, aged_classes
from .lines import fit_line
from .results import Fit, Steps, Warnings, interval
from .roots import solve
from .validation import FloatArray, ImpossibleValue, finite, non_negative, positive, require, same_length, single

HIGHEST_ZK, FURTHEST_LINF = 15, 1.5
"""Powell–Wetherall is not believed past this Z/K, or past an L∞ of this many times the largest fish."""
ABRUPT = 0.1
"""A table ends abruptly if its last class has this share of the catch at the peak, and at least ten fish."""


def beverton_holt(linf: ArrayLike, k: ArrayLike, mean: ArrayLike, l_prime: ArrayLike) -> FloatArray:
    """Z (1/year) from the mean length of fish of length `l_prime` and above: K(L∞ − L̄)/(L̄ − L′).

    >>> print(beverton_holt(100, 0.5, 60, 40))
    1.0
    """
    linf, k = positive(linf, "L∞"), positive(k, "K")
    mean, l_prime = positive(mean, "the mean length"), non_negative(l_prime, "L′")
    require(mean > l_prime, "the mean length must be above L′", mean)
    require(mean < linf, "the mean length must be below L∞", mean)
    return k * (linf - mean) / (mean - l_prime)


def ehrhardt_ault(linf: ArrayLike, k: ArrayLike, mean: ArrayLike, lc: ArrayLike, la: ArrayLike) -> FloatArray:
    """Z (1/year) from the arithmetic mean length of fish between `lc` and `la` (Ehrhardt & Ault 1992).

    It solves ((L∞ − La)/(L∞ − Lc))^(Z/K) = (Z(Lc − L̄) + K(L∞ − L̄))/(Z(La − L̄) + K(L∞ − L̄)), written as an
    equation for the mean, which has no false root at Z = 0.
    """
    untruncated = beverton_holt(linf, k, mean, lc)
    linf, k, mean, lc = (np.asarray(x, dtype=np.float64) for x in (linf, k, mean, lc))
    la = positive(la, "La")
    require(la > mean, "La must be above the mean length", la)
    require(la < linf, "La must be below L∞", la)
    return k * solve(
        lambda z_over_k, top, observed: _mean_shortfall(z_over_k, top) - observed,
        1e-9,
        untruncated / k * 1.001,
        (linf - la) / (linf - lc),
        (linf - mean) / (linf - lc),
        failure="the mean length is too close to La for any mortality above 0",
    )


def _mean_shortfall(z_over_k: FloatArray, top: FloatArray) -> FloatArray:
    """The mean of (L∞ − L)/(L∞ − Lc), which runs from 1 at Lc down to `top` at La."""
    return z_over_k / (z_over_k + 1) * np.expm1((z_over_k + 1) * np.log(top)) / np.expm1(z_over_k * np.log(top))


def _from_mean(
    lengths: FloatArray, catch: FloatArray, linf: float, k: float, lc: float, la: float | None
) -> dict[str, float]:
    """Z with the delta method's error, from that of the mean length."""
    n, mean, mean_se = mean_and_error(lengths, catch)
    if lengths.max() > IMPOSSIBLY_ABOVE_LINF * linf > 0:
        raise ImpossibleValue(f"the length {lengths.max():g} is over twice L∞ = {linf:g}: a typo, or another unit?")
    if la is None:
        z = float(beverton_holt(linf, k, mean, lc))
        slope = k * (linf - lc) / (mean - lc) ** 2
    else:
        z = float(ehrhardt_ault(linf, k, mean, lc, la))
        below, above = _mean_shortfall(z / k * np.array([0.9999, 1.0001]), np.array((linf - la) / (linf - lc)))
        slope = 0.0002 * z / (above - below) / (linf - lc)
    return {"z": z, **interval(z, slope * mean_se), "n": n, "mean": mean, "lprime": lc}


def _table_fit(
    aged: AgedClasses, results: dict[str, float], first: float | None, start: int, end: int, reaches_linf: bool = False
) -> Fit:
    classes = aged.classes
    status = classes.status(start, end, {"at or above L∞": classes.values >= aged.linf} if reaches_linf else None)
    steps: Steps = {"length": classes.values, "catch": classes.catch, "status": status}
    limits = {"first": classes.values[start], "last": classes.values[end]}

    def warnings() -> Warnings:
        ending = if_closed(aged.timeline, start, end) if "la" in results else if_complete(aged.timeline, start)
        plus_group = () if classes.closed[end] else _plus_group(classes)
        return aged.range_warnings(first, start, end) + not_counts(classes.catch) + plus_group + ending

    return Fit("z", results | limits | {"share": results["n"] / classes.catch.sum()}, lambda: steps, warnings)


def _plus_group(classes: Classes) -> Warnings:
    warning = Finding("plus group", "The fish of the plus group are counted at its first midpoint, so Z runs high.")
    return (warning,) if classes.plus_group else ()


def _first_class(aged: AgedClasses, first: float | None) -> int:
    if first is None:
        return length_range(aged.classes, None, None, aged.linf)[0]
    return first_length(aged.classes, first)


def beverton_holt_table(
    lengths: ArrayLike, catch: ArrayLike, linf: float, k: float, first: float | None = None, plus_group: bool = False
) -> Fit:
    """Beverton & Holt's Z from the classes from `first` upward. L′ is that class's lower bound."""
    aged = aged_classes(lengths, catch, linf, k, plus_group=plus_group)
    classes, start = aged.classes, _first_class(aged, first)
    l_prime = max(float(classes.lower_bounds[start]), 0.0)
    results = _from_mean(classes.values[start:], classes.catch[start:], aged.linf, aged.k, l_prime, None)
    return _table_fit(aged, results, first, start, classes.values.size - 1)


def ehrhardt_ault_table(
    lengths: ArrayLike,
    catch: ArrayLike,
    linf: float,
    k: float,
    first: float | None = None,
    last: float | None = None,
    plus_group: bool = False,
) -> Fit:
    """Ehrhardt & Ault's Z from the classes `first` to `last`, whose outer bounds are Lc and La."""
    aged = aged_classes(lengths, catch, linf, k, plus_group=plus_group)
    classes = aged.classes
    start, end = length_range(classes, first, last, aged.linf)
    used = classes.span(start, end)
    lc, la = max(float(classes.lower_bounds[start]), 0.0), float(classes.upper_bounds[end])
    results = _from_mean(classes.values[used], classes.catch[used], aged.linf, aged.k, lc, la)
    return _table_fit(aged, results | {"la": la}, first, start, end)


def mean_length(lengths: ArrayLike, linf: float, k: float, lc: float, la: float | None = None) -> Fit:
    """Z from the lengths of single fish: Beverton & Holt's from `lc` upward, or Ehrhardt & Ault's up to `la`."""
    lengths = positive(lengths, "each length")
    same_length(lengths=lengths)
    linf, k = single(finite(linf, "L∞"), "L∞"), single(finite(k, "K"), "K")
    lc, la = single(finite(lc, "Lc"), "Lc"), None if la is None else single(finite(la, "La"), "La")
    length, count = np.unique(lengths, return_counts=True)
    status = np.where(length < lc, "below Lc", np.where(length > (np.inf if la is None else la), "above La", "used"))
    used = status == "used"
    fish = count.astype(np.float64)
    results = _from_mean(length[used], fish[used], linf, k, lc, la)

    def warnings() -> Warnings:
        found = above_linf(length, fish, linf) or stray_length(length, fish)
        if la is None and not found and np.count_nonzero(used) > 3:
            # Classes that end just above the largest fish, so that the last is as full as the others.
            width = (length[-1] - lc) / 8 * (1 + 1e-6)
            table = bin_lengths(lengths[lengths >= lc], width, lc)
            if table[0].size > 1 and if_complete(aged_classes(*table, linf, k).timeline, 0):
                text = f"The lengths stop at {length[-1]:g} while fish are still plentiful, so Z runs high. Give La."
                return (Finding("cut short", text),)
        return found

    return Fit("z", results, lambda: {"length": length, "fish": count, "status": status}, warnings)


def ssentongo_larkin(
    lengths: ArrayLike, catch: ArrayLike, linf: float, k: float, first: float | None = None, plus_group: bool = False
) -> Fit:
    """Z = K·n/(n + 1)/(ȳ − yc), with y = −ln(1 − L/L∞) and Lc the lower bound of class `first`.

    Ssentongo & Larkin (1973). Fish at or above L∞ have no y and are left out.
    """
    aged = aged_classes(lengths, catch, linf, k, plus_group=plus_group)
    classes, start = aged.classes, _first_class(aged, first)
    end = int(np.count_nonzero(classes.values < aged.linf)) - 1
    used = classes.span(start, end)
    n, mean_y, mean_se = mean_and_error(-np.log(1 - classes.values[used] / aged.linf), classes.catch[used])
    lc = float(classes.lower_bounds[start])
    excess = mean_y + math.log(1 - lc / aged.linf)
    z = aged.k * n / (n + 1) / excess
    results = {"z": z, **interval(z, z * mean_se / excess), "n": n, "mean_y": mean_y, "lprime": lc}
    return _table_fit(aged, results, first, start, end, reaches_linf=True)


def powell_wetherall(
    lengths: ArrayLike,
    catch: ArrayLike,
    first: float | None = None,
    last: float | None = None,
    plus_group: bool = False,
) -> Fit:
    """Z/K and L∞ from the line L̄ − L′ = a + b·L′: L∞ = −a/b and Z/K = −(1 + b)/b.

    L′ is each class's lower bound, and L̄ the mean length from there up. Errors are the delta method's.
    """
    classes = tabulate(lengths, catch, "length", plus_group)
    start, end = length_range(classes, first, last)
    if last is None:
        # The largest class always gives half a class width, whatever the stock is like.
        end = before_ragged_tail(classes, start, min(end, classes.values.size - 2))
    l_prime = classes.lower_bounds
    mean = cumulated(classes.values * classes.catch) / cumulated(classes.catch)
    used = classes.span(start, end)
    line = fit_line(l_prime[used], (mean - l_prime)[used])
    a, b = line.intercept, line.slope
    if not -1 < b < 0:
        raise ImpossibleValue(f"the slope must lie between −1 and 0 to give a Z/K; it is {b:.3g}")
    z_over_k, linf = -(1 + b) / b, -a / b
    linf_variance = line.intercept_se**2 + linf**2 * line.slope_se**2 + 2 * linf * line.covariance
    results = {
        **{"zk": z_over_k, **interval(z_over_k, line.slope_se / b**2, line.df)},
        **{"linf": linf, **interval(linf, math.sqrt(max(linf_variance, 0)) / -b, line.df, "linf_")},
        **{"r2": line.r2, "n": line.n, "df": line.df, "intercept": a, "slope": b},
        **{"first": classes.values[used][0], "last": classes.values[used][-1]},
    }
    steps: Steps = {
        "length": classes.values,
        "catch": classes.catch,
        "L′": l_prime,
        "mean length": mean,
        "mean − L′": mean - l_prime,
        "fitted": np.where(used, line.at(l_prime), np.nan),
        "status": classes.status(start, end, {"plus group": ~classes.closed}),
    }
    early = starts_too_early(Timeline.of_ages(classes)._replace(noun="length"), first, start, end)
    doubts = _powell_wetherall_doubts(classes, z_over_k, linf)
    return Fit(
        "zk", results, lambda: steps, (*classes.warnings, *doubts, *early, *_plus_group(classes), NOT_INDEPENDENT)
    )


def _powell_wetherall_doubts(classes: Classes, z_over_k: float, linf: float) -> Warnings:
    largest, last_catch = classes.values[-1], classes.catch[-1]
    if z_over_k > HIGHEST_ZK or linf > FURTHEST_LINF * largest:
        text = (
            f"Powell–Wetherall's line is nearly flat: it gives a Z/K of {z_over_k:.3g} and an L∞ of {linf:.3g}, where "
            f"the largest fish is {largest:g}. Do not use either."
        )
        return (Finding("flat line", text),)
    if not classes.plus_group and last_catch >= max(10, ABRUPT * classes.catch.max()):
        text = (
            f"The table stops at length {largest:g} while it still has fish. If it was cut short, Powell–Wetherall's "
            "Z/K and L∞ both run low."
        )
        return (Finding("cut short", text),)
    return ()
