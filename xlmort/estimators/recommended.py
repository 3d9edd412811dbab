"""One M with a prediction interval, calibrated on stocks whose M was measured directly.

The constants are fitted to the compilation of Then, Hoenig, Hall & Hewitt (2015) by tests/evidence/calibration.py.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .m_maturity import jensen_maturity
from .results import Z95, Fit, Steps
from .validation import MissingInput, finite, positive, same_length, single


class Calibration(NamedTuple):
    """M = factor × each input raised to its power."""

    factor: float
    powers: dict[str, float]
    log_sd: float
    """The error of ln M on families that were left out of the fit."""
    basis: str


CALIBRATIONS = (
    Calibration(
        5.40,
        {"tmax": -1},
        0.44,
        "From the maximum age alone (Hamel & Cope's 5.40/tmax): adding growth or temperature predicts no better.",
    ),
    Calibration(
        2.98,
        {"linf": -0.361, "k": 0.545},
        0.87,
        "From L∞ and K; temperature predicts no better. A maximum age would halve the error.",
    ),
    Calibration(1.05, {"k": 0.739}, 0.89, "From K alone. A maximum age would halve the error."),
    Calibration(4.85, {"linf": -0.712}, 0.96, "From L∞ alone. A maximum age would halve the error."),
)
"""Best first."""
UNCALIBRATED = "the stocks behind the calibration have no age at maturity, so its error is unknown"
_LABELS = {"tmax": "the maximum age", "linf": "L∞", "k": "K", "t50": "the age at maturity"}


def recommended_m(
    tmax: float | None = None,
    linf: float | None = None,
    k: float | None = None,
    temp: float | None = None,
    t50: float | None = None,
) -> Fit:
    """M (1/year) with a 95% prediction interval, from the best predictor given. L∞ is in cm.

    Estimators are not averaged: their errors are shared, and the weak ones only blur the best.

    >>> recommended_m(tmax=10, k=0.3).value
    0.54
    """
    inputs = {"tmax": tmax, "linf": linf, "k": k, "t50": t50}
    given = {name: single(positive(x, _LABELS[name]), name) for name, x in inputs.items() if x is not None}
    if temp is not None:
        given["temp"] = single(finite(temp, "the temperature"), "the temperature")
    chosen = next((each for each in CALIBRATIONS if each.powers.keys() <= given.keys()), None)
    if chosen is None and t50 is None:
        raise MissingInput("a maximum age, K, L∞ or an age at maturity is needed")
    used = chosen.powers if chosen else {"t50": -1.0}
    unused = {"t50": "not calibrated"}
    steps: Steps = {
        "input": list(given),
        "value": list(given.values()),
        "power": [used.get(name, math.nan) for name in given],
        "status": ["used" if name in used else unused.get(name, "adds nothing") for name in given],
    }
    if chosen is None:
        withheld = dict.fromkeys(["lower", "upper", "se", "log_sd"], UNCALIBRATED)
        basis = f"From the age at maturity alone (Jensen's 1.65/t50), with no interval: {UNCALIBRATED}."
        return Fit("m", {"m": float(jensen_maturity(given["t50"]))}, lambda: steps, (basis,), withheld, basis)
    m = chosen.factor / math.prod(given[name] ** -power for name, power in used.items())
    basis = chosen.basis + (f" The age at maturity is not used: {UNCALIBRATED}." if t50 is not None else "")
    return Fit("m", _lognormal(m, chosen.log_sd), lambda: steps, basis=basis)


def _lognormal(median: float, log_sd: float) -> dict[str, float]:
    """ "se" is the delta method's, for comparison with other fits. The limits are the lognormal's own."""
    spread = math.exp(Z95 * log_sd)
    return {"m": median, "lower": median / spread, "upper": median * spread, "se": median * log_sd, "log_sd": log_sd}


def inverse_variance(estimates: ArrayLike, log_sds: ArrayLike) -> Fit:
    """Lognormal estimates of M pooled by inverse variance, as the Natural Mortality Tool offers."""
    estimates, log_sds = np.atleast_1d(positive(estimates, "each M")), np.atleast_1d(positive(log_sds, "each SD"))
    same_length(estimates=estimates, SDs=log_sds)
    weights = log_sds**-2
    log_mean, log_sd = float(weights @ np.log(estimates) / weights.sum()), float(weights.sum() ** -0.5)
    results = _lognormal(math.exp(log_mean), log_sd) | {"mean": math.exp(log_mean + log_sd**2 / 2), "n": weights.size}
    steps: Steps = {"M": estimates, "SD of ln M": log_sds, "weight": weights / weights.sum()}
    warning = "This takes the estimators as independent. They are not, so the interval is too narrow."
    return Fit("m", results | {"log_mean": log_mean}, lambda: steps, (warning,))
