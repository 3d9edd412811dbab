"""One M with a prediction interval, calibrated on stocks whose M was measured directly.

The constants are fitted to the compilation of Then, Hoenig, Hall & Hewitt (2015) by tests/evidence/calibration.py.
"""

import csv
import math
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..findings import Finding
from .m_maturity import jensen_maturity
from .results import Z95, Fit, Steps, Warnings
from .validation import MissingInput, finite, one_of, positive, same_length, single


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
        "From the maximum age alone (Hamel & Cope's 5.40/tmax): adding growth or temperature predicts no better. "
        "It is taken as this stock's own, from aged fish; one looked up for the species has a wider interval.",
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
LOOKED_UP = Calibration(
    5.40,
    {"tmax": -1},
    0.72,
    "From the maximum age alone (Hamel & Cope's 5.40/tmax). It was looked up for the species, in a database, so the "
    "interval is wider than for a stock's own.",
)
TMAX_SOURCES = {"stock": CALIBRATIONS[0], "database": LOOKED_UP}
BY_FAMILY = (
    Calibration(3.28, {"linf": -0.429, "k": 0.410}, 0.73, "From L∞ and K, for the family {}."),
    Calibration(0.905, {"k": 0.617}, 0.77, "From K, for the family {}."),
    Calibration(4.85, {"linf": -0.689}, 0.78, "From L∞, for the family {}."),
)
"""The fixed parts of mixed models with an offset for each family. Their error is on species that were left out."""
UNCALIBRATED = "the stocks behind the calibration have no age at maturity, so its error is unknown"
_LABELS = {"tmax": "the maximum age", "linf": "L∞", "k": "K", "t50": "the age at maturity"}


@cache
def family_offsets() -> dict[str, tuple[float, ...]]:
    """What each family adds to ln M, for each of `BY_FAMILY`. A family of few stocks is shrunk toward zero."""
    with Path(__file__).with_name("family-offsets.csv").open(encoding="utf-8", newline="") as file:
        return {name: tuple(map(float, offsets)) for name, *offsets in list(csv.reader(file))[1:]}


def _for_family(general: Calibration, family: str) -> tuple[Calibration, Warnings]:
    """The family's own version of a rule from growth; or the rule as it is, with a warning."""
    name = family.strip().capitalize()
    if name not in family_offsets():
        from difflib import get_close_matches

        hint = "".join(f" Did you mean {match}?" for match in get_close_matches(name, family_offsets(), 1, 0.85))
        text = f'The family "{family}" is unknown to the calibration, so M is that of fishes in general.{hint}'
        return general._replace(basis=f"{general.basis} {text}"), (Finding("unknown family", text),)
    i = CALIBRATIONS.index(general) - 1
    factor, powers, log_sd, basis = BY_FAMILY[i]
    basis = f"{basis.format(name)} A maximum age from aged fish would be better."
    return Calibration(factor * math.exp(family_offsets()[name][i]), powers, log_sd, basis), ()


def best_rule(inputs: Collection[str], family: str | None, source: str) -> tuple[Calibration | None, Warnings]:
    """The best rule that the named inputs allow."""
    rules = one_of(source, TMAX_SOURCES, "the source of the maximum age"), *CALIBRATIONS[1:]
    chosen = next((each for each in rules if each.powers.keys() <= set(inputs)), None)
    return _for_family(chosen, family) if family and chosen and "tmax" not in inputs else (chosen, ())


def recommended_m(
    tmax: float | None = None,
    linf: float | None = None,
    k: float | None = None,
    temp: float | None = None,
    t50: float | None = None,
    family: str | None = None,
    source: str = "stock",
) -> Fit:
    """M (1/year) with a 95% prediction interval, from the best predictor given. L∞ is in cm.

    Estimators are not averaged: their errors are shared, and the weak ones only blur the best. The `family`
    sharpens M from growth. The `source` of the maximum age is the "stock" itself, or a "database" of species.

    >>> recommended_m(tmax=10, k=0.3).value
    0.54
    """
    inputs = {"tmax": tmax, "linf": linf, "k": k, "t50": t50}
    given = {name: single(positive(x, _LABELS[name]), name) for name, x in inputs.items() if x is not None}
    if temp is not None:
        given["temp"] = single(finite(temp, "the temperature"), "the temperature")
    chosen, warnings = best_rule(given, family, source)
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
        return Fit(
            "m",
            {"m": float(jensen_maturity(given["t50"]))},
            lambda: steps,
            (Finding("no interval", basis),),
            withheld,
            basis,
        )
    m = chosen.factor / math.prod(given[name] ** -power for name, power in used.items())
    basis = chosen.basis + (f" The age at maturity is not used: {UNCALIBRATED}." if t50 is not None else "")
    basis += " The family is not used beside a maximum age." if family and tmax is not None else ""
    return Fit("m", _lognormal(m, chosen.log_sd), lambda: steps, warnings, basis=basis)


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
    warning = Finding(
        "not independent", "This takes the estimators as independent. They are not, so the interval is too narrow."
    )
    return Fit("m", results | {"log_mean": log_mean}, lambda: steps, (warning,))
