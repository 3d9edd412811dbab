"""Bias and coverage of every method for Z, on simulated samples with a known Z.

`python -m tests.evidence.simulation` prints the tables of docs/choosing.md; with `--tune` it compares range rules.
Rules and thresholds are tuned on one seed, and the tables are drawn from another.
"""

import argparse
import contextlib
import itertools
import math
from functools import partial

import numpy as np

from xlmort.estimators import age_composition, catch_curves, fit_ranges, length_curves, mean_lengths
from xlmort.estimators.frequencies import tabulate

LINF, K = 42.0, 0.45
SIZES = (200, 1000, 5000)
TRUE_Z = {"ages": (0.2, 0.6, 1.2), "lengths": (0.5, 1.4, 3.0)}
SCENARIOS = {
    "ages": {"Steady": {}, "Slow selection": {"spread": 2}, "Variable recruitment": {"recruitment_sd": 0.6}},
    "lengths": {
        "Steady": {},
        "Slow selection": {"spread": 2},
        "Variable recruitment": {"recruitment_sd": 0.6},
        "L∞ varies 10%": {"linf_cv": 0.1},
    },
}

FAULTS = {
    "Table cut short": ({"cut": True}, ("cut short",)),
    "Unmarked plus group": ({"cut": True, "plus": True}, ("unmarked plus group",)),
    "Domed selection": ({"dome": True}, ("steepens", "cut short")),
    "Ageing error": ({"ageing_cv": 0.15}, ("flattens",)),
    "Trend in recruitment": ({"trend": 0.1}, ("steepens", "flattens")),
}
"""Departures that the headline must withstand or warn of, each with the kinds of warning that name it."""
TUNING_SEED, REPORTING_SEED = 1993, 2718


def logistic(x, half, rise):
    """The share of fish that the gear keeps: 50% at `half`, and 95% at `half + rise`."""
    return 1 / (1 + np.exp(-math.log(19) * (x - half) / rise))


def _cut(rng, values, catch, plus):
    """The table ends at the class that leaves out 3% to 30% of the fish past the peak; or pools them in that class."""
    beyond = catch[::-1].cumsum()[::-1]
    peak = catch.argmax()
    end = max(peak + 3, np.count_nonzero(beyond > rng.uniform(0.03, 0.3) * beyond[peak]) - 1)
    end = min(end, catch.size - 1)
    return values[: end + 1], np.append(catch[:end], beyond[end] if plus else catch[end])


def sample_ages(rng, z, n, spread=1, recruitment_sd=0, cut=False, plus=False, dome=False, ageing_cv=0, trend=0):
    """A `trend` is the yearly rise in ln recruitment. The dome halves the gear's hold 2/Z years past full selection."""
    ages = np.arange(80.0)
    numbers = np.exp(rng.normal(0, recruitment_sd, ages.size) - (z + trend) * ages) * logistic(ages, 2, spread)
    numbers *= 0.5 ** (np.maximum(ages - 3, 0) * z / 2) ** 2 if dome else 1
    catch = rng.multinomial(n, numbers / numbers.sum())
    if ageing_cv:
        read = np.rint(np.repeat(ages, catch) * rng.normal(1, ageing_cv, n)).clip(0, ages[-1])
        catch = np.bincount(read.astype(int), minlength=ages.size)
    return _cut(rng, ages, catch.astype(float), plus) if cut else (ages, catch.astype(float))


def sample_lengths(rng, z, n, spread=1, recruitment_sd=0, linf_cv=0, cut=False, plus=False, dome=False, trend=0):
    """Single fish are drawn by age, grown and passed through the gear, so that no estimator's algebra is used."""
    strength = np.exp(rng.normal(0, recruitment_sd, 60))
    kept = np.empty(0)
    while kept.size < n:
        age = rng.exponential(1 / (z + trend), 8 * n)
        length = LINF * rng.normal(1, linf_cv, age.size) * (1 - np.exp(-K * age))
        chance = logistic(length, 15, 3 * spread) * strength[np.minimum(age.astype(int), 59)] / strength.max()
        chance *= 0.5 ** (np.maximum(length - 22, 0) / 10) ** 2 if dome else 1
        kept = np.append(kept, length[rng.random(age.size) < chance])
    catch = np.bincount(kept[:n].astype(int)).astype(float)
    lengths = np.arange(catch.size) + 0.5
    return _cut(rng, lengths, catch, plus) if cut else (lengths, catch)


SAMPLERS = {"ages": sample_ages, "lengths": sample_lengths}
METHODS = {
    "ages": {
        **{
            f"Catch curve, {method}": partial(catch_curves.catch_curve, method=method)
            for method in ("poisson", "regression", "weighted", "cumulative")
        },
        "Chapman–Robson, original": age_composition.chapman_robson,
        "Chapman–Robson, corrected": partial(age_composition.chapman_robson, method="corrected"),
        "Heincke": age_composition.heincke,
        "Jackson": age_composition.jackson,
    },
    "lengths": {
        **{
            f"Catch curve, {method}": partial(length_curves.length_catch_curve, linf=LINF, k=K, method=method)
            for method in ("poisson", "regression", "cumulative")
        },
        "Beverton–Holt": partial(mean_lengths.beverton_holt_table, linf=LINF, k=K),
        "Ehrhardt–Ault": partial(mean_lengths.ehrhardt_ault_table, linf=LINF, k=K),
        "Ssentongo–Larkin": partial(mean_lengths.ssentongo_larkin, linf=LINF, k=K),
        "Powell–Wetherall × K": mean_lengths.powell_wetherall,
    },
}


def draw(kind, scenario, replicates, seed=REPORTING_SEED):
    """Samples for each true Z and sample size. The same arguments always give the same samples."""
    rng = np.random.default_rng(seed)
    settings = FAULTS[scenario][0] if scenario in FAULTS else SCENARIOS[kind][scenario]
    return {
        (z, n): [SAMPLERS[kind](rng, z, n, **settings) for _ in range(replicates)]
        for z, n in itertools.product(TRUE_Z[kind], SIZES)
    }


def score(method, samples):
    """For each Z and size: relative bias, relative RMSE, coverage and the share refused. A refusal does not cover."""
    scores = []
    for (z, _), tables in samples.items():
        errors, held = [], 0
        for table in tables:
            try:
                fit = method(*table)
            except ValueError:
                continue
            truth = z / K if fit.headline == "zk" else z
            errors.append(fit.value / truth - 1)
            held += fit["lower"] <= truth <= fit["upper"]
        errors = np.array(errors)
        scores.append((errors.mean(), np.sqrt(np.mean(errors**2)), held / len(tables), 1 - errors.size / len(tables)))
    return dict(zip(("bias", "rmse", "held", "refused"), np.array(scores).T, strict=True))


def _with_rule(kind, method, near, far):
    def fit(values, catch):
        classes = tabulate(values, catch, kind[:-1])
        if kind == "ages":
            start, _ = fit_ranges.age_range(classes, None, None, near, far)
        else:
            start, _ = fit_ranges.length_range(classes, None, None, LINF, near, far)
        return METHODS[kind][f"Catch curve, {method}"](values, catch, first=classes.values[start])

    return fit


def rules(kind):
    """Other places to start, as classes after the peak (ages) or as multiples of it (lengths)."""
    nears, fars = ((0, 1, 2), (1, 2, 3, 4)) if kind == "ages" else ((1, 1.1, 1.2), (1.1, 1.2, 1.3, 1.5))
    return {
        **{f"regression from {near}": _with_rule(kind, "regression", near, 0) for near in nears},
        **{f"poisson from {nears[1]} to {far}": _with_rule(kind, "poisson", nears[1], far) for far in fars},
    }


def table(kind, methods, replicates, seed):
    samples = {scenario: draw(kind, scenario, replicates, seed) for scenario in SCENARIOS[kind]}
    lines = [f"| Z from {kind} | {' | '.join(samples)} | RMSE | Refused |", "| --- " * (len(samples) + 3) + "|"]
    for name, method in methods.items():
        scores = [score(method, each) for each in samples.values()]
        cells = [
            f"{s['bias'].min():+.0%} to {s['bias'].max():+.0%}; {s['held'].min():.0%} to {s['held'].max():.0%}"
            for s in scores
        ]
        rmse, refused = scores[0]["rmse"].mean(), np.mean([s["refused"] for s in scores])
        lines.append(f"| {name} | {' | '.join(cells)} | {rmse:.1%} | {refused:.1%} |")
    return "\n".join(lines)


def warned(kind, samples):
    """For each sample that the headline takes: its error, whether its interval held, and its kinds of warning."""
    for (z, _), tables in samples.items():
        for table in tables:
            with contextlib.suppress(ValueError):
                fit = METHODS[kind]["Catch curve, poisson"](*table)
                yield fit.value / z - 1, fit["lower"] <= z <= fit["upper"], {each.kind for each in fit.warnings}


def fault_table(replicates, seed):
    headings = "Fault | Table | Bias | Holds | Named | Named, where it misses | Named in a steady stock | Refused"
    lines = [f"| {headings} |", "| --- " * 8 + "|"]
    steady = {kind: list(warned(kind, draw(kind, "Steady", replicates, seed))) for kind in METHODS}
    for (fault, (_, naming)), kind in itertools.product(FAULTS.items(), METHODS):
        if (fault, kind) == ("Ageing error", "lengths"):
            continue
        errors, held, kinds = map(np.array, zip(*warned(kind, draw(kind, fault, replicates, seed)), strict=True))
        named = np.array([not each.isdisjoint(naming) for each in kinds])
        false = np.mean([not each.isdisjoint(naming) for *_, each in steady[kind]])
        shares = f"{held.mean():.0%} | {named.mean():.0%} | {named[~held].mean():.0%} | {false:.1%}"
        refused = 1 - held.size / (9 * replicates)
        lines.append(f"| {fault} | {kind} | {np.median(errors):+.0%} | {shares} | {refused:.1%} |")
    return "\n".join(lines)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tune", action="store_true")
    parser.add_argument("--replicates", type=int, default=1000)
    options = parser.parse_args()
    seed = TUNING_SEED if options.tune else REPORTING_SEED
    for kind, methods in METHODS.items():
        print(table(kind, rules(kind) if options.tune else methods, options.replicates, seed), end="\n\n")
    print(fault_table(options.replicates, seed))


if __name__ == "__main__":
    main()
