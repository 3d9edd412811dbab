"""Xiao's (2001) general models of total mortality (1/year), as one over a population's characteristic age."""

import numpy as np
from numpy.typing import ArrayLike

from .validation import FloatArray, finite, non_negative, one_of, positive, require


def age_based(age: ArrayLike, alpha: ArrayLike, beta: ArrayLike = 0.0) -> FloatArray:
    """Equation 8: Z = α/(T + β), with T a maximum age or an age at maturity."""
    return positive(alpha, "α") / positive(positive(age, "the age") + finite(beta, "β"), "T + β")


def age_based_second_order(age: ArrayLike, alpha: ArrayLike, beta: ArrayLike, epsilon: ArrayLike) -> FloatArray:
    """Z = α/(ε + √(β + 2αT))."""
    age, alpha, beta, epsilon = positive(age, "the age"), finite(alpha, "α"), finite(beta, "β"), finite(epsilon, "ε")
    denominator = epsilon + np.sqrt(non_negative(beta + 2 * alpha * age, "β + 2αT"))
    require(alpha * denominator > 0, "α and ε + √(β + 2αT) must have the same sign, for a Z above 0")
    return alpha / denominator


def length_based(
    length: ArrayLike,
    linf: ArrayLike,
    k: ArrayLike,
    l0: ArrayLike = 0.0,
    a0: ArrayLike = 0.0,
    curve: str = "bertalanffy",
) -> FloatArray:
    """Equations 10.1 to 10.3: Z = K/(K·a0 − ln u), from the length at the characteristic age. `l0` is that at `a0`."""
    length, linf, k = positive(length, "the length"), positive(linf, "L∞"), positive(k, "K")
    one_of(curve, dict.fromkeys(["bertalanffy", "logistic", "gompertz"]), "curve")
    l0 = non_negative(l0, "L0") if curve == "bertalanffy" else positive(l0, f"for a {curve} curve, L0")
    require(length < linf, "the length must be below L∞", length)
    require(l0 < linf, "L0 must be below L∞", l0)
    if curve == "bertalanffy":
        u = (linf - length) / (linf - l0)
    elif curve == "logistic":
        u = l0 * (linf - length) / (length * (linf - l0))
    else:
        u = np.log(linf / length) / np.log(linf / l0)
    return k / positive(k * finite(a0, "a0") - np.log(u), "γ = K·a0 − ln u")


def mass_based(
    mass: ArrayLike,
    a: ArrayLike,
    b: ArrayLike,
    linf: ArrayLike,
    k: ArrayLike,
    l0: ArrayLike = 0.0,
    a0: ArrayLike = 0.0,
    curve: str = "bertalanffy",
    c: ArrayLike = 0.0,
) -> FloatArray:
    """Equation 14: the length-based model, with length from mass = c + a·Lᵇ. The paper misprints 1/b as −b."""
    net_mass = positive(positive(mass, "the mass") - finite(c, "c"), "mass − c")
    return length_based((net_mass / positive(a, "a")) ** (1 / positive(b, "b")), linf, k, l0, a0, curve)
