"""The length-based spawning potential ratio, by growth-type groups (Hordyk, Ono, Prince & Walters 2016)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..findings import Finding
from .dated_samples import remembered
from .frequencies import Classes, not_counts, tabulate
from .results import Z95, Fit, Steps
from .validation import FloatArray, ImpossibleValue, MissingInput, between, positive, require, single

GROUPS = np.linspace(-2, 2, 13)
"""The L∞ of each group of fish, in SDs from the mean."""
FECUNDITY_POWER = 3
MOST_FM = 50.0
ONLY_SAMPLING = Finding(
    "assumed",
    "These limits show sampling error alone. They take L∞ and M/K as exact and recruitment as steady; M/K differs "
    "between fishes by a factor of 5 either way, and F/M follows it.",
)


class _Stock(NamedTuple):
    bounds: FloatArray
    """Of every class, from birth to past the largest L∞."""
    linf: FloatArray
    mk: float

    @property
    def lengths(self) -> FloatArray:
        return (self.bounds[1:] + self.bounds[:-1]) / 2

    def per_recruit(self, fm: float, kept: FloatArray) -> FloatArray:
        """The time, in units of 1/K, that a recruit spends in each class, by group."""
        zk = self.mk * (1 + fm * kept)
        to_go = np.maximum(self.linf[:, None] - self.bounds, 0)
        surviving = (
            np.divide(to_go[:, 1:], to_go[:, :-1], out=np.zeros_like(to_go[:, 1:]), where=to_go[:, 1:] > 0) ** zk
        )
        entering = np.hstack([np.ones((GROUPS.size, 1)), surviving[:, :-1].cumprod(axis=1)])
        time: FloatArray = np.exp(-(GROUPS[:, None] ** 2) / 2) * entering * (1 - surviving) / zk
        return time


def _ogive(length: FloatArray, half: float | FloatArray, rise: float | FloatArray) -> FloatArray:
    share: FloatArray = 1 / (1 + np.exp(np.clip(-math.log(19) * (length - half) / rise, -200, 200)))
    return share


def lbspr(
    lengths: ArrayLike,
    catch: ArrayLike,
    linf: float,
    mk: float,
    cv: float = 0.1,
    l50: float | None = None,
    l95: float | None = None,
    plus_group: bool = False,
) -> Fit:
    """F/M and the gear's selection from one steady length sample; and with the lengths at maturity, the SPR.

    `mk` is M/K, and `cv` is the variation of L∞ among fish. `l50` and `l95` are where half and 95% are mature.
    The "spr" agrees with the authors' R package, which runs high in wide classes; "spr_exact" does not.
    """
    linf, mk = single(positive(linf, "L∞"), "L∞"), single(between(mk, 0, 50, "M/K"), "M/K")
    cv = single(between(cv, 0, 0.5, "the CV of L∞"), "the CV of L∞")
    if (l50 is None) != (l95 is None):
        raise MissingInput("the SPR needs both lengths at maturity, L50 and L95")
    if l50 is not None and l95 is not None:
        l50, l95 = single(positive(l50, "L50"), "L50"), single(positive(l95, "L95"), "L95")
        require(l50 < l95 and l50 < linf, "L50 at maturity must be below L95, and below L∞")
    return _fit(tabulate(lengths, catch, "length", plus_group), linf, mk, cv, l50, l95)


@remembered
def _fit(classes: Classes, linf: float, mk: float, cv: float, l50: float | None, l95: float | None) -> Fit:
    from scipy.optimize import minimize

    largest, step = linf * (1 + GROUPS[-1] * cv), classes.step
    require(np.count_nonzero(classes.catch) >= 4, "LBSPR needs fish in at least four classes")
    require(linf < 2000 * step, "L∞ is far above the lengths; are the two in one unit?")
    below = max(math.ceil(classes.lower_bounds[0] / step - 1e-9), 0)
    above = max(math.ceil((largest - classes.upper_bounds[-1]) / step), 0)
    bounds = classes.lower_bounds[0] + step * np.arange(-below, classes.values.size + above + 1)
    stock, catch = _Stock(bounds.clip(0), linf * (1 + GROUPS * cv), mk), np.pad(classes.catch, (below, above))
    possible = bounds[:-1] < largest
    if catch[~possible].sum() > 0.1 * catch.sum():
        raise ImpossibleValue("over a tenth of the fish are longer than L∞ allows; is it in the unit of the lengths?")

    def shares(x: FloatArray) -> FloatArray:
        kept = _ogive(stock.lengths, x[1] * linf, math.exp(x[2]) * linf)
        caught = stock.per_recruit(x[0], kept).sum(axis=0) * kept * possible + 1e-300
        if classes.plus_group:
            last = below + classes.values.size - 1
            caught[last], caught[last + 1 :] = caught[last:].sum(), 1e-300
        return np.asarray(caught / caught.sum())

    used, n = catch * possible, float(catch @ possible)
    limits = [(0, MOST_FM), (0, 1), (math.log(0.002), 0)]
    peak = classes.values[classes.catch.argmax()] / linf
    starts = [(fm, min(share * peak, 0.95), math.log(0.2 * peak)) for fm, share in ((0.5, 0.7), (3, 1.0))]
    tries = [
        minimize(lambda x: -used @ np.log(shares(x)) / n, start, bounds=limits, options={"ftol": 1e-13, "gtol": 1e-8})
        for start in starts
    ]
    x = min(tries, key=lambda each: each.fun).x

    def spr(x: FloatArray, late: float = step) -> float:
        assert l50 is not None and l95 is not None
        scale = stock.linf[:, None] / linf
        eggs = _ogive(stock.lengths, l50 * scale, (l95 - l50) * scale) * stock.lengths**FECUNDITY_POWER
        kept = _ogive(stock.lengths - late, x[1] * linf, math.exp(x[2]) * linf)
        return float((stock.per_recruit(x[0], kept) * eggs).sum() / (stock.per_recruit(0, kept) * eggs).sum())

    nudged = x + 1e-6 * np.eye(3)
    slopes = (np.array([shares(each) for each in nudged]) - shares(x)) / 1e-6
    covariance = np.linalg.pinv(n * (slopes / np.maximum(shares(x), 1e-30)) @ slopes.T)
    se = math.sqrt(covariance[0, 0])
    results = {"fm": x[0], "se": se, "lower": max(x[0] - Z95 * se, 0), "upper": x[0] + Z95 * se, "zk": mk * (1 + x[0])}
    results |= {"sl50": x[1] * linf, "sl95": (x[1] + math.exp(x[2])) * linf, "n": n}
    withheld = dict.fromkeys(
        ["spr", "spr_lower", "spr_upper", "spr_exact"], "the SPR needs the lengths at maturity, L50 and L95"
    )
    if l50 is not None:
        change = (np.array([spr(each) for each in nudged]) - spr(x)) / 1e-6
        reach, withheld = Z95 * math.sqrt(change @ covariance @ change), {}
        results |= {"spr": spr(x), "spr_lower": max(spr(x) - reach, 0), "spr_upper": min(spr(x) + reach, 1)}

    warnings = (ONLY_SAMPLING, *classes.warnings, *not_counts(classes.catch))
    if l50 is not None:
        results["spr_exact"] = spr(x, late=0)
        text = "The SPR is as the R package LBSPR has it, where fishing starts one class late. Without that lag it is"
        warnings += (Finding("spr runs high", f'{text} {results["spr_exact"]:.3g} (item "spr_exact").'),)
    if n < catch.sum():
        text = f"{catch.sum() - n:.4g} fish are longer than L∞ and its CV allow, and were left out. Is L∞ too low?"
        warnings += (Finding("reaches linf", text),)
    if x[0] in limits[0] or x[1] >= 0.99:
        warnings += (Finding("at a bound", "F/M or the gear's selection is at its bound. Check L∞ and M/K."),)
    status = np.where(possible, "used", "longer than L∞ allows").tolist()
    steps: Steps = {"length": stock.lengths, "catch": catch, "fitted": n * shares(x), "status": status}
    return Fit("fm", results, lambda: steps, warnings, withheld)
