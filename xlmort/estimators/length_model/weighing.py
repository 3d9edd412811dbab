"""From rival optima to one distribution of L∞, K and Z/K, and a grade for the support that moving modes give it."""

from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from ..validation import FloatArray
from .beforehand import CV, LINF, SPREAD, ZK, K, Known, prior
from .fitting import BLOCKS, ROUGHNESS, Optimum

Support = Literal["clear", "weak", "none"]

DRAWS = 2000
DOUBT = 2.0
"""Differences in ln evidence are divided by this, since no model of a real fishery is exactly right."""
FLOORS = np.array([0.025, 0.03, 0.06])
"""SDs of ln L∞, ln K and ln Z/K that no number of fish removes."""
PER_ROUGHNESS = np.array([0.06, 0.15, 0.15])
"""What those grow by with each unit of roughness."""
UNSEEN_END = 0.12
"""A further SD of ln L∞ where no modes move. The catch may then end early for other reasons than that growth does."""
CLEAR_SHARE, CLEAR_WITHIN, CLEAR_SAMPLES, NO_SHARE = 0.97, 1.5, 4, 0.6
CLEAR_SPREAD = 0.22
"""Pulses whose birth dates spread more than this, in years and all together, run into one another."""
_BOUNDED = {LINF: "L∞", K: "K", ZK: "Z/K", CV: "the spread of length at age", SPREAD: "the spread of birth dates"}


class Draws(NamedTuple):
    """Values of the parameters, each as likely as its weight. They are always the same for the same samples."""

    linf: FloatArray
    k: FloatArray
    zk: FloatArray
    spare: FloatArray
    """A standard normal deviate that is independent of the others, for the error of M."""
    weights: FloatArray

    def quantiles(self, values: FloatArray) -> tuple[float, float, float]:
        """The median, and the 95% limits."""
        order = values.argsort()
        weights = self.weights[order]
        middle, lower, upper = np.interp([0.5, 0.025, 0.975], weights.cumsum() - weights / 2, values[order]).tolist()
        return middle, lower, upper


@cache
def _deviates() -> FloatArray:
    """Standard normal points, in opposite pairs and with exactly no correlation. This generator's stream is frozen."""
    half = np.random.RandomState(1).standard_normal((DRAWS // 2, 6))
    half = half @ np.linalg.inv(np.linalg.cholesky(half.T @ half / len(half))).T
    return np.vstack([half, -half])


def at_bounds(optimum: Optimum, known: Known) -> list[str]:
    """What the fit pressed as far as it is allowed. A narrow spread is no fault."""
    *_, lowest, highest = prior(optimum.population.samples, known)
    return [
        name
        for i, name in _BOUNDED.items()
        if lowest[i] < highest[i] and (optimum.x[i] >= highest[i] or (i < CV and optimum.x[i] <= lowest[i]))
    ] + ["the difference between samples"] * (optimum.roughness >= ROUGHNESS[1])


def weights(optima: Sequence[Optimum], known: Known) -> FloatArray:
    """The share of belief in each optimum, averaged over resamplings of the runs of samples (a Bayesian bootstrap).

    So an optimum that wins by one or two samples does not win outright. One at a bound hands half of its share to
    the first, which has no moving modes.
    """
    by_block = np.array([each.by_block for each in optima])
    blocks = by_block.shape[1]
    resampled = -np.log(np.random.RandomState(2).random_sample((400, BLOCKS))[:, :blocks])
    costs = blocks * resampled / resampled.sum(axis=1, keepdims=True) @ by_block.T
    costs += [each.for_complexity for each in optima]
    belief = np.exp((costs.min(axis=1, keepdims=True) - costs) / DOUBT)
    belief[:, 0] *= max(1, len(optima) / 3)  # several optima with modes must not outvote the one without
    shares: FloatArray = (belief / belief.sum(axis=1, keepdims=True)).mean(axis=0)
    for i, each in enumerate(optima[1:], 1):
        if at_bounds(each, known):
            shares[i] /= 2
            shares[0] += shares[i]
    return shares


def draw(optima: Sequence[Optimum], shares: FloatArray, known: Known) -> Draws:
    deviates, parts = _deviates(), []
    estimated = np.array([known.linf is None, known.k is None, True])
    stated = np.array([known.linf_se / (known.linf or 1), known.k_se / (known.k or 1)])
    for optimum, share in zip(optima, shares, strict=True):
        if share > 0.001:
            floors = np.hypot(FLOORS, PER_ROUGHNESS * optimum.roughness) * estimated
            covariance = (optimum.covariance + optimum.between_samples)[:3, :3] + np.diag(floors**2 + 1e-24)
            if not optimum.population.pulses and known.linf is None:
                with_linf = optimum.covariance[LINF, :3] / optimum.covariance[LINF, LINF]
                covariance += np.outer(with_linf, with_linf) * UNSEEN_END**2
            logs = optimum.x[:3] + deviates[:, :3] @ np.linalg.cholesky(covariance).T
            *_, lowest, highest = prior(optimum.population.samples, known)
            logs = logs.clip(lowest[:3], highest[:3]) + (deviates[:, 3:5] * stated) @ optimum.following[:3, :2].T
            parts.append(np.column_stack([np.exp(logs), deviates[:, 5], np.full(DRAWS, share)]))
    linf, k, zk, spare, weight = np.vstack(parts).T
    return Draws(linf, k, zk, spare, weight / weight.sum())


def support(optima: Sequence[Optimum], shares: FloatArray, draws: Draws) -> Support:
    if 1 - shares[0] < NO_SHARE:
        return "none"
    k, lower, upper = draws.quantiles(draws.k)
    enough = optima[0].population.samples.times.size >= CLEAR_SAMPLES
    best = optima[int(shares.argmax())]
    enough &= best.population.pulses * np.exp(best.x[SPREAD]) <= CLEAR_SPREAD
    return "clear" if enough and 1 - shares[0] >= CLEAR_SHARE and max(k / lower, upper / k) <= CLEAR_WITHIN else "weak"
