"""How Z, M and E from a length-frequency table move with L∞, K and the fit range."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .frequencies import tabulate
from .length_curves import length_catch_curve
from .recommended import recommended_m
from .results import Steps
from .validation import InputError, positive, single

CHANGES = {
    "as given": (1, 1, 0, 0),
    "L∞ 10% lower": (0.9, 1, 0, 0),
    "L∞ 10% higher": (1.1, 1, 0, 0),
    "K 20% lower": (1, 0.8, 0, 0),
    "K 20% higher": (1, 1.2, 0, 0),
    "starts a class earlier": (1, 1, -1, 0),
    "starts a class later": (1, 1, 1, 0),
    "ends a class earlier": (1, 1, 0, -1),
    "ends a class later": (1, 1, 0, 1),
}
"""The factors on L∞ and K, and the classes by which the first and last move."""


def sensitivity(
    lengths: ArrayLike,
    catch: ArrayLike,
    linf: float,
    k: float,
    first: float | None = None,
    last: float | None = None,
    method: str = "regression",
    m: float | None = None,
    plus_group: bool = False,
) -> Steps:
    """The length-converted catch curve with one thing changed at a time.

    A given `m` is held fixed. Without it, M is the recommended one from L∞ (in cm) and K, and moves with them.
    """
    base = length_catch_curve(lengths, catch, linf, k, first, last, method, plus_group=plus_group)
    m = None if m is None else single(positive(m, "M"), "M")
    step = tabulate(lengths, catch, "length").step
    rows = []
    for change, (linf_factor, k_factor, first_move, last_move) in CHANGES.items():
        growth = linf * linf_factor, k * k_factor
        limits = base["first"] + first_move * step, base["last"] + last_move * step
        natural = recommended_m(None, *growth).value if m is None else m
        try:
            end = limits[1] if last_move or method != "poisson" else last  # Poisson's own end takes in empty classes
            z = length_catch_curve(lengths, catch, *growth, limits[0], end, method, plus_group=plus_group).value
            note = "" if z >= natural else "M exceeds Z"
        except InputError as error:
            z, note = math.nan, str(error)
        rows.append((change, *growth, *limits, z, natural, np.nan if note else 1 - natural / z, note))
    headings = ["change", "L∞", "K", "first", "last", "Z", "M", "E", "note"]
    return dict(zip(headings, zip(*rows, strict=True), strict=True))
