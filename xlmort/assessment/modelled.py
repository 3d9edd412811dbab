"""The length model's part in an assessment: growth where it is not known, and the headline from lengths."""

from collections.abc import Callable
from contextlib import suppress

from ..estimators import elefan
from ..estimators.dated_samples import Dated, by_period, dated
from ..estimators.length_model import Known, LengthModel, fishing, fit_samples, through_mk
from ..estimators.recommended import best_rule
from ..estimators.results import Fit
from ..estimators.validation import InputError
from ..findings import Finding, of_kind
from ..surveys.survey import CM_PER_UNIT, Frequency, Survey
from .outcome import Assessment, Given, Rate, rate_of
from .wording import ended, percent

ASSUMED = (
    "Z's interval allows for year classes that differ and fish that differ in L∞{}. A steady trend in recruitment "
    "looks exactly like Z, and domed selection may."
)
NEEDS_K = (
    "Lengths with no dates give L∞ and Z/K, but not Z. For Z, give --k, or a related stock's --phi, or the date of "
    "each sample. Until then E rests on the M/K of fishes in general."
)
_OF_THE_CURVE = ("assumed", "share")
_OF_THE_DATA = ("steepens", "flat line", "no unit", "unknown family", "implausible", "no interval")
"""Warnings that still bear on the headline when the catch curve rests on estimated growth."""


def _samples(result: Assessment, table: Frequency) -> Dated:
    """By date, unless most of the fish have none."""
    samples = result.group.samples
    undated = 1 - samples.counts.sum() / table.counts.sum() if samples else 0
    if undated > 1e-6:
        outcome = "so the dates were not used" if undated > 0.5 else "and are not in the length model"
        result.warn("undated", f"{percent(undated)} of the fish have no date, {outcome}.")
    if samples is None or undated > 0.5:
        return dated(table.values, table.counts, None, table.plus_group)
    return dated(table.values, samples.counts, samples.times, table.plus_group)


def fit(result: Assessment, table: Frequency, survey: Survey, given: Given, progress: Callable[[str], None]) -> None:
    """Estimated growth goes into the stock, for the other methods. Growth with a fit range asks for the catch curve."""
    stock = result.stock
    known = Known(stock.get("L"), stock.get("K"), CM_PER_UNIT.get(survey.unit or ""), stock.get("phi"))
    known = known._replace(linf_se=stock.get("L_se", 0.0), k_se=stock.get("K_se", 0.0))
    if known.phi is not None and known.cm is None and known.k is None:
        result.warn("phi", "φ′ is for L∞ in cm, and was not used: give --unit cm or --unit mm with it.")
        known = known._replace(phi=None)
    has_range = given.first is not None or given.last is not None
    if has_range and known.growth:
        result.note("fit range", "With a fit range, Z is the catch curve's. Without one it is the length model's.")
        return
    try:
        result.model = model = fit_samples(
            _samples(result, table),
            known,
            survey.measure == "fish",
            lambda done: progress(f"fitting the length model to {result.group.name}: {done:.0%}"),
        )
    except InputError as error:
        result.warn("no model", f"The length model was not fitted: {ended(str(error))}")
        return
    if has_range:
        result.note("fit range", "The fit range is for the catch curves. The length model takes every length.")
    if "z" in model.fit.results:
        result.estimates["LENGTH_MODEL_Z"] = model.fit.value
        stock |= {"L": known.linf or as_typed(model.fit["linf"]), "K": known.k or as_typed(model.fit["k"])}
        result.estimates |= {"GROWTH_PHI": model.fit["phi"]} if known.cm else {}
    if model.dated and known.k is None and (second := second_opinion(model)):
        result.estimates["ELEFAN_K"] = second.value
        text = f"ELEFAN gives L∞ {second['linf']:.3g} and K {second.value:.2g}, with Rn {second['rn']:.2f}."
        result.note(
            "elefan",
            f"{text} {second.warnings[0].removesuffix(' Prefer LENGTH_MODEL_Z.').replace('ELEFAN is', 'It is')}",
        )


def as_typed(estimate: float) -> float:
    """Estimated growth as it stands in a workbook's yellow cell, and so as the other methods take it."""
    return float(f"{estimate:.4g}")


def second_opinion(model: LengthModel) -> Fit | None:
    with suppress(InputError):
        return elefan.search(by_period(model.table), model.known.linf)
    return None


def lead(result: Assessment, model: LengthModel, survey: Survey) -> None:
    """Put the model's rates first. The catch curve's Z and the recommended M are in `result` already."""
    fit, known, curve = model.fit, model.known, result.rates.pop("Z", None)
    _own_findings(result, model)
    if "z" in fit.results:
        result.rates = {"Z": rate_of(fit, fit.basis), **result.rates}
        exploitation = _fishing(result, model, survey)
    else:
        result.warn("no growth", NEEDS_K)
        exploitation = through_mk(model)
        result.rates["E"] = rate_of(exploitation, "1 − (M/K)/(Z/K), with the M/K of fishes in general", "e_")
        result.rates["FM"] = rate_of(exploitation, "(Z/K)/(M/K) − 1", "fm_", "fm")
    if exploitation:
        result.exploited(exploitation)

    support = f"support from moving modes: {fit.words['support']}" if model.dated else "from φ′ and L∞"
    estimated = {"Linf": ("linf", known.linf, "length model"), "K": ("k", known.k, support)}
    for symbol, (item, given, basis) in (estimated | {"ZK": ("zk", known.growth, "length model")}).items():
        if not given and item in fit.results:
            result.rates[symbol] = rate_of(fit, basis, f"{item}_", item)
    if curve and curve.value:
        text = f"the {curve.basis}, gives Z {curve.value:.3g} ({curve.lower:.3g} to {curve.upper:.3g})"
        result.note("catch curve", f"With the same growth, {text}. Its interval is often too narrow.")
        if known.growth and not fit["lower"] <= curve.value <= fit["upper"]:
            result.warn("methods disagree", "The catch curve's Z is outside the length model's interval. Look at both.")


def _own_findings(result: Assessment, model: LengthModel) -> None:
    """What was said of the catch curve makes way, where the model says it too or it no longer bears on the headline."""
    known, own = model.known, [each for each in model.fit.warnings if each.kind != "not counts"]
    said = {each.kind for each in own} | {"no m"}
    result.notes = [each for each in result.notes if each.kind not in _OF_THE_CURVE]
    result.warnings = [each for each in result.warnings if each.kind not in said]
    if not known.growth:
        others = [each for each in result.warnings if each.kind not in (*_OF_THE_DATA, "undated", "phi")]
        result.notes += [Finding(each.kind, f"Of the other methods: {each}") for each in others]
        result.warnings = [each for each in result.warnings if each not in others]
    result.warnings[:0] = own
    if known.cm is None and known.k is None and not of_kind(result.warnings, "no unit") and model.dated:
        result.warn("no unit", "With --unit cm or --unit mm, K would rest on species of this size, not on all.")
    exact = [name for name, it, se in (("L∞", known.linf, known.linf_se), ("K", known.k, known.k_se)) if it and not se]
    flags = " and ".join({"L∞": "--linf-se", "K": "--k-se"}[name] for name in exact)
    error = (
        f". It takes your {' and '.join(exact)} as exact, unless you give {flags}"
        if exact
        else ", and for the error of growth"
    )
    result.note("assumed", ASSUMED.format(error).replace("Z's", "Z's" if "z" in model.fit.results else "Z/K's"))


def _fishing(result: Assessment, model: LengthModel, survey: Survey) -> Fit | None:
    stock, natural = result.stock, result.rates.get("M")
    if not (natural and natural.value):
        return None
    inputs = ["k", *["linf"] * bool(survey.unit), *["tmax"] * ("tmax" in stock)]
    rule = None if "M" in stock else best_rule(inputs, stock.get("family"), stock.get("source", "stock"))[0]
    found = fishing(model, natural.value, rule)
    exact = model.known.growth and not (model.known.linf_se or model.known.k_se)
    if rule and "tmax" not in stock and not exact:
        result.rates["M"] = Rate(natural.value, found["m_lower"], found["m_upper"], natural.basis)
    result.rates |= {"F": rate_of(found, "Z − M", "f_", "f"), "E": rate_of(found, "F/Z", "e_")}
    return found
