"""Von Bertalanffy growth: age from length, longevity, and the fit to ages and lengths."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..findings import Finding
from .frequencies import stray_length
from .lines import fit_line
from .results import Fit, Steps, interval
from .validation import FloatArray, ImpossibleValue, between, finite, non_negative, positive, require, same_length

LOOSE = Finding("wide", "The ages do not reach the top of the growth curve, so L∞ and K are poorly known.")


def length_at(age: ArrayLike, linf: ArrayLike, k: ArrayLike, t0: ArrayLike = 0.0) -> FloatArray:
    """Length at an age (years): L∞(1 − e^(−K(t − t0)))."""
    age, linf, k, t0 = finite(age, "the age"), positive(linf, "L∞"), positive(k, "K"), finite(t0, "t0")
    require(age >= t0, "the age cannot be below t0", age)
    return linf * (1 - np.exp(-k * (age - t0)))


def age_at(length: ArrayLike, linf: ArrayLike, k: ArrayLike, t0: ArrayLike = 0.0) -> FloatArray:
    """Age (years) at a length: t0 − ln(1 − L/L∞)/K."""
    length, linf, k, t0 = non_negative(length, "the length"), positive(linf, "L∞"), positive(k, "K"), finite(t0, "t0")
    require(length < linf, "the length must be below L∞", length)
    return t0 - np.log(1 - length / linf) / k


def longevity(k: ArrayLike, share: ArrayLike = 0.95) -> FloatArray:
    """The years needed to reach `share` of L∞: about 3/K (Pauly).

    >>> print(round(longevity(1.0), 4))
    2.9957
    """
    return -np.log(1 - between(share, 0, 1, "the share of L∞")) / positive(k, "K")


def performance(linf: ArrayLike, k: ArrayLike) -> FloatArray:
    """Pauly and Munro's φ′ = log₁₀K + 2 log₁₀L∞, with L∞ in cm.

    >>> print(performance(100, 0.1))
    3.0
    """
    return np.log10(positive(k, "K")) + 2 * np.log10(positive(linf, "L∞"))


def fit_growth(ages: ArrayLike, lengths: ArrayLike) -> Fit:
    """L∞, K and t0 by least squares on the ages and lengths of single fish."""
    from scipy.optimize import minimize_scalar

    ages, lengths = non_negative(ages, "each age"), positive(lengths, "each length")
    same_length(ages=ages, lengths=lengths)
    age, position, count = np.unique(ages, return_inverse=True, return_counts=True)
    if age.size < 3 or ages.size < 4:
        raise ImpossibleValue("a growth curve needs at least four fish of at least three ages")
    weights = count.astype(np.float64)
    mean = np.bincount(position, lengths) / weights
    elapsed = age - age[0]

    # For a given K the curve is a straight line in e^(−Kt), so K is the only thing to search for.
    def misfit(log_k: float) -> float:
        decay = np.exp(-math.exp(log_k) * elapsed)
        return float(weights @ (mean - fit_line(decay, mean, weights).at(decay)) ** 2)

    grid = np.log(np.geomspace(0.02, 50, 80) / elapsed[-1])
    misfits = np.array([misfit(log_k) for log_k in grid])
    best = int(misfits.argmin())
    if best == 0 or misfits[-1] <= misfits[best] * (1 + 1e-9):
        raise ImpossibleValue("the lengths do not rise with age and then level off, so L∞ and K cannot be found")
    k = math.exp(minimize_scalar(misfit, bracket=tuple(grid[best - 1 : best + 2]), tol=1e-12).x)
    decay = np.exp(-k * elapsed)
    line = fit_line(decay, mean, weights)
    linf, fitted = line.intercept, line.at(decay)
    if line.slope >= 0:
        raise ImpossibleValue("the lengths fall with age")
    t0 = float(age[0]) + math.log(-line.slope / linf) / k

    df = ages.size - 3
    rss = float(((lengths - fitted[position]) ** 2).sum())
    gradient = np.column_stack([fitted / linf, (linf - fitted) * (age - t0), -(linf - fitted) * k])
    errors = np.sqrt(np.diag(np.linalg.pinv((gradient.T * weights) @ gradient, rcond=1e-18)) * rss / df)
    results = {
        **{"linf": linf, **interval(linf, errors[0], df)},
        **{"k": k, **interval(k, errors[1], df, "k_")},
        **{"t0": t0, **interval(t0, errors[2], df, "t0_")},
        **{"r2": 1 - rss / float(lengths.var() * lengths.size), "n": ages.size, "sd": math.sqrt(rss / df)},
    }
    loose = errors[0] > 0.15 * linf or linf > 1.5 * lengths.max()
    warnings = (*stray_length(*np.unique(lengths, return_counts=True)), *[LOOSE] * bool(loose))
    steps: Steps = {"age": age, "fish": weights, "mean length": mean, "fitted": fitted, "status": ["used"] * age.size}
    return Fit("linf", results, lambda: steps, warnings)
