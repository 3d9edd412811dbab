"""Length classes for single fish."""

import math
from typing import NamedTuple

import numpy as np

from ..estimators.frequencies import suitable_width
from ..estimators.validation import FloatArray

FEWEST_AGED = 30
"""With fewer aged fish than this, and lengths to fall back on, the ages are not used."""


class Board(NamedTuple):
    """What some lengths show of how they were measured."""

    distinct: FloatArray
    step: float
    """In which they were measured; 0 if they are too few to show it."""
    offset: float
    """Where the steps start."""

    @classmethod
    def of(cls, lengths: FloatArray) -> "Board":
        distinct = np.unique(lengths)
        marks = np.unique(np.rint(distinct * 1000).astype(np.int64))
        is_shown = marks.size >= 4 and lengths.size >= max(20, 2 * marks.size)
        step = int(np.gcd.reduce(np.diff(marks))) if is_shown else 0
        return cls(distinct, step / 1000, int(marks[0] % step) / 1000) if step >= 10 else cls(distinct, 0.0, 0.0)

    def precision(self, width: float) -> float:
        """The least gap between two lengths, or `width` if that is less."""
        return float(np.diff(self.distinct).min(initial=width).round(9))

    def suitable_width(self) -> float:
        """A round width that gives at most 40 classes, and does not cut across the steps."""
        width = suitable_width(self.distinct)
        if self.step and round(width / self.step, 6) % 1:
            return round(self.step * (math.floor(np.ptp(self.distinct) / 40 / self.step) + 1), 6)
        return width

    def classes(self, width: float | None, point: str | None) -> tuple[float, float, float]:
        """The width, a class boundary, and what to add to each length before it is put in its class.

        `point` is where in its measuring unit a length lies. Left out, it is the lower end; but lengths such as 12.5
        and 17.5, which miss the multiples of their step, are midpoints.
        """
        width = width or self.suitable_width()
        if point == "mid" or (point is None and self.offset):
            return width, (self.offset - self.step / 2 if self.offset else -self.precision(width) / 2), 0.0
        return width, self.offset, -self.precision(width) / 2 if point == "upper" else 0.0
