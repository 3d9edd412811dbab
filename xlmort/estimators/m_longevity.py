"""Natural mortality (1/year) from the maximum age (years)."""

import numpy as np
from numpy.typing import ArrayLike

from .validation import FloatArray, between, finite, one_of, positive, require

HOENIG_REGRESSION = {"fish": (1.46, 1.01), "all": (1.44, 0.982), "mollusc": (1.23, 0.832), "cetacean": (0.941, 0.873)}
HOENIG_GEOMETRIC = {"fish": (6.99, 1.22), "all": (5.52, 1.08), "mollusc": (4.49, 0.94), "cetacean": (5.20, 1.04)}
ZHANG_MEGREY = {"demersal": 0.440, "pelagic": 0.302}


def alagaraja(tmax: ArrayLike, p: ArrayLike = 0.01) -> FloatArray:
    """Alagaraja (1984): a share `p` of an unfished cohort reaches `tmax`. Also in Quinn & Deriso (1999)."""
    return -np.log(between(p, 0, 1, "the share surviving")) / positive(tmax, "the maximum age")


def xiao_tmax(tmax: ArrayLike) -> FloatArray:
    """Xiao (2001), equation 8 as fitted to 19 cetaceans."""
    return 4.7725 / positive(tmax, "the maximum age")


def hoenig(tmax: ArrayLike, taxon: str = "fish", form: str = "regression") -> FloatArray:
    """Hoenig (1983): the regression of ln M on ln tmax, or the geometric-mean fit that Kenchington (2014) gives."""
    tmax = positive(tmax, "the maximum age")
    if one_of(form, {"regression": False, "geometric": True}, "form"):
        a, b = one_of(taxon, HOENIG_GEOMETRIC, "taxon")
        return a * tmax**-b
    a, b = one_of(taxon, HOENIG_REGRESSION, "taxon")
    return np.exp(a - b * np.log(tmax))


def hewitt_hoenig(tmax: ArrayLike) -> FloatArray:
    """Hewitt & Hoenig (2005)."""
    return 4.22 / positive(tmax, "the maximum age")


def then(tmax: ArrayLike, form: str = "nonlinear") -> FloatArray:
    """Then et al. (2015). The nonlinear form is the one that they recommend.

    >>> print(then(1))
    4.899
    """
    forms = {"nonlinear": (4.899, 0.916), "loglinear": (np.exp(1.717), 1.01), "inverse": (5.109, 1)}
    a, b = one_of(form, forms, "form")
    return a * positive(tmax, "the maximum age") ** -b


def hamel_cope(tmax: ArrayLike, version: int = 2022) -> FloatArray:
    """The median of Hamel & Cope (2022), or of Hamel (2015), which it replaces."""
    return one_of(version, {2022: 5.40, 2015: 4.374}, "version") / positive(tmax, "the maximum age")


def alverson_carney(tmax: ArrayLike, k: ArrayLike) -> FloatArray:
    """Alverson & Carney (1975): a cohort's biomass peaks at 38% of the maximum age."""
    tmax, k = positive(tmax, "the maximum age"), positive(k, "K")
    return positive(3 * k / np.expm1(0.38 * k * tmax), "the resulting M")


def zhang_megrey(
    tmax: ArrayLike, k: ArrayLike, t0: ArrayLike = 0.0, b: ArrayLike = 3.0, habitat: str = "demersal"
) -> FloatArray:
    """Zhang & Megrey (2006), with `b` the exponent of weight on length."""
    tmax, k, t0, b = positive(tmax, "the maximum age"), positive(k, "K"), finite(t0, "t0"), positive(b, "b")
    peak_age = one_of(habitat, ZHANG_MEGREY, "habitat") * tmax
    require(peak_age > t0, "t0 must be below the age of peak biomass", t0)
    return positive(b * k / np.expm1(k * (peak_age - t0)), "the resulting M")


def brey(tmax: ArrayLike, body_kj: ArrayLike, temp: ArrayLike) -> FloatArray:
    """Brey (1999), for benthic invertebrates, with the maximum body mass in kJ."""
    tmax, body_kj = positive(tmax, "the maximum age"), positive(body_kj, "the body mass")
    kelvin = between(temp, -273, np.inf, "the temperature", "must be above −273 °C") + 273.15
    return 10 ** (1.672 + 0.993 * np.log10(1 / tmax) - 0.035 * np.log10(body_kj) - 300.447 / kelvin)
