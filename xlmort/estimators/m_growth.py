"""Natural mortality (1/year) from growth: L∞ or W∞, K and temperature."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .validation import FloatArray, MissingInput, one_of, positive

SCHOOLING = 0.8


def pauly(linf: ArrayLike, k: ArrayLike, temp: ArrayLike, schooling: ArrayLike = False) -> FloatArray:
    """Pauly (1980), for fishes, from total length in cm. For schooling fish M is cut by a fifth (Pauly 1983).

    >>> print(round(pauly(30, 0.5, 27), 4))
    1.1159
    """
    linf, k, temp = positive(linf, "L∞"), positive(k, "K"), positive(temp, "the temperature")
    log_m = -0.0066 - 0.279 * np.log10(linf) + 0.6543 * np.log10(k) + 0.4634 * np.log10(temp)
    return 10**log_m * np.where(schooling, SCHOOLING, 1)


def pauly_weight(winf: ArrayLike, k: ArrayLike, temp: ArrayLike, schooling: ArrayLike = False) -> FloatArray:
    """Pauly (1980), for fishes, from live weight in g."""
    winf, k, temp = positive(winf, "W∞"), positive(k, "K"), positive(temp, "the temperature")
    log_m = -0.2107 - 0.0824 * np.log10(winf) + 0.6757 * np.log10(k) + 0.4627 * np.log10(temp)
    return 10**log_m * np.where(schooling, SCHOOLING, 1)


def djabali(linf: ArrayLike, k: ArrayLike, temp: ArrayLike | None = None) -> FloatArray:
    """Djabali et al. (1993), equation 2, for Mediterranean teleosts. Without `temp`, the form in L∞ and K alone.

    The paper prints a plus before the temperature term; its own 56 stocks show that it is a minus.
    """
    linf, k = positive(linf, "L∞"), positive(k, "K")
    if temp is None:
        return 1.0661 * linf**-0.1172 * k**0.5092
    temp = positive(temp, "the temperature")
    return 10 ** (0.736 - 0.114 * np.log10(linf) + 0.522 * np.log10(k) - 0.583 * np.log10(temp))


def djabali_weight(winf: ArrayLike, k: ArrayLike, temp: ArrayLike) -> FloatArray:
    """Djabali et al. (1993), equation 3, from live weight in g, with the same sign corrected."""
    winf, k, temp = positive(winf, "W∞"), positive(k, "K"), positive(temp, "the temperature")
    return 10 ** (0.549 - 0.023 * np.log10(winf) + 0.558 * np.log10(k) - 0.509 * np.log10(temp))


def srinath(k: ArrayLike, form: int = 2, linf: ArrayLike | None = None) -> FloatArray:
    """Srinath's equations 1 to 5 for fishes in water of 26–28 °C. Form 6 has 99% dead at an age of 3/K."""
    k = positive(k, "K")
    linf = None if linf is None else positive(linf, "L∞")
    if form == 2:
        return 2.165 * k**0.758
    if form not in (1, 3):
        intercept, slope = one_of(form, {4: (0.4615, 1.4753), 5: (0, 1.68), 6: (0, -np.log(0.01) / 3)}, "a form past 3")
        return intercept + slope * k
    if linf is None:
        raise MissingInput(f"form {form} needs L∞")
    if form == 1:
        return 2.333 * linf**-0.0225 * k**0.758
    return positive(0.6446 - 0.0029 * linf + 1.4331 * k, "the resulting M")


def xiao(k: ArrayLike, group: str = "fish") -> FloatArray:
    """Xiao (2001), equation 11 as fitted to 20 fishes or to 82 benthic invertebrates."""
    return one_of(group, {"fish": 1.2718, "invertebrate": 2.4825}, "group") * positive(k, "K")


def then_growth(linf: ArrayLike, k: ArrayLike) -> FloatArray:
    """Then et al. (2015), from length in cm: Pauly's form refitted, without temperature."""
    return 4.118 * positive(k, "K") ** 0.73 * positive(linf, "L∞") ** -0.33


def then_k(k: ArrayLike, form: str = "origin") -> FloatArray:
    """Then et al. (2015), from K alone: through the origin, or with an intercept."""
    intercept, slope = one_of(form, {"origin": (0, 1.692), "intercept": (0.098, 1.55)}, "form")
    return intercept + slope * positive(k, "K")


def jensen(k: ArrayLike, form: str = "theory") -> FloatArray:
    """Jensen (1996) from theory or fitted, and Jensen (2001) with an intercept."""
    intercept, slope = one_of(form, {"theory": (0, 1.5), "fitted": (0, 1.6), "intercept": (0.21, 1.47)}, "form")
    return intercept + slope * positive(k, "K")


def hamel_cope_k(k: ArrayLike, version: int = 2022) -> FloatArray:
    """The median of Hamel & Cope (2022), or of Hamel (2015), which it replaces."""
    return one_of(version, {2022: 1.55, 2015: 1.753}, "version") * positive(k, "K")


def m_over_k(m: ArrayLike, k: ArrayLike) -> FloatArray:
    """M/K, which varies less among stocks than either."""
    return positive(m, "M") / positive(k, "K")


def m_over_k_rule(m: ArrayLike, k: ArrayLike, rule: str = "beverton-holt") -> NDArray[np.str_]:
    """Whether M/K is "below", "within" or "above" 1.5 to 2.5 (Beverton & Holt 1959), or Djabali's K < M < 2K."""
    strict = one_of(rule, {"beverton-holt": False, "djabali": True}, "rule")
    ratio = np.round(m_over_k(m, k), 12)
    below, above = (ratio <= 1, ratio >= 2) if strict else (ratio < 1.5, ratio > 2.5)
    return np.where(below, "below", np.where(above, "above", "within"))[()]
