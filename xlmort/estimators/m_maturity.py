"""Natural mortality (1/year) from the age at maturity and from reproductive effort."""

import numpy as np
from numpy.typing import ArrayLike

from .validation import FloatArray, between, finite, one_of, positive, require


def rikhter_efanov(t50: ArrayLike) -> FloatArray:
    """Rikhter & Efanov (1976), from the age at 50% maturity (years). It has no positive value past 23.9 years.

    >>> print(round(rikhter_efanov(1), 3))
    1.366
    """
    t50 = positive(t50, "the age at maturity")
    return positive(1.521 / t50**0.72 - 0.155, "the resulting M")


def rikhter_efanov_growth(t50: ArrayLike, k: ArrayLike, t0: ArrayLike = 0.0, b: ArrayLike = 3.0) -> FloatArray:
    """Rikhter & Efanov (1976) as Kenchington (2014) gives it: a cohort's biomass peaks at maturity."""
    t50, k, t0, b = positive(t50, "the age at maturity"), positive(k, "K"), finite(t0, "t0"), positive(b, "b")
    require(t50 > t0, "the age at maturity must be above t0", t50)
    return positive(b * k / np.expm1(k * (t50 - t0)), "the resulting M")


def roff(t50: ArrayLike, k: ArrayLike) -> FloatArray:
    """Roff (1984): 3K/(e^(K·t50) − 1)."""
    return rikhter_efanov_growth(t50, k, t0=0, b=3)


def jensen_maturity(t50: ArrayLike) -> FloatArray:
    """Jensen (1996)."""
    return 1.65 / positive(t50, "the age at maturity")


def _fraction(gsi: ArrayLike) -> FloatArray:
    return between(gsi, 0, 1, "GSI", "must be a fraction between 0 and 1, not a percentage")


def gunderson_dygert(gsi: ArrayLike) -> FloatArray:
    """Gunderson & Dygert (1988)."""
    return 0.03 + 1.68 * _fraction(gsi)


def gunderson(gsi: ArrayLike, version: int = 1997) -> FloatArray:
    """Gunderson (1997), or Hamel's (2015) refit of it."""
    return one_of(version, {1997: 1.79, 2015: 1.817}, "version") * _fraction(gsi)
