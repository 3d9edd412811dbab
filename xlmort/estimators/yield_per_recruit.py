"""Beverton & Holt's (1957) yield per recruit: knife-edge selection at age `tc`, cubic weight and no oldest age."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .roots import solve
from .validation import FloatArray, finite, non_negative, one_of, positive, require

HIGHEST_F_OVER_M = 1000
_CUBE = (1, -3, 3, -1)  # (1 − S)³, term by term


def _biomass(z: FloatArray, k: FloatArray, s: FloatArray, power: int = 1) -> FloatArray:
    """Biomass per fish reaching `tc`, in units of W∞. With `power` 2, how fast that falls with Z."""
    return np.sum([u * s**n / (z + n * k) ** power for n, u in enumerate(_CUBE)], axis=0)


def _slope(f: FloatArray, m: FloatArray, k: FloatArray, s: FloatArray) -> FloatArray:
    """The slope of yield on F, as a share of that at F = 0."""
    return (_biomass(f + m, k, s) - f * _biomass(f + m, k, s, 2)) / _biomass(m, k, s)


def _stock(m: ArrayLike, k: ArrayLike, tc: ArrayLike, t0: ArrayLike) -> tuple[FloatArray, FloatArray, FloatArray]:
    """M, K, and S = e^(−K(tc − t0)), the share of L∞ still to be grown at first capture."""
    m, k, tc, t0 = positive(m, "M"), positive(k, "K"), non_negative(tc, "tc"), finite(t0, "t0")
    require(tc >= t0, "tc cannot be below t0", tc)
    return m, k, np.exp(-k * (tc - t0))


def per_recruit(
    f: ArrayLike,
    m: ArrayLike,
    k: ArrayLike,
    winf: ArrayLike,
    tc: ArrayLike,
    tr: ArrayLike = 0.0,
    t0: ArrayLike = 0.0,
    quantity: str = "yield",
) -> FloatArray:
    """Yield or biomass per recruit of age `tr`, in the unit of `winf`, or another `quantity` of the same model.

    "relative-yield" is free of W∞ and `tr`. "relative-biomass" is the share of the unfished biomass above `tc`.
    "mean-age" and "mean-weight" are those of the catch.
    """
    m, k, s = _stock(m, k, tc, t0)
    f, winf, tr = non_negative(f, "F"), positive(winf, "W∞"), non_negative(tr, "tr")
    tc, t0 = finite(tc, "tc"), finite(t0, "t0")
    require(tc >= tr, "tc cannot be below the age at recruitment", tc)
    z = f + m
    biomass = _biomass(z, k, s)
    quantities: dict[str, Callable[[], FloatArray]] = {
        "yield": lambda: f * np.exp(-m * (tc - tr)) * winf * biomass,
        "biomass": lambda: np.exp(-m * (tc - tr)) * winf * biomass,
        "relative-yield": lambda: f * np.exp(-m * (tc - t0)) * biomass,
        "relative-biomass": lambda: biomass / _biomass(m, k, s),
        "mean-age": lambda: tc + 1 / z,
        "mean-weight": lambda: z * winf * biomass,
    }
    return one_of(quantity, quantities, "quantity")()


def _reference(
    equation: Callable[..., FloatArray], m: ArrayLike, k: ArrayLike, tc: ArrayLike, t0: ArrayLike
) -> FloatArray:
    m, k, s = _stock(m, k, tc, t0)
    failure = "yield keeps rising with F, so there is no such point"
    return solve(equation, 0.0, HIGHEST_F_OVER_M * m, m, k, s, failure=failure)


def f_max(m: ArrayLike, k: ArrayLike, tc: ArrayLike, t0: ArrayLike = 0.0) -> FloatArray:
    """The F (1/year) of the highest yield per recruit."""
    return _reference(_slope, m, k, tc, t0)


def f_01(m: ArrayLike, k: ArrayLike, tc: ArrayLike, t0: ArrayLike = 0.0, against: str = "f") -> FloatArray:
    """F0.1, where the slope of yield on F is a tenth of that at F = 0. Against "e", the higher F of E0.1."""
    power = one_of(against, {"f": 0, "e": 2}, "against")
    return _reference(lambda f, m, k, s: _slope(f, m, k, s) * (1 + f / m) ** power - 0.1, m, k, tc, t0)


def f_05(m: ArrayLike, k: ArrayLike, tc: ArrayLike, t0: ArrayLike = 0.0) -> FloatArray:
    """The F that halves the biomass per recruit."""
    return _reference(lambda f, m, k, s: _biomass(f + m, k, s) / _biomass(m, k, s) - 0.5, m, k, tc, t0)
