"""The lengths that a population gives in each sample, and how they change with each parameter.

A population is a mixture of cohorts. Each has von Bertalanffy's mean length, a normal spread about it, and numbers
that fall at the rate Z from a strength of its own. The gear keeps a logistic share of each length.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..validation import FloatArray
from .beforehand import BIRTH, COSINE, CV, GAP, L50, LINF, RISE, SHARE, SHARED, SINE, SPREAD, ZK, K
from .samples import Samples

STRAYS = 0.001
"""The share of fish that may be of any length, so that one odd fish cannot steer the fit."""
_GRAIN = 0.42
"""The least SD of a cohort, in classes: 1/√12 for the width of a class, and a little for measuring."""


class Prediction(NamedTuple):
    shares: FloatArray
    """Of each class in each sample."""
    slopes: Callable[[], FloatArray]
    """Of their logarithms, by sample, parameter and class. A sample's parameters are those of `Population.places`."""


@dataclass(frozen=True)
class Population:
    samples: Samples
    pulses: int
    """Recruitment comes once or twice a year. With 0 it never stops, and the same ages stand in every sample."""
    since: FloatArray
    """For each sample and cohort, the years since its year began. With no pulses, K times its age."""
    second: FloatArray
    """1 for a cohort of a second pulse."""
    oldest: FloatArray
    """1 for a cohort that stands for all older fish too."""
    blend: FloatArray | None
    """With no pulses, how much each year class adds to each age."""
    places: NDArray[np.intp]
    """For each sample, the positions in the parameters of the shared ones and of its year classes."""

    @property
    def size(self) -> int:
        return int(self.places.max()) + 1

    @property
    def overlap(self) -> float:
        """How much an age gains when every year class gains 1."""
        return 1.0 if self.blend is None else float(self.blend.sum(axis=0).mean())

    def warp(self, x: FloatArray, times: FloatArray) -> FloatArray:
        """Seasonal growth, as the time by which the fish are ahead of the calendar."""
        turn = 2 * np.pi * times
        ahead: FloatArray = (x[SINE] * np.sin(turn) + x[COSINE] * np.cos(turn)) / (2 * np.pi)
        return ahead

    def predict(self, x: FloatArray) -> Prediction:
        samples = self.samples
        linf, k, zk, cv, spread = np.exp(x[:BIRTH]).tolist()
        strength = x[self.places[: len(self.since), SHARED:]]
        if self.blend is None:
            age = self.since + self.warp(x, samples.times)[:, None] - x[BIRTH] - self.second * x[GAP]
            grown, smear, apart = k * age, k * spread, k
            strength = strength + self.second * x[SHARE]
        else:
            grown, apart = self.since, float(self.since[0, 1] - self.since[0, 0])
            smear, strength = 0.6 * apart, strength @ self.blend
        grown = np.maximum(grown, -1.0)  # K × age; a cohort that is far from born has no fish of any length
        to_go = linf * np.exp(-grown)
        mean = linf - to_go
        of_size, of_age = (cv * mean) ** 2, (smear * np.minimum(to_go, linf)) ** 2
        sd = np.sqrt(of_size + of_age + (_GRAIN * samples.width) ** 2)
        log_number = strength - zk * grown - self.oldest * math.log(-math.expm1(-zk * apart))
        log_number = np.where(grown > -1, log_number, -np.inf)
        distance = (samples.lengths - mean[..., None]) / sd[..., None]
        height = log_number - np.log(sd)
        parts = np.exp(np.maximum((height - height.max())[..., None] - 0.5 * distance * distance, -200))

        steepness = math.log(19) / math.exp(x[RISE])
        logit = np.clip(steepness * (samples.lengths / samples.large - x[L50]), -100, 100)
        kept = 1 / (1 + np.exp(-logit))
        present = parts.sum(axis=1)
        scale = kept / (present @ kept)[:, None]
        caught = self._as_tabled(present * scale)
        shares = caught + STRAYS / caught.shape[1]

        def slopes() -> FloatArray:
            # For each parameter, what it does to a cohort's ln number, to its mean and to its variance.
            effect = np.zeros((3, len(mean), L50, mean.shape[1]))
            older = (-zk, to_go, 2 * cv * cv * mean * to_go - 2 * of_age * (grown > 0))
            tail = self.oldest * zk * apart / math.expm1(min(zk * apart, 200))
            effect[1, :, LINF], effect[2, :, LINF] = mean, 2 * (of_size + of_age)
            effect[0, :, ZK], effect[2, :, CV] = -zk * grown - tail, 2 * of_size
            if self.blend is None:
                turn = 2 * np.pi * samples.times[:, None]
                seasons = {SINE: k * np.sin(turn) / (2 * np.pi), COSINE: k * np.cos(turn) / (2 * np.pi)}
                for parameter, ageing in {K: grown, BIRTH: -k, GAP: -k * self.second, **seasons}.items():
                    for i, change in enumerate(older):
                        effect[i, :, parameter] = change * ageing
                effect[0, :, K] -= tail
                effect[2, :, K] += 2 * of_age
                effect[2, :, SPREAD], effect[0, :, SHARE] = 2 * of_age, self.second
            shifted = parts * distance
            shared = (effect[0] - effect[2] / (2 * sd * sd)[:, None]) @ parts
            shared += (effect[1] / sd[:, None]) @ shifted + (effect[2] / (2 * sd * sd)[:, None]) @ (shifted * distance)
            missed = (present * (kept - 1))[:, None]
            own = parts if self.blend is None else self.blend @ parts
            raw = self._as_tabled(np.concatenate([shared, missed * steepness, missed * logit, own], 1) * scale[:, None])
            of_logs: FloatArray = (raw - raw.sum(axis=2, keepdims=True) * caught[:, None]) / shares[:, None]
            return of_logs

        return Prediction(shares, slopes)

    def _as_tabled(self, by_length: FloatArray) -> FloatArray:
        """Lengths beyond a plus group are added to it."""
        classes = self.samples.fish.shape[1]
        return by_length if by_length.shape[-1] == classes else np.add.reduceat(by_length, range(classes), axis=-1)


def _places(year_classes: NDArray[np.intp]) -> NDArray[np.intp]:
    numbered = np.unique(year_classes, return_inverse=True)[1].reshape(year_classes.shape)
    return np.hstack([np.tile(np.arange(SHARED), (len(numbered), 1)), SHARED + numbered])


def pulsed(samples: Samples, pulses: int, k: float, birth: float) -> Population:
    """Cohorts that grow from sample to sample. `k` and `birth` only decide which cohorts each sample may hold."""
    ages = np.arange(-1, min(max(math.ceil(3.2 / k), 3), 18) + 1)
    years = np.floor(samples.times - birth).astype(np.intp)[:, None] - np.tile(ages, pulses)
    second = np.repeat(np.arange(pulses), ages.size)
    oldest = np.tile(ages == ages[-1], pulses).astype(np.float64)
    since = samples.times[:, None] - years
    return Population(samples, pulses, since, second.astype(np.float64), oldest, None, _places(2 * years + second))


def standing(samples: Samples, k: float) -> Population:
    """No moving modes. `k` only decides over what lengths a strong or a weak year class shows."""
    grown = 0.06 * (np.arange(70) + 0.5)
    apart = max(0.5 * k, 0.1)
    blend = np.exp(-0.5 * ((grown - np.arange(0, grown[-1] + apart, apart)[:, None]) / (0.7 * apart)) ** 2)
    blend /= np.linalg.norm(blend, axis=0)
    places = _places(np.tile(np.arange(len(blend)), (samples.times.size, 1)))
    return Population(samples, 0, grown[None], np.zeros(0), (grown == grown[-1]).astype(np.float64), blend, places)
