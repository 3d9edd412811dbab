"""Z from the survival between ages: Heincke, Jackson, Chapman–Robson, the mean age, Cushing and catch rates."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..findings import Finding
from .endings import Timeline, if_closed, if_complete
from .fit_ranges import age_range, starts_too_early
from .frequencies import Classes, mean_and_error, not_counts, tabulate
from .results import Fit, Steps, Warnings, interval
from .srinath_alagaraja import mean_age_z
from .validation import FloatArray, ImpossibleValue, finite, one_of, positive, require


def heincke(
    ages: ArrayLike, catch: ArrayLike, first: float | None = None, last: float | None = None, plus_group: bool = False
) -> Fit:
    """Z (1/year) from the share of fish past the first fully recruited age: S = 1 − N0/ΣN.

    >>> heincke([0, 1, 2], [60, 30, 10], first=0)["s"]
    0.4
    """
    classes = tabulate(ages, catch, "age", plus_group)
    start, end = age_range(classes, first, last)
    numbers = classes.catch[start : end + 1]
    n = numbers.sum()
    s = _survival(n - numbers[0], n)
    s_se = math.sqrt(s * (1 - s) / n)
    return _fit(classes, start, end, -math.log(s), s_se / s, {"s": s, "s_se": s_se}, first, needs_older=True)


def jackson(
    ages: ArrayLike, catch: ArrayLike, first: float | None = None, last: float | None = None, plus_group: bool = False
) -> Fit:
    """Z (1/year) from S = (N1 + … + Nk)/(N0 + … + Nk−1). The error is the delta method's, for counts of fish."""
    classes = tabulate(ages, catch, "age", plus_group)
    start, end = age_range(classes, first, last)
    end = min(end, classes.values.size - 1 - classes.plus_group)
    numbers = classes.catch[start : end + 1]
    older, younger = numbers[1:].sum(), numbers[:-1].sum()
    s = _survival(older, younger)
    se = math.sqrt((numbers[0] + numbers[-1]) / (older * younger))
    return _fit(classes, start, end, -math.log(s), se, {"s": s, "s_se": s * se}, first, needs_older=False)


def chapman_robson(
    ages: ArrayLike,
    catch: ArrayLike,
    first: float | None = None,
    last: float | None = None,
    method: str = "original",
    plus_group: bool = False,
) -> Fit:
    """Z (1/year) from S = T/(n + T − 1), with ages recoded from 0 and T = Σ x·Nx. Needs counts of fish.

    Chapman & Robson (1960). "corrected" removes the bias of −ln S (Hoenig et al. 1983) and scales the error by the
    scatter about the fitted decay (Smith et al. 2012). With m fish in a plus group, S = T/(n − m + T), the maximum
    likelihood estimate, to which the bias term does not apply.
    """
    corrected = one_of(method, {"original": False, "corrected": True}, "method")
    classes = tabulate(ages, catch, "age", plus_group)
    start, end = age_range(classes, first, last)
    numbers = classes.catch[start : end + 1]
    x = np.arange(numbers.size)
    n, t = float(numbers.sum()), float(x @ numbers)
    if n <= 1 or n + t <= 2:
        raise ImpossibleValue(f"Chapman–Robson needs counts of fish, and the fit range holds only {n:g}")
    open_ended = not classes.closed[end]
    s = _survival(t, n + t - (numbers[-1] if open_ended else 1))
    known_ages = n * (1 - s ** x[-1]) if open_ended else n
    variance = s * (1 - s) ** 2 / known_ages if open_ended else s * (s - (t - 1) / (n + t - 2))
    z, s_se = -math.log(s), math.sqrt(variance)
    large_sample_se = (1 - s) / math.sqrt(known_ages * s)
    se, extra = s_se / s, {"se_large_sample": large_sample_se / classes.step}
    if corrected:
        expected = n * (1 - s) * s**x
        if open_ended:
            expected[-1] /= 1 - s
        else:
            z -= (n - 1) * (n - 2) / (n * (t + 1) * (n + t - 1))
        dispersion = float(((numbers - expected) ** 2 / np.maximum(expected, 1e-150)).sum()) / (numbers.size - 1)
        se, s_se = large_sample_se * math.sqrt(dispersion), s_se * math.sqrt(dispersion)
        unscaled_se = (1 - math.exp(-z)) / math.sqrt(known_ages * math.exp(-z))
        extra = {"dispersion": dispersion, "se_unscaled": unscaled_se / classes.step}
    return _fit(classes, start, end, z, se, {"s": s, "s_se": s_se, "t": t, **extra}, first, needs_older=True)


def _survival(survivors: float, before: float) -> float:
    if survivors <= 0:
        raise ImpossibleValue("the fit range has no fish past its first age, so Z has no finite value")
    if survivors >= before:
        raise ImpossibleValue("the catch does not fall from the first age, so Z would be zero or negative")
    return float(survivors / before)


def _warnings(classes: Classes, first: float | None, start: int, end: int, needs_older: bool) -> Warnings:
    """A method that `needs_older` fish takes it that the range holds them all."""
    timeline = Timeline.of_ages(classes)
    found = classes.warnings + not_counts(classes.catch) + starts_too_early(timeline, first, start, end)
    if not needs_older:
        return found + if_closed(timeline, start, end)
    if older := classes.catch[end + 1 :].sum():
        text = f"The range leaves out {older:g} older fish. This method takes it that there are none, so Z runs high."
        return (*found, Finding("cut short", text))
    return found + if_complete(timeline, start)


def _fit(
    classes: Classes,
    start: int,
    end: int,
    z: float,
    se: float,
    more: dict[str, float],
    first: float | None,
    needs_older: bool,
) -> Fit:
    """The fit for a Z and error per age class. S stays the survival from one class to the next."""
    z, se = z / classes.step, se / classes.step
    inside = classes.span(start, end)
    limits = {"first": classes.values[start], "last": classes.values[end]}
    results = {"z": z, **interval(z, se), "n": classes.catch[inside].sum(), **more, **limits}
    results["share"] = results["n"] / classes.catch.sum()

    def working() -> Steps:
        x = np.where(inside, np.arange(inside.size) - start, np.nan)
        status = classes.status(start, end, {"plus group": ~classes.closed & ~inside})
        return {"age": classes.values, "catch": classes.catch, "x": x, "x·catch": x * classes.catch, "status": status}

    return Fit("z", results, working, lambda: _warnings(classes, first, start, end, needs_older))


def mean_age(ages: ArrayLike, catch: ArrayLike, first: float | None = None, plus_group: bool = False) -> Fit:
    """Beverton & Holt's Z = 1/(mean age − t′) from a table of age midpoints, t′ being the first one's lower bound."""
    classes = tabulate(ages, catch, "age", plus_group)
    if classes.plus_group:
        raise ImpossibleValue("the fish of a plus group have no known age, so there is no mean age")
    start, end = age_range(classes, first, None)
    n, mean, mean_se = mean_and_error(classes.values[start:], classes.catch[start:])
    t_prime = float(classes.lower_bounds[start])
    z = float(mean_age_z(mean - t_prime, 0))
    results = {"z": z, **interval(z, z**2 * mean_se), "n": n, "mean": mean, "tprime": t_prime}
    steps: Steps = {"age": classes.values, "catch": classes.catch, "status": classes.status(start, end)}
    results |= {"first": classes.values[start]}
    return Fit("z", results, lambda: steps, lambda: _warnings(classes, first, start, end, needs_older=True))


def cushing(n1: ArrayLike, n2: ArrayLike, t1: ArrayLike, t2: ArrayLike) -> FloatArray:
    """Z (1/year) from the numbers at two ages: ln(N1/N2)/(t2 − t1)."""
    n1, n2, t1, t2 = positive(n1, "N1"), positive(n2, "N2"), finite(t1, "t1"), finite(t2, "t2")
    require(t2 > t1, "t2 must be later than t1", t2)
    require(n2 <= n1, "N2 cannot exceed N1, or Z would be negative", n2)
    return np.log(n1 / n2) / (t2 - t1)


def paloheimo(cpue1: ArrayLike, cpue2: ArrayLike, dt: ArrayLike = 1.0) -> FloatArray:
    """Z, per unit of `dt`, from an earlier and a later catch per unit effort of the same fish (Paloheimo 1961)."""
    cpue1, cpue2, dt = positive(cpue1, "CPUE1"), positive(cpue2, "CPUE2"), positive(dt, "the time between them")
    require(cpue2 <= cpue1, "CPUE2 cannot exceed CPUE1, or Z would be negative", cpue2)
    return np.log(cpue1 / cpue2) / dt


def cpue_pairs(
    ages: ArrayLike, cpue: ArrayLike, first: float | None = None, last: float | None = None, plus_group: bool = False
) -> Fit:
    """Z (1/year) between every two ages of a cohort's catch rates. The estimate is that from the first to the last.

    That is the mean of the successive values, weighted by time. Sampling noise can make a single pair negative.
    """
    classes = tabulate(ages, cpue, "age", plus_group, uneven=True)
    start, end = age_range(classes, first, last, near=0)
    used = classes.span(start, end) & classes.closed & (classes.catch > 0)
    age, rate = classes.values[used], classes.catch[used]
    if not 2 <= age.size <= 300:
        raise ImpossibleValue(f"from 2 to 300 ages with a catch rate are needed; the fit range has {age.size}")
    z = float(paloheimo(rate[0], rate[-1], age[-1] - age[0]))
    status = classes.status(start, end, {"no fish": classes.catch == 0, "plus group": ~classes.closed})

    def working() -> Steps:
        early, late = np.triu_indices(age.size, 1)
        blank = np.full(np.count_nonzero(~used), np.nan)
        return {
            "from age": np.append(age[early], classes.values[~used]),
            "to age": np.append(age[late], blank),
            "Z": np.append(np.log(rate[early] / rate[late]) / (age[late] - age[early]), blank),
            "status": ["used"] * early.size + list(status[~used]),
        }

    return Fit("z", {"z": z, "n": age.size, "first": age[0], "last": age[-1]}, working, classes.warnings)
