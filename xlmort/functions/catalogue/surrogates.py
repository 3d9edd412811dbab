"""Entries for Srinath and Alagaraja's mean-length method and for Xiao's general models."""

from ...estimators import srinath_alagaraja, xiao
from ..definitions import Argument, Equation, Function, Misprint, choice
from .glossary import CATCH, EXAMPLE_LENGTHS, ITEM, LENGTHS, LINF, MEAN, NOT_NEGATIVE, POSITIVE, B, K, equation

PAPER = "Srinath & Alagaraja, A method of estimation of mortality rates from length samples"
_RATIO = "(mean − l0)/(lM − l0) = 1/x − 1/(eˣ − 1), with x = Z·a."
_L0 = Argument("l0", "The length below which fish are not fully sampled.", limit=NOT_NEGATIVE, measure="length")
_LM = Argument("lM", "The length above which fish are not fully sampled.", limit=POSITIVE, measure="length")
_A = Argument("a", "The time to grow from l0 to lM, in years.", limit=POSITIVE, measure="time")
_GROWTH = choice("growth", "Growth from l0 to lM. If exponential, the mean is geometric.", "linear", "exponential")
_NOT_DIVIDED = Misprint("Za not divided by a", ")/a", ")")

_AGE = Argument("age", "A maximum age or an age at maturity, in years.", limit=POSITIVE, measure="time")
_ALPHA, _BETA = Argument("alpha", "The group's α."), Argument("beta", "The group's β.")
_CURVE = (
    LINF,
    K,
    _L0.called("L0", "The length at age a0; above 0 for a logistic or Gompertz curve.").optional(0.0),
    Argument("a0", "The reference age, in years.", measure="time").optional(0.0),
    choice("curve", "The growth curve.", "bertalanffy", "logistic", "gompertz"),
)


def _by_curve(length: str, *requires: str) -> tuple[Equation, ...]:
    shares = {
        "bertalanffy": (f"(Linf-{length})/(Linf-L0)", ()),
        "logistic": (f"L0*(Linf-{length})/({length}*(Linf-L0))", ("L0>0",)),
        "gompertz": (f"LN(Linf/{length})/LN(Linf/L0)", ("L0>0",)),
    }
    return tuple(
        Equation(
            f"K/(K*a0-LN({u}))", {"curve": curve}, (*requires, *more, f"{length}<Linf", "L0<Linf", f"K*a0>LN({u})")
        )
        for curve, (u, more) in shares.items()
    )


FUNCTIONS = (
    Function(
        "SOLVE_ZA",
        "Z·a from the ratio (mean − l0)/(lM − l0).",
        PAPER,
        srinath_alagaraja.solve_za,
        (Argument("ratio", "(mean − l0)/(lM − l0), between 0 and 0.5.", limit="(x>0)*(x<0.5)"),),
        (0.25,),
        method=f"Solves {_RATIO}",
    ),
    Function(
        "ZA_RATIO",
        "The ratio (mean − l0)/(lM − l0) that a Z·a leads to.",
        f"{PAPER}, Table 2",
        srinath_alagaraja.za_ratio,
        (Argument("Za", "Z times the time a.", limit=NOT_NEGATIVE),),
        (3.6,),
        equation("IF(Za<0.05,1/2-Za/12+Za^3/720-Za^5/30240,IF(Za>700,1/Za,1/Za-1/(EXP(Za)-1)))"),
        method=_RATIO,
    ),
    Function(
        "ZA_TABLE",
        "A table of Za and its ratio, for any range and step.",
        f"{PAPER}, Table 2",
        srinath_alagaraja.za_table,
        (
            Argument("start", "The first Za.").optional(0.01),
            Argument("finish", "The last Za.").optional(10.0),
            Argument("step", "The step.").optional(0.01),
        ),
        (0.5, 3, 0.5),
        method=_RATIO,
        returns="table",
    ),
    Function(
        "SRINATH_ALAGARAJA_Z",
        "Z from the mean length of fish between two lengths, with no need of L∞ or K.",
        PAPER,
        srinath_alagaraja.total_mortality,
        (_L0, _LM, MEAN, _A, _GROWTH),
        (10, 30, 16, 1.5),
        (
            Equation("SOLVE_ZA((mean-l0)/(lM-l0))/a", {"growth": "linear"}, ("lM>l0",)),
            Equation("SOLVE_ZA(LN(mean/l0)/LN(lM/l0))/a", {"growth": "exponential"}, ("lM>l0", "l0>0")),
        ),
        method=f"{_RATIO} Z comes out too low if growth slows between l0 and lM.",
        misprints=(_NOT_DIVIDED,),
    ),
    Function(
        "SRINATH_ALAGARAJA_TABLE_Z",
        "Srinath and Alagaraja's Z from a length-frequency table, with its interval.",
        PAPER,
        srinath_alagaraja.from_table,
        (LENGTHS, CATCH, _L0, _LM, _A, _GROWTH, ITEM),
        (*EXAMPLE_LENGTHS, 20, 30, 1.35),
        method=f"{_RATIO} The mean is that of the whole classes from l0 to lM.",
        returns="fit",
    ),
    Function(
        "MEAN_AGE_Z",
        "Z from a mean age, with or without an oldest age.",
        "Xiao (2001), equation A5",
        srinath_alagaraja.mean_age_z,
        (
            Argument("mean", "Mean age of the fish from the first age up, in years.", limit=POSITIVE, measure="time"),
            Argument("first", "The exact age from which fish are fully caught.", limit=NOT_NEGATIVE, measure="time"),
            Argument("last", "The exact age past which none are caught.", limit=POSITIVE, measure="time").optional(),
        ),
        (3.4, 2),
        (
            Equation("1/(mean-first)", {"last": None}, ("mean>first",)),
            Equation("SOLVE_ZA((mean-first)/(last-first))/(last-first)", requires=("mean>first",)),
        ),
        misprints=(Misprint("Za not divided by a, the span of ages", "))/(last-first)", "))"),),
    ),
    Function(
        "XIAO_AGE_Z",
        "Z from an age, by Xiao's first-order model.",
        "Xiao (2001), equation 8",
        xiao.age_based,
        (_AGE, _ALPHA._replace(limit=POSITIVE), _BETA.optional(0.0)),
        (60, 4.4418, -3.232),
        equation("alpha/(age+beta)", "age+beta>0"),
    ),
    Function(
        "XIAO_SECOND_ORDER_Z",
        "Z from an age, by Xiao's second-order model.",
        "Xiao (2001)",
        xiao.age_based_second_order,
        (_AGE, _ALPHA, _BETA, Argument("epsilon", "The group's ε.")),
        (12, 2, 1, -3),
        equation(
            "alpha/(epsilon+SQRT(beta+2*alpha*age))", "beta+2*alpha*age>=0", "alpha*(epsilon+SQRT(beta+2*alpha*age))>0"
        ),
    ),
    Function(
        "XIAO_LENGTH_Z",
        "Z from the length at the population's characteristic age, for three growth curves.",
        "Xiao (2001), equations 10.1 to 10.3",
        xiao.length_based,
        (MEAN.called("length", "The length at the characteristic age."), *_CURVE),
        (18, 42, 0.45),
        _by_curve("length"),
    ),
    Function(
        "XIAO_MASS_Z",
        "Z from the mass at the population's characteristic age, where mass = c + a·Lᵇ.",
        "Xiao (2001), equation 14",
        xiao.mass_based,
        (
            Argument("mass", "The mass at the characteristic age.", limit=POSITIVE),
            Argument("a", "The factor of mass on length.", limit=POSITIVE),
            B,
            *_CURVE,
            Argument("c", "The constant of mass on length.").optional(0.0),
        ),
        (58, 0.01, 3, 42, 0.45),
        _by_curve("((mass-c)/a)^(1/b)", "mass>c"),
        misprints=(Misprint("the exponent −b for 1/b, as Xiao misprints it", "^(1/b)", "^(-b)"),),
    ),
)
