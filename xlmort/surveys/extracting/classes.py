"""From the labels of a table's classes to evenly spaced midpoints or ages."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...estimators.frequencies import class_positions, cumulated, tabulate
from ...estimators.validation import FloatArray, InputError
from ...findings import Finding
from ...notation import MEASURING_UNITS, Label, Unreadable, midpoints
from ..decisions import Column, Reading
from ..errors import MOST_CLASSES, Question, SurveyError
from ..tables import Rows
from ..units import in_standard_unit

PLUS_GROUP = "{:g}+ is a plus group: it is left out of the regression, and counted in the sums."


class Classes(NamedTuple):
    grid: FloatArray
    places: Rows
    """For each label, its class in the grid."""
    plus_group: bool
    notes: list[Finding]

    @property
    def width(self) -> float:
        return round(float(self.grid[1] - self.grid[0]), 9) if self.grid.size > 1 else math.inf


def class_values(labels: Sequence[Label], key: Column, reading: Reading) -> tuple[FloatArray, bool]:
    """The midpoint or the age in years for each label, and whether the largest is a plus group."""
    try:
        points, plus_group = midpoints(labels)
    except Unreadable as error:
        raise SurveyError(f'in "{key.heading}", {error}') from None
    is_age = key.role == "age" or (key.role == "class" and reading.kind == "ages")
    return in_standard_unit("age", key.unit if is_age else "", np.array(points)), plus_group


def even_classes(labels: Sequence[Label], key: Column, reading: Reading, coded_width: float | None = None) -> Classes:
    """`coded_width` is that of the classes, where the file's codes give it."""
    points, plus_group = class_values(labels, key, reading)
    notes: list[Finding] = []
    if reading.kind == "lengths" and coded_width:
        points = (np.floor(points / coded_width + 1e-9) + 0.5) * coded_width
        grid, places = even_grid(points, "length", reading.width, notes, coded_width)
        return Classes(grid, places, plus_group, notes)
    if reading.kind == "lengths" and reading.classes in ("lower", "upper"):
        gaps = np.diff(np.unique(points)).round(9)
        if not reading.width and (not gaps.size or np.mean(gaps == gaps.min()) < 0.5):
            cause = f'the class width cannot be told from the {reading.classes} bounds in "{key.heading}"'
            raise Question(cause, "give --width", ["width"])
        width = min([reading.width or math.inf, *gaps])
        text = f"The lengths are {reading.classes} bounds of classes {width:g} wide, and were moved to the midpoints."
        notes.append(Finding("classes", text))
        points = (points + (width if reading.classes == "lower" else -width) / 2).round(9)
    kind = "length" if reading.kind == "lengths" else "age"
    return Classes(*even_grid(points, kind, reading.width if kind == "length" else None, notes), plus_group, notes)


def even_grid(
    points: FloatArray, kind: str, width: float | None, notes: list[Finding], step: float | None = None
) -> tuple[FloatArray, Rows]:
    """Evenly spaced classes that span all the points, and the class of each point. `step` is theirs, if it is known."""
    try:
        if step:
            start = float(points.min()) - step / 2
        else:
            even = tabulate(points, np.ones(points.size), kind)
            step, start = even.step, float(even.lower_bounds[0])
    except InputError as error:
        if width is None and kind == "length" and np.ptp(points):
            advice = f"to group them into classes, give one such as --width {np.diff(np.unique(points)).max():g}"
            raise Question(str(error), advice, ["width"]) from None
        if width is None:
            raise SurveyError(str(error)) from None
        step, start = width, 0.0
    span = float(points.max()) - start
    if width is None:
        width = step * math.ceil(span / step / MOST_CLASSES)
    elif width < step * (1 - 1e-9):
        start = float(points.min()) - width / 2
    if abs(max(width / step, step / width) % 1 - 0.5) < 0.499:
        cause = f"the file's classes are {step:g} apart, which does not fit --width {width:g}"
        raise Question(cause, "choose a multiple of that", ["width"])
    if span / width > MOST_CLASSES or (kind == "age" and width > step):
        raise SurveyError(f"the {kind}s run from {points.min():g} to {points.max():g}: over {MOST_CLASSES} classes")
    if width > step * (1 + 1e-9):
        notes.append(Finding("regrouped", f"Classes {step:g} wide were grouped into classes {width:g} wide."))
    positions = class_positions(points, width, start)
    return (start + (np.arange(positions.max() + 1) + 0.5) * width).round(9), positions


def are_unequal(labels: Sequence[Label]) -> bool:
    """Whether the labels are ranges of more than one width."""
    spans = {round(label.high - label.low, 9) for label in labels if label.is_range}
    return len(spans) > 1 and all(label.low < label.high for label in labels)


class Uneven(NamedTuple):
    midpoints: FloatArray
    grid: FloatArray
    shares: FloatArray
    """How each label's fish are shared among the classes of the grid."""
    plus_group: bool


def made_even(labels: Sequence[Label], catch: FloatArray) -> Uneven:
    """Ranges of unequal widths, which are in order, cut into classes as wide as the narrowest.

    A wide class's fish are shared by a smooth curve through the logarithm of the numbers above each bound. Nothing
    shows how those of the last are spread, so if it is wide it becomes a plus group.
    """
    from scipy.interpolate import PchipInterpolator

    gaps = [round(b.low - a.high, 9) for a, b in pairwise(labels)]
    if min(gaps) < 0:
        raise SurveyError(f"the classes overlap at {labels[gaps.index(min(gaps)) + 1].low:g}")
    unit = min(gaps) if min(gaps) in MEASURING_UNITS else 0
    lows, highs = np.array(labels).T + np.array([[0], [unit]])
    width = round(float((highs - lows).min()), 9)
    lows[0] = highs[0] - width if lows[0] == -math.inf else lows[0]
    plus_group = bool(highs[-1] - lows[-1] > width * (1 + 1e-9))
    edges = lows[-1] - width * np.arange(math.ceil((lows[-1] - lows[0]) / width - 1e-9), -1, -1)
    if edges.size > MOST_CLASSES:
        raise SurveyError(f"classes as narrow as {width:g} would be over {MOST_CLASSES}")
    above = np.log(np.maximum(cumulated(catch), 1e-12 * catch.sum()))
    bounds, first = np.unique(np.concatenate([lows, highs[:-1]]).round(9), return_index=True)
    curve = PchipInterpolator(bounds, np.concatenate([above, above[1:]])[first])
    shares = np.zeros((len(labels), edges.size))
    for i in range(len(labels) - 1):
        within = np.maximum(-np.diff(np.exp(curve(np.clip(edges, lows[i], highs[i])))), 0)
        shares[i, :-1] = within / within.sum() if within.sum() else 0
    shares[-1, -1] = 1
    middles = np.where(np.isfinite(highs), (lows + highs) / 2, lows + width / 2)
    return Uneven(middles.round(9), (edges + width / 2).round(9), shares, plus_group)
