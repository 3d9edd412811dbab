"""Which classes a fit uses. The constants are tuned on the simulation in tests/evidence/simulation.py."""

import numpy as np

from ..findings import Finding
from .endings import Timeline
from .frequencies import Classes, cumulated
from .lines import FEWEST_POINTS
from .results import Warnings
from .validation import BoolArray, FloatArray, ImpossibleValue, finite, single

AGES_PAST_PEAK = 1
"""A fit of ages starts this many classes after the largest catch."""
LENGTH_PAST_PEAK = 1.1
"""A fit of lengths starts at the first midpoint of at least this many times that of the peak."""
POISSON_AGES_PAST_PEAK = 3
POISSON_LENGTH_PAST_PEAK = 1.3
FISH_TO_KEEP = 50
CLASSES_TO_KEEP = 5
"""A Poisson fit starts later, to clear the gear's selection, while it keeps this many fish and classes with fish."""
NEAR_LINF = 0.9
"""Ages read from lengths above this share of L∞ are too uncertain to use."""
TAIL = 0.1
"""A regression stops before the first empty class that has at most this share of the fish beyond it."""
RISING = 0.7
"""A range that starts before the peak, at under this share of its height, takes in fish that the gear misses."""
EDGE = 1e-6
"""Slack, in classes, so that rounding cannot move a limit that lies exactly on a class."""


def position(classes: Classes, limit: float, name: str) -> int:
    """The first class at or above a `first` limit, or the last class at or below a `last` one."""
    limit = single(finite(limit, name), name)
    slack = 0.01 * classes.step
    if name == "first":
        found = int(classes.values.searchsorted(limit - slack))
    else:
        found = int(classes.values.searchsorted(limit + slack)) - 1
    if not 0 <= found < classes.values.size:
        low, high = classes.values[[0, -1]]
        raise ImpossibleValue(f"{name} is {limit:g}, which leaves no fish: they run from {low:g} to {high:g}")
    return found


def first_length(classes: Classes, first: float) -> int:
    """The position of a `first` that is a length. Other programs take t0 after L∞ and K, where this takes `first`."""
    if single(finite(first, "first"), "first") < 0:
        raise ImpossibleValue(f"first is the first length to use, and cannot be {first:g}; t0 is not needed there")
    return position(classes, first, "first")


def _highest(classes: Classes, height: FloatArray) -> int:
    """The peak. A last class that leaps up after a decline is no peak, but is likely a plus group."""
    peak = int(height.argmax())
    if peak == classes.values.size - 1 > 1 and height[peak - 1] < RISING * height[:peak].max():
        return int(height[:peak].argmax())
    return peak


def _start(classes: Classes, usable: BoolArray, height: FloatArray, near: FloatArray, far: FloatArray) -> int:
    """At `near[peak]`, or as far as `far[peak]` while enough fish are left; but leaving three classes with fish."""
    peak = _highest(classes, np.where(usable, height, -1))
    start, furthest = classes.values.searchsorted([near[peak] - EDGE * classes.step, far[peak] - EDGE * classes.step])
    if furthest > start:
        catch = classes.catch * usable
        enough = (cumulated(catch) >= FISH_TO_KEEP) & (cumulated(np.sign(catch)) >= CLASSES_TO_KEEP)
        start = max(start, min(furthest, np.count_nonzero(enough) - 1))
    with_fish = (usable & (classes.catch > 0)).nonzero()[0]
    return max(peak, int(min(start, with_fish[-FEWEST_POINTS]))) if with_fish.size >= FEWEST_POINTS else peak


def _in_order(classes: Classes, start: int, end: int) -> tuple[int, int]:
    if start > end:
        low, high = classes.values[[start, end]]
        raise ImpossibleValue(f"the fit range is empty: it would run from {low:g} to {high:g}")
    return start, end


def age_range(
    classes: Classes, first: float | None, last: float | None, near: int = AGES_PAST_PEAK, far: int = 0
) -> tuple[int, int]:
    """Positions of the first and last age. By default, from the age after the peak to the oldest."""
    end = classes.values.size - 1 if last is None else position(classes, last, "last")
    if first is not None:
        return _in_order(classes, position(classes, first, "first"), end)
    ages, usable = classes.values, classes.closed & classes.span(0, end)
    return _start(classes, usable, classes.catch, ages + near * classes.step, ages + far * classes.step), end


def length_range(
    classes: Classes,
    first: float | None,
    last: float | None,
    linf: float | None = None,
    near: float = LENGTH_PAST_PEAK,
    far: float = 0,
) -> tuple[int, int]:
    """Positions of the first and last length class. By default, from a little past the peak to the largest class.

    With `linf`, the peak is that of catch per unit of time, and the range ends below L∞: by default, well below.
    """
    usable, height = classes.closed, classes.catch
    if linf is not None:
        usable &= classes.upper_bounds < (NEAR_LINF if last is None else 1) * linf + EDGE * classes.step
        usable &= classes.upper_bounds < linf - EDGE * classes.step
        height = np.zeros(classes.values.size)
        height[usable] = classes.catch[usable] / np.log1p(classes.step / (linf - classes.upper_bounds[usable]))
    if last is not None:
        usable &= classes.span(0, position(classes, last, "last"))
    if not usable.any():
        beyond = f"every class lies near or above L∞ = {linf:g}; are they in the same unit?" if linf else ""
        raise ImpossibleValue(beyond or "only the plus group has fish")
    end = int(usable.nonzero()[0][-1])
    if first is not None:
        return _in_order(classes, first_length(classes, first), end)
    return _start(classes, usable, height, classes.values * near, classes.values * far), end


def _peak(timeline: Timeline, end: int) -> tuple[int, FloatArray]:
    """The position of the largest catch per unit of time up to class `end`, and those heights."""
    height = np.nan_to_num(timeline.classes.catch / timeline.dt)[: end + 1]
    return _highest(timeline.classes, height), height


def earlier_start(timeline: Timeline, near: int, late: int, end: int) -> int:
    """Where to start if the range from `late` is starved: at `near`, or at the peak if that gains too few fish."""
    if near < late and timeline.classes.catch[near : end + 1].sum() >= FISH_TO_KEEP:
        return near
    return min(_peak(timeline, end)[0], late)


def starts_too_early(timeline: Timeline, first: float | None, start: int, end: int) -> Warnings:
    """A warning if the user's `first` takes in the rising part of the catch."""
    if first is None or end < start:
        return ()
    values, (peak, height) = timeline.classes.values, _peak(timeline, end)
    text = f"The range starts before the peak at {values[peak]:g}, where the gear still misses fish, so Z runs low."
    rising = start < peak and height[start] < RISING * height[peak]
    if timeline.noun == "length" and 0 < first < values[0] / 2:
        slip = f"first is {first:g}, far below every length. It is the first length to use: was t0 typed there?"
        return (Finding("t0 for first", slip), *[Finding("rising limb", text)] * bool(rising))
    return (Finding("rising limb", text),) if rising else ()


def before_ragged_tail(classes: Classes, start: int, end: int) -> int:
    """Where a regression on logarithms stops: before the first empty class of the tail, but after three points.

    Empty classes have no logarithm, and the stray fish between them would flatten the line.
    """
    catch = classes.catch[start : end + 1]
    with_fish = catch.nonzero()[0]
    if with_fish.size == catch.size or with_fish.size < FEWEST_POINTS:
        return end
    remaining = cumulated(classes.catch)[start : end + 1]
    gaps = ((catch == 0) & (remaining <= TAIL * remaining[0] * (1 + EDGE))).nonzero()[0]
    return start + max(int(gaps[0]) - 1, int(with_fish[FEWEST_POINTS - 1])) if gaps.size else end
