"""The rival optima of the likelihood: no moving modes, and one or two pulses a year from many starting points."""

import itertools
import math
from collections.abc import Callable, Iterable

import numpy as np

from .beforehand import BIRTH, LINF, SHARE, ZK, K, Known, Prior, prior
from .fitting import Climb, Optimum
from .populations import pulsed, standing
from .samples import Samples

STARTS = {
    1: ((0.13, 0.2, 0.31, 0.48, 0.75, 1.15, 1.8, 2.8), (0.125, 0.375, 0.625, 0.875), 5),
    2: ((0.3, 0.5, 0.85, 1.4, 2.3), (0.125, 0.375), 3),
}
"""For each number of pulses: the values of K and the birth dates to start from, and how many to follow to the end."""


def optima(samples: Samples, known: Known, progress: Callable[[float], None]) -> list[Optimum]:
    """The standing population first, then each distinct optimum with moving modes. `progress` gets the share done."""
    beforehand = prior(samples, known)
    dated = samples.times.size > 1
    still = standing(samples, math.exp(beforehand.mean[K]))
    found = [Climb(still, beforehand, beforehand.mean, 0.5 if dated else 0.2).roughly(4).to_the_top().optimum()]
    if not dated:
        return found
    roughness = float(np.clip(0.6 * found[0].roughness, 0.3, 1.0))
    for pulses, (rates, births, followed) in STARTS.items():
        climbs = []
        for k, birth in itertools.product([known.k] if known.k else rates, births):
            start = beforehand.mean.copy()
            start[[K, ZK, BIRTH]] = math.log(k), (start[ZK] + found[0].x[ZK]) / 2, birth
            climbs.append(Climb(pulsed(samples, pulses, k, birth), beforehand, start, roughness).roughly(3))
        progress(pulses / 2 - 0.3)
        climbs = [each.roughly(4) for each in sorted(climbs, key=lambda each: each.cost)[: 3 * followed]]
        starts = _distinct(each.x for each in sorted(climbs, key=lambda each: each.cost))[:followed]
        if pulses == 2:
            starts.append(min(found[1:], key=lambda each: each.cost).x.copy())
            starts[-1][SHARE] = -1
        ended = sorted((finish(samples, beforehand, x, pulses, roughness) for x in starts), key=lambda each: each.cost)
        kept = _distinct(each.x for each in ended)
        found += [each for each in ended if any(each.x is x for x in kept)]
        progress(pulses / 2)
    return [each for each in found if math.isfinite(each.cost)]


def finish(samples: Samples, beforehand: Prior, start: np.ndarray, pulses: int, roughness: float) -> Optimum:
    """The optimum nearest to `start`, with the cohorts that its K and birth date call for."""
    start = np.clip(start[: beforehand.mean.size], beforehand.lowest, beforehand.highest)
    start[BIRTH] %= 1
    population = pulsed(samples, pulses, math.exp(start[K]), start[BIRTH])
    return Climb(population, beforehand, start, roughness).roughly(3).to_the_top().optimum()


def _distinct(points: Iterable[np.ndarray]) -> list[np.ndarray]:
    kept: list[np.ndarray] = []
    for x in points:
        gaps = (np.abs(x[: BIRTH + 1] - other[: BIRTH + 1]) for other in kept)
        if all(max(gap[K], gap[LINF]) > 0.08 or 0.12 < gap[BIRTH] % 1 < 0.88 for gap in gaps):
            kept.append(x)
    return kept
