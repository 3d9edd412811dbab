"""Z from the slope of a catch curve on ages, and the parts that length-converted curves share with it."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..findings import Finding
from .endings import Timeline, if_closed, if_complete
from .fit_ranges import EDGE, POISSON_AGES_PAST_PEAK, age_range, before_ragged_tail, starts_too_early
from .frequencies import Classes, cumulated, not_counts, tabulate
from .lines import Line, fit_line
from .poisson_curves import Limb, poisson_curve
from .results import Fit, Steps, Warnings, interval
from .validation import BoolArray, FloatArray, ImpossibleValue, finite, non_negative, one_of, same_length, single

NOT_INDEPENDENT = Finding(
    "not independent", "Cumulated points are not independent, so the standard error and the interval are too narrow."
)


def catch_curve(
    ages: ArrayLike,
    catch: ArrayLike,
    first: float | None = None,
    last: float | None = None,
    method: str = "regression",
    plus_group: bool = False,
) -> Fit:
    """Z (1/year) from the descending limb of catch at age: ln N = a − Z·t.

    "regression" is least squares. "weighted" refits with the fitted ln N as weights (Maceina & Bettoli 1998).
    "poisson" is maximum likelihood on the counts (Millar 2015). "cumulative" takes the catch at each age and above.

    >>> round(catch_curve([1, 2, 3, 4], [800, 400, 200, 100]).value, 4)
    0.6931
    """
    one_of(method, dict.fromkeys(["regression", "weighted", "poisson", "cumulative"]), "method")
    classes = tabulate(ages, catch, "age", plus_group, uneven=method in ("regression", "weighted"))
    start, end = age_range(classes, first, last)
    end = min(end, classes.values.size - 1 - classes.plus_group)
    if method == "poisson":
        return _poisson(classes, start, end, first, last)
    if last is None:
        end = before_ragged_tail(classes, start, end)
    return _regression(classes, start, end, method, first)


def _regression(classes: Classes, start: int, end: int, method: str, first: float | None) -> Fit:
    cumulative = method == "cumulative"
    numbers = cumulated(classes.catch) if cumulative else classes.catch
    age, y = classes.values, log_or_nan(numbers)
    used = classes.span(start, end) & (numbers > 0)
    line = fit_line(age[used], y[used])
    weights = np.ones(age.size)
    if method == "weighted":
        weights = np.maximum(line.at(age), 0)
        line = fit_line(age[used], y[used], weights[used])

    def warnings() -> Warnings:
        timeline = Timeline.of_ages(classes)
        return (
            *classes.warnings,
            *starts_too_early(timeline, first, start, end),
            *((*if_complete(timeline, start), NOT_INDEPENDENT) if cumulative else if_closed(timeline, start, end)),
            *(not_counts(classes.catch) if method == "weighted" else ()),
        )

    def working() -> Steps:
        left_out = {"weight is zero": used & (weights == 0), "no fish": numbers == 0, "plus group": ~classes.closed}
        return {
            "age": age,
            "catch": classes.catch,
            "ln(cumulated catch)" if cumulative else "ln(catch)": y,
            **({"weight": np.where(used, weights, np.nan)} if method == "weighted" else {}),
            "fitted": np.where(used, line.at(age), np.nan),
            "status": classes.status(start, end, left_out),
        }

    return Fit("z", line_results(line, -1, classes, used), working, warnings)


def _poisson(classes: Classes, near: int, end: int, first: float | None, last: float | None) -> Fit:
    timeline, empty = Timeline.of_ages(classes), 0
    if end == classes.values.size - 1:
        # No older fish was caught, which is evidence too: zeros follow, to `last` or to three times the oldest age.
        oldest = classes.values[end]
        empty = min(
            int(min(2 * oldest, math.inf if last is None else max(0, last - oldest)) / classes.step + EDGE), 10**6
        )
    late = age_range(classes, first, last, far=POISSON_AGES_PAST_PEAK)[0]
    curve = poisson_curve(timeline, Limb(near, late, end, empty), first is None, last is None)

    def working() -> Steps:
        status = classes.status(curve.start, curve.end, {"plus group": ~classes.closed})
        return {"age": classes.values, "catch": classes.catch, "fitted catch": curve.catch, "status": status}

    def warnings() -> Warnings:
        early = starts_too_early(timeline, first, near, end)
        return classes.warnings + early + curve.warnings() + not_counts(classes.catch[curve.start : end + 1])

    return Fit("z", curve.results, working, warnings)


def cohort_catch_curve(
    years: ArrayLike,
    ages: ArrayLike,
    catch: ArrayLike,
    year_class: float,
    first: float | None = None,
    last: float | None = None,
    plus_group: bool = False,
) -> Fit:
    """The regression catch curve of one year class: the rows whose year less age is `year_class`."""
    years, ages, catch = finite(years, "each year"), non_negative(ages, "each age"), non_negative(catch, "each catch")
    same_length(years=years, ages=ages, catch=catch)
    year_class = single(finite(year_class, "the year class"), "the year class")
    born = np.abs(years - ages - year_class) < 1e-6
    if not born.any():
        raise ImpossibleValue(f"no row belongs to the year class {year_class:g}")
    reaches_plus_group = plus_group and ages[born].max() == ages.max()
    return catch_curve(ages[born], catch[born], first, last, plus_group=reaches_plus_group)


def log_or_nan(x: FloatArray) -> FloatArray:
    return np.log(x, out=np.full(x.size, np.nan), where=x > 0)


def line_results(line: Line, factor: float, classes: Classes, used: BoolArray) -> dict[str, float]:
    """The results of a catch curve whose Z is `factor` times its slope."""
    z = factor * line.slope
    if z <= 0:
        raise ImpossibleValue("the catch does not fall over the fit range, so Z would be zero or negative")
    values = classes.values[used]
    return {
        "z": z,
        **interval(z, abs(factor) * line.slope_se, line.df),
        "r2": line.r2,
        "n": line.n,
        "df": line.df,
        "intercept": line.intercept,
        "first": values[0],
        "last": values[-1],
        "share": classes.catch[used].sum() / classes.catch.sum(),
    }
