"""The estimates for one group of a survey: what `xlmort fill` prints, and what its workbook must show."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from ..estimators.growth import fit_growth
from ..estimators.length_curves import aged_classes
from ..estimators.rates import exploitation
from ..estimators.results import Fit
from ..estimators.validation import InputError
from ..findings import Finding, of_kind
from ..functions.catalogue import CATALOGUE
from ..functions.m_methods import METHODS
from ..surveys.fish_classes import FEWEST_AGED
from ..surveys.survey import CM_PER_UNIT, Frequency, Group, Survey, listing
from . import modelled
from .outcome import Assessment, Given, Rate, rate_of
from .wording import ended, percent

_UNSEEN = "A steady trend in recruitment looks exactly like Z, and domed selection or errors of ageing may."
ASSUMED = {
    "ages": f"Z's interval holds if Z and recruitment have been steady. {_UNSEEN}",
    "lengths": "Z's interval holds if Z and recruitment have been steady and L∞ and K are exact. Often it is too "
    f"narrow. {_UNSEEN.replace(' or errors of ageing', '')}",
}
DISAGREE = "The Poisson curve and the regression differ by over a quarter. Look at the charts, and set the fit range."
_NEED_COUNTS = ("CHAPMAN_ROBSON_Z", "SSENTONGO_LARKIN_Z")
_NEED_ALL_FISH = {"HEINCKE_Z": "Heincke and Chapman–Robson", "BEVERTON_HOLT_TABLE_Z": "The methods of mean length"}
ONE_PER_FUNCTION = [method for method in METHODS if "fish" in method.taxa and method.variant in ({}, {"T": None})]


def table_of(group: Group, survey: Survey) -> Frequency | None:
    return group.ages if survey.kind == "ages" else group.lengths


def sample_of(group: Group, table: Frequency) -> Frequency:
    """A table as the fits take it: raised numbers are scaled back to the fish measured, who are the sample."""
    return table._replace(counts=table.counts * group.measured / table.counts.sum()) if group.measured else table


def file_warnings(survey: Survey) -> list[Finding]:
    """The warnings from reading, and each group that could not be read."""
    return survey.warnings + [
        Finding("unread group", f"{group.name}: {group.problem}.") for group in survey.groups if group.problem
    ]


def assess(group: Group, survey: Survey, given: Given, progress: Callable[[str], None] = lambda _: None) -> Assessment:
    result = Assessment(group, {**given.stock, **group.stock})
    given = given._replace(first=result.stock.pop("first", given.first), last=result.stock.pop("last", given.last))
    if group.problem:
        return result
    if survey.kind == "effort":
        _effort(result)
        return result
    _growth(result)
    if survey.measure == "weight":
        result.warn("weight", "The catch is in weight. Every method for Z needs numbers of fish, so none is given.")
    else:
        counted = survey.measure == "fish"
        if group.ages:
            _ages(result, sample_of(group, group.ages), given, counted)
        if group.lengths:
            table = sample_of(group, group.lengths)
            if not group.ages:
                modelled.fit(result, table, survey, given, progress)
            _lengths(result, table, Given() if group.ages else given, counted)
        if not counted:
            result.note(
                "not counts",
                "The catch is CPUE, percentages or raised numbers, not counts of fish sampled. Chapman–Robson, "
                "Ssentongo–Larkin and the Poisson and weighted curves need counts, and are left out.",
            )
    _natural(result, survey)
    if result.model:
        modelled.lead(result, result.model, survey)
    else:
        _fishing(result)
    lacks_z = survey.kind != "stocks" and not result.rates.keys() & {"Z", "ZK"}
    (result.warnings if lacks_z else result.notes).extend(_left_out(result))
    return result


def _left_out(result: Assessment) -> list[Finding]:
    return [
        Finding(
            "left out",
            f"{', '.join(names)} {'are' if names[1:] else 'is'} left out: {ended(cause)}",
        )
        for cause, names in result.failures.items()
    ]


def _growth(result: Assessment) -> None:
    aged = result.group.aged_fish
    if aged is None or "L" in result.stock or "K" in result.stock:
        return
    try:
        if aged[0].size < FEWEST_AGED:
            raise InputError(f"only {aged[0].size} fish have an age and a length, and {FEWEST_AGED} are needed")
        fit = fit_growth(*aged)
        if fit.warnings:
            raise InputError(fit.warnings[0].rstrip(".").replace("The", "the", 1))
    except InputError as error:
        result.note("growth", f"No growth curve was fitted: {error}.")
        return
    result.stock |= {"L": fit.value, "K": fit["k"]}
    result.estimates["VON_BERTALANFFY_LINF"] = fit.value
    result.note(
        "growth",
        f"A von Bertalanffy curve was fitted to {fit['n']:,.0f} aged fish: L∞ {fit.value:.4g} ± {fit['se']:.2g}, "
        f"K {fit['k']:.3g} ± {fit['k_se']:.2g}, t0 {fit['t0']:.2g}. --linf and --k replace it.",
    )


def _lead(result: Assessment, name: str, arguments: tuple[Any, ...], table: Frequency, counted: bool) -> None:
    """The Poisson curve leads for counts, because its interval holds in the simulation; otherwise the regression."""
    plus: dict[str, Any] = {"plus_group": table.plus_group}
    regression = result.attempt(name, *arguments, **plus)
    poisson = result.attempt(name, *arguments, "poisson", label="Poisson catch curve", **plus) if counted else None
    lead = poisson or regression
    if not (lead or table.plus_group) and table.counts.size > 2 and table.counts.argmax() == table.counts.size - 1:
        last = f"{table.values[-1]:g}"
        text = f'The last class, {last}, has the most fish. If it is a plus group, write "{last}+".'
        result.warn("unmarked plus group", text)
    if result.lead or not lead:
        return
    kind = "ages" if name == "CATCH_CURVE_Z" else "lengths"
    method = "Poisson catch curve" if poisson else "catch curve by regression"
    result.lead, result.rates["Z"] = lead, rate_of(lead, f"{method}, {kind} {lead['first']:g} to {lead['last']:g}")
    result.note("assumed", ASSUMED[kind])
    share = percent(lead["share"])
    result.note("share", f"The fit range of Z holds {share} of the {'fish' if counted else 'catch'}.")
    result.warnings += [each for each in lead.warnings if each.kind != "not counts"]
    if poisson and regression and not 0.8 <= poisson.value / regression.value <= 1.25:
        result.warn("methods disagree", DISAGREE)


def _others(
    result: Assessment, calls: Mapping[str, tuple[Any, ...]], table: Frequency, counted: bool
) -> dict[str, Fit | None]:
    usable = {name: arguments for name, arguments in calls.items() if counted or name not in _NEED_COUNTS}
    fits = {name: result.attempt(name, *arguments, plus_group=table.plus_group) for name, arguments in usable.items()}
    for name, biased in _NEED_ALL_FISH.items():
        if (fit := fits.get(name)) and of_kind(fit.warnings, "cut short", "unmarked plus group"):
            result.warn(
                "cut short", f"{biased} take it that no older fish is left out. Here some are, so they run high."
            )
    if fit := fits.get("POWELL_WETHERALL_ZK"):
        result.warnings += of_kind(fit.warnings, "flat line", *["cut short", "stray length"] * (not result.lead))
    return fits


def _ages(result: Assessment, table: Frequency, given: Given, counted: bool) -> None:
    arguments = table.values, table.counts, given.first, given.last
    _lead(result, "CATCH_CURVE_Z", arguments, table, counted)
    _others(result, dict.fromkeys(["CHAPMAN_ROBSON_Z", "HEINCKE_Z", "JACKSON_Z"], arguments), table, counted)


def _lengths(result: Assessment, table: Frequency, given: Given, counted: bool) -> None:
    limits = given.first, given.last
    calls: dict[str, tuple[Any, ...]] = {"POWELL_WETHERALL_ZK": (table.values, table.counts, *limits)}
    if table.values.size < 2:
        result.warn("one class", "All the fish are in one length class, which gives no Z.")
        return
    if "L" in result.stock and "K" in result.stock:
        grown = table.values, table.counts, result.stock["L"], result.stock["K"]
        _lead(result, "LENGTH_CATCH_CURVE_Z", (*grown, *limits), table, counted)
        aged = aged_classes(*grown)
        if ageless := [f"{length:g}" for length in aged.classes.values[~aged.finite]]:
            result.note(
                "reaches linf",
                f"Classes that reach L∞ have no age, and are not in the catch curves: {listing(ageless)}.",
            )
        calls |= dict.fromkeys(["BEVERTON_HOLT_TABLE_Z", "SSENTONGO_LARKIN_Z"], (*grown, given.first))
        calls |= dict.fromkeys(["EHRHARDT_AULT_TABLE_Z", "SELECTION_L50"], (*grown, *limits))
    elif not (result.group.ages or result.model):
        result.warn("no growth", "Without the length model, Z needs a growth curve: give --linf and --k.")
    fits = _others(result, calls, table, counted)
    if mean_length := fits.get("BEVERTON_HOLT_TABLE_Z"):
        result.estimates["BEVERTON_HOLT_Z"] = mean_length.value


def _natural(result: Assessment, survey: Survey) -> None:
    stock = {name: value for name, value in result.stock.items() if name != "L"}
    if "L" in result.stock and survey.unit:
        stock["L"] = result.stock["L"] * CM_PER_UNIT[survey.unit]
    elif "L" in result.stock:
        result.warn(
            "no unit",
            "The unit of length is not stated. Estimates of M that need L∞ in cm are left out until --unit cm or "
            "--unit mm is given.",
        )
    for method in ONE_PER_FUNCTION:
        if method.name not in result.estimates and method.applies(stock):
            try:
                result.estimates[method.name] = float(method.function.estimator(*method.values(stock).values()))
            except InputError as error:
                result.failures.setdefault(str(error), []).append(method.name)
    inputs = [stock.get(name) for name in ("tmax", "L", "K", "T", "t50")]
    more = stock.get("family"), stock.get("source", "stock")
    fit = result.attempt("RECOMMENDED_M", *inputs, *more) if any(inputs[:3] + inputs[4:]) else None
    if "M" in stock and survey.kind != "stocks":
        result.rates["M"] = Rate(stock["M"], None, None, "as given, so the limits of F and E show only the error of Z")
    elif fit:
        result.rates["M"] = rate_of(fit, fit.basis)
        result.warnings += of_kind(fit.warnings, "unknown family")
    else:
        result.warn("no m", "M, F and E need more: give --tmax, or --linf and --k, or your own --m.")
    result.warnings += [Finding("implausible", text) for text in CATALOGUE["RECOMMENDED_M"].warnings(stock)]
    if (ages := result.group.ages) and stock.get("tmax", math.inf) < ages.values[-1]:
        result.warn(
            "tmax",
            f"The maximum age (tmax) is given as {stock['tmax']:g}, but there are fish aged {ages.values[-1]:g}. "
            "M from it runs high, and F and E low.",
        )


def _fishing(result: Assessment) -> None:
    z, m = result.rates.get("Z"), result.rates.get("M")
    if z and m:
        fit = exploitation(*z[:3], m.value, m.lower or m.value, m.upper or m.value)  # type: ignore[arg-type]
        result.rates |= {"F": rate_of(fit, "Z − M", "f_", "f"), "E": rate_of(fit, "F/Z")}
        result.exploited(fit)


def _effort(result: Assessment) -> None:
    periods = result.group.periods
    z = [each.z or float(CATALOGUE["PALOHEIMO_Z"].estimator(each.cpue1, each.cpue2, each.dt)) for each in periods]
    m = result.stock.get("M")
    if fit := result.attempt("EFFORT_M", z, [each.effort for each in periods], m):
        basis = "the intercept of Z on effort" if m is None else "as given"
        result.lead, result.rates = fit, {"M": rate_of(fit, basis), "q": rate_of(fit, "the slope", "q_", "q")}
        result.warnings += [Finding("no q", f"{fit.withheld['q']}.")] if "q" in fit.withheld else []
        result.warnings += fit.warnings
    else:
        result.warnings += _left_out(result)
        if m is None:
            result.warn("no m", "With an M from elsewhere, given by --m, the line is fitted through that.")
