"""Z from a series of yearly mean lengths, where Z changes in steps (Gedamke & Hoenig 2006)."""

import itertools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .mean_lengths import beverton_holt
from .results import Fit, Steps, interval
from .validation import FloatArray, ImpossibleValue, finite, positive, require, same_length, single

MOST_CHANGES = 3


def predicted_mean(
    years: FloatArray, z: FloatArray, changes: FloatArray, linf: float, k: float, lc: float
) -> FloatArray:
    """The mean length above `lc` in each year, under steady recruitment. `z` has one more value than `changes`."""
    numbers, shortfall = np.zeros(years.size), np.zeros(years.size)
    survival, elapsed = np.ones(years.size), np.zeros(years.size)
    for rate, began in zip(z[::-1], [*np.sort(changes)[::-1], -np.inf], strict=True):  # backward, period by period
        duration = np.maximum(years - began, 0) - elapsed
        numbers += survival * -np.expm1(-rate * duration) / rate
        shortfall += survival * np.exp(-k * elapsed) * -np.expm1(-(rate + k) * duration) / (rate + k)
        survival, elapsed = survival * np.exp(-rate * duration), elapsed + duration
    return linf - (linf - lc) * shortfall / numbers


def gedamke_hoenig(
    years: ArrayLike, means: ArrayLike, sizes: ArrayLike, linf: float, k: float, lc: float, changes: float = 1
) -> Fit:
    """The latest Z (1/year), with each earlier Z and the years of change, by maximum likelihood.

    `means` are the mean lengths of fish of length `lc` and above, and `sizes` the numbers measured. A year's variance
    is σ²/n. The search starts from a grid of change years, so that no starting values are needed.
    """
    from scipy.optimize import least_squares

    years, means, sizes = finite(years, "each year"), positive(means, "each mean"), positive(sizes, "each sample size")
    same_length(years=years, means=means, sizes=sizes)
    linf, k, lc = single(finite(linf, "L∞"), "L∞"), single(finite(k, "K"), "K"), single(finite(lc, "Lc"), "Lc")
    require(changes in range(MOST_CHANGES + 1), f"the number of changes must be a whole number, 0 to {MOST_CHANGES}")
    periods = int(changes) + 1
    require(np.unique(years).size > 2 * periods, f"{periods - 1} changes need more than {2 * periods} years")
    yearly_z = beverton_holt(linf, k, means, lc)
    origin, span = years.min(), np.ptp(years)

    def predict(p: FloatArray) -> FloatArray:
        return predicted_mean(years - origin, p[:periods], p[periods:], linf, k, lc)

    def residuals(p: FloatArray) -> FloatArray:
        return np.sqrt(sizes) * (means - predict(p))

    def misfit(p: FloatArray) -> float:
        """The negative log-likelihood, with σ at its best and without constants."""
        return years.size * (math.log(max(float(np.mean(residuals(p) ** 2)), 1e-300)) + 1) / 2

    bounds = np.repeat([1e-4, 0], [periods, periods - 1]), np.repeat([100, span], [periods, periods - 1])
    start_z = np.full(periods, np.clip(np.median(yearly_z), 0.01, 10))
    searches = (
        least_squares(residuals, np.append(start_z, start), bounds=bounds, x_scale="jac", xtol=1e-13, ftol=1e-13)
        for start in itertools.combinations(np.linspace(0, span, 9)[1:-1], periods - 1)
    )
    best = min(searches, key=lambda search: search.cost)
    p = np.append(best.x[:periods], np.sort(best.x[periods:]))
    curvature = _hessian(misfit, p, np.append(1e-4 * p[:periods], np.full(periods - 1, 1e-3)))
    if best.active_mask.any() or np.linalg.eigvalsh(curvature).min() <= 0:
        raise ImpossibleValue(f"these years do not show {periods - 1} changes of Z; try fewer")
    errors = np.sqrt(np.diag(np.linalg.inv(curvature)))

    results = {"z": p[periods - 1], **interval(p[periods - 1], errors[periods - 1])}
    for i in range(periods):
        results |= {f"z{i + 1}": p[i], f"z{i + 1}_se": errors[i]}
    for i in range(1, periods):
        results |= {f"year{i}": origin + p[periods + i - 1], f"year{i}_se": errors[periods + i - 1]}
    results |= {"sigma": math.sqrt(2 * best.cost / years.size), "aic": 2 * misfit(p) + 4 * periods, "n": years.size}
    steps: Steps = {"year": years, "mean length": means, "fish": sizes, "fitted": predict(p)}
    return Fit("z", results, lambda: {**steps, "status": ["used"] * years.size})


def _hessian(f: Callable[[FloatArray], float], p: FloatArray, steps: FloatArray) -> FloatArray:
    moves = np.diag(steps)
    differences = [[f(p + a + b) - f(p + a - b) - f(p - a + b) + f(p - a - b) for b in moves] for a in moves]
    return np.array(differences) / (4 * np.outer(steps, steps))
