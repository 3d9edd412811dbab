"""Entries for total mortality from lengths."""

from ...estimators import frequencies, length_curves, mean_lengths
from ...estimators.results import Steps
from ..definitions import Argument, Function, Misprint, choice
from .glossary import (
    CATCH,
    EXAMPLE_LENGTHS,
    FIRST_LENGTH,
    FISH_LENGTHS,
    ITEM,
    LAST_LENGTH,
    LENGTHS,
    LINF,
    MEAN,
    NOT_NEGATIVE,
    NOTES,
    POSITIVE,
    T0,
    K,
    M,
    equation,
    later,
)

GROWN = (LENGTHS, CATCH, LINF, K)
EXAMPLE = (*EXAMPLE_LENGTHS, 42, 0.45)
_RANGE = (FIRST_LENGTH, LAST_LENGTH)
_METHOD = choice("method", "How it is fitted.", "regression", "poisson", "cumulative")
_LC = Argument("Lc", "The smallest length that is fully caught.", limit=NOT_NEGATIVE, measure="length")
_LA = Argument("La", "The largest length that is fully caught.", limit=POSITIVE, measure="length")
_BEVERTON_HOLT = "Z = K(L∞ − mean)/(mean − L′)"
_EHRHARDT_AULT = "Solves ((L∞ − La)/(L∞ − Lc))^(Z/K) = (Z(Lc − mean) + K(L∞ − mean))/(Z(La − mean) + K(L∞ − mean))."
_FISH = [20.4, 21.1, 21.9, 22.3, 23.8, 24.6, 26.2, 27.5, 30.1, 33.7]


def _binned(lengths: list[float], width: float | None, start: float) -> Steps:
    return dict(zip(("length", "catch"), frequencies.bin_lengths(lengths, width, start), strict=True))


FUNCTIONS = (
    Function(
        "LENGTH_CATCH_CURVE_Z",
        "Z from a length-frequency table: the length-converted catch curve.",
        f"Pauly (1984), as in the {NOTES.lower()}; cumulative, Jones & van Zalinge (1981)",
        length_curves.length_catch_curve,
        (*GROWN, *_RANGE, _METHOD, ITEM),
        EXAMPLE,
        method="ln(N/Δt) = a − Z·t, with t the age at the midpoint and Δt the time to grow through the class.",
        returns="fit",
    ),
    Function(
        "SELECTION_L50",
        'The length at which the gear keeps half of the fish. Items "l75" and "l95" give more of the ogive.',
        "Pauly (1984)",
        length_curves.selection_ogive,
        (*GROWN, *_RANGE, T0.optional(0.0), ITEM),
        EXAMPLE,
        method="A logistic curve through the catch below the fit range, as a share of the line carried backward.",
        returns="fit",
    ),
    Function(
        "BEVERTON_HOLT_Z",
        "Z from a mean length.",
        f"Beverton & Holt (1956), as in the {NOTES.lower()}",
        mean_lengths.beverton_holt,
        (
            LINF,
            K,
            MEAN.called("mean", "Mean length of the fish of length L′ and above."),
            _LC.called("Lprime", "L′, the lower bound of the first class that is fully caught. Or Lc."),
        ),
        (42, 0.45, 25.3, 20),
        equation("K*(Linf-mean)/(mean-Lprime)", "mean>Lprime", "mean<Linf"),
        misprints=(
            Misprint("L∞ − L′ as the denominator, as the course notes misprint it", "(mean-Lprime)", "(Linf-Lprime)"),
        ),
    ),
    Function(
        "BEVERTON_HOLT_TABLE_Z",
        "Beverton and Holt's Z from a length-frequency table, with its interval.",
        "Beverton & Holt (1956)",
        mean_lengths.beverton_holt_table,
        (*GROWN, FIRST_LENGTH, ITEM),
        EXAMPLE,
        method=f"{_BEVERTON_HOLT}, with L′ the lower bound of the first class.",
        returns="fit",
    ),
    Function(
        "EHRHARDT_AULT_Z",
        "Z from the mean length of fish between two lengths.",
        "Ehrhardt & Ault (1992)",
        mean_lengths.ehrhardt_ault,
        (LINF, K, MEAN.called("mean", "Mean length of the fish from Lc to La."), _LC, _LA),
        (42, 0.45, 25.3, 20, 36),
        method=_EHRHARDT_AULT,
    ),
    Function(
        "EHRHARDT_AULT_TABLE_Z",
        "Ehrhardt and Ault's Z from a length-frequency table, with its interval.",
        "Ehrhardt & Ault (1992)",
        mean_lengths.ehrhardt_ault_table,
        (*GROWN, *_RANGE, ITEM),
        EXAMPLE,
        method=_EHRHARDT_AULT,
        returns="fit",
    ),
    Function(
        "MEAN_LENGTH_Z",
        "Z from the lengths of single fish: Beverton and Holt's, or with La, Ehrhardt and Ault's.",
        "Beverton & Holt (1956); Ehrhardt & Ault (1992)",
        mean_lengths.mean_length,
        (FISH_LENGTHS, LINF, K, _LC, _LA.optional(), ITEM),
        (_FISH, 42, 0.45, 20),
        method=f"{_BEVERTON_HOLT}, with L′ = Lc. With La: {_EHRHARDT_AULT}",
        returns="fit",
    ),
    Function(
        "SSENTONGO_LARKIN_Z",
        "Z from a length-frequency table, by the mean of the ages read from length.",
        "Ssentongo & Larkin (1973)",
        mean_lengths.ssentongo_larkin,
        (*GROWN, FIRST_LENGTH, ITEM),
        EXAMPLE,
        method="Z = K·n/(n + 1)/(mean y − yc), with y = −ln(1 − L/L∞), and yc at the first class's lower bound.",
        returns="fit",
    ),
    Function(
        "POWELL_WETHERALL_ZK",
        'Z/K from a length-frequency table alone. Item "linf" gives L∞.',
        NOTES,
        mean_lengths.powell_wetherall,
        (LENGTHS, CATCH, *_RANGE, ITEM),
        EXAMPLE_LENGTHS,
        method="mean − L′ = a + b·L′, with L′ each class's lower bound; L∞ = −a/b and Z/K = −(1 + b)/b.",
        returns="fit",
    ),
    Function(
        "GEDAMKE_HOENIG_Z",
        'The latest Z from yearly mean lengths, where Z changed in steps. Item "all" gives its history.',
        "Gedamke & Hoenig (2006)",
        later("estimators.gedamke_hoenig", "gedamke_hoenig"),
        (
            Argument("years", "The years.", "data"),
            Argument("means", "Each year's mean length of fish from Lc up.", "gappy"),
            Argument("sizes", "The number of fish behind each mean.", "gappy"),
            LINF,
            K,
            _LC,
            choice("changes", "How many times Z changed.", 1, 0, 2, 3),
            ITEM,
        ),
        (
            list(range(2001, 2011)),
            [31.7, 31.5, 31.8, 31.6, 30.4, 28.7, 27.6, 27.0, 26.9, 26.8],
            [200] * 10,
            42,
            0.45,
            20,
        ),
        method="Maximum likelihood of the mean lengths as they move from one equilibrium to the next.",
        returns="fit",
    ),
    Function(
        "SENSITIVITY_TABLE",
        "A table of how Z, M and E move with L∞, K and the fit range.",
        "The length-converted catch curve, and RECOMMENDED_M",
        later("estimators.sensitivity", "sensitivity"),
        (*GROWN, *_RANGE, _METHOD, M.called("M", "A fixed M. Left out, M comes from L∞ (in cm) and K.").optional()),
        EXAMPLE,
        method="One change at a time: L∞ by 10%, K by 20%, and each end of the range by one class.",
        returns="table",
    ),
    Function(
        "BIN_LENGTHS",
        "A length-frequency table of midpoints and counts, from the lengths of single fish.",
        "xlmort",
        _binned,
        (
            FISH_LENGTHS,
            Argument("width", "The class width; left out, a round one that gives at most 40 classes.").optional(),
            Argument("start", "Any class boundary.").optional(0.0),
        ),
        (_FISH, 2),
        method="A length on a boundary goes in the class above it.",
        returns="table",
    ),
)
