"""Entries for fishing mortality, arithmetic on rates, cohort analysis and yield per recruit."""

from ...estimators import effort, rates, yield_per_recruit
from ..definitions import Argument, Equation, Function, choice
from .glossary import AGES, CATCH, EXAMPLE_AGES, ITEM, NOT_NEGATIVE, NOTES, POSITIVE, T0, B, K, M, W, Z, equation, later
from .lengths import EXAMPLE, GROWN

_ANY_M, _ANY_Z = M._replace(limit=NOT_NEGATIVE), Z._replace(limit=NOT_NEGATIVE)
_TIME = Argument("t", "The time, in years.", limit=NOT_NEGATIVE, measure="time")
_TC = _TIME.called("tc", "The age at first capture, in years.")
_STOCK = (M, K, _TC, T0.optional(0.0))
_YIELD = "Beverton & Holt (1957)"
_UNIT = choice("per", "The unit of time that the rate is in.", *rates.PER_YEAR)


def _biomass(z: str) -> str:
    return f"(1/({z})-3*EXP(-K*(tc-t0))/({z}+K)+3*EXP(-2*K*(tc-t0))/({z}+2*K)-EXP(-3*K*(tc-t0))/({z}+3*K))"


_PER_RECRUIT = {
    "yield": f"F*EXP(-M*(tc-tr))*W*{_biomass('F+M')}",
    "biomass": f"EXP(-M*(tc-tr))*W*{_biomass('F+M')}",
    "relative-yield": f"F*EXP(-M*(tc-t0))*{_biomass('F+M')}",
    "relative-biomass": f"{_biomass('F+M')}/{_biomass('M')}",
    "mean-age": "tc+1/(F+M)",
    "mean-weight": f"(F+M)*W*{_biomass('F+M')}",
}

FUNCTIONS = (
    Function(
        "FISHING_F", "F = Z − M.", NOTES, rates.fishing_mortality, (Z, _ANY_M), (1.4, 0.6), equation("Z-M", "M<=Z")
    ),
    Function(
        "EXPLOITATION_E",
        "The exploitation rate E = F/Z.",
        NOTES,
        rates.exploitation_rate,
        (Z, _ANY_M),
        (1.4, 0.6),
        equation("(Z-M)/Z", "M<=Z"),
    ),
    Function(
        "EXPLOITATION_INTERVAL_E",
        'E with limits from those of Z and M. Item "f" gives F, and "probability" the chance that E > 0.5.',
        "xlmort",
        rates.exploitation,
        (
            Z,
            Argument("Zlower", "Z's lower 95% limit."),
            Argument("Zupper", "Z's upper 95% limit."),
            M,
            Argument("Mlower", "M's lower 95% limit."),
            Argument("Mupper", "M's upper 95% limit."),
            ITEM,
        ),
        (1.4, 1.25, 1.55, 0.45, 0.19, 1.07),
        method="ln(M/Z) is taken as normal. F's limits combine the distances of Z and M from their own limits.",
        returns="fit",
    ),
    Function(
        "EFFORT_M",
        'M from Z at several levels of effort. Item "q" gives the catchability; with M, "q_mean" that from few points.',
        NOTES,
        effort.z_on_effort,
        (
            Argument("Z", "Z in each period, per year.", "data"),
            Argument("effort", "The effort in each period.", "data"),
            M.called("M", "An M through which to force the line.").optional(),
            ITEM,
        ),
        ([0.72, 0.81, 1.02, 1.09, 1.31], [100, 150, 230, 280, 370]),
        method="Z = M + q·f by least squares. From few points, q = (mean Z − M)/mean f.",
        returns="fit",
    ),
    Function(
        "EFFORT_F",
        "F from catchability and effort.",
        NOTES,
        rates.fishing_from_effort,
        (Argument("q", "Catchability.", limit=NOT_NEGATIVE), Argument("effort", "Effort.", limit=NOT_NEGATIVE)),
        (0.0022, 280),
        equation("q*effort"),
    ),
    Function(
        "SURVIVAL_S",
        "The share that survives a year, or a time t.",
        NOTES,
        rates.survival,
        (_ANY_Z, _TIME.optional(1.0)),
        (1.4,),
        equation("EXP(-Z*t)"),
    ),
    Function(
        "SURVIVAL_Z",
        "Z from the share that survives a year, or a time t.",
        NOTES,
        rates.z_from_survival,
        (Argument("S", "The share surviving.", limit="(x>0)*(x<=1)"), _TIME._replace(limit=POSITIVE).optional(1.0)),
        (0.25,),
        equation("-LN(S)/t"),
    ),
    Function(
        "ANNUAL_MORTALITY_A",
        "The share that dies in a year.",
        NOTES,
        rates.annual_mortality,
        (_ANY_Z,),
        (1.4,),
        equation("1-EXP(-Z)"),
    ),
    Function(
        "SURVIVORS_N",
        "The number left after a time.",
        NOTES,
        rates.survivors,
        (Argument("N0", "The number at the start.", limit=NOT_NEGATIVE), _ANY_Z, _TIME),
        (1000, 1.4, 2),
        equation("N0*EXP(-Z*t)"),
    ),
    Function(
        "CONVERT_RATE",
        "An instantaneous rate in another unit of time. A year has 365.25 days.",
        NOTES,
        rates.convert_rate,
        (
            Argument("rate", "The instantaneous rate.", limit=NOT_NEGATIVE),
            _UNIT._replace(required=True, default=None),
            _UNIT.called("into", "The unit wanted."),
        ),
        (0.2, "month"),
        tuple(
            Equation(f"rate*{given:.16g}/{wanted:.16g}", {"per": per, "into": into})
            for per, given in rates.PER_YEAR.items()
            for into, wanted in rates.PER_YEAR.items()
        ),
    ),
    Function(
        "AGE_COHORT_F",
        'The mean F of a year class, from its largest catch on. Item "steps" gives F and numbers at each age.',
        "Pope (1972); Gulland (1965)",
        later("estimators.cohorts", "age_cohort"),
        (
            AGES,
            CATCH,
            M,
            M.called("Flast", "F at the last age, per year."),
            Argument("last", "The last age; left out, the oldest.").optional(),
            choice("method", "Pope's approximation, or the exact catch equation.", "pope", "vpa"),
            ITEM,
        ),
        (*EXAMPLE_AGES, 0.3, 0.4),
        method="Backward from the last age: N1 = (N2·e^(M/2) + C)·e^(M/2), and F = ln(N1/N2) − M.",
        returns="fit",
    ),
    Function(
        "LENGTH_COHORT_F",
        'The mean F from the largest catch on, in a steady stock. Item "steps" gives F and numbers at each length.',
        "Jones (1984)",
        later("estimators.cohorts", "length_cohort"),
        (
            *GROWN,
            M,
            Argument("Elast", "F/Z in the last class.").optional(0.5),
            Argument("last", "The class that takes in all larger fish; left out, the last below 90% of L∞.").optional(),
            choice("method", "Jones's approximation, or the exact catch equation.", "jones", "vpa"),
            Argument("a", "The factor in weight = a·Lᵇ, for biomass and yield.").optional(),
            B.optional(3.0),
            ITEM,
        ),
        (*EXAMPLE, 0.6),
        method="Backward from the last class: N1 = (N2·H + C)·H, with H = ((L∞ − L1)/(L∞ − L2))^(M/2K).",
        returns="fit",
    ),
    Function(
        "BEVERTON_HOLT_YPR",
        "Yield per recruit at an F, in the unit of W, or another quantity of the same model.",
        _YIELD,
        yield_per_recruit.per_recruit,
        (
            _ANY_M.called("F", "Fishing mortality, per year."),
            M,
            K,
            W,
            _TC,
            _TIME.called("tr", "The age at recruitment, in years.").optional(0.0),
            T0.optional(0.0),
            choice("quantity", "What to give.", *_PER_RECRUIT),
        ),
        (0.8, 0.6, 0.45, 740, 1),
        tuple(Equation(text, {"quantity": name}, ("tc>=t0", "tc>=tr")) for name, text in _PER_RECRUIT.items()),
        method="Knife-edge selection, weight as the cube of length, and no oldest age.",
    ),
    Function(
        "BEVERTON_HOLT_FMAX",
        "The F of the highest yield per recruit.",
        _YIELD,
        yield_per_recruit.f_max,
        _STOCK,
        (0.6, 0.45, 1),
        method="The F at which the slope of yield per recruit is zero.",
    ),
    Function(
        "BEVERTON_HOLT_F01",
        "F0.1, where the slope of yield per recruit is a tenth of that with no fishing.",
        _YIELD,
        yield_per_recruit.f_01,
        (*_STOCK, choice("against", "The slope against F; or against E, which gives the F of E0.1.", "f", "e")),
        (0.6, 0.45, 1),
        method="The F at which the slope of yield per recruit is a tenth of that at F = 0.",
    ),
    Function(
        "BEVERTON_HOLT_F05",
        "The F that halves the biomass per recruit.",
        _YIELD,
        yield_per_recruit.f_05,
        _STOCK,
        (0.6, 0.45, 1),
        method="The F at which the biomass above tc is half of that with no fishing.",
    ),
)
