"""Each method as it is worked by hand: which values are written down, and so rounded, on the way to the result."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np

from ..estimators.lines import Line, fit_line
from ..estimators.mean_lengths import ehrhardt_ault
from ..estimators.results import Fit
from ..estimators.srinath_alagaraja import solve_za, za_ratio
from .calling import Inputs, estimate
from .catalogue import CATALOGUE
from .definitions import Function
from .hands import Hand, Kind, Working, decimals, digits

Values = Mapping[str, Any]
Results = dict[str, float]

MOST_POINTS = 100
"""Nobody fits more points than this by hand."""
TABLE_ERROR = 0.00015
"""Srinath and Alagaraja's Table 2 has four decimals, and about a tenth of its entries are one unit off in the last."""


def _tidied(x: Any) -> Any:
    """To one decimal where that hardly changes it, as 4.6 for −ln 0.01."""
    return np.where(np.abs(np.round(x, 1) - x) < 0.002 * np.abs(x), np.round(x, 1), x)


_FINE, _ROUGH = (decimals(3), decimals(4)), (decimals(2),)
LOGARITHM = Kind("logarithm", _FINE, (*_ROUGH, _tidied), is_logarithm=True)
EXPONENT = Kind("logarithm whose antilog is taken", _FINE, _ROUGH, is_logarithm=True)
NATURAL_TERM = Kind("term of a sum of natural logarithms", _FINE, _ROUGH, is_logarithm=True)
COMMON_TERM = Kind("term of a sum of common logarithms", _FINE, is_logarithm=True)  # two decimals lose 1% in each
APART = Kind("logarithm of a numerator or a denominator", _FINE, _ROUGH, is_logarithm=True)
QUOTIENT = Kind("quotient", _FINE, _ROUGH)
PRODUCT = Kind("product or power", _FINE, _ROUGH)
FRACTION = Kind("input that is a fraction, such as 7/12", _FINE, _ROUGH)
MEAN = Kind("mean", (decimals(2), decimals(3)), (decimals(1),))
AGE = Kind("age", _FINE, _ROUGH)
BOUND = Kind("age at a class's bound", _FINE, _ROUGH)
DURATION = Kind("time to grow through a class", _FINE, _ROUGH)
SLOPE = Kind("slope", (digits(3), digits(4)), (digits(2), decimals(2), decimals(3), decimals(4)))
TABLE_RATIO = Kind("ratio in Table 2", (lambda x: x - TABLE_ERROR, lambda x: x + TABLE_ERROR))
TABLE_ZA = Kind("Za in Table 2", (lambda x: np.floor(x * 100) / 100, lambda x: np.ceil(x * 100) / 100))


def working(function: Function, inputs: Inputs) -> Working | None:
    """The hand working of a call's result, if it has one."""
    values = inputs.values
    if function.returns == "formula":
        return partial(_formula, function.name, values)
    if function.name not in _FITS or values.get("method") == "poisson":
        return None
    fit: Fit = estimate(function, inputs)
    used = used_steps(fit)
    if function.name in _POINT_BY_POINT and len(used["status"]) > MOST_POINTS:
        return None
    item = values["item"] or fit.headline
    return lambda hand: _FITS[function.name](fit, used, values, hand).get(item, math.nan)


def allowance(function: Function) -> tuple[float, float]:
    """How far hand rounding commonly moves a result, where it cannot be reworked: a share of it, and a least amount."""
    if function.name.endswith(("_Z", "SOLVE_ZA")):
        return 0.02, 0.01  # Table 2 goes by steps of 0.01, and S is often kept to two decimals
    if not function.equations:
        return 0.02 * (function.name in _FITS), 0
    return 0.005 * any(sign in each.text for each in function.equations for sign in ("^", "LN(", "EXP(")), 0


def used_steps(fit: Fit) -> dict[str, Any]:
    """The columns of a fit's working, for the points that it used."""
    steps = fit.steps
    used = np.asarray(steps["status"]) == "used"
    return {heading: np.asarray(column)[used] for heading, column in steps.items()}


def _formula(name: str, values: Values, hand: Hand) -> float:
    function = CATALOGUE[name]
    if name == "SOLVE_ZA":
        return _look_up(hand(QUOTIENT, values["ratio"]), hand)
    if name == "ZA_RATIO":
        return float(hand(TABLE_RATIO, za_ratio(values["Za"])))
    written = dict(values)
    for argument, value in values.items():
        if argument == "mean":
            written[argument] = hand(MEAN, value)
        elif isinstance(value, float) and abs(value - round(value, 4)) > 1e-9:
            written[argument] = hand(FRACTION, value)
    if equation := function.equation(values):
        return float(_evaluate(_parsed(equation.text), written, hand, is_result=True))
    return float(function.estimator(*(written[argument.name] for argument in function.arguments)))


def _look_up(ratio: float, hand: Hand) -> float:
    """Za from Table 2: the entry on either side of the ratio, or a value between them."""
    return float(hand(TABLE_ZA, _solved(float(hand(TABLE_RATIO, ratio)))))


_solved = lru_cache(maxsize=256)(solve_za)


@cache
def _parsed(equation: str) -> ast.expr:
    return ast.parse(equation.replace("^", "**"), mode="eval").body


_SIGNS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Lt: operator.lt,
    ast.Gt: operator.gt,
}
_LOGARITHMS = {"LN": math.log, "LOG10": math.log10}


def _evaluate(node: ast.expr, values: Values, hand: Hand, product: Kind = PRODUCT, is_result: bool = False) -> Any:
    """A catalogue equation, step by step. The result itself is not rounded: the user's own digits say how it was."""
    of = partial(_evaluate, values=values, hand=hand, product=product)

    def step(kind: Kind, value: float) -> Any:
        return value if is_result else hand(kind, value)

    match node:
        case ast.Constant(value):
            return value
        case ast.Name(name):
            return values[name]
        case ast.UnaryOp(ast.USub(), x):
            return -of(x)
        case ast.BinOp(ast.Constant(10), ast.Pow(), x):
            return step(PRODUCT, 10 ** hand(EXPONENT, of(x, product=COMMON_TERM)))
        case ast.BinOp(x, ast.Pow(), power):
            return step(PRODUCT, _power(of(x), of(power), hand))
        case ast.BinOp(x, ast.Mult(), y):
            return step(product, of(x) * of(y))
        case ast.BinOp(ast.BinOp(factor, ast.Mult(), x), ast.Div(), y) if hand.habits.get(QUOTIENT):
            return step(PRODUCT, of(factor) * hand(QUOTIENT, of(x) / of(y)))  # the quotient first
        case ast.BinOp(ast.BinOp(_, ast.Mult(), _) as x, ast.Div(), y):
            return hand(QUOTIENT, of(x) / of(y))  # the product first; this notes that there is a quotient to round
        case ast.BinOp(x, ast.Div(), y):
            return step(QUOTIENT, of(x) / of(y))
        case ast.BinOp(x, sign, y) | ast.Compare(x, [sign], [y]):
            return _SIGNS[type(sign)](of(x), of(y))
        case ast.Call(ast.Name("LN"), [ast.BinOp(x, ast.Div(), y)]):
            return _log_ratio(of(x), of(y), hand)
        case ast.Call(ast.Name(name), [x]) if name in _LOGARITHMS:
            return hand(LOGARITHM, _LOGARITHMS[name](of(x)))
        case ast.Call(ast.Name("EXP"), [x]):
            return step(PRODUCT, math.exp(hand(EXPONENT, of(x, product=NATURAL_TERM))))
        case ast.Call(ast.Name("SQRT"), [x]):
            return step(PRODUCT, math.sqrt(of(x)))
        case ast.Call(ast.Name("SOLVE_ZA"), [x]):
            return _look_up(of(x), hand)
        case ast.Call(ast.Name("IF"), [condition, yes, no]):
            return of(yes if of(condition) else no)
    raise ValueError(f"{ast.unparse(node)} is not worked by hand")


def _power(x: float, power: float, hand: Hand) -> Any:
    """Through logarithms, as it is done with tables. A hand that rounds none of them has used a calculator."""
    term = hand(COMMON_TERM, power * hand(LOGARITHM, math.log10(x)))
    return 10 ** hand(EXPONENT, term)


def _log_ratio(x: Any, y: Any, hand: Hand) -> Any:
    """ln(x/y): the logarithm of the quotient, or ln x − ln y, whose terms are each rounded."""
    whole = hand(LOGARITHM, np.log(hand(QUOTIENT, x / y)))
    apart = hand(APART, np.log(x)) - hand(APART, np.log(y))
    return apart if hand.habits.get(APART) else whole


def _curve(line: Line, factor: float) -> Results:
    return {"z": factor * line.slope, "se": abs(factor) * line.slope_se, "r2": line.r2, "intercept": line.intercept}


def _age_curve(fit: Fit, used: Values, values: Values, hand: Hand) -> Results:
    y = used["ln(cumulated catch)" if values.get("method") == "cumulative" else "ln(catch)"]
    weights = hand(PRODUCT, used["weight"]) if "weight" in used else None
    return _curve(fit_line(hand(AGE, used["age"]), hand(LOGARITHM, y), weights), -1)


def _length_curve(fit: Fit, used: Values, values: Values, hand: Hand) -> Results:
    if values["method"] == "cumulative":
        line = fit_line(hand(LOGARITHM, used["ln(L∞ − L)"]), hand(LOGARITHM, used["ln(cumulated catch)"]))
        return _curve(line._replace(slope=hand(SLOPE, line.slope)), values["K"])
    # Δt is worked on its own, or is the difference of the ages, as written, at the class's two bounds.
    entry = used["age"] + np.log((1 + np.exp(-values["K"] * used["Δt"])) / 2) / values["K"]
    between = hand(BOUND, entry + used["Δt"]) - hand(BOUND, entry)
    alone = hand(DURATION, used["Δt"])
    dt = between if hand.habits.get(BOUND) else alone
    return _curve(fit_line(hand(AGE, used["age"]), hand(LOGARITHM, np.log(used["catch"] / dt))), -1)


def _survival(fit: Fit, used: Values, values: Values, hand: Hand) -> Results:
    width = used["age"][1] - used["age"][0]
    return {"z": -hand(LOGARITHM, math.log(hand(QUOTIENT, fit["s"]))) / width}


def _catch_rates(fit: Fit, used: Values, values: Values, hand: Hand) -> Results:
    early, late = (np.isclose(values["ages"], fit[end]) @ np.asarray(values["cpue"]) for end in ("first", "last"))
    return {"z": _log_ratio(early, late, hand) / (fit["last"] - fit["first"])}


def _mean_age(fit: Fit, used: Values, values: Values, hand: Hand) -> Results:
    return {"z": 1 / (hand(MEAN, fit["mean"]) - fit["tprime"])}


def _mean_length(fit: Fit, used: Values, values: Values, hand: Hand) -> Results:
    known = {"Linf": values["Linf"], "K": values["K"], "mean": fit["mean"], "Lprime": fit["lprime"]}
    if top := fit.results.get("la", values.get("La")):
        return {"z": float(ehrhardt_ault(values["Linf"], values["K"], hand(MEAN, fit["mean"]), fit["lprime"], top))}
    return {"z": _formula("BEVERTON_HOLT_Z", known, hand)}


def _window(fit: Fit, used: Values, values: Values, hand: Hand) -> Results:
    known = {name: values[name] for name in ("l0", "lM", "a", "growth")} | {"mean": fit["mean"]}
    z = _formula("SRINATH_ALAGARAJA_Z", known, hand)
    return {"z": z, "za": z * values["a"]}


def _ssentongo_larkin(fit: Fit, used: Values, values: Values, hand: Hand) -> Results:
    lowest = hand(LOGARITHM, -math.log(hand(QUOTIENT, 1 - fit["lprime"] / values["Linf"])))
    return {"z": values["K"] * fit["n"] / (fit["n"] + 1) / (hand(LOGARITHM, fit["mean_y"]) - lowest)}


def _powell_wetherall(fit: Fit, used: Values, values: Values, hand: Hand) -> Results:
    line = fit_line(used["L′"], hand(MEAN, used["mean length"]) - used["L′"])
    a, b = hand(QUOTIENT, line.intercept), hand(SLOPE, line.slope)
    return {"zk": -(1 + b) / b, "linf": -a / b, "intercept": line.intercept, "slope": line.slope, "r2": line.r2}


def _effort(fit: Fit, used: Values, values: Values, hand: Hand) -> Results:
    z, effort = hand(QUOTIENT, used["Z"].mean()), hand(MEAN, used["effort"].mean())
    if values["M"] is not None:
        return {"q_mean": (z - values["M"]) / effort}
    m = z - hand(SLOPE, fit["slope"]) * effort
    return {"m": m, "intercept": m}


def _recommended(fit: Fit, used: Values, values: Values, hand: Hand) -> Results:
    m = fit.value
    for value, power in zip(used["value"], used["power"], strict=True):
        if abs(power) != 1 and math.isfinite(power):
            m *= hand(PRODUCT, _power(value, power, hand)) / value**power
    return {"m": m}


_Fit = Callable[[Fit, Values, Values, Hand], Results]
_POINT_BY_POINT: dict[str, _Fit] = {
    "CATCH_CURVE_Z": _age_curve,
    "COHORT_CATCH_CURVE_Z": _age_curve,
    "LENGTH_CATCH_CURVE_Z": _length_curve,
    "POWELL_WETHERALL_ZK": _powell_wetherall,
}
_FITS: dict[str, _Fit] = {
    **_POINT_BY_POINT,
    **dict.fromkeys(["HEINCKE_Z", "JACKSON_Z", "CHAPMAN_ROBSON_Z"], _survival),
    **dict.fromkeys(["BEVERTON_HOLT_TABLE_Z", "EHRHARDT_AULT_TABLE_Z", "MEAN_LENGTH_Z"], _mean_length),
    "CPUE_Z": _catch_rates,
    "MEAN_AGE_TABLE_Z": _mean_age,
    "SRINATH_ALAGARAJA_TABLE_Z": _window,
    "SSENTONGO_LARKIN_Z": _ssentongo_larkin,
    "EFFORT_M": _effort,
    "RECOMMENDED_M": _recommended,
}
