"""One population fitted to all the samples, from one starting point.

Counts are Poisson about the population's shares, times a smooth tilt that each sample has of its own. The tilts and the
year classes are integrated out by a normal (variational) approximation. Taking only their likeliest values would put Z
too low: sparse classes would follow the mean of these effects, and full ones the mean of their logarithms.
"""

from typing import NamedTuple

import numpy as np

from ..validation import FloatArray
from .beforehand import SHARED, YEAR_CLASS_SD, Prior
from .populations import Population

ROUGHNESS = (0.08, 2.5)
"""The bounds of the SD of the tilts."""
BLOCKS = 12
"""Samples are left out in at most this many runs of neighbours, which often share a gear or a ground."""
_SIZE_PRECISION = 0.01
_STEADIEST = 0.05
_SMOOTH = 0.2
"""The roughness that is taken where the samples do not show it. It counts as one tilt."""


class Optimum(NamedTuple):
    population: Population
    x: FloatArray
    roughness: float
    by_block: FloatArray
    """Minus the log-likelihood of each run of samples."""
    for_complexity: float
    """With the sum of `by_block`, minus the logarithm of the evidence for this optimum."""
    covariance: FloatArray
    """Of the shared parameters, from the curvature of the likelihood."""
    between_samples: FloatArray
    """The same, from how far the estimate moves when a run of samples is left out."""
    following: FloatArray
    """How much each shared parameter moves with each that is held fixed."""

    @property
    def cost(self) -> float:
        return float(self.by_block.sum() + self.for_complexity)


class Climb:
    """Damped Fisher scoring within bounds. Each sample's tilts are eliminated apart, so time is linear in samples."""

    def __init__(self, population: Population, prior: Prior, start: FloatArray, roughness: float) -> None:
        self.population, self.roughness, self.damping = population, roughness, 0.01
        self.fish, self.tilts = population.samples.fish, population.samples.tilts
        own = population.size - SHARED
        self.mean = np.pad(prior.mean, (0, own))
        self.precision = np.diag(np.full(population.size, YEAR_CLASS_SD**-2))
        self.precision[:SHARED, :SHARED] = prior.precision
        self.lowest, self.highest = (
            np.append(it, np.full(own, far)) for it, far in zip(prior[2:], (-9, 9), strict=True)
        )
        self.x = np.clip(np.pad(start[:SHARED], (0, own)), self.lowest, self.highest)
        self.v = np.zeros((len(self.fish), self.tilts.shape[1]))
        self.log_size = np.log(self.fish.sum(axis=1, keepdims=True))
        self.unsure: FloatArray = np.zeros(self.fish.shape)
        self.pairs = (population.places[:, :, None] * population.size + population.places[:, None]).reshape(
            len(self.v), -1
        )
        self.settled = True
        self.lift = np.zeros(self.x.size)
        self.prediction = population.predict(self.x)
        self.cost = self._cost(self.prediction.shares, self.x, self.v)

    @property
    def stiffness(self) -> FloatArray:
        return np.append(_SIZE_PRECISION, np.full(self.v.shape[1] - 1, self.roughness**-2))

    def _by_sample(self, shares: FloatArray, v: FloatArray) -> FloatArray:
        log_mean = np.log(shares) + self.log_size + v @ self.tilts.T
        costs: FloatArray = (np.exp(log_mean + self.unsure) - self.fish * log_mean).sum(1) + v * v @ self.stiffness / 2
        return costs

    def _cost(self, shares: FloatArray, x: FloatArray, v: FloatArray) -> float:
        return float(self._by_sample(shares, v).sum() + (x - self.mean) @ self.precision @ (x - self.mean) / 2)

    def _curvature(self, cautious: bool) -> None:
        """Far from an optimum a class may hold many more fish than expected, and a `cautious` step allows for that."""
        expected = self.prediction.shares * np.exp(self.log_size + self.v @ self.tilts.T + self.unsure)
        surplus = self.fish - expected
        weight = (expected + np.maximum(surplus, 0) / 2 if cautious else expected)[:, None]
        slopes = self.prediction.slopes()
        weighted = slopes * weight
        self.inner = (self.tilts.T * weight) @ self.tilts + np.diag(self.stiffness)
        self.inverse = np.linalg.inv(self.inner)
        cross = weighted @ self.tilts
        self.through = cross @ self.inverse
        self.tilt_pull = surplus @ self.tilts - self.v * self.stiffness
        self.informations = weighted @ slopes.swapaxes(1, 2) - self.through @ cross.swapaxes(1, 2)
        self.pulls = (slopes @ surplus[..., None] - self.through @ self.tilt_pull[..., None])[..., 0]
        information, pull = self._gathered(slice(None))
        self.information, self.pull = information + self.precision, pull - self.precision @ (self.x - self.mean)

    def _gathered(self, samples: slice) -> tuple[FloatArray, FloatArray]:
        size = self.x.size
        information = np.bincount(self.pairs[samples].ravel(), self.informations[samples].ravel(), size * size)
        pull = np.bincount(self.population.places[samples].ravel(), self.pulls[samples].ravel(), size)
        return information.reshape(size, size).astype(np.float64), pull.astype(np.float64)

    def _covariance(self) -> FloatArray:
        free, covariance = self.lowest < self.highest, np.zeros(self.information.shape)
        covariance[np.ix_(free, free)] = np.linalg.inv(self.information[free][:, free])
        return covariance

    def _loose(self) -> FloatArray:
        """The covariance of each sample's own parameters."""
        return self._covariance().ravel()[self.pairs].reshape(self.informations.shape)

    def _step(self) -> float:
        """Move downhill, and return the fall in cost."""
        free = ~((self.x <= self.lowest) & (self.pull <= 0) | (self.x >= self.highest) & (self.pull >= 0))
        information, move = self.information[free][:, free], np.zeros(self.x.size)
        alone = (self.inverse @ self.tilt_pull[..., None])[..., 0]
        for _ in range(7):
            move[free] = np.linalg.solve(information + self.damping * np.diag(information.diagonal()), self.pull[free])
            part = 1 / max(1, 2 * np.abs(move[:SHARED]).max()) / (1 + self.damping)
            x = np.clip(self.x + part * move, self.lowest, self.highest)
            v = self.v + part * alone - ((x - self.x)[self.population.places][:, None] @ self.through)[:, 0]
            prediction = self.population.predict(x + self.lift)
            if (cost := self._cost(prediction.shares, x, v)) < self.cost:
                fall, self.damping = self.cost - cost, self.damping / 6
                self.x, self.v, self.prediction, self.cost = x, v, prediction, cost
                return fall
            self.damping = max(8 * self.damping, 0.001)
        self.damping = 0.01
        return 0.0

    def roughly(self, steps: int) -> "Climb":
        for _ in range(steps):
            self._curvature(cautious=True)
            self._step()
        return self

    def to_the_top(self, steps: int = 40) -> "Climb":
        """Between steps, the roughness is set to what the tilts show."""
        for _ in range(steps):
            self._curvature(cautious=False)
            fall, before = self._step(), self.roughness
            # How many of the tilts the samples show, beyond what the population could as well explain.
            unseen = self.inverse.diagonal(axis1=1, axis2=2) + (self.through * (self._loose() @ self.through)).sum(1)
            shown = max((1 - unseen[:, 1:] / before**2).sum(), 1e-9)
            squares = (self.v[:, 1:] ** 2).sum() + _SMOOTH**2
            self.roughness = float(np.clip(np.sqrt(squares / (shown + 1)), *ROUGHNESS))
            if self.population.blend is not None:
                self._steady_year_classes()
            self.unsure = (self.unsure + ((self.tilts @ self.inverse) * self.tilts).sum(axis=2) / 2) / 2
            self.lift[SHARED:] = (
                self.lift[SHARED:] + 0.5 / self.population.overlap / self.information.diagonal()[SHARED:]
            ) / 2
            self.prediction = self.population.predict(self.x + self.lift)
            self.cost = self._cost(self.prediction.shares, self.x, self.v)
            if fall < 0.004 and abs(self.roughness / before - 1) < 0.01 and self.settled:
                break
        return self

    def _steady_year_classes(self) -> None:
        """Standing ages show how much year classes differ. Where that is little, the full classes should decide Z."""
        own = slice(SHARED, None)
        stiffness = self.precision[-1, -1]
        shown = (1 - self._covariance().diagonal()[own] * stiffness).sum()
        variance = np.clip((self.x[own] @ self.x[own] + 0.01) / shown, _STEADIEST**2, YEAR_CLASS_SD**2)
        self.settled = abs(variance * stiffness - 1) < 0.03
        np.fill_diagonal(self.precision[own, own], 1 / variance)

    def optimum(self) -> Optimum:
        self._curvature(cautious=False)
        free, count = self.lowest < self.highest, len(self.v)
        information = self.information[free][:, free]
        spread = self.inverse.diagonal(axis1=1, axis2=2) @ self.stiffness - self.v.shape[1]
        volume = np.linalg.slogdet(self.inner)[1] - np.log(self.stiffness).sum()
        by_sample = self._by_sample(self.prediction.shares, self.v) + (spread + volume) / 2
        narrowing = np.linalg.slogdet(information)[1] - np.linalg.slogdet(self.precision[free][:, free])[1]
        for_complexity = ((self.x - self.mean) @ self.precision @ (self.x - self.mean) + narrowing) / 2

        # Year classes that rise or fall steadily cannot be seen, so the covariance allows for them whatever was seen.
        covariance, unseen = self._covariance(), self.information.copy()
        unseen[SHARED:, SHARED:] += np.diag(YEAR_CLASS_SD**-2 - self.precision.diagonal()[SHARED:])
        allowing = np.zeros(unseen.shape)
        allowing[np.ix_(free, free)] = np.linalg.inv(unseen[free][:, free])
        starts = np.linspace(0, count, min(count, BLOCKS) + 1).round().astype(int)
        moves = np.zeros((starts.size - 1, self.x.size))
        for block in range(len(moves) if count > 1 else 0):
            own, pull = self._gathered(slice(starts[block], starts[block + 1]))
            moves[block, free] = np.linalg.solve(information - own[free][:, free], -pull[free])
        moves = (moves - moves.mean(axis=0))[:, :SHARED]
        following = (np.eye(self.x.size) - covariance @ self.information)[:SHARED, :SHARED] * ~free[:SHARED]
        return Optimum(
            *(self.population, self.x, self.roughness, np.add.reduceat(by_sample, starts[:-1]), float(for_complexity)),
            *(allowing[:SHARED, :SHARED], moves.T @ moves * (1 - 1 / len(moves)), following),
        )
