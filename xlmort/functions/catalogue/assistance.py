"""Entries that explain, check and list the other functions."""

from ..definitions import Argument, Function
from .glossary import later

_NAME = Argument("func", 'The name of a function, in quotes: "PAULY_M".', "any")
_INPUTS = Argument("inputs", "That function's arguments, in order.", "any").optional()

FUNCTIONS = (
    Function(
        "XLMORT_EXPLAIN",
        "A function's equation with the numbers put in, its source and warnings, or the reason for its error.",
        "xlmort",
        later("functions.explaining", "explain"),
        (_NAME, _INPUTS),
        ("PAULY_M", 30, 0.5, 27),
        returns="cells",
        repeats_last=True,
    ),
    Function(
        "XLMORT_CHECK",
        "Whether your own value agrees with a function's, allowing for hand rounding; if not, the likely slip.",
        "xlmort",
        later("functions.checking", "check"),
        (Argument("mine", "The value that you worked out.", "any"), _NAME, _INPUTS),
        (0.587, "PAULY_M", 30, 0.5, 27),
        returns="cells",
        repeats_last=True,
    ),
    Function(
        "XLMORT_FUNCTIONS",
        "A table of every function.",
        "xlmort",
        later("functions.explaining", "list_functions"),
        (),
        (),
        returns="cells",
    ),
)
