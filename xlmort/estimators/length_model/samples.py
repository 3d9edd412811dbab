"""Length samples as the model takes them: at most so many classes and dates, with a known end to the table."""

import math
from typing import NamedTuple

import numpy as np

from ...findings import Finding, of_kind
from ..dated_samples import Dated, by_period
from ..endings import Ending
from ..frequencies import stray_length
from ..length_curves import length_catch_curve
from ..results import Warnings
from ..validation import FloatArray, ImpossibleValue, InputError

MOST_CLASSES = 44
FEWEST_CLASSES, FEWEST_FISH = 5, 30
FISH_IN_SAMPLE, FISH_IN_ALL = 400, 4000
"""A sample counts for no more fish than the first, unless all together would then count for fewer than the second.
Beyond that, what limits an estimate is how the fish were picked."""
FISH_IN_SHARES, SHARES_IN_ALL = 100, 300
"""The same for CPUE and percentages, which do not say how many fish were measured."""
TILTS = 10


class Samples(NamedTuple):
    lengths: FloatArray
    """Class midpoints. Where the table ends in a plus group they run on past it."""
    times: FloatArray
    """In years. Undated lengths are one sample."""
    fish: FloatArray
    """A row for each sample. Empty classes above the largest fish are included, since they bound L∞."""
    measured: FloatArray
    """The catch of each sample, before it was scaled."""
    small: float
    large: float
    """Lengths near the two ends of the catch, from which the search starts."""
    tilts: FloatArray
    """Smooth ways in which one sample may favour some lengths, by column. The first is its size."""
    warnings: Warnings

    @property
    def width(self) -> float:
        return float(self.lengths[1] - self.lengths[0])


def prepare(table: Dated, linf: float | None, counted: bool) -> Samples:
    classes, counts, times = table
    lengths, warnings = classes.values, tuple(each for each in classes.warnings if each.kind != "stray length")
    occupied = np.flatnonzero(classes.catch)
    if stray_length(lengths[occupied], classes.catch[occupied]):
        text = f"The length {lengths[-1]:g} is far above all the others, and is not in the length model. Is it a typo?"
        warnings += (Finding("stray length", text),)
        lengths, counts = lengths[: occupied[-2] + 1], counts[:, : occupied[-2] + 1]
    _, counts, times = by_period(Dated(classes, counts, times))
    pooled = counts.sum(axis=0)
    if np.count_nonzero(pooled) < FEWEST_CLASSES or (counted and pooled.sum() < FEWEST_FISH):
        raise ImpossibleValue(f"the length model needs at least {FEWEST_FISH} fish, in {FEWEST_CLASSES} classes")
    measured = counts.sum(axis=1)
    most = max(FISH_IN_SAMPLE, FISH_IN_ALL / times.size) if counted else max(FISH_IN_SHARES, SHARES_IN_ALL / times.size)
    fish = counts * ((np.minimum(measured, most) if counted else most) / measured)[:, None]

    ending = "runs out" if classes.plus_group else _ending(lengths, pooled if counted else fish.sum(axis=0), linf)
    warnings += _about_ending(ending, lengths[-1], linf)
    is_open = classes.plus_group or ending == "unmarked plus group"
    lengths, fish = _wider_classes(lengths, fish, from_top=is_open or ending == "cut short", keep_last=is_open)
    width = lengths[1] - lengths[0]
    below = np.append(0, fish.sum(axis=0).cumsum()) / fish.sum()
    bounds = np.append(lengths[0] - width / 2, lengths + width / 2)
    small, large = np.interp([0.1, max(0.995, 1 - 5 / fish.sum())], below, bounds).tolist()

    beyond = 0 if ending == "cut short" else math.ceil((1.0 if is_open else 0.15) * bounds[-1] / width)
    lengths = lengths[0] + width * np.arange(lengths.size + min(beyond, 3 * MOST_CLASSES))
    if not is_open:
        fish = np.pad(fish, ((0, 0), (0, lengths.size - fish.shape[1])))
    return Samples(lengths, times, fish, measured, small, large, _tilts(fish.shape[1]), warnings)


def _ending(lengths: FloatArray, pooled: FloatArray, linf: float | None) -> Ending:
    """With L∞ the catch curve tells. Without it, only a last class that is plainly too full does."""
    if linf is not None:
        try:
            found = length_catch_curve(lengths, pooled, linf, 1.0, method="poisson").warnings
        except InputError:
            return "runs out"
        if of_kind(found, "unmarked plus group"):
            return "unmarked plus group"
        return "cut short" if of_kind(found, "cut short") else "runs out"
    before, last = pooled[-2:]
    if last < max(10, 0.01 * pooled.sum(), before / 2):
        return "runs out"
    return "unmarked plus group" if last > before + 3 * math.sqrt(before + last) else "cut short"


def _about_ending(ending: Ending, last: float, linf: float | None) -> Warnings:
    unseen = " The largest fish are unseen, so L∞ is little more than a guess." * (linf is None)
    if ending == "cut short":
        text = (
            f"The table stops at length {last:g} while it still has fish, and the length model takes it as cut short."
        )
    elif ending == "unmarked plus group":
        text = (
            f'The last length, {last:g}, has so many fish that the length model takes it as a plus group, "{last:g}+".'
        )
    else:
        return ()
    return (Finding(ending, text + unseen),)


def _wider_classes(
    lengths: FloatArray, fish: FloatArray, from_top: bool, keep_last: bool
) -> tuple[FloatArray, FloatArray]:
    """Neighbouring classes joined, where there are many. A table's own end stays where it is."""
    joined, step = math.ceil(lengths.size / MOST_CLASSES), lengths[1] - lengths[0]
    after = (joined - 1) * keep_last if from_top else -lengths.size % joined
    before = -(lengths.size + after) % joined
    fish = np.pad(fish, ((0, 0), (before, after))).reshape(len(fish), -1, joined).sum(axis=2)
    return lengths[0] + step * (joined * np.arange(fish.shape[1]) - before + (joined - 1) / 2), fish


def _tilts(classes: int) -> FloatArray:
    """Cosines that weaken as they quicken. Together they have a variance of 1 in the typical class."""
    order = np.arange(min(TILTS, classes // 2) + 1)
    strength = 1 / np.hypot(1, order[1:] / 2)
    waves = np.cos(np.pi * order * (np.arange(classes)[:, None] + 0.5) / classes)
    return waves * np.append(1, strength * math.sqrt(2) / np.linalg.norm(strength))
