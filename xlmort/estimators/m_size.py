"""Natural mortality (1/year) of fish of a given length, weight or age."""

import numpy as np
from numpy.typing import ArrayLike

from .validation import FloatArray, between, finite, non_negative, positive, require


def gislason(length: ArrayLike, linf: ArrayLike, k: ArrayLike) -> FloatArray:
    """Gislason et al. (2010), with lengths in cm."""
    length, linf, k = positive(length, "the length"), positive(linf, "L∞"), positive(k, "K")
    return np.exp(0.55 - 1.61 * np.log(length) + 1.44 * np.log(linf) + np.log(k))


def charnov(length: ArrayLike, linf: ArrayLike, k: ArrayLike) -> FloatArray:
    """Charnov et al. (2013)."""
    return positive(k, "K") * (positive(length, "the length") / positive(linf, "L∞")) ** -1.5


def chen_watanabe(age: ArrayLike, k: ArrayLike, t0: ArrayLike) -> FloatArray:
    """Chen & Watanabe (1989): falling until growth ends at age ts, and rising with senescence after it.

    With a t0 of zero or more there is no such age, and M only falls.
    """
    age, k, t0 = non_negative(age, "the age"), positive(k, "K"), finite(t0, "t0")
    require(age > t0, "the age must be above t0", age)
    with np.errstate(divide="ignore", invalid="ignore"):
        ts = np.where(t0 < 0, t0 - np.log(1 - np.exp(k * t0)) / k, np.inf)
    e = np.exp(-k * (np.minimum(age, ts) - t0))
    d = np.maximum(age - ts, 0)
    return k / positive(1 - e + k * e * d - k**2 * e * d**2 / 2, "at this age, the equation's denominator")


def chen_watanabe_mean(t1: ArrayLike, t2: ArrayLike, k: ArrayLike, t0: ArrayLike) -> FloatArray:
    """Chen & Watanabe (1989): the mean of K/(1 − e^(−K(t − t0))) from age `t1` to age `t2`."""
    t1, t2, k, t0 = non_negative(t1, "t1"), positive(t2, "t2"), positive(k, "K"), finite(t0, "t0")
    require(t1 > t0, "t1 must be above t0", t1)
    require(t2 > t1, "t2 must be above t1", t2)
    # ln((e^(K·t2) − e^(K·t0))/(e^(K·t1) − e^(K·t0)))/(t2 − t1), with e^(K·t) taken out so that it cannot overflow
    return k + np.log(np.expm1(-k * (t2 - t0)) / np.expm1(-k * (t1 - t0))) / (t2 - t1)


def lorenzen(weight: ArrayLike) -> FloatArray:
    """Lorenzen (1996), from wet weight in g."""
    return 3.00 * positive(weight, "the weight") ** -0.288


def peterson_wroblewski(dry_weight: ArrayLike) -> FloatArray:
    """Peterson & Wroblewski (1984), from dry weight in g."""
    return 1.92 * positive(dry_weight, "the dry weight") ** -0.25


def mccoy_gillooly(weight: ArrayLike, temp: ArrayLike) -> FloatArray:
    """McCoy & Gillooly (2008), from weight in g, as the Natural Mortality Tool computes it.

    That tool asks for dry weight, though the division by 4 looks like a conversion from wet weight.
    """
    weight = positive(weight, "the weight")
    kelvin = between(temp, -273, np.inf, "the temperature", "must be above −273 °C") + 273
    return 3.2 * (weight / 4) ** -0.27 * np.exp(-7540 * (1 / kelvin - 1 / 293.15))
