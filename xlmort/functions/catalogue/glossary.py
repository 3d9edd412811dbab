"""Arguments and examples that several functions share. A name means the same in every function."""

from collections.abc import Callable
from importlib import import_module
from math import inf
from typing import Any

from ..definitions import Argument, Caution, Equation

POSITIVE, NOT_NEGATIVE, FRACTION = "x>0", "x>=0", "(x>0)*(x<1)"
NOTES = "Course notes, Mortality parameters"
_MM = "L∞ is so large that it may be in millimetres (mm); it must be in cm."

L = Argument(
    "L",
    "Asymptotic length L∞, as total length in cm.",
    limit=POSITIVE,
    measure="length",
    cautions=(Caution(("L",), 0, 200, _MM), Caution(("K", "L", "L"), 0, 10_000, _MM)),
)
LINF = L.called("Linf", "Asymptotic length L∞, in the unit of the other lengths.")
W = Argument("W", "Asymptotic live weight W∞, in g.", limit=POSITIVE)
K = Argument(
    "K",
    "Von Bertalanffy growth coefficient, per year.",
    limit=POSITIVE,
    measure="rate",
    cautions=(Caution(("K",), 0.01, 5, "K is outside 0.01 to 5, which is rare; it must be per year."),),
)
T = Argument(
    "T",
    "Mean annual water temperature, in °C.",
    limit=POSITIVE,
    cautions=(Caution(("T",), -inf, 35, "The temperature is above 35; it must be in °C."),),
)
T0 = Argument("t0", "Age at length zero, in years.", measure="time")
TMAX = Argument(
    "tmax",
    "Maximum age, in years.",
    limit=POSITIVE,
    measure="time",
    cautions=(Caution(("tmax",), 0.16, 205, "Stocks with a measured M have maximum ages of 0.16 to 205 years."),),
)
T50 = Argument("t50", "Age at which half of the fish are mature, in years.", limit=POSITIVE, measure="time")
B = Argument("b", "Exponent of weight on length.", limit=POSITIVE)
M = Argument("M", "Natural mortality, per year.", limit=POSITIVE, measure="rate")
Z = Argument("Z", "Total mortality, per year.", limit=POSITIVE, measure="rate")
MEAN = Argument("mean", "Mean length of the fish in that range.", limit=POSITIVE, measure="length")

AGES = Argument("ages", 'A column or row of ages, in years. A plus group is written "8+".', "classes")
LENGTHS = Argument("lengths", 'A column or row of class midpoints, or of labels such as "10-12".', "classes")
FISH_LENGTHS = Argument("lengths", "The length of each fish.", "gappy")
CATCH = Argument("catch", "Numbers caught in each class. Several columns are added together.", "counts")
FIRST_AGE = Argument("first", "The first age to use; left out, one past the peak.").optional()
LAST_AGE = Argument("last", "The last age to use; left out, it is chosen from the data.").optional()
FIRST_LENGTH = Argument("first", "The first midpoint to use; left out, a little past the peak.").optional()
LAST_LENGTH = Argument("last", "The last midpoint to use; left out, it is chosen from the data.").optional()
ITEM = Argument(
    "item", 'Another result, such as "se", "lower", "upper" or "n"; or "all", or "steps".', "item"
).optional()

# Simulated, for the examples in the help.
EXAMPLE_AGES = ([0, 1, 2, 3, 4, 5, 6, 7], [35, 210, 320, 171, 83, 47, 22, 9])
EXAMPLE_LENGTHS = (list(range(9, 36, 2)), [3, 11, 38, 96, 151, 168, 149, 122, 93, 71, 45, 30, 15, 7])
EXAMPLE_STOCKS = ([0.32, 0.41, 0.58, 0.71, 1.02, 1.18, 1.61], [0.15, 0.22, 0.28, 0.45, 0.52, 0.8, 0.95])


def equation(text: str, *requires: str) -> tuple[Equation]:
    """For a function that has no variants."""
    return (Equation(text, requires=requires),)


def variants(name: str, **texts: str) -> tuple[Equation, ...]:
    """One equation for each value of the choice `name`."""
    return tuple(Equation(text, {name: option}) for option, text in texts.items())


def later(module: str, name: str) -> Callable[..., Any]:
    """A function that is imported when first called: it needs the whole catalogue, or would slow the start."""
    return lambda *args, **options: getattr(import_module(f"xlmort.{module}"), name)(*args, **options)
