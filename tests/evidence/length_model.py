"""The length model's errors and coverage: `python -m tests.evidence.length_model [unknown|given|real]`.

Its constants were tuned on `any_stock` and on another seed. The real sets are read from ../shared/reference/lengths.
"""

import argparse
import contextlib
import itertools
from collections import Counter

import numpy as np

from tests.evidence import monthly_samples as monthly
from tests.evidence import simulation
from tests.shared import column, rows, shared
from xlmort.estimators.catch_curves import catch_curve
from xlmort.estimators.elefan import elefan
from xlmort.estimators.frequencies import bin_lengths
from xlmort.estimators.growth import fit_growth
from xlmort.estimators.length_curves import length_catch_curve
from xlmort.estimators.length_model import length_model
from xlmort.surveys.reading import read_survey
from xlmort.surveys.survey import Options

ROWS = {
    "Pulsed recruitment": lambda stock, rng: stock,
    "The same, as rough as real sets": monthly.rough,
    "Continuous recruitment": monthly.continuous,
}
AGED = {
    "Bonito": ("fl", "cm"),
    "Jonubi1": ("fl", "cm"),
    "Mosquitofish": ("sl", "mm"),
    "RWhitefishAI": ("tl", "in"),
    "StripedBass2": ("tl", "in"),
    "TroutBR": ("tl", "in"),
}


def limits(fit, name):
    prefix = "" if name == "z" else f"{name}_"
    return fit[name], fit[f"{prefix}lower"], fit[f"{prefix}upper"]


def scored(fit, name, truth):
    """The relative error, whether the interval holds, and the factor from the estimate to its farther limit."""
    value, lower, upper = limits(fit, name)
    return value / truth - 1, lower <= truth <= upper, max(upper / value, value / lower)


def _cell(scores, signed=False):
    error, held, factor = np.array(scores).T
    typical = f"{np.median(error):+.0%}" if signed else f"{np.median(abs(error)):.1%}"
    return f"{typical}; {held.mean():.0%}; ×{np.median(factor):.2f}"


def _line(*cells):
    return f"| {' | '.join(map(str, cells))} |"


def unknown(sets, seed):
    yield from (_line("Stocks", "L∞", "K", "Z", "Clear, weak, none", "Roughness"), _line(*["---"] * 6))
    for row, (name, change) in enumerate(ROWS.items()):
        rng, scores, grades, roughness = np.random.default_rng([seed, row]), [], Counter(), []
        for stock in itertools.islice(itertools.cycle(monthly.PULSED.values()), sets):
            fit = length_model(*monthly.sample(change(stock, rng), rng), unit="cm")
            scores.append([scored(fit, each, getattr(stock, each)) for each in ("linf", "k", "z")])
            grades[fit.words["support"]] += 1
            roughness.append(fit["roughness"])
        graded = ", ".join(f"{grades[each] / sets:.0%}" for each in ("clear", "weak", "none"))
        yield _line(name, *map(_cell, zip(*scores, strict=True)), graded, f"{np.median(roughness):.2f}")
    rng, scores, by_elefan = np.random.default_rng([seed, 3]), [], []
    for stock in itertools.islice(itertools.cycle(monthly.PULSED.values()), sets):
        samples = monthly.sample(stock, rng)
        fit, curve = length_model(*samples[:2]), elefan(*samples)
        by_elefan.append([abs(curve[each] / getattr(stock, each) - 1) for each in ("linf", "k")])
        scores.append([scored(fit, "linf", stock.linf), scored(fit, "zk", stock.z / stock.k)])
    linf, zk = map(_cell, zip(*scores, strict=True))
    yield _line("Pulsed, with the dates lost", linf, "", f"Z/K: {zk}", "", "")
    yield _line("Pulsed, by ELEFAN", *(f"{each:.1%}" for each in np.median(by_elefan, axis=0)), "", "", "")


def given(sets, seed):
    yield from (_line("Growth given", "Z", "Bias, by case", "Holds, by case"), _line(*["---"] * 4))
    for scenario in simulation.SCENARIOS["lengths"]:
        cases = [
            [scored(length_model(*table, None, simulation.LINF, simulation.K), "z", z) for table in tables]
            for (z, _), tables in simulation.draw("lengths", scenario, sets // 3, seed).items()
        ]
        bias, held = np.median(np.array(cases)[..., 0], axis=1), np.array(cases)[..., 1].mean(axis=1)
        by_case = f"{bias.min():+.0%} to {bias.max():+.0%}", f"{held.min():.0%} to {held.max():.0%}"
        yield _line(scenario, _cell(list(itertools.chain(*cases)), signed=True), *by_case)
    for name, change in itertools.islice(ROWS.items(), 2):
        rng, scores = np.random.default_rng([seed, 4]), []
        for stock in itertools.islice(itertools.cycle(monthly.PULSED.values()), sets):
            scores.append(
                scored(length_model(*monthly.sample(change(stock, rng), rng), stock.linf, stock.k), "z", stock.z)
            )
        yield _line(f"Dated: {name.lower()}", _cell(scores, signed=True), "", "")


def dated_set(name):
    """Lengths, counts, dates and unit."""
    survey = read_survey(shared(f"reference/lengths/dated/{name}"), Options())
    group = survey.groups[0]
    return group.lengths.values, group.samples.counts, group.samples.times, survey.unit


def _shown(fit, name):
    return "{:.3g} ({:.3g} to {:.3g})".format(*limits(fit, name))


def real(*_):
    yield from (_line("Dated set", "Support", "L∞", "K", "Z", "K, odd samples", "K, even"), _line(*["---"] * 7))
    for path in sorted(shared("reference/lengths/dated").iterdir()):
        lengths, counts, times, unit = dated_set(path.name)
        fit = length_model(lengths, counts, times, unit=unit)
        halves = [length_model(lengths, counts[:, i::2], times[i::2], unit=unit) for i in (0, 1) if times.size >= 8]
        shown = [_shown(fit, each) for each in ("linf", "k", "z")] + [_shown(each, "k") for each in halves]
        yield _line(path.stem, fit.words["support"], *shown)
    headings = "Aged set", "L∞ and Z by ages", "Z, growth given", "Its catch curve", "L∞ alone", "Z/K by ages; alone"
    yield from ("", _line(*headings), _line(*["---"] * 6))
    for name, (heading, unit) in AGED.items():
        table = [row for row in rows(shared(f"reference/lengths/aged/{name}.csv")) if row.get("species") != "Brown"]
        length, age = column(table, heading), column(table, "age")
        exact = column(table, "age2") if "age2" in table[0] else age
        whole = np.isfinite(length + age)
        growth = fit_growth(exact[whole], length[whole])
        years = np.bincount(age[whole].astype(int))
        z = catch_curve(np.arange(years.size), years, method="poisson")
        classes, cells = bin_lengths(length[whole]), []
        for method in (length_model, length_catch_curve):
            cells.append("refused")
            with contextlib.suppress(ValueError):
                more = {} if method is length_model else {"method": "poisson"}
                cells[-1] = _shown(method(*classes, linf=growth.value, k=growth["k"], **more), "z")
        alone = length_model(*classes, unit=unit)
        ratios = f"{z.value / growth['k']:.3g}; {_shown(alone, 'zk')}"
        yield _line(
            name, f"{growth.value:.3g} ± {growth['se']:.2g}, {_shown(z, 'z')}", *cells, _shown(alone, "linf"), ratios
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=["unknown", "given", "real"])
    parser.add_argument("--sets", type=int, default=204)
    parser.add_argument("--seed", type=int, default=simulation.REPORTING_SEED)
    options = parser.parse_args()
    for name in options.tables:
        for line in {"unknown": unknown, "given": given, "real": real}[name](options.sets, options.seed):
            print(line, flush=True)
        print()


if __name__ == "__main__":
    main()
