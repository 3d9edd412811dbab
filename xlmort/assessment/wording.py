"""Results in words, for the terminal and the workbooks alike."""

LIKELY = 0.8
"""The probability of E above 0.5, or below it, from which one of the two is called likely."""
VERDICTS = (
    "It is likely that fishing kills more fish than all natural causes do, which is the usual sign of overfishing.",
    "These data cannot tell whether fishing kills more fish than natural causes do.",
    "It is likely that fishing kills fewer fish than natural causes do.",
)
SYMBOLS = {"Linf": "L∞", "ZK": "Z/K", "FM": "F/M"}
METHODS = {
    "CATCH_CURVE_Z": "Z by the catch curve's regression",
    "LENGTH_CATCH_CURVE_Z": "Z by the length-converted catch curve's regression",
    "CHAPMAN_ROBSON_Z": "Z by Chapman and Robson",
    "HEINCKE_Z": "Z by Heincke",
    "JACKSON_Z": "Z by Jackson",
    "BEVERTON_HOLT_TABLE_Z": "Z by Beverton and Holt",
    "EHRHARDT_AULT_TABLE_Z": "Z by Ehrhardt and Ault",
    "SSENTONGO_LARKIN_Z": "Z by Ssentongo and Larkin",
    "POWELL_WETHERALL_ZK": "Z/K by Powell and Wetherall",
    "SELECTION_L50": "The length at which the gear keeps half",
    "VON_BERTALANFFY_LINF": "L∞ from the aged fish",
    "ELEFAN_K": "K by ELEFAN",
    "GROWTH_PHI": "The growth performance φ′",
    "EFFORT_M": "M from effort",
}
"""What each function gives, apart from those for M, which have their own labels."""


def verdict(probability: float) -> str:
    return VERDICTS[(probability < LIKELY) + (probability <= 1 - LIKELY)]


def percent(share: float) -> str:
    return f"{100 * share:.2g}%".replace("1e+02", "100")


def ended(cause: str) -> str:
    """With a full stop, unless it is a question."""
    return cause if cause.endswith("?") else f"{cause}."
