"""Known slips of hand calculation, each worked through to the number that it would give."""

import math
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any

import numpy as np

from ..estimators.lines import fit_line
from ..estimators.results import Fit
from ..estimators.roots import solve
from ..estimators.srinath_alagaraja import za_ratio
from ..estimators.validation import InputError
from .calling import Inputs, estimate, result_of
from .cells import Refused
from .definitions import Function, literal, with_values
from .engine import calculate
from .hands import outcomes
from .workings import used_steps, working

Slip = tuple[str, float]
Change = tuple[str, dict[str, Any]]

MIDPOINT = "the class midpoint in place of its lower bound"
PRINTED_FORM = "the ratio (1 − e⁻ˣ)/x, as Srinath and Alagaraja's equations 4 and 5 misprint it"
_WIDTHS = (0.5, 1, 2, 3, 4, 5, 10)
_TABLE_FAULTS = {0.55: 0.4549, 3.70: 0.2499, 8.14: 0.1255, 8.73: 0.1149, 8.91: 0.1221}
_LOGARITHMS = {
    "ln in place of log10, throughout": {"LOG10(": "LN(", "10^(": "EXP("},
    "ln in place of log10, with the antilog still in base 10": {"LOG10(": "LN("},
    "the antilog taken with exp (the inverse of ln) after log10": {"10^(": "EXP("},
    "log10 in place of ln": {"LN(": "LOG10("},
    "the antilog taken in base 10 (the inverse of log10) after ln": {"EXP(": "POWER(10,"},
    "log10 in place of ln, throughout": {"LN(": "LOG10(", "EXP(": "POWER(10,"},
}
_FITS_ON_LOGARITHMS = ("CATCH_CURVE_Z", "CHAPMAN_ROBSON_Z", "HEINCKE_Z", "JACKSON_Z", "CPUE_Z")
_FROM_SURVIVAL = ("CHAPMAN_ROBSON_Z", "HEINCKE_Z", "JACKSON_Z")
_FROM_A_RATIO = (*_FROM_SURVIVAL, "CPUE_Z", "CUSHING_Z", "PALOHEIMO_Z", "SURVIVAL_Z", "ALAGARAJA_M")
_STARTS_EITHER_SIDE = 3


def slips(function: Function, inputs: Inputs, right: float) -> Iterator[Slip]:
    """Each slip that can be made in this call, the most particular first."""
    yield from _in_the_equation(function, inputs.values)
    try:
        with np.errstate(all="ignore"):
            yield from _in_the_method(function, inputs, right)
    except (InputError, Refused):
        pass  # the slip itself has no solution on these data
    if function.returns == "fit":
        yield from _in_the_range(function, inputs)
    for description, change in _in_the_inputs(function, inputs.values):
        try:
            value = result_of(function, inputs._replace(values=inputs.values | change))
        except (InputError, Refused):
            continue
        if isinstance(value, float):
            yield description, value
    if function.name.endswith(("_M", "_Z", "_F")) and inputs.values.get("item") is None:
        yield "months for years: a rate per month, not per year", right / 12


def sign_slip(function: Function, values: dict[str, Any]) -> str | None:
    """The slip that gives this result with the wrong sign, if there is one."""
    if values.get("item") not in (None, "z", "zk", "linf"):
        return None
    if function.name in _FROM_A_RATIO:
        return "the logarithm's sign left as it is"
    rises = function.name == "LENGTH_CATCH_CURVE_Z" and values["method"] == "cumulative"
    if function.name.endswith(("CATCH_CURVE_Z", "POWELL_WETHERALL_ZK")) and not rises:
        return "the slope's sign left as it is"
    return None


def _in_the_range(function: Function, inputs: Inputs) -> Iterator[Slip]:
    """A fit started at the youngest class, as the course notes start Heincke's, or at one near the right start."""
    values = inputs.values
    column = next((name for name in ("ages", "lengths") if name in values), None)
    if column is None or "first" not in values or values.get("item") == "first":
        return
    classes = np.unique(values[column])
    first = estimate(function, inputs).results.get("first", values["first"])
    if first is None:
        return
    at = int(np.abs(classes - first).argmin())
    near = range(max(0, at - _STARTS_EITHER_SIDE), min(classes.size, at + _STARTS_EITHER_SIDE + 1))
    for i in sorted({0, *near} - {at}):
        other = inputs._replace(values=values | {"first": float(classes[i])})
        try:
            value = result_of(function, other)
        except (InputError, Refused):
            continue
        if isinstance(value, float):
            slip = f"another first {column[:-1]}, {classes[i]:g} in place of {first:g}"
            by_hand = working(function, other) if function.name in _FROM_SURVIVAL else None
            yield from ((slip, each) for each in outcomes(by_hand, value).values)


def _in_the_equation(function: Function, values: dict[str, Any]) -> Iterator[Slip]:
    """Misprints, wrong logarithms and swapped arguments, as changes to the equation's own text."""
    equation = function.equation(values)
    if equation is None:
        return
    texts = []
    unschooled = function.equation(values | {"schooling": False}) or equation
    for misprint in function.misprints:
        text = unschooled.text if "schooling" in misprint.description else equation.text
        if misprint.right in text:
            texts.append((misprint.description, with_values(text.replace(misprint.right, misprint.printed), values)))
    for description, replacements in _LOGARITHMS.items():
        if all(old in equation.text for old in replacements):
            text = equation.text
            for old, new in replacements.items():
                text = text.replace(old, new)
            texts.append((description, with_values(text, values)))
    # By hand nothing refuses an impossible input, so these go through the bare equation too.
    texts += [(slip, with_values(equation.text, values | change)) for slip, change in _in_numbers(function, values)]
    for (description, _), value in zip(texts, calculate([text for _, text in texts]), strict=True):
        if isinstance(value, float):
            yield description, value


def _in_numbers(function: Function, values: dict[str, Any]) -> Iterator[Change]:
    numbers = [arg for arg in function.arguments if arg.kind == "number" and values[arg.name] is not None]
    units = {
        "length": (("mm for cm", 10), ("cm for mm", 0.1)),
        "time": (("months for years", 12),),
        "rate": (("months for years", 1 / 12),),
    }
    for measure, errors in units.items():
        names = [argument.name for argument in numbers if argument.measure == measure]
        for group in [[name] for name in names] + [names] * (len(names) > 1):
            for error, factor in errors:
                yield f"{error} in {' and '.join(group)}", {name: values[name] * factor for name in group}
    for one, other in combinations([argument.name for argument in numbers], 2):
        yield f"{one} and {other} swapped", {one: values[other], other: values[one]}


def _in_the_inputs(function: Function, values: dict[str, Any]) -> Iterator[Change]:
    if "schooling" in values:
        slip = (
            "the schooling factor 0.8 missed" if values["schooling"] else "the schooling factor 0.8, not asked for here"
        )
        yield slip, {"schooling": not values["schooling"]}
    if not function.equations:
        yield from _in_numbers(function, values)
    if "ages" in values:
        limits = {name: values[name] * 12 for name in ("first", "last") if values.get(name) is not None}
        yield "months for years in the ages", {"ages": [age * 12 for age in values["ages"]], **limits}
    for bound in {"Lprime", "Lc", "l0"} & values.keys():
        for width in _WIDTHS:
            yield f"{MIDPOINT}, for {bound}, with classes {width:g} wide", {bound: values[bound] + width / 2}
    if "lengths" in values and "catch" in values and len(set(values["lengths"])) > 1:
        half = float(np.diff(np.unique(values["lengths"])).min()) / 2
        for slip, shift in (("lower bounds taken as midpoints", -half), ("midpoints taken as lower bounds", half)):
            limits = {name: values[name] + shift for name in ("first", "last") if values.get(name) is not None}
            yield slip, {"lengths": [length + shift for length in values["lengths"]], **limits}
    for argument in function.arguments:
        for option in argument.choices if argument.name != "schooling" else ():
            if option != values[argument.name]:
                yield f"{argument.name} {literal(option)}", {argument.name: option}


def _printed_za(ratio: float) -> float:
    return float(solve(lambda x: -np.expm1(-x) / x - ratio, 1e-9, 2 / ratio, failure="no solution"))


def _in_the_method(function: Function, inputs: Inputs, right: float) -> Iterator[Slip]:
    values, name = inputs.values, function.name
    if name == "ZA_RATIO" and values["Za"]:
        yield PRINTED_FORM, -math.expm1(-values["Za"]) / values["Za"]
        if values["Za"] in _TABLE_FAULTS:
            yield "the misprinted cell of the paper's Table 2", _TABLE_FAULTS[values["Za"]]
    elif name == "SOLVE_ZA":
        yield PRINTED_FORM, _printed_za(values["ratio"])
    elif name.startswith("SRINATH_ALAGARAJA") and values.get("item") in (None, "z"):
        yield "Za not divided by a", right * values["a"]
        yield PRINTED_FORM, _printed_za(float(za_ratio(right * values["a"]))) / values["a"]
    elif function.returns == "fit":
        fit: Fit = estimate(function, inputs)
        item = values["item"] or fit.headline
        if item == "z" and name.endswith(_FITS_ON_LOGARITHMS):
            yield "log10 in place of ln", right / math.log(10)
        if item == "r2" and right > 0:
            yield "R in place of R², as Djabali et al. misprint it", math.sqrt(right)
        if (name, item) in _IN_A_FIT:
            yield from _IN_A_FIT[name, item](fit, values)


def _used(fit: Fit, *headings: str) -> list[Any]:
    used = used_steps(fit)
    return [used[heading] for heading in headings]


def _length_curve(fit: Fit, values: dict[str, Any]) -> Iterator[Slip]:
    if values["method"] == "regression":
        age, catch = _used(fit, "age", "catch")
        yield "no division by Δt", -fit_line(age, np.log(catch)).slope


def _beverton_holt(fit: Fit, values: dict[str, Any]) -> Iterator[Slip]:
    rise = values["K"] * (values["Linf"] - fit["mean"])
    if fit["mean"] > fit["first"]:
        yield MIDPOINT, rise / (fit["mean"] - fit["first"])
    yield "L∞ − L′ as the denominator, as the course notes misprint it", rise / (values["Linf"] - fit["lprime"])


def _powell_wetherall(fit: Fit, values: dict[str, Any]) -> Iterator[Slip]:
    length, mean = _used(fit, "length", "mean length")
    line = fit_line(length, mean - length)
    yield MIDPOINT, -line.intercept / line.slope


_IN_A_FIT: dict[tuple[str, str], Callable[[Fit, dict[str, Any]], Iterator[Slip]]] = {
    ("LENGTH_CATCH_CURVE_Z", "z"): _length_curve,
    ("BEVERTON_HOLT_TABLE_Z", "z"): _beverton_holt,
    ("POWELL_WETHERALL_ZK", "linf"): _powell_wetherall,
}
