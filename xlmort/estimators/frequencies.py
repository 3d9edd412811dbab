"""Frequency tables: evenly spaced classes of age or length with the catch in each."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..findings import Finding
from .results import Warnings
from .validation import (
    BoolArray,
    FloatArray,
    ImpossibleValue,
    WrongKind,
    finite,
    non_negative,
    positive,
    same_length,
    single,
)

CM_PER_UNIT = {"cm": 1.0, "mm": 0.1, "m": 100.0, "in": 2.54}
MOST_CLASSES = 100_000
SPACING_TOLERANCE = 0.05
"""How far, in classes, a value may lie from its place: months typed as 0.083, 0.167 and 0.25 are evenly spaced."""
OLDEST = 205
"""The greatest maximum age, in years, of any stock with a measured M."""
STRAY = 1.75
"""A length this many times the next largest is likely a typo."""
SWAPPED_BELOW, DOUBTFUL_BELOW = 0.3, 0.6
"""Where the catches look like classes: the share of classes present below which a table is refused, or doubted."""


class Classes(NamedTuple):
    """Every class from the first with fish to the last with fish, in order. An absent class has a catch of zero."""

    values: FloatArray
    catch: FloatArray
    step: float
    plus_group: bool
    warnings: Warnings

    @property
    def closed(self) -> BoolArray:
        """The classes that have an upper bound: all but a plus group."""
        return np.arange(self.values.size) < self.values.size - self.plus_group

    @property
    def lower_bounds(self) -> FloatArray:
        return self.values - self.step / 2

    @property
    def upper_bounds(self) -> FloatArray:
        return self.values + self.step / 2

    def span(self, first: int, last: int) -> BoolArray:
        """Marks the classes from position `first` to position `last`."""
        inside = np.zeros(self.values.size, dtype=bool)
        inside[first : last + 1] = True
        return inside

    def status(self, first: int, last: int, left_out: Mapping[str, BoolArray] | None = None) -> NDArray[np.object_]:
        """For each class "used", or why not. Of the reasons in `left_out`, the last that applies is given."""
        labels = np.full(self.values.size, "used", dtype=object)
        labels[last + 1 :] = "after the fit range"
        for reason, where in (left_out or {}).items():
            labels[where] = reason
        labels[:first] = "before the fit range"
        return labels


def tabulate(values: ArrayLike, catch: ArrayLike, name: str, plus_group: bool = False, uneven: bool = False) -> Classes:
    """Put a table of `name` ("age" or "length") in order, fill its gaps with zeros, and pool repeated classes.

    The class width is the smallest gap. Unevenly spaced values are refused, unless `uneven` lets them stand as they
    are, for a method that needs no class width.
    """
    values, catch = non_negative(values, f"each {name}"), non_negative(catch, "each catch")
    same_length(**{f"{name}s": values, "catch": catch})
    warnings = _swapped(values, catch, name)
    gaps = values[1:] - values[:-1]
    if gaps.size and gaps.min() <= 1e-9:
        values, position = np.unique(values.round(9), return_inverse=True)
        if values.size < catch.size:
            warnings += (Finding("repeated classes", f"Rows with the same {name} were added together."),)
        catch, gaps = np.bincount(position, catch).astype(np.float64), np.diff(values)
    if values.size < 2:
        raise ImpossibleValue(f"at least two different {name}s are needed")

    step = float(gaps.min())
    if gaps.max() > step:
        values, catch, step = _fill_gaps(values, catch, name, uneven)
    if name == "age" and step >= 2:
        warnings += (Finding("wide ages", f"The ages are taken as classes {step:g} years wide."),)
    caught = catch.nonzero()[0]
    if not caught.size:
        raise ImpossibleValue("every catch is zero")
    kept = slice(caught[0], caught[-1] + 1)
    if name == "age" and values[caught[-1]] > OLDEST:
        warnings += (Finding("implausible", f"The ages run to {values[caught[-1]]:g}. They must be in years."),)
    if name == "length":
        warnings += stray_length(values[caught], catch[caught])
    return Classes(values[kept], catch[kept], step, plus_group and bool(catch[-1]), warnings)


def _swapped(values: FloatArray, catch: FloatArray, name: str) -> Warnings:
    """Classes fill a run of even steps, and catches do not. Refuses a table where it is plainly the other way round."""
    if catch.size < 3 or (steps := np.abs(values[1:] - values[:-1])).max() <= 2.01 * steps.min() > 0:
        return ()
    as_catch, repeats = np.unique(catch, return_counts=True)
    if as_catch.size < 3 or np.ptp(repeats) or _fullness(as_catch) < 0.7:
        return ()
    fullness = _fullness(np.unique(values))
    cause = f"the catches rise by even steps, as {name}s do, and the {name}s do not: are the two swapped?"
    if fullness < SWAPPED_BELOW:
        raise WrongKind(cause)
    return (Finding("swapped", cause.capitalize()),) if fullness < DOUBTFUL_BELOW else ()


def _fullness(distinct: FloatArray) -> float:
    """The share of the even steps from the smallest value to the largest that have a value."""
    gaps = np.diff(distinct).round(9)
    if not gaps.any():
        return 1.0
    step = gaps[gaps > 0].min()
    step = 1.0 if not (distinct % 1).any() and (gaps % step).any() else step
    return float(distinct.size / (np.ptp(distinct) / step + 1))


def stray_length(lengths: FloatArray, fish: NDArray[Any]) -> Warnings:
    """A warning if the largest of these lengths, which are in order, is far above the rest and holds few fish."""
    if lengths.size < 4 or lengths[-1] < STRAY * lengths[-2] or fish[-1] > max(1, 0.02 * fish.sum()):
        return ()
    return (Finding("stray length", f"The length {lengths[-1]:g} is far above all the others. Is it a typo?"),)


def _fill_gaps(values: FloatArray, catch: FloatArray, name: str, uneven: bool) -> tuple[FloatArray, FloatArray, float]:
    gaps = np.diff(values)
    unit = float(gaps.min())
    if name == "age" and not (values % 1).any() and (gaps % unit).any():
        unit = 1.0  # ages 2, 4 and 7 are single years, with some absent
    positions = np.concatenate([[0], np.cumsum(np.rint(gaps / unit))])
    step = float((values[-1] - values[0]) / positions[-1])
    offsets = np.abs((values - values[0]) / step - positions)
    if offsets.max() > SPACING_TOLERANCE or positions[-1] >= MOST_CLASSES:
        if uneven:
            return values, catch, unit
        odd = int(np.argmax(np.abs(gaps / unit - np.rint(gaps / unit))))
        raise ImpossibleValue(
            f"the {name}s must be evenly spaced classes, but the gap from {values[odd]:g} to {values[odd + 1]:g} "
            f"does not fit the smallest gap, {unit:g}"
        )
    filled = np.bincount(positions.astype(np.intp), catch).astype(np.float64)
    return values[0] + step * np.arange(filled.size), filled, step


def cumulated(catch: FloatArray) -> FloatArray:
    """The catch in each class and all those above it."""
    return catch[::-1].cumsum()[::-1]


def not_counts(catch: FloatArray) -> Warnings:
    """A warning, if a method that counts fish has been given something else."""
    if (catch % 1).any():
        text = "The catches are not whole numbers. This method takes them as counts of fish sampled."
        return (Finding("not counts", text),)
    return ()


def mean_and_error(values: FloatArray, catch: FloatArray) -> tuple[float, float, float]:
    """The number of fish, their mean value and its standard error."""
    n = float(catch.sum())
    if n <= 1:
        raise ImpossibleValue(f"a mean with an error needs more than one fish; there are {n:g}")
    mean = float(values @ catch) / n
    return n, mean, math.sqrt(float((values - mean) ** 2 @ catch) / (n - 1) / n)


def suitable_width(lengths: FloatArray) -> float:
    """A round class width that gives at most 40 classes, and is a whole multiple of the measuring precision."""
    distinct = np.unique(lengths).round(6)
    precision = next((p for p in (10, 5, 2, 1, 0.5, 0.1, 0.01) if not ((distinct / p).round(6) % 1).any()), 0.001)
    widths = (float(f"{digit}e{power}") for power in range(-3, 309) for digit in (1, 2, 5))
    return next(w for w in widths if np.ptp(distinct) < 40 * w and not round(w / precision, 6) % 1)


def class_positions(lengths: FloatArray, width: float, start: float) -> NDArray[np.intp]:
    """The class of each length, counted from `start`. A length on a boundary belongs to the class above it."""
    positions = np.floor((lengths - start) / width + 1e-9)
    if np.ptp(positions) >= MOST_CLASSES:
        raise ImpossibleValue(f"a width of {width:g} gives more than {MOST_CLASSES:,} classes")
    return positions.astype(np.intp)


def bin_lengths(lengths: ArrayLike, width: float | None = None, start: float = 0.0) -> tuple[FloatArray, FloatArray]:
    """Class midpoints and counts from the lengths of single fish. `start` is any class boundary.

    >>> [column.tolist() for column in bin_lengths([10, 11.9, 12, 17], 2)]
    [[11.0, 13.0, 15.0, 17.0], [2.0, 1.0, 0.0, 1.0]]
    """
    lengths = np.atleast_1d(positive(lengths, "each length"))
    same_length(lengths=lengths)
    width = suitable_width(lengths) if width is None else single(positive(width, "the width"), "the width")
    start = single(finite(start, "start"), "start")
    positions = class_positions(lengths, width, start)
    counts = np.bincount(positions - positions.min()).astype(np.float64)
    return (start + (positions.min() + np.arange(counts.size) + 0.5) * width).round(9), counts
