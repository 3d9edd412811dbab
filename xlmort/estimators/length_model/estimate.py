"""The length model's results, with what they rest on."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...findings import Finding
from ..dated_samples import Dated, dated, remembered
from ..frequencies import CM_PER_UNIT, not_counts
from ..results import Z95, Fit, Steps, Warnings
from ..validation import FloatArray, ImpossibleValue, between, non_negative, one_of, positive, single
from . import search, weighing
from .beforehand import BIRTH, COSINE, CV, GAP, L50, LINF, RISE, SINE, ZK, Known
from .fitting import Optimum
from .samples import prepare

NO_K = "undated lengths give Z/K but not Z, which also needs K, the φ′ of a related stock, or the samples' dates"
SETTLE = "Monthly samples from one gear for a year, with the small fish in them, or some aged fish, would settle it."


@dataclass(frozen=True)
class LengthModel:
    fit: Fit
    draws: weighing.Draws
    known: Known
    best: Optimum
    table: Dated

    @property
    def dated(self) -> bool:
        return self.best.population.samples.times.size > 1

    @cached_property
    def _at_estimate(self) -> Optimum:
        known = self.known._replace(linf=self.fit["linf"], k=self.fit["k"])
        with np.errstate(all="ignore"):
            found = search.optima(self.best.population.samples, known, lambda _: None)
        return min(found[1:], key=lambda each: each.cost)

    def growth_curves(self, times: FloatArray) -> FloatArray:
        """The mean length of each cohort at `times`, by the estimated L∞ and K. It is NaN before birth."""
        optimum, k = self._at_estimate, self.fit["k"]
        x, population = optimum.x, optimum.population
        years = np.arange(math.floor(times.min() - 3 / k) - 2, times.max() + 2)
        births = (years[:, None] + x[BIRTH] + x[GAP] * np.arange(population.pulses)).ravel()
        grown = k * (times + population.warp(x, times) - births[:, None])
        curves = np.where((grown >= 0) & (grown[:, :1] < 2.6), -self.fit["linf"] * np.expm1(-grown.clip(0)), np.nan)
        return curves[np.isfinite(curves).sum(axis=1) > 1]


def length_model(
    lengths: ArrayLike,
    catch: ArrayLike,
    dates: ArrayLike | None = None,
    linf: float | None = None,
    k: float | None = None,
    unit: str | None = None,
    phi: float | None = None,
    linf_se: float | None = None,
    k_se: float | None = None,
    plus_group: bool = False,
) -> Fit:
    """Z (1/year), L∞, K and Z/K with 95% limits, from a `catch` with a row for each length and a column for each date.

    L∞ or K that is given is held fixed, and its standard error is carried into the limits. Where moving modes say
    little, K rests on other species: of that size, if the `unit` is given, or with the growth performance `phi`.
    """
    linf, k = (None if x is None else single(positive(x, name), name) for x, name in ((linf, "L∞"), (k, "K")))
    errors = (single(non_negative(x or 0.0, "a standard error"), "a standard error") for x in (linf_se, k_se))
    phi = None if phi is None else single(between(phi, -2, 6, "φ′"), "φ′")
    known = Known(linf, k, one_of(unit, CM_PER_UNIT, "the unit") if unit else None, phi, *errors)
    table = dated(lengths, catch, dates, plus_group)
    return fit_samples(table, known, not not_counts(table.counts)).fit


@remembered
def fit_samples(
    table: Dated, known: Known, counted: bool = True, progress: Callable[[float], None] = lambda _: None
) -> LengthModel:
    """`counted` is false for CPUE and percentages. `progress` is told what share of the work is done."""
    for name, value, error in (("L∞", known.linf, known.linf_se), ("K", known.k, known.k_se)):
        if error and not error < (value or 0):
            raise ImpossibleValue(f"the standard error of {name} needs {name} itself, and must be smaller")
    if known.phi is not None and known.cm is None and known.k is None:
        raise ImpossibleValue("φ′ is for L∞ in cm, so the unit of length is needed with it")
    samples = prepare(table, known.linf, counted)
    if known.linf is not None and not 0.6 < known.linf / samples.large < 6:
        cause = f"L∞ is {known.linf:g}, and the largest fish are about {samples.large:.3g} long"
        raise ImpossibleValue(f"{cause}; are the two in one unit?")
    with np.errstate(all="ignore"):
        optima = search.optima(samples, known, progress)
    shares = weighing.weights(optima, known)
    draws = weighing.draw(optima, shares, known)
    best, support = optima[int(shares.argmax())], weighing.support(optima, shares, draws)
    has_k = len(optima) > 1 or known.k is not None or known.phi is not None

    results = _results(draws, best, known) | {"n": float(samples.measured.sum()), "samples": samples.times.size}
    needing_k = [name for name in results if name.split("_")[0] in ("z", "se", "lower", "upper", "k", "phi")]
    withheld = {} if has_k else dict.fromkeys(needing_k, NO_K)
    results = {name: value for name, value in results.items() if name not in withheld}
    warnings = samples.warnings + _doubts(best, known, support if len(optima) > 1 else None, counted)
    fit = Fit("z", results, lambda: _steps(best), warnings, withheld, _basis(best, known), {"support": support})
    return LengthModel(fit, draws, known, best, table)


def _results(draws: weighing.Draws, best: Optimum, known: Known) -> dict[str, float]:
    found = {"linf": draws.quantiles(draws.linf), "k": draws.quantiles(draws.k), "zk": draws.quantiles(draws.zk)}
    found |= {
        name: (x, min(x, found[name][1]), max(x, found[name][2]))
        for name, x in zip(found, known[:2], strict=False)
        if x
    }
    z, lower, upper = draws.quantiles(draws.k * draws.zk)
    results = {"z": z, "se": z * math.log(upper / lower) / (2 * Z95), "lower": lower, "upper": upper}
    if known.cm:
        found["phi"] = draws.quantiles(np.log10(draws.k * (known.cm * draws.linf) ** 2))
    for name, values in found.items():
        results |= dict(zip((name, f"{name}_lower", f"{name}_upper"), values, strict=True))
    x, population = best.x, best.population
    l50, rise = x[L50] * population.samples.large, math.exp(x[RISE]) * population.samples.large
    results |= {"l50": l50, "l95": l50 + rise, "cv": math.exp(x[CV]), "pulses": population.pulses}
    return results | {"c": math.hypot(x[SINE], x[COSINE]), "roughness": best.roughness}


def _basis(best: Optimum, known: Known) -> str:
    count = best.population.samples.times.size
    given = " and ".join(name for name, value in (("L∞", known.linf), ("K", known.k)) if value)
    return f"length model of {f'{count} dated samples' if count > 1 else 'one pooled sample'}" + (
        f", with your {given}" if given else ", with K from φ′" if known.phi is not None else ""
    )


def _doubts(best: Optimum, known: Known, support: weighing.Support | None, counted: bool) -> Warnings:
    found = []
    others = "the related stock's φ′" if known.phi is not None else "other species" + " of this size" * bool(known.cm)
    if known.k is None and support == "weak":
        text = f"The modes move only weakly with the dates, so K rests partly on {others}, and Z with it. {SETTLE}"
        found.append(Finding("weak modes", text))
    if known.k is None and support == "none":
        text = f"No modes move with the dates, so K rests on {others}, not on these fish, and Z with it. {SETTLE}"
        found.append(Finding("no modes", text))
    if pressed := weighing.at_bounds(best, known):
        advice = "Check the L∞ that was given." if known.linf else "Look at the fitted lengths before you use it."
        found.append(Finding("at a bound", f"The length model is at its bound for {' and '.join(pressed)}. {advice}"))
    if known.linf is None and math.exp(best.x[LINF]) > 1.4 * best.population.samples.large:
        found.append(Finding("far linf", "L∞ is far above the largest fish, so it and Z/K are extrapolated."))
    if known.k is None and math.exp(best.x[ZK]) > 7:
        text = "Z is over 7 times K, which is rare. Larger fish may leave the ground or escape the gear, and not die."
        found.append(Finding("high zk", text))
    if not counted:
        text = "The catches are not counts of fish, so the length model takes each sample as a small one."
        found.append(Finding("not counts", text))
    return tuple(found)


def _steps(best: Optimum) -> Steps:
    """The catch of all the samples against the model's, which leaves out each sample's own tilt."""
    samples = best.population.samples
    observed = (samples.measured / samples.fish.sum(axis=1)) @ samples.fish
    with np.errstate(all="ignore"):
        fitted = (samples.measured[:, None] * best.population.predict(best.x).shares).sum(axis=0)
    lengths = samples.lengths[: fitted.size].round(9)
    return {"length": lengths, "catch": observed.round(9), "fitted": fitted, "status": ["used"] * fitted.size}
