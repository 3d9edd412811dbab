"""Catch at age for a whole sample, when only some of its fish were aged."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .frequencies import class_positions
from .validation import FloatArray, ImpossibleValue, non_negative, positive, same_length


class Raised(NamedTuple):
    ages: FloatArray
    catch: FloatArray
    borrowed: int
    """Fish in length classes with no aged fish, which took the key of the nearest class that has some."""


def raise_ages(lengths: ArrayLike, ages: ArrayLike, width: float, fish: ArrayLike | None = None) -> Raised:
    """Share each length class among ages as its aged fish are shared. A fish that was not aged has an age of NaN.

    `fish` is the number of fish that each one stands for.

    >>> raise_ages([10, 11, 11, 11, 20], [1, 2, np.nan, np.nan, 2], 5).catch.tolist()
    [2.0, 3.0]
    """
    lengths, ages = positive(lengths, "each length"), np.asarray(ages, dtype=np.float64)
    same_length(lengths=lengths, ages=ages)
    aged = ~np.isnan(ages)
    if not aged.any():
        raise ImpossibleValue("no fish has both an age and a length")
    fish = np.ones(lengths.size) if fish is None else non_negative(fish, "each number of fish")
    _, row = np.unique(positions := class_positions(lengths, width, 0.0), return_inverse=True)
    measured = np.bincount(row, fish)
    age, column = np.unique(non_negative(ages[aged], "each age"), return_inverse=True)
    key = np.zeros((measured.size, age.size))
    np.add.at(key, (row[aged], column), fish[aged])
    keyed = key.any(axis=1)
    classes = np.unique(positions)
    nearest = key[keyed][np.abs(classes[:, None] - classes[keyed]).argmin(axis=1)]
    return Raised(age, measured @ (nearest / nearest.sum(axis=1, keepdims=True)), int(measured[~keyed].sum()))
