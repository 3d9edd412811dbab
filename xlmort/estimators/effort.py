"""M and catchability from Z at several levels of effort: Z = M + q·f."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..findings import Finding
from .lines import fit_line
from .results import Fit, Steps, interval
from .validation import FloatArray, ImpossibleValue, non_negative, positive, same_length, single

TOO_VAGUE = Finding(
    "wide",
    "The interval of M or of q reaches below zero: the points are too few, or the range of effort too narrow, to show "
    "them. Give an M from elsewhere.",
)


def z_on_effort(z: ArrayLike, effort: ArrayLike, m: float | None = None) -> Fit:
    """M (the intercept) and q (the slope) by least squares; or, with `m`, q from the line forced through it.

    With `m`, "q_mean" is (mean Z − M)/mean f, the estimate for one or a few points.

    >>> round(z_on_effort([0.5, 0.7, 0.9], [100, 200, 300]).value, 9)
    0.3
    """
    z, effort = np.atleast_1d(positive(z, "each Z")), np.atleast_1d(non_negative(effort, "each effort"))
    same_length(Z=z, effort=effort)
    results, withheld = _free(z, effort) if m is None else _forced(z, effort, single(positive(m, "M"), "M"))
    fitted = results["intercept"] + results["slope"] * effort
    steps: Steps = {"effort": effort, "Z": z, "fitted": fitted, "residual": z - fitted, "status": ["used"] * z.size}
    kept = {name: value for name, value in results.items() if name not in withheld}
    vague = "m" in kept and min(kept.get("lower", 1), kept.get("q_lower", 1)) <= 0 and m is None
    return Fit("m", kept, lambda: steps, (TOO_VAGUE,) * vague, withheld)


def _free(z: FloatArray, effort: FloatArray) -> tuple[dict[str, float], dict[str, str]]:
    if z.size < 3:
        raise ImpossibleValue("a free line needs three points; with fewer, give M")
    line = fit_line(effort, z)
    results = {
        **{"m": line.intercept, **interval(line.intercept, line.intercept_se, line.df)},
        **{"q": line.slope, **interval(line.slope, line.slope_se, line.df, "q_")},
        **{"r2": line.r2, "n": line.n, "intercept": line.intercept, "slope": line.slope},
    }
    withheld = {"q_mean": "q from the means needs a given M"}
    if line.slope <= 0:
        withheld |= dict.fromkeys("mq", "Z does not rise with effort, so the line gives neither M nor q")
    elif line.intercept <= 0:
        reason = f"the intercept is {line.intercept:.3g}, and M cannot be negative; give M, to refit through it"
        withheld |= dict.fromkeys("mq", reason)
    return results, withheld


def _forced(z: FloatArray, effort: FloatArray, m: float) -> tuple[dict[str, float], dict[str, str]]:
    if not effort.any():
        raise ImpossibleValue("every effort is zero")
    q = float(effort @ (z - m) / (effort @ effort))
    results = {"m": m, "q": q, "q_mean": float((z.mean() - m) / effort.mean()), "n": z.size, "intercept": m, "slope": q}
    withheld = dict.fromkeys(["se", "lower", "upper", "r2"], "M was given, not fitted")
    if z.size > 1:
        variance = float(((z - m - q * effort) ** 2).sum()) / (z.size - 1)
        results |= interval(q, math.sqrt(variance / (effort @ effort)), z.size - 1, "q_")
    withheld |= {
        name: "Z lies below the given M, so q would be negative" for name in ("q", "q_mean") if results[name] < 0
    }
    return results, withheld
